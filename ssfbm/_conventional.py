"""The model that wood engineers use: independent elements in a row, and no fibers. See docs/model.md.

    ε = D(φ̄)·σ + Σcₖ + m₁ + m₂ + α·φ̄        dmⱼ = (Mⱼ·σ − mⱼ)·|dφ̄| / μⱼ

The specimen's mean moisture φ̄ comes from the engine's diffusion.
"""

from typing import NamedTuple

import numpy as np

from ._engine import schedule, zones
from ._engine.schedule import TIME_RATIO, Samples
from ._engine.thresholds import draw
from ._model.calibration import Conventional
from ._model.parameters import Bundle, Material
from ._model.scenario import Scenario
from ._model.units import Units
from ._result import Floats

# In % RH. A smaller turn of the specimen's moisture is taken for the sensor's noise, which would else add up to
# more cycles the more often it is logged.
NOISE_BAND = 4.0
_POINTS = 1600  # of the lattice whose mean moisture is taken
_LAYERS = 10
STRIDE = 0.5 / _LAYERS


class Uptake(NamedTuple):
    """One entry a sample."""

    mean_moisture: Floats
    travel: Floats  # ∫|dφ̄| so far, without the noise


class ConventionalRun(NamedTuple):
    """One entry a sample. Strains are in model units, and count from the dry state, as those of a `Result` do."""

    plan: Samples
    strain: Floats
    swelling: Floats

    @property
    def time(self) -> Floats:
        return self.plan.time

    def at(self, plan: Samples, time: Floats, series: Floats) -> Floats:
        """One of the series at the first samples of another plan for the same protocol."""
        span = plan.time[-1] or 1
        # Both plans have the same jumps, and this clock moves on at each.
        own_clock = self.time / span + np.cumsum(self.plan.gap == 0)
        return np.interp(time / span + np.cumsum(plan.gap[: len(time)] == 0), own_clock, series)


def _turning_points(humidity: Floats, band: float) -> list[int]:
    """The start, and each extreme that the humidity then leaves by more than `band`. The last need not be left."""
    changes = np.flatnonzero(np.diff(humidity)) + 1
    rises = humidity[changes] > humidity[changes - 1]
    extremes = changes[np.append(rises[1:] != rises[:-1], True)[: len(changes)]].tolist()
    points, direction, levels = [0], 0.0, humidity.tolist()
    for sample in extremes:
        change = levels[sample] - levels[points[-1]]
        if change * direction > 0:
            points[-1] = sample
        elif abs(change) > band:
            points.append(sample)
            direction = change
    return points


def _travel(moisture: Floats, humidity: Floats, band: float) -> Floats:
    """Between two turning points, only a move beyond the furthest so far counts."""
    points = np.array(_turning_points(humidity, band))
    swings = np.append(np.diff(moisture[points]), 0)
    swing = np.searchsorted(points, np.arange(len(moisture)), side="right") - 1
    before = np.cumsum(np.abs(swings)) - np.abs(swings)
    gained = np.sign(swings)[swing] * (moisture - moisture[points][swing])
    return np.maximum.accumulate(before[swing] + gained)


def uptake(
    model: Conventional, plan: Samples, open_faces: int, units: Units, band: float = NOISE_BAND
) -> Uptake:
    moisture = plan.moisture
    if model.diffusion_time and np.ptp(moisture[plan.conditioned :]):
        from ._engine.run import Run  # Numba is slow to import

        inert = Material(
            diffusion_time=model.diffusion_time, diffusivity_ratio=model.diffusivity_ratio, weibull_scale=1e30
        )
        fibers = draw(Bundle(fibers=_POINTS), 2, zones.by_depth(_POINTS, open_faces, _LAYERS))
        legs = schedule.plan_legs(plan._replace(load=np.zeros(len(moisture))))
        run = Run(inert, fibers, legs, STRIDE / plan.resolution)
        run.replay(len(legs))
        moisture = run.samples["mean_moisture"]
    since_start = moisture[plan.conditioned :]
    travel = _travel(since_start, units.humidity(since_start), band)
    return Uptake(moisture, np.concatenate([np.zeros(plan.conditioned), travel]))


def _relaxed(progress: Floats, target: Floats) -> Floats:
    """Solves dy = (target − y)·dx from y = 0, for each row. `progress` has the dx from each sample to the next.

    That is exact for a target that is linear in between. The recurrence is solved by doubling: after each
    round, a sample holds what twice as many before it have left to it.
    """
    lost = -np.expm1(-progress)
    late = np.where(progress > 1e-6, 1 - lost / np.maximum(progress, 1e-6), progress / 2)
    kept, values = 1 - lost, (lost - late) * target[:, :-1] + late * target[:, 1:]
    reach = 1
    while reach < values.shape[1]:
        values[:, reach:] += kept[:, reach:] * values[:, :-reach]
        kept[:, reach:] *= kept[:, :-reach].copy()
        reach *= 2
    return np.append(0, values.sum(axis=0))


def strain_under(model: Conventional, plan: Samples, stress_unit: float, water: Uptake) -> Floats:
    moisture, stress = water.mean_moisture, plan.load * stress_unit

    def between(dry: float, wet: float, at: Floats = moisture) -> Floats:
        return dry + (wet - dry) * at

    elements = np.arange(model.creep_elements, dtype=float)[:, None]
    fractions = model.creep_growth**-elements
    creep_time = between(model.creep_time_dry, model.creep_time_wet, (moisture[1:] + moisture[:-1]) / 2)
    progress = (
        plan.gap[1:] / creep_time * TIME_RATIO**elements,
        np.diff(water.travel) / np.array([[model.quick_swings], [model.slow_swings]]),
    )
    targets = (
        fractions / fractions.sum() * between(model.creep_dry, model.creep_wet) * stress,
        np.array([[model.quick_mechanosorption], [model.slow_mechanosorption]]) * stress,
    )
    delayed = _relaxed(np.vstack(progress), np.vstack(targets))
    return between(model.compliance_dry, model.compliance_wet) * stress + delayed + model.swelling * moisture


def plan_for(model: Conventional, scenario: Scenario, resolution: int = 1) -> Samples:
    times = {name: getattr(model, name) for name in ("creep_time_dry", "creep_time_wet", "diffusion_time")}
    # Without weakening, a plan leads straight from sample to sample, and has no stairs.
    alike = Material(**times, creep_elements=model.creep_elements, weakens=False)
    return schedule.plan_protocol(schedule.Protocol.of(scenario), alike, STRIDE / resolution, resolution)


def conventional_run(scenario: Scenario, resolution: int = 1) -> ConventionalRun | None:
    """None unless the scenario's calibration holds that model.

    It follows the protocol, the open faces and the thickness, but no other change to the bundle's material.
    """
    tested = scenario.calibration
    if not (tested and tested.conventional):
        return None
    model, fitted, band = tested.conventional, tested.good_fits[0], NOISE_BAND
    if fitted.diffusion_time:
        slowing = scenario.material.diffusion_time / fitted.diffusion_time
        model = model.replace(diffusion_time=min(model.diffusion_time * slowing, 1e15))
        band /= max(slowing, 1) ** 0.5  # a thicker specimen damps the noise, and true swings too
    plan = plan_for(model, scenario, resolution)
    water = uptake(model, plan, scenario.bundle.open_faces, scenario.units or Units(), band)
    strain = strain_under(model, plan, fitted.stress_unit, water)
    return ConventionalRun(plan, strain, model.swelling * water.mean_moisture)
