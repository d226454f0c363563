"""Finds the fiber nearest to slipping, without looking at them all.

A fiber slips forward once the driving strain passes its *limit*: slip + own swelling + threshold.
The reverse rule is the mirror image, so with the strains negated one piece of code serves both directions.

For each direction, `state.watch` holds a binary tree of minima: leaves are the lowest limits in
blocks of fibers, and node 1 is the lowest of all. `state.weakest` says which block each node's limit
comes from. In each zone, the watched blocks end with one in which no fiber has slipped; those beyond it
are stronger still, and need no watching.
"""

import math
from typing import NamedTuple

from numba import uint64

from .compiler import compiled, inlined, lesser, pick
from .state import FORWARD, REVERSE, Record, State
from .zones import BLOCK


@inlined
def sign(direction: int) -> float:
    return 1.0 if direction == FORWARD else -1.0


class Rule(NamedTuple):
    """What a fiber's limit takes from its zone and the direction."""

    mirror: float
    factor: float  # on the threshold
    offset: float  # the mirrored strain that does not drive this zone: its swelling beyond zone 0's
    own_swelling: float  # of a fiber with ξ = 1


@inlined
def zone_of(state: State, block: int) -> Record:
    return state.zones[state.blocks[uint64(block)].zone]


@inlined
def rule_for(state: State, block: int, direction: int) -> Rule:
    material, zone, mirror = state.material, zone_of(state, block), sign(direction)
    factor = zone.threshold_factor * (1.0 if direction == FORWARD else material.reverse_factor)
    offset = 0.0 if material.swelling_drives_slip else mirror * zone.swelling
    return Rule(mirror, factor, offset, zone.own_swelling)


@inlined
def fiber_in(block: int, place: int) -> int:
    # Unsigned, so that Numba leaves out its check for negative indices and loops can be vectorised.
    return uint64(block * BLOCK + place)


@inlined
def leaf_of(state: State, block: int) -> int:
    return uint64(state.watch.shape[1] // 2 + block)


@inlined
def _unstrained(state: State, fiber: int, rule: Rule) -> float:
    """The driving strain, less the zone's offset, that leaves the fiber no drive."""
    if rule.own_swelling:  # the compiler makes two loops of one, and even swelling reads no deviations
        return state.slip[fiber] + rule.own_swelling * state.deviation[fiber]
    return state.slip[fiber]


@inlined
def _own_limit(state: State, fiber: int, rule: Rule) -> float:
    return rule.mirror * _unstrained(state, fiber, rule) + rule.factor * state.threshold[fiber]


@inlined
def limit(state: State, fiber: int, rule: Rule) -> float:
    return _own_limit(state, fiber, rule) + rule.offset


@compiled
def nearness(state: State, fiber: int, strain: float) -> float:
    """How far the driving strain has come from the fiber's slip to a limit: 1 forward, −1 in reverse."""
    ahead = rule_for(state, fiber // BLOCK, FORWARD)
    stretch = strain - ahead.offset - _unstrained(state, fiber, ahead)
    rule = ahead if stretch >= 0 else rule_for(state, fiber // BLOCK, REVERSE)
    return stretch / (rule.factor * state.threshold[fiber])


@inlined
def lowest_limit(state: State, direction: int) -> float:
    return state.watch[direction, 1]


@inlined
def weakest_block(state: State, direction: int) -> int:
    return state.weakest[direction, 1]


@inlined
def weakest_place(state: State, block: int, rule: Rule, lowest: float) -> int:
    weakest = BLOCK - 1
    for place in range(BLOCK):
        weakest = min(weakest, place if limit(state, fiber_in(block, place), rule) <= lowest else BLOCK)
    return weakest


@inlined
def rules_for(state: State, block: int) -> tuple[Rule, Rule]:
    return rule_for(state, block, FORWARD), rule_for(state, block, REVERSE)


@inlined
def _scan(state: State, block: int, rules: tuple[Rule, Rule]) -> tuple[float, float]:
    forward_rule, reverse_rule = rules
    forward = reverse = math.inf
    for place in range(BLOCK):
        forward = lesser(forward, _own_limit(state, fiber_in(block, place), forward_rule))
        reverse = lesser(reverse, _own_limit(state, fiber_in(block, place), reverse_rule))
    return forward + forward_rule.offset, reverse + reverse_rule.offset


@inlined
def _climb(state: State, direction: int, block: int, lowest: float) -> None:
    """Carry a block's new lowest limit up to the root."""
    tree, weakest = state.watch[direction], state.weakest[direction]
    node = uint64(len(tree) // 2 + block)
    while node > 0:
        tree[node], weakest[node] = lowest, block
        sibling = node ^ uint64(1)
        block = pick(tree[sibling] < lowest, weakest[sibling], block)
        lowest = lesser(lowest, tree[sibling])
        node >>= uint64(1)


@inlined
def _update_block(state: State, block: int) -> None:
    forward, reverse = _scan(state, block, rules_for(state, block))
    leaf = leaf_of(state, block)
    if forward != state.watch[FORWARD, leaf]:
        _climb(state, FORWARD, block, forward)
    if reverse != state.watch[REVERSE, leaf]:
        _climb(state, REVERSE, block, reverse)


@inlined
def note_slips(state: State, block: int) -> None:
    now = state.now
    _update_block(state, block)
    while now.watched_blocks <= state.blocks[uint64(block)].next:
        _update_block(state, now.watched_blocks)
        now.watched_blocks += 1


@compiled
def rebuild(state: State) -> None:
    """Moisture has changed every threshold."""
    first, count = state.watch.shape[1] // 2, state.now.watched_blocks
    rules = rules_for(state, 0)
    for block in range(count):
        leaf = uint64(first + block)
        if len(state.zones) > 1:
            rules = rules_for(state, block)
        state.watch[FORWARD, leaf], state.watch[REVERSE, leaf] = _scan(state, block, rules)
        state.weakest[FORWARD, leaf] = state.weakest[REVERSE, leaf] = block
    while first > 1:
        first, count = first // 2, (count + 1) // 2
        for direction in range(2):
            tree, weakest = state.watch[direction], state.weakest[direction]
            for node in range(first, first + count):
                child = uint64(2 * node + (tree[uint64(2 * node + 1)] < tree[uint64(2 * node)]))
                tree[uint64(node)], weakest[uint64(node)] = tree[child], weakest[child]
