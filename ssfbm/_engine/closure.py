"""The bundle's strain from its sums, under either closure.

A fiber enters the sums with its stiffness as its weight. Weights and swelling are relative to zone 0,
so at uniform moisture the sums are plain ones, and `now.stiffness` is the number of intact fibers.
"""

from .compiler import inlined
from .state import Record, State


@inlined
def set_moisture(state: State, zone: Record, moisture: float) -> None:
    material, dry = state.material, 1 - moisture
    zone.moisture = moisture
    zone.own_swelling = material.swelling_spread * (moisture - state.now.start_moisture)
    zone.compliance = dry * material.compliance_dry + moisture * material.compliance_wet
    zone.creep_compliance = dry * material.creep_dry + moisture * material.creep_wet
    zone.creep_time = dry * material.creep_time_dry + moisture * material.creep_time_wet
    zone.threshold_factor = dry + moisture * material.wet_factor


@inlined
def weigh_zones(state: State) -> None:
    """Form the bundle's sums anew from those of its zones."""
    material, now, first = state.material, state.now, state.zones[0]
    stiffness = slip = creep = swelling = water = factor = 0.0
    for index in range(len(state.zones)):
        zone = state.zones[index]
        zone.weight = first.compliance / zone.compliance
        zone.swelling = material.swelling * (zone.moisture - first.moisture)
        stiffness += zone.weight * zone.intact
        factor += zone.weight * zone.intact * zone.threshold_factor
        slip += zone.weight * zone.slip_sum
        creep += zone.weight * zone.creep_sum
        swelling += zone.weight * zone.intact * zone.swelling
        swelling += zone.weight * zone.intact_deviation_sum * zone.own_swelling
        water += zone.fibers * (zone.moisture - first.moisture)
    now.stiffness, now.slip_sum, now.creep_sum, now.swelling_sum = stiffness, slip, creep, swelling
    now.mean_factor = factor / stiffness
    now.mean_moisture = min(max(first.moisture + water / material.fibers, 0.0), 1.0)


@inlined
def counted_fibers(material: Record, zone: Record) -> int:
    """How many of a zone's fibers the sums of slip and creep run over."""
    return zone.intact if material.removes_broken else zone.fibers


@inlined
def counted_deviations(material: Record, zone: Record) -> float:
    """Σξ over those fibers."""
    return zone.intact_deviation_sum if material.removes_broken else zone.deviation_sum


@inlined
def own_swelling_of_retained(material: Record, zone: Record) -> float:
    """Summed over the broken fibers that the closure still counts."""
    return (counted_deviations(material, zone) - zone.intact_deviation_sum) * zone.own_swelling


@inlined
def deviation(state: State, fiber: int) -> float:
    return state.deviation[fiber] if state.material.swelling_spread else 0.0


@inlined
def total_force(state: State, load: float) -> float:
    """σ·M, which the closure shares among the intact fibers."""
    material = state.material
    return load * material.stress_unit * (material.fibers if material.removes_broken else state.now.intact)


@inlined
def elastic_strain(state: State, load: float) -> float:
    return state.zones[0].compliance * total_force(state, load) / state.now.stiffness


@inlined
def mechanical_strain(state: State) -> float:
    """ε − αφ in zone 0."""
    now = state.now
    elastic_sum = state.zones[0].compliance * total_force(state, now.load)
    return (elastic_sum + now.creep_sum + now.swelling_sum + now.slip_sum) / now.stiffness


@inlined
def driving_strain(state: State) -> float:
    """The strain that the slip rule compares with each fiber's slip, in zone 0."""
    material = state.material
    swelling = material.swelling * state.zones[0].moisture if material.swelling_drives_slip else 0.0
    return mechanical_strain(state) + swelling
