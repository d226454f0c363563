"""Finds the columns that tell the time, or else a time step that is stated above the table."""

import re
from collections.abc import Iterable

import numpy as np

from ..cells.clocks import DAY, read_clock
from ..cells.grid import filled
from ..cells.kinds import Kind, tidy, to_number
from ..tables.table import Column, Table
from ..units import SIZES, unit_named
from .roles import weigh

DAY_OF_YEAR = "doy|day of year|julian day|jday"
YEAR, MONTH = "year|jahr|yyyy|yr|yy|année|an|año|ano|jaar", "month|monat|mo|mm|mon|mois|mes|maand"
DAY_COUNT = "date|datum|days?|tage?|dd|dy|jour|día|dia|dag"
HOUR, _MINUTE, _SECOND = "hour|stunde|hh|hr|hhmm|heure|hora|uur", "minute|min|mn|mi", "second|sekunde|sec|ss"
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d\d){0,3}(\.0+)?")
_STEP = re.compile(
    r"""(?: (?P<in_seconds> delta[_\ ]?[xt] | \bdt\b | \bx[_\ ]?increment | wf_increment)
          | (?:time|zeit)[_\ ]?(?:step|schritt|increment) | intervall?[eo]? | messtakt
          | (?:sampl|scan|log|record|acqui|stor|abtast|mess|speicher)\w*\ ?(?:rate|freq\w+|period\w*) )
    [\s:=]* (?: (?:[\[(]|in\ ) (?P<before> (?<=[\[(])[^\])]+ | [a-z]+) [\])]?)? [\s:=]*
    (?P<value> \d[\d.,:]*(?:e[+-]?\d+)?) \s* (?P<after> [a-z/]*)""",
    re.I | re.X,
)
_VALUE_FIRST = re.compile(
    r"\W*(\d[\d.,:]* ?(?:[a-z]{1,3}\b|seconds?|minutes?|hours?)?) [\s:=#;-]*(\D.*)", re.I
)
_NO_TIME_OF_DAY = re.compile(
    r"elaps|durat|dauer|\brun|lauf|since|\bseit|uptime|interval|verstrich|\bsun|remain"
)
PARTS = {
    "d": np.inf,
    "h": 24,
    "min": 60,
    "s": 60,
    "ms": 1000,
}  # each with the count that makes one of the last
HERTZ = {"hz": 1, "s/s": 1, "samples/s": 1, "sps": 1, "khz": 1000}


def kind_as_time(column: Column) -> Kind:
    """Numbers such as 2024013115, for 15:00 on 31 January 2024, are dates. So is 240131 under that name."""
    cells = [cell for cell in map(tidy, column.sample) if cell]
    short = re.search(r"^dat(e|um)$|yymmdd|ddmmyy", column.words)
    dates = sum(bool(_COMPACT.fullmatch(cell) or (short and re.fullmatch(r"\d{6}", cell))) for cell in cells)
    return "date" if column.kind == "number" and dates > 0.9 * len(cells) else column.kind


def _resolution(*columns: Column) -> float:
    """The fraction of rows that these columns tell apart."""
    moments = list(zip(*(column.sample[:100] for column in columns), strict=True))
    return len(set(moments)) / len(moments)


def _passes_a_day(cell: str) -> bool:
    """A zone's offset is not what makes a clock pass 24 h."""
    return read_clock(re.split(r"(?<=\d)\s*[+-]", tidy(cell))[0])[0] > DAY


def part_unit(column: Column) -> str | None:
    """The unit of time that a column has, or is named after."""
    for unit, words in ("d", "days?|dd"), ("h", "hh"), ("min", "mm|mi|mn"), ("s", "ss"):
        if re.fullmatch(words, column.words):
            return unit
    return unit_named("time", column.unit)


class _Search:
    def __init__(self, table: Table, places: Iterable[int]) -> None:
        self.columns = {
            place: table.columns[place] for place in places if not table.columns[place].only_where
        }
        self.kinds = {place: kind_as_time(column) for place, column in self.columns.items()}

    def of_kind(self, kind: Kind) -> list[int]:
        """The first such column, unless it stands still, as the date of the start does, and another runs."""
        places = [place for place in self.columns if self.kinds[place] == kind]
        return sorted(places, key=lambda place: len(set(self.columns[place].sample) - {""}) < 2)[:1]

    def named(self, words: str) -> list[int]:
        numeric = (place for place in self.columns if self.kinds[place] == "number")
        return [place for place in numeric if re.fullmatch(words, self.columns[place].words)][:1]

    def wall_clock(self) -> list[int]:
        """The column of clock times that may be added to a date, as a stopwatch's may not."""
        clocks = [
            place
            for place, column in self.columns.items()
            if self.kinds[place] == "clock"
            and not _NO_TIME_OF_DAY.search(column.words)
            and not any(_passes_a_day(cell) for cell in column.sample)
        ]
        return sorted(clocks, key=lambda place: len(set(self.columns[place].sample) - {""}) < 2)[:1]

    def parts(self) -> list[int]:
        """Columns such as days, hours and minutes that add up to one time, and do not each tell all of it."""
        by_unit = {
            part_unit(column): place
            for place, column in reversed(self.columns.items())
            if self.kinds[place] == "number"
            and len(column.numbers)
            and (weigh("time", column) or len(column.words) == 2)
        }
        found: list[int] = []
        for unit, carry in PARTS.items():
            if unit in by_unit and (not found or self.columns[by_unit[unit]].numbers.max() < carry):
                found.append(by_unit[unit])
                if (self.columns[found[-1]].numbers % 1).any():
                    break
            elif len(found) > 1:
                break
            else:  # the larger unit only counts what this one runs through
                found = [by_unit[unit]] if unit in by_unit else []
        wraps = any(0 < self.columns[place].one_way_fraction < 1 for place in found[1:])
        return found if wraps else []

    def time_of_day(self, date: int) -> list[int]:
        """The columns that complete a date: 09:30, 09.30.00, 0930, an hour or a fraction of the day."""
        if clock := self.wall_clock():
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
                column.kind == "number" and (padded_or_small or column.one_way_fraction < 1)
            ):
                return [place]
        return []

    def _with_time_of_day(self, date: list[int], clock: list[int]) -> list[int]:
        """Without one, a stopwatch serves better than dates that several rows share."""
        stopwatch = self.of_kind("clock")
        if (
            not clock
            and stopwatch
            and _resolution(self.columns[stopwatch[0]]) > _resolution(self.columns[date[0]])
        ):
            return stopwatch
        return date + clock

    def calendar(self) -> list[int]:
        """The columns that give a date or a time of day between them."""
        if stamp := self.of_kind("stamp"):
            # A spreadsheet gives a bare date as its midnight.
            cells = filter(None, map(tidy, self.columns[stamp[0]].sample))
            only_midnights = all(re.search(r"[ T]0?0:00(:00(\.0+)?)?$|^[^:]*$", cell) for cell in cells)
            return self._with_time_of_day(stamp, self.wall_clock()) if only_midnights else stamp
        if date := self.of_kind("date"):
            has_hours = self.columns[date[0]].kind == "number" and self.columns[date[0]].numbers.max() > 1e9
            return date if has_hours else self._with_time_of_day(date, self.time_of_day(date[0]))
        year, month, day = self.named(YEAR), self.named(MONTH), self.named(DAY_COUNT)
        if year and self.named(DAY_OF_YEAR):
            return year + self.named(DAY_OF_YEAR) + self.time_of_day(-1)
        if month and day:
            return year + month + day + self.time_of_day(-1)
        if parts := self.parts():
            return parts
        if day and not (self.columns[day[0]].numbers % 1).any() and (clock := self.time_of_day(day[0])):
            hours, days = self.columns[clock[0]], self.columns[day[0]]
            runs_on = hours.kind == "number" and hours.one_way_fraction == 1 and hours.numbers.max() > 24
            return [] if runs_on and days.one_way_fraction else day + clock
        return self.of_kind("clock")

    def elapsed(self, dated: list[int]) -> list[int]:
        """Whatever their names, a time that runs on beats a day's number or a step's own time."""
        weights = {
            place: weight + 8 * column.one_way_fraction + 8 * _resolution(column)
            for place, column in self.columns.items()
            if place not in dated and (weight := weigh("time", column)) and column.one_way_fraction
        }
        return sorted(weights, key=lambda place: -round(weights[place]))[:1]


def guess_time(table: Table, places: Iterable[int], has_unit: bool) -> list[int]:
    """Of these places, one column, or several that make up a date and a time of day. Empty if there is none."""
    search = _Search(table, places)
    dated = search.calendar()
    elapsed = search.elapsed(dated)
    if not (dated and elapsed) or table.columns[elapsed[0]].one_way_fraction < 0.9:
        return dated or elapsed
    # Elapsed time wins where it tells rows apart that the dates do not, and with a unit, where they lack a year.
    running, first = table.columns[elapsed[0]], table.columns[dated[0]]
    lacks_year = first.kind == "clock" or re.fullmatch(MONTH, first.words)
    is_finer = _resolution(*(table.columns[place] for place in dated)) < 0.9 * _resolution(running)
    return elapsed if has_unit or is_finer or (lacks_year and running.unit) else dated


def completed(table: Table, named: list[int]) -> list[int]:
    """The named columns with the date first. A date or a clock that is named alone gets its other half."""
    dated = _Search(table, range(len(table.columns))).calendar()
    if set(named) <= set(dated) and (
        len(named) == len(dated) or kind_as_time(table.columns[named[0]]) != "number"
    ):
        return dated
    return sorted(named, key=lambda place: table.columns[place].kind == "clock")


def stated_step(table: Table, unit: str | None) -> tuple[float, str] | None:
    """In seconds, with the words that state it."""
    for row in reversed(table.preamble):
        line = " ".join(filled(row))[:300]
        value_first = _VALUE_FIRST.fullmatch(line)  # as in "1 Time step [h]"
        if not (match := _STEP.search(line) or (value_first and _STEP.search(value_first.expand(r"\2 \1")))):
            continue
        written, value = (
            (match["before"] or match["after"]).lower(),
            to_number(match["value"].rstrip(",:"), ","),
        )
        if size := SIZES["time"].get(unit or unit_named("time", written) or "s" * bool(match["in_seconds"])):
            value *= size
        else:
            value = 1 / (value * HERTZ[written]) if written in HERTZ and value else np.nan
        if (seconds := read_clock(match["value"])[0] if match["value"].count(":") == 2 else value) > 0:
            return seconds, match[0].strip()
    return None
