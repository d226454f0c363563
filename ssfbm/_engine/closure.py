"""The bundle's strain from its sums, under either closure."""

from .compiler import inlined
from .state import Record


@inlined
def set_moisture(material: Record, now: Record, moisture: float) -> None:
    dry = 1 - moisture
    now.moisture = moisture
    now.compliance = dry * material.compliance_dry + moisture * material.compliance_wet
    now.creep_compliance = dry * material.creep_dry + moisture * material.creep_wet
    now.creep_time = dry * material.creep_time_dry + moisture * material.creep_time_wet
    now.threshold_factor = dry + moisture * material.wet_factor


@inlined
def counted_fibers(material: Record, now: Record) -> int:
    """How many fibers the sums run over."""
    return now.intact if material.removes_broken else material.fibers


@inlined
def elastic_strain(material: Record, now: Record, load: float) -> float:
    strain = now.compliance * load * material.stress_unit
    return strain * material.fibers / now.intact if material.removes_broken else strain


@inlined
def mechanical_strain(material: Record, now: Record) -> float:
    """ε − αφ."""
    return elastic_strain(material, now, now.load) + (now.creep_sum + now.slip_sum) / now.intact


@inlined
def driving_strain(material: Record, now: Record) -> float:
    """The strain that the slip rule compares with each fiber's slip."""
    swelling = material.swelling * now.moisture if material.swelling_drives_slip else 0.0
    return mechanical_strain(material, now) + swelling
