"""Answers the Data page's requests: to read a file, and to fit it."""

import math
from typing import Any

import pydantic

from ssfbm import (
    InputError,
    Measurement,
    Scenario,
    Units,
    UnreadableError,
    drive,
    fit,
    read_measurement,
    simulate,
)
from ssfbm._lab import lab_scale

from ..common.exports import download, to_csv
from ..common.overlay import Overlay, two_digits
from ..common.parameters import parameters
from ..common.scenarios import admit, file_bytes
from ..figures.data import fit_figure, series_figure
from ..hosting.settings import settings
from ..hosting.tasks import Form, Json, Report, Task

_SECONDS_A_BYTE = 2.5e-6  # of a dense log, which has to be thinned and turned into steps
_DRIVE_FIELDS = "load", "load_unit", "humidity", "tolerance", *Units.model_fields


class _Reading(Form):
    file: str
    choices: Json
    driving: Json
    scenario: Json


def _described(reading: Any) -> Json:
    return {"reading": vars(reading) | {"preview": list(reading.preview.items()), "dropped": None}}


def _driven(asked: _Reading, measurement: Measurement) -> Json:
    try:
        given = {name: asked.driving[name] for name in _DRIVE_FIELDS if name in asked.driving}
        base = admit(asked.scenario)
        scenario, notes, warnings = drive(base, measurement, **given)
    except InputError as error:  # the file itself is fine, and stays on show
        return {"driving": {"error": str(error), "problems": list(error.problems.items())}}
    parts = scenario.model_dump(include={"protocol", "units"})
    measured = None if measurement.strain is None else Overlay.of(measurement, scenario).model_dump()
    material = dict(set(scenario.material) - set(base.material))
    said = {"notes": notes, "warnings": warnings}
    return {"driving": {"parts": parts, "material": material, "measured": measured, **said}}


def plan_reading(request: Json) -> Task:
    asked = _Reading.model_validate(request)

    def work(_report: Report) -> Json:
        try:
            measurement = read_measurement(file_bytes(asked.file), **asked.choices)
        except UnreadableError as refusal:
            return _described(refusal.reading) | {
                "error": str(refusal),
                "problems": list(refusal.problems.items()),
            }
        return (
            _described(measurement.reading)
            | {"figure": series_figure(measurement), "size": str(measurement)}
            | _driven(asked, measurement)
        )

    is_packed = asked.file.startswith(("UEsD", "0M8R"))  # a small workbook can unpack to a large table
    return Task(math.inf if is_packed else _SECONDS_A_BYTE * len(asked.file), work)


class _Fitting(Form):
    scenario: Json
    measured: Overlay
    free: dict[str, tuple[Any, Any]] = pydantic.Field(max_length=50)


def _row(scenario: Scenario, name: str, estimate: Any) -> list[str]:
    factor, unit = lab_scale(scenario, name) or (1, "")
    value, low, high = (two_digits(factor * each) for each in (estimate.value, estimate.low, estimate.high))
    remarks = ["not pinned down by the data"] * (not estimate.pinned) + ["on a bound"] * estimate.on_bound
    return [parameters()[name]["title"], f"{value} {unit}", f"{low} to {high} {unit}", ", ".join(remarks)]


def plan_fit(request: Json) -> Task:
    asked = _Fitting.model_validate(request)
    scenario, measurement = admit(asked.scenario), asked.measured.measurement()

    def drawn(candidate: Scenario) -> Json:
        result = simulate(candidate)
        return {
            "figure": fit_figure(result, measurement),
            "summary": f"RMS error: {two_digits(100 * measurement.nrmse(result))} % of the strain range.",
        }

    def work(report: Report) -> Json:
        found = fit(
            scenario,
            measurement,
            asked.free,
            progress=lambda share, best: report(share, lambda: drawn(best)),
            max_seconds=settings().core_seconds,
        )
        rows = [_row(found.scenario, name, estimate) for name, estimate in found.parameters.items()]
        measured = measurement.strain_from_start(scenario)
        table = {f"time_{measurement.time_unit or 'unknown'}": measurement.time, "measured": measured}
        table |= {"fitted": measured - found.residuals, "residual": found.residuals}
        reply = drawn(found.scenario) | {"rows": rows, "scenario": found.scenario.model_dump()}
        reply["summary"] += (
            f" The best fit without slip leaves {two_digits(100 * found.nrmse_without_slip)} %."
        )
        return reply | download(scenario, "residuals.csv", to_csv(table))

    return Task(math.inf, work)
