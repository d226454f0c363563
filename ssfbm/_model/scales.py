"""What a named model value is in a scenario's lab units. Tables, summaries and settings convert here."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from .scenario import Scenario

# fmt: off
_TIMES = "time", "end_time", "creep_time_dry", "creep_time_wet", "diffusion_time"
_LOADS = "load", "strength", "outlasts_all", "fails_in_first"
_STRAINS = (
    "strain", "strain_5", "strain_median", "strain_95", "peak_strain", "final_strain", "frozen_strain",
    "without_slip", "slip", "threshold", "swelling", "weibull_scale",
)
# fmt: on


class LabScale(NamedTuple):
    factor: float  # the lab value for a model value of 1
    unit: str

    def spell(self, value: float, digits: int = 3) -> str:
        return f"{value * self.factor:.{digits}g} {self.unit}".removesuffix(" unknown").strip()


def lab_scale(scenario: Scenario, name: str) -> LabScale | None:
    """For a column or a parameter. None if it has no lab unit, or the scenario has none."""
    if not (units := scenario.units):
        return None
    if name in _TIMES:
        return LabScale(units.time_scale, units.time_unit)
    if name in _LOADS:
        return LabScale(units.stress_scale, units.stress_unit)
    if name == "stress":
        return LabScale(units.stress_scale / scenario.material.stress_unit, units.stress_unit)
    return LabScale(100 * units.strain_scale, "%") if name in _STRAINS else None


def in_lab_units(scenario: Scenario, columns: Mapping[str, Any]) -> dict[str, Any]:
    """The columns, each one that has a lab unit converted and named after it, as in `load_MPa`."""
    converted = {}
    for name, values in columns.items():
        if scale := lab_scale(scenario, name):
            unit = re.sub(r"[^\w/]", "_", scale.unit.replace("%", "percent")).rstrip("_")
            converted[f"{name}_{unit or 'in_lab_units'}"] = values * scale.factor
        elif name == "moisture" and scenario.units:
            converted["humidity_percent"] = scenario.units.humidity(values)
        else:
            converted[name] = values
    return converted


def with_lab_columns(scenario: Scenario, columns: Mapping[str, Any]) -> dict[str, Any]:
    """The columns as they are, followed by their twins in lab units."""
    return {**columns, **in_lab_units(scenario, columns)}
