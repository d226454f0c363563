"""`ssfbm inspect`, and the options of every command that reads a lab file."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_args

import click
import numpy as np

from .._reading.choices import REPEATABLE, Choices
from .._reading.columns.roles import ROLES
from .._reading.measurement import Measurement
from .._reading.read import read_measurement
from .._validation import InputError
from .common import tell

REPEATED = "ssfbm.repeated"  # a key of click's `context.meta`

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
file_argument = click.argument("file", type=click.Path(path_type=Path))


def last_value(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> Any:
    """The callback of an option that takes one value. It notes a repeated one, which `ssfbm fit` has to refuse."""
    if len(set(values)) > 1:
        context.meta[REPEATED] = option
    return values[-1] if values else None


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, field in reversed(Choices.model_fields.items()):
        words = [word for word in get_args(get_args(field.annotation)[0]) if isinstance(word, str)]
        command = click.option(
            f"--{name.replace('_', '-')}",
            help=field.description,
            metavar="|".join(words) or "VALUE",
            multiple=True,
            callback=None if name in REPEATABLE else last_value,
        )(command)
    return command


def read_file(file: Path, options: Mapping[str, Any]) -> Measurement:
    return read_measurement(file, **{name: options[name] for name in Choices.model_fields})


@click.command()
@file_argument
@json_option
@reading_options
def inspect(file: Path, as_json: bool, **choices: Any) -> None:
    """Read a lab file, and say how it was read and what it holds."""
    measurement = read_file(file, choices)
    if choices["load_unit"] and measurement.load is None:
        raise InputError({("load_unit",): "has no column to apply to"})
    reading = measurement.reading
    series = {role: values for role in ROLES if (values := getattr(measurement, role)) is not None}
    units = {
        "humidity": "%",
        "moisture_content": "%",
        "strain": "fraction",
        "load": measurement.load_unit or None,
    }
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
            "series": reading.series,
            "unused": reading.unused,
        }
        click.echo(
            json.dumps(head | figures | {"warnings": reading.warnings, "notes": reading.notes}, indent=2)
        )
        return
    lines = [str(measurement)]
    lines += [
        f"  {role.replace('_', ' '):<8} {f['min']:.6g} to {f['max']:.6g}, "
        f"mean {f['mean']:.6g} ({f['unit'] or 'no unit'})"
        for role, f in figures.items()
    ]
    tell([*lines, f"Columns: {', '.join(reading.columns)}", *reading.notes], reading.warnings)
