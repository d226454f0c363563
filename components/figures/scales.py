"""The units in which a scenario is shown."""

from dataclasses import dataclass
from typing import Any

from ssfbm import Scenario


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


@dataclass(frozen=True)
class Scales:
    time: Scale
    strain: Scale
    stress: Scale
    load: Scale

    @classmethod
    def of(cls, scenario: Scenario) -> "Scales":
        material = scenario.material
        return cls(
            Scale(material.creep_time_dry, "τ", "t / τ", "over_tau"),
            Scale(material.strain_unit, "εc", "ε / ε<sub>c</sub>", "over_eps_c"),
            Scale(material.stress_unit, "σc", "σ / σ<sub>c</sub>", "over_sigma_c"),
            Scale(1, "σc", "σ / σ<sub>c</sub>", "over_sigma_c"),
        )
