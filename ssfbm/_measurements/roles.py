"""Guesses which columns hold the time, the humidity, the strain and the load."""

import re

import numpy as np

from .._validation import InputError, suggestion
from .cells import tidy, to_numbers
from .layout import Column, Table
from .names import score, unit_named

_CALENDAR = (
    "year|jahr|yyyy|yr|yy",
    "month|monat|mo|mm|mon",
    "day|tag|dd|dy",
    "hour|stunde|hh|hr|hhmm",
    "minute|min|mn",
    "second|sekunde|sec|ss",
)
_COMPACT = re.compile(r"(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d\d){0,3}")


def find_column(table: Table, role: str, wanted: str) -> int:
    """By its name, with or without its unit, or by its number from 1."""
    spelt = " ".join(tidy(wanted).lower().split())
    for matches in (
        lambda column: column.name.lower() == spelt,
        lambda column: column.headings[0].words == spelt,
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
    return column.kind == "number" and sum(bool(_COMPACT.fullmatch(cell)) for cell in cells) > 0.9 * len(
        cells
    )


def _named(table: Table, words: str) -> int | None:
    fits = (
        p
        for p, c in enumerate(table.columns)
        if c.kind == "number" and re.fullmatch(words, c.headings[0].words)
    )
    return next(fits, None)


def _runs_one_way(column: Column) -> bool:
    values = to_numbers(column.sample, ",")
    steps = np.diff(values[~np.isnan(values)])
    return bool(steps.any()) and max((steps >= 0).mean(), (steps <= 0).mean()) > 0.9


def guess_time(table: Table) -> list[int]:
    """One column; or a date and a time of day; or year, month, day and so on. Empty if there is none."""
    kinds = ["date" if is_compact_date(column) else column.kind for column in table.columns]
    elapsed = candidates(table, "time")
    elapsed.sort(key=lambda place: not _runs_one_way(table.columns[place]))
    dated: list[int] = []
    if "stamp" in kinds:
        dated = [kinds.index("stamp")]
        cells = table.columns[dated[0]].sample
        if "clock" in kinds and all(
            re.search(r"00:00(:00)?$", cell) for cell in cells[:5]
        ):  # a date from a spreadsheet
            dated.append(kinds.index("clock"))
    elif "date" in kinds:
        clock = kinds.index("clock") if "clock" in kinds else _named(table, _CALENDAR[3] + "|uhrzeit")
        dated = [kinds.index("date")] + ([] if clock is None else [clock])
    else:
        for words in _CALENDAR:
            if (place := _named(table, words)) is None:
                break
            dated.append(place)
        dated = dated if len(dated) >= 3 else [kinds.index("clock")] if "clock" in kinds else []

    # Elapsed time wins where it tells rows apart that the dates do not, or where there is only a clock.
    usable = [
        p
        for p in elapsed
        if p not in dated and unit_named("time", table.columns[p].unit) and _runs_one_way(table.columns[p])
    ]
    moments = list(zip(*(table.columns[place].sample[:100] for place in dated), strict=True))
    if usable and (len(set(moments)) < 0.9 * len(moments) or [kinds[place] for place in dated] == ["clock"]):
        return usable[:1]
    return dated or elapsed[:1]
