"""`ssfbm inspect`, and the options that `ssfbm fit` and `ssfbm run --history` share with it."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click
import numpy as np

from .._fit.drive import drive
from .._reading.choices import Choices
from .._reading.measurement import Measurement
from .._reading.read import read_measurement
from .._reading.roles import ROLES
from .._scenario import Scenario
from .._units import Units
from .._validation import InputError
from .common import (
    load_scenario,
    parse_settings,
    printable,
    split_setting,
)

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
file_argument = click.argument("file", type=click.Path(path_type=Path))


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, field in reversed(Choices.model_fields.items()):
        words = [word for word in get_args(get_args(field.annotation)[0]) if isinstance(word, str)]
        details = {
            "help": field.description,
            "metavar": "|".join(words) or "VALUE",
            "multiple": name == "time_column",
        }
        command = click.option(f"--{name.replace('_', '-')}", **details)(command)  # type: ignore[arg-type]
    return command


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
    if measurement.load is not None and "load" in parse_settings(settings):
        raise InputError("the load comes from the file. For a constant one in its place, use --load")
    units = {name: value for name, value in parse_settings(settings).items() if name in Units.model_fields}
    scenario = load_scenario(source, tuple(each for each in settings if split_setting(each)[0] not in units))
    constants = {name: options[name] for name in ("load", "load_unit", "humidity", "tolerance")}
    scenario, notes, warnings = drive(scenario, measurement, **constants, **units)
    warnings = measurement.reading.warnings + warnings
    _tell([*measurement.reading.notes, *notes, f"Lab units: {scenario.units}"], warnings, err=True)
    return scenario, measurement, warnings


def _tell(notes: list[str], warnings: list[str], err: bool = False) -> None:
    for line in [*notes, *(f"Warning: {warning}" for warning in warnings)]:
        click.echo(printable(line), err=err)


@click.command()
@file_argument
@json_option
@reading_options
def inspect(file: Path, as_json: bool, **choices: Any) -> None:
    """Read a lab file, and say how it was read and what it holds."""
    measurement = read_measurement(file, **choices)
    reading = measurement.reading
    series = {role: values for role in ROLES if (values := getattr(measurement, role)) is not None}
    units = {"humidity": "%", "strain": "fraction", "load": measurement.load_unit or None}
    figures = {
        role: {
            "min": np.nanmin(values),
            "max": np.nanmax(values),
            "mean": np.nanmean(values),
            "unit": units[role],
        }
        for role, values in series.items()
    }
    if as_json:
        head = {
            "rows": len(measurement.time),
            "duration_s": measurement.duration_s,
            "columns": reading.columns,
        }
        click.echo(
            json.dumps(head | figures | {"warnings": reading.warnings, "notes": reading.notes}, indent=2)
        )
        return
    lines = [str(measurement)]
    lines += [
        f"  {role:<9}{f['min']:.6g} to {f['max']:.6g}, mean {f['mean']:.6g} ({f['unit'] or 'no unit'})"
        for role, f in figures.items()
    ]
    _tell([*lines, f"Columns: {', '.join(reading.columns)}", *reading.notes], reading.warnings)
