"""The main loop: drift to the next event, record the stable state, run the avalanche."""

from typing import NamedTuple

from . import watch
from .avalanche import avalanche
from .closure import elastic_strain, set_moisture
from .compiler import compiled, entry_point, inlined
from .creep import fiber_stress
from .drift import drift
from .state import LOAD, MOISTURE, NO_SLIP, Floats, Record, State


class Request(NamedTuple):
    until_leg: int  # pause before this leg
    until_event: int  # stop for good just before this trigger or jump
    stress: Floats  # to be filled with each fiber's stress at the end; may be empty


@inlined
def _record(state: State, sample: Record) -> None:
    material, now = state.material[0], state.now[0]
    sample.time, sample.load, sample.moisture = now.time, now.load, now.moisture
    sample.elastic = elastic_strain(material, now, now.load)
    sample.creep = now.creep_sum / now.intact
    sample.swelling = material.swelling * now.moisture
    sample.slip = now.slip_sum / now.intact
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
    now = state.now[0]
    if leg.load != now.load:
        now.load = leg.load
        return LOAD
    set_moisture(state.material[0], now, leg.moisture)
    watch.rebuild(state)
    return MOISTURE


@compiled
def _advance(state: State, request: Request) -> None:
    """Run until the request is met, the bundle has failed or the avalanche buffer is full."""
    now = state.now[0]
    if now.leg == 0:
        set_moisture(state.material[0], now, 0.0)
        watch.rebuild(state)

    while now.leg < request.until_leg and now.intact and now.avalanches < len(state.avalanches):
        leg = state.legs[now.leg]
        trigger, cause = NO_SLIP, LOAD
        if leg.duration > 0 and now.leg_share < 1:
            trigger, cause = drift(state, leg)
        # Written before every event, so that a failure leaves the last stable state behind.
        _record(state, state.samples[leg.sample])

        if trigger == NO_SLIP and leg.load == now.load and leg.moisture == now.moisture:
            now.leg, now.leg_share = now.leg + 1, 0.0
            continue
        if now.events == request.until_event:
            now.halted = True
            break
        now.events += 1
        if trigger == NO_SLIP:
            cause = _jump(state, leg)
        avalanche(state, cause, trigger)

    if now.intact:
        for fiber in range(len(request.stress)):
            request.stress[fiber] = fiber_stress(state, fiber)


advance = entry_point(_advance)
