"""The builder's two directions: from a question to a protocol, and from a protocol to its question."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
import pydantic

from ssfbm import InputError, Protocol, Scenario, Step, creep_and_recovery, humidity_cycles, repeated, seasons
from ssfbm._driving.repeating import thinned_to_repeat
from ssfbm._model.quantities import MODEL_UNIT
from ssfbm._model.questions import SEASONAL_WAVE

from ..hosting.tasks import Form, Json, Task, instant
from .guessing import guess_fields
from .protocol import QUESTIONS

_ASKERS: dict[str, Callable[..., Scenario]] = {
    "creep": creep_and_recovery,
    "cycles": humidity_cycles,
    "seasons": seasons,
    "repeated": repeated,
}
_MOST_QUICK_STEPS = 4000
_MOST_STEPS_A_CYCLE = 4


class _Building(Form):
    """With the question's fields beside these. The library checks their values."""

    model_config = pydantic.ConfigDict(extra="allow")

    question: Literal["creep", "cycles", "seasons", "repeated"] = "cycles"
    units: Json | None = None
    protocol: list[Json] | None = None  # the one to be repeated


def plan_building(request: Json) -> Task:
    building = _Building.model_validate(request)
    # Without a time of its own, the load ramps as the humidity does.
    defaults = {"loading_time": request.get("ramp_time", 0), "dry_moisture": 0, "wet_moisture": 1}
    fields = defaults | request

    def built() -> Json:
        history = {"protocol": building.protocol} if building.protocol is not None else {}
        scenario, warnings = thinned_to_repeat(Scenario(units=building.units, **history), fields.get("times"))
        steps = _ask(building.question, scenario, fields)
        return {"protocol": [step.model_dump() for step in steps], "warnings": warnings}

    if _most_steps(fields, len(building.protocol or Scenario().protocol)) > _MOST_QUICK_STEPS:
        return Task(1, lambda _report: built())
    return instant(built())


def _most_steps(fields: Json, history_steps: int) -> float:
    steps_each = dict.fromkeys(["before", "under", "after"], _MOST_STEPS_A_CYCLE)
    steps_each |= dict.fromkeys(["years", "years_after"], len(SEASONAL_WAVE)) | {"times": history_steps}
    counts = {name: fields.get(name) or 0 for name in steps_each}
    if not all(isinstance(count, int | float) for count in counts.values()):
        return math.inf  # text may stand for any number
    return sum(abs(count) * steps_each[name] for name, count in counts.items())


def _ask(question: str, scenario: Scenario, fields: Json) -> Protocol:
    arguments: Json = {name: fields.get(name) for name in QUESTIONS[question].fields}
    if scenario.units and type(arguments["load"]) in (int, float):
        arguments["load"] = f"{arguments['load']!r} {MODEL_UNIT}"  # as the page means it: it needs no warning
    return _ASKERS[question](scenario, **arguments).protocol


def describe(protocol: Sequence[Step]) -> Json:
    """The `question` that comes closest to a protocol, whether it gives it `exactly`, and every question's `fields`.

    A repeated history is not recognised: the page remembers what it has repeated.
    """
    protocol = Protocol(protocol)
    question, fields = guess_fields(protocol)
    try:
        built = _ask(question, Scenario(), fields)
    except InputError:
        return {
            "question": question,
            "fields": fields | {"ramp_time": 0, "loading_time": 0},
            "exactly": False,
        }
    return {"question": question, "fields": fields, "exactly": _are_alike(built, protocol, question)}


def _are_alike(built: Protocol, protocol: Protocol, question: str) -> bool:
    if len(built) != len(protocol):
        return False

    def columns(steps: Protocol) -> np.ndarray:
        table = np.array([(step.duration, step.load, step.ramp, step.moisture) for step in steps])
        if (
            question == "seasons"
        ):  # the levels between low and high depend on the isotherm, but not their order
            table[:, -1] = np.unique(table[:, -1], return_inverse=True)[1]
        return table

    return np.allclose(columns(built), columns(protocol), rtol=1e-7, atol=0)
