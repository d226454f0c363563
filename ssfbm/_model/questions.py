"""The questions that people ask of a material. Each puts a scenario under the protocol that answers it.

A number may be text with a unit, and a bare one is in model units. The load takes `loading_time` to go
on and to come off, which counts as part of the time under load and of the time after it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any

import pydantic

from .._opening import ScenarioLike, as_scenario
from .._remark import Remark
from .._validation import HUGE, Count, InputError, Value
from .bare_loads import warn_of_bare_loads
from .loading import with_loading_time
from .parameters import Step
from .protocol import Protocol
from .protocols import cycling
from .quantities import Load, Moisture, Time, quantities_of, split_amount, typed_in
from .scales import Scales
from .scenario import Scenario

_NEAR_PEAK = math.sqrt(0.5)
# A sine at each eighth of its period. Each step more slows a run, and barely changes its strain.
SEASONAL_WAVE = _NEAR_PEAK, 1, _NEAR_PEAK, 0, -_NEAR_PEAK, -1, -_NEAR_PEAK, 0
_MOST_YEARS = 10_000

_Years = Annotated[Count, typed_in("years")]


class Question(Value):
    """The arguments of one question. `ask` converts and checks them, and gives the scenario its steps."""

    load: Load = pydantic.Field(ge=-HUGE, le=HUGE)
    loading_time: Time = pydantic.Field(ge=0, le=HUGE)

    def steps(self, scenario: Scenario) -> list[Step]:
        """The protocol, before the load is given its time. All fields are in model units by now."""
        raise NotImplementedError

    @classmethod
    def ask(cls, scenario: Scenario, **fields: Any) -> Scenario:
        scales, quantities = Scales.of(scenario), quantities_of(Question, cls)
        typed = {name: quantity for name, quantity in quantities.items() if split_amount(fields[name])}
        numbers = {name: scales.parse(name, fields[name], typed[name]) for name in typed}
        try:
            steps = cls(**fields | numbers).steps(scenario)
        except InputError as error:  # in lab units, where those were typed
            problems = {
                path: reason._respelt(scales[typed[str(path[0])]].spell) if path[0] in typed else reason
                for path, reason in error.problems.items()
            }
            raise InputError(problems) from None
        return scenario.replace(protocol=Protocol(steps)._without_dry_start())


class _CreepAndRecovery(Question):
    duration: Time = pydantic.Field(gt=0, le=HUGE)
    recovery: Time = pydantic.Field(ge=0, le=HUGE)
    moisture: Moisture = pydantic.Field(ge=0, le=1)

    def steps(self, scenario: Scenario) -> list[Step]:
        periods = [(0.0, 0.0), (self.duration, self.load)]
        if self.recovery:
            periods.append((self.recovery, 0.0))
        steps = (Step(duration=duration, load=load, moisture=self.moisture) for duration, load in periods)
        return with_loading_time(steps, self.loading_time)


def creep_and_recovery(
    scenario: ScenarioLike,
    load: float | str,
    *,
    duration: float | str,
    recovery: float | str = 0,
    moisture: float | str | None = None,
    loading_time: float | str = 0,
) -> Scenario:
    """Put a scenario under a load and then take it off, in steady air.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        load: The load that is held, such as "0.6 MPa". A bare number is in model units, here and below.
        duration: The time under load, such as "1 month".
        recovery: The time without load afterwards. With 0, the load stays on.
        moisture: The air's, such as "65 %". The specimen starts in balance with it. By default, it is the
            moisture at which the scenario starts.
        loading_time: How long the load takes to go on and to come off. 0 is a jump. It is part of
            `duration` and of `recovery`, and is not added to them.

    Returns:
        The scenario with that protocol.

    Examples:
        >>> from ssfbm import creep_and_recovery, simulate
        >>> month = creep_and_recovery("spruce-radial", "0.6 MPa", duration="30 d", moisture="65 %")
        >>> print(simulate(month).table()["time_h"][-1])
        720.0
    """
    base = as_scenario(scenario)
    level = base.protocol.start_moisture if moisture is None else moisture
    asked = _CreepAndRecovery.ask(
        base, load=load, duration=duration, recovery=recovery, moisture=level, loading_time=loading_time
    )
    warn_of_bare_loads(asked, [load])
    return asked


class _Cycles(Question):
    wet_time: Time
    dry_time: Time
    ramp_time: Time
    dry_moisture: Moisture
    wet_moisture: Moisture
    before: Count
    under: Count
    after: Count | None

    def steps(self, scenario: Scenario) -> list[Step]:
        steps = cycling(**self.model_dump(exclude={"loading_time"}))  # which checks the ranges
        return with_loading_time(_without_load_ramps(steps), self.loading_time)


def _without_load_ramps(steps: Sequence[Step]) -> list[Step]:
    """A ramp of the load alone becomes one hold with the rest of its period."""
    kept: list[Step] = []
    for before, step in pairwise([Step(duration=0), *steps]):
        is_rest = before.ramp and (step.load, step.moisture) == (before.load, before.moisture)
        if is_rest and not kept[-1].ramp:
            kept[-1] = step.replace(duration=kept[-1].duration + step.duration)
        else:
            kept.append(step.replace(ramp=step.ramp and step.moisture != before.moisture))
    return kept


def humidity_cycles(
    scenario: ScenarioLike,
    load: float | str,
    *,
    wet_time: float | str,
    dry_time: float | str,
    under: int = 1,
    before: int = 0,
    after: int | None = None,
    dry_moisture: float | str = 0,
    wet_moisture: float | str = 1,
    ramp_time: float | str = 0,
    loading_time: float | str = 0,
) -> Scenario:
    """Put a scenario through cycles of humidity before, under and after a load.

    The cycles are those of `cycling`. But here the load has a `loading_time` of its own, and bare numbers
    may be mixed with text that has a unit.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        load: The load that is held, such as "0.6 MPa". A bare number is in model units, here and below.
        wet_time: How long each wet period lasts, such as "1 week".
        dry_time: How long each dry period lasts.
        under: The number of cycles under load.
        before: The number of cycles before the load goes on.
        after: The number of cycles after the load has come off. With None, it stays on.
        dry_moisture: The air of the dry periods, such as "40 %". The specimen starts in balance with it.
        wet_moisture: The air of the wet periods.
        ramp_time: How long each change of humidity takes, out of its period. 0 is a jump.
        loading_time: How long the load takes to go on and to come off. 0 is a jump.

    Returns:
        The scenario with that protocol.

    Examples:
        >>> from ssfbm import humidity_cycles
        >>> weeks = humidity_cycles("spruce-radial", "0.6 MPa", wet_time="7 d", dry_time="7 d", under=4)
        >>> weeks.protocol.cycles
        4
    """
    asked = _Cycles.ask(
        as_scenario(scenario),
        load=load,
        wet_time=wet_time,
        dry_time=dry_time,
        under=under,
        before=before,
        after=after,
        dry_moisture=dry_moisture,
        wet_moisture=wet_moisture,
        ramp_time=ramp_time,
        loading_time=loading_time,
    )
    warn_of_bare_loads(asked, [load])
    return asked


class _Seasons(Question):
    years: _Years = pydantic.Field(ge=1, le=_MOST_YEARS)
    years_after: _Years = pydantic.Field(ge=0, le=_MOST_YEARS)
    low: Moisture = pydantic.Field(ge=0, le=1)
    high: Moisture = pydantic.Field(ge=0, le=1)
    year: Time = pydantic.Field(gt=0, le=HUGE)

    def steps(self, scenario: Scenario) -> list[Step]:
        if self.high < self.low:
            raise InputError({("high",): Remark("must not be below the lowest humidity", "below_dry")})
        scale = Scales.of(scenario).moisture
        low, high = scale(self.low), scale(self.high)
        levels = {
            wave: float(scale.to_model((low + high) / 2 + wave * (high - low) / 2)) for wave in SEASONAL_WAVE
        }
        levels |= {-1: self.low, 1: self.high}  # as they were given, without a trip through the isotherm

        def one_year(load: float) -> list[Step]:
            duration = self.year / len(SEASONAL_WAVE)
            return [
                Step(duration=duration, load=load, moisture=levels[wave], ramp=True) for wave in SEASONAL_WAVE
            ]

        start = Step(duration=0, moisture=levels[0])
        steps = [start, *one_year(self.load) * self.years, *one_year(0) * self.years_after]
        return with_loading_time(steps, self.loading_time)


def seasons(
    scenario: ScenarioLike,
    load: float | str,
    *,
    years: int | str,
    low: float | str,
    high: float | str,
    years_after: int | str = 0,
    loading_time: float | str = 0,
    year: float | str | None = None,
) -> Scenario:
    """Put a scenario under a load for years, while the humidity follows the seasons.

    The humidity is a sine, in eight ramps a year. It starts midway and rises first, and the specimen
    starts in balance with it.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        load: The load that is held, such as "0.6 MPa". A bare number is in model units, here and below.
        years: The number of years under load.
        low: The air of the driest season, such as "40 %".
        high: The air of the wettest season.
        years_after: The number of years without load afterwards.
        loading_time: How long the load takes to go on and to come off. 0 is a jump.
        year: How long a year lasts. Give it only if the scenario has no lab unit of time.

    Returns:
        The scenario with that protocol.

    Examples:
        >>> from ssfbm import seasons
        >>> seasons("spruce-radial", "0.6 MPa", years=10, low="40 %", high="85 %").protocol.duration
        21915.0
    """
    base = as_scenario(scenario)
    if year is None and not Scales.of(base).time.unit:
        reason = Remark("must be given in model units, since the scenario has no lab unit of time", "missing")
        raise InputError({("year",): reason})
    asked = _Seasons.ask(
        base,
        load=load,
        years=years,
        years_after=years_after,
        low=low,
        high=high,
        loading_time=loading_time,
        year="1 year" if year is None else year,
    )
    warn_of_bare_loads(asked, [load])
    return asked
