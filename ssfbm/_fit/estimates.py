"""How well the data pin each parameter down. The priors play no part in that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._model.parameters import Material
from .._result import Floats
from .._rounding import significant
from .problem import Problem
from .space import FIT_BOUNDS, Candidate

_MORE_MISFIT = 1.1  # a range ends where the misfit has grown by this factor
_LEAST_MORE_MISFIT = 0.001
# These three are fractions of the way from one bound to the other.
_OPEN = 0.7  # a spread beyond which the data say nothing
_WIDE = 0.5
_ON_BOUND = 0.01


@dataclass(frozen=True)
class Estimate:
    """One fitted parameter, with the range in which it fits about as well.

    Attributes:
        value: Its value in the best fit.
        low: The lower end of its range. Within the range, the other parameters can make up for it.
        high: The upper end of its range.
        pinned: Whether the tests narrow it down. If not, a report calls it "not pinned down".
        on_bound: Whether the value lies at a bound of the search.
        left_alone: Whether it was not varied after all, because the tests cannot tell about it.

    Examples:
        >>> from ssfbm import fit, read_measurement
        >>> test = read_measurement("assets/synthetic-example.csv")
        >>> found = fit("single-cycle", [test], free=["compliance_wet"])
        >>> estimate = found.parameters["compliance_wet"]
        >>> estimate.pinned, estimate.low <= estimate.value <= estimate.high
        (True, True)
    """

    value: float
    low: float
    high: float
    pinned: bool
    on_bound: bool
    left_alone: bool = False

    def spell(self, factor: float = 1, unit: str = "") -> str:
        """Return the value and its range as text, multiplied by `factor` and followed by `unit`."""
        value, low, high = (significant(number * factor, 2) for number in (self.value, self.low, self.high))
        amount = f"{value:g} {unit}".strip()
        if self.left_alone:
            return f"{amount}, left alone"
        remarks = [
            remark
            for remark, applies in (("not pinned down", not self.pinned), ("on a bound", self.on_bound))
            if applies
        ]
        return ", ".join([f"{amount} ({low:g} to {high:g})", *remarks])

    def __str__(self) -> str:
        return self.spell()


def estimates(
    problem: Problem, best: Candidate, misfit: float, good_fits: Sequence[Material]
) -> dict[str, Estimate]:
    """A range spans the good fits, and how far the slopes let the best one move."""
    space = problem.space
    if not space.axes:
        return {}
    allowance = max(_MORE_MISFIT * misfit, misfit + _LEAST_MORE_MISFIT) ** 2 - misfit**2
    covariance, (low, high), found = problem.covariance(best, allowance), space.box, {}

    def value_at(name: str, move: Floats) -> float:
        return space.fields_at(replace(best, point=best.point + move))[name]

    nudges = np.diag(np.where(best.point > (low + high) / 2, -1e-6, 1e-6) * (high - low))
    for place, (axis, nudge) in enumerate(zip(space.axes, nudges, strict=True)):
        if axis.name not in FIT_BOUNDS:
            continue
        # A value may depend on several axes, as the wet creep does on the dry one.
        gradient = np.array(
            [(value_at(axis.name, each) - value_at(axis.name, 0 * each)) / each.sum() for each in nudges]
        )
        width, spread = high[place] - low[place], covariance[place, place] ** 0.5
        reach = covariance @ gradient / max(gradient @ covariance @ gradient, 1e-300) ** 0.5
        if spread > _OPEN * width:
            reach = nudge / nudge.sum() * width
        values = [getattr(each, axis.name) for each in good_fits]
        ends = [significant(value_at(axis.name, move), 2) for move in (-reach, reach)]
        value, least, most = values[0], min(*ends, *values), max(*ends, *values)

        is_narrow = most - least < (abs(value) if axis.low > 0 else 2 * max(abs(value), 0.1))
        covered = np.ptp(np.clip(best.point[place] + np.array([-spread, spread]), low[place], high[place]))
        from_bound = min(best.point[place] - low[place], high[place] - best.point[place])
        is_pinned, is_on_bound = is_narrow and covered < _WIDE * width, from_bound < _ON_BOUND * width
        found[axis.name] = Estimate(value, least, most, bool(is_pinned), bool(is_on_bound))
    return found


def left_alone(name: str, material: Material, bounds: tuple[float, float]) -> Estimate:
    value = getattr(material, name)
    return Estimate(value, min(bounds[0], value), max(bounds[1], value), False, False, left_alone=True)
