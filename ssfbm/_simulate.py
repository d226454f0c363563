"""The way into the engine."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pydantic

from ._conventional import conventional_run
from ._engine.schedule import Samples, plan_samples, takes_substeps
from ._engine.state import SLIPS_IN_ORDER, SMALL_BUNDLE
from ._engine.zones import cell_count
from ._model.scenario import Scenario
from ._result import Result
from ._validation import Count, InputError, Value

MAX_FIBER_UPDATES = 10**12
_SECONDS_BETWEEN_REPORTS = 0.1

# Rough costs, which err on the slow side. A *look* is one check of one fiber against its threshold.
_NANOSECONDS_A_FIBER = 100  # to draw and sort its threshold
_NANOSECONDS_A_LOOK = 0.1
_NANOSECONDS_A_SLIP = 6
_NANOSECONDS_A_SLIP_IF_UNEVEN = 60  # fibers then slip in both directions at once, and so go one by one
_NANOSECONDS_A_SUBSTEP = 300
_NANOSECONDS_A_SUBSTEP_OF_BOTH_MODELS = 2000
# Each fiber's looks in one sub-step.
_LOOKS_IF_WEAKENING = 5
_LOOKS_IN_SWEEPS = 25
_LOOKS_IN_ORDER = 250 * SLIPS_IN_ORDER  # a small bundle without weakening is searched anew for each slip


class _Options(Value):
    resolution: Count = pydantic.Field(ge=1, le=1000)


def simulate(
    scenario: Scenario, progress: Callable[[float, Result], object] | None = None, *, resolution: int = 1
) -> Result:
    """Run a scenario.

    If the bundle fails, that is an outcome and no error: see the result's `failure`.

    Parameters:
        scenario: The `Scenario` to run.
        progress: A function `progress(done, result_so_far)`, where `done` runs from 0 to 1. It is called
            about ten times a second, and at the end. An exception that it raises stops the run.
        resolution: Multiplies the samples, the sub-steps and the layers of diffusion. Raise it to see
            whether an answer depends on them.

    Returns:
        The strain and its parts over time, the avalanches and any failure.

    Examples:
        >>> from ssfbm import preset, simulate
        >>> print(simulate(preset("fatigue")).failure)
        Failed in cycle 10
    """
    samples = _plan(scenario, _Options(resolution=resolution).resolution)
    from ._engine.results import result_of, start  # Numba is slow to import, and refusals need none of it

    run, conventional = start(scenario, samples), conventional_run(scenario, samples.resolution)

    def so_far() -> Result:
        result = result_of(run, scenario, samples)
        if not conventional:
            return result
        strain, swelling = (
            conventional.at(samples, result.time, series)
            for series in (conventional.strain, conventional.swelling)
        )
        return replace(result, conventional_strain=strain, _conventional_swelling=swelling)

    # Pauses let Ctrl-C and progress reports through. They do not change the result.
    material = scenario.material
    weight = _updates(scenario, samples) * (1 + material.slip_limit // 50 if material.weakens else 1)
    legs_between_pauses = max(50_000_000 // weight, 2)
    reported = time.monotonic()
    while run.done < 1:
        run.advance(legs_between_pauses)
        if progress and run.done < 1 and time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS:
            progress(run.done, so_far())
            reported = time.monotonic()
    result = so_far()
    if progress:
        progress(1.0, result)
    return result


def estimate_seconds(scenario: Scenario) -> float:
    """Guess how long `simulate` would take. A scenario that it would refuse is refused here too.

    Parameters:
        scenario: The `Scenario` in question.

    Returns:
        Seconds on one core. The guess is rough, and errs on the slow side.

    Examples:
        >>> from ssfbm import estimate_seconds, preset
        >>> estimate_seconds(preset("fatigue")) < 1
        True
    """
    samples = _plan(scenario, 1)
    has_both_models = scenario.calibration and scenario.calibration.conventional
    a_substep = _NANOSECONDS_A_SUBSTEP_OF_BOTH_MODELS if has_both_models else _NANOSECONDS_A_SUBSTEP
    return 1e-9 * (
        _NANOSECONDS_A_FIBER * scenario.bundle.fibers
        + _slip_nanoseconds(scenario)
        + a_substep * samples.substeps
        + _NANOSECONDS_A_LOOK * _updates(scenario, samples) * _moisture_changes(scenario, samples)
    )


def _slip_nanoseconds(scenario: Scenario) -> float:
    material, fibers = scenario.material, scenario.bundle.fibers
    if not material.weakens:
        return 0  # `_updates` has the sweeps
    slips = fibers * (material.slip_limit + 1)  # as if the bundle collapsed
    return slips * (_NANOSECONDS_A_SLIP_IF_UNEVEN if material.swelling_spread else _NANOSECONDS_A_SLIP)


def _moisture_changes(scenario: Scenario, samples: Samples) -> int:
    if takes_substeps(scenario.material):
        return samples.substeps
    return int(np.maximum(samples.stairs[1:], np.diff(samples.moisture) != 0).sum())


def _updates(scenario: Scenario, samples: Samples) -> int:
    """The work of one change of moisture, counted in looks at a fiber."""
    material, fibers = scenario.material, scenario.bundle.fibers
    if not takes_substeps(material):
        return fibers
    cells = cell_count(scenario, samples.resolution) * (1000 + 100 * material.creep_elements**2)
    if material.weakens:
        return _LOOKS_IF_WEAKENING * fibers + cells
    return (_LOOKS_IN_SWEEPS if fibers > SMALL_BUNDLE else _LOOKS_IN_ORDER) * fibers + cells


def _plan(scenario: Scenario, resolution: int) -> Samples:
    if not isinstance(scenario, Scenario):
        raise InputError(f"expected a Scenario, such as preset('five-cycles'), not {type(scenario).__name__}")
    samples = plan_samples(scenario, resolution)
    changes = _moisture_changes(scenario, samples)
    if _updates(scenario, samples) * changes > MAX_FIBER_UPDATES:
        reason = (
            f"× {changes:,} moisture sub-steps is more work than the limit of {MAX_FIBER_UPDATES:.0e}. "
            f"Use fewer fibers{', a lower resolution' * (resolution > 1)} or a shorter protocol"
        )
        raise InputError({("bundle", "fibers"): reason})
    return samples
