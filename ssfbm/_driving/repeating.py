"""Repeats a logged history, so that one year of weather can stand for fifty."""

import warnings
from itertools import dropwhile, pairwise

import numpy as np
import pydantic

from .._model.bare_loads import warn_of_bare_loads
from .._model.loading import with_loading_time
from .._model.parameters import Step
from .._model.protocol import MAX_STEPS, Protocol
from .._model.questions import Question
from .._model.scenario import Scenario
from .._opening import ScenarioLike, as_scenario
from .._remark import Remark
from .._validation import Count, InputError
from .drive import _TOLERANCES, _steps


class _Repetition(Question):
    times: Count = pydantic.Field(ge=1)

    def steps(self, scenario: Scenario) -> list[Step]:
        history = scenario.protocol._conditioned()
        if _load_varies(history):
            if self.loading_time:
                reason = Remark("must be 0, since the history has its own changes of load", "load_varies")
                raise InputError({("loading_time",): reason})
            return _end_to_end(history._rescaled(self.load), self.times)
        loaded = Protocol(step.replace(load=self.load) for step in history)
        _, *steps = _end_to_end(loaded, self.times)
        start = Step(duration=0, moisture=history.start_moisture)  # the load comes after the conditioning
        return with_loading_time([start, *steps], self.loading_time)


def _load_varies(history: Protocol) -> bool:
    ramp_starts = {before.load for before, step in pairwise(history) if step.ramp and step.duration}
    return len(ramp_starts | {step.load for step in history if step.duration}) > 1


def _end_to_end(history: Protocol, times: int) -> list[Step]:
    """Only the first time is the specimen conditioned. Later, the air jumps back to where the history began."""
    again = list(dropwhile(lambda step: not step.duration, history))
    if not again:
        raise InputError({("protocol",): Remark("takes no time, so there is nothing to repeat", "empty")})
    start = history[-len(again) - 1]
    if again[0].ramp and (start.load, start.moisture) != (again[-1].load, again[-1].moisture):
        again.insert(0, start)
    steps = len(history) + (times - 1) * len(again)
    if steps > MAX_STEPS:
        reason = f"would make {steps:,} steps; the limit is {MAX_STEPS:,}"
        raise InputError({("times",): Remark(reason, "too_many_steps", steps=steps, limit=MAX_STEPS)})
    return [*history, *again * (times - 1)]


def _thinned(history: Protocol, tolerance: float) -> Protocol:
    corners = [(0.0, history[0].load, history[0].moisture)]
    for step in history[1:]:
        now = corners[-1][0]
        if step.duration and not step.ramp:
            corners.append((now, step.load, step.moisture))
        corners.append((now + step.duration, step.load, step.moisture))
    time, load, moisture = np.array(corners).T
    return Protocol(_steps(time, load, moisture, tolerance)[0])


def thinned_to_repeat(scenario: Scenario, times: object) -> tuple[Scenario, list[Remark]]:
    """The scenario with no more steps than can be repeated so often, and a warning if some had to go.

    Where that cannot be done, it stays as it is, for `repeated` to refuse.
    """
    history = scenario.protocol._conditioned()
    if not isinstance(times, int | float) or times * len(history) <= MAX_STEPS:
        return scenario, []
    for tolerance in _TOLERANCES:
        if times * len(thinner := _thinned(history, tolerance)) <= MAX_STEPS:
            warning = (
                f"To stay within {MAX_STEPS:,} steps, the history was thinned from {len(history):,} steps to "
                f"{len(thinner):,}, within {100 * tolerance:g} % of the dry–wet range and of the peak load."
            )
            return scenario.replace(protocol=thinner), [Remark(warning, "thinned", tolerance=tolerance)]
    return scenario, []


def repeated(
    scenario: ScenarioLike, times: int, *, load: float | str | None = None, loading_time: float | str = 0
) -> Scenario:
    """Repeat a scenario's protocol, so that one year of weather can stand for fifty.

    The air jumps back to its first value each time. If that would make more steps than a protocol may have,
    the history is first thinned, by up to 8 % of its range, and a warning says so.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        times: How often the protocol is run through, counting the first time.
        load: Takes the place of a constant load, or becomes the peak of one that changes. A bare number is
            in model units.
        loading_time: How long a constant load takes to go on. 0 is a jump.

    Returns:
        The scenario with the longer protocol.

    Examples:
        >>> from ssfbm import repeated
        >>> repeated("single-cycle", 3).protocol.cycles
        3
    """
    base, thinning = thinned_to_repeat(as_scenario(scenario), times)
    peak = base.peak_load if load is None else load
    asked = _Repetition.ask(base, load=peak, times=times, loading_time=loading_time)
    for warning in thinning:
        warnings.warn(warning, stacklevel=2)
    warn_of_bare_loads(asked, [] if load is None else [load])
    return asked
