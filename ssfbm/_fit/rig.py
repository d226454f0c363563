"""Puts one material after another through the same history, as cheaply as a search needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._engine import schedule, zones
from .._engine.schedule import Samples
from .._engine.thresholds import Draw, dealt_deviations
from .._model.parameters import Material
from .._model.scenario import Scenario
from .._result import Floats
from .space import unchecked

_GOLDEN, _SILVER = (5**0.5 - 1) / 2, 2**0.5 - 1
_DRAWS = 16


class Grade(NamedTuple):
    """A stand-in for the full-size bundle. Every zone has the Weibull quantiles, so few fibers stand for many."""

    fibers: int
    cells: int  # from a face to the middle
    stride: float


COARSE, MEDIUM = Grade(784, 6, 0.16), Grade(2304, 8, 0.07)


def _quantiles(zoning: zones.Zoning, draw: int) -> Floats:
    """The thresholds for m = 1. Each zone's lie between those of other zones, and of other draws."""
    offsets = (0.5 + np.arange(len(zoning.sizes)) * _GOLDEN + draw * _SILVER) % 1
    shares = [(np.arange(size) + offset) / size for size, offset in zip(zoning.sizes, offsets, strict=True)]
    in_blocks = np.full(len(zoning.blocks) * zones.BLOCK, np.inf)
    in_blocks[zoning.slots] = -np.log1p(-np.concatenate(shares))
    return in_blocks


def _sampled_at(times: Floats, plan: Samples) -> Samples:
    """The same course, sampled only at its corners and at these times."""
    corners, samples = np.union1d(np.flatnonzero(plan.gap == 0), plan.step_ends), np.arange(len(plan.time))
    times = times[times < plan.time[-1]]
    later = np.searchsorted(plan.time[corners], times).clip(1)
    room = np.minimum(plan.time[corners[later]] - times, times - plan.time[corners[later - 1]])
    places = np.union1d(corners, np.interp(times[room > 1e-9 * plan.time[-1]], plan.time, samples))
    time, load, moisture = (
        np.interp(places, samples, each) for each in (plan.time, plan.load, plan.moisture)
    )
    return plan._replace(
        time=time,
        gap=np.diff(time, prepend=0),
        load=load,
        moisture=moisture,
        stairs=np.zeros(len(time), int),
        step_ends=np.searchsorted(places, plan.step_ends),
    )


class _Drawn(NamedTuple):
    zoning: zones.Zoning
    in_blocks: Floats
    deviations: Floats


class Rig:
    def __init__(self, scenario: Scenario, grade: Grade | None, times: Floats) -> None:
        """With no grade, the bundle is the scenario's own, and draw 1 is that of another seed.

        The scenario's material says which of diffusion and a chain there are, and how fast they may be.
        """
        steps, bundle = schedule.Protocol.of(scenario), scenario.bundle
        stays_uniform = np.ptp(steps.moisture) == 0 and (steps.duration[0] == 0 or steps.moisture[0] == 0)
        self._diffuses = scenario.material.diffusion_time > 0 and not stays_uniform
        material = self._as_run(scenario.material)
        self.fibers, cells, self._stride = grade or (
            bundle.fibers,
            zones.fineness(bundle, 1),
            schedule.stride_for(bundle, 1),
        )
        self.plan = schedule.plan_protocol(steps, material, self._stride, 1)
        if grade and schedule.takes_substeps(material):
            self.plan = min(self.plan, _sampled_at(times, self.plan), key=lambda plan: len(plan.time))
        self._legs, self._zoning = schedule.plan_legs(self.plan), zones.uniform(self.fibers)
        if self._diffuses:
            self._zoning = zones.by_depth(self.fibers, bundle.open_faces, cells)
        if grade:
            self._draws = [_quantiles(self._zoning, draw) for draw in range(_DRAWS)]
        else:
            self._draws = [
                Draw(bundle.replace(seed=seed), 1, self._zoning).in_blocks
                for seed in (bundle.seed, bundle.seed ^ 1)
            ]
        self._starts_moist = self.plan.time[1] == 0 and self.plan.moisture[1] > 0 and self.plan.load[1] == 0

    def _as_run(self, material: Material) -> Material:
        if self._diffuses or not material.diffusion_time:
            return material
        return unchecked(material, {"diffusion_time": 0.0})

    def run(self, material: Material, draw: int) -> NDArray[np.void]:
        """The samples as far as the bundle lasts, with strains that count from the start."""
        from .._engine.run import Run  # Numba is slow to import

        thresholds = self._draws[draw % len(self._draws)] ** (1 / material.weibull_shape)
        stride = schedule.shortened(self._stride, material)
        drawn = _Drawn(self._zoning, thresholds, dealt_deviations(thresholds, self.fibers))
        run = Run(self._as_run(material), drawn, self._legs, stride)
        run.replay(len(self._legs))
        samples = run.samples[: run.finished_samples]
        if self._starts_moist and len(samples) > 1:
            samples["strain"][1:] -= samples["strain"][1]
        return samples
