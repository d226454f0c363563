"""Puts the rows in order of time."""

import numpy as np
from numpy.typing import NDArray

from ..._result import Floats
from .times import Times


def is_newest_first(times: Floats) -> bool:
    return bool((np.diff(times) < 0).sum() > (np.diff(times) > 0).sum())


def goes_back_an_hour(steps: Floats) -> NDArray[np.bool_]:
    usual = np.median(steps)
    return (steps < 0) & (np.abs(steps + 3600 - usual) <= 0.1 * usual)


def put_in_order(times: Times, lines: NDArray[np.int64], notes: list[str]) -> NDArray[np.intp]:
    """The rows in order of time. `times` holds no NaN any more, and may be corrected for summer time."""
    order = np.arange(len(lines))
    if is_newest_first(times.values):
        order = order[::-1]
        notes.append("The newest row comes first, so the rows were reversed.")
    latest = np.maximum.accumulate(times.values[order])
    rounded_down = latest - times.values[order] < 1e-9 * np.ptp(latest)
    times.values[order[rounded_down]] = latest[rounded_down]
    for back in np.flatnonzero(goes_back_an_hour(np.diff(times.values[order])) & times.dated)[:100]:
        times.values[order[back + 1 :]] += 3600
        times.warnings.append(
            f"The clock goes back an hour on line {lines[order[back + 1]]}, as when summer time ends. "
            "That hour was added."
        )
    if (backward := np.flatnonzero(np.diff(times.values[order]) < 0)).size:
        times.warnings.append(
            f"The time goes back on line {lines[order[backward[0] + 1]]}, so the rows were sorted by time."
        )
        order = order[np.argsort(times.values[order], kind="stable")]
    return order
