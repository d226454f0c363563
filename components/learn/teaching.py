"""Answers a lesson's requests for its plots."""

from functools import lru_cache

from ssfbm import InputError, simulate

from ..common.what_if import factor_names
from ..hosting.tasks import Form, Json, Task
from .lessons import LESSONS, Lesson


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
    figures = lesson.plots(*map(simulate, runs))
    for figure in figures:
        figure["layout"] |= {"dragmode": False, "font": figure["layout"]["font"] | {"size": 13}}
    return {"figures": figures, "scenario": _for_explore(lesson, value)}


def plan_lesson(request: Json) -> Task:
    asking = _Asking.model_validate(request)
    if asking.lesson not in LESSONS:
        raise InputError({("lesson",): f"must be one of {', '.join(LESSONS)}"})
    control = LESSONS[asking.lesson].control
    if not control.low <= asking.value <= control.high:
        raise InputError({("value",): f"must be from {control.low:g} to {control.high:g}"})
    # The control's range keeps every lesson's runs short.
    return Task(0, lambda _report: _taught(asking.lesson, asking.value))
