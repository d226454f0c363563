"""What is known of wood that its tests leave open, put to a material in short runs of its own.

Left to itself, a fit takes part of a test's lasting strain from swelling alone, or from fibers that slip in step.
A prior's errors are 0 for a material that behaves like wood. An error of 1 weighs as much as the whole misfit,
so the priors yield to tests that are met exactly.
"""

from collections.abc import Callable

import numpy as np

from .._model.parameters import Material, Step
from .._result import Floats
from .forward import ForwardModel, Resolution
from .specimens import Specimen

Prior = Callable[[Material], Floats]

_RAMP = 0.05  # of a cycle: how long the air takes to change
_SEASON_LENGTH = 200  # of the test's cycles: enough for water to reach the middle
_SEASON_SWING = 0.7  # of the test's: a climate chamber swings further than the seasons do
_FAILED = 1.0  # the error where a run fails
_WORST = 3.0


class _Cycling:
    """The specimen under a multiple of its test's load, in cycles like the test's or in seasons."""

    def __init__(
        self,
        specimen: Specimen,
        resolution: Resolution | None,
        multiple: float,
        cycles: int,
        as_seasons: bool = False,
    ) -> None:
        protocol = specimen.scenario.protocol
        (dry, wet), load = protocol.moisture_range, multiple * protocol.peak_load
        period = protocol.duration / max(protocol.cycles, 1)
        if as_seasons:
            margin = (wet - dry) * (1 - _SEASON_SWING) / 2
            dry, wet, period = dry + margin, wet - margin, period * _SEASON_LENGTH
        steps = [Step(duration=0, moisture=dry), Step(duration=0, load=load, moisture=dry)] + [
            Step(duration=part * period, load=load, moisture=moisture, ramp=True)
            for moisture in (wet, dry) * cycles
            for part in (_RAMP, 0.5 - _RAMP)
        ]
        self._forward = ForwardModel(specimen.scenario.replace(protocol=steps), resolution, np.empty(0))
        self._dry_ends = self._forward.plan.step_ends[5::4]

    def dry_strains(self, material: Material) -> Floats:
        """At the end of each cycle. NaN after a failure."""
        strain = self._forward.strain(material)
        return np.interp(self._dry_ends, np.arange(len(strain)), strain, right=np.nan)


def _errors(values: Floats, lowest: Floats | float, highest: Floats, weight: float) -> Floats:
    beyond = np.maximum(lowest - values, values - highest).clip(0)
    return np.nan_to_num(weight * beyond, nan=_FAILED).clip(max=_WORST)


class InProportion:
    """The lasting strain is roughly in proportion to the load, also in reverse, and there is little without one."""

    _MULTIPLES = 0.5, -1, 2
    # First the strain without load over that with it. Then, for each multiple, the strain for each unit of load
    # over the test's. Wood creeps more than in proportion at high loads.
    _LOWEST = np.array([-0.06, 0.75, 0.9, 1])
    _HIGHEST = np.array([0.06, 1.15, 1.1, 2.6])
    _WEIGHT = 7

    def __init__(self, specimen: Specimen, resolution: Resolution | None) -> None:
        self._runs = [
            _Cycling(specimen, resolution, multiple, cycles=6) for multiple in (0, 1, *self._MULTIPLES)
        ]

    def __call__(self, material: Material) -> Floats:
        idle, tested, *others = (run.dry_strains(material)[-1] for run in self._runs)
        with np.errstate(all="ignore"):
            ratios = np.append(idle / tested, (np.array(others) - idle) / self._MULTIPLES / (tested - idle))
        return _errors(ratios, self._LOWEST, self._HIGHEST, self._WEIGHT)


class NoGoingBack:
    """While the load stays on, the strain does not go back from cycle to cycle."""

    _HIGHEST = np.array([0.1, 0.1, 0.03])  # for each run, as a fraction of the highest strain so far
    _WEIGHT = 6

    def __init__(self, specimen: Specimen, resolution: Resolution | None) -> None:
        self._sign = np.sign(specimen.scenario.peak_load)
        self._runs = [
            _Cycling(specimen, resolution, 0.5, cycles=18),
            _Cycling(specimen, resolution, 0.5, cycles=12, as_seasons=True),
            _Cycling(specimen, resolution, 1, cycles=12, as_seasons=True),
        ]

    def __call__(self, material: Material) -> Floats:
        strains = (self._sign * run.dry_strains(material) for run in self._runs)
        with np.errstate(all="ignore"):
            falls = np.array([np.abs(1 - each / np.maximum.accumulate(each)).max() for each in strains])
        return _errors(falls, 0, self._HIGHEST, self._WEIGHT)


def like_wood(specimen: Specimen, resolution: Resolution | None) -> dict[str, Prior]:
    """By name. They need a specimen that was loaded under a changing humidity."""
    if specimen.is_steady or not specimen.scenario.peak_load:
        return {}
    return {
        "in_proportion": InProportion(specimen, resolution),
        "no_going_back": NoGoingBack(specimen, resolution),
    }
