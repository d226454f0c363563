"""`ssfbm fit`."""

import json
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._answers.summary import Answers
from .._driving.drive import drive, shared_units
from .._files import write_atomically
from .._fit import fitting
from .._fit.setting import Known
from .._fit.space import CHOICES
from .._model.quantities import MODEL_UNIT
from .._model.scales import Scales
from .._model.scenario import Scenario
from .._model.units import Units
from .._model.what_if import FACTORS
from .._reading.measurement import Measurement
from .._report.document import report_of
from .._report.fits import reported_fit
from .._rounding import significant
from .._simulate import simulate
from .._validation import InputError
from .common import (
    load_scenario,
    out_option,
    parse_settings,
    percent,
    progress_bar,
    report_option,
    set_option,
    tell,
)
from .data import json_option
from .driving import driving_options, read, refuse_overruled
from .workers import processes


def _free(given: tuple[str, ...]) -> dict[str, Any] | None:
    free: dict[str, Any] = {}
    for each in given:
        name, _, ends = each.partition("=")
        if ends and ends.count(":") != 1:
            raise InputError(f"expected NAME or NAME=LOW:HIGH, not {each!r}")
        free[name] = ends.split(":") if ends else None
    return free or None


def _index(file: str, files: list[Path]) -> int:
    """A file that is named only here joins the tests."""
    for index, known in enumerate(files):
        if Path(file).resolve() == known.resolve():
            return index
    files.append(Path(file))
    return len(files) - 1


def _hold_out(text: str, files: list[Path]) -> tuple[int, float]:
    file, at, time = text.rpartition("@")
    if not at or Path(text).exists():
        return _index(text, files), 0
    try:
        since = float(time)
    except ValueError:
        raise InputError(
            f"expected FILE or FILE@TIME, with the time as a plain number, not {text!r}"
        ) from None
    return _index(file, files), since


def _test(file: Path, scenario: Scenario, options: dict[str, Any], name_it: bool) -> Measurement:
    """The file's measurement, with any constants in place of its columns."""
    try:
        measurement = read(file, options)
    except InputError as error:
        raise InputError(f"{file.name}: {error}" if name_it else str(error)) from None
    drive(
        scenario,
        measurement,
        load=options["load"],
        humidity=options["humidity"],
        load_unit=options["load_unit"],
    )
    everywhere = np.ones(len(measurement.time))
    if options["humidity"] is not None:
        measurement = replace(measurement, humidity=options["humidity"] * everywhere)
    if options["load"] is not None:
        unit = options["load_unit"] or (scenario.units.stress_unit if scenario.units else MODEL_UNIT)
        measurement = replace(measurement, load=options["load"] * everywhere, load_unit=unit)
    return measurement


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
@json_option
@out_option("the fitted scenario", ".json")
@report_option
@click.option(
    "--start", metavar="PRESET|FILE", default="single-cycle", help="Gives the parameters that are not free."
)
@set_option
@click.option(
    "--free",
    multiple=True,
    metavar="NAME[=LOW:HIGH]",
    help="A parameter to fit. May be repeated.  [default: all that --set does not fix]",
)
@click.option("--modulus", type=float, help="The dry modulus, if it is known, in the load's unit.")
@click.option("--swelling-percent", type=float, help="The swelling from dry to wet, if it is known.")
@click.option(
    "--hold-out",
    multiple=True,
    metavar="FILE[@TIME]",
    help="A test to predict, not to fit: all of it, or from a time in its own unit. May be repeated.",
)
@click.option("--failed", multiple=True, metavar="FILE", help="A test that ended because the specimen broke.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Of the search.")
@driving_options
def fit(
    files: tuple[Path, ...],
    as_json: bool,
    out: Path | None,
    report: Path | None,
    start: str,
    settings: tuple[str, ...],
    free: tuple[str, ...],
    hold_out: tuple[str, ...],
    failed: tuple[str, ...],
    seed: int,
    **options: Any,
) -> None:
    """Find one material that describes the strain in one or more lab files."""
    paths, scenario, changes = list(files), load_scenario(start, ()), parse_settings(settings)
    held, broke = dict(_hold_out(each, paths) for each in hold_out), [_index(each, paths) for each in failed]
    for name in FACTORS & changes.keys():
        raise InputError({(name,): "belongs to a run; a fit follows the tests as they were"})
    tests = [_test(path, scenario, options, len(paths) > 1) for path in paths]
    if report and report.exists() and any(map(report.samefile, paths)):
        raise click.UsageError("--report names one of the lab files, which would be overwritten")
    read_warnings = []
    for path, test in zip(paths, tests, strict=True):
        refuse_overruled(changes, test, None)
        named = f"{path.name}: " * (len(paths) > 1)
        read_warnings += [named + warning for warning in test.reading.warnings]
        tell([named + note for note in test.reading.notes], [], err=True)
    tell([], read_warnings, err=True)

    units = {name: value for name, value in changes.items() if name in Units.model_fields}
    scenario = scenario.replace(
        units=scenario.units.replace(**units) if scenario.units else shared_units(scenario, tests, units)
    )
    varied = _free(free)
    fixed = {name: Scales.of(scenario).parse(name, text) for name, text in changes.items()}
    # What is both set and free only starts from there.
    scenario = scenario.replace(**{name: fixed.pop(name) for name in fixed.keys() & (varied or {}).keys()})
    fixed |= {name: options[name] for name in Known.model_fields if options[name] is not None}
    with progress_bar() as progress, nullcontext() if varied else processes() as executor:
        found = fitting.fit(
            scenario,
            tests,
            varied,
            fixed=fixed,
            hold_out=held,
            failed=broke,
            tolerance=options["tolerance"],
            seed=seed,
            executor=executor,
            progress=progress,
        )
    if out:
        out.write_text(found.scenario.to_json(), "utf-8")
    if report:
        named_tests = [(path.name, test) for path, test in zip(paths, tests, strict=True)]
        answers = Answers.of(simulate(found.scenario))
        write_atomically(report, report_of(answers, named_tests, fit=reported_fit(found, named_tests)))
    tell([f"Lab units: {found.scenario.units}"], [], err=True)
    if as_json:
        click.echo(json.dumps(_report(found, paths, read_warnings)))
    else:
        tell(_summary(found, paths), list(found.warnings))


def _short(value: float) -> float | None:
    return None if np.isnan(value) else significant(value, 3)


def _report(found: fitting.Fit, paths: list[Path], read_warnings: list[str]) -> dict[str, Any]:
    errors = "nrmse", "nrmse_held_out", "nrmse_without_slip"
    return {
        "nrmse": _short(found.nrmse),
        "nrmse_without_slip": _short(found.nrmse_without_slip),
        "parameters": {name: asdict(estimate) for name, estimate in found.parameters.items()},
        "warnings": [*read_warnings, *found.warnings],
        "scenario": json.loads(found.scenario.to_json()),
        "residuals": list(map(_short, found.residuals)),
        "tests": [
            {"file": str(path)} | {name: _short(getattr(test, name)) for name in errors}
            for path, test in zip(paths, found.tests, strict=True)
        ],
    }


def _summary(found: fitting.Fit, paths: list[Path]) -> list[str]:
    lines = [
        f"RMS error: {percent(found.nrmse)} of the strain range; without slip, {percent(found.nrmse_without_slip)}"
    ]
    if len(paths) > 1 or found.tests[0].held_out.any():
        for path, test in zip(paths, found.tests, strict=True):
            errors = {"fitted": test.nrmse, "predicted": test.nrmse_held_out}
            told = ", ".join(
                f"{how} to {percent(error)}" for how, error in errors.items() if not np.isnan(error)
            )
            lines.append(f"  {path.name}: {told or 'not reached'}")
    scenario = found.scenario
    material, units, scales = scenario.material, scenario.units or Units(), Scales.of(scenario)
    lines.append("Material:")
    if units.stress_unit != MODEL_UNIT and scenario.peak_load:
        lines.append(f"  {'modulus':<22}{significant(scales.modulus, 3):g} {units.stress_unit}")
    for name, estimate in found.parameters.items():
        scale = scales.of_field(name)
        lines.append(f"  {name:<22}{estimate.spell(scale.factor, scale.unit)}")
    chosen = dict(material) | dict(units)
    lines += [f"  {name:<22}{chosen[name]}" for name in CHOICES]
    count = len(scenario.alternatives)
    return [*lines, f"Clearly different materials that fit about as well: {count}. A run shows their spread."]
