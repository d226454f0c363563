"""Makes a measured history the protocol of a scenario."""

import math
from typing import Any, NamedTuple

import numpy as np
import pydantic

from .._parameters import Step
from .._reading.measurement import Measurement, bridged
from .._reading.names import NEWTONS, PASCALS, SIZES
from .._result import Floats
from .._rounding import significant
from .._scenario import MAX_STEPS, Scenario
from .._units import Units
from .._validation import InputError, Number, Value
from .thinning import simplify

MODEL_UNIT = "σc"
_TOLERANCES, _COMFORTABLE_STEPS = (0.005, 0.01, 0.02, 0.04, 0.08), 10_000
_PEAK_LOAD = 0.35  # well within what the paper's material bears


class Driven(NamedTuple):
    scenario: Scenario
    notes: list[str]
    warnings: list[str]


class _Settings(Value):
    load: Number | None
    load_unit: str | None
    humidity: Number | None = pydantic.Field(ge=0, le=100)
    tolerance: Number | None = pydantic.Field(ge=0, le=0.5)


def _guess_units(
    measurement: Measurement,
    scenario: Scenario,
    load: Floats,
    unit: str,
    humidity: Floats | None,
    time_unit: object,
) -> Units:
    fields: dict[str, Any] = {"time_unit": measurement.time_unit or "unknown", "stress_unit": unit}
    duration, size = measurement.duration_s, SIZES["time"].get(str(time_unit))
    fields["time_scale"] = significant(
        (duration / size if duration and size else np.ptp(measurement.time)) / 100, 1
    )
    if unit != MODEL_UNIT and load.any():
        fields["stress_scale"] = significant(np.abs(load).max() / _PEAK_LOAD, 2)
    if humidity is not None:
        dry, wet = math.floor(np.clip(humidity.min(), 0, 100)), math.ceil(np.clip(humidity.max(), 0, 100))
        # A narrow log is no swing from dry to wet.
        fields |= {
            "humidity_dry": dry if wet - dry >= 30 else min(dry, 30),
            "humidity_wet": wet if wet - dry >= 30 else max(wet, 90),
        }
    if measurement.strain is not None and (
        peak := np.nanmax(np.abs(measurement.strain_from_start(scenario)))
    ):
        material = scenario.material
        expected = _PEAK_LOAD * material.stress_unit * (material.compliance_wet + material.creep_wet) + abs(
            material.swelling
        )
        fields["strain_scale"] = significant(peak / expected, 2)
    return Units(**fields)


def _conversion(given: str, wanted: str) -> float:
    for sizes in PASCALS, NEWTONS:
        if given in sizes and wanted in sizes:
            return sizes[given] / sizes[wanted]
    if given and wanted and given != wanted:
        raise InputError(
            f"the load is in {given}, but the scenario's lab units are in {wanted}. "
            f"Type a constant load in {wanted}, or start from a scenario without lab units"
        )
    return 1


def _opposes(loads: Floats, measurement: Measurement) -> bool:
    """Whether the strain goes against the load, as when a compression test counts only its strain as negative."""
    if measurement.strain is None:
        return False
    strain = bridged(measurement.time, measurement.strain)
    if np.ptp(loads) > 0.5 * np.abs(loads).max():
        load_steps, strain_steps = np.diff(loads), np.diff(strain)
        return bool(load_steps @ strain_steps < -0.5 * np.abs(load_steps) @ np.abs(strain_steps))
    steady = (
        measurement.humidity is None or np.nanmax(measurement.humidity) - np.nanmin(measurement.humidity) < 10
    )
    return bool(steady and loads.mean() * (strain.mean() - strain[0]) < 0)  # otherwise it may be shrinkage


def _loads(
    scenario: Scenario, measurement: Measurement, given: _Settings, warnings: list[str]
) -> tuple[Floats, str]:
    if given.load is not None:
        unit = given.load_unit or (scenario.units.stress_unit if scenario.units else MODEL_UNIT)
        return np.full(len(measurement.time), given.load), unit
    if measurement.load is None:
        loads, unit = np.full(len(measurement.time), scenario.peak_load), MODEL_UNIT
        warnings.append(
            f"The file has no load, so the scenario's peak load, {scenario.peak_load:g} σc, is on throughout."
        )
    else:
        loads, unit = bridged(measurement.time, measurement.load), measurement.load_unit
    if _opposes(loads, measurement):
        warnings.append(
            "The strain goes against the load, so the load's sign was turned. Compression is negative here."
        )
        loads = 0 - loads
    return loads, unit


def _humidities(measurement: Measurement, given: _Settings, warnings: list[str]) -> Floats | None:
    if given.humidity is not None:
        return np.full(len(measurement.time), given.humidity)
    if measurement.humidity is None:
        warnings.append("The file has no humidity, so the bundle stays dry.")
        return None
    return bridged(measurement.time, measurement.humidity)


def _moisture(humidities: Floats, lab: Units, warnings: list[str]) -> Floats:
    if outside := np.count_nonzero((humidities < lab.humidity_dry) | (humidities > lab.humidity_wet)):
        warnings.append(
            f"The humidity, {humidities.min():g} to {humidities.max():g} %, leaves the dry–wet range of "
            f"{lab.humidity_dry:g} to {lab.humidity_wet:g} % in {outside:,} of {len(humidities):,} rows, "
            "which count as fully dry or fully wet."
        )
    return lab.moisture(humidities)


def _steps(
    time: Floats, loads: Floats, moisture: Floats, tolerance: float | None
) -> tuple[list[Step], float]:
    """The thinned protocol, and the tolerance that it keeps."""
    share = loads / (np.abs(loads).max() or 1)
    for within in _TOLERANCES if tolerance is None else [tolerance]:
        kept = simplify(time, moisture, share, within)
        if len(kept) <= _COMFORTABLE_STEPS:
            break
    if len(kept) > MAX_STEPS:
        raise InputError(
            {("tolerance",): f"of {within:g} leaves {len(kept):,} steps; the limit is {MAX_STEPS:,}"}
        )
    rows = zip(np.diff(time[kept], prepend=0), loads[kept], moisture[kept], strict=True)
    steps = [
        Step(
            duration=significant(span, 12),
            load=significant(load, 8),
            moisture=significant(wet, 8),
            ramp=bool(span),
        )
        for span, load, wet in rows
    ]
    return steps, within


def drive(
    scenario: Scenario,
    measurement: Measurement,
    *,
    load: float | None = None,
    load_unit: str | None = None,
    humidity: float | None = None,
    tolerance: float | None = None,
    **units: Any,
) -> Driven:
    """The scenario with the measured humidity and load as its protocol, and `notes` and `warnings`.

    A constant `load` or `humidity` (in %) takes the place of the measured one. That load is in `load_unit`:
    by default the scenario's lab unit, or else σc. Lab units that the scenario lacks are guessed from the
    measurement, and `units` sets single ones. The history is thinned to within `tolerance` of the dry–wet
    range and of the peak load: by default 0.5 %, doubled until at most 10,000 steps are left.
    """
    given = _Settings(load=load, load_unit=load_unit, humidity=humidity, tolerance=tolerance)
    warnings: list[str] = []
    loads, unit = _loads(scenario, measurement, given, warnings)
    humidities = _humidities(measurement, given, warnings)
    lab = scenario.units or _guess_units(
        measurement, scenario, loads, unit, humidities, units.get("time_unit")
    )
    lab = lab.replace(**units)
    if scenario.units and (measurement.time_unit is None) != (lab.time_unit == "unknown"):
        warnings.append(
            "One unit of time is unknown, so the file's and the scenario's were taken to be the same."
        )
    if unit != MODEL_UNIT:
        loads = loads * _conversion(unit, lab.stress_unit) / lab.stress_scale
    moisture = np.zeros(len(loads)) if humidities is None else _moisture(humidities, lab, warnings)

    steps, within = _steps(measurement.model_time(lab), loads, moisture, given.tolerance)
    note = (
        f"{len(loads):,} rows became {len(steps):,} steps, within {100 * within:g} % of the dry–wet range and "
        "of the peak load. The extremes are kept."
    )
    return Driven(scenario.replace(protocol=steps, units=lab), [note], warnings)
