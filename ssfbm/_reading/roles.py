"""Guesses which columns hold the time, the humidity, the strain and the load."""

import re

import numpy as np

from .._validation import InputError, suggestion
from .cells import Kind, tidy, to_numbers
from .choices import Choices
from .measurement import Reading
from .names import is_named, score
from .table import Column, Table

ROLES = "humidity", "strain", "load"
DAY_OF_YEAR = "doy|day of year|julian day|jday"
_YEAR, _MONTH, DAY_OF_MONTH = "year|jahr|yyyy|yr|yy", "month|monat|mo|mm|mon", "day|tag|dd|dy"
_HOUR, _MINUTE = "hour|stunde|hh|hr|hhmm", "minute|min|mn"
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d\d){0,3}")


def find_column(table: Table, role: str, wanted: str) -> int:
    """By its name, with or without its unit, or by its number from 1."""
    spelt = " ".join(tidy(wanted).lower().split())
    for matches in (
        lambda column: column.name.lower() == spelt,
        lambda column: column.words == spelt,
    ):
        for place, column in enumerate(table.columns):
            if matches(column):
                return place
    if spelt.isdecimal() and 1 <= int(spelt[:9]) <= len(table.columns):
        return int(spelt) - 1
    raise InputError({(role,): f"column {wanted!r} is not in the table: {suggestion(wanted, table.names)}"})


def candidates(table: Table, role: str) -> list[int]:
    """The columns of numbers that fit a role best, from left to right."""
    numeric = {place: column for place, column in enumerate(table.columns) if column.kind == "number"}
    for rows in slice(0, 1), slice(1, None):  # the further header rows only if the names say nothing
        scores = {
            place: max((score(role, h) for h in column.headings[rows]), default=0)
            for place, column in numeric.items()
        }
        if best := max(scores.values(), default=0):
            return [place for place, points in scores.items() if points == best]
    return []


def is_compact_date(column: Column) -> bool:
    """As in 2024013115, for 15:00 on 31 January 2024."""
    cells = [cell for cell in map(tidy, column.sample) if cell]
    dates = sum(bool(_COMPACT.fullmatch(cell)) for cell in cells)
    return column.kind == "number" and dates > 0.9 * len(cells)


def _named(table: Table, words: str) -> list[int]:
    """The first column of numbers with such a name, if there is one."""
    numeric = ((place, column) for place, column in enumerate(table.columns) if column.kind == "number")
    return [place for place, column in numeric if re.fullmatch(words, column.words)][:1]


def _one_way_share(column: Column) -> float:
    values = to_numbers(column.sample, ",")
    steps = np.diff(values[~np.isnan(values)])
    return float(max((steps >= 0).mean(), (steps <= 0).mean())) if steps.any() else 0


def _time_of_day(table: Table, kinds: list[Kind], date: int) -> list[int]:
    """The column that completes a date: 09:30, 09.30.00, 0930, an hour or a share of the day."""
    if "clock" in kinds:
        return [kinds.index("clock")]
    if hour := _named(table, _HOUR):
        return hour + _named(table, _MINUTE)
    for place, column in enumerate(table.columns):
        if place == date or not re.fullmatch(r"(local )?time( utc)?|(uhr)?zeit", column.words) or column.unit:
            continue
        padded_or_small = any(re.match(r"0[\d.,]", tidy(cell)) for cell in column.sample[1:])
        if column.kind == "date" or (
            column.kind == "number" and (padded_or_small or _one_way_share(column) < 1)
        ):
            return [place]
    return []


def _calendar(table: Table, kinds: list[Kind]) -> list[int]:
    """The columns that give a date or a time of day between them."""
    if "stamp" in kinds:
        stamp = kinds.index("stamp")
        # A spreadsheet gives a bare date as its midnight.
        midnights = all(re.search(r"00:00(:00)?$", cell) for cell in table.columns[stamp].sample[:5])
        return [stamp, kinds.index("clock")] if midnights and "clock" in kinds else [stamp]
    if "date" in kinds:
        return [kinds.index("date"), *_time_of_day(table, kinds, kinds.index("date"))]
    if year := _named(table, _YEAR):
        day = _named(table, DAY_OF_YEAR) or _named(table, _MONTH) + _named(table, DAY_OF_MONTH)
        if len(day) == 2 or _named(table, DAY_OF_YEAR):
            return year + day + _time_of_day(table, kinds, -1)
    days = [] if _named(table, _MONTH) else _named(table, f"date|datum|{DAY_OF_MONTH}")  # a count of them
    if days and (clock := _time_of_day(table, kinds, days[0])):
        return days + clock
    return [kinds.index("clock")] if "clock" in kinds else []


def guess_time(table: Table) -> list[int]:
    """One column, or several that make up a date and a time of day. Empty if there is none."""
    kinds: list[Kind] = ["date" if is_compact_date(column) else column.kind for column in table.columns]
    dated = _calendar(table, kinds)
    elapsed = [place for place in candidates(table, "time") if place not in dated]
    elapsed.sort(key=lambda place: -_one_way_share(table.columns[place]))
    if not (dated and elapsed) or _one_way_share(table.columns[elapsed[0]]) < 0.9:
        return dated or elapsed[:1]

    # Elapsed time wins where it tells rows apart that the dates do not, and with a unit, over a bare clock.
    moments = list(zip(*(table.columns[place].sample[:100] for place in dated), strict=True))
    bare_clock = [kinds[place] for place in dated] == ["clock"] and table.columns[elapsed[0]].unit
    return elapsed[:1] if len(set(moments)) < 0.9 * len(moments) or bare_clock else dated


def some_names(table: Table) -> str:
    return ", ".join(table.names[:12]) + ", …" * (len(table.names) > 12)


def _guess(table: Table, role: str, taken: list[int], chosen: Choices, warnings: list[str]) -> list[int]:
    if places := [place for place in candidates(table, role) if place not in taken]:
        first, *others = (table.names[place] for place in places[:6])
        if others:
            warnings.append(f"{first} was taken as the {role}, but so could be {', '.join(others)}.")
        return places[:1]
    for place, column in enumerate(table.columns):
        if column.kind == "text" or not is_named(role, column.headings[0]):
            continue
        if role == "strain" and chosen.gauge_length:
            return [place]
        reason = "holds no numbers" if column.kind == "empty" else "is in another unit"
        hint = " If it is a length, give the gauge length." * (role == "strain" and column.kind != "empty")
        warnings.append(f"{column.name} was not taken as the {role}, because it {reason}.{hint}")
    return []


def choose_columns(table: Table, chosen: Choices, time: list[int], reading: Reading) -> dict[str, Column]:
    """The columns of humidity, strain and load, as chosen or guessed."""
    columns: dict[str, Column] = {}
    taken = list(time)
    for role in ROLES:
        wanted = getattr(chosen, f"{role}_column")
        if wanted is None:
            places = _guess(table, role, taken, chosen, reading.warnings)
        else:
            places = [] if wanted.lower() == "none" else [find_column(table, f"{role}_column", wanted)]
        if places:
            columns[role] = table.columns[places[0]]
        reading.choices[f"{role}_column"] = columns[role].name if places else None
        taken += places
    if not columns:
        where = f"no column of the table from line {table.lines[0]}"
        raise InputError(f"{where} is named as humidity, strain or load. Choose from {some_names(table)}")
    return columns
