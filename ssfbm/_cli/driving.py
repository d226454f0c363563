"""What `ssfbm fit` and `ssfbm run --history` share: a scenario driven by a lab file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from .._fit.drive import drive, is_driven_by_content
from .._reading.choices import Choices
from .._reading.measurement import Measurement
from .._reading.read import read_measurement
from .._scenario import Scenario
from .._units import Units
from .._validation import InputError
from .common import WITH_UNIT, load_scenario, model_value, parse_settings, split_setting
from .data import reading_options, tell


def driving_options(command: Callable[..., None]) -> Callable[..., None]:
    for flag, meaning in [
        ("--tolerance", "How far thinning may stray, as a share.  [default: 0.005]"),
        ("--humidity", "A constant humidity in %, in place of the file's."),
        ("--load", "A constant load in place of the file's: in --load-unit, or else in σc."),
    ]:
        command = click.option(flag, type=float, help=meaning)(command)
    return reading_options(command)


def driven(
    source: str, settings: tuple[str, ...], file: Path, options: dict[str, Any]
) -> tuple[Scenario, Measurement, list[str]]:
    """The scenario with the file's history. Notes and warnings go to standard error."""
    measurement = read_measurement(file, **{name: options[name] for name in Choices.model_fields})
    changes = parse_settings(settings)
    if measurement.load is not None and "load" in changes:
        raise InputError("the load comes from the file. For a constant one in its place, use --load")
    if "diffusion_time" in changes and is_driven_by_content(measurement, options["humidity"]):
        raise InputError("the file's moisture content is the specimen's own, so the diffusion time stays 0")
    units = {name: value for name, value in changes.items() if name in Units.model_fields}
    # A value such as 12h has to wait for the lab units.
    later = {
        name: text for name, text in changes.items() if name not in units and WITH_UNIT.fullmatch(text or "")
    }
    scenario = load_scenario(
        source, tuple(each for each in settings if split_setting(each)[0] not in units | later)
    )
    constants = {name: options[name] for name in ("load", "load_unit", "humidity", "tolerance")}
    scenario, notes, warnings = drive(scenario, measurement, **constants, **units)
    scenario = scenario.replace(**{name: model_value(scenario, name, text) for name, text in later.items()})
    warnings = measurement.reading.warnings + warnings
    tell([*measurement.reading.notes, *notes, f"Lab units: {scenario.units}"], warnings, err=True)
    return scenario, measurement, warnings
