"""Turns a column's dates into days and its clocks into seconds. What one cell leaves open, the others settle."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from ..._remark import Remark
from ..._result import Floats, Ints
from ..._validation import InputError
from ..cells.clocks import AMBIGUOUS_ZONES, DAY, ZONES, read_clock
from ..cells.dates import NO_YEAR, ORDERS, day_number, days_without_years, evident_order, read_date
from ..tables.table import some

Label = TypeVar("Label", bound=Hashable)

_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def distinct(cells: Iterable[Label]) -> tuple[list[Label], Ints]:
    """The different ones in order of appearance, and for each cell which it is."""
    cells = list(cells)
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))


def carried_down(present: np.ndarray) -> Ints:
    """For each row, the last one up to it that has an entry; 0 if there is none."""
    return np.maximum.accumulate(np.where(present, np.arange(len(present)), 0))


def _disorder(seconds: Floats) -> tuple[int, float, float]:
    """The right reading reads the most rows, keeps them in sequence, and leaves the fewest gaps."""
    known = seconds[~np.isnan(seconds)]
    steps = np.diff(known)
    backward = min((steps < 0).sum(), (steps > 0).sum()) / max(len(steps), 1)
    return len(seconds) - len(known), backward, np.ptp(known) if len(known) else np.inf


def read_clocks(cells: list[str], days: Ints | int, warnings: list[str]) -> Floats:
    """Seconds since midnight, in UTC where a zone is given. `days` tells which rows share a date."""
    texts, codes = distinct(cells)
    clocks, left = zip(*map(read_clock, texts), strict=True)
    (marks, mark_codes), seconds = distinct(left), np.array(clocks, float)[codes]
    unknown = [mark for mark in marks if mark and mark not in ZONES]
    if len(unknown) == len(marks) == 2 and not ((seconds < 3600) | (seconds >= 13 * 3600)).any():
        readings = [seconds % (DAY / 2) + DAY / 2 * (mark_codes[codes] == later) for later in (0, 1)]
        later = min(0, 1, key=lambda each: _disorder(readings[each] + DAY * days))
        warnings.append(
            f"{marks[1 - later]!r} and {marks[later]!r} were taken for AM and PM, which keeps the rows in order."
        )
        return readings[later]
    if unknown:
        warnings.append(
            f"The time zone {some(unknown, 4).upper()} is not known, so a change of clocks may be missed."
        )
    warnings += [
        f"{mark.upper()} names several time zones. It was read as UTC{ZONES[mark]:+g}, "
        "which matters only if the zone changes."
        for mark in marks
        if mark in AMBIGUOUS_ZONES
    ]
    usual = next((ZONES[mark] for mark in marks if mark in ZONES), 0)
    ahead = [ZONES.get(mark, usual if mark else 0) for mark in marks]
    return seconds - 3600 * np.array(ahead)[mark_codes[codes]]


def read_days(
    texts: list[str], codes: Ints, clocks: Floats, order: str | None, warnings: list[str]
) -> tuple[Floats, str | None]:
    """Each row's day, and the order of day, month and year where the dates leave a choice."""
    dates = {each: np.array([read_date(text, each) for text in texts]) for each in ORDERS}
    if all(np.array_equal(dates["dmy"], other, equal_nan=True) for other in dates.values()):
        example = texts[int(np.isnan(dates["dmy"]).argmin())]
        if order and not np.isnan(dates["dmy"]).all() and evident_order(example) not in (order, None):
            raise InputError({("date_order",): f"cannot be {order}: the dates are like {example}"})
        return dates["dmy"][codes], None
    if order:
        return dates[order][codes], order
    doubts = {each: _disorder(DAY * dates[each][codes] + clocks) for each in ORDERS}
    best, *others = sorted(ORDERS, key=doubts.__getitem__)
    for other in others:
        # Two-digit years can nearly always be read as days, so that reading counts only if it is as good.
        possible = doubts[other][0] == doubts[best][0] and (other != "ymd" or doubts[other] == doubts[best])
        differences = dates[other] - dates[best]
        if possible and np.nanmax(differences, initial=-np.inf) > np.nanmin(differences, initial=np.inf):
            warnings.append(
                f"Dates such as {texts[np.isnan(differences).argmin()]} are ambiguous. They were read "
                f"{_ORDER_WORDS[best]}, but could be {_ORDER_WORDS[other]}: set the date order to be sure."
            )
            break
    return dates[best][codes], best


def unswapped(days: Floats, clocks: Floats, warnings: list[str]) -> Floats:
    """Undoes what a spreadsheet set to another country does: it swaps day and month up to the 12th of each month."""
    known = ~np.isnan(days)
    written, codes = np.unique(days[known], return_inverse=True)
    dates = written.astype(np.int64).astype("M8[D]").tolist()
    swapped = np.array(
        [day_number(d.year, *((d.day, d.month) if d.day <= 12 else (d.month, d.day))) for d in dates]
    )
    if len(written) < 3 or np.array_equal(swapped, written):
        return days
    mended = days.copy()
    mended[known] = swapped[codes]
    steps, (_, backward, length) = np.diff(np.sort(swapped)), _disorder(DAY * mended + clocks)
    is_seamless = backward < 0.01 and steps.max() <= max(4, 2 * np.median(steps))
    is_dense = len(codes) > 2 * len(written)  # one row a month is no sign of it
    is_shorter = length < np.ptp(written) * DAY / 2 and (is_dense or np.count_nonzero(swapped != written) > 2)
    if not (is_seamless and (is_shorter or _disorder(days)[1])):
        return days
    told = f"{np.ptp(swapped) + 1:.0f} days in a row, and not {np.ptp(written) + 1:.0f} with gaps"
    if any(date.day > 12 for date in dates):
        text = f"Day and month were swapped up to the 12th, as a spreadsheet does. Swapped back, they give {told}."
        warnings.append(Remark(text, "swapped_dates", choices=("row_order",)))
        return mended
    if is_dense:
        text = f"A spreadsheet may have swapped day and month. The other way round, they would give {told}."
        warnings.append(Remark(text, "swapped_dates"))
    return days


def run_on(days: Floats, warnings: list[str]) -> Floats:
    """The days as one stretch, if they have no year or are a typical year, whose months are from different years."""
    known = ~np.isnan(days)
    dates = days[known].astype(np.int64).astype("M8[D]")
    month, day = (
        dates.astype("M8[M]").astype(float) % 12 + 1,
        (dates - dates.astype("M8[M]")).astype(float) + 1,
    )
    joined = days_without_years(month, day)
    real, seamless = np.diff(days[known]), np.diff(joined)
    jumps = np.abs(real - seamless) > 300
    at_a_seam = (seamless <= 2) & (day[1:] == 1)
    to_next_month = (np.diff(month) % 12 == 1) & (real[jumps] < 0).any()
    if known.any() and days[known][0] < day_number(NO_YEAR + 1, 1, 1):
        warnings.append("The dates have no year. A new one was assumed wherever the month falls.")
    elif jumps.any() and (at_a_seam | to_next_month)[jumps].all() and (seamless >= 0).all() and np.ptp(month):
        warnings.append(
            "The months come from different years, as in a typical year. They were joined into one."
        )
    else:
        return days
    days[known] = joined
    return days
