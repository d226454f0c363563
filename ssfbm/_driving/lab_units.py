"""Guesses lab units for a measurement, and converts loads between them."""

import math
from typing import Any

import numpy as np

from .._model.quantities import MODEL_UNIT, SECONDS, dimension_of, unit_ratio
from .._model.scenario import Scenario
from .._model.units import Units
from .._reading.measurement import Measurement
from .._remark import Remark
from .._result import Floats
from .._rounding import significant
from .._validation import InputError

_PEAK_LOAD = 0.35  # well within what the paper's material bears


def dry_and_wet(humidity: Floats) -> dict[str, int]:
    dry, wet = math.floor(np.clip(humidity.min(), 0, 100)), math.ceil(np.clip(humidity.max(), 0, 100))
    if wet - dry < 30:  # a narrow log is no swing from dry to wet
        dry, wet = min(dry, 30), max(wet, 90)
    return {"humidity_dry": dry, "humidity_wet": wet}


def guess_units(
    measurement: Measurement,
    scenario: Scenario,
    load: Floats,
    unit: str,
    humidity: Floats | None,
    time_unit: object,
) -> Units:
    fields: dict[str, Any] = {"time_unit": measurement.time_unit or "unknown", "stress_unit": unit}
    duration, size = measurement.duration_s, SECONDS.get(str(time_unit))
    fields["time_scale"] = significant(
        (duration / size if duration and size else np.ptp(measurement.time)) / 100, 1
    )
    if unit != MODEL_UNIT and load.any():
        fields["stress_scale"] = significant(np.abs(load).max() / _PEAK_LOAD, 2)
    if humidity is not None:
        fields |= dry_and_wet(humidity)
    if measurement.strain is not None and (
        peak := np.nanmax(np.abs(measurement.strain_from_start(scenario)))
    ):
        material = scenario.material
        expected = _PEAK_LOAD * material.stress_unit * (material.compliance_wet + material.creep_wet) + abs(
            material.swelling
        )
        fields["strain_scale"] = significant(peak / expected, 2)
    return Units(**fields)


def conversion(given: str, wanted: str, is_measured: bool = False) -> float:
    """Only a load that `is_measured` comes from a file, whose reader can divide it by a cross-section."""
    if ratio := unit_ratio(given, wanted):
        return ratio
    if not (given and wanted):
        return 1
    fault = f"the load is in {given}, but the scenario's lab units are in {wanted}."
    if is_measured and (dimension_of(given), dimension_of(wanted)) == ("force", "stress"):
        reason = f"{fault} Give the specimen's cross-section, which makes a stress of it"
        raise InputError(Remark(reason, "wrong_unit", choices=("cross_section",)))
    raise InputError(f"{fault} Type a constant load in {wanted}, or start from a scenario without lab units")


def unscaled_warning(peak: float, unit: str) -> Remark:
    return Remark(
        f"This material has no real scale, so the size of the load plays no part: {f'{peak:.4g} {unit}'.strip()} "
        f"was taken to be about {_PEAK_LOAD} σc, as any other would be. For real strains, take a material such as "
        "spruce-radial, or fit one.",
        "unscaled",
    )
