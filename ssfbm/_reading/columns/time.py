"""Finds the columns that tell the time, or else a time step that is stated above the table."""

import re

import numpy as np

from ..cells.clocks import read_clock
from ..cells.grid import filled
from ..cells.kinds import Kind, tidy, to_number
from ..tables.table import Column, Table
from ..units import SIZES, unit_named
from .roles import weigh

DAY_OF_YEAR = "doy|day of year|julian day|jday"
YEAR, MONTH = "year|jahr|yyyy|yr|yy|année|an|año|ano|jaar", "month|monat|mo|mm|mon|mois|mes|maand"
DAY_COUNT = "date|datum|day|tag|dd|dy|jour|día|dia|dag"
HOUR, _MINUTE, _SECOND = "hour|stunde|hh|hr|hhmm|heure|hora|uur", "minute|min|mn|mi", "second|sekunde|sec|ss"
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d\d){0,3}(\.0+)?")
_STEP = re.compile(
    r"""(?: (?P<in_seconds> delta[_\ ]?[xt] | \bdt\b | \bx[_\ ]?increment | wf_increment)
          | (?:time|zeit)[_\ ]?(?:step|schritt|increment) | intervall?[eo]? | messtakt
          | (?:sampl|scan|log|record|acqui|stor|abtast|mess|speicher)\w*\ ?(?:rate|freq\w+|period\w*) )
    [\s:=]* (?:[\[(] (?P<before> [^\])]+) [\])])? [\s:=]*
    (?P<value> \d[\d.,:]*(?:e[+-]?\d+)?) \s* (?P<after> [a-z/]*)""",
    re.I | re.X,
)
_HERTZ = {"hz": 1, "s/s": 1, "samples/s": 1, "sps": 1, "khz": 1000}


def kind_as_time(column: Column) -> Kind:
    """Numbers such as 2024013115, for 15:00 on 31 January 2024, are dates. So is 240131 under that name."""
    cells = [cell for cell in map(tidy, column.sample) if cell]
    short = re.search(r"^dat(e|um)$|yymmdd|ddmmyy", column.words)
    dates = sum(bool(_COMPACT.fullmatch(cell) or (short and re.fullmatch(r"\d{6}", cell))) for cell in cells)
    return "date" if column.kind == "number" and dates > 0.9 * len(cells) else column.kind


def _one_way_share(column: Column) -> float:
    steps = np.diff(column.numbers)
    return float(max((steps >= 0).mean(), (steps <= 0).mean())) if steps.any() else 0


def _resolution(*columns: Column) -> float:
    """The share of rows that these columns tell apart."""
    moments = list(zip(*(column.sample[:100] for column in columns), strict=True))
    return len(set(moments)) / len(moments)


class _Search:
    def __init__(self, table: Table, quantities: list[int]) -> None:
        # Where each of several specimens has a time of its own, it stands to the left of its values.
        edge = min(quantities, default=0)
        names = [re.sub(r" \(column \d+\)|\d", "", column.name) for column in table.columns]
        self.columns = {
            place: column
            for place, column in enumerate(table.columns)
            if place not in quantities
            and not column.only_where
            and not (names[place] in names[place + 1 : edge] and column.words)
        }
        self.kinds = {place: kind_as_time(column) for place, column in self.columns.items()}

    def of_kind(self, kind: Kind) -> list[int]:
        """The first such column, unless it stands still, as the date of the start does, and another runs."""
        places = [place for place in self.columns if self.kinds[place] == kind]
        return sorted(places, key=lambda place: len(set(self.columns[place].sample) - {""}) < 2)[:1]

    def named(self, words: str) -> list[int]:
        numeric = (place for place in self.columns if self.kinds[place] == "number")
        return [place for place in numeric if re.fullmatch(words, self.columns[place].words)][:1]

    def time_of_day(self, date: int) -> list[int]:
        """The columns that complete a date: 09:30, 09.30.00, 0930, an hour or a share of the day."""
        if clock := self.of_kind("clock"):
            return clock
        if hour := self.named(HOUR):
            minute = self.named(_MINUTE)
            return hour + minute + (minute and self.named(_SECOND))
        for place, column in self.columns.items():
            if (
                place == date
                or not re.fullmatch(r"(local )?time( utc)?|(uhr)?zeit|tijd|hhmmss", column.words)
                or column.unit
            ):
                continue
            padded_or_small = any(re.match(r"0[\d.,]", tidy(cell)) for cell in column.sample[1:])
            if column.kind == "date" or (
                column.kind == "number" and (padded_or_small or _one_way_share(column) < 1)
            ):
                return [place]
        return []

    def calendar(self) -> list[int]:
        """The columns that give a date or a time of day between them."""
        if stamp := self.of_kind("stamp"):
            # A spreadsheet gives a bare date as its midnight.
            midnights = all(re.search(r"00:00(:00)?$", cell) for cell in self.columns[stamp[0]].sample[:5])
            return stamp + self.of_kind("clock") * midnights
        if date := self.of_kind("date"):
            has_hours = self.columns[date[0]].kind == "number" and self.columns[date[0]].numbers.max() > 1e9
            return date if has_hours else date + self.time_of_day(date[0])
        year, month, day = self.named(YEAR), self.named(MONTH), self.named(DAY_COUNT)
        if year and self.named(DAY_OF_YEAR):
            return year + self.named(DAY_OF_YEAR) + self.time_of_day(-1)
        if month and day:
            return year + month + day + self.time_of_day(-1)
        if day and (clock := self.time_of_day(day[0])):
            hours, days = self.columns[clock[0]], self.columns[day[0]]
            runs_on = hours.kind == "number" and _one_way_share(hours) == 1 and hours.numbers.max() > 24
            return [] if runs_on and _one_way_share(days) else day + clock
        return self.of_kind("clock")

    def elapsed(self, dated: list[int]) -> list[int]:
        """Whatever their names, a time that runs on beats a day's number or a step's own time."""
        weights = {
            place: weight + 8 * _one_way_share(column) + 8 * _resolution(column)
            for place, column in self.columns.items()
            if place not in dated and (weight := weigh("time", column)) and _one_way_share(column)
        }
        return sorted(weights, key=lambda place: -round(weights[place]))[:1]


def guess_time(table: Table, quantities: list[int], has_unit: bool) -> list[int]:
    """One column, or several that make up a date and a time of day. Empty if there is none."""
    search = _Search(table, quantities)
    dated = search.calendar()
    elapsed = search.elapsed(dated)
    if not (dated and elapsed) or _one_way_share(table.columns[elapsed[0]]) < 0.9:
        return dated or elapsed
    # Elapsed time wins where it tells rows apart that the dates do not, and with a unit, where they lack a year.
    running, first = table.columns[elapsed[0]], table.columns[dated[0]]
    lacks_year = first.kind == "clock" or re.fullmatch(MONTH, first.words)
    is_finer = _resolution(*(table.columns[place] for place in dated)) < 0.9 * _resolution(running)
    return elapsed if has_unit or is_finer or (lacks_year and running.unit) else dated


def completed(table: Table, named: list[int]) -> list[int]:
    """The named columns with the date first. A date or a clock that is named alone gets its other half."""
    dated = _Search(table, []).calendar()
    if set(named) <= set(dated) and (
        len(named) == len(dated) or kind_as_time(table.columns[named[0]]) != "number"
    ):
        return dated
    return sorted(named, key=lambda place: table.columns[place].kind == "clock")


def stated_step(table: Table, unit: str | None) -> tuple[float, str] | None:
    """In seconds, with the words that state it."""
    for row in reversed(table.preamble):
        if not (match := _STEP.search(" ".join(filled(row))[:300])):
            continue
        written, value = (
            (match["before"] or match["after"]).lower(),
            to_number(match["value"].rstrip(",:"), ","),
        )
        if size := SIZES["time"].get(unit or unit_named("time", written) or "s" * bool(match["in_seconds"])):
            value *= size
        else:
            value = 1 / (value * _HERTZ[written]) if written in _HERTZ and value else np.nan
        if (seconds := read_clock(match["value"])[0] if match["value"].count(":") == 2 else value) > 0:
            return seconds, match[0].strip()
    return None
