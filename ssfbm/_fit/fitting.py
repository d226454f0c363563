"""The fit as users call it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from .._answers.fits import Fit
from .._model.scenario import Scenario
from .._opening import ScenarioLike, as_scenario
from .._reading.measurement import Measurement
from .._simulate import estimate_seconds
from .._validation import InputError
from ..studies._runner import MAX_SECONDS, cores
from .findings import Findings
from .forward import STAND_IN
from .options import Options
from .problem import Problem
from .search import Search, runs_for
from .space import Bounds, Candidate

_PATIENCE = 600  # in core-seconds: a longer history gets fewer starts
_LEAST_EFFORT = 0.25


def fit(
    scenario: ScenarioLike,
    measurement: Measurement | Sequence[Measurement],
    free: Iterable[str] | Bounds | None = None,
    *,
    fixed: Mapping[str, Any] | None = None,
    hold_out: Mapping[int, float | str] | None = None,
    failed: Collection[int] = (),
    tolerance: float | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[float, Scenario], object] | None = None,
    max_seconds: float = MAX_SECONDS,
) -> Fit:
    """Fit one material to one or more tests. The conventional model is fitted too, to compare with.

    By default, fibers swell unevenly and do not weaken, and every parameter that the tests can tell about is
    varied. Bounds, fixed values and times may be text with a unit, such as "1.3 GPa" or "200 h". A bare
    parameter is in model units. docs/fitting.md has the method.

    Parameters:
        scenario: Gives any lab units, and the parameters that are not varied. A `Scenario`, a preset's name
            or the path of a scenario file. With nothing to start from, pass `Scenario()`.
        measurement: A list of `Measurement` values with a strain. Each is run under its own history. A single
            one that is not in a list is run under the scenario's protocol instead, as `drive` has set it.
        free: The names to vary, or a dict from each to its `(low, high)`. They may be any of `FIT_BOUNDS`,
            `broken_fibers`, `swelling_drives_slip` and `isotherm`.
        fixed: A dict of known values: parameters, lab units, the dry `modulus` in the load's unit, the
            `swelling_percent` from dry to wet, or the specimens' `thickness` in mm. `{"weakens": True}` takes
            the paper's rules.
        hold_out: A dict from a test's index to the time from which it is predicted and not fitted. A bare
            time is in that test's unit, and 0 holds out all of it.
        failed: The indices of the tests that ended because the specimen broke. Unless `free` is given, the
            fit then takes the paper's rules.
        tolerance: How closely the steps follow each history, as for `drive`.
        seed: Picks the starts of the search. On one machine, the same seed gives the same fit.
        executor: Any `concurrent.futures.Executor`. By default, a thread for each core; processes are faster.
        progress: A function `progress(done, best_scenario_so_far)`, where `done` runs from 0 to 1. It may raise
            `StopIteration` to end the fit with what has been found.
        max_seconds: A fit that would take more core-seconds than this is refused.

    Returns:
        The fitted scenario, its errors and the range of each parameter.

    Examples:
        >>> from ssfbm import fit, read_measurement
        >>> test = read_measurement("assets/synthetic-example.csv")
        >>> found = fit("single-cycle", [test], free=["compliance_wet"], hold_out={0: "200 h"})
        >>> found.nrmse < 0.05, found.tests[0].nrmse_held_out < 0.05  # of the fit, and of the prediction
        (True, True)
    """
    options = Options(
        as_scenario(scenario), measurement, free, fixed or {}, hold_out or {}, failed, tolerance
    )
    effort = _effort(options, max_seconds)

    def report(done: float, problem: Problem, best: Candidate) -> None:
        if progress:
            progress(done, findings.scenario_for(problem, [best]))

    pool = executor or ThreadPoolExecutor(cores())
    try:
        search = Search(options, pool, seed, report)
        findings = Findings(options, *search.conventional())
        space = options.bundle_space
        if options.is_like_wood:
            space = replace(space, choices={**space.choices, "isotherm": (findings.better_isotherm,)})
        conventional = findings.conventional_fields
        stuck_problem, stuck = search.without_slip(space, conventional)
        stuck_fields = stuck_problem.space.fields_at(stuck)
        problem, good_fits = search.with_slip(space, conventional, stuck_fields, effort)
    finally:
        if not executor:
            pool.shutdown(cancel_futures=True)
    return findings.fit(
        problem, good_fits, findings.scenario_for(stuck_problem, [stuck]), search.is_cut_short
    )


def _effort(options: Options, max_seconds: float) -> float:
    """The fraction of the usual starts that there is time for."""
    space, specimens = options.bundle_space, options.specimens[options.units.isotherm]
    a_run = sum(estimate_seconds(each.scenario.replace(fibers=STAND_IN.fibers)) for each in specimens)
    effort = min(max(_PATIENCE / (runs_for(space, 1) * a_run), _LEAST_EFFORT), 1)
    runs = runs_for(space, effort)
    if runs * a_run > max_seconds:
        raise InputError(
            f"this fit needs about {runs:,} runs and up to {runs * a_run:,.0f} core-seconds; the limit is "
            f"{max_seconds:,.0f}. Vary fewer parameters, or use a shorter file"
        )
    return effort
