"""Scenarios on their way in and out: from the page, a file or a link, and to a file."""

import base64
import json
from typing import Literal

from ssfbm import MATERIALS, PRESETS, InputError, Scenario, preset
from ssfbm._model.quantities import AMBIGUOUS_UNITS, UNIT_SIZES, UNIT_SPELLINGS

from ..hosting.settings import settings
from ..hosting.tasks import Form, Json, Task, instant
from .exports import download
from .links import MAX_LINK_LENGTH, MAX_UNPACKED_BYTES, open_link
from .parameters import parameters
from .script import to_python
from .what_if import rescaled


def scenario_config() -> Json:
    """What every page's scripts have to know about scenarios."""
    return {
        "parameters": parameters(),
        "knownUnits": {"sizes": UNIT_SIZES, "spellings": UNIT_SPELLINGS, "ambiguous": AMBIGUOUS_UNITS},
        "presets": {
            name: {"about": about, "scenario": preset(name).model_dump()} for name, about in PRESETS.items()
        },
        "materials": list(MATERIALS),
        "links": {
            "format": json.loads(Scenario().to_json())["format"],
            "mostCharacters": MAX_LINK_LENGTH,
            "mostBytes": MAX_UNPACKED_BYTES,
        },
    }


def admit(fields: Json) -> Scenario:
    """The scenario that a request describes, if this server will run it."""
    scenario = rescaled(fields)
    admit_fibers(scenario.bundle.fibers)
    return scenario


def admit_fibers(fibers: int) -> None:
    if fibers > settings().max_fibers:
        raise InputError({("bundle", "fibers"): f"must be at most {settings().max_fibers:,} on this server"})


def file_bytes(encoded: str) -> bytes:
    try:
        return base64.b64decode(encoded, validate=True)
    except ValueError:
        raise InputError("the file did not arrive whole") from None


class _Opening(Form):
    file: str


def plan_opening(request: Json) -> Task:
    content = file_bytes(_Opening.model_validate(request).file)
    return instant({"scenario": Scenario.from_json(content).model_dump()})


class _Link(Form):
    link: str


def plan_link(request: Json) -> Task:
    return instant(open_link(_Link.model_validate(request).link))


class _Saving(Form):
    scenario: Json
    kind: Literal["scenario", "python"]


def plan_saving(request: Json) -> Task:
    saving = _Saving.model_validate(request)
    scenario = rescaled(saving.scenario)  # one too large to run here can still be saved
    if saving.kind == "python":
        return instant(download(scenario, "run.py", to_python(scenario)))
    return instant(download(scenario, "scenario.json", scenario.to_json()))
