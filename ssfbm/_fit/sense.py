"""What is known of wood that a cycled test leaves open, put to a material in a short run of its own.

Left to itself, a fit takes the lasting strain of such a test from swelling alone, so that its material grows
longer without any load. Or it stands on the brink of collapse, where a tenth more load breaks it.
"""

import math
from typing import NamedTuple

import numpy as np

from .._model.parameters import Material, Step
from .rig import Grade, Rig
from .specimens import Specimen

# Without load it comes back to its length, to within this share of the strain that the test's load brings about.
_SLACK, _DRIFT_WEIGHT = 0.02, 0.3
# These two only pick among near equals: it is hardly harmed, and no stiffer when wet.
_MOST_BROKEN, _BROKEN_WEIGHT, _STIFFENING_WEIGHT = 0.1, 0.01, 0.02
# Creep tests are run at half the strength or less.
_RESERVE = 2
_RAMP, _HOLD, _OVERLOADING = 0.005, 0.045, 0.2  # as shares of the test's duration


class Objections(NamedTuple):
    penalty: float
    frailty: float  # 1 if the test's own load is all that it bears, 0 if it has the reserve


class Sense:
    """A test's specimen is wetted and dried twice without load. Then it gets more load than it had in the test."""

    def __init__(self, specimen: Specimen, grade: Grade | None) -> None:
        scenario = specimen.scenario
        dry, wet = scenario.protocol.moisture_range
        duration, tested = scenario.protocol.duration, scenario.peak_load

        def move(moisture: float, load: float, *shares: float) -> list[Step]:
            return [
                Step(duration=each * duration, load=load, moisture=moisture, ramp=True) for each in shares
            ]

        idle = [
            Step(duration=0, moisture=dry),
            *(move(wet, 0, _RAMP, _HOLD) + move(dry, 0, _RAMP, _HOLD)) * 2,
        ]
        overload = [
            *move(wet, tested, _RAMP),
            *move(wet, _RESERVE * tested, _OVERLOADING),
            *move(dry, _RESERVE * tested, _RAMP, _HOLD),
            *move(wet, _RESERVE * tested, _RAMP, _HOLD),
        ]
        since, until = (sum(step.duration for step in steps) for steps in (idle, idle + overload))
        self._rig = Rig(scenario.replace(protocol=idle + overload), grade, np.linspace(since, until, 20))
        self._rested = self._rig.plan.step_ends[len(idle) - 1]

    def objections(self, material: Material, draw: int, under_load: float) -> Objections:
        samples, time = self._rig.run(material, draw), self._rig.plan.time
        if len(samples) <= self._rested:
            return Objections(_DRIFT_WEIGHT, 1)
        start, end = samples[[1, self._rested]]
        drift = abs(end["slip"] + end["creep"] - start["slip"]) / (under_load or 1)
        penalty = math.hypot(
            _DRIFT_WEIGHT * min(max(drift - _SLACK, 0), 1),
            _BROKEN_WEIGHT * max(end["broken"] / self._rig.fibers - _MOST_BROKEN, 0),
            _STIFFENING_WEIGHT * max(math.log(material.compliance_dry / material.compliance_wet), 0),
        )
        return Objections(penalty, (time[-1] - time[len(samples) - 1]) / (time[-1] - time[self._rested]))
