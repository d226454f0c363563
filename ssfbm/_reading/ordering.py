"""Puts the rows in order of time."""

import numpy as np
from numpy.typing import NDArray

from .._result import Floats
from .._validation import InputError
from .times import Times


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
