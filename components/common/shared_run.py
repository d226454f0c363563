"""What a share link and a file of saved work both hold: a scenario, its pins, and how they are looked at."""

import json

import pydantic

from ssfbm import Scenario

from ..hosting.tasks import Form, Json
from .choices import MOST_PINS, ViewChoices
from .what_if import split_what_if


def migrated(fields: Json) -> Json:
    """A scenario of any released format as today's page holds it, with its what-if factors apart."""
    written, factors = split_what_if(fields)
    scenario = Scenario.from_json(json.dumps(written)).model_dump()
    return scenario | {"what_if": factors} if factors else scenario


class _Pin(Form):
    key: str = pydantic.Field(pattern="^([A-D]|Baseline)$")
    name: str = pydantic.Field(max_length=200)
    scenario: Json


class SharedRun(Form):
    scenario: Json
    pins: list[_Pin] = pydantic.Field(default=[], max_length=MOST_PINS)
    view: ViewChoices = ViewChoices()
    lesson: str | None = None
    lesson_slider: float | None = None

    def opened(self) -> Json:
        """As parts of the page's document."""
        parts = self.model_dump(include=set(SharedRun.model_fields))
        for holder in parts, *parts["pins"]:
            holder["scenario"] = migrated(holder["scenario"])
        return parts
