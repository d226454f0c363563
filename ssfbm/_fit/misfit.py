"""How far a model is from the measured strains."""

from collections.abc import Sequence

import numpy as np

from .._model.parameters import Material
from .._result import Floats
from .._validation import TINY
from .forward import ForwardModel, Resolution
from .space import Model
from .specimens import OVERLOAD, Specimen

# A steady test has one feature against a cycled one's dozens, and specimens scatter widely between tests.
_STEADY_WEIGHT = 0.05
# Missing the strain at a rise in load by a tenth is as bad as an RMS error of 1 %. A plain RMS would ignore it.
_RISE_WEIGHT = 0.1
# A fall counts less, since the paper's material can only gain a lasting strain by growing softer.
_FALL_WEIGHT = 0.015
_FAILURE_WEIGHT = 0.3
_MISSED = 3.0  # a row after the bundle's failure counts as missed by far more than any curve could


def weights(specimens: Sequence[Specimen]) -> Floats:
    each = np.array([_STEADY_WEIGHT if specimen.is_steady else 1 for specimen in specimens])
    return each / each.sum()


class _Comparison:
    """One specimen's rows and jumps, weighted so that the sum of their squared errors is its part of the misfit."""

    def __init__(self, specimen: Specimen, weight: float, resolution: Resolution | None) -> None:
        self._forward = ForwardModel(specimen.overloaded(), resolution, specimen.times)
        self._failed, self._weight = specimen.failed, weight**0.5
        plan, rows = self._forward.plan, specimen.rows
        self._end = plan.step_ends[len(specimen.scenario.protocol) - 1]
        # Row −1 is the start.
        places = specimen.measurement._places(specimen.scenario, plan.time[: self._end + 1])
        places, strain = np.append(np.nan_to_num(places, nan=self._end), 0), np.append(specimen.strain, 0)
        load = np.interp(places, np.arange(len(plan.load)), plan.load)
        before, after = np.array(list(specimen.jumps(load[:-1])), int).reshape(-1, 2).T
        rises = np.abs(load[after]) > np.abs(load[before])

        # Each comparison is of the strain gained between two rows.
        ends = np.array([np.append(rows, after), np.append(np.full(len(rows), -1), before)])
        self._places, gained = places[ends], strain[ends[0]] - strain[ends[1]]
        of_rows = np.full(len(rows), 1 / (np.ptp(strain[rows]) * len(rows) ** 0.5))
        of_jumps = np.where(rises, _RISE_WEIGHT, _FALL_WEIGHT) / np.abs(gained[len(rows) :])
        self._factors = self._weight * np.append(of_rows, of_jumps / max(rises.sum(), 1) ** 0.5)
        self.measured = gained * self._factors

    def modelled(self, model: Model) -> tuple[Floats, float]:
        """The same from the model, NaN after a failure that is not due; and the error of one that is."""
        strain = self._forward.strain(model)
        beyond = None if self._failed else np.nan
        after, before = np.interp(self._places, np.arange(len(strain)), strain, right=beyond)
        mistimed = (
            self._mistimed_failure(len(strain) - 1) if self._failed and isinstance(model, Material) else 0
        )
        return (after - before) * self._factors, self._weight * _FAILURE_WEIGHT * mistimed

    def _mistimed_failure(self, last: int) -> float:
        """How much too early the bundle fails, or how much more load it bears."""
        time, load = self._forward.plan.time, self._forward.plan.load
        if last <= self._end:
            return time[last] / time[self._end] - 1
        return OVERLOAD * abs((load[last] - load[self._end]) / load[-1])


class Misfit:
    def __init__(self, specimens: Sequence[Specimen], resolution: Resolution | None) -> None:
        self._comparisons = [
            _Comparison(specimen, weight, resolution)
            for specimen, weight in zip(specimens, weights(specimens), strict=True)
        ]
        self._measured = np.concatenate([comparison.measured for comparison in self._comparisons])

    def errors(self, model: Model, scale: float | None) -> tuple[Floats, float]:
        """The weighted errors, and the strain scale: the given one, or else that which fits best."""
        curves, failures = zip(*(comparison.modelled(model) for comparison in self._comparisons), strict=True)
        modelled = np.concatenate(curves)
        missed = np.isnan(modelled)
        modelled[missed] = 0
        size = modelled @ modelled
        scale = scale or max(modelled @ self._measured / size if size else 1, TINY)
        errors = np.where(missed, _MISSED / len(missed) ** 0.5, self._measured - scale * modelled)
        return np.append(errors, failures), float(scale)
