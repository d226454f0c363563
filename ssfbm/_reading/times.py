"""Turns the time columns into a time axis."""

import re
from dataclasses import dataclass, field

import numpy as np

from .._result import Floats
from .cells import tidy, to_numbers
from .dates import DAY, ORDERS, clock_seconds, day_seconds, read_dates, split_moment
from .names import SIZES, unit_named
from .roles import DAY_OF_MONTH, DAY_OF_YEAR, is_compact_date
from .table import Table

_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Numbers that count from a fixed day, by the range in which they lie for recent decades.
_EPOCHS = [
    (5e8, 4e9, 1, "Unix time, in seconds"),
    (5e11, 4e12, 1e-3, "Unix time, in milliseconds"),
    (25_000, 75_000, DAY, "spreadsheet dates, in days"),
]


@dataclass
class Times:
    values: Floats  # NaN where a row has none
    unit: str | None
    dated: bool = False
    date_order: str | None = None  # where the dates leave a choice
    warnings: list[str] = field(default_factory=list)


def _clocks(cells: list[str]) -> Floats:
    return np.fromiter(map(clock_seconds, cells), float, len(cells))


def _backward_share(seconds: Floats) -> float:
    steps = np.diff(seconds[~np.isnan(seconds)])
    return float(min((steps < 0).sum(), (steps > 0).sum()) / max(len(steps), 1))


def _dated(days: list[str], clocks: Floats, order: str | None) -> Times:
    readings = {each: read_dates(days, each) + clocks for each in ORDERS}
    if all(np.array_equal(readings["dmy"], other, equal_nan=True) for other in readings.values()):
        return Times(readings["dmy"], "s", dated=True)
    if order:
        return Times(readings[order], "s", dated=True, date_order=order)

    def doubt(each: str) -> tuple[int, float, float]:
        """The right order reads the most dates, keeps them in sequence, and leaves the fewest gaps."""
        seconds = readings[each]
        unread = int(np.isnan(seconds).sum())
        return (
            unread,
            _backward_share(seconds),
            np.inf if unread == len(days) else np.nanmax(seconds) - np.nanmin(seconds),
        )

    best, *others = sorted(ORDERS, key=doubt)
    times = Times(readings[best], "s", dated=True, date_order=best)
    for other in others:
        # Two-digit years can nearly always be read as days, so that reading counts only if it is as good.
        possible = doubt(other)[0] == doubt(best)[0] and (other != "ymd" or doubt(other) == doubt(best))
        differences = readings[other] - readings[best]
        if possible and np.nanmax(differences, initial=-np.inf) > np.nanmin(differences, initial=np.inf):
            row = int(np.flatnonzero(~np.isnan(differences))[0])
            times.warnings.append(
                f"Dates such as {days[row]} are ambiguous. They were read {_ORDER_WORDS[best]}, "
                f"but could be {_ORDER_WORDS[other]}: set the date order to be sure."
            )
            break
    return times


def _from_clock(cells: list[str], unit: str) -> Times:
    seconds, warnings = _clocks(cells), []
    if not any(re.search(r":\d+[:.,]|[ap]\.?m", cell, re.I) for cell in cells[:100]):
        if unit.lower() in ("mm:ss", "min"):
            return Times(seconds / 60, "s")
        if not unit:
            warnings.append(
                f"Times such as {cells[-1]} were read as hours and minutes. "
                "If they are minutes and seconds, set the time unit to min."
            )
    known = ~np.isnan(seconds)
    midnights = np.cumsum(np.diff(seconds[known], prepend=seconds[known][:1]) < -DAY / 2)
    if midnights.any() and seconds[known].max() <= DAY:
        seconds[known] += DAY * midnights
        warnings.append("The times have no date. A new day was assumed wherever the clock passes midnight.")
    return Times(seconds, "s", warnings=warnings)


def _from_number(values: Floats, words: str, unit: str | None) -> Times:
    if min(values[0], values[-1]) >= 0:  # instruments mark events with a negative time
        values = np.where(values < 0, np.nan, values)
    typical = float(np.median(values[~np.isnan(values)])) if not np.isnan(values).all() else 0
    start = np.nanmin(values, initial=np.inf)
    like_days = re.search("dat|stamp", words) or ((values % 1 > 0).any() and typical - start < 2000)
    for low, high, size, meaning in _EPOCHS:
        if unit is None and low < start <= typical < high and (like_days or size != DAY):
            return Times(
                values * size, "s", dated=True, warnings=[f"The time has no unit. It was read as {meaning}."]
            )
    if unit in ("ms", "weeks", "years"):
        common = "s" if unit == "ms" else "d"
        return Times(values * SIZES["time"][unit] / SIZES["time"][common], common)
    return Times(
        values,
        unit,
        warnings=[] if unit else ["The unit of time is unknown: the column names none that is known."],
    )


def _cells(table: Table, place: int) -> list[str]:
    """A column's cells, with AM or PM from the next column if that holds nothing else."""
    cells = list(map(tidy, table.cells(place)))
    halves = table.columns[place + 1].sample if place + 1 < len(table.columns) else []
    if halves and {tidy(half).lower().replace(".", "") for half in halves} <= {"am", "pm"}:
        return [f"{cell} {tidy(half)}" for cell, half in zip(cells, table.cells(place + 1), strict=True)]
    return cells


def _time_of_day(table: Table, places: list[int], decimal: str) -> Floats:
    """In seconds, from a clock, or from hours, minutes and seconds."""
    column, cells = table.columns[places[0]], _cells(table, places[0])
    if column.kind != "number":
        return _clocks([split_moment(cell)[1] or cell for cell in cells])
    hours, *finer = (to_numbers(table.cells(place), decimal) for place in places)
    largest = np.nanmax(hours, initial=0)
    if largest > 24:  # 1530 or 153000 for 15:30
        digits = hours * (100 if largest <= 2400 else 1)
        return digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100
    if largest < 1 and not finer:
        return hours * DAY
    return 3600 * hours + sum(part * size for part, size in zip(finer, (60, 1), strict=False))


def read_times(table: Table, places: list[int], unit: str | None, order: str | None, decimal: str) -> Times:
    first, cells, rest = table.columns[places[0]], _cells(table, places[0]), places[1:]
    if is_compact_date(first) or first.kind in ("date", "stamp"):
        if first.kind == "number":
            moments = [(cell[:8], ":".join(re.findall("..", cell[8:].ljust(6, "0")))) for cell in cells]
        else:
            moments = list(map(split_moment, cells))
        clocks = (
            _time_of_day(table, rest, decimal) if rest else _clocks([clock or "0:00" for _, clock in moments])
        )
        return _dated([day for day, _ in moments], clocks, order)
    if first.kind == "clock":
        return _from_clock(cells, unit or first.unit)

    numbers = to_numbers(cells, decimal)
    if not rest:
        return _from_number(numbers, first.words, unit or unit_named("time", first.unit))
    if re.fullmatch(DAY_OF_YEAR, table.columns[rest[0]].words):
        new_years = np.array([day_seconds(year, 1, 1) for year in numbers])
        days, rest = new_years + DAY * to_numbers(table.cells(rest[0]), decimal), rest[1:]
    elif len(rest) > 1 and not re.fullmatch(f"date|datum|{DAY_OF_MONTH}", first.words):
        month, day = (to_numbers(table.cells(place), decimal) for place in rest[:2])
        days, rest = np.fromiter(map(day_seconds, numbers, month, day), float, len(numbers)), rest[2:]
    else:  # a count of days
        days = DAY * numbers
    return Times(days + (_time_of_day(table, rest, decimal) if rest else 0), "s", dated=True)
