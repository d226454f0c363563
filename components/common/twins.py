"""A run to compare with, described by how it differs, so that it follows every change to the live one."""

from typing import Literal

import pydantic

from ssfbm import Scenario

from ..hosting.tasks import Form


class Twin(Form):
    name: str = pydantic.Field(max_length=200)
    stays: Literal["dry", "wet", "mean"] | None = None  # at the protocol's lowest, highest or mean moisture,
    since: Literal["start", "wetting", "unloading"] = "start"  # from the first step of this kind on
    material: dict[str, str | float | bool] = pydantic.Field(default_factory=dict)

    def of(self, scenario: Scenario) -> Scenario:
        steps = list(scenario.protocol)
        if self.stays == "mean":
            steps = list(scenario.protocol._swung(0, scenario.units))
        elif self.stays:
            level = (min if self.stays == "dry" else max)(step.moisture for step in steps)
            first = self._first_step(scenario)
            steps[first:] = [step.replace(moisture=level) for step in steps[first:]]
        material = scenario.material.replace(**self.material)
        return scenario.replace(name=self.name, material=material, protocol=steps)

    def _first_step(self, scenario: Scenario) -> int:
        steps = scenario.protocol
        if self.since == "wetting":
            return max(range(len(steps)), key=lambda place: steps[place].moisture)
        if self.since == "unloading":
            return max((place + 1 for place, step in enumerate(steps) if step.load), default=0)
        return 0
