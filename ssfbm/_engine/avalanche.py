"""Slipping, breaking, and the avalanche that one slip sets off."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from . import watch
from .closure import driving_strain
from .compiler import compiled, inlined
from .creep import fiber_creep, refresh_memory
from .state import BLOCK, FORWARD, LOAD, MOISTURE, NO_SLIP, REVERSE, State

# While all overshoots point one way, the order of slips changes the strain by about 1/N, so a block of
# fibers may slip together. Bundles up to this size always go strictly furthest-first.
SMALL_BUNDLE = 500


@inlined
def _break(state: State, fiber: int) -> None:
    material, now = state.material[0], state.now[0]
    if material.removes_broken:
        now.creep_sum -= fiber_creep(state, fiber)
        now.slip_sum -= state.slip[fiber]
        now.memory_sum -= state.memory[fiber]
    state.threshold[fiber] = math.inf
    now.intact -= 1


@inlined
def _slip(state: State, fiber: int, direction: int, strain: float) -> int:
    """Slip a fiber once, and again while the mirrored `strain` is past its limit. Returns how often."""
    material, now = state.material[0], state.now[0]
    mirror, factor = watch.sign(direction), watch.threshold_factor(state, direction)
    slip, threshold = mirror * state.slip[fiber], state.threshold[fiber]
    before = count = state.slip_count[fiber]
    while True:
        count += 1
        slip += factor * threshold
        threshold *= material.weakening
        if count > material.slip_limit or strain <= slip + factor * threshold:
            break

    shift = mirror * slip - state.slip[fiber]
    forgotten = shift * (now.slip_response / now.fading)  # creep does not jump when slip does
    state.slip[fiber], state.threshold[fiber], state.slip_count[fiber] = mirror * slip, threshold, count
    state.memory[fiber] -= forgotten
    now.memory_sum -= forgotten
    now.slip_sum += shift
    if count > material.slip_limit:  # the slip that breaks a fiber still moves it
        _break(state, fiber)
    return count - before


@inlined
def _slip_block(state: State, block: int, direction: int, strain: float) -> int:
    mirror, factor = watch.sign(direction), watch.threshold_factor(state, direction)
    # One bit a fiber: finding them all at once is far cheaper than a mispredicted branch for each.
    past = 0
    for place in range(BLOCK):
        past |= int(strain > watch.limit(state, watch.fiber_in(block, place), mirror, factor)) << place
    slips = 0
    while past:
        slips += _slip(state, watch.fiber_in(block, trailing_zeros(past)), direction, strain)
        past &= past - 1
    return slips


@inlined
def _book(state: State, cause: int, slip_strain_before: float) -> None:
    now = state.now[0]
    change = now.slip_sum / now.intact - slip_strain_before
    if cause == LOAD:
        now.load_slip += change
    elif cause == MOISTURE:
        now.moisture_slip += change
    else:
        now.creep_slip += change


@compiled
def avalanche(state: State, cause: int, trigger: int) -> None:
    """Slip until no fiber is past its threshold. `trigger` is the direction of one that is just at it."""
    material, now = state.material[0], state.now[0]
    slip_strain_before = now.slip_sum / now.intact
    forward = reverse = 0
    while now.intact:
        strain = driving_strain(material, now)
        forward_overshoot = strain - watch.lowest_limit(state, FORWARD)
        reverse_overshoot = -strain - watch.lowest_limit(state, REVERSE)
        if trigger != NO_SLIP:
            direction, trigger, one_by_one = trigger, NO_SLIP, True
        elif max(forward_overshoot, reverse_overshoot) > 0:
            direction = FORWARD if forward_overshoot >= reverse_overshoot else REVERSE
            one_by_one = min(forward_overshoot, reverse_overshoot) > 0 or material.fibers <= SMALL_BUNDLE
        else:
            break

        if now.fading < 1e-100:
            refresh_memory(state)
        block = watch.weakest_block(state, direction)
        if one_by_one:
            slips = _slip(state, watch.weakest_fiber(state, block, direction), direction, -math.inf)
        else:
            slips = _slip_block(state, block, direction, watch.sign(direction) * strain)
        watch.note_slips(state, block)
        forward += slips if direction == FORWARD else 0
        reverse += slips if direction == REVERSE else 0

    if forward + reverse:
        entry = state.avalanches[now.avalanches]
        entry.time, entry.cause, entry.forward, entry.reverse = now.time, cause, forward, reverse
        now.avalanches += 1
        now.slips += forward + reverse
    if now.intact:
        _book(state, cause, slip_strain_before)
