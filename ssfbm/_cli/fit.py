"""`ssfbm fit`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._fit import fitting
from .._rounding import significant
from .._validation import InputError
from .common import out_option, percent, progress_bar, set_option
from .data import file_argument, json_option
from .driving import driven, driving_options


def _free(given: tuple[str, ...]) -> dict[str, Any]:
    free: dict[str, Any] = {}
    for each in given:
        name, _, ends = each.partition("=")
        if ends and ends.count(":") != 1:
            raise InputError(f"expected NAME or NAME=LOW:HIGH, not {each!r}")
        free[name] = ends.split(":") if ends else None
    return free or dict.fromkeys(fitting.FREE)


@click.command()
@file_argument
@json_option
@out_option("the fitted scenario", ".json")
@click.option(
    "--start", metavar="PRESET|FILE", default="single-cycle", help="Gives the parameters that are not free."
)
@set_option
@click.option("--free", multiple=True, metavar="NAME[=LOW:HIGH]", help="A parameter to fit. May be repeated.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Of the search.")
@driving_options
def fit(
    file: Path,
    as_json: bool,
    out: Path | None,
    start: str,
    settings: tuple[str, ...],
    free: tuple[str, ...],
    seed: int,
    **options: Any,
) -> None:
    """Find the material that describes the strain in a lab file."""
    scenario, measurement = driven(start, None, settings, file, options)
    warnings = measurement.reading.warnings
    with progress_bar() as progress:
        found = fitting.fit(scenario, measurement, _free(free), seed=seed, progress=progress)
    if out:
        out.write_text(found.scenario.to_json(), "utf-8")
    if as_json:
        report = {
            "nrmse": significant(found.nrmse, 3),
            "nrmse_without_slip": significant(found.nrmse_without_slip, 3),
            "parameters": {name: asdict(estimate) for name, estimate in found.parameters.items()},
            "warnings": warnings,
            "scenario": json.loads(found.scenario.to_json()),
            "residuals": [None if np.isnan(value) else significant(value, 3) for value in found.residuals],
        }
        click.echo(json.dumps(report))
        return
    error, without = percent(found.nrmse), percent(found.nrmse_without_slip)
    click.echo(f"RMS error: {error} of the strain range; without slip, {without}")
    for name, estimate in found.parameters.items():
        click.echo(f"  {name:<17}{estimate}")
