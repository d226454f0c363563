"""What a set of tests covers, and which parameters that leaves untouched."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._model.parameters import Material
from .._rounding import significant
from .space import CHOICES, FIT_BOUNDS
from .specimens import Specimen

_NOISE = 0.04  # of the range from dry to wet
_UPTAKE = "swelling", "diffusion_time", "diffusivity_ratio"
_MECHANOSORPTION = "quick_mechanosorption", "quick_swings", "slow_mechanosorption", "slow_swings"
_SWELLING = *_UPTAKE, *_MECHANOSORPTION, "swelling_spread", "swelling_drives_slip"
_WET = "creep_wet", "creep_time_wet"
_DRY = "creep_dry", "creep_time_dry"


def _moistures(specimens: Sequence[Specimen]) -> Any:
    """Each one's lowest and highest."""
    return np.array([specimen.scenario.protocol.moisture_range for specimen in specimens])


def _loads(specimen: Specimen) -> Any:
    return np.array([0, *(step.load for step in specimen.scenario.protocol)])


def coverage(specimens: Sequence[Specimen]) -> dict[str, Any]:
    """The fields of a `Calibration` that come from the tests."""
    loads, moistures = np.concatenate([_loads(specimen) for specimen in specimens]), _moistures(specimens)
    duration = max(specimen.scenario.protocol.duration for specimen in specimens)
    wet_loads = [load for specimen in specimens for load in specimen.scenario.protocol._wet_loads]
    return {
        "loads": [significant(end, 4) for end in (loads.min(), loads.max())],
        "wet_loads": [significant(end, 4) for end in (min(wet_loads), max(wet_loads))],
        "moistures": [round(float(end), 4) for end in (moistures.min(), moistures.max())],
        "duration": significant(duration, 4),
        "steady": any(specimen.is_steady for specimen in specimens),
        "cycled": not all(specimen.is_steady for specimen in specimens),
        "failed": any(specimen.failed for specimen in specimens),
    }


def untouched(specimens: Sequence[Specimen], material: Material, modulus_is_known: bool) -> dict[str, str]:
    """Each parameter or choice that the tests say nothing about, with the reason.

    `material` has diffusion and a chain if the fit will.
    """
    moistures, loads = _moistures(specimens), [_loads(specimen) for specimen in specimens]
    swings, one_level = np.ptp(moistures, axis=1).max() > _NOISE, np.ptp(moistures) <= _NOISE
    # At one level, the strain scale and λ do the work of these.
    by_level = ["wet_factor", "isotherm"] + ["compliance_wet"] * (not modulus_is_known)
    reverses = any((np.maximum.accumulate(load) - load).max() > _NOISE * np.abs(load).max() for load in loads)
    mechanical = (FIT_BOUNDS.keys() | CHOICES.keys() | {*_MECHANOSORPTION}) - {*_UPTAKE, "isotherm"}
    rules = [
        (
            moistures.max() <= _NOISE,
            "the bundle is never wet",
            ("compliance_wet", *_WET, *by_level, *_SWELLING),
        ),
        (moistures.min() >= 1 - _NOISE, "the bundle is never dry", _DRY),
        (one_level, "the tests have one humidity", by_level),
        (not swings, "the humidity changes in no test", _SWELLING),
        (not any(load.any() for load in loads), "no test is loaded", mechanical),
        (not (swings or reverses), "no fiber is pushed back", ["reverse_factor"]),
        (
            not any(each.scenario.material.diffusion_time for each in specimens),
            "moisture enters at once"
            if not material.diffusion_time
            else "the tests give the specimen's own moisture",
            ["diffusion_time", "diffusivity_ratio"],
        ),
        (material.creep_elements == 1, "there is one creep element", ["creep_growth"]),
        (
            not material.weakens,
            "slips do not weaken fibers",
            ["weakening_decay", "failure_limit", "broken_fibers"],
        ),
    ]
    return {name: reason for applies, reason, names in reversed(rules) if applies for name in names}
