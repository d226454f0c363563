"""Scenarios on their way in and out: from the page, a file or a link, and to a file."""

import base64
from typing import Literal

from ssfbm import InputError, Scenario, cycling

from .exports import download, to_python
from .hosting.settings import settings
from .hosting.tasks import Form, Json, Task, instant
from .links import from_fragment


def admit(fields: Json) -> Scenario:
    """The scenario that a request describes, if this server will run it."""
    scenario = Scenario(**fields)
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
    link: str | None = None
    file: str = ""


def plan_opening(request: Json) -> Task:
    source = _Opening.model_validate(request)
    scenario = (
        Scenario.from_json(file_bytes(source.file)) if source.link is None else from_fragment(source.link)
    )
    return instant({"scenario": scenario.model_dump()})


class _Saving(Form):
    scenario: Json
    kind: Literal["scenario", "python"]


def plan_saving(request: Json) -> Task:
    saving = _Saving.model_validate(request)
    scenario = Scenario(**saving.scenario)  # one too large to run here can still be saved
    if saving.kind == "python":
        return instant(download(scenario, "run.py", to_python(scenario)))
    return instant(download(scenario, "scenario.json", scenario.to_json()))


class _Building(Form):
    load: object
    wet_time: object
    dry_time: object
    before: object
    under: object
    after: object
    ramp_time: object


def plan_building(request: Json) -> Task:
    fields = dict(_Building.model_validate(request))  # `cycling` checks the values
    counts = [fields[name] or 0 for name in ("before", "under", "after")]
    if not all(isinstance(count, int | float) for count in counts) or sum(counts) > 1000:
        return Task(1, lambda _report: _built(fields))
    return instant(_built(fields))


def _built(fields: Json) -> Json:
    return {"protocol": [step.model_dump() for step in cycling(**fields)]}
