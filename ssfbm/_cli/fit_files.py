"""Reads the lab files of `ssfbm fit`, each with the options that are meant for it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from .._driving.constants import Constants, constants_as_numbers
from .._driving.drive import drive
from .._model.scenario import Scenario
from .._reading.choices import REPEATABLE, Choices
from .._reading.measurement import Measurement
from .._validation import InputError, suggestion
from .common import split_setting, with_flags
from .data import REPEATED
from .driving import read

_CONSTANTS = {"humidity": "humidity=65", "load": "load=1.2MPa"}  # each with an example


def _own_options(settings: Sequence[str]) -> dict[str, Any]:
    """From the NAME=VALUE pairs that `--for` gives to one file."""
    known, own = [*Choices.model_fields, *_CONSTANTS], dict[str, Any]()
    for typed, value in map(split_setting, settings):
        name = typed.lstrip("-").replace("-", "_")
        if name not in known:
            raise InputError(f"{typed} is not an option for one file: {suggestion(name, known)}")
        own[name] = (*own.get(name, ()), value) if name in REPEATABLE else value
    return constants_as_numbers(own)


def _warnings(
    file: Path, measured: Measurement, options: Mapping[str, Any], own: Mapping[str, Any]
) -> list[str]:
    """For one of several files. A fit takes long, so these come before it."""
    warnings = []
    has = {
        "humidity": measured.humidity is not None or measured.moisture_content is not None,
        "load": measured.load is not None,
    }
    for name, example in _CONSTANTS.items():
        if has[name] and options[name] is not None and name not in own:
            warnings.append(
                f"--{name} holds for every file, and has replaced this one's measured {name}. "
                f"To give it to one file only, write --for FILE {example}."
            )
        if not has[name] and options[name] is None:
            warnings.append(f"It has no {name}. To give it a constant one, add --for {file} {example}, say.")
    return warnings


def _test(
    file: Path, scenario: Scenario, common: Mapping[str, Any], settings: Sequence[str], is_alone: bool
) -> Measurement:
    """The file's measurement, with any constants in place of its columns."""
    own = _own_options(settings)
    options = {**common, **own}
    given = {name: options[name] for name in ("load", "load_unit", "humidity")}
    measured, constants = read(file, options), Constants(**given)
    drive(scenario, measured, **given)  # to refuse a load in the wrong unit here, where the file has a name
    notes = list(measured.reading.notes)
    if constants.humidity is not None:
        notes.append(f"A constant humidity was given: {constants.humidity:g} % RH.")
    if constants.load is not None:
        notes.append(
            f"A constant load was given: {constants.load:g} {constants.unit_of_load(scenario.units)}."
        )
    warnings = measured.reading.warnings + ([] if is_alone else _warnings(file, measured, options, own))
    reading = replace(measured.reading, notes=notes, warnings=warnings)
    return constants.put_into(replace(measured, reading=reading), scenario.units)


def read_tests(
    files: Sequence[Path], scenario: Scenario, options: Mapping[str, Any], for_one: Sequence[tuple[str, str]]
) -> list[Measurement]:
    """`for_one` has each `--for`: a file, and a NAME=VALUE."""
    for name, _ in for_one:
        if Path(name).resolve() not in map(Path.resolve, files):
            raise click.UsageError(f"--for names {name}, which is not among the files of the fit")
    if len(files) > 1 and (option := click.get_current_context().meta.get(REPEATED)):
        raise click.UsageError(
            f"{option.opts[0]} is given with different values, but it holds for every file. "
            f"To give a value to one file, write --for FILE {option.name}=VALUE"
        )
    tests = []
    for file in files:
        settings = [setting for name, setting in for_one if Path(name).resolve() == file.resolve()]
        try:
            tests.append(_test(file, scenario, options, settings, is_alone=len(files) == 1))
        except InputError as error:
            named = f"{file.name}: " if len(files) > 1 else ""
            raise InputError(named + with_flags(str(error), error.problems.values())) from None
    return tests
