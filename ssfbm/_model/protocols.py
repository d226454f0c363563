"""Builds the usual protocol: moisture cycles before, under and after a load."""

from typing import TYPE_CHECKING, Any

import pydantic

from .._remark import Remark
from .._validation import HUGE, Count, InputError, Value, problems_at
from .parameters import Step
from .quantities import Load, Moisture, Time, number_in

_MAX_CYCLES = 10_000


class _Cycling(Value):
    load: Load = pydantic.Field(ge=-HUGE, le=HUGE)
    wet_time: Time = pydantic.Field(ge=0, le=HUGE)
    dry_time: Time = pydantic.Field(ge=0, le=HUGE)
    before: Count = pydantic.Field(ge=0, le=_MAX_CYCLES)
    under: Count = pydantic.Field(ge=0, le=_MAX_CYCLES)
    after: Count | None = pydantic.Field(ge=0, le=_MAX_CYCLES)
    ramp_time: Time = pydantic.Field(ge=0, le=HUGE)
    dry_moisture: Moisture = pydantic.Field(ge=0, le=1)
    wet_moisture: Moisture = pydantic.Field(ge=0, le=1)

    if TYPE_CHECKING:  # a number may be text with a unit

        def __init__(self, /, **fields: Any) -> None: ...

    def number(self, name: str, unit: str) -> float:
        """A bare number as it is, and text in this unit."""
        with problems_at(name):
            number = number_in(unit, getattr(self, name))
        if number < 0:
            raise InputError(
                {(name,): Remark(f"must be at least 0, not {getattr(self, name)}", "greater_than_equal")}
            )
        return number

    def are_alike(self, one: str, other: str) -> bool:
        """Whether both have a unit, or neither. Without the lab units, only then can they be compared."""
        return type(getattr(self, one)) is type(getattr(self, other))

    def ramp_and_hold(self, period: str, changes: bool) -> list[tuple[Any, bool]]:
        """The steps of `wet_time` or `dry_time`: each one's duration, and whether it is a ramp."""
        whole, ramp = self.number(period, "h"), self.number("ramp_time", "h")
        if not (changes and ramp):
            return [(getattr(self, period), False)]
        if not self.are_alike(period, "ramp_time"):
            reason = Remark(f"and {period} must both have a unit, or neither", "mixed_units")
            raise InputError({("ramp_time",): reason})
        has_unit = isinstance(getattr(self, period), str)
        if ramp > whole:
            limit = "{limit}" if has_unit else "{limit:g}"
            template = f"must not be longer than a wet or dry period ({limit})"
            raise InputError(
                {("ramp_time",): Remark._filled(template, "ramp_too_long", limit=getattr(self, period))}
            )
        hold = f"{whole - ramp!r} h" if has_unit else whole - ramp
        return [(self.ramp_time, True), (hold, False)] if whole > ramp else [(self.ramp_time, True)]


def cycling(
    load: float | str,
    *,
    wet_time: float | str = 10.0,
    dry_time: float | str = 10.0,
    before: int = 0,
    under: int = 1,
    after: int | None = None,
    ramp_time: float | str = 0.0,
    dry_moisture: float | str = 0.0,
    wet_moisture: float | str = 1.0,
) -> tuple[Step, ...]:
    """Build the steps of the usual protocol: cycles of moisture before, under and after a load.

    A cycle is a wet period and then a dry one. The load goes on, and comes off, at the start of an extra dry
    period. A bare number is in model units. For a scenario with lab units, each may instead be text with a unit.

    Parameters:
        load: The load that is held.
        wet_time: How long each wet period lasts.
        dry_time: How long each dry period lasts.
        before: The number of cycles before the load goes on.
        under: The number of cycles under load.
        after: The number of cycles after the load has come off. With None, it stays on.
        ramp_time: How long each change of moisture or load takes, out of its period. 0 is a jump.
        dry_moisture: The moisture of the dry periods. The specimen starts in balance with it.
        wet_moisture: The moisture of the wet periods. A result counts a cycle only if it passes ½.

    Returns:
        The steps, for a scenario's `protocol`.

    Examples:
        >>> from ssfbm import cycling
        >>> [(step.load, step.moisture) for step in cycling(0.4, under=1, after=0)]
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
    dry_level, wet_level = plan.number("dry_moisture", "% RH"), plan.number("wet_moisture", "% RH")
    if plan.are_alike("dry_moisture", "wet_moisture") and wet_level < dry_level:
        raise InputError({("wet_moisture",): Remark("must not be below the dry level", "below_dry")})
    periods = [(0.0, 0), (0.0, 1)] * plan.before + [(plan.load, 0)]
    periods += [(plan.load, 1), (plan.load, 0)] * plan.under
    if plan.after is not None:
        periods += [(0.0, 0)] + [(0.0, 1), (0.0, 0)] * plan.after

    steps = [Step(duration=0, moisture=plan.dry_moisture)] if plan.dry_moisture else []
    for previous, (level, wet) in zip([(0.0, 0), *periods], periods, strict=False):
        period, moisture = ("wet_time", plan.wet_moisture) if wet else ("dry_time", plan.dry_moisture)
        for duration, ramp in plan.ramp_and_hold(period, changes=(level, wet) != previous):
            steps.append(Step(duration=duration, load=level, moisture=moisture, ramp=ramp))
    return tuple(steps)
