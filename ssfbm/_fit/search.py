"""The seeded search, over a landscape with many optima.

Least squares descends from many starts. CMA-ES, which single slips do not stop, goes on from the best, in
rounds that each keep the better half. Every generation meets another draw of the stand-in bundle, so that
no single fiber can be fitted, and every round is judged on the full-size bundle. Each start is a task of
its own, so the result does not depend on the number of workers.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._result import Floats
from .problem import Problem
from .space import Candidate, Space

# Where on the cube a start is drawn. The rest comes from the fit without slip.
_LIKELY = {
    "creep_dry": (0.2, 0.7),
    "creep_wet": (0.2, 0.7),
    "creep_time_dry": (0.2, 0.9),
    "creep_time_wet": (0.2, 0.9),
    "creep_growth": (0.1, 0.5),
    "weibull_shape": (-0.25, 0.65),  # wood's thresholds scatter widely, so many start on the bound
    "weibull_scale": (0.1, 0.6),
    "weakening_decay": (0.05, 0.85),
    "failure_limit": (0.5, 0.95),
    "wet_factor": (0.1, 0.95),
    "reverse_factor": (0.1, 0.95),
}
# Without slip, slow diffusion may stand in for a slow rise of the strain. So half the starts do not follow that.
_BRISK_DIFFUSION = {"diffusion_time": (0.45, 0.65)}
_DRAWS_A_START, _DESCENT_STEPS, _POPULATION = 8, 8, 12
_GENERATIONS = 3, 6, 10, 5  # a parameter, in each round; the last has a larger bundle
_POLISHED, _POLISH_STEPS = 2, 5
_PERFECT = 0.005  # a cost that the scatter between bundles would hide any gain on
_DIFFERENT = 0.15  # of a parameter's range


class Problems(NamedTuple):
    coarse: Problem
    medium: Problem
    full: Problem


def starts_for(space: Space, effort: float) -> int:
    size = len(space.bounds) + 2 * sum(len(options) - 1 for options in space.choices.values())
    return max(round(2.3 * size * effort), 4)


def runs_for(space: Space, effort: float) -> int:
    """About how many runs of the coarse bundle the search is worth."""
    generations = sum(count / 2 ** (1 + round_) for round_, count in enumerate(_GENERATIONS))
    return round(
        starts_for(space, effort) * (len(space.bounds) + 2) * (_DESCENT_STEPS + generations * _POPULATION)
    )


def _cost(candidate: Candidate) -> float:
    return candidate.cost


def judged(problem: Problem, candidate: Candidate) -> Candidate:
    return replace(candidate, cost=problem.cost(candidate.point, candidate.choices))


def _descend(problem: Problem, steps: int, probe: float, starts: Sequence[Candidate]) -> Candidate:
    """From the best of the starts."""
    from scipy.optimize import least_squares

    start = min((judged(problem, each) for each in starts), key=_cost)
    if not len(start.point):
        return start
    found = least_squares(
        partial(problem.errors, choices=start.choices),
        start.point.clip(1e-6, 1 - 1e-6),
        partial(problem.slopes, choices=start.choices, probe=probe),
        (0, 1),
        max_nfev=steps,
        ftol=1e-3,
    )
    return min(start, replace(start, point=found.x, cost=math.sqrt(2 * found.cost)), key=_cost)


def covariance(problem: Problem, at: Candidate, allowance: float, widest: float) -> Floats:
    """The ellipsoid in which the squared cost grows by `allowance`, as far as the slopes can tell."""
    slopes = problem.slopes(at.point, at.choices, probe=0.02)
    shape = np.linalg.inv(slopes.T @ slopes / allowance + np.eye(len(at.point)) / widest**2)
    return (shape + shape.T) / 2


def _evolve(problem: Problem, judge: Problem, generations: int, seeded: tuple[Candidate, int]) -> Candidate:
    from cmaes import CMA  # type: ignore[import-untyped]

    start, seed = seeded
    if len(start.point) < 2:
        return judged(judge, start)
    # A copy loses its random state, as it does on the way to another process.
    if optimiser := deepcopy(start.optimiser):
        optimiser.reseed_rng(seed)
    else:
        shape = covariance(problem, start, (0.3 * start.cost) ** 2 + 1e-8, widest=0.12)
        optimiser = CMA(start.point.copy(), 1.0, cov=shape, seed=seed, population_size=_POPULATION)
    finalists = [start.point]
    for left in reversed(range(generations)):
        asked = np.array([optimiser.ask() for _ in range(_POPULATION)])
        points = asked.clip(0, 1)
        costs = np.array([problem.cost(point, start.choices, optimiser.generation) for point in points])
        # The distance from the cube draws a search back into it.
        optimiser.tell(list(zip(asked, costs * (1 + np.sum((asked - points) ** 2, axis=1)), strict=True)))
        if left in (0, 5):
            finalists.append(optimiser.mean.clip(0, 1))
    return min(
        (judged(judge, Candidate(point, start.choices, optimiser=optimiser)) for point in finalists),
        key=_cost,
    )


def distance(first: Candidate, second: Candidate) -> float:
    rules = any(first.choices[name] != second.choices[name] for name in first.choices.keys() - {"isotherm"})
    return float(np.abs(first.point - second.point).max(initial=0) + _DIFFERENT * rules)


def leaders(candidates: Iterable[Candidate], count: int) -> list[Candidate]:
    """The best that are clearly different from each other."""
    chosen: list[Candidate] = []
    for candidate in sorted(candidates, key=_cost):
        if len(chosen) < count and all(distance(candidate, other) >= _DIFFERENT for other in chosen):
            chosen.append(candidate)
    return chosen


class Search:
    def __init__(
        self, executor: Executor, seed: int, report: Callable[[float, Problem, Candidate], None]
    ) -> None:
        """`report` gets the share done, and the best candidate of the stage so far."""
        self._executor, self._random, self._report = executor, np.random.default_rng(seed), report
        self._share = 0.0
        # Once `report` has raised StopIteration, each stage follows only its first start.
        self.cut_short = False

    def _each(
        self, problem: Problem, task: Callable[[Any], Candidate], items: Sequence[Any], until: float
    ) -> list[Candidate]:
        found: list[Candidate] = []
        for candidate in self._executor.map(task, items[:1] if self.cut_short else items):
            found.append(candidate)
            share = self._share + (until - self._share) * len(found) / len(items)
            try:
                self._report(share, problem, min(found, key=_cost))
            except StopIteration:
                self.cut_short = True
                break
        self._share = until
        return found

    def _descend(
        self, problem: Problem, starts: Sequence[Sequence[Candidate]], steps: int, probe: float, until: float
    ) -> list[Candidate]:
        return self._each(problem, partial(_descend, problem, steps, probe), starts, until)

    def _drawn(self, space: Space, shares: Mapping[str, float], turn: int) -> list[Candidate]:
        """A few points to start from, with the choices whose turn it is."""
        choices = {}
        for name, options in space.choices.items():
            turn, option = divmod(turn, len(options))
            choices[name] = options[option]
        likely = _LIKELY | (_BRISK_DIFFUSION if turn % 2 else {})
        ranges = [
            likely.get(name) or (shares.get(name, 0.15), shares.get(name, 0.85)) for name in space.bounds
        ]
        low, high = np.reshape(ranges, (-1, 2)).T
        return [
            Candidate(np.clip(self._random.uniform(low, high), 0, 1), choices) for _ in range(_DRAWS_A_START)
        ]

    def without_slip(self, problems: Problems) -> Candidate:
        space = problems.coarse.space
        starts = [self._drawn(space, {}, turn) for turn in range(len(space.bounds) + 2)]
        best = min(self._descend(problems.coarse, starts, 3 * _DESCENT_STEPS, 0.002, 0.04), key=_cost)
        return self._descend(problems.full, [[best]], _DESCENT_STEPS, 0.002, 0.05)[0]

    def with_slip(self, problems: Problems, shares: Mapping[str, float], effort: float) -> list[Candidate]:
        """Candidates under one isotherm, judged on the full-size bundle. `shares` are of the fit without slip."""
        coarse, medium, full = problems
        count = starts_for(coarse.space, effort)
        starts = [self._drawn(coarse.space, shares, turn) for turn in range(count)]
        starts += [[coarse.space.given(isotherm)] for isotherm in coarse.space.choices["isotherm"]]
        found = self._descend(coarse, starts, _DESCENT_STEPS, 0.03, 0.15)
        best = min(found, key=_cost)
        # One has the strongest fibers, so that slip can only add to the fit without it.
        strongest = np.array([shares.get(name, 1.0) for name in coarse.space.bounds])
        pool = [judged(full, Candidate(strongest, best.choices))]
        for round_, generations in enumerate(_GENERATIONS, 1):
            # After the first round, all go on under the best one's isotherm.
            isotherm = {"isotherm": best.choices["isotherm"]} if round_ > 1 else {}
            seeded = [
                (replace(each, choices={**each.choices, **isotherm}), int(self._random.integers(2**31)))
                for each in leaders(found, max(round(count / 2**round_), _POLISHED))
            ]
            problem = medium if round_ == len(_GENERATIONS) else coarse
            evolve = partial(_evolve, problem, full, generations * len(coarse.space.bounds))
            found = self._each(full, evolve, seeded, 0.15 + 0.8 * round_ / len(_GENERATIONS))
            pool += found
            best = min(pool, key=_cost)
            if best.cost < _PERFECT or self.cut_short:
                break
        pool = [each for each in pool if each.choices["isotherm"] == best.choices["isotherm"]]
        # Where nothing but the search's own coarseness is left of the error, ever finer probes remove it.
        for probe in (0.004, 0.002, 0.001, 0.0005) if best.cost < _PERFECT else (0.004,):
            pool += self._descend(
                full, [[each] for each in leaders(pool, _POLISHED)], _POLISH_STEPS, probe, 0.99
            )
        return pool
