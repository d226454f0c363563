"""What a fit varies, and how that maps to the unit cube on which it searches."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
import pydantic

from .._model.parameters import Material
from .._result import Floats
from .._validation import InputError, suggestion

Bounds = Mapping[str, tuple[float, float]]

FIT_BOUNDS: Bounds = MappingProxyType(
    {
        "compliance_dry": (0.2, 5),
        "compliance_wet": (0.5, 5),
        "creep_dry": (0.003, 20),
        "creep_wet": (0.003, 50),
        "creep_time_dry": (0.03, 3000),
        "creep_time_wet": (0.03, 3000),
        "swelling": (-10, 200),
        "diffusion_time": (0.001, 100),
        "diffusivity_ratio": (0.1, 10),
        "creep_growth": (0.3, 300),
        "weibull_shape": (0.3, 10),
        "weibull_scale": (0.1, 1e12),
        "weakening_decay": (1, 60),
        "failure_limit": (0.02, 1),
        "wet_factor": (0.05, 1),
        "reverse_factor": (0.05, 1),
    }
)
"""What `fit` can vary, with the bounds that it uses unless told otherwise."""

CHOICES: Mapping[str, tuple[Any, Any]] = {
    "broken_fibers": ("removed", "retained"),
    "swelling_drives_slip": (True, False),
    "isotherm": ("linear", "wood"),
}
ONLY_FOR_SLIP = frozenset(
    [
        "weibull_shape",
        "weibull_scale",
        "weakening_decay",
        "failure_limit",
        "wet_factor",
        "reverse_factor",
        "broken_fibers",
        "swelling_drives_slip",
    ]
)
# (typical strain/λ)^m is about the share of fibers that slip. Outside these, all or none do.
_MOST_SLIPPING, _FEWEST_SLIPPING, _LEAST_RESERVE = 2, 0.003, 30


def checked_bounds(free: Iterable[str] | Bounds, material: Material) -> dict[str, Any]:
    """Each free parameter with its bounds, and each free choice with its options."""
    bounds: dict[str, Any] = {}
    for name in free:
        if name in CHOICES:
            bounds[name] = CHOICES[name]
            continue
        if name not in FIT_BOUNDS:
            raise InputError({(name,): f"cannot be fitted: {suggestion(name, [*FIT_BOUNDS, *CHOICES])}"})
        ends = (free[name] if isinstance(free, Mapping) else None) or FIT_BOUNDS[name]
        low, high = (getattr(material.replace(**{name: end}), name) for end in ends)
        if not low < high:
            raise InputError({(name,): f"needs a lower bound below its upper one, not {low:g} and {high:g}"})
        bounds[name] = max(low, 1e-9 * high) if name == "diffusion_time" else low, high
    if not bounds:
        raise InputError("choose at least one parameter to fit")
    return bounds


def unchecked(material: Material, changes: Mapping[str, Any]) -> Material:
    """A changed copy, without the validation that would take a good part of a search's time."""
    return pydantic.BaseModel.model_copy(material, update=changes)


def share_of(value: float, low: float, high: float) -> float:
    """Even in the logarithm for a positive parameter, and otherwise finest near zero."""
    scale = math.log if low > 0 else math.asinh
    return (scale(value) - scale(low)) / (scale(high) - scale(low))


def value_at(share: float, low: float, high: float) -> float:
    there, back = (math.log, math.exp) if low > 0 else (math.asinh, math.sinh)
    return min(max(back(there(low) + share * (there(high) - there(low))), low), high)


@dataclass(frozen=True, eq=False)
class Candidate:
    point: Floats
    choices: Mapping[str, Any]
    cost: float = math.inf
    optimiser: Any = None  # the state from which a search goes on


@dataclass(frozen=True, eq=False)
class Space:
    material: Material  # gives what is not free
    bounds: Bounds
    choices: Mapping[str, tuple[Any, ...]]
    peak_load: float
    swing: float  # the largest of the moisture

    def without_slip(self) -> "Space":
        return Space(
            self.material.replace(weibull_scale=1e30, weibull_shape=2, broken_fibers="retained"),
            {name: ends for name, ends in self.bounds.items() if name not in ONLY_FOR_SLIP},
            {name: options for name, options in self.choices.items() if name not in ONLY_FOR_SLIP},
            self.peak_load,
            self.swing,
        )

    def material_at(self, point: Floats, choices: Mapping[str, Any]) -> Material:
        shares = dict(zip(self.bounds, point.tolist(), strict=True))
        values = {name: value_at(share, *self.bounds[name]) for name, share in shares.items()}
        fields = (
            self.material.__dict__ | values | {name: choices[name] for name in choices.keys() - {"isotherm"}}
        )
        if self.bounds.get("weibull_scale") == FIT_BOUNDS["weibull_scale"]:
            fields["weibull_scale"] = value_at(shares["weibull_scale"], *self._slipping_scales(fields))
        return unchecked(self.material, fields)

    def given(self, isotherm: str) -> Candidate:
        """The material that the fit was given, as nearly as the bounds allow."""
        fields, bounds = self.material.__dict__ | {"isotherm": isotherm}, dict(self.bounds)
        if bounds.get("weibull_scale") == FIT_BOUNDS["weibull_scale"]:
            bounds["weibull_scale"] = self._slipping_scales(fields)
        point = [share_of(np.clip(fields[name], *ends), *ends) for name, ends in bounds.items()]
        return Candidate(np.array(point), {name: fields[name] for name in self.choices})

    def _slipping_scales(self, fields: Mapping[str, Any]) -> tuple[float, float]:
        """The λ at which slip matters depends so much on m that a search would hardly find it."""
        strain = self.peak_load * (fields["reference_strength"] or 1) * fields["compliance_wet"]
        strain += abs(fields["swelling"]) * self.swing * (1 if fields["swelling_drives_slip"] else 0.1)
        low, high = np.power([_MOST_SLIPPING, _FEWEST_SLIPPING], -1 / fields["weibull_shape"]).tolist()
        least, most = FIT_BOUNDS["weibull_scale"]
        return min(max(strain * low, least), most / 2), min(
            max(strain * max(high, _LEAST_RESERVE), 2 * least), most
        )
