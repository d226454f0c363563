"""Answers the page's requests for a report: of a run, or of a fit with the run of its main test."""

import math
from dataclasses import replace

import numpy as np
import pydantic

from ssfbm import InputError, Measurement, Scenario, drive
from ssfbm._answers.numbers import RUNS_FOR_NUMBERS
from ssfbm._answers.summary import Answers
from ssfbm._report.charts import Curve, Style
from ssfbm._report.document import report_of
from ssfbm._report.fits import ReportedFit, ReportedTest

from .common.exports import download
from .common.overlay import Overlay
from .common.scenarios import admit
from .data.fitting import MOST_TESTS
from .data.reading import LabFile
from .explore.drawing import runs_behind, seconds_for
from .explore.work import SavedFit, SavedTest
from .hosting.tasks import Form, Json, Report, Task

_OUTDATED = (
    "The tests or the settings have changed since this fit, so the report cannot say how its files were read."
)
# By their names on the page. Any other curve is the conventional model's.
_STYLES: dict[str, Style] = {"Fit": "bundle", "Prediction": "prediction", "Residual": "residual"}


class _NamedFile(LabFile):
    name: str = pydantic.Field(max_length=200)

    def as_read(self, scenario: Scenario) -> tuple[str, Measurement]:
        """Its notes also say how it became a protocol."""
        try:
            measurement = self.read()
            _, notes, warnings = drive(Scenario(units=scenario.units), measurement, **self.settings)
        except InputError as error:
            raise InputError(f"“{self.name}”: {error}") from None
        given = [
            f"{name.replace('_', ' ')} {value}" for name, value in self.settings.items() if value is not None
        ]
        notes = [*notes, f"Given beside the file: {', '.join(given)}."] if given else notes
        reading = measurement.reading
        reading = replace(reading, notes=[*reading.notes, *notes], warnings=[*reading.warnings, *warnings])
        return self.name, replace(measurement, reading=reading)


class _Reporting(Form):
    scenario: Json
    files: list[_NamedFile] = pydantic.Field(default=[], max_length=MOST_TESTS)
    measured: Overlay | None = None
    fit: SavedFit | None = None


def _reported_test(test: SavedTest) -> ReportedTest:
    curves = [
        Curve(
            name,
            _STYLES.get(name, "conventional"),
            np.array(curve.time),
            np.array(curve.strain_percent, float),
        )
        for name, curve in test.curves.items()
    ]
    time, strain = np.array(test.measured.time), np.array(test.measured.strain, float)
    curves.append(Curve("Measured", "measured", time - time[0], 100 * strain))
    return ReportedTest(test.name, test.summary, test.measured.time_unit, curves)


def _reported_fit(fit: SavedFit) -> ReportedFit:
    warnings = [_OUTDATED, *fit.warnings] if fit.outdated else fit.warnings
    return ReportedFit(fit.summary, warnings, fit.parameters, list(map(_reported_test, fit.tests)))


def plan_report(request: Json) -> Task:
    asked = _Reporting.model_validate(request)
    scenario = admit(asked.scenario)
    scenarios = [scenario, *scenario.alternatives]

    def work(report: Report) -> Json:
        files = [file.as_read(scenario) for file in asked.files]
        run = runs_behind(report, len(scenarios) * (RUNS_FOR_NUMBERS + 1))
        measured = asked.measured.measurement() if asked.measured else None
        fit = _reported_fit(asked.fit) if asked.fit else None
        text = report_of(Answers.of(run(scenario), run), files, measured, fit)
        return download(scenario, "fit-report.html" if fit else "report.html", text)

    return Task(math.inf if asked.files else seconds_for(scenarios * RUNS_FOR_NUMBERS), work)
