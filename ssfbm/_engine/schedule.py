"""Turns a protocol into samples, where the result is recorded, and legs, which the kernel follows.

Where the kernel follows an exact course, a leg moves the load linearly at fixed moisture, and at its
end the moisture jumps. So a moisture ramp becomes a staircase. Where it takes sub-steps, a leg leads
straight from one sample to the next.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Bundle, Material
from .._model.scenario import Scenario
from .._result import Floats, Ints
from .._validation import InputError
from .zones import fineness

STAIRS_FROM_DRY_TO_WET = 100
MAX_LEGS = 10_000_000
TIME_RATIO = 10  # of one creep element to the next faster one
# Each gap between samples is a tenth longer than the last, from τ/20: straight lines between them
# then miss a creep transient by about 0.1 % of its height.
_GAP_GROWTH = 0.1
# Diffusion and a chain spread a transient over decades, so that it bends less in each.
_SPREAD_GAP_GROWTH = 0.2
_SKIN_TIME = 1e-3  # of T: until then, a jump has let in too little water to matter
_AFTERMATH = 5  # a step feels what happened this many of its own durations before it
# Short protocols get enough samples for smooth curves; very long ones share a budget.
_SMOOTH_STEP, _SMOOTH_RUN, _SAMPLE_BUDGET = 200, 400, 2_000_000

LEG = np.dtype(
    [(name, "f8") for name in ("start", "duration", "load", "moisture")]
    + [("sample", "i4"), ("conditions", "i4")]  # whether its moisture is everywhere at once
)


class Protocol(NamedTuple):
    """The steps as columns."""

    duration: Floats
    load: Floats
    moisture: Floats
    ramp: NDArray[np.bool_]

    @classmethod
    def of(cls, scenario: Scenario) -> "Protocol":
        steps = [(step.duration, step.load, step.moisture, step.ramp) for step in scenario.protocol]
        duration, load, moisture, ramp = np.array(steps).T
        return cls(duration, load, moisture, (ramp > 0) & (duration > 0))


class Samples(NamedTuple):
    """Sample 0 is the dry, unloaded start."""

    time: Floats
    gap: Floats  # time since the sample before, exact even where `time` has run out of digits
    load: Floats
    moisture: Floats
    stairs: Ints  # moisture jumps that stand in for a ramp since the sample before
    step_ends: Ints
    conditioned: int  # the samples up to this one belong to a first step of no duration
    substeps: int  # about how many the kernel will take
    stride: float  # how far one moves the moisture, and the load as a fraction of its peak
    resolution: int

    @property
    def starts_moist(self) -> bool:
        """Whether sample 1 is the specimen in balance with moist air, before any load."""
        return bool(self.time[1] == 0 and self.moisture[1] > 0 and self.load[1] == 0)

    def from_start(self, strain: Floats) -> Floats:
        """The strain as a laboratory measures it: from a moist start, if there is one, and not from dry."""
        if not (self.starts_moist and len(strain) > 1):
            return strain
        return np.concatenate(([0], strain[1:] - strain[1]))


def takes_substeps(material: Material) -> bool:
    """Fibers that do not weaken may slip without end, so they cannot be followed from slip to slip either."""
    return material.diffusion_time > 0 or material.creep_elements > 1 or not material.weakens


def stride_for(bundle: Bundle, resolution: int) -> float:
    return 0.5 / fineness(bundle, resolution)  # so that errors in time and in space are alike


def shortened(stride: float, material: Material) -> float:
    """A fiber slips by its threshold at the end of a sub-step, so that must not change much in one."""
    return stride / min(max(abs(math.log(material.wet_factor)), 1), 4)


def _expand(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of the given sizes: each member's group, and its place in the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def _before(values: Floats) -> Floats:
    return np.concatenate(([0.0], values[:-1]))


def _between(start: Floats, end: Floats, along: Floats) -> Floats:
    return np.where(along == 1, end, start + (end - start) * along)


def _changes(steps: Protocol) -> Floats:
    """How far each step moves the moisture, and the load as a fraction of its peak."""
    peak = np.abs(steps.load).max() or 1
    return np.abs(steps.load - _before(steps.load)) / peak + np.abs(steps.moisture - _before(steps.moisture))


def _spacing(steps: Protocol, material: Material) -> tuple[Floats, Floats]:
    """For each step, the logarithm of its last gap over its first, and how many gaps it needs."""
    fastest = min(material.creep_time_dry, material.creep_time_wet) / TIME_RATIO ** (
        material.creep_elements - 1
    )
    if material.diffusion_time > 0:
        fastest = min(
            fastest, max(_SKIN_TIME * material.diffusion_time / max(material.diffusivity_ratio, 1), 1e-30)
        )
    stretch = np.log1p(2 * steps.duration / fastest)
    if not takes_substeps(material):
        return stretch, stretch / _GAP_GROWTH

    # Here samples cost sub-steps, so only a jump starts at the fastest time, and small changes get few:
    # the error of straight lines goes as the change times the square of the gaps' growth.
    changes, start = _changes(steps), _before(np.cumsum(steps.duration))
    total, lasting = np.cumsum(changes), np.flatnonzero(steps.duration)
    jumped = total - changes * steps.ramp
    jumped[lasting] -= _before(total[lasting])
    recent = (
        total - _before(total)[np.searchsorted(start + steps.duration, start - _AFTERMATH * steps.duration)]
    )
    earlier = steps.duration.copy()
    earlier[lasting[1:]] = steps.duration[lasting[:-1]]
    gentle = np.log1p(steps.duration / np.maximum(np.minimum(earlier, steps.duration), fastest))
    after_jump, otherwise = stretch * np.sqrt(jumped.clip(0, 1)), gentle * np.sqrt(recent.clip(0, 1))
    return np.where(after_jump > otherwise, stretch, gentle), np.maximum(
        after_jump, otherwise
    ) / _SPREAD_GAP_GROWTH


def plan_samples(scenario: Scenario, resolution: int) -> Samples:
    stride = shortened(stride_for(scenario.bundle, resolution), scenario.material)
    return plan_protocol(Protocol.of(scenario), scenario.material, stride, resolution)


def plan_protocol(steps: Protocol, material: Material, stride: float, resolution: int) -> Samples:
    duration, load, moisture, ramps = steps
    old_load, old_moisture = _before(load), _before(moisture)
    jumps = np.where(ramps, 0, (load != old_load).astype(int) + (moisture != old_moisture))

    stretch, needed = _spacing(steps, material)
    fewest = min(max(_SMOOTH_RUN // len(duration), 1), _SMOOTH_STEP)
    gaps = np.clip(np.ceil(needed), fewest, _SAMPLE_BUDGET // len(duration)).astype(int)
    # Even a step that does nothing has a sample to close it.
    gaps = np.where(duration > 0, gaps * resolution, jumps == 0)
    step_ends = np.cumsum(jumps + gaps)
    strides = int(_changes(steps).sum() / stride) if takes_substeps(material) else 0
    _refuse_past_limit(int(step_ends[-1]) + strides)

    step, place = _expand(jumps + gaps)
    # How far through its step each sample lies. Ramps too begin with whatever creep is under way.
    along = np.maximum(place + 1 - jumps[step], 0) / np.maximum(gaps[step], 1)
    stretch = np.maximum(stretch[step], 1e-9)
    along = np.expm1(along * stretch) / np.expm1(stretch)
    elapsed = along * duration[step]

    first_of_two = (jumps[step] == 2) & (place == 0)
    load_goes_first = (np.abs(load) < np.abs(old_load))[step]
    moved = np.where(ramps[step], along, 1.0)
    sample_load = _between(old_load[step], load[step], moved * ~(first_of_two & ~load_goes_first))
    sample_moisture = _between(old_moisture[step], moisture[step], moved * ~(first_of_two & load_goes_first))

    climb = np.abs(sample_moisture - _before(sample_moisture)) * ramps[step] * (not takes_substeps(material))
    stairs = np.ceil(climb * STAIRS_FROM_DRY_TO_WET * resolution).astype(int)
    substeps = len(step) + int(stairs.sum()) + strides
    _refuse_past_limit(substeps)
    columns = (
        _before(np.cumsum(duration))[step] + elapsed,
        elapsed - np.where(place > 0, _before(elapsed), 0),
        sample_load,
        sample_moisture,
        stairs,
    )
    conditioned = int(step_ends[0]) if duration[0] == 0 else 0
    from_start = (np.concatenate(([0], column)) for column in columns)
    return Samples._make([*from_start, step_ends, conditioned, substeps, stride, resolution])


def plan_legs(samples: Samples) -> NDArray[np.void]:
    if not samples.stairs.any():
        sample = np.arange(len(samples.time))
        return _legs(samples, sample, _before(samples.time), samples.gap, samples.load, samples.moisture)
    sample, place = _expand(samples.stairs + 1)
    stairs = samples.stairs[sample]
    # Each stair is climbed at the middle of its time, which keeps creep accurate to second order.
    begin = np.maximum(place - 0.5, 0) / stairs.clip(1)
    end = np.where(place == stairs, 1, (place + 0.5) / stairs.clip(1))
    climbed = np.minimum((place + 1) / stairs.clip(1), 1)

    start = _before(samples.time)[sample] + begin * samples.gap[sample]
    load = _between(_before(samples.load)[sample], samples.load[sample], end)
    moisture = _between(_before(samples.moisture)[sample], samples.moisture[sample], climbed)
    return _legs(samples, sample, start, (end - begin) * samples.gap[sample], load, moisture)


def _legs(samples: Samples, sample: Ints, *columns: Floats) -> NDArray[np.void]:
    legs = np.empty(len(sample), LEG)
    for name, column in zip(LEG.names or (), (*columns, sample, sample <= samples.conditioned), strict=True):
        legs[name] = column
    return legs


def _refuse_past_limit(legs: int) -> None:
    if legs > MAX_LEGS:
        reason = f"needs {legs:,} sub-steps; the limit is {MAX_LEGS:,}. Use fewer steps, or jumps for ramps"
        raise InputError({("protocol",): reason})
