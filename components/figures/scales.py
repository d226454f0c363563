"""The units in which a scenario is shown."""

import html
from dataclasses import dataclass
from typing import Any

from ssfbm import Scenario, Units


@dataclass(frozen=True)
class Scale:
    size: float  # of one shown unit, in the result's terms
    unit: str  # plain text: "εc"
    label: str  # for an axis, in Plotly's markup
    column: str  # ends a CSV column's name

    def __call__(self, values: Any) -> Any:
        return values / self.size

    def spell(self, value: float) -> str:
        return f"{value / self.size:.3g} {self.unit}".replace("-", "−").strip()


def _lab_scale(size: float, unit: str) -> Scale:
    # The unit is the user's text, and Plotly reads markup in labels.
    return Scale(size, unit, f"({html.escape(unit, quote=False)})" if unit else "", unit or "in_lab_units")


@dataclass(frozen=True)
class MoistureScale:
    """With lab units, a moisture is shown as the humidity that it is in balance with."""

    units: Units | None

    def __call__(self, moisture: Any) -> Any:
        return self.units.humidity(moisture) if self.units else moisture

    @property
    def unit(self) -> str:
        return "% RH" if self.units else ""

    @property
    def title(self) -> str:
        return "Moisture (% RH)" if self.units else "Moisture φ"


@dataclass(frozen=True)
class Scales:
    time: Scale
    strain: Scale
    stress: Scale
    load: Scale
    moisture: MoistureScale

    @classmethod
    def of(cls, scenario: Scenario) -> "Scales":
        material, lab = scenario.material, scenario.units
        if lab:
            time = lab.time_unit.replace("unknown", "")
            return cls(
                _lab_scale(1 / lab.time_scale, time),
                Scale(0.01 / lab.strain_scale, "%", "(%)", "percent"),
                _lab_scale(material.stress_unit / lab.stress_scale, lab.stress_unit),
                _lab_scale(1 / lab.stress_scale, lab.stress_unit),
                MoistureScale(lab),
            )
        return cls(
            Scale(1, "", "t", ""),  # as in the protocol: dividing by τ would move the axis with its slider
            Scale(material.strain_unit, "εc", "ε / ε<sub>c</sub>", "over_eps_c"),
            Scale(material.stress_unit, "σc", "σ / σ<sub>c</sub>", "over_sigma_c"),
            Scale(1, "σc", "σ / σ<sub>c</sub>", "over_sigma_c"),
            MoistureScale(None),
        )
