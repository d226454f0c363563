"""A space to search, and the cost of each point in it: the misfit and the priors, added in squares."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from .._result import Floats
from .forward import Resolution
from .misfit import Misfit
from .priors import Prior, like_wood
from .space import Candidate, Space
from .specimens import Specimen, leading

Errors = dict[str, Floats]  # the misfit's, and each prior's
MISFIT = "misfit"
_PROBE = 0.1
_BREAKS = 0.15  # a probe that adds this much to the misfit has made the bundle fail


def size_of(*errors: Floats) -> float:
    return float(np.linalg.norm(np.concatenate(errors)))


class Problem:
    def __init__(
        self,
        space: Space,
        specimens: Mapping[str, Sequence[Specimen]],
        resolution: Resolution | None,
        has_priors: bool = False,
    ) -> None:
        """`specimens` are the same tests under each isotherm."""
        self.space, isotherms = space, space.choices["isotherm"]
        self._misfits = {isotherm: Misfit(specimens[isotherm], resolution) for isotherm in isotherms}
        self._priors: dict[str, dict[str, Prior]] = {
            isotherm: like_wood(leading(specimens[isotherm]), resolution) if has_priors else {}
            for isotherm in isotherms
        }

    def misfit(self, candidate: Candidate) -> tuple[Floats, float]:
        """The weighted errors, and the strain scale that goes with them."""
        return self._misfits[candidate.choices["isotherm"]].errors(*self.space.model_at(candidate))

    def errors(
        self, candidate: Candidate, only: Collection[str] | None = None, misfit: Floats | None = None
    ) -> Errors:
        """Those of the misfit, which may be given, and of all priors or `only` some."""
        misfit = self.misfit(candidate)[0] if misfit is None else misfit
        priors, model = self._priors[candidate.choices["isotherm"]], self.space.model_at(candidate)[0]
        named = (name for name in priors if only is None or name in only)
        return {MISFIT: misfit} | {name: size_of(misfit) * priors[name](model) for name in named}

    def judged(self, candidate: Candidate) -> Candidate:
        return replace(candidate, cost=size_of(*self.errors(candidate).values()))

    def slopes(self, candidate: Candidate, probes: Floats, priors: Collection[str] = ()) -> Floats:
        """Of the misfit and these priors, with one column an axis. A wide probe sees past single slips.

        A probe goes the other way where it would leave the bounds or break the bundle.
        """
        here, (low, high) = self.errors(candidate, priors), self.space.box
        flat = np.concatenate(list(here.values()))
        slopes = np.zeros((len(flat), len(probes)))
        for axis, probe in enumerate(np.clip(probes, (low - high) / 4, (high - low) / 4)):
            for step in probe, -probe:
                point = candidate.point.copy()
                point[axis] += step
                if low[axis] <= point[axis] <= high[axis]:
                    there = self.errors(replace(candidate, point=point), priors)
                    if size_of(there[MISFIT]) < size_of(here[MISFIT]) + _BREAKS:
                        slopes[:, axis] = (np.concatenate(list(there.values())) - flat) / step
                        break
        return slopes

    def covariance(self, candidate: Candidate, allowance: float) -> Floats:
        """The ellipsoid in which the squared misfit grows by `allowance`, as far as the slopes can tell."""
        slopes, (low, high) = self.slopes(candidate, np.full(len(candidate.point), _PROBE)), self.space.box
        # The second term keeps any parameter that makes up for another within its own bounds.
        return np.linalg.inv(slopes.T @ slopes / allowance + np.diag((high - low) ** -2.0))
