"""Turns the time columns into a time axis, in order."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._result import Floats
from .._validation import InputError
from .cells import tidy, to_numbers
from .dates import DAY, ORDERS, clock_seconds, day_seconds, read_dates, split_moment
from .layout import Table
from .names import unit_named
from .roles import is_compact_date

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
    typical = float(np.median(values[~np.isnan(values)])) if not np.isnan(values).all() else 0
    start = np.nanmin(values, initial=np.inf)
    like_days = re.search("dat|stamp", words) or ((values % 1 > 0).any() and typical - start < 2000)
    for low, high, size, meaning in _EPOCHS:
        if unit is None and low < start <= typical < high and (like_days or size != DAY):
            return Times(
                values * size, "s", dated=True, warnings=[f"The time has no unit. It was read as {meaning}."]
            )
    if unit == "ms":
        return Times(values / 1000, "s")
    return Times(
        values, unit, warnings=[] if unit else ["The unit of time is unknown: the column does not give one."]
    )


def read_times(table: Table, places: list[int], unit: str | None, order: str | None, decimal: str) -> Times:
    first, *more = (table.columns[place] for place in places)
    cells = list(map(tidy, table.cells(places[0])))
    if len(places) >= 3:
        year, month, day, *clock = (to_numbers(table.cells(place), decimal) for place in places)
        seconds = np.fromiter(map(day_seconds, year, month, day), float, len(year))
        return Times(
            seconds + sum(part * size for part, size in zip(clock, (3600, 60, 1), strict=False)),
            "s",
            dated=True,
        )

    if is_compact_date(first):
        days, clocks = (
            [cell[:8] for cell in cells],
            [":".join(re.findall("..", cell[8:].ljust(6, "0"))) for cell in cells],
        )
    elif first.kind in ("date", "stamp"):
        moments = list(map(split_moment, cells))
        days, clocks = [day for day, _ in moments], [clock or "0:00" for _, clock in moments]
    elif first.kind == "clock":
        return _from_clock(cells, unit or first.unit)
    else:
        return _from_number(
            to_numbers(cells, decimal), first.headings[0].words, unit or unit_named("time", first.unit)
        )

    if more and more[0].kind == "number":  # hours, or 1530 for 15:30
        hours = to_numbers(table.cells(places[1]), decimal)
        return _dated(
            days, (hours // 100 * 60 + hours % 100) * 60 if (hours > 24).any() else hours * 3600, order
        )
    if more:
        clocks = [split_moment(tidy(cell))[1] for cell in table.cells(places[1])]
    return _dated(days, _clocks(clocks), order)


def _starts_again(values: Floats, last: int) -> bool:
    """Whether the time after row `last` counts up from the beginning once more, and is no mere stray."""
    following = values[last + 1 : last + 4]
    return last > 1 and len(following) > 1 and following[0] <= values[1] and following.max() <= values[last]


def put_in_order(times: Times, lines: NDArray[np.int64], notes: list[str]) -> NDArray[np.intp]:
    """The rows in order of time. `times` holds no NaN any more, and may be corrected for summer time."""
    order = np.arange(len(lines))
    if (np.diff(times.values) < 0).sum() > (np.diff(times.values) > 0).sum():
        order = order[::-1]
        notes.append("The newest row comes first, so the rows were reversed.")
    latest = np.maximum.accumulate(times.values[order])
    rounded_down = latest - times.values[order] < 1e-9 * np.ptp(latest)
    times.values[order[rounded_down]] = latest[rounded_down]
    steps = np.diff(times.values[order])
    usual = np.median(steps)
    for back in np.flatnonzero(steps < 0)[:100]:
        line = lines[order[back + 1]]
        if times.dated and abs(steps[back] + 3600 - usual) <= 0.1 * usual:
            times.values[order[back + 1 :]] += 3600
            times.warnings.append(
                f"The clock goes back an hour on line {line}, as when summer time ends. That hour was added."
            )
        elif not times.dated and _starts_again(times.values[order], back):
            raise InputError(
                f"the time starts again on line {line}. If the file holds several tests, save each on its own"
            )
    if (backward := np.flatnonzero(np.diff(times.values[order]) < 0)).size:
        times.warnings.append(
            f"The time goes back on line {lines[order[backward[0] + 1]]}, so the rows were sorted by time."
        )
        order = order[np.argsort(times.values[order], kind="stable")]
    return order
