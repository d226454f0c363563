"""Twin specimens: the same bundle without load, at steady humidity, or loaded at once."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._model.parameters import Step
from .._model.protocol import Protocol
from .._model.scenario import Scenario
from .._result import Floats, Result
from .._simulate import simulate

Simulate = Callable[[Scenario], Result]

# A twin keeps this trace of the load, which no strain can show. It is then sampled and stepped exactly as its
# run is, so that the error in a large swelling cancels. A power of two leaves the loads' ratios as they are.
_TRACE_OF_LOAD = 2.0**-100
_STRAINS = "strain", "elastic", "creep", "swelling", "slip", "conventional_strain", "_conventional_swelling"


def simulate_like(result: Result) -> Simulate:
    return partial(simulate, resolution=result._replay.plan.resolution)


def without_load(scenario: Scenario) -> Scenario:
    steps = (step.model_copy(update={"load": step.load * _TRACE_OF_LOAD}) for step in scenario.protocol)
    return scenario.replace(protocol=Protocol(steps))


def at_steady_humidity(scenario: Scenario) -> Scenario:
    return scenario.replace(swing_factor=0)


def loaded_at_once(scenario: Scenario, load: float) -> Scenario:
    """In balance with the start's humidity, and then under the load for no time."""
    start = Step(duration=0, moisture=scenario.protocol.start_moisture)
    return scenario.replace(protocol=Protocol([start, start.replace(load=load)]))


def less_twin(result: Result, unloaded: Result) -> Result:
    """The result with each of its strains less that of its twin without load; NaN once the twin has failed."""
    result, unloaded = result.from_start(), unloaded.from_start()
    count = min(len(result.time), len(unloaded.time))
    # Only the last stable state before a failure lies between the samples that the two have in common.
    shared = np.flatnonzero(result.time[:count] == unloaded.time[:count])

    def difference(own: Floats, twins: Floats) -> Floats:
        matched = np.interp(result.time, unloaded.time, twins, right=np.nan)
        matched[shared] = twins[shared]
        return own - matched

    strains: dict[str, Any] = {
        name: difference(getattr(result, name), getattr(unloaded, name))
        for name in _STRAINS
        if getattr(result, name) is not None
    }
    return replace(result, **strains)


def less_swelling(result: Result) -> Result:
    """Close to `due_to_load`, and needs no twin: it keeps only what would slip without load."""
    shown = replace(result, strain=result.strain - result.swelling, swelling=np.zeros(len(result.time)))
    if result.conventional_strain is None or result._conventional_swelling is None:
        return shown
    conventional = result.conventional_strain - result._conventional_swelling
    return replace(shown, conventional_strain=conventional, _conventional_swelling=shown.swelling)


def due_to_load(result: Result, run: Simulate) -> Result:
    """The result with its *load strain* in place of its strain, and likewise its parts."""
    return less_twin(result, run(without_load(result.scenario)))
