"""How well the data pin each parameter down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._model.parameters import Material
from .._rounding import significant
from .problem import Problem
from .search import covariance
from .space import Candidate, share_of, value_at

_WIDE = 0.5  # of the way from one bound to the other


@dataclass(frozen=True)
class Estimate:
    """One fitted parameter. From `low` to `high`, the others can make up for it."""

    value: float
    low: float
    high: float
    pinned: bool  # whether the data narrow it down
    on_bound: bool
    left_alone: bool = False  # since the tests cannot touch it

    def spell(self, factor: float = 1, unit: str = "") -> str:
        value, low, high = (significant(number * factor, 2) for number in (self.value, self.low, self.high))
        amount = f"{value:g} {unit}".strip()
        if self.left_alone:
            return f"{amount}, left alone"
        remarks = ["not pinned down"] * (not self.pinned) + ["on a bound"] * self.on_bound
        return ", ".join([f"{amount} ({low:g} to {high:g})", *remarks])

    def __str__(self) -> str:
        return self.spell()


def estimates(problem: Problem, good_fits: Sequence[Candidate], material: Material) -> dict[str, Estimate]:
    """A range spans the good fits, and how far the slopes let the best one move for a tenth more error."""
    space, best = problem.space, good_fits[0]

    def shares(candidate: Candidate, move: np.ndarray | float = 0) -> np.ndarray:
        """Not the point itself, since λ's place on the cube depends on other parameters."""
        found = space.material_at(candidate.point + move, candidate.choices)
        return np.array([share_of(getattr(found, name), *ends) for name, ends in space.bounds.items()])

    if not space.bounds:
        return {}
    allowance = max(1.1 * best.cost, best.cost + 0.001) ** 2 - best.cost**2
    # The 1 keeps any parameter that makes up for another within its own bounds.
    shape, nudges = (
        covariance(problem, best, allowance, widest=1),
        np.diag(np.where(best.point > 0.5, -1e-4, 1e-4)),
    )
    gradient = np.transpose([(shares(best, nudge) - shares(best)) / nudge.sum() for nudge in nudges])
    spread = np.sqrt(np.diag(gradient @ shape @ gradient.T))
    spread = np.where(np.sqrt(np.diag(shape)) > 0.7, 1, spread)
    reached = np.clip([shares(best) - spread, shares(best) + spread, *map(shares, good_fits)], 0, 1)

    found = {}
    for (name, ends), share, least, most in zip(
        space.bounds.items(), best.point, reached.min(0), reached.max(0), strict=True
    ):
        value, (low, high) = (
            getattr(material, name),
            (significant(value_at(end, *ends), 2) for end in (least, most)),
        )
        is_narrow = high - low < (1 if ends[0] > 0 else 2) * max(abs(value), 0.1 * (ends[0] <= 0))
        is_pinned, on_bound = is_narrow and most - least < _WIDE, min(share, 1 - share) < 0.01
        found[name] = Estimate(value, min(low, value), max(high, value), bool(is_pinned), bool(on_bound))
    return found


def left_alone(name: str, material: Material, bounds: tuple[float, float]) -> Estimate:
    value = getattr(material, name)
    return Estimate(value, min(bounds[0], value), max(bounds[1], value), False, False, left_alone=True)
