"""Builds the usual protocol: moisture cycles before, under and after a load."""

import pydantic

from .._validation import HUGE, Count, InputError, Number, Value
from .parameters import Step

_MAX_CYCLES = 10_000


class _Cycling(Value):
    load: Number = pydantic.Field(ge=-HUGE, le=HUGE)
    wet_time: Number = pydantic.Field(ge=0, le=HUGE)
    dry_time: Number = pydantic.Field(ge=0, le=HUGE)
    before: Count = pydantic.Field(ge=0, le=_MAX_CYCLES)
    under: Count = pydantic.Field(ge=0, le=_MAX_CYCLES)
    after: Count | None = pydantic.Field(ge=0, le=_MAX_CYCLES)
    ramp_time: Number = pydantic.Field(ge=0, le=HUGE)
    dry_moisture: Number = pydantic.Field(ge=0, le=1)
    wet_moisture: Number = pydantic.Field(ge=0, le=1)


def cycling(
    load: float,
    *,
    wet_time: float = 10.0,
    dry_time: float = 10.0,
    before: int = 0,
    under: int = 1,
    after: int | None = None,
    ramp_time: float = 0.0,
    dry_moisture: float = 0.0,
    wet_moisture: float = 1.0,
) -> tuple[Step, ...]:
    """Steps for `before` moisture cycles without load, `under` with it and `after` once it is off.

    The load goes on and comes off at the start of a dry period; with `after=None` it stays on.
    `ramp_time` turns each jump into a ramp that takes up the start of its period. With a `dry_moisture`
    above 0, a first step of no duration conditions the specimen to it.

    >>> [(step.load, step.moisture) for step in cycling(0.4, after=0)]
    [(0.4, 0.0), (0.4, 1.0), (0.4, 0.0), (0.0, 0.0)]
    """
    plan = _Cycling(
        load=load,
        wet_time=wet_time,
        dry_time=dry_time,
        before=before,
        under=under,
        after=after,
        ramp_time=ramp_time,
        dry_moisture=dry_moisture,
        wet_moisture=wet_moisture,
    )
    if plan.wet_moisture < plan.dry_moisture:
        raise InputError({("wet_moisture",): "must not be below the dry level"})
    periods = [(0.0, 0), (0.0, 1)] * plan.before + [(plan.load, 0)]
    periods += [(plan.load, 1), (plan.load, 0)] * plan.under
    if plan.after is not None:
        periods += [(0.0, 0)] + [(0.0, 1), (0.0, 0)] * plan.after

    steps = [Step(duration=0, moisture=plan.dry_moisture)] if plan.dry_moisture else []
    for previous, (level, wet) in zip([(0.0, 0), *periods], periods, strict=False):
        period, moisture = (plan.wet_time, plan.wet_moisture) if wet else (plan.dry_time, plan.dry_moisture)
        ramp = plan.ramp_time if (level, wet) != previous else 0.0
        if ramp > period:
            raise InputError({("ramp_time",): f"must not be longer than a wet or dry period ({period:g})"})
        if ramp:
            steps.append(Step(duration=ramp, load=level, moisture=moisture, ramp=True))
        if period > ramp or not ramp:
            steps.append(Step(duration=period - ramp, load=level, moisture=moisture))
    return tuple(steps)
