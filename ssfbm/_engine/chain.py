"""Creep of the zones' chains over one sub-step.

An element's equation is solved exactly for a stress that moves linearly from its early to its late value:

    creep after = kept · creep before + early · elastic stretch before + late · stress after.

The late stresses depend on the strain, which depends on them, so both are solved for together. That is
stable however long the sub-step is.
"""

import math

from . import memory
from .closure import (
    counted_deviations,
    counted_fibers,
    mechanical_strain,
    own_swelling_of_retained,
    total_force,
    weigh_zones,
)
from .compiler import compiled, inlined
from .schedule import TIME_RATIO
from .state import Record, Records, State

# Where J ≫ D a fiber relaxes within the sub-step, and a larger early part would make its stress ring.
_MOST_EARLY = 0.25


@inlined
def note_start(state: State) -> None:
    """Keep what creep needs of the moment before the moisture moves."""
    strain = mechanical_strain(state)
    for index in range(len(state.zones)):
        zone = state.zones[index]
        stretch = counted_fibers(state.material, zone) * (strain - zone.swelling)
        stretch -= counted_deviations(state.material, zone) * zone.own_swelling
        zone.early_stretch, zone.early_own_swelling = (
            stretch - zone.slip_sum - zone.creep_sum,
            zone.own_swelling,
        )
        zone.early_ratio, zone.early_time = zone.creep_compliance / zone.compliance, zone.creep_time


@inlined
def _ten_times_over(lost: float) -> float:
    """1 − e^(−10z) from 1 − e^(−z), which spares an exponential."""
    twice = lost * (2 - lost)
    four_times = twice * (2 - twice)
    eight_times = four_times * (2 - four_times)
    return eight_times + twice * (1 - eight_times)


@inlined
def _prepare(zone: Record, chain: Records, duration: float) -> None:
    relaxations = 2 * duration / (zone.early_time + zone.creep_time)
    lost, inverse, early_sum = -math.expm1(-relaxations), 1 / relaxations, 0.0
    for k in range(len(chain)):
        early = lost * inverse - (1 - lost) if inverse < 1e4 else lost / 2
        chain[k].kept, chain[k].early, chain[k].late = (
            1 - lost,
            chain[k].fraction * early,
            chain[k].fraction * lost,
        )
        early_sum += chain[k].early
        lost, inverse = _ten_times_over(lost), inverse * (1 / TIME_RATIO)
    early_sum *= zone.early_ratio
    damping, compliance = _MOST_EARLY / early_sum if early_sum > _MOST_EARLY else 1.0, zone.compliance
    for k in range(len(chain)):
        chain[k].late = zone.creep_compliance * (chain[k].late - damping * chain[k].early)
        chain[k].early *= damping * zone.early_ratio
        compliance += chain[k].late
    zone.step_stiffness = 1 / compliance


@compiled
def creep(state: State, duration: float) -> None:
    """Creep for a while, in which the load has come to its present value."""
    material, now = state.material, state.now
    strain, unbalanced, stiffness, ghost_stiffness = (
        mechanical_strain(state),
        total_force(state, now.load),
        0.0,
        0.0,
    )
    for index in range(len(state.zones)):
        zone, chain = state.zones[index], state.chains[index]
        _prepare(zone, chain, duration)
        counted, zone_strain = counted_fibers(material, zone), strain - zone.swelling
        stretch = (
            counted * zone_strain - zone.slip_sum - counted_deviations(material, zone) * zone.own_swelling
        )
        for k in range(len(chain)):
            chain[k].creep_sum = chain[k].kept * chain[k].creep_sum + chain[k].early * zone.early_stretch
            stretch -= chain[k].creep_sum
        zone.step_stress = stretch * zone.step_stiffness
        ghosts = (counted - zone.intact) / zone.compliance  # retained broken fibers creep, but bear nothing
        unbalanced -= zone.step_stress - ghosts * zone_strain
        if ghosts:
            unbalanced -= own_swelling_of_retained(material, zone) / zone.compliance
        stiffness += counted * zone.step_stiffness
        ghost_stiffness += ghosts

    # With no stiffness left, creep runs away: it then grows by a large but finite factor.
    gain = unbalanced / max(stiffness - ghost_stiffness, 1e-9 * stiffness)
    for index in range(len(state.zones)):
        zone, chain = state.zones[index], state.chains[index]
        stress, creep_sum = (
            zone.step_stress + counted_fibers(material, zone) * zone.step_stiffness * gain,
            0.0,
        )
        for k in range(len(chain)):
            chain[k].creep_sum += chain[k].late * stress
            creep_sum += chain[k].creep_sum
        zone.creep_sum = creep_sum
    weigh_zones(state)
    if material.remembers:
        memory.fade_by_substep(state)


@inlined
def runs_away_within(state: State, duration: float) -> bool:
    """Whether retained broken fibers make creep grow by a factor e in this time."""
    stiffness = 0.0
    for index in range(len(state.zones)):
        zone, chain = state.zones[index], state.chains[index]
        compliance, time = zone.compliance, zone.creep_time
        for k in range(len(chain)):
            compliance += zone.creep_compliance * chain[k].fraction * duration / (duration + time)
            time /= TIME_RATIO
        stiffness += zone.fibers / compliance - (zone.fibers - zone.intact) / zone.compliance
    return stiffness <= 0


@inlined
def may_run_away(state: State) -> bool:
    """A quick bound on the same, for any time."""
    material, now = state.material, state.now
    if material.removes_broken or not material.weakens:
        return False
    stiffest = min(material.compliance_dry, material.compliance_wet)
    softest = max(material.compliance_dry + material.creep_dry, material.compliance_wet + material.creep_wet)
    return (material.fibers - now.intact) * softest >= material.fibers * stiffest
