"""Follows a leg in sub-steps, where there is no exact course to follow.

A sub-step is two moves, each with its own avalanche: first the moisture, then the load and creep.
It is as long as it can be while the moisture and the load move by no more than their strides.
"""

from . import chain, diffusion, sweeps, watch
from .closure import elastic_strain, set_moisture, weigh_zones
from .compiler import compiled, inlined
from .state import CREEP, LOAD, MOISTURE, Record, State

_MOST_GROWTH = 4.0  # from one sub-step to the next
_SHORTEST = 1e-290  # a fraction of anything shorter could round to 0, and time would stand still
_SUBSTEPS_A_RUNAWAY, _MOST_RUNAWAY_SUBSTEPS = 10, 1000  # while creep grows by a factor e, and in a leg


@compiled
def take_up_moisture(state: State) -> None:
    """Give each zone the moisture of its cell."""
    now, cells = state.now, state.cells
    slip_strain_before = now.slip_sum / now.stiffness if now.stiffness else 0.0
    for index in range(len(state.zones)):
        zone = state.zones[index]
        set_moisture(state, zone, min(max(cells[zone.row, zone.column].moisture, 0.0), 1.0))
    weigh_zones(state)
    now.moisture_slip += now.slip_sum / now.stiffness - slip_strain_before  # from the new weights
    if state.material.only_sweeps and now.leg:
        sweeps.lower_limits(state)
    else:
        watch.rebuild(state)


@inlined
def _toward(value: float, target: float, along: float) -> float:
    return target if along == 1 else value + (target - value) * along


@inlined
def _longest_substep(state: State, leg: Record, remaining: float) -> float:
    material, now = state.material, state.now
    duration, load_change = min(remaining, now.next_substep), abs(leg.load - now.load)
    if load_change > material.load_stride > 0:
        duration = min(duration, remaining * (material.load_stride / load_change))
    if chain.may_run_away(state):
        shortest = leg.duration / _MOST_RUNAWAY_SUBSTEPS
        while duration > shortest and chain.runs_away_within(state, _SUBSTEPS_A_RUNAWAY * duration):
            duration /= 2
    return duration


@inlined
def _soak(state: State, leg: Record) -> bool:
    """Begin a sub-step: choose its length, and move the moisture. Returns whether any has moved."""
    material, now = state.material, state.now
    remaining = leg.duration * (1 - now.along_leg)
    duration = max(_longest_substep(state, leg, remaining), min(remaining, _SHORTEST))
    while True:
        # The lower bound keeps time moving where a leg is at the limit of floating point.
        along = max(duration / remaining, 1e-12 * now.along_leg, 1e-300) if duration < remaining else 1.0
        air = _toward(now.moisture, leg.moisture, along)
        if material.diffusion_time > 0:
            moved = diffusion.try_substep(material, state.cells, duration, now.moisture, air)
        else:
            moved, state.cells[0, 0].trial = abs(air - now.moisture), air
            now.moisture_jump = moved
        strides = moved / material.moisture_stride
        if not (strides > 2 and duration > _SHORTEST):  # put this way, NaN ends the loop too
            break
        duration /= strides * (1 if now.along_leg else strides)  # after a jump, uptake goes as √t
        now.next_substep = duration
    if duration == now.next_substep or strides * now.next_substep > duration:
        now.next_substep = max(duration / max(strides, 1 / _MOST_GROWTH), _SHORTEST)

    chain.note_start(state)
    now.moisture, now.along_rest = air, along
    diffusion.accept(state.cells, duration)
    if moved:
        take_up_moisture(state)
    return moved > 0


@inlined
def _creep(state: State, leg: Record) -> int:
    """End the sub-step. The cause of any slips is whichever of load and creep moves the strain further."""
    now = state.now
    along, load, creep_sum = now.along_rest, now.load, now.creep_sum
    now.load = _toward(load, leg.load, along)
    chain.creep(state, leg.duration * (1 - now.along_leg) * along)
    now.along_leg, now.along_rest = _toward(now.along_leg, 1.0, along), 0.0
    now.time = leg.start + leg.duration * now.along_leg
    by_load = abs(elastic_strain(state, now.load - load))
    return LOAD if by_load > 0 and by_load >= abs(now.creep_sum - creep_sum) / now.stiffness else CREEP


@compiled
def move(state: State, leg: Record) -> int:
    """Make the next move of a leg. Returns the cause of any slips that follow."""
    if not state.now.along_rest and _soak(state, leg):
        return MOISTURE
    return _creep(state, leg)
