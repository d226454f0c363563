"""The main loop: record the stable state, make the next move, run the avalanche that it sets off.

Between jumps, the paper's material drifts exactly to the next slip (drift.py).
Anything else moves in sub-steps (substeps.py).
"""

from typing import NamedTuple

import numpy as np

from . import diffusion, substeps, watch
from .avalanche import avalanche
from .closure import driving_strain, elastic_strain, mechanical_strain
from .compiler import entry_point, inlined
from .drift import drift
from .memory import fiber_stress
from .state import LOAD, MOISTURE, NO_SLIP, Floats, Record, Records, State


class Request(NamedTuple):
    legs: Records
    samples: Records
    avalanches: Records  # a buffer, which the caller empties
    until_leg: int  # pause before this leg
    until_event: int  # stop for good just before this trigger or jump
    stress: Floats  # to be filled with the stress in each place of the blocks at the end; may be empty
    nearness: Floats = np.empty(0)  # likewise, with how near each fiber is to slipping


@inlined
def _record(state: State, sample: Record) -> None:
    material, now = state.material, state.now
    sample.time, sample.load, sample.moisture = now.time, now.load, now.moisture
    sample.mean_moisture, per_stiffness = now.mean_moisture, 1 / now.stiffness
    sample.elastic = elastic_strain(state, now.load)
    sample.creep = now.creep_sum * per_stiffness
    sample.swelling = material.swelling * state.zones[0].moisture + now.swelling_sum * per_stiffness
    sample.slip = now.slip_sum * per_stiffness
    sample.strain = sample.elastic + sample.creep + sample.swelling + sample.slip
    sample.load_slip = now.load_slip
    sample.moisture_slip = now.moisture_slip
    sample.creep_slip = now.creep_slip
    sample.slip_count, sample.broken = now.slips, material.fibers - now.intact
    if now.traced_fiber >= 0:
        sample.traced_stress = fiber_stress(state, now.traced_fiber)
        sample.traced_slip = state.slip[now.traced_fiber]
        sample.traced_slip_count = state.slip_count[now.traced_fiber]


@inlined
def _jump(state: State, leg: Record) -> int:
    """Make the jump that ends a leg. Returns the cause of any slips that follow."""
    now = state.now
    if leg.load != now.load:
        now.load = leg.load
        return LOAD
    if leg.conditions:
        now.start_moisture = leg.moisture
    elif state.material.diffusion_time == 0:
        now.moisture_jump = abs(leg.moisture - now.moisture)
    now.moisture = leg.moisture
    if leg.conditions or state.material.diffusion_time == 0:
        diffusion.fill(state.cells, leg.moisture)
        substeps.take_up_moisture(state)
    return MOISTURE


def _advance(state: State, request: Request) -> None:
    """Run until the request is met, the bundle has failed, an avalanche is held or their buffer is full."""
    now = state.now
    if now.leg == 0:
        substeps.take_up_moisture(state)

    while now.leg < request.until_leg and now.intact and now.avalanches < len(request.avalanches):
        if now.held:
            trigger, cause, now.held = now.held_trigger, now.held_cause, False
        else:
            leg = request.legs[now.leg]
            trigger, cause = NO_SLIP, LOAD
            under_way = leg.duration > 0 and now.along_leg < 1
            substep_due = under_way and state.material.takes_substeps != 0
            if under_way and not substep_due:
                trigger, cause = drift(state, leg)
            # Written before every event, so that a failure leaves the last stable state behind.
            _record(state, request.samples[leg.sample])

            arrived = leg.load == now.load and leg.moisture == now.moisture
            if arrived and trigger == NO_SLIP and not substep_due:
                now.leg, now.along_leg = now.leg + 1, 0.0
                continue
            if now.events == request.until_event:
                now.halted = True
                break
            now.events += 1
            if substep_due:
                cause = substeps.move(state, leg)
            elif trigger == NO_SLIP:
                cause = _jump(state, leg)
        avalanche(state, cause, trigger, request.avalanches[now.avalanches])
        if now.held:
            break

    if now.intact:
        for fiber in range(len(request.stress)):
            request.stress[fiber] = fiber_stress(state, fiber)
        for fiber in range(len(request.nearness)):
            request.nearness[fiber] = watch.nearness(state, fiber, driving_strain(state))
        now.strain = mechanical_strain(state) + state.material.swelling * state.zones[0].moisture


advance = entry_point(_advance)
