"""What `ssfbm fit` and `ssfbm run --history` share: a scenario driven by a lab file."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from .._driving.constants import constants_as_numbers
from .._driving.drive import drive, is_driven_by_content
from .._model.quantities import split_amount
from .._model.scenario import Scenario
from .._model.units import Units
from .._model.what_if import FACTORS
from .._reading.measurement import Measurement
from .._report.wording import lab_units_in_words
from .._validation import InputError
from .common import load_scenario, parse_settings, tell, with_settings
from .data import last_value, read_file, reading_options


def number_or_amount(text: str) -> float | str:
    """Text with a unit is converted later, together with --load-unit."""
    try:
        return text if split_amount(text) else float(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a number, with or without a unit") from None


def driving_options(function: Callable[..., None]) -> Callable[..., None]:
    @wraps(function)
    def command(**options: Any) -> None:
        function(**constants_as_numbers(options))

    closeness = "How closely the steps follow the file; 0.01 is within 1 %.  [default: 0.005]"
    click.option("--tolerance", type=number_or_amount, metavar="VALUE", help=closeness)(command)
    for flag, meaning in [
        ("--humidity", "A constant humidity in %, in place of the file's."),
        (
            "--load",
            "A constant load in place of the file's, such as 2MPa. A bare number is in --load-unit, or the lab unit.",
        ),
    ]:
        click.option(
            flag, type=number_or_amount, metavar="VALUE", help=meaning, multiple=True, callback=last_value
        )(command)
    return reading_options(command)


def read(file: Path, options: Mapping[str, Any]) -> Measurement:
    measurement = read_file(file, options)
    if options["load_unit"] and measurement.load is None and options["load"] is None:
        raise InputError("--load-unit needs a load: a column in the file, or --load")
    return measurement


def refuse_overruled(changes: Mapping[str, Any], measurement: Measurement, humidity: object) -> None:
    if measurement.load is not None and "load" in changes:
        raise InputError("the load comes from the file. For a constant one in its place, use --load")
    if "diffusion_time" in changes and is_driven_by_content(measurement, humidity):
        raise InputError("the file's moisture content is the specimen's own, so the diffusion time stays 0")


def driven(
    source: str, material: str | None, settings: tuple[str, ...], file: Path, options: dict[str, Any]
) -> tuple[Scenario, Measurement]:
    """The scenario with the file's history. Notes and warnings go to standard error, and into the reading."""
    measurement, changes = read(file, options), parse_settings(settings)
    refuse_overruled(changes, measurement, options["humidity"])
    units = {name: changes.pop(name) for name in Units.model_fields if name in changes}
    # A value such as 12h has to wait for the lab units, and a factor for the history.
    waiting = [name for name, text in changes.items() if name in FACTORS or split_amount(text)]
    later = {name: changes.pop(name) for name in waiting}
    scenario = with_settings(load_scenario(source, (), material), changes)
    constants = {
        name: options[name] for name in ("load", "load_unit", "humidity", "start_humidity", "tolerance")
    }
    scenario, notes, warnings = drive(scenario, measurement, **constants, **units)
    scenario = with_settings(scenario, later)
    notes = [*measurement.reading.notes, *notes, lab_units_in_words(scenario)]
    reading = replace(measurement.reading, notes=notes, warnings=measurement.reading.warnings + warnings)
    tell(reading.notes, reading.warnings, err=True)
    return scenario, replace(measurement, reading=reading)
