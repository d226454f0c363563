"""`ssfbm fit`."""

import json
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import numpy as np

from .._answers.fits import Fit, report_lines, warnings_by_name
from .._answers.summary import Answers
from .._driving.drive import shared_units
from .._files import write_atomically
from .._fit import fitting
from .._fit.parameters import Known
from .._model.quantities import split_amount
from .._model.units import Units
from .._report.document import report_of
from .._report.fits import reported_fit
from .._report.wording import lab_units_in_words
from .._rounding import significant
from .._simulate import simulate
from .._validation import InputError
from .common import (
    load_scenario,
    out_option,
    parse_settings,
    progress_bar,
    report_option,
    set_option,
    tell,
    with_flags,
)
from .data import json_option
from .driving import driving_options, refuse_overruled
from .fit_files import read_tests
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


def _hold_out(text: str, files: list[Path]) -> tuple[int, float | str]:
    file, at, time = text.rpartition("@")
    if not at or Path(text).exists():
        return _index(text, files), 0
    try:
        since = time if split_amount(time) else float(time)
    except ValueError:
        raise InputError(f"expected FILE or FILE@TIME, with a time such as 200 or 8d, not {text!r}") from None
    return _index(file, files), since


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
@click.option(
    "--modulus",
    metavar="STRESS",
    help="The dry modulus, if it is known. A bare number is in the load's unit.",
)
@click.option("--swelling-percent", metavar="PERCENT", help="The swelling from dry to wet, if it is known.")
@click.option(
    "--thickness",
    metavar="LENGTH",
    help="How thick the specimens were, so that a run can ask for another thickness. A bare number is in mm.",
)
@click.option(
    "--hold-out",
    multiple=True,
    metavar="FILE[@TIME]",
    help="A test to predict, not to fit: all of it, or from a time. A bare number is in its own unit. May be repeated.",
)
@click.option("--failed", multiple=True, metavar="FILE", help="A test that ended because the specimen broke.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Another one starts the search elsewhere.")
@click.option(
    "--for",
    "for_one",
    multiple=True,
    nargs=2,
    metavar="FILE NAME=VALUE",
    help="The options below hold for every file. This gives one of them to one file: --for dry.csv humidity=35. "
    "May be repeated, but is not for --tolerance.",
)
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
    for_one: tuple[tuple[str, str], ...],
    **options: Any,
) -> None:
    """Find one material that describes the strain in one or more lab files.

    The conventional model is fitted too. --set weakens=true takes the paper's rules in place of uneven swelling.
    """
    paths, scenario, changes = list(files), load_scenario(start, ()), parse_settings(settings)
    held = dict(_hold_out(each, paths) for each in hold_out)
    broke = [_index(each, paths) for each in failed]
    tests = read_tests(paths, scenario, options, for_one)
    if report and report.exists() and any(map(report.samefile, paths)):
        raise click.UsageError("--report names one of the lab files, which would be overwritten")
    read_warnings = []
    for path, test in zip(paths, tests, strict=True):
        refuse_overruled(changes, test, None)
        named = f"{path.name}: " * (len(paths) > 1)
        read_warnings += [named + with_flags(warning, [warning]) for warning in test.reading.warnings]
        tell([named + note for note in test.reading.notes], [], err=True)
    tell([], read_warnings, err=True)
    for path, test in zip(paths, tests, strict=True):
        if test.strain is None:
            raise InputError(f"{path.name} has no strain")

    units = {name: value for name, value in changes.items() if name in Units.model_fields}
    scenario = scenario.replace(
        units=scenario.units.replace(**units) if scenario.units else shared_units(scenario, tests, units)
    )
    varied = _free(free)
    # What is both set and free only starts from there.
    fixed = {name: text for name, text in changes.items() if name not in (varied or {})}
    scenario = scenario.replace(**{name: text for name, text in changes.items() if name not in fixed})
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
    try:
        tell([lab_units_in_words(found.scenario)], [], err=True)
        if as_json:
            click.echo(json.dumps(_report(found, paths, read_warnings)))
        else:
            names = [path.name for path in paths]
            tell(report_lines(found, names), warnings_by_name(found, names))
    finally:  # a closed pipe must not cost the files, nor a full disk what is printed
        if out:
            found.scenario.save(out)
        if report:
            named_tests = [(path.name, test) for path, test in zip(paths, tests, strict=True)]
            answers = Answers.of(simulate(found.scenario))
            write_atomically(report, report_of(answers, named_tests, fit=reported_fit(found, named_tests)))


def _short(value: float) -> float | None:
    return None if np.isnan(value) else significant(value, 3)


def _report(found: Fit, paths: list[Path], read_warnings: list[str]) -> dict[str, Any]:
    errors = (
        "nrmse",
        "nrmse_held_out",
        "nrmse_without_slip",
        "nrmse_conventional",
        "nrmse_conventional_held_out",
    )
    return {
        "nrmse": _short(found.nrmse),
        "nrmse_without_slip": _short(found.nrmse_without_slip),
        "nrmse_conventional": _short(found.nrmse_conventional),
        "misfit": _short(found.misfit),
        "priors": {name: _short(value) for name, value in found.priors.items()},
        "parameters": {name: asdict(estimate) for name, estimate in found.parameters.items()},
        "lab_parameters": {name: asdict(estimate) for name, estimate in found.lab_parameters.items()},
        "warnings": [*read_warnings, *found.warnings],
        "scenario": json.loads(found.scenario.to_json()),
        "residuals": list(map(_short, found.residuals)),
        "tests": [
            {"file": str(path)} | {name: _short(getattr(test, name)) for name in errors}
            for path, test in zip(paths, found.tests, strict=True)
        ],
    }
