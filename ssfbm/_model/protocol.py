"""A scenario's steps, and what can be asked of them and done to them."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pydantic
from numpy.typing import ArrayLike
from pydantic_core import core_schema

from .._remark import Remark
from .._validation import InputError, tuple_schema
from .parameters import Step
from .units import Units

MAX_STEPS = 200_000
_MOST_STEPS_SHOWN = 4
STEADY_SWING = 10  # in % RH: a climate chamber's own scatter stays below it
WET = 0.75  # the moisture above which a load counts as borne when wet


def cycles_in(moisture: ArrayLike) -> int:
    """How often the moisture rises past ½."""
    wet = np.asarray(moisture) > 0.5
    return int(np.count_nonzero(wet[1:] & ~wet[:-1]))


class Protocol(tuple[Step, ...]):
    """The steps of a scenario: a tuple of `Step` values, in model units.

    A scenario makes its protocol out of any list of steps, so you need not build one yourself.

    Examples:
        >>> from ssfbm import Scenario, Step
        >>> steps = [Step(duration=2, load=0.4), Step(duration=3, load=-0.5, moisture=1)]
        >>> protocol = Scenario(protocol=steps).protocol
        >>> len(protocol), protocol.duration, protocol.peak_load, protocol.cycles
        (2, 5.0, -0.5, 1)
    """

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, build: pydantic.GetCoreSchemaHandler) -> Any:
        def validated(steps: Any, validate: pydantic.ValidatorFunctionWrapHandler) -> Protocol:
            if isinstance(steps, list | tuple):
                _check_count(len(steps))  # before the work of checking each
            if isinstance(steps, cls) and steps._is_checked:
                return steps
            protocol = cls(validate(steps))
            _check_count(len(protocol))  # an iterator cannot be counted beforehand
            return protocol

        return core_schema.no_info_wrap_validator_function(validated, tuple_schema(tuple[Step], build))

    def __repr__(self) -> str:
        if len(self) <= _MOST_STEPS_SHOWN:
            return super().__repr__()
        return f"({self[0]!r},\n ... {len(self) - 2:,} more steps ...\n {self[-1]!r})"

    @cached_property
    def _is_checked(self) -> bool:
        """Whether it holds only steps, and no text with a unit: a scenario can then take it as it is."""
        return all(isinstance(step, Step) and str not in map(type, vars(step).values()) for step in self)

    @cached_property
    def duration(self) -> float:
        """The time that all steps take together."""
        return sum(step.duration for step in self)

    @cached_property
    def peak_load(self) -> float:
        """The load of the largest size, with its sign."""
        return max((step.load for step in self), key=abs)

    @property
    def start_moisture(self) -> float:
        """The moisture that the specimen starts with: 0, unless the first step has no duration."""
        return self[0].moisture if self[0].duration == 0 else 0.0

    @cached_property
    def moisture_range(self) -> tuple[float, float]:
        """The lowest and the highest moisture, that at the start included."""
        levels = [self.start_moisture, *(step.moisture for step in self)]
        return min(levels), max(levels)

    @property
    def cycles(self) -> int:
        """The number of cycles: how often the moisture rises past ½, counted from dry."""
        return cycles_in([0, *(step.moisture for step in self)])

    @property
    def _wet_loads(self) -> list[float]:
        """The loads while wet, and 0."""
        return [0.0, *(step.load for step in self if step.moisture > WET)]

    @property
    def _clipped_moistures(self) -> list[float]:
        """Where a logged humidity leaves the range from dry to wet, its ramps run flat along that end."""
        flat = {
            step.moisture
            for before, step in pairwise(self)
            if step.ramp and (step.load, step.moisture) == (before.load, before.moisture)
        }
        return sorted(flat & {0, 1})

    def _is_steady(self, units: Units) -> bool:
        """Whether the humidity swings no more than it does in a climate chamber."""
        driest, wettest = units.humidity(self.moisture_range)
        return bool(wettest - driest <= STEADY_SWING)

    def _conditioned(self) -> "Protocol":
        """With its dry start spelt out as a first step, so that this too can be moved."""
        return self if self[0].duration == 0 else Protocol([Step(duration=0), *self])

    def _without_dry_start(self) -> "Protocol":
        is_implied = self[0] == Step(duration=0) and len(self) > 1 and self[1].duration > 0
        return Protocol(self[1:]) if is_implied else self

    def _with_moistures(self, moistures: Iterable[float]) -> "Protocol":
        return Protocol(step.replace(moisture=to) for step, to in zip(self, moistures, strict=True))

    def _rescaled(self, load: float | None = None, duration_factor: float = 1) -> "Protocol":
        """With `load` as its peak load, and every step `duration_factor` times as long."""
        peak = self.peak_load
        keeps_load = load is None or load == peak
        if keeps_load and duration_factor == 1:
            return self
        if peak == 0 and not keeps_load:
            reason = Remark("cannot rescale a protocol in which every step has load 0", "unloaded")
            raise InputError({("load",): reason})
        return Protocol(
            step.replace(
                duration=step.duration * duration_factor,
                load=step.load if keeps_load else step.load / peak * (load or 0) + 0.0,
            )
            for step in self
        )

    def _swung(self, factor: float, units: Units | None) -> "Protocol":
        """With `factor` times the swing about its mean: of the humidity with lab units, else of the moisture."""
        if factor == 1 or len(set(self.moisture_range)) == 1:
            return self
        steps = self._conditioned()
        duration, moisture, ramp = np.array([(step.duration, step.moisture, step.ramp) for step in steps]).T
        level = units.humidity(moisture) if units else moisture
        midway = level - ramp * np.diff(level, prepend=level[0]) / 2
        mean = np.average(midway, weights=duration if duration.any() else None)
        dry, wet = (units.humidity_dry, units.humidity_wet) if units else (0, 1)
        rooms = (wet - mean, level.max() - mean), (mean - dry, mean - level.min())
        # A swing may be too small to show in the humidity, or to divide by.
        most = min((float(room) / float(used) for room, used in rooms if used > 0), default=np.inf)
        if factor > most * (1 + 1e-9):
            reason = Remark._filled(
                "would leave the range from dry to wet: this protocol allows {limit:g}",
                "swing_too_wide",
                limit=float(np.floor(most * 100 + 1e-6) / 100),
            )
            raise InputError({("swing_factor",): reason})
        level = np.clip(mean + factor * (level - mean), dry, wet)
        moistures = units.moisture(level) if units else level
        return steps._with_moistures(round(float(to), 12) for to in moistures)._without_dry_start()


def _check_count(steps: int) -> None:
    if not steps:
        raise InputError(Remark("is empty: it needs at least one step", "empty"))
    if steps > MAX_STEPS:
        reason = f"has {steps:,} steps; the limit is {MAX_STEPS:,}"
        raise InputError(Remark(reason, "too_many_steps", steps=steps, limit=MAX_STEPS))
