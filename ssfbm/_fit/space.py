"""What a fit varies, and the coordinates in which it searches."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pydantic

from .._model.calibration import Conventional
from .._model.parameters import Material
from .._result import Floats

Bounds = Mapping[str, tuple[float, float]]
Model = Material | Conventional

FIT_BOUNDS: Bounds = MappingProxyType(
    {
        "compliance_dry": (0.2, 5),
        "compliance_wet": (0.5, 5),
        "creep_dry": (0.003, 20),
        "creep_wet": (0.003, 50),
        "creep_time_dry": (0.03, 3000),
        "creep_time_wet": (0.03, 3000),
        "swelling": (-10, 200),
        "swelling_spread": (0, 300),
        "diffusion_time": (0.001, 100),
        "diffusivity_ratio": (0.1, 10),
        "creep_growth": (0.3, 300),
        "weibull_shape": (0.2, 10),
        "weibull_scale": (0.1, 1e12),
        "threshold_floor": (0, 100),
        "weakening_decay": (1, 60),
        "failure_limit": (0.02, 1),
        "wet_factor": (0.05, 1),
        "reverse_factor": (0.05, 1),
    }
)
"""The parameters that `fit` can vary, each with its lowest and highest value in model units.

Examples:
    >>> from ssfbm import FIT_BOUNDS
    >>> FIT_BOUNDS["wet_factor"]
    (0.05, 1)
"""

CHOICES: Mapping[str, tuple[Any, Any]] = {
    "broken_fibers": ("removed", "retained"),
    "swelling_drives_slip": (True, False),
    "isotherm": ("wood", "linear"),
}
ONLY_FOR_SLIP = (FIT_BOUNDS.keys() | CHOICES.keys()) - Conventional.model_fields.keys() - {"isotherm"}
# The unit of a strain or a compliance that was given in lab units. It moves with the strain scale.
LAB_UNIT = "lab unit"


class Axis(NamedTuple):
    """One parameter that is varied. Its coordinate is its logarithm, or if it may be 0 its inverse sinh."""

    name: str
    low: float
    high: float
    unit: str = ""  # the parameter, or `LAB_UNIT`, in multiples of which it is varied and bounded

    def coordinate(self, value: float) -> float:
        return (math.log if self.low > 0 else math.asinh)(min(max(value, self.low), self.high))

    def value(self, coordinate: float) -> float:
        return min(max((math.exp if self.low > 0 else math.sinh)(coordinate), self.low), self.high)


@dataclass(frozen=True, eq=False)
class Candidate:
    point: Floats
    choices: Mapping[str, Any]
    cost: float = math.inf


def unchecked(model: Any, changes: Mapping[str, Any]) -> Any:
    """A changed copy, without the validation that would take a good part of a search's time."""
    return pydantic.BaseModel.model_copy(model, update=changes)


@dataclass(frozen=True, eq=False)
class Space:
    """The strain scale is known, or one of the axes, or else solved for at each point."""

    base: Model  # gives what is not varied
    axes: tuple[Axis, ...]  # each comes after its unit
    choices: Mapping[str, tuple[Any, ...]]
    reference_scale: float  # the strain scale at which `LAB_UNIT` is 1
    known_scale: float | None = None
    in_lab_units: Mapping[str, float] = field(
        default_factory=dict
    )  # fixed values, in multiples of `LAB_UNIT`

    @property
    def names(self) -> list[str]:
        return [axis.name for axis in self.axes]

    @property
    def box(self) -> Floats:
        """The lowest coordinates, and the highest."""
        ends = [(axis.coordinate(axis.low), axis.coordinate(axis.high)) for axis in self.axes]
        return np.reshape(ends, (-1, 2)).T

    def _with_scale(self, fields: dict[str, Any], scale: float | None) -> dict[str, Any]:
        lab_unit = self.reference_scale / (scale or self.reference_scale)
        fields |= {name: value * lab_unit for name, value in self.in_lab_units.items()}
        return fields | {"strain_scale": scale, LAB_UNIT: lab_unit}

    def fields_at(self, candidate: Candidate) -> dict[str, Any]:
        fields = self._with_scale(self.base.__dict__ | dict(candidate.choices), self.known_scale)
        for axis, coordinate in zip(self.axes, candidate.point.tolist(), strict=True):
            fields[axis.name] = axis.value(coordinate) * fields.get(axis.unit, 1)
            if axis.name == "strain_scale":
                fields = self._with_scale(fields, fields["strain_scale"])
        return fields

    def model_at(self, candidate: Candidate) -> tuple[Any, float | None]:
        """The model, and its strain scale unless that is to be solved for."""
        fields = self.fields_at(candidate)
        return unchecked(self.base, {name: fields[name] for name in self.base.__dict__}), fields[
            "strain_scale"
        ]

    def nearest(self, values: Mapping[str, Any]) -> Candidate:
        """The candidate with these values and otherwise the base's, as nearly as the bounds allow."""
        defaults = {name: options[0] for name, options in self.choices.items()} | self.base.__dict__
        wanted = defaults | {
            name: value for name, value in values.items() if name in {*self.names, *self.choices}
        }
        scale = self.known_scale or wanted.get("strain_scale") or self.reference_scale
        wanted = self._with_scale(wanted, scale)
        point = [axis.coordinate(wanted[axis.name] / (wanted.get(axis.unit) or 1)) for axis in self.axes]
        choices = {
            name: wanted[name] if wanted[name] in options else options[0]
            for name, options in self.choices.items()
        }
        return Candidate(np.array(point), choices)

    def distance(self, first: Candidate, second: Candidate) -> float:
        """The largest difference, as a fraction of the way between the bounds. Another rule counts in full."""
        low, high = self.box
        has_other_rules = any(first.choices[name] != second.choices[name] for name in self.choices)
        return float((np.abs(first.point - second.point) / (high - low)).max(initial=has_other_rules))

    def without_slip(self) -> "Space":
        stuck = {"weibull_scale": 1e30, "weibull_shape": 2, "swelling_spread": 0, "broken_fibers": "retained"}
        return replace(
            self,
            base=self.base.replace(**stuck),
            axes=tuple(axis for axis in self.axes if axis.name not in ONLY_FOR_SLIP),
            choices={name: options for name, options in self.choices.items() if name not in ONLY_FOR_SLIP},
            in_lab_units={name: value for name, value in self.in_lab_units.items() if name not in stuck},
        )
