"""Makes a measured history the protocol of a scenario."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._model.doubts import relabelled
from .._model.parameters import Step
from .._model.protocol import MAX_STEPS
from .._model.quantities import (
    MODEL_UNIT,
)
from .._model.scales import Scales
from .._model.scenario import Scenario
from .._model.units import Units, wood_humidity, wood_moisture_content
from .._opening import ScenarioLike, as_scenario
from .._reading.measurement import Measurement, bridged
from .._remark import Remark
from .._result import Floats
from .._rounding import significant
from .._validation import InputError, wrong_type
from .constants import Constants
from .lab_units import conversion, dry_and_wet, guess_units, unscaled_warning
from .thinning import simplify

_TOLERANCES, _COMFORTABLE_STEPS = (0.005, 0.01, 0.02, 0.04, 0.08), 10_000
_ODD_START = 10  # in % RH


class Driven(NamedTuple):
    """What `drive` and `with_material` return. It unpacks like a tuple of three.

    Attributes:
        scenario: The new `Scenario`.
        notes: A `Remark` for each thing that was done on the way, such as thinning.
        warnings: A `Remark` for each thing to check before you trust a run.

    Examples:
        >>> from ssfbm import with_material
        >>> driven = with_material("single-cycle", "spruce-radial")
        >>> [note.kind for note in driven.notes]
        ['units_adopted']
    """

    scenario: Scenario
    notes: list[str]
    warnings: list[str]


def is_driven_by_content(measurement: Measurement, humidity: object = None) -> bool:
    """Whether the specimen's own moisture is the protocol's, so that the diffusion time must stay 0."""
    return measurement.moisture_content is not None and measurement.humidity is None and humidity is None


def _opposes(loads: Floats, measurement: Measurement) -> bool:
    """Whether the strain goes against the load, as when a compression test counts only its strain as negative."""
    if measurement.strain is None:
        return False
    strain = bridged(measurement.time, measurement.strain)
    if np.ptp(loads) > 0.5 * np.abs(loads).max():
        load_steps, strain_steps = np.diff(loads), np.diff(strain)
        return bool(load_steps @ strain_steps < -0.5 * np.abs(load_steps) @ np.abs(strain_steps))
    swings = (measurement.humidity, 10), (measurement.moisture_content, 2)
    steady = all(each is None or np.nanmax(each) - np.nanmin(each) < most for each, most in swings)
    return bool(steady and loads.mean() * (strain.mean() - strain[0]) < 0)  # otherwise it may be shrinkage


def _loads(
    scenario: Scenario, measurement: Measurement, given: Constants, warnings: list[Remark]
) -> tuple[Floats, str]:
    if given.load is not None:
        return np.full(len(measurement.time), given.load), given.unit_of_load(scenario.units)
    if measurement.load is None:
        loads, unit = np.full(len(measurement.time), scenario.peak_load), MODEL_UNIT
        peak = Scales.of(scenario).load.spell(scenario.peak_load, 6)
        warning = f"The file has no load, so the scenario's peak load, {peak}, is on throughout."
        warnings.append(Remark(warning, "no_load", load=scenario.peak_load))
    else:
        loads, unit = bridged(measurement.time, measurement.load), measurement.load_unit
    if _opposes(loads, measurement):
        warning = (
            "The strain goes against the load, so the load's sign was turned. Compression is negative here."
        )
        warnings.append(Remark(warning, "load_turned"))
        loads = 0 - loads
    return loads, unit


def _humidities(
    measurement: Measurement, given: Constants, celsius: float, warnings: list[Remark]
) -> Floats | None:
    """A moisture content counts as the humidity that it is in balance with, so that both give the same φ."""
    if given.humidity is not None:
        return np.full(len(measurement.time), given.humidity)
    if measurement.humidity is not None:
        return bridged(measurement.time, measurement.humidity)
    if measurement.moisture_content is None:
        warning = (
            "The file has no humidity or moisture content, so the bundle stays dry. "
            "If the air was steady, give its humidity as a constant."
        )
        warnings.append(Remark(warning, "no_humidity"))
        return None
    content, saturated = (
        bridged(measurement.time, measurement.moisture_content),
        wood_moisture_content(100, celsius),
    )
    if content.max() > saturated:
        warning = (
            f"The moisture content reaches {content.max():g} %. Water beyond fiber saturation, {saturated:.3g} %, "
            "is not in the cell walls and counts for nothing."
        )
        warnings.append(Remark(warning, "saturated", content=float(content.max()), limit=float(saturated)))
    return wood_humidity(content, celsius).round(3)


def _content_note(measurement: Measurement, by_content: bool, lab: Units) -> list[Remark]:
    if by_content:
        dry, wet = wood_moisture_content([lab.humidity_dry, lab.humidity_wet], lab.temperature)
        note = (
            "The moisture content drives the run. It is the specimen's own, so the diffusion time is 0. "
            f"By wood's isotherm, {dry:.3g} % is dry ({lab.humidity_dry:g} % RH) and {wet:.3g} % is wet "
            f"({lab.humidity_wet:g} % RH)."
        )
        return [Remark(note, "driven_by_content", dry=float(dry), wet=float(wet))]
    unused = (
        "The humidity drives the run. To use the moisture content instead, set the humidity column to none."
    )
    has_both = measurement.moisture_content is not None and measurement.humidity is not None
    return [Remark(unused, "driven_by_humidity")] if has_both else []


def moisture_at(humidities: Floats, lab: Units, name: str, entries: str, warnings: list[Remark]) -> Floats:
    if outside := np.count_nonzero((humidities < lab.humidity_dry) | (humidities > lab.humidity_wet)):
        warning = (
            f"The {name}, {humidities.min():.4g} to {humidities.max():.4g} %, leaves the dry–wet range of "
            f"{lab.humidity_dry:g} to {lab.humidity_wet:g} % in {outside:,} of {len(humidities):,} {entries}, "
            "which count as fully dry or fully wet."
        )
        warnings.append(Remark(warning, "humidity_clipped", outside=int(outside), count=len(humidities)))
    return lab.moisture(humidities)


def _odd_start(time: Floats, humidities: Floats) -> list[Remark]:
    """A log may begin at any hour, and all strains count from there."""
    mean = np.trapezoid(humidities, time) / (np.ptp(time) or np.nan)
    if not abs(humidities[0] - mean) > _ODD_START:
        return []
    warning = (
        f"The specimen starts in balance with the first row, {humidities[0]:.3g} % RH, and its strains count from "
        f"there. The mean is {mean:.0f} %. If it was kept at another humidity, give that as the start humidity."
    )
    return [Remark(warning, "odd_start", start=float(humidities[0]), mean=float(mean))]


def _steps(
    time: Floats, loads: Floats, moisture: Floats, tolerance: float | None
) -> tuple[list[Step], float]:
    """The thinned protocol, and the tolerance that it keeps."""
    of_peak = loads / (np.abs(loads).max() or 1)
    for within in _TOLERANCES if tolerance is None else [tolerance]:
        kept = simplify(time, moisture, of_peak, within)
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
    scenario: ScenarioLike,
    measurement: Measurement,
    *,
    load: float | str | None = None,
    load_unit: str | None = None,
    humidity: float | str | None = None,
    start_humidity: float | str | None = None,
    tolerance: float | str | None = None,
    **units: Any,
) -> Driven:
    """Make a measured history of humidity and load the protocol of a scenario.

    If the scenario has no lab units, they are guessed from the measurement. If the measurement has a moisture
    content and no humidity, the content drives the run, and the diffusion time is set to 0.

    Parameters:
        scenario: A `Scenario`, a preset's name or the path of a scenario file.
        measurement: The `Measurement` whose history to follow.
        load: A constant load in place of the measured one, such as "600 kPa". A bare number is in `load_unit`.
        load_unit: The unit of a bare `load`. By default it is the scenario's lab unit, or else σc.
        humidity: A constant humidity in % RH, in place of the measured one.
        start_humidity: The % RH that the specimen starts in balance with. By default, that of the first row.
        tolerance: How far the steps may stray from the history, as a fraction of the range from dry to wet
            and of the peak load. By default it is 0.005, and more for a very long history.
        **units: Parameters of `Units`, such as `humidity_dry=35`, in place of the guess or the scenario's own.

    Returns:
        The new scenario, with notes and warnings.

    Examples:
        >>> from ssfbm import drive, read_measurement
        >>> log = read_measurement("assets/synthetic-example.csv")
        >>> scenario, notes, warnings = drive("spruce-radial", log, load="1 MPa")
        >>> scenario
        <Scenario: 52 steps to time 287.2 h, peak load 1 MPa, 35 to 90 % RH; 10,000 fibers>
        Material: fitted
    """
    scenario = as_scenario(scenario)
    if not isinstance(measurement, Measurement):
        raise wrong_type(measurement, "a Measurement", ". read_measurement makes one of a file")
    given = Constants(
        load=load, load_unit=load_unit, humidity=humidity, start_humidity=start_humidity, tolerance=tolerance
    )
    warnings: list[Remark] = []
    loads, unit = _loads(scenario, measurement, given, warnings)
    by_content = is_driven_by_content(measurement, given.humidity)
    celsius = Units(temperature=units.get("temperature", (scenario.units or Units()).temperature)).temperature
    humidities = _humidities(measurement, given, celsius, warnings)
    lab = scenario.units or guess_units(
        measurement, scenario, loads, unit, humidities, units.get("time_unit")
    )
    if by_content and not scenario.units:
        lab = lab.replace(isotherm="wood")  # φ is then linear in the content
    if by_content and scenario.material.diffusion_time:
        warning = "The scenario's diffusion time was set to 0. Set it again before driving it by humidity."
        warnings.append(Remark(warning, "diffusion_off"))
        scenario = scenario.replace(diffusion_time=0)
    lab = lab.replace(**units)
    warnings += relabelled(scenario.calibration, scenario.units, lab)
    if scenario.units and (measurement.time_unit is None) != (lab.time_unit == "unknown"):
        warning = "One unit of time is unknown, so the file's and the scenario's were taken to be the same."
        warnings.append(Remark(warning, "time_unit_unknown"))
    notes: list[Remark] = []
    if unit != MODEL_UNIT and loads.any() and not (scenario.units or "stress_scale" in units):
        # A file with its own load and strain is usually on its way to a fit, which finds the scale.
        is_what_if = given.load is not None or measurement.strain is None
        (warnings if is_what_if else notes).append(unscaled_warning(np.abs(loads).max(), unit))
    if unit != MODEL_UNIT:
        factor = conversion(unit, lab.stress_unit, is_measured=given.load is None)
        loads = Scales(scenario.material, lab).load.to_model(loads * factor)
    name = "humidity in balance with the moisture content" if by_content else "humidity"
    moisture = (
        np.zeros(len(loads)) if humidities is None else moisture_at(humidities, lab, name, "rows", warnings)
    )

    steps, within = _steps(measurement.model_time(lab), loads, moisture, given.tolerance)
    if given.start_humidity is not None:
        [start] = moisture_at(np.array([given.start_humidity]), lab, "start humidity", "values", warnings)
        steps.insert(0, Step(duration=0, moisture=significant(start, 8)))
    elif humidities is not None and measurement.strain is None and not by_content:
        warnings += _odd_start(measurement.time, humidities)
    note = (
        f"{len(loads):,} rows became {len(steps):,} steps, within {100 * within:g} % of the dry–wet range and "
        "of the peak load. The extremes are kept."
    )
    notes = [
        Remark(note, "thinned", rows=len(loads), steps=len(steps), tolerance=within),
        *notes,
        *_content_note(measurement, by_content, lab),
    ]
    return Driven(scenario.replace(protocol=steps, units=lab), [*notes], [*warnings])


def shared_units(scenario: Scenario, measurements: Sequence[Measurement], given: Mapping[str, Any]) -> Units:
    """One guess of lab units for several tests: the first one's, with room for every load and humidity."""
    guesses = [
        drive(scenario, measurement, **given).scenario.units or Units() for measurement in measurements
    ]
    lab, nothing = guesses[0], Constants()
    loaded = [
        each
        for each, test in zip(guesses, measurements, strict=True)
        if test.load is not None and test.load.any()
    ]
    changes: dict[str, Any] = {}
    if loaded:
        unit = loaded[0].stress_unit
        scale = max(
            each.stress_scale * conversion(each.stress_unit, unit, is_measured=True) for each in loaded
        )
        changes = {"stress_unit": unit, "stress_scale": scale}
    humidities = [_humidities(measurement, nothing, lab.temperature, []) for measurement in measurements]
    if known := [each for each in humidities if each is not None]:
        changes |= dry_and_wet(np.concatenate(known))
    return lab.replace(**changes | dict(given))
