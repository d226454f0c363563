"""Answers a lesson's requests for its plots, and for the small bundle that plays beside them."""

import math
from functools import lru_cache

from ssfbm import InputError, simulate

from ..common.what_if import factor_names
from ..figures.bundle import FIBERS, frames_of, packed_film
from ..hosting.tasks import Form, Json, Task
from .lessons import LESSONS, Lesson

_CALM_FRAMES = 100


class _Asking(Form):
    lesson: str
    value: float


def _for_explore(lesson: Lesson, value: float) -> Json:
    """A what-if factor stays apart, so that its slider there reads as the lesson's does."""
    if lesson.control.name not in factor_names() or value == 1:
        return lesson.at(value).model_dump()
    factors = dict.fromkeys(factor_names(), 1) | {lesson.control.name: value}
    return lesson.at(1).model_dump() | {"what_if": factors}


@lru_cache(maxsize=32)  # a whole class asks for the same few
def _taught(key: str, value: float) -> Json:
    lesson = LESSONS[key]
    scenario = lesson.at(value)
    runs = [scenario, lesson.twin.of(scenario)] if lesson.twin else [scenario]
    figures, finding = lesson.plots(*map(simulate, runs))
    for figure in figures:
        figure["layout"] |= {"dragmode": False, "font": figure["layout"]["font"] | {"size": 13}}
    return {"figures": figures, "finding": finding, "scenario": _for_explore(lesson, value)}


@lru_cache(maxsize=8)
def _filmed(key: str, value: float) -> Json:
    scenario = LESSONS[key].at(value)
    frames = frames_of(scenario, calm=_CALM_FRAMES)
    fate = "give way" if math.isnan(frames[-1].strain) else "hold to the end"
    caveat = (
        f"The same material, but {FIBERS} fibers for the plot's {scenario.bundle.fibers:,}. "
        f"So few can go their own way: these {fate}."
    )
    if key == "case-hardening":
        # The lattice's first row and its last, which is short.
        counts = frames[-1].slip_count
        surface, slips = counts[:5].sum() + counts[20:].sum(), counts.sum()
        caveat = (
            "Five fibers on the left and four on the right are the board's surface. So few make no thin skin, and the "
            f"core may slip back instead: {surface} of the {slips} slips are at the surface."
        )
    return {"film": packed_film(scenario, frames), "caveat": caveat}


def _checked(request: Json) -> _Asking:
    asking = _Asking.model_validate(request)
    if asking.lesson not in LESSONS:
        raise InputError({("lesson",): f"must be one of {', '.join(LESSONS)}"})
    control = LESSONS[asking.lesson].control
    if not control.low <= asking.value <= control.high:
        raise InputError({("value",): f"must be from {control.low:g} to {control.high:g}"})
    return asking


def plan_film(request: Json) -> Task:
    """Apart from the plots, so that they need not wait for it."""
    asking = _checked(request)
    return Task(0, lambda _report: _filmed(asking.lesson, asking.value))


def plan_lesson(request: Json) -> Task:
    asking = _checked(request)
    # The control's range keeps every lesson's runs short.
    return Task(0, lambda _report: _taught(asking.lesson, asking.value))
