"""How well the data pin each parameter down."""

from dataclasses import dataclass

import numpy as np

from .._parameters import Material
from .._result import Floats
from .._rounding import significant
from .problem import Problem


@dataclass(frozen=True)
class Estimate:
    """One fitted parameter. From `low` to `high`, the others can make up for it to within a tenth of the error."""

    value: float
    low: float
    high: float
    pinned: bool  # whether the data narrow it down
    on_bound: bool

    def __str__(self) -> str:
        value, low, high = (significant(number, 2) for number in (self.value, self.low, self.high))
        remarks = ["not pinned down"] * (not self.pinned) + ["on a bound"] * self.on_bound
        return ", ".join([f"{value:g} ({low:g} to {high:g})", *remarks])


def estimates(problem: Problem, point: Floats, material: Material) -> dict[str, Estimate]:
    """From the slopes at the best point, so the ranges are only a first guide."""
    slopes, error = problem.slopes(point, probe=0.02), problem.cost(point)
    allowance = len(slopes) * (max(1.1 * error, error + 0.001) ** 2 - error**2)
    # The 1 keeps any parameter that makes up for another within its own bounds.
    spread = np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes / allowance + np.eye(len(point)))))
    spread = np.where(spread > 0.7, 1, spread)
    lows, highs = (problem.values(np.clip(point + sign * spread, 0, 1)) for sign in (-1, 1))
    found = {}
    for name, share in zip(problem.bounds, point, strict=True):
        low, high = (significant(ends[name], 2) for ends in (lows, highs))
        value, (lowest, highest) = getattr(material, name), problem.bounds[name]
        narrow = high - low < (1 if lowest > 0 else 2) * max(abs(value), 0.1 * (lowest <= 0))
        whole_range = lows[name] == lowest and highs[name] == highest
        found[name] = Estimate(
            value,
            min(low, value),
            max(high, value),
            bool(narrow and not whole_range),
            bool(min(share, 1 - share) < 0.01),
        )
    return found
