"""An avalanche of fibers that do not weaken.

While their overshoots are small the order hardly matters, so a *sweep* slips all that are past their limits
at once, in both directions.
That moves the strain, and the next sweep follows. Every slip lowers the bundle's energy, so the sweeps never
go round in a circle: they come to rest, or the bundle flows for good.
"""

import math

import numpy as np
from numba import uint64
from numba.cpython.unsafe.numbers import trailing_zeros

from . import watch
from .closure import driving_strain
from .compiler import added, compiled, inlined, lesser
from .state import FORWARD, LARGEST_DEVIATION, REVERSE, State
from .zones import BLOCK

_SWEEPS_BEFORE_LEAPING = 24  # nearly all avalanches are over by then
_MOST_SLIPS_TO_FAILURE = 25  # of the strongest fiber, where Γw·Γβ is so small that failure would take ages
_FINITE = 1e200  # stands in for the infinite threshold of a block's padding, since 0 × ∞ is no number
_ROUNDING = 1e-13  # of the strains involved. A fiber with a smaller threshold could never be satisfied.


@inlined
def _sweep_block(state: State, block: int, strain: float, margin: float) -> tuple[float, float, float]:
    """Returns the sum of the block's new slip, and the number of its slips forward and in reverse."""
    forward_rule, reverse_rule = watch.rules_for(state, block)
    most_counted = state.material.most_counted
    shift_sum = all_slips = net_slips = 0.0
    lowest_forward = lowest_reverse = math.inf
    for place in range(BLOCK):
        fiber = watch.fiber_in(block, place)
        forward_limit = watch.limit(state, fiber, forward_rule)
        reverse_limit = watch.limit(state, fiber, reverse_rule)
        is_forward = strain > forward_limit
        overshoot = -lesser(lesser(forward_limit - strain, reverse_limit + strain) + margin, 0.0)
        factor = forward_rule.factor if is_forward else reverse_rule.factor
        length = lesser(factor * state.threshold[fiber], _FINITE)
        slips = np.ceil(overshoot / length)
        shift = math.copysign(slips * length, strain - forward_limit)
        counted = lesser(slips, most_counted - state.slip_count[fiber])

        state.slip[fiber] += shift
        state.slip_count[fiber] += counted
        shift_sum, all_slips = added(shift_sum, shift), added(all_slips, counted)
        net_slips = added(net_slips, math.copysign(counted, shift))
        lowest_forward = lesser(lowest_forward, forward_limit + shift)
        lowest_reverse = lesser(lowest_reverse, reverse_limit - shift)
    leaf = watch.leaf_of(state, block)
    state.watch[FORWARD, leaf], state.watch[REVERSE, leaf] = lowest_forward, lowest_reverse
    return shift_sum, (all_slips + net_slips) / 2, (all_slips - net_slips) / 2


@inlined
def _blocks_past_their_limits(state: State, first: int, strain: float, margin: float) -> int:
    """One bit for each of the blocks from `first` on, to spare a mispredicted branch for each."""
    past = 0
    for place in range(BLOCK):
        leaf = watch.leaf_of(state, first + place)
        is_past = (strain - margin > state.watch[FORWARD, leaf]) | (
            -strain - margin > state.watch[REVERSE, leaf]
        )
        past |= int(is_past) << place
    return past


@inlined
def _sweep(state: State, strain: float, margin: float) -> tuple[float, float]:
    """Slip every fiber until it is no more than `margin` past its limit."""
    forward = reverse = 0.0
    for first in range(0, len(state.blocks), BLOCK):
        due = _blocks_past_their_limits(state, first, strain, margin)
        while due:
            block = uint64(first + trailing_zeros(due))
            shift, more_forward, more_reverse = _sweep_block(state, block, strain, margin)
            zone = watch.zone_of(state, block)
            zone.slip_sum += shift
            state.now.slip_sum += zone.weight * shift
            forward, reverse = forward + more_forward, reverse + more_reverse
            due &= due - 1
    return forward, reverse


@inlined
def lower_limits(state: State) -> None:
    """Moisture has moved every limit. Lower each block's by the most that any of its fibers' can have fallen.

    That spares a look at the fibers. Once the strain passes the lowered limit, a sweep finds the true one.
    """
    for block in range(len(state.blocks)):
        zone, leaf = watch.zone_of(state, block), watch.leaf_of(state, block)
        weakest, strongest = watch.fiber_in(block, 0), watch.fiber_in(block, BLOCK - 1)
        factor_change = zone.threshold_factor - zone.watched_factor
        by_threshold = factor_change * state.threshold[weakest if factor_change >= 0 else strongest]
        by_own_swelling = LARGEST_DEVIATION * abs(zone.own_swelling - zone.watched_own_swelling)
        by_swelling = 0.0 if state.material.swelling_drives_slip else zone.swelling - zone.watched_swelling
        state.watch[FORWARD, leaf] += by_threshold - by_own_swelling + by_swelling
        state.watch[REVERSE, leaf] += (
            by_threshold * state.material.reverse_factor - by_own_swelling - by_swelling
        )
    for index in range(len(state.zones)):
        zone = state.zones[index]
        zone.watched_factor, zone.watched_own_swelling = zone.threshold_factor, zone.own_swelling
        zone.watched_swelling = zone.swelling


@inlined
def _failure_slip(state: State, direction: int) -> float:
    """The largest threshold, dry and forward; but no less than the present one, and not vastly more."""
    material = state.material
    factor = state.now.mean_factor * (1.0 if direction == FORWARD else material.reverse_factor)
    return material.largest_threshold * min(max(factor, 1.0), _MOST_SLIPS_TO_FAILURE * factor)


@compiled
def _leap(state: State, strain: float, direction: int) -> float:
    """How much further the avalanche is sure to take the strain.

    The fibers that are past their limits will at least slide along, and leave the rest to hold the load.
    Where few are left, plain sweeps would take a step for each fiber in the bundle.
    """
    overshoot_sum = holding = 0.0
    for block in range(len(state.blocks)):
        rule, weight = watch.rule_for(state, block, direction), watch.zone_of(state, block).weight
        for place in range(BLOCK):
            overshoot = rule.mirror * strain - watch.limit(state, watch.fiber_in(block, place), rule)
            overshoot_sum += weight * max(overshoot, 0.0)
            holding += weight * (-math.inf < overshoot <= 0)
    # With none left to hold it, go on until the bundle counts as failed.
    return lesser(overshoot_sum / holding, 2 * _failure_slip(state, direction)) if overshoot_sum else 0.0


@inlined
def has_flowed(state: State, slip_strain_before: float) -> bool:
    """Whether a bundle that does not weaken has failed in this avalanche."""
    now = state.now
    moved = now.held_slip + now.slip_sum / now.stiffness - slip_strain_before
    return abs(moved) > _failure_slip(state, FORWARD if moved > 0 else REVERSE)


@inlined
def _settle(state: State, margin: float, slip_strain_before: float) -> tuple[float, float]:
    """Sweep until the strain stands still, or the bundle fails."""
    material, now = state.material, state.now
    forward = reverse = 0.0
    strain, sweeps = driving_strain(state), 0
    while not has_flowed(state, slip_strain_before):
        more_forward, more_reverse = _sweep(state, strain, margin)
        forward, reverse, sweeps = forward + more_forward, reverse + more_reverse, sweeps + 1
        swept_at, strain = strain, driving_strain(state)
        size = (
            abs(strain)
            + abs(now.slip_sum / now.stiffness)
            + material.swelling_spread
            + abs(material.swelling)
        )
        if not abs(strain - swept_at) > _ROUNDING * size:
            return forward, reverse
        if sweeps > _SWEEPS_BEFORE_LEAPING:
            direction = FORWARD if strain > swept_at else REVERSE
            mirror = watch.sign(direction)
            strain += mirror * _leap(state, strain - mirror * margin, direction)
    now.intact = 0
    return forward, reverse


@compiled
def until_at_rest(state: State, slip_strain_before: float) -> tuple[int, int]:
    """Returns the slips in each direction.

    A jump in moisture leaves fibers far past their limits both ways, and then the order does matter: slipping
    all at once can halve the strain. So the furthest go first, under a margin that narrows stage by stage.
    What is left of the error comes from the last stages, so those are the finest.
    """
    material, now = state.material, state.now
    widest = LARGEST_DEVIATION * material.swelling_spread * now.moisture_jump
    stages = math.ceil(now.moisture_jump / material.moisture_stride) + 1 if widest else 1
    forward = reverse = now.moisture_jump = 0.0
    for stage in range(stages - 1, -1, -1):
        more_forward, more_reverse = _settle(state, widest * (stage / stages) ** 3, slip_strain_before)
        forward, reverse = forward + more_forward, reverse + more_reverse
    return int(forward), int(reverse)
