"""`ssfbm run`."""

import json
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._answers.numbers import NUMBERS
from .._answers.summary import Answers
from .._files import replacing, write_atomically
from .._model.scales import Scales
from .._model.what_if import FACTORS
from .._reading.measurement import Measurement
from .._report.document import report_of
from .._result import Result
from .._rounding import percent
from .._simulate import simulate
from .common import (
    SCENARIO_HELP,
    load_scenario,
    material_option,
    out_option,
    parse_settings,
    progress_bar,
    report_option,
    set_option,
    tell,
    write_csv,
)
from .data import json_option
from .driving import driven, driving_options, number_or_amount


@click.command(epilog=SCENARIO_HELP)
@click.argument("source", metavar="PRESET|FILE", required=False)
@material_option
@set_option
@json_option
@out_option("the result", ".csv", ".npz")
@report_option
@click.option(
    "--history",
    type=click.Path(path_type=Path),
    help="A lab file to take the protocol from. The options below are for it.",
)
@click.option(
    "--start-humidity",
    type=number_or_amount,
    metavar="VALUE",
    help="The % RH at which the specimen was kept.  [default: the first row's]",
)
@driving_options
def run(
    source: str | None,
    material: str | None,
    settings: tuple[str, ...],
    as_json: bool,
    out: Path | None,
    report: Path | None,
    history: Path | None,
    **options: Any,
) -> None:
    """Run a preset or a scenario file, and summarise it."""
    measurement = None
    for flag, file in {"--out": out, "--report": report}.items():
        if history and file and file.exists() and file.samefile(history):
            raise click.UsageError(f"{flag} names the --history file, which would be overwritten")
    if history:
        scenario, measurement = driven(source or "recovery", material, settings, history, options)
    elif stray := [name for name, value in options.items() if value not in (None, ())]:
        hint = "; to change a scenario's load, use --set load=2MPa, or without a unit for σc" * (
            stray[0] == "load"
        )
        raise click.UsageError(f"--{stray[0].replace('_', '-')} goes with --history{hint}")
    elif source or material:
        scenario = load_scenario(source or material or "", settings, material if source else None)
    else:
        raise click.UsageError("give a preset, a scenario file or --history")
    with progress_bar() as progress:
        result = simulate(scenario, progress)
    answers, error = Answers.of(result), None
    if measurement and _is_rerun(measurement, options) and not FACTORS & parse_settings(settings).keys():
        error = measurement.nrmse(result)
    if as_json:
        compared = {} if error is None or np.isnan(error) else {"nrmse": error}
        click.echo(json.dumps(answers.summary() | compared, indent=2))
    else:
        _print(answers, error)
    if report:
        files = [(history.name, measurement)] if history and measurement else []
        write_atomically(report, report_of(answers, files, None if error is None else measurement))
    if out and out.suffix.lower() == ".csv":
        write_csv(out, result.table())
    elif out:
        _write_npz(out, result)


def _is_rerun(measurement: Measurement, options: dict[str, Any]) -> bool:
    """Whether the run is the measured test itself, so that their strains can be compared."""
    replaced = (
        options[name] is not None and getattr(measurement, name) is not None for name in ("load", "humidity")
    )
    return measurement.strain is not None and not any(replaced)


def _conditions(result: Result) -> dict[str, str]:
    if not (units := result.scenario.units):
        return {}
    lowest, highest = units.humidity([result.moisture.min(), result.moisture.max()])
    return {
        "peak load": Scales.of(result.scenario).load.spell(max(result.load, key=abs), 4),
        "humidity": " to ".join(dict.fromkeys([f"{lowest:.3g}", f"{highest:.3g}"])) + " % RH",
        "start": f"in balance with {units.humidity(result.mean_moisture[0]):.3g} % RH; strains count from there",
    }


def _number(answers: Answers, name: str, value: float) -> str:
    scenario = answers.result.scenario
    scale = answers.scale_of(name, Scales.of(scenario).strain)
    words = [scale.spell(value)]
    if not scenario.units and name.endswith("strain"):
        words = [f"{value:.6g}  ({value / scenario.material.strain_unit:.3g} εc)"]
    if ends := answers.spread.get(name):
        words.append(f"(spread of good fits: {scale.spell(ends[0])} to {scale.spell(ends[1])})")
    if name in answers.numbers.conventional:
        words.append(f"(conventional model: {scale.spell(answers.numbers.conventional[name])})")
    return "  ".join(words)


def _summary(answers: Answers) -> dict[str, str]:
    """Each line's label and text."""
    result, scenario = answers.result, answers.result.scenario
    lines = _conditions(result)
    for name, value in answers.fits[0].strains.items():
        lines[name.replace("_", " ")] = _number(answers, name, value)
    if answers.failures and len(answers.fits) > 1:
        lines["failures"] = (
            f"{answers.failures} of the {len(answers.fits)} good fits, which the spread leaves out"
        )
    lines["slips"] = f"{result.slip_count[-1]:,}"
    if scenario.material.weakens:
        lines["broken fibers"] = f"{result.broken[-1]:,} of {scenario.bundle.fibers:,}"
        lines["broken fibers"] += "  (fitted: no measure of damage)" * bool(scenario.calibration)
    return lines


def _print(answers: Answers, error: float | None) -> None:
    lines = _summary(answers)
    if error is not None:
        lines["RMS error"] = f"{percent(error)} of the measured strain's range"
    outcome = answers.outcome + " The last stable state:" * bool(answers.result.failure)
    tell([outcome, *(f"  {label:<15}{text}" for label, text in lines.items()), "Against twin specimens:"], [])
    values, absent = answers.numbers.values, answers.numbers.absent
    for name, about in NUMBERS.items():
        text = f"none: {absent[name]}" if name in absent else _number(answers, name, values[name])
        tell([f"  {about.title.lower():<24}{text}"], [])
    tell([], answers.doubts)


def _write_npz(path: Path, result: Result) -> None:
    arrays: dict[str, Any] = {"scenario": result.scenario.to_json(), "step_ends": result.step_ends}
    for prefix, part in (
        ("avalanche", result.avalanches),
        ("fiber", result.fibers()),
        ("failure", result.failure),
    ):
        if part:
            columns = vars(part) | result.in_lab_units(part)
            arrays |= {f"{prefix}_{name}": values for name, values in columns.items()}
    arrays |= result.table()
    with replacing(path, "wb") as file:
        np.savez_compressed(file, **arrays)
