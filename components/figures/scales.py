"""The units in which a scenario is drawn: the library's scales, with labels for axes and CSV columns."""

import html
from dataclasses import dataclass
from typing import Any

from ssfbm import Scenario
from ssfbm._model import scales as library


@dataclass(frozen=True)
class Scale(library.Scale):
    label: str = ""  # for an axis, in Plotly's markup
    column: str = ""  # ends a CSV column's name

    def spell(self, value: float, digits: int = 3) -> str:
        return super().spell(value, digits).replace("-", "−")


def labelled(scale: library.Scale) -> Scale:
    # The unit is the user's text, and Plotly reads markup in labels.
    label = f"({html.escape(scale.unit, quote=False)})" if scale.unit else ""
    return Scale(
        scale.factor, scale.unit, label, {"%": "percent", "": "in_lab_units"}.get(scale.unit, scale.unit)
    )


@dataclass(frozen=True)
class MoistureScale:
    """With lab units, a moisture is shown as the humidity that it is in balance with."""

    scale: library.Scale

    def __call__(self, moisture: Any) -> Any:
        return self.scale(moisture)

    @property
    def unit(self) -> str:
        return self.scale.unit

    @property
    def title(self) -> str:
        return f"Moisture ({self.unit})" if self.unit else "Moisture φ"


@dataclass(frozen=True)
class Scales:
    time: Scale  # for axes: a long protocol is drawn in a longer unit, up to years
    lab_time: Scale  # for tables and parameters: always the scenario's own unit
    strain: Scale
    stress: Scale
    load: Scale
    moisture: MoistureScale

    @classmethod
    def of(cls, scenario: Scenario) -> "Scales":
        material, lab = scenario.material, library.Scales.of(scenario)
        moisture = MoistureScale(lab.moisture)
        if scenario.units:
            scales = lab.time_for(scenario.protocol.duration), lab.time, lab.strain, lab.stress, lab.load
            time, lab_time, strain, stress, load = map(labelled, scales)
            return cls(time, lab_time, strain, stress, load, moisture)
        time = Scale(1, "", "t")  # as in the protocol: dividing by τ would move the axis with its slider
        return cls(
            time,
            time,
            Scale(1 / material.strain_unit, "εc", "ε / ε<sub>c</sub>", "over_eps_c"),
            Scale(1 / material.stress_unit, "σc", "σ / σ<sub>c</sub>", "over_sigma_c"),
            Scale(1, "σc", "σ / σ<sub>c</sub>", "over_sigma_c"),
            moisture,
        )
