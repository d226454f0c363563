"""Thins a long history to the rows that give it its shape."""

import math

import numpy as np

from .._result import Floats


def simplify(time: Floats, first: Floats, second: Floats, tolerance: float) -> list[int]:
    """Rows such that straight lines between them miss neither series by more than the tolerance.

    From the last kept row, each further row narrows the cone of slopes that a line may have.
    The highest and lowest value of each series are always kept.
    """
    extremes = {int(pick(series)) for series in (first, second) for pick in (np.argmin, np.argmax)}
    t, a, b = time.tolist(), first.tolist(), second.tolist()
    kept, start, row = [0], 0, 1
    low_a = low_b = -math.inf
    high_a = high_b = math.inf
    while row < len(t):
        span, rise_a, rise_b = t[row] - t[start], a[row] - a[start], b[row] - b[start]
        if (
            span == 0
            or not (low_a <= rise_a / span <= high_a and low_b <= rise_b / span <= high_b)
            or (row - 1 in extremes and row - 1 > start)
        ):
            start = max(row - 1, start + 1)
            kept.append(start)
            row = start + 1
            low_a = low_b = -math.inf
            high_a = high_b = math.inf
            continue
        low_a, high_a = max(low_a, (rise_a - tolerance) / span), min(high_a, (rise_a + tolerance) / span)
        low_b, high_b = max(low_b, (rise_b - tolerance) / span), min(high_b, (rise_b + tolerance) / span)
        row += 1
    return kept if start == len(t) - 1 else [*kept, len(t) - 1]
