"""Slipping, breaking, and the avalanche that one slip sets off."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from . import memory, sweeps, watch
from .closure import deviation, driving_strain, weigh_zones
from .compiler import compiled, inlined
from .state import FORWARD, LOAD, MOISTURE, NO_SLIP, REVERSE, SLIPS_IN_ORDER, SMALL_BUNDLE, Record, State
from .zones import BLOCK


@inlined
def _break(state: State, fiber: int, zone: Record) -> None:
    now = state.now
    if state.material.removes_broken:
        creep, slip = memory.remove_creep(state, fiber, zone), state.slip[fiber]
        zone.creep_sum, now.creep_sum = zone.creep_sum - creep, now.creep_sum - zone.weight * creep
        zone.slip_sum, now.slip_sum = zone.slip_sum - slip, now.slip_sum - zone.weight * slip
    state.threshold[fiber] = math.inf
    zone.intact, now.intact = zone.intact - 1, now.intact - 1
    now.stiffness -= zone.weight
    zone.intact_deviation_sum -= deviation(state, fiber)
    now.swelling_sum -= zone.weight * (zone.swelling + deviation(state, fiber) * zone.own_swelling)


@inlined
def _slip(state: State, fiber: int, zone: Record, rule: watch.Rule, strain: float) -> int:
    """Slip a fiber once, and again while the mirrored `strain` is past its limit. Returns how often."""
    material = state.material
    slip, threshold = rule.mirror * state.slip[fiber], state.threshold[fiber]
    offset = rule.offset + rule.mirror * deviation(state, fiber) * rule.own_swelling
    before = count = state.slip_count[fiber]
    while True:
        count += 1
        slip += rule.factor * threshold
        threshold *= material.weakening
        if count > material.slip_limit or strain <= slip + rule.factor * threshold + offset:
            break

    shift = rule.mirror * slip - state.slip[fiber]
    if material.remembers:
        memory.before_slip(state, fiber, shift)
    state.slip[fiber], state.threshold[fiber], state.slip_count[fiber] = rule.mirror * slip, threshold, count
    zone.slip_sum += shift
    state.now.slip_sum += zone.weight * shift
    if count > material.slip_limit:  # the slip that breaks a fiber still moves it
        _break(state, fiber, zone)
    return int(count - before)


@inlined
def _past_their_limits(state: State, block: int, rule: watch.Rule, strain: float) -> int:
    """One bit a fiber: finding them all at once is far cheaper than a mispredicted branch for each."""
    past = 0
    for place in range(BLOCK):
        past |= int(strain > watch.limit(state, watch.fiber_in(block, place), rule)) << place
    return past


@inlined
def _slip_weakest(state: State, direction: int, strain: float, one_by_one: bool) -> int:
    """Slip the fiber that is furthest past its limit, or all of its block that are past."""
    block, slips = watch.weakest_block(state, direction), 0
    zone, rule = watch.zone_of(state, block), watch.rule_for(state, block, direction)
    if one_by_one:
        place = watch.weakest_place(state, block, rule, watch.lowest_limit(state, direction))
        slipping, strain = 1 << place, -math.inf
    else:
        slipping = _past_their_limits(state, block, rule, strain)
    while slipping:
        slips += _slip(state, watch.fiber_in(block, trailing_zeros(slipping)), zone, rule, strain)
        slipping &= slipping - 1
    if not zone.intact:
        _close_zone(state, state.blocks[block].zone)
    watch.note_slips(state, block)
    return slips


@compiled
def _close_zone(state: State, index: int) -> None:
    """What rounding has left of a zone must not outweigh far softer ones."""
    state.zones[index].intact_deviation_sum = 0.0
    if state.material.removes_broken:
        state.zones[index].slip_sum = state.zones[index].creep_sum = 0.0
        for k in range(state.chains.shape[1]):
            state.chains[index, k].creep_sum = 0.0
    weigh_zones(state)


@inlined
def _book(state: State, cause: int, slip_strain_before: float) -> None:
    now = state.now
    change = now.slip_sum / now.stiffness - slip_strain_before
    if cause == LOAD:
        now.load_slip += change
    elif cause == MOISTURE:
        now.moisture_slip += change
    else:
        now.creep_slip += change


@inlined
def _in_order(state: State, cause: int, trigger: int, slip_strain_before: float) -> tuple[int, int]:
    """Slip the fiber furthest past its limit, again and again. Returns the slips in each direction.

    While all overshoots point one way, the order changes the strain by about 1/N, so a block may slip together.
    """
    material, now = state.material, state.now
    forward = reverse = 0
    while now.intact:
        if not material.weakens and (
            now.held_slips + forward + reverse >= SLIPS_IN_ORDER * material.fibers
            or sweeps.has_flowed(state, slip_strain_before)
        ):
            break
        strain = driving_strain(state)
        forward_overshoot = strain - watch.lowest_limit(state, FORWARD)
        reverse_overshoot = -strain - watch.lowest_limit(state, REVERSE)
        if trigger != NO_SLIP:
            direction, one_by_one = trigger, True
        elif max(forward_overshoot, reverse_overshoot) > 0:
            direction = FORWARD if forward_overshoot >= reverse_overshoot else REVERSE
            one_by_one = min(forward_overshoot, reverse_overshoot) > 0 or material.fibers <= SMALL_BUNDLE
        else:
            break
        if now.slips + forward + reverse == now.until_slip:
            now.held, now.held_cause, now.held_trigger = True, cause, trigger
            break

        trigger = NO_SLIP
        slips = _slip_weakest(state, direction, watch.sign(direction) * strain, one_by_one)
        forward += slips if direction == FORWARD else 0
        reverse += slips if direction == REVERSE else 0
    return forward, reverse


@inlined
def avalanche(state: State, cause: int, trigger: int, entry: Record) -> None:
    """Slip until no fiber is past its threshold. `trigger` is the direction of one that is just at it."""
    material, now = state.material, state.now
    slip_strain_before = now.slip_sum / now.stiffness
    forward, reverse = (
        (0, 0) if material.only_sweeps else _in_order(state, cause, trigger, slip_strain_before)
    )
    if now.held:
        now.held_slips += forward + reverse
        now.held_slip += now.slip_sum / now.stiffness - slip_strain_before
    elif not material.weakens:
        more_forward, more_reverse = sweeps.until_at_rest(state, slip_strain_before)
        forward, reverse = forward + more_forward, reverse + more_reverse
        now.held_slips, now.held_slip = 0, 0.0
        if not material.only_sweeps and now.intact and forward + reverse:
            watch.rebuild(state)

    if forward + reverse:
        entry.time, entry.cause, entry.forward, entry.reverse = now.time, cause, forward, reverse
        now.avalanches += 1
        now.slips += forward + reverse
    if now.intact:
        _book(state, cause, slip_strain_before)
