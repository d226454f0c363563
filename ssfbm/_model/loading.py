"""Gives each change of load a duration of its own, whatever the humidity does meanwhile."""

import math
from collections.abc import Iterable

from .._remark import Remark
from .._validation import InputError
from .parameters import Step

_TOO_LONG = Remark("must not be longer than the time under load, or the time after it", "loading_too_long")


def with_loading_time(steps: Iterable[Step], loading_time: float) -> list[Step]:
    """The same course of moisture, with the load taking `loading_time` to follow each change; 0 is a jump.

    >>> steps = with_loading_time([Step(duration=4, load=0.4, moisture=1, ramp=True)], 1)
    >>> [(step.duration, step.load, step.moisture) for step in steps]
    [(1.0, 0.4, 0.25), (3.0, 0.4, 1.0)]
    """
    timed = [Step(duration=0)]  # the dry, unloaded start, which is no part of the result
    target = time_left = 0.0
    for step in steps:
        if step.load != target:
            if time_left:
                raise InputError({("loading_time",): _TOO_LONG})
            target, time_left = step.load, loading_time
        if math.isclose(time_left, step.duration):  # or rounding would leave a sliver of a step
            time_left = step.duration
        timed += _while_loading(timed[-1], step, time_left) if time_left else _once_loaded(timed[-1], step)
        time_left = max(time_left - step.duration, 0)
    if time_left:
        raise InputError({("loading_time",): _TOO_LONG})
    return timed[1:]


def _once_loaded(before: Step, step: Step) -> list[Step]:
    """A ramp would drag the load along, so that jumps first."""
    if not step.ramp or step.load == before.load:
        return [step]
    return [Step(duration=0, load=step.load, moisture=before.moisture), step]


def _while_loading(before: Step, step: Step, time_left: float) -> list[Step]:
    """A step at whose start the load has `time_left` to get to the step's own."""
    pieces = []
    if step.moisture != before.moisture and not (step.ramp and step.duration):
        before = Step(duration=0, load=before.load, moisture=step.moisture)
        pieces.append(before)
    if duration := min(time_left, step.duration):
        load = _between(before.load, step.load, duration / time_left)
        moisture = _between(before.moisture, step.moisture, duration / step.duration)
        pieces.append(Step(duration=duration, load=load, moisture=moisture, ramp=True))
    if duration < step.duration:
        is_ramp = step.moisture != before.moisture
        pieces.append(step.replace(duration=step.duration - duration, ramp=is_ramp))
    return pieces


def _between(start: float, end: float, fraction: float) -> float:
    return end if fraction == 1 else start + (end - start) * fraction
