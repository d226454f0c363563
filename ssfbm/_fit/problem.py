"""How far a material is from the measured strains."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Material
from .._result import Floats
from .._validation import TINY
from .rig import Grade, Rig
from .sense import Objections, Sense
from .space import Space
from .specimens import OVERLOAD, Specimen

# A steady test has one feature against a cycled one's dozens, and specimens scatter widely between tests.
_STEADY_WEIGHT = 0.05
# Missing the strain at a rise in load by a tenth is as bad as an RMS error of 1 %. A fall counts less,
# since the model can only gain a lasting strain by growing softer, which wood does not.
_RISE_WEIGHT, _FALL_WEIGHT = 0.1, 0.015
# Among materials that fit alike, these favour one that loads elastically, is not mostly broken, and
# takes few slips a fiber, and so runs quickly.
_LEAST_ELASTIC, _MOST_BROKEN, _MOST_SLIPS, _PLAUSIBILITY_WEIGHT = 0.7, 0.5, 10, 0.03
_FAILURE_WEIGHT = 0.3
# Frailty counts in proportion to the error beyond this, so that it yields to tests which are met exactly.
_FRAILTY_WEIGHT, _MET = 1.3, 0.005
_MISSED = 3.0  # a row after the bundle's failure counts as missed by far more than any curve could


def weights(specimens: Sequence[Specimen]) -> Floats:
    each = np.array([_STEADY_WEIGHT if specimen.is_steady else 1 for specimen in specimens])
    return each / each.sum()


class _Comparison:
    """One specimen's rows and jumps, weighted so that the sum of their squared errors is its share of the cost."""

    def __init__(self, specimen: Specimen, weight: float, grade: Grade | None) -> None:
        self._rig = Rig(specimen.overloaded(), grade, specimen.times)
        self._failed, self._weight = specimen.failed, weight**0.5
        self._sense = None if specimen.is_steady else Sense(specimen, grade)
        plan, rows = self._rig.plan, specimen.rows
        self._end = plan.step_ends[len(specimen.scenario.protocol) - 1]
        # Row −1 is the start.
        places = specimen.measurement._places(specimen.scenario, plan.time[: self._end + 1])
        places, strain = np.append(np.nan_to_num(places, nan=self._end), 0), np.append(specimen.strain, 0)
        load = np.interp(places, np.arange(len(plan.load)), plan.load)
        before, after = np.array(list(specimen.jumps(load[:-1])), int).reshape(-1, 2).T
        rises = np.abs(load[after]) > np.abs(load[before])
        self._first_rise = (
            places[[before[rises][0], after[rises][0]]].round().astype(int) if rises.any() else None
        )

        ends = np.array([np.append(rows, after), np.append(np.full(len(rows), -1), before)])
        self._places, gained = places[ends], strain[ends[0]] - strain[ends[1]]
        of_rows = np.full(len(rows), 1 / (np.ptp(strain[rows]) * len(rows) ** 0.5))
        of_jumps = np.where(rises, _RISE_WEIGHT, _FALL_WEIGHT) / np.abs(gained[len(rows) :])
        self._factors = self._weight * np.append(of_rows, of_jumps / max(rises.sum(), 1) ** 0.5)
        self.measured = gained * self._factors

    def modelled(self, material: Material, draw: int) -> tuple[Floats, Objections]:
        """The same from the model, NaN after a failure that is not due; and what no scale changes."""
        samples = self._rig.run(material, draw)
        beyond = None if self._failed else np.nan
        after, before = np.interp(self._places, np.arange(len(samples)), samples["strain"], right=beyond)
        penalty = self._mistimed_failure(len(samples) - 1) if self._failed else self._implausibility(samples)
        senseless, frailty = 0.0, 0.0
        if self._sense and len(samples):
            under_load = np.ptp(samples["strain"] - samples["swelling"])
            senseless, frailty = self._sense.objections(material, draw, under_load)
        penalty = self._weight * math.hypot(penalty, senseless)
        return (after - before) * self._factors, Objections(penalty, frailty)

    def _mistimed_failure(self, last: int) -> float:
        time, load = self._rig.plan.time, self._rig.plan.load
        if last <= self._end:
            return _FAILURE_WEIGHT * (time[last] / time[self._end] - 1)
        return _FAILURE_WEIGHT * OVERLOAD * abs((load[last] - load[self._end]) / load[-1])

    def _implausibility(self, samples: NDArray[np.void]) -> float:
        broken, inelastic = max(samples["broken"][-1] / self._rig.fibers - _MOST_BROKEN, 0), 0.0
        if self._first_rise is not None and self._first_rise[1] < len(samples):
            before, after = samples[self._first_rise]
            if stretch := after["strain"] - before["strain"]:
                inelastic = max(_LEAST_ELASTIC - abs((after["elastic"] - before["elastic"]) / stretch), 0)
        restless = math.log(max(samples["slip_count"][-1] / self._rig.fibers / _MOST_SLIPS, 1))
        return _PLAUSIBILITY_WEIGHT * math.hypot(broken, inelastic, restless)


@dataclass(frozen=True)
class Scale:
    """What is known of the lab strain for a model strain of 1. If nothing is, it is solved for."""

    value: float | None = None
    swelling: float | None = None  # in lab strain, from dry to wet

    def known(self, material: Material) -> float | None:
        return self.value or (self.swelling / material.swelling if self.swelling else None)


class Problem:
    def __init__(
        self, space: Space, specimens: Mapping[str, Sequence[Specimen]], scale: Scale, grade: Grade | None
    ) -> None:
        """`specimens` are the same tests under each isotherm that is in question."""
        self.space, self._scale = space, scale
        knows_strength = any(test.failed for tests in specimens.values() for test in tests)
        self._frailty_weight = 0 if knows_strength else _FRAILTY_WEIGHT
        self._comparisons = {
            isotherm: [_Comparison(*each, grade) for each in zip(tests, weights(tests), strict=True)]
            for isotherm, tests in specimens.items()
        }
        self._measured = {
            isotherm: np.concatenate([comparison.measured for comparison in comparisons])
            for isotherm, comparisons in self._comparisons.items()
        }

    def compare(
        self, material: Material, isotherm: str, draw: int = 0, scale: float | None = None
    ) -> tuple[Floats, float]:
        """The weighted errors, and the strain scale that goes with them."""
        curves, objections = zip(
            *(each.modelled(material, draw) for each in self._comparisons[isotherm]), strict=True
        )
        modelled, measured = np.concatenate(curves), self._measured[isotherm]
        missed = np.isnan(modelled)
        modelled[missed] = 0
        size = modelled @ modelled
        scale = scale or self._scale.known(material) or max(modelled @ measured / size if size else 1, TINY)
        errors = np.where(missed, _MISSED / len(missed) ** 0.5, measured - scale * modelled)
        penalties, frailties = np.transpose(objections)
        frailty = self._frailty_weight * frailties.max() * max(np.linalg.norm(errors) - _MET, 0)
        return np.append(errors, [*penalties, frailty]), float(scale)

    def errors(self, point: Floats, choices: Mapping[str, Any], draw: int = 0) -> Floats:
        return self.compare(self.space.material_at(point, choices), choices["isotherm"], draw)[0]

    def cost(self, point: Floats, choices: Mapping[str, Any], draw: int = 0) -> float:
        return float(np.linalg.norm(self.errors(point, choices, draw)))

    def slopes(self, point: Floats, choices: Mapping[str, Any], probe: float) -> Floats:
        """One-sided, and from the other side where a probe would leave the bounds or break the bundle.

        A wide probe sees past the single slips of a small bundle.
        """
        here = self.errors(point, choices)
        slopes, breaks = np.zeros((len(here), len(point))), np.linalg.norm(here) + 0.15
        for axis, along in enumerate(np.eye(len(point))):
            for step in probe, -probe:
                there = self.errors(point + step * along, choices) if 0 <= point[axis] + step <= 1 else None
                if there is not None and np.linalg.norm(there) < breaks:
                    slopes[:, axis] = (there - here) / step
                    break
        return slopes
