"""Finds the fiber nearest to slipping, without looking at them all.

A fiber slips forward once the driving strain passes its *limit*, slip + threshold. The reverse rule
is the mirror image, so with strain and slip negated one piece of code serves both directions.

For each direction, `state.watch` holds a binary tree of minima: leaves are the lowest limits in
blocks of fibers, and node 1 is the lowest of all. `state.weakest` says which block each node's limit
comes from. The watched blocks always end with one in which no fiber has slipped; those beyond it
are stronger still, and need no watching.
"""

import math

from numba import uint64

from .compiler import compiled, inlined, lesser, pick
from .state import BLOCK, FORWARD, REVERSE, State


@inlined
def sign(direction: int) -> float:
    return 1.0 if direction == FORWARD else -1.0


@inlined
def threshold_factor(state: State, direction: int) -> float:
    factor = state.now[0].threshold_factor
    return factor if direction == FORWARD else factor * state.material[0].reverse_factor


@inlined
def fiber_in(block: int, place: int) -> int:
    # Unsigned, so that Numba leaves out its check for negative indices and loops can be vectorised.
    return uint64(block * BLOCK + place)


@inlined
def limit(state: State, fiber: int, mirror: float, factor: float) -> float:
    return mirror * state.slip[fiber] + factor * state.threshold[fiber]


@inlined
def lowest_limit(state: State, direction: int) -> float:
    return state.watch[direction, 1]


@inlined
def weakest_block(state: State, direction: int) -> int:
    return state.weakest[direction, 1]


@inlined
def weakest_fiber(state: State, block: int, direction: int) -> int:
    mirror, factor = sign(direction), threshold_factor(state, direction)
    lowest, weakest = lowest_limit(state, direction), BLOCK - 1
    for place in range(BLOCK):
        is_lowest = limit(state, fiber_in(block, place), mirror, factor) <= lowest
        weakest = min(weakest, place if is_lowest else BLOCK)
    return fiber_in(block, weakest)


@inlined
def _scan(state: State, block: int) -> tuple[float, float]:
    forward_factor, reverse_factor = threshold_factor(state, FORWARD), threshold_factor(state, REVERSE)
    forward = reverse = math.inf
    for place in range(BLOCK):
        forward = lesser(forward, limit(state, fiber_in(block, place), 1.0, forward_factor))
        reverse = lesser(reverse, limit(state, fiber_in(block, place), -1.0, reverse_factor))
    return forward, reverse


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
    forward, reverse = _scan(state, block)
    leaf = uint64(state.watch.shape[1] // 2 + block)
    if forward != state.watch[FORWARD, leaf]:
        _climb(state, FORWARD, block, forward)
    if reverse != state.watch[REVERSE, leaf]:
        _climb(state, REVERSE, block, reverse)


@inlined
def note_slips(state: State, block: int) -> None:
    now = state.now[0]
    _update_block(state, block)
    if block + 1 == now.watched_blocks and now.watched_blocks * BLOCK < len(state.slip):
        _update_block(state, block + 1)
        now.watched_blocks += 1


@compiled
def rebuild(state: State) -> None:
    """Moisture has changed every threshold."""
    first, count = state.watch.shape[1] // 2, state.now[0].watched_blocks
    for block in range(count):
        leaf = uint64(first + block)
        state.watch[FORWARD, leaf], state.watch[REVERSE, leaf] = _scan(state, block)
        state.weakest[FORWARD, leaf] = state.weakest[REVERSE, leaf] = block
    while first > 1:
        first, count = first // 2, (count + 1) // 2
        for direction in range(2):
            tree, weakest = state.watch[direction], state.weakest[direction]
            for node in range(first, first + count):
                child = uint64(2 * node + (tree[uint64(2 * node + 1)] < tree[uint64(2 * node)]))
                tree[uint64(node)], weakest[uint64(node)] = tree[child], weakest[child]
