"""Turns a protocol into samples, where the result is recorded, and legs, which the kernel follows.

On a leg the load moves linearly at fixed moisture, and at its end the moisture jumps. So a moisture
ramp becomes a staircase. Holds and load ramps are followed exactly, however they are cut.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._result import Floats, Ints
from .._scenario import Scenario
from .._validation import InputError

STAIRS_FROM_DRY_TO_WET = 100
MAX_LEGS = 10_000_000
# Each gap between samples is a tenth longer than the last, from τ/20: straight lines between them
# then miss a creep transient by about 0.1 % of its height.
_GAP_GROWTH = 0.1
# Short protocols get enough samples for smooth curves; very long ones share a budget.
_SMOOTH_STEP, _SMOOTH_RUN, _SAMPLE_BUDGET = 200, 400, 2_000_000

LEG = np.dtype([("start", "f8"), ("duration", "f8"), ("load", "f8"), ("moisture", "f8"), ("sample", "i8")])


class Samples(NamedTuple):
    """Sample 0 is the dry, unloaded start."""

    time: Floats
    gap: Floats  # time since the sample before, exact even where `time` has run out of digits
    load: Floats
    moisture: Floats
    stairs: Ints  # moisture jumps that stand in for a ramp since the sample before
    step_ends: Ints


def _expand(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of the given sizes: each member's group, and its place in the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def _before(values: Floats) -> Floats:
    return np.concatenate(([0.0], values[:-1]))


def _between(start: Floats, end: Floats, share: Floats) -> Floats:
    return np.where(share == 1, end, start + (end - start) * share)


def plan_samples(scenario: Scenario, resolution: int) -> Samples:
    steps = [(step.duration, step.load, step.moisture, step.ramp) for step in scenario.protocol]
    duration, load, moisture, ramp = np.array(steps).T
    old_load, old_moisture = _before(load), _before(moisture)
    ramps = (ramp > 0) & (duration > 0)
    jumps = np.where(ramps, 0, (load != old_load).astype(int) + (moisture != old_moisture))

    creep_time = min(scenario.material.creep_time_dry, scenario.material.creep_time_wet)
    stretch = np.log1p(2 * duration / creep_time)
    fewest = np.clip(_SMOOTH_RUN // len(steps), 1, _SMOOTH_STEP)
    gaps = np.clip(np.ceil(stretch / _GAP_GROWTH), fewest, _SAMPLE_BUDGET // len(steps)).astype(int)
    # Even a step that does nothing has a sample to close it.
    gaps = np.where(duration > 0, gaps * resolution, jumps == 0)
    _refuse_past_limit(int((jumps + gaps).sum()))

    step, place = _expand(jumps + gaps)
    # How far through its step each sample lies. Ramps too begin with whatever creep is under way.
    share = np.maximum(place + 1 - jumps[step], 0) / np.maximum(gaps[step], 1)
    stretch = np.maximum(stretch[step], 1e-9)
    share = np.expm1(share * stretch) / np.expm1(stretch)
    elapsed = share * duration[step]

    first_of_two = (jumps[step] == 2) & (place == 0)
    load_goes_first = (np.abs(load) < np.abs(old_load))[step]
    moved = np.where(ramps[step], share, 1.0)
    sample_load = _between(old_load[step], load[step], moved * ~(first_of_two & ~load_goes_first))
    sample_moisture = _between(old_moisture[step], moisture[step], moved * ~(first_of_two & load_goes_first))

    climb = np.abs(sample_moisture - _before(sample_moisture)) * ramps[step]
    stairs = np.ceil(climb * STAIRS_FROM_DRY_TO_WET * resolution).astype(int)
    _refuse_past_limit(len(step) + int(stairs.sum()))
    columns = (
        _before(np.cumsum(duration))[step] + elapsed,
        elapsed - np.where(place > 0, _before(elapsed), 0),
        sample_load,
        sample_moisture,
        stairs,
    )
    return Samples._make([*(np.concatenate(([0], column)) for column in columns), np.cumsum(jumps + gaps)])


def plan_legs(samples: Samples) -> NDArray[np.void]:
    sample, place = _expand(samples.stairs + 1)
    stairs = samples.stairs[sample]
    # Each stair is climbed at the middle of its time, which keeps creep accurate to second order.
    begin = np.maximum(place - 0.5, 0) / stairs.clip(1)
    end = np.where(place == stairs, 1, (place + 0.5) / stairs.clip(1))
    climbed = np.minimum((place + 1) / stairs.clip(1), 1)

    legs = np.empty(len(sample), LEG)
    legs["start"] = _before(samples.time)[sample] + begin * samples.gap[sample]
    legs["duration"] = (end - begin) * samples.gap[sample]
    legs["load"] = _between(_before(samples.load)[sample], samples.load[sample], end)
    legs["moisture"] = _between(_before(samples.moisture)[sample], samples.moisture[sample], climbed)
    legs["sample"] = sample
    return legs


def _refuse_past_limit(legs: int) -> None:
    if legs > MAX_LEGS:
        reason = f"needs {legs:,} sub-steps; the limit is {MAX_LEGS:,}. Use fewer steps, or jumps for ramps"
        raise InputError({("protocol",): reason})
