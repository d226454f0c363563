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
    """Fit one material, and the conventional model beside it, to a list of tests, each under its own history.

    A single measurement, not in a list, is fitted under the scenario's protocol, as `drive` gives it.

    - `free` names what to vary, or maps it to its bounds: parameters of `FIT_BOUNDS`, `broken_fibers`,
      `swelling_drives_slip` and `isotherm`. The rest then comes from the scenario. By default all that the tests
      can touch is varied, under uneven swelling without weakening, on a board with a chain of four elements.
    - `fixed` gives values that are known, among them the dry `modulus`, `swelling_percent` and the specimens'
      `thickness`. `fixed={"weakens": True}` takes the paper's rules.
    - `hold_out` maps a test's index to the time from which it is only predicted: 0 for all of it.
    - `failed` lists the tests that ended because the specimen broke. That too takes the paper's rules.
    - `tolerance` is as for `drive`.

    Bounds, fixed values and times may be text with a unit, such as "1.3 GPa" or "200 h".

    The search is global, and the same for the same `seed` on one machine. `executor` and `max_seconds` are as
    for a study. `progress(share, best_so_far)` gets a scenario, and may raise `StopIteration` to end with that.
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
