"""The seeded global search."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from .._result import Floats
from .problem import Problem

POPULATION, GENERATIONS = 64, 100
POLISHED, POLISH_STEPS = 8, 25


def _polish(problem: Problem, point: Floats) -> Floats:
    from scipy.optimize import least_squares

    return least_squares(
        problem.errors, point, problem.slopes, (0, 1), x_scale=0.1, max_nfev=POLISH_STEPS, ftol=1e-4
    ).x


def search(
    problem: Problem,
    executor: Executor,
    seed: int,
    generations: int,
    report: Callable[[float, Floats], None],
    start: Floats | None = None,
) -> Floats:
    """Differential evolution finds the basins, and least squares descends into the best few."""
    from scipy.optimize import differential_evolution
    from scipy.stats import qmc

    if not problem.bounds:
        return np.empty(0)
    population = qmc.LatinHypercube(len(problem.bounds), rng=seed).random(POPULATION)
    evolved = differential_evolution(
        problem.cost,
        [(0, 1)] * len(problem.bounds),
        init=population,
        x0=start,
        maxiter=generations,
        strategy="randtobest1bin",
        recombination=0.9,
        tol=0.001,
        rng=seed,
        polish=False,
        updating="deferred",  # so that the result does not depend on the number of workers
        workers=executor.map,
        callback=lambda intermediate_result: report(
            0.7 * intermediate_result.nit / generations, intermediate_result.x
        ),
    )
    ranked = evolved.population[np.argsort(evolved.population_energies, kind="stable")]
    best = evolved.x
    for done, point in enumerate(
        executor.map(_polish, [problem] * POLISHED, ranked[:: POPULATION // POLISHED]), 1
    ):
        best = min(best, point, key=problem.cost)
        report(0.7 + 0.3 * done / POLISHED, best)
    return best
