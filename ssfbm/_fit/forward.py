"""The forward model: puts one material after another through the same history, as cheaply as a search needs."""

from typing import Any, NamedTuple

import numpy as np

from .. import _conventional
from .._engine import schedule, zones
from .._engine.schedule import Samples
from .._engine.thresholds import Draw, dealt_deviations
from .._model.calibration import Conventional
from .._model.parameters import Material
from .._model.scenario import Scenario
from .._model.units import Units
from .._result import Floats
from .space import Model, unchecked

_GOLDEN_RATIO = (5**0.5 - 1) / 2  # its multiples fill the gaps between each other most evenly


class Resolution(NamedTuple):
    """Of a stand-in for the full-size bundle. Each zone has the Weibull quantiles, so few fibers stand for many."""

    fibers: int
    layers: int  # from a face to the middle
    stride: float  # how far a sub-step moves the moisture


STAND_IN = Resolution(fibers=2304, layers=5, stride=0.16)


class _Fibers(NamedTuple):
    zoning: zones.Zoning
    in_blocks: Floats
    deviations: Floats


def _quantiles(zoning: zones.Zoning) -> _Fibers:
    """With the thresholds for m = 1. Each zone's lie between those of the other zones, and it has all kinds alike."""
    offsets = (0.5 + np.arange(len(zoning.sizes)) * _GOLDEN_RATIO) % 1
    by_zone = [
        -np.log1p(-(np.arange(size) + offset) / size)
        for size, offset in zip(zoning.sizes, offsets, strict=True)
    ]
    slots = len(zoning.blocks) * zones.BLOCK
    thresholds, deviations = np.full(slots, np.inf), np.zeros(slots)
    thresholds[zoning.slots] = np.concatenate(by_zone)
    deviations[zoning.slots] = np.concatenate([dealt_deviations(zone, len(zone)) for zone in by_zone])
    return _Fibers(zoning, thresholds, deviations)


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


class ForwardModel:
    def __init__(self, scenario: Scenario, resolution: Resolution | None, times: Floats) -> None:
        """With no resolution, the bundle is the scenario's own. The samples include `times`.

        The scenario's material says which of diffusion and a chain there are, and how fast they may be.
        """
        bundle, protocol = scenario.bundle, scenario.protocol
        self._diffuses = scenario.material.diffusion_time > 0 and len(set(protocol.moisture_range)) > 1
        self._open_faces, self._units = bundle.open_faces, scenario.units or Units()
        own = Resolution(bundle.fibers, zones.fineness(bundle, 1), schedule.stride_for(bundle, 1))
        fibers, layers, self._stride = resolution or own

        material = self._as_run(scenario.material)
        self.plan = schedule.plan_protocol(schedule.Protocol.of(scenario), material, self._stride, 1)
        if (resolution or not len(times)) and schedule.takes_substeps(material):
            self.plan = min(self.plan, _sampled_at(times, self.plan), key=lambda plan: len(plan.time))
        self._legs = schedule.plan_legs(self.plan)
        self._stress_unit = material.stress_unit
        self._last_uptake: tuple[tuple[float, float], _conventional.Uptake] | None = None

        zoning = (
            zones.by_depth(fibers, bundle.open_faces, layers) if self._diffuses else zones.uniform(fibers)
        )
        if resolution:
            self._fibers = _quantiles(zoning)
        else:
            drawn = Draw(bundle, 1, zoning)
            self._fibers = _Fibers(zoning, drawn.in_blocks, drawn.deviations)

    def _as_run(self, model: Any) -> Any:
        return model if self._diffuses else unchecked(model, {"diffusion_time": 0.0})

    def strain(self, model: Model) -> Floats:
        """One a sample, as far as the bundle lasts, and counted from the start."""
        model = self._as_run(model)
        strain = self._of_bundle(model) if isinstance(model, Material) else self._of_conventional(model)
        return self.plan.from_start(strain)

    def _of_bundle(self, material: Material) -> Floats:
        from .._engine.run import Run  # Numba is slow to import

        fibers = self._fibers._replace(in_blocks=self._fibers.in_blocks ** (1 / material.weibull_shape))
        run = Run(material, fibers, self._legs, schedule.shortened(self._stride, material))
        run.replay(len(self._legs))
        return run.samples["strain"][: run.finished_samples]

    def _of_conventional(self, model: Conventional) -> Floats:
        # Most probes of a search leave the water as it was.
        diffusion, last = (model.diffusion_time, model.diffusivity_ratio), self._last_uptake
        if last is None or last[0] != diffusion:
            last = self._last_uptake = (
                diffusion,
                _conventional.uptake(model, self.plan, self._open_faces, self._units),
            )
        return _conventional.strain_under(model, self.plan, self._stress_unit, last[1])
