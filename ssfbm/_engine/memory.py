"""Each fiber's own creep, at a cost that hardly depends on the number of fibers.

The bundle's strain needs only sums. A single fiber's creep matters when it breaks and is removed, and
when somebody asks for its stress. All fibers of a zone obey one linear equation, so they differ only
by a *memory* of their own slips, and one with no new slip *sleeps*:

    memory now = fading · memory as stored + slip_response · slip.

Under uneven swelling a fiber's creep also has ξ times the zone's `swelling_response`.

With one element both factors are numbers, and a slip just corrects what is stored. In a chain, `fading`
is a matrix that cannot be inverted, because the fast elements forget. So a fiber that slips is woken and
followed sub-step by sub-step, until that has cost as much as storing every fiber's memory anew.
Fibers that do not weaken slip so often that they never sleep.
"""

import math

from numba import uint64

from .closure import counted_deviations, counted_fibers, deviation, mechanical_strain
from .compiler import compiled, inlined
from .state import END_OF_LIST, Floats, Record, State
from .zones import BLOCK

# A zone's probes are imaginary fibers: first one for each column of `fading`, then these.
_SLIP_RESPONSE, _SUM, _SWELLING_RESPONSE, _SCRATCH = range(4)


@inlined
def _zone_index(state: State, fiber: int) -> int:
    return state.blocks[fiber // BLOCK].zone


@inlined
def fade_exactly(state: State, duration: float) -> None:
    now, zone = state.now, state.zones[0]
    ratio = zone.creep_compliance / zone.compliance
    kept = math.exp(-(1 + ratio) * duration / zone.creep_time)
    now.fading *= kept
    now.slip_response = now.slip_response * kept - (1 - kept) * ratio / (1 + ratio)
    if state.material.swelling_spread:
        now.swelling_response = (
            now.swelling_response * kept - (1 - kept) * ratio / (1 + ratio) * zone.own_swelling
        )
    if now.fading < 1e-100:  # slips divide by it
        for fiber in range(now.watched_blocks * BLOCK):
            state.memory[fiber, 0] *= now.fading
        now.memory_sum *= now.fading
        now.fading = 1.0


@inlined
def _follow(state: State, index: int, memory: Floats, early_slip: float, slip: float, elements: int) -> None:
    """Take one memory of this zone through the sub-step that chain.py has prepared."""
    chain, step_stiffness = state.chains[index], state.zones[index].step_stiffness
    early_stretch, late_stretch = -early_slip, -slip
    for k in range(elements):
        early_stretch -= memory[k]
    for k in range(elements):
        late_stretch -= chain[k].kept * memory[k] + chain[k].early * early_stretch
    for k in range(elements):  # the same sum again, which is quicker than storing and loading it
        so_far = chain[k].kept * memory[k] + chain[k].early * early_stretch
        memory[k] = so_far + chain[k].late * step_stiffness * late_stretch


@inlined
def _recall(state: State, fiber: int, k: int) -> float:
    """The fiber's memory now, in one element."""
    stored, probes = state.memory[fiber], state.probes[_zone_index(state, fiber)]
    if state.awake[fiber]:
        return stored[k]
    memory = probes[len(stored) + _SLIP_RESPONSE, k] * state.slip[fiber]
    for column in range(len(stored)):
        memory += probes[column, k] * stored[column]
    return memory


@inlined
def _store(state: State, fiber: int) -> None:
    stored, scratch = state.memory[fiber], state.probes[0, state.memory.shape[1] + _SCRATCH]
    for k in range(len(stored)):
        scratch[k] = _recall(state, fiber, k)
    for k in range(len(stored)):
        stored[k] = scratch[k]


@inlined
def _send_all_to_sleep(state: State) -> None:
    now, probes, elements = state.now, state.probes, state.chains.shape[1]
    for fiber in range(now.watched_blocks * BLOCK):
        if 0 < state.slip_count[fiber] <= state.material.slip_limit:
            _store(state, fiber)
        state.awake[fiber] = 0
    for index in range(len(probes)):
        for probe in range(elements + _SUM):
            for k in range(elements):
                probes[index, probe, k] = probe == k
    now.last_woken, now.awake_work = END_OF_LIST, 0


@inlined
def _follow_all(state: State, elements: int) -> None:
    for index in range(len(state.zones)):
        zone, probes = state.zones[index], state.probes[index]
        for probe in range(elements + _SUM + 1):
            slip = zone.slip_sum if probe == elements + _SUM else 1.0 * (probe == elements + _SLIP_RESPONSE)
            _follow(state, index, probes[probe], slip, slip, elements)
        if state.material.swelling_spread:
            response = probes[elements + _SWELLING_RESPONSE]
            _follow(state, index, response, zone.early_own_swelling, zone.own_swelling, elements)
    if not state.material.weakens:
        for block in range(len(state.blocks)):
            index = state.blocks[block].zone
            for place in range(BLOCK):
                fiber = uint64(block * BLOCK + place)
                if state.slip_count[fiber]:
                    _follow(state, index, state.memory[fiber], state.slip[fiber], state.slip[fiber], elements)
    link = state.now.last_woken
    while link != END_OF_LIST:
        fiber = uint64(link - 1)
        slip = state.slip[fiber]
        _follow(state, _zone_index(state, fiber), state.memory[fiber], slip, slip, elements)
        link = state.awake[fiber]
        state.now.awake_work += 1


@compiled
def fade_by_substep(state: State) -> None:
    now, elements = state.now, state.chains.shape[1]
    if elements == 4:  # the usual chain gets code of its own, in which the compiler unrolls the loops
        _follow_all(state, 4)
    else:
        _follow_all(state, elements)
    now.awake_work += 1
    if state.material.weakens and now.awake_work > now.watched_blocks * BLOCK:
        _send_all_to_sleep(state)


@inlined
def before_slip(state: State, fiber: int, shift: float) -> None:
    """Creep does not jump when slip does."""
    now = state.now
    if not state.material.takes_substeps:
        forgotten = shift * (now.slip_response / now.fading)
        state.memory[fiber, 0] -= forgotten
        now.memory_sum -= forgotten
    elif not state.awake[fiber]:
        _store(state, fiber)
        state.awake[fiber], now.last_woken = now.last_woken, fiber + 1


@inlined
def _creep(state: State, fiber: int, zone: Record, remove: bool) -> float:
    """The fiber's creep: its memory, and an equal part of what the zone's memories leave unexplained."""
    now, counted = state.now, counted_fibers(state.material, zone)
    beyond_mean = deviation(state, fiber) - counted_deviations(state.material, zone) / counted
    if not state.material.takes_substeps:
        stored = state.memory[fiber, 0]
        shared = zone.creep_sum - now.memory_sum * now.fading - zone.slip_sum * now.slip_response
        now.memory_sum -= stored * remove
        own = stored * now.fading + state.slip[fiber] * now.slip_response + shared / counted
        return own + beyond_mean * now.swelling_response
    index, elements, creep = _zone_index(state, fiber), state.chains.shape[1], 0.0
    chain, memory_sum = state.chains[index], state.probes[index, elements + _SUM]
    for k in range(elements):
        memory = _recall(state, fiber, k)
        own = memory + (chain[k].creep_sum - memory_sum[k]) / counted
        own += beyond_mean * state.probes[index, elements + _SWELLING_RESPONSE, k]
        creep += own
        if remove:
            chain[k].creep_sum -= own
            memory_sum[k] -= memory
    return creep


@inlined
def remove_creep(state: State, fiber: int, zone: Record) -> float:
    """Take the fiber out of the sums of memories and of single elements. Returns its creep."""
    return _creep(state, fiber, zone, True)


@compiled
def fiber_stress(state: State, fiber: int) -> float:
    """σᵢ, or 0 for a broken fiber."""
    zone = state.zones[_zone_index(state, fiber)]
    if state.slip_count[fiber] > state.material.slip_limit:
        return 0.0
    stretch = mechanical_strain(state) - zone.swelling - state.slip[fiber] - _creep(state, fiber, zone, False)
    return (stretch - deviation(state, fiber) * zone.own_swelling) / zone.compliance
