"""Finds values that stand alone: a logger's mark for "over range", or a glitch."""

import re

import numpy as np
from numpy.typing import NDArray

from ..._result import Floats, Ints

# The digits of a display that is full, or of a converter's last count.
_MARK_DIGITS = re.compile(r"[67]?9{3,}|8{4,}|3276[78]|6553[56]|838860[78]|214748364[78]|429496729[56]")
_FEWEST_VALUES = 8  # with fewer, nothing can be called usual
_LONGEST_SPIKE = 3  # rows
_LEAP = 8  # usual steps
# A spike this many times the largest other value is dropped. A load may well be raised for a moment.
_IMPOSSIBLE_FACTOR = {"strain": 2.0, "load": 10.0}


def _marks(values: Floats) -> NDArray[np.bool_]:
    """The lowest and the highest value, if they are spelt like a mark and lie far from all others."""
    extremes = {values.min(), values.max()}
    spelt = [
        each for each in extremes if _MARK_DIGITS.fullmatch(re.sub(r"\D", "", f"{each:.10g}").strip("0"))
    ]
    rest = values[~np.isin(values, spelt)] if spelt else values[:0]
    if len(rest) < max(3, len(values) / 2) or not np.ptp(rest):
        return np.zeros(len(values), bool)
    reach = max(np.ptp(rest), np.abs(rest).max() / 2)
    return np.isin(values, [each for each in spelt if np.abs(rest - each).min() > reach])


def _dropouts(humidities: Floats) -> NDArray[np.bool_]:
    """A few of exactly 0, far below all others, are from a sensor that did not answer."""
    is_zero = humidities == 0
    is_rare = 0 < 4 * is_zero.sum() < len(humidities)
    return is_zero & (is_rare and humidities[~is_zero].min() > humidities.max() / 4)


def _excursions(values: Floats) -> Floats:
    """For rows that leap away and straight back: how far. 0 for all others."""
    steps, heights = np.diff(values), np.zeros(len(values))
    sizes = np.abs(steps)
    leaps = np.flatnonzero(sizes > _LEAP * np.quantile(sizes[:: len(sizes) // 5000 + 1], 0.6))
    for length in range(_LONGEST_SPIKE, 0, -1):
        away = leaps[leaps + length < len(steps)]
        height = np.minimum(sizes[away], sizes[away + length])
        returns = np.abs(values[away + length + 1] - values[away]) < height / 4
        for row in range(1, length + 1):
            returns &= np.abs(values[away + row] - values[away]) > height / 2
        for row in range(1, length + 1):
            heights[away[returns] + row] = height[returns]
    # The ordinary rows between two spikes leap away and back too.
    rows = np.flatnonzero(heights)
    if len(rows):
        heights[rows[np.abs(values[rows] - np.median(values)) < heights[rows] / 2]] = 0
    return heights


def find_spikes(column: Floats, role: str) -> tuple[Ints, Ints]:
    """The rows whose values cannot be real, and those that are only in doubt."""
    rows = np.flatnonzero(~np.isnan(column))
    is_mark = _dropouts(column[rows]) if role == "humidity" else _marks(column[rows])
    marks, rows = rows[is_mark], rows[~is_mark]
    if len(rows) < _FEWEST_VALUES:
        return marks, rows[:0]
    values = column[rows]
    heights = _excursions(values)
    inner = np.abs(values[1:-1][heights[1:-1] == 0]).max(initial=0)
    for end, neighbour in (0, 1), (-1, -2):  # a test may begin unloaded and end broken, but hardly so far out
        if abs(values[end]) > 10 * inner > 0:
            heights[end] = abs(values[end] - values[neighbour])
    rest = values[heights == 0]
    if len(rest) in (0, len(values)) or not (largest := np.abs(rest).max()):
        return marks, rows[:0]
    is_spike = heights > max(np.ptp(rest) / 2, largest / 4)
    if is_spike.sum() > max(_LONGEST_SPIKE, len(values) / 10):  # then they are the pattern
        return marks, rows[:0]
    if role in _IMPOSSIBLE_FACTOR:
        is_wrong = is_spike & (np.abs(values) > _IMPOSSIBLE_FACTOR[role] * largest)
        is_wrong[-1] &= abs(values[-1]) > 100 * largest  # the specimen may have broken
    else:
        is_wrong = np.zeros(len(values), bool)
    if role == "load":  # a few rows are enough to tell of an unloading
        is_spike &= np.abs(values) > largest
    return np.union1d(marks, rows[is_wrong]), rows[is_spike & ~is_wrong]
