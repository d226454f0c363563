"""Puts the rows in order of time. Rows out of order have a cause, which sorting alone would hide."""

import numpy as np
from numpy.typing import NDArray

from ..._remark import Remark
from ..._result import Floats, Ints
from ..choices import refused
from ..tables.table import spell_lines
from .times import Times


def is_newest_first(times: Floats) -> bool:
    return bool((np.diff(times) < 0).sum() > (np.diff(times) > 0).sum())


def goes_back_an_hour(steps: Floats) -> NDArray[np.bool_]:
    usual = np.median(steps)
    return (steps < 0) & (np.abs(steps + 3600 - usual) <= 0.1 * usual)


def marker_rows(times: Floats, humidity: Floats | None) -> Ints:
    """Instruments mark events with a small negative time. Times that run up through zero are real."""
    if not (times < 0).any():
        return np.array([], np.int64)
    rows = np.flatnonzero(~np.isnan(times))
    negative = times[rows] < 0
    if 2 * negative.sum() > len(rows):
        return rows[:0]
    if is_newest_first(times[rows[~negative]]):
        rows, negative = rows[::-1], negative[::-1]
    count = int(negative.argmin())
    leading, steps = times[rows[:count]], np.diff(times[rows[: count + 2]])
    are_codes = 0 < count <= 2 and not (leading % 1).any() and (leading.min() > -10 or leading.max() == -99)
    lack_humidity = humidity is not None and np.isnan(humidity[rows[:count]]).all()
    if not (
        are_codes
        and (lack_humidity or negative[count:].any() or not np.allclose(steps, steps[-1], rtol=0.01))
    ):
        negative[:count] = False
    return np.sort(rows[negative])


def padding_rows(times: Floats, quantities: list[Floats]) -> slice:
    """Those at the end that hold only zeros, which fill a short column up to the length of the others."""
    if times[-1] != 0 or is_newest_first(times):
        return slice(0)
    has_content = np.count_nonzero(np.nan_to_num([times, *quantities]), axis=0) > 0
    return slice(len(times) - int(has_content[::-1].argmax()), None)


def join_steps(times: Times, lines: Ints, notes: list[str]) -> None:
    """Where the time starts again, it is counted on from the end of the step before."""
    rows = np.flatnonzero(~np.isnan(times.values))
    time = times.values[rows]
    starts = np.flatnonzero(np.diff(time) < -1e-9 * np.ptp(time)) + 1
    # A step begins about where the first did, which a row that is merely out of place does not.
    starts = starts[time[starts] - time.min() <= (time[starts - 1] - time.min()) / 2]
    if len(starts) and not is_newest_first(time):
        ends = np.zeros(len(time))
        ends[starts] = time[starts - 1]
        times.values[rows] += np.cumsum(ends)
        where = spell_lines(lines[rows[starts]].tolist())
        notes.append(
            Remark(f"{len(starts) + 1:,} steps were joined; the time starts again on {where}.", "joined")
        )


def _spell(span: float, times: Times) -> str:
    if times.unit == "s" and span >= 7200:
        return f"{span / 3600:,.4g} h" if span < 3e5 else f"{span / 86_400:,.0f} days"
    return f"{span:,.4g} {times.unit or 'units of time'}"


def _changes_length(time: Floats, order: NDArray[np.intp]) -> bool:
    """Whether sorting makes the record longer by opening a gap, as a wrong date or a reset clock does."""
    steps, length = np.diff(time[order]), np.ptp(time)
    if length < 1.02 * (time[-1] - time[0]) or steps.max() <= 3 * np.median(steps[steps > 0]):
        return False
    backs = np.flatnonzero(np.diff(time) < 0) + 1
    if len(backs) > len(time) / 4:  # the rows are in no order at all, so their ends mean nothing
        return False
    # Whole stretches, such as the files of two days, may be pasted in the wrong order.
    are_whole = np.count_nonzero(np.diff(order) != 1) <= len(backs)
    are_long = np.diff([0, *backs, len(time)]).min() > 2
    return not (are_whole and are_long and steps.max() < 0.75 * length)


def _sorted(times: Times, time: Floats, lines: Ints, is_wanted: bool) -> NDArray[np.intp]:
    steps, order = np.diff(time), np.argsort(time, kind="stable")
    back = int(steps.argmin())
    found = (
        f"time goes back by {_spell(-steps[back], times)} from line {lines[back]} to line {lines[back + 1]}"
    )
    lacks_pm = times.dated and abs(steps[back] + 43_200 - np.median(steps)) < 0.1 * np.median(steps)
    if not is_wanted and (lacks_pm or _changes_length(time, order)):
        cause = (
            "The clock seems to count 12 hours without AM and PM"
            if lacks_pm
            else f"Sorting would stretch the record to {_spell(np.ptp(time), times)}. A clock may have been reset, "
            "day and month swapped, or a date mistyped"
        )
        remedy = "Drop the wrong lines, give a time step, or set the row order to sort"
        raise refused(
            f"the {found}. {cause}. {remedy}", "out_of_order", "drop_lines", "time_step", "row_order"
        )
    # Either the rows that come too late are the strays, or those that come too early: whichever are fewer.
    late, early = time < np.maximum.accumulate(time), time > np.minimum.accumulate(time[::-1])[::-1]
    moved = spell_lines(np.sort(lines[min(late, early, key=np.count_nonzero)]).tolist())
    farthest = np.abs(order - np.arange(len(order))).max()
    text = f"The {found}, so the rows were sorted by time. That moved {moved}, by up to {farthest:,} rows."
    times.warnings.append(Remark(text, "sorted", choices=("drop_lines",)))
    return order


def put_in_order(times: Times, lines: Ints, notes: list[str], only_sort: bool) -> NDArray[np.intp]:
    """The rows in order of time. `times` holds no NaN any more, and may be corrected for summer time."""
    order = np.arange(len(lines))
    if is_newest_first(times.values):
        order = order[::-1]
        notes.append("The newest row comes first, so the rows were reversed.")
    latest = np.maximum.accumulate(times.values[order])
    rounded_down = latest - times.values[order] < 1e-9 * np.ptp(latest)
    times.values[order[rounded_down]] = latest[rounded_down]
    steps = np.diff(times.values[order])
    if not (steps < 0).any():
        return order
    for back in np.flatnonzero(goes_back_an_hour(steps) & (times.dated and not only_sort))[:100]:
        times.values[order[back + 1 :]] += 3600
        times.warnings.append(
            f"The clock goes back an hour on line {lines[order[back + 1]]}, as when summer time ends. "
            "That hour was added."
        )
    if (np.diff(times.values[order]) < 0).any():
        order = order[_sorted(times, times.values[order], lines[order], only_sort)]
    return order
