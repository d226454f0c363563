"""Where a search starts: at random, within what is likely for wood."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .space import ONLY_FOR_SLIP, Candidate, Space

# Each is drawn evenly in its logarithm. Those of slip depend on the rules, and follow below.
_LIKELY = {
    "compliance_dry": (0.5, 2),
    "compliance_wet": (1, 2),
    "creep_dry": (0.05, 2),
    "creep_wet": (0.1, 5),
    "creep_time_dry": (0.5, 500),
    "creep_time_wet": (0.5, 100),
    "creep_growth": (1, 5),
    "swelling": (0.3, 15),
    "diffusion_time": (0.1, 10),
    "diffusivity_ratio": (0.5, 2),
    "quick_mechanosorption": (0.3, 10),
    "quick_swings": (0.3, 1),
    "slow_mechanosorption": (1, 30),
    "slow_swings": (8, 30),
}
_LIKELY_SCALES = 0.03, 1.5  # times the guess, which takes all strain for the load's
_WITH_WEAKENING = {
    "weibull_shape": (0.25, 3),
    "weakening_decay": (1.2, 30),
    "failure_limit": (0.15, 0.8),
    "wet_factor": (0.1, 1),
    "reverse_factor": (0.1, 1),
}
_WITHOUT_WEAKENING = {"weibull_shape": (0.2, 0.6), "wet_factor": (0.5, 1.1), "reverse_factor": (0.5, 1)}
_SPREADS = 1, 100  # in strains at loading, like the next
_FLOORS = 0.5, 4
# (drive/λ)^m. The λ at which slip matters depends so much on m that drawing it by itself would hardly find it.
_REACH = {True: (0.01, 1), False: (0.4, 3.5)}


class Starts:
    def __init__(self, random: np.random.Generator, loading_strain: float) -> None:
        self._random, self._strain = random, loading_strain

    def _between(self, low: float, high: float) -> float:
        return math.exp(self._random.uniform(math.log(low), math.log(high)))

    def _drawn(self, space: Space, ranges: Mapping[str, tuple[float, float]]) -> dict[str, float]:
        return {name: self._between(*ranges[name]) for name in space.names if name in ranges}

    def _of_slip(self, space: Space, others: Mapping[str, Any]) -> dict[str, float]:
        fields = space.base.__dict__ | dict(others)
        values = self._drawn(space, _WITH_WEAKENING if fields["weakens"] else _WITHOUT_WEAKENING)
        strains = self._drawn(space, {"swelling_spread": _SPREADS, "threshold_floor": _FLOORS})
        fields |= values | {name: self._strain * value for name, value in strains.items()}
        drive = (
            self._strain
            + fields["swelling_spread"]
            + abs(fields["swelling"]) * fields["swelling_drives_slip"]
        )
        fields["weibull_scale"] = drive / self._between(*_REACH[fields["weakens"]]) ** (
            1 / fields["weibull_shape"]
        )
        return {name: fields[name] for name in space.names if name in ONLY_FOR_SLIP}

    def draw(self, space: Space, turn: int, known: Mapping[str, Any]) -> Candidate:
        """With the `known` values, and the choices whose turn it is."""
        values: dict[str, Any] = self._drawn(space, _LIKELY)
        values["strain_scale"] = space.reference_scale * self._between(*_LIKELY_SCALES)
        values |= {name: known[name] for name in space.names if name in known}
        for name, options in space.choices.items():
            turn, option = divmod(turn, len(options))
            values[name] = options[option]
        if ONLY_FOR_SLIP.intersection(space.names):
            values |= self._of_slip(space, values)
        return space.nearest(values)
