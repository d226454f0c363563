"""The fit as users call it."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from .._parameters import Material
from .._reading.measurement import Measurement
from .._result import Floats
from .._scenario import Scenario
from .._simulate import estimate_seconds, simulate
from .._validation import InputError, suggestion
from ..studies._runner import MAX_SECONDS, cores
from .estimates import Estimate, estimates
from .problem import Bounds, Problem
from .search import GENERATIONS, POLISH_STEPS, POLISHED, POPULATION, search

FIT_BOUNDS: Bounds = MappingProxyType(
    {
        "compliance_dry": (0.2, 5),
        "compliance_wet": (0.5, 5),
        "creep_dry": (0.003, 20),
        "creep_wet": (0.003, 20),
        "creep_time_dry": (0.03, 300),
        "creep_time_wet": (0.03, 300),
        "swelling": (-5, 40),
        "weibull_shape": (0.5, 10),
        "weibull_scale": (1, 200),
        "weakening_decay": (1, 60),
        "failure_limit": (0.02, 1),
        "wet_factor": (0.1, 1),
        "reverse_factor": (0.1, 1),
    }
)
"""What `fit` can vary, with the bounds that it uses unless told otherwise."""

# The strain scale does the work of the dry compliance, and κ shows only in how a specimen fails.
FREE = tuple(name for name in FIT_BOUNDS if name not in ("compliance_dry", "failure_limit"))
_ONLY_FOR_SLIP = (
    "weibull_shape",
    "weibull_scale",
    "weakening_decay",
    "failure_limit",
    "wet_factor",
    "reverse_factor",
)
_FIBERS = 1000


@dataclass(frozen=True, eq=False)
class Fit:
    scenario: Scenario  # with the fitted material and strain scale, and the bundle of the search
    nrmse: float  # the RMS error over the range of the measured strain
    nrmse_without_slip: float  # the same for the best fit in which no fiber slips
    residuals: Floats  # measured less fitted strain, one a row
    parameters: dict[str, Estimate]


def _bounds(free: Iterable[str] | Bounds, material: Material) -> Bounds:
    bounds = {}
    for name in free:
        if name not in FIT_BOUNDS:
            raise InputError({(name,): f"cannot be fitted: {suggestion(name, FIT_BOUNDS)}"})
        ends = (free[name] if isinstance(free, Mapping) else None) or FIT_BOUNDS[name]
        low, high = (getattr(material.replace(**{name: end}), name) for end in ends)
        if not low < high:
            raise InputError({(name,): f"needs a lower bound below its upper one, not {low:g} and {high:g}"})
        bounds[name] = low, high
    if not bounds:
        raise InputError("choose at least one parameter to fit")
    return bounds


def fit(
    scenario: Scenario,
    measurement: Measurement,
    free: Iterable[str] | Bounds = FREE,
    *,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[float, Scenario], object] | None = None,
    max_seconds: float = MAX_SECONDS,
) -> Fit:
    """Fit the material and the strain scale of a scenario, as `drive` gives it, to the measured strain.

    `free` names the parameters to vary, or maps them to their bounds: by default all of `FIT_BOUNDS` but
    the dry compliance and κ. The search is global, and the same for the same `seed`. It uses 1,000 quantile
    fibers. `progress(share, best_so_far)` gets a scenario; `executor` and `max_seconds` are as for a study.
    """
    bounds = _bounds(free, scenario.material)
    measured = measurement.strain_from_start(scenario)
    if scenario.units is None:
        raise InputError("the scenario needs lab units to be fitted: pass it through `drive` first")
    if np.count_nonzero(~np.isnan(measured)) <= len(bounds) + 1 or not np.nanmax(measured) > np.nanmin(
        measured
    ):
        raise InputError(
            f"fitting {len(bounds)} parameters takes at least {len(bounds) + 2} strains, and they must differ"
        )
    scenario = scenario.replace(fibers=_FIBERS, sampling="quantile")
    runs = POPULATION * GENERATIONS * 3 // 2 + 2 * POLISHED * POLISH_STEPS * len(bounds)
    if (seconds := runs * estimate_seconds(scenario)) > max_seconds:
        raise InputError(
            f"this fit needs about {runs:,} runs and up to {seconds:,.0f} core-seconds; the limit is "
            f"{max_seconds:,.0f}. Use a larger tolerance or a shorter file"
        )

    def reporter(problem: Problem, begin: float, end: float) -> Callable[[float, Floats], Any]:
        return lambda share, point: (
            progress and progress(begin + (end - begin) * share, problem.scenario_at(point))
        )

    full = Problem(scenario, measurement, bounds)
    stuck = Problem(
        scenario.replace(weibull_scale=1e30, fibers=1),
        measurement,
        {n: b for n, b in bounds.items() if n not in _ONLY_FOR_SLIP},
    )
    pool = executor or ThreadPoolExecutor(cores())
    try:
        plain = search(stuck, pool, seed, GENERATIONS // 4, reporter(stuck, 0, 0.15))
        # One member starts from that fit with the strongest fibers, so that slip can only add to it.
        shares = dict(zip(stuck.bounds, plain, strict=True))
        start = np.array([shares.get(name, 0.999) for name in bounds])
        best = search(full, pool, seed, GENERATIONS, reporter(full, 0.15, 0.99), start)
    finally:
        if not executor:
            pool.shutdown(cancel_futures=True)

    fitted = full.scenario_at(best)
    result = simulate(fitted)
    predicted = measurement.predicted(result)
    if result.failure and np.isnan(predicted).mean() > 0.02:
        raise InputError(
            "the bundle fails early everywhere within these bounds. Free weibull_scale, or raise the stress scale"
        )
    residuals = measured - predicted
    return Fit(
        fitted,
        measurement.nrmse(result),
        stuck.cost(plain),
        residuals,
        estimates(full, best, fitted.material),
    )
