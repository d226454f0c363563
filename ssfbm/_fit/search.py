"""The seeded search, over a landscape with many optima.

The conventional model is smooth, and is fitted first. The bundle starts from it, with its slip drawn at random.
Rounds of descent then each keep the best: first on a stand-in bundle, then with the priors, then at full size.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from .._executors import explaining_cancellation
from .descent import Descent
from .forward import STAND_IN
from .options import Options
from .problem import Problem
from .space import ONLY_FOR_SLIP, Candidate, Space
from .specimens import loading_strain
from .starts import Starts

_DRAWS_FOR_A_START = 20
_FEWEST_STARTS = 4
_SMOOTH_STARTS = 2  # for each choice of rules
_SMOOTH_STEPS = 30
_FIRST_STEPS = 6
_STEPS_WITH_PRIORS = 7
_FULL_SIZE_STEPS = 4
_LAST_STEPS = 8
_VALLEY_STEPS = 2
_FINALISTS = 6
_WINNERS = 2
# Tests at two humidities hardly tell the isotherms apart, so the linear one must be clearly better than wood's.
_LINEAR_ISOTHERM_HANDICAP = 1.3
_NEARLY_EXACT = 0.01  # below this cost, the stand-in is too unlike the full-size bundle to guide it
_DIFFERENT = 0.15  # of the way between a parameter's bounds
_GOOD_FITS = 5
_AS_GOOD_RATIO = 1.3
_AS_GOOD_MARGIN = 0.007

_cost = attrgetter("cost")


def starts_for(space: Space, effort: float) -> int:
    """At least one for each combination of the choices."""
    rules = sum(len(options) - 1 for name, options in space.choices.items() if name != "isotherm")
    combinations = math.prod(map(len, space.choices.values()))
    return max(round(len(space.axes) * (1 + rules) * effort), combinations, _FEWEST_STARTS)


def runs_for(space: Space, effort: float) -> int:
    """About how many runs of the stand-in bundle the search is worth. The later rounds double it."""
    return 2 * starts_for(space, effort) * (_DRAWS_FOR_A_START + _FIRST_STEPS * (len(space.axes) + 5))


def _leaders(space: Space, candidates: Iterable[Candidate], count: int) -> list[Candidate]:
    """The best that are clearly different from each other."""
    chosen: list[Candidate] = []
    for candidate in sorted(candidates, key=_cost):
        if len(chosen) < count and all(space.distance(candidate, other) >= _DIFFERENT for other in chosen):
            chosen.append(candidate)
    return chosen


def _along_the_valley(problem: Problem, best: Candidate) -> list[Candidate]:
    """Clearly different points, in the directions in which the misfit grows least. Few starts may end that well."""
    low, high = problem.space.box
    shape = problem.covariance(best, (best.cost + _AS_GOOD_MARGIN) ** 2 - best.cost**2)
    directions = np.linalg.eigh(shape / np.outer(high - low, high - low)).eigenvectors.T[::-1]
    moves = (
        sign * 2 * _DIFFERENT * (high - low) * each / np.abs(each).max()
        for each in directions
        for sign in (1, -1)
    )
    moved = (replace(best, point=np.clip(best.point + move, low, high)) for move in moves)
    return [each for each in moved if problem.space.distance(each, best) > _DIFFERENT]


class Search:
    """Call `conventional`, `without_slip` and `with_slip` in turn. Each returns its problem and what it found."""

    def __init__(
        self,
        options: Options,
        executor: Executor,
        seed: int,
        report: Callable[[float, Problem, Candidate], None],
    ) -> None:
        """`report` gets the fraction done and the best bundle so far, and may raise StopIteration."""
        self._options, self._executor, self._report = options, executor, report
        self._random = np.random.default_rng(seed)
        self._starts = Starts(self._random, loading_strain(next(iter(options.specimens.values()))))
        self._done = 0.0
        self.is_cut_short = False  # each round then follows only its first start

    def _tell(self, done: float, problem: Problem, best: Candidate) -> None:
        try:
            self._report(done, problem, best)
        except StopIteration:
            self.is_cut_short = True

    @explaining_cancellation()
    def _round(
        self, descent: Descent, starts: Sequence[list[Candidate]], until: float | None = None
    ) -> list[Candidate]:
        """With `until`, the fraction of the search that is done by its end, the round is reported."""
        tasks = [(each, int(self._random.integers(2**31))) for each in starts]
        found: list[Candidate] = []
        for candidate in self._executor.map(descent, tasks[:1] if self.is_cut_short else tasks):
            found.append(candidate)
            if until and not self.is_cut_short:
                done = self._done + (until - self._done) * len(found) / len(tasks)
                self._tell(done, descent.problem, min(found, key=_cost))
                if self.is_cut_short:
                    break
        self._done = until or self._done
        return sorted(found, key=_cost)

    def _drawn(self, space: Space, turn: int, known: Mapping[str, Any]) -> list[Candidate]:
        return [self._starts.draw(space, turn, known) for _ in range(_DRAWS_FOR_A_START)]

    def conventional(self) -> tuple[Problem, dict[str, Candidate]]:
        """The best under each isotherm, with the better isotherm first."""
        space = self._options.conventional_space
        problem, isotherms = Problem(space, self._options.specimens, STAND_IN), space.choices["isotherm"]
        starts = [self._drawn(space, turn, {}) for turn in range(_SMOOTH_STARTS * len(isotherms))]
        found = self._round(Descent(problem, problem, _SMOOTH_STEPS, is_smooth=True), starts)
        found.sort(
            key=lambda each: (
                each.cost * (_LINEAR_ISOTHERM_HANDICAP if each.choices["isotherm"] == "linear" else 1)
            )
        )
        best: dict[str, Candidate] = {}
        for candidate in found:
            best.setdefault(candidate.choices["isotherm"], candidate)
        return problem, best

    def without_slip(self, space: Space, conventional: Mapping[str, Any]) -> tuple[Problem, Candidate]:
        stand_in, full = (
            Problem(space.without_slip(), self._options.specimens, each) for each in (STAND_IN, None)
        )
        space = stand_in.space
        first = space.nearest(conventional)
        self._tell(0.02, stand_in, first)  # so that the conventional model can be shown at once
        starts = [[first], *(self._drawn(space, turn, {}) for turn in range(_SMOOTH_STARTS + 1))]
        found = self._round(Descent(stand_in, stand_in, _SMOOTH_STEPS, is_smooth=True), starts)
        return full, self._round(Descent(full, full, _FULL_SIZE_STEPS, is_smooth=True), [found[:1]], 0.05)[0]

    def with_slip(
        self, space: Space, conventional: Mapping[str, Any], stuck: Mapping[str, Any], effort: float
    ) -> tuple[Problem, list[Candidate]]:
        """The good fits, the best first. `stuck` are the values of the fit without slip."""
        specimens, has_priors = self._options.specimens, self._options.is_like_wood
        plain, stand_in, full = (
            Problem(space, specimens, resolution, with_priors)
            for resolution, with_priors in ((STAND_IN, False), (STAND_IN, has_priors), (None, has_priors))
        )
        # Uneven swelling takes the place of the conventional model's mechanosorption, so the rest carries over.
        shared = {name: value for name, value in conventional.items() if name not in ONLY_FOR_SLIP}
        is_uneven = "swelling_spread" in space.names and not space.base.__dict__["weakens"]
        origins: list[Mapping[str, Any]] = [shared] if is_uneven else [shared, stuck, {}]
        starts = [
            self._drawn(space, turn, origins[turn % len(origins)])
            for turn in range(starts_for(space, effort))
        ]
        given = space.nearest({"isotherm": self._options.units.isotherm})
        starts.append([given])

        def best_of(found: list[Candidate], count: int) -> list[list[Candidate]]:
            isotherm = min(found, key=_cost).choices["isotherm"]
            alike = (each for each in found if each.choices["isotherm"] == isotherm)
            return [[each] for each in _leaders(space, alike, count)]

        found = self._round(Descent(plain, plain, _FIRST_STEPS), starts, 0.35)
        found = self._round(
            Descent(stand_in, stand_in, _STEPS_WITH_PRIORS), best_of(found, len(starts) // 2 + 1), 0.6
        )
        found = self._round(Descent(full, stand_in, _FULL_SIZE_STEPS), best_of(found, _FINALISTS), 0.85)
        # With the strongest fibers, slip can only add to the fit without it.
        strongest = dict.fromkeys(("weibull_scale", "weibull_shape", "threshold_floor"), np.inf)
        found.append(
            full.judged(space.nearest({**stuck, **strongest, "swelling_spread": 0, **found[0].choices}))
        )
        guide = full if found[0].cost < _NEARLY_EXACT else stand_in
        found += self._round(Descent(full, guide, _LAST_STEPS), best_of(found, _WINNERS), 0.95)

        best, *others = (each for [each] in best_of(found, _GOOD_FITS))
        as_good = max(_AS_GOOD_RATIO * best.cost, best.cost + _AS_GOOD_MARGIN)
        good = [best, *(each for each in others if each.cost <= as_good)]
        if len(good) < _GOOD_FITS and space.axes and not self.is_cut_short:
            starts = [[each] for each in _along_the_valley(plain, best)[: _GOOD_FITS + 1 - len(good)]]
            for each in self._round(Descent(full, guide, _VALLEY_STEPS), starts):
                if each.cost <= as_good and all(space.distance(each, other) >= _DIFFERENT for other in good):
                    good.append(each)
        return full, good[:_GOOD_FITS]
