"""How far a material is from the measured strain."""

import math
from collections.abc import Mapping

import numpy as np

from .._reading.measurement import Measurement
from .._result import Floats
from .._rounding import significant
from .._scenario import Scenario
from .._simulate import simulate
from .._validation import TINY

Bounds = Mapping[str, tuple[float, float]]

_FAILED = 3.0
_PROBE = 0.004  # of a parameter's range: wide enough to see past the single slips of a small bundle


class Problem:
    """The misfit over the unit cube, on which each parameter runs from one bound to the other."""

    def __init__(self, scenario: Scenario, measurement: Measurement, bounds: Bounds) -> None:
        self.scenario, self.measurement, self.bounds = scenario.replace(strain_scale=1), measurement, bounds
        measured = measurement.strain_from_start(scenario)
        self.known = ~np.isnan(measured)
        self.measured = measured[self.known]

    def values(self, point: Floats) -> dict[str, float]:
        """Even in the logarithm for a positive parameter, and otherwise finest near zero."""
        values = {}
        for share, (name, (low, high)) in zip(point, self.bounds.items(), strict=True):
            there, back = (math.log, math.exp) if low > 0 else (math.asinh, math.sinh)
            values[name] = min(max(back(there(low) + share * (there(high) - there(low))), low), high)
        return values

    def compare(self, values: Mapping[str, float]) -> tuple[Floats, float]:
        """The errors over the range, and the strain scale that makes them least."""
        predicted = self.measurement.predicted(simulate(self.scenario.replace(**values)))[self.known]
        reached, span = ~np.isnan(predicted), np.ptp(self.measured)
        size = predicted[reached] @ predicted[reached]
        scale = max(predicted[reached] @ self.measured[reached] / size if size else 1, TINY)
        # A row after the bundle's failure counts as missed by far more than any curve could.
        return np.where(reached, (self.measured - scale * predicted) / span, _FAILED), float(scale)

    def errors(self, point: Floats) -> Floats:
        return self.compare(self.values(point))[0]

    def cost(self, point: Floats) -> float:
        return _rms(self.errors(point))

    def slopes(self, point: Floats, probe: float = _PROBE) -> Floats:
        """One-sided, and from the other side where a probe would leave the bounds or break the bundle."""
        here, columns = self.errors(point), []
        for axis in np.eye(len(point)):
            column = np.zeros(len(here))
            for step in probe, -probe:
                there = self.errors(point + step * axis) if 0 <= point @ axis + step <= 1 else None
                if there is not None and (there == _FAILED).sum() <= (here == _FAILED).sum():
                    column = (there - here) / step
                    break
            columns.append(column)
        return np.transpose(columns)

    def scenario_at(self, point: Floats) -> Scenario:
        """With no more digits than it takes to keep the error."""
        exact, allowed = self.values(point), 1.005 * self.cost(point) + 1e-5
        for digits in range(3, 18):
            values = {name: significant(value, digits) for name, value in exact.items()}
            errors, scale = self.compare(values)
            if _rms(errors) <= allowed:
                break
        return self.scenario.replace(**values, strain_scale=significant(scale, digits + 1))


def _rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))
