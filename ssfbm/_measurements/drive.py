"""Makes a measured history the protocol of a scenario."""

import math
from typing import Any, NamedTuple

import numpy as np
import pydantic

from .._parameters import Step
from .._result import Floats
from .._scenario import MAX_STEPS, Scenario
from .._units import Units
from .._validation import InputError, Number, Value
from .measurement import Measurement
from .names import NEWTONS, PASCALS

MODEL_UNIT = "σc"
_TOLERANCE, _COMFORTABLE_STEPS = 0.005, 10_000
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


def simplify(time: Floats, first: Floats, second: Floats, tolerance: float) -> list[int]:
    """Rows such that straight lines between them miss neither series by more than the tolerance.

    From the last kept row, each further row narrows the cone of slopes that a line may have.
    The highest and lowest value of each series are always kept.
    """
    extremes = {int(pick(series)) for series in (first, second) for pick in (np.argmin, np.argmax)}
    t, a, b = time.tolist(), first.tolist(), second.tolist()
    kept, start, row = [0], 0, 1
    low_a = low_b = -math.inf
    high_a = high_b = math.inf
    while row < len(t):
        span, rise_a, rise_b = t[row] - t[start], a[row] - a[start], b[row] - b[start]
        if (
            span == 0
            or not (low_a <= rise_a / span <= high_a and low_b <= rise_b / span <= high_b)
            or (row - 1 in extremes and row - 1 > start)
        ):
            start = max(row - 1, start + 1)
            kept.append(start)
            row = start + 1
            low_a = low_b = -math.inf
            high_a = high_b = math.inf
            continue
        low_a, high_a = max(low_a, (rise_a - tolerance) / span), min(high_a, (rise_a + tolerance) / span)
        low_b, high_b = max(low_b, (rise_b - tolerance) / span), min(high_b, (rise_b + tolerance) / span)
        row += 1
    return kept if start == len(t) - 1 else [*kept, len(t) - 1]


def _bridged(time: Floats, values: Floats) -> Floats:
    known = ~np.isnan(values)
    return np.where(known, values, np.interp(time, time[known], values[known]))


def _round(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _guess_units(
    measurement: Measurement, scenario: Scenario, load: Floats, unit: str, humidity: Floats | None
) -> Units:
    fields: dict[str, Any] = {"time_unit": measurement.time_unit or "unknown", "stress_unit": unit}
    fields["time_scale"] = _round(float(np.ptp(measurement.time)) / 100, 1)
    if unit != MODEL_UNIT and load.any():
        fields["stress_scale"] = _round(np.abs(load).max() / _PEAK_LOAD, 2)
    if humidity is not None:
        dry, wet = math.floor(np.clip(humidity.min(), 0, 100)), math.ceil(np.clip(humidity.max(), 0, 100))
        # A narrow log is no swing from dry to wet.
        fields |= {
            "humidity_dry": dry if wet - dry >= 30 else min(dry, 30),
            "humidity_wet": wet if wet - dry >= 30 else max(wet, 90),
        }
    if measurement.strain is not None and (peak := np.nanmax(np.abs(measurement.strain_from_start()))):
        material = scenario.material
        expected = _PEAK_LOAD * material.stress_unit * (material.compliance_wet + material.creep_wet) + abs(
            material.swelling
        )
        fields["strain_scale"] = _round(peak / expected, 2)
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
    time, notes, warnings = measurement.time, [], []
    if given.load is not None:
        unit = given.load_unit or (scenario.units.stress_unit if scenario.units else MODEL_UNIT)
        loads = np.full(len(time), given.load)
    elif measurement.load is not None:
        loads, unit = _bridged(time, measurement.load), measurement.load_unit
    else:
        loads, unit = np.full(len(time), scenario.peak_load), MODEL_UNIT
        warnings.append(
            f"The file has no load, so the scenario's peak load, {scenario.peak_load:g} σc, is on throughout."
        )
    if given.humidity is not None:
        humidities = np.full(len(time), given.humidity)
    elif (humidities := measurement.humidity) is not None:  # type: ignore[assignment]
        humidities = _bridged(time, humidities)
    else:
        warnings.append("The file has no humidity, so the bundle stays dry.")

    lab = (scenario.units or _guess_units(measurement, scenario, loads, unit, humidities)).replace(**units)
    if unit != MODEL_UNIT:
        loads = loads * _conversion(unit, lab.stress_unit) / lab.stress_scale
    if scenario.units and (measurement.time_unit is None) != (lab.time_unit == "unknown"):
        warnings.append(
            "One unit of time is unknown, so the file's and the scenario's were taken to be the same."
        )
    moisture = np.zeros(len(time)) if humidities is None else lab.moisture(humidities)
    if (
        humidities is not None
        and (outside := (humidities < lab.humidity_dry) | (humidities > lab.humidity_wet)).any()
    ):
        warnings.append(
            f"The humidity, {humidities.min():g} to {humidities.max():g} %, leaves the dry–wet range of "
            f"{lab.humidity_dry:g} to {lab.humidity_wet:g} % in {outside.sum():,} of {len(time):,} rows, "
            "which count as fully dry or fully wet."
        )

    model_time, share = measurement.model_time(lab), loads / (np.abs(loads).max() or 1)
    within = _TOLERANCE if given.tolerance is None else given.tolerance
    while (
        len(kept := simplify(model_time, moisture, share, within)) > _COMFORTABLE_STEPS
        and given.tolerance is None
        and within < 0.05
    ):
        within *= 2
    if len(kept) > MAX_STEPS:
        raise InputError(
            {("tolerance",): f"of {within:g} leaves {len(kept):,} steps; the limit is {MAX_STEPS:,}"}
        )
    notes.append(
        f"{len(time):,} rows became {len(kept):,} steps, within {100 * within:g} % of the dry–wet range and of the "
        "peak load. The extremes are kept."
    )
    columns = np.diff(model_time[kept], prepend=0), loads[kept], moisture[kept]
    steps = [
        Step(
            duration=_round(duration, 12), load=_round(level, 8), moisture=_round(wet, 8), ramp=bool(duration)
        )
        for duration, level, wet in zip(*columns, strict=True)
    ]
    return Driven(scenario.replace(protocol=steps, units=lab), notes, warnings)
