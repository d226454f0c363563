"""Gauss–Newton descent over a rough landscape.

Single slips make the cost jump, and a library's least squares takes that for a sign to shrink its steps until it
stands still. Here each step takes new, wide probes of random size, and tries a few dampings from long to short.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._result import Floats
from .problem import MISFIT, Errors, Problem, size_of
from .space import Candidate

_DAMPINGS = 0.03, 0.15, 0.6, 2.5  # times the cost, for a step of 1 in the coordinates
_PROBE_OVER_COST = 5  # as the misfit shrinks, so must the probes
_WIDEST_PROBE = 0.15
_NARROWEST_PROBE = 0.002
_PATIENCE = 3  # steps in a row that gain next to nothing
_LEAST_GAIN = 0.002


@dataclass(frozen=True, eq=False)
class Descent:
    problem: Problem
    guide: Problem  # gives the slopes: the same problem, or a quicker stand-in
    steps: int
    is_smooth: bool = False

    def __call__(self, task: tuple[list[Candidate], int]) -> Candidate:
        """From the best of some starts, with a seed of its own, so that no result depends on the workers."""
        starts, seed = task
        random = np.random.default_rng(seed)
        start = (
            min(starts, key=lambda each: size_of(self.problem.misfit(each)[0])) if starts[1:] else starts[0]
        )
        errors, idle_steps = self.problem.errors(start), 0
        best = replace(start, cost=size_of(*errors.values()))
        for _ in range(self.steps if len(best.point) else 0):
            before = best.cost
            best, errors = self._step(best, errors, random)
            idle_steps = idle_steps + 1 if best.cost >= (1 - _LEAST_GAIN) * before else 0
            if idle_steps == _PATIENCE:
                break
        return best

    def _step(self, here: Candidate, errors: Errors, random: np.random.Generator) -> tuple[Candidate, Errors]:
        widest = _NARROWEST_PROBE if self.is_smooth else _WIDEST_PROBE
        probe, count = np.clip(_PROBE_OVER_COST * here.cost, _NARROWEST_PROBE, widest), len(here.point)
        # A prior that is met has no slope, and its runs can be spared.
        unmet = {name: values for name, values in errors.items() if name == MISFIT or values.any()}
        slopes = self.guide.slopes(
            here, probe * random.uniform(0.6, 1.4, count) * random.choice([-1, 1], count), unmet
        )
        trials = [
            replace(here, point=point)
            for point in self._points(here, slopes, np.concatenate(list(unmet.values())))
        ]
        best = here, errors
        for misfit, trial in sorted(
            ((self.problem.misfit(each)[0], each) for each in trials), key=lambda pair: size_of(pair[0])
        ):
            if size_of(misfit) < best[0].cost:  # else no prior could save it
                found = self.problem.errors(trial, misfit=misfit)
                if (cost := size_of(*found.values())) < best[0].cost:
                    best = replace(trial, cost=cost), found
        return best

    def _points(self, here: Candidate, slopes: Floats, errors: Floats) -> list[Floats]:
        """Where the slopes lead within the bounds, for each damping."""
        from scipy.optimize import lsq_linear

        (low, high), count = self.problem.space.box, len(here.point)
        basis, triangle = np.linalg.qr(slopes)
        target = np.append(-basis.T @ errors, np.zeros(count))
        systems = (
            np.vstack([triangle, (damping * here.cost + 1e-12) * np.eye(count)]) for damping in _DAMPINGS
        )
        moves = (
            lsq_linear(system, target, (low - here.point, high - here.point), method="bvls").x
            for system in systems
        )
        return [np.clip(here.point + move, low, high) for move in moves]
