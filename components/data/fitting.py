"""Answers the Data page's requests to fit one material to its tests."""

import math
import time
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Literal

import numpy as np
import pydantic

from ssfbm import FittedTest, InputError, Measurement, Scenario, Units, drive, fit, simulate
from ssfbm._answers.fits import conventional_at_rows, rms_errors, rules_of, warnings_by_name
from ssfbm._driving.constants import Constants
from ssfbm._driving.drive import is_driven_by_content
from ssfbm._model.scales import Scales
from ssfbm._report.fits import parameter_row
from ssfbm._rounding import significant

from ..common.exports import download, stacked, to_csv
from ..common.overlay import Overlay, two_digits
from ..common.parameters import parameters
from ..common.scenarios import admit
from ..figures.data import fit_figure
from ..hosting.settings import settings
from ..hosting.tasks import Form, Json, Report, Task
from .reading import LabFile

MOST_TESTS = 12
_SECONDS_BETWEEN_PREVIEWS = 2
# Until this much of the search is done, it has fitted only the conventional model and a bundle without slip.
_WITHOUT_BUNDLE = 0.05
_SEARCHING = 0.75  # of the job's time: the rest is for handing back what it has found


class _Test(LabFile):
    name: str = pydantic.Field(max_length=200)
    use: Literal["fit", "hold_out", "hold_out_end"] = "fit"
    since: object = None  # the time from which its end is held out
    failed: bool = False

    def measurement(self, units: Units | None) -> Measurement:
        """With the constant load and humidity that were typed for it."""
        try:
            measurement, given = self.read(), self.settings
            if "start_humidity" in given:
                raise InputError("a fit starts from the file's first row, and takes no start humidity")
            drive(Scenario(units=units), measurement, **given)  # refuses what the step before has refused
        except InputError as error:
            raise InputError(f"“{self.name}”: {error}. Mend that, or leave the test out") from None
        constants = Constants(**{name: given.get(name) for name in Constants.model_fields})
        return constants.put_into(measurement, units)

    def held_out_from(self, measurement: Measurement) -> float:
        if self.use == "hold_out":
            return 0
        length = float(np.ptp(measurement.time))
        if isinstance(self.since, int | float) and 0 < self.since < length:
            return self.since
        unit = measurement.time_unit or ""
        raise InputError(
            f"“{self.name}” is to be held out from a time between 0 and {length:g} {unit}".strip()
        )


class _Fitting(Form):
    scenario: Json
    tests: list[_Test] = pydantic.Field(min_length=1, max_length=MOST_TESTS)
    free: list[str] | None = pydantic.Field(default=None, max_length=50)
    fixed: Json = pydantic.Field(default_factory=dict)


class _Preview:
    """The best fit so far. Drawing it takes a full-size run from the search, so that is done sparingly."""

    def __init__(self, name: str, measurement: Measurement) -> None:
        self._name, self._measurement, self._due = name, measurement, 0.0
        self._reply: Json = {}

    def of(self, best: Scenario, has_bundle: bool) -> Json:
        """The conventional model is done first, and is shown alone until the bundle's search has a fit."""
        if time.monotonic() >= self._due:
            measurement, measured = self._measurement, self._measurement.strain_from_start(best)
            conventional = conventional_at_rows(measurement, best)
            predicted = (
                measurement.predicted(simulate(best)) if has_bundle else np.full(len(measured), np.nan)
            )
            bundle_error, conventional_error = (
                _percent(rms_errors(measured, each)[0]) for each in (predicted, conventional)
            )
            bundle = f"The bundle so far: {bundle_error}." if has_bundle else "The bundle is being fitted."
            summary = f"RMS error of the conventional model: {conventional_error}. {bundle}"
            figure = fit_figure(measurement, measured, predicted, conventional=conventional)
            self._reply = {"tests": [{"name": self._name, "summary": summary, "figure": figure}]}
            self._due = time.monotonic() + _SECONDS_BETWEEN_PREVIEWS
        return self._reply


def _typed(tests: list[_Test], names: Iterable[str]) -> Json:
    """What was typed for any of the tests, and has to hold for all."""
    typed: Json = {}
    for test, name in product(tests, names):
        if name in test.settings and typed.setdefault(name, test.settings[name]) != test.settings[name]:
            raise InputError({(name,): "differs between the tests, but one fit needs one value"})
    return typed


def _percent(error: float) -> str:
    return f"{two_digits(100 * error)} %"


def _settled_rows(scenario: Scenario) -> list[list[str]]:
    """What the fit has settled beside its numbers: the modulus that they amount to, and the rules."""
    scales = Scales.of(scenario)
    values = {"Dry modulus": f"{significant(scales.modulus, 3):g} {scales.load.unit}"}
    for name, rule in rules_of(scenario).items():
        values[parameters()[name]["title"]] = ("off", "on")[rule] if isinstance(rule, bool) else rule
    return [[title, value, "", ""] for title, value in values.items()]


def _described(name: str, test: FittedTest) -> Json:
    """`FittedTest` in assets/common/document.mjs."""
    errors = {
        "RMS error of the fit": (test.nrmse, test.nrmse_conventional),
        "RMS error of the prediction": (test.nrmse_held_out, test.nrmse_conventional_held_out),
    }
    scenario = test.scenario.replace(name=name)
    return {
        "name": name,
        "summary": " ".join(
            f"{what}: bundle {_percent(bundle)}, conventional model {_percent(conventional)}."
            for what, (bundle, conventional) in errors.items()
            if math.isfinite(bundle)
        ),
        "figure": fit_figure(
            test.measurement, test.measured, test.predicted, test.held_out, test.conventional
        ),
        "scenario": scenario.model_dump(),
        "measured": Overlay.of(test.measurement, scenario).model_dump(),
    }


def _residuals(names: list[str], tests: Sequence[FittedTest]) -> str:
    """The released columns come first, with strains as fractions."""
    tables = []
    for name, test in zip(names, tests, strict=True):
        time, *others = test.table().items()
        fractions = {
            "measured": test.measured,
            "fitted": test.predicted,
            "residual": test.measured - test.predicted,
        }
        labels = {"held_out": test.held_out, "test": np.full(len(test.measured), name)}
        tables.append(dict([time]) | fractions | labels | dict(others))
    return to_csv(stacked(tables))


def plan_fit(request: Json) -> Task:
    asked = _Fitting.model_validate(request)
    start = admit(asked.scenario)

    def work(report: Report) -> Json:
        hurry = time.monotonic() + _SEARCHING * settings().job_seconds
        read = [(test, test.measurement(start.units)) for test in asked.tests]
        tests = [(test, measurement) for test, measurement in read if measurement.strain is not None]
        used = [test for test, _ in tests]
        fitted = [place for place, test in enumerate(used) if test.use != "hold_out"]
        if not fitted:
            raise InputError("at least one test with a strain has to be fitted, and not held out")
        first = min(fitted, key=lambda place: is_driven_by_content(tests[place][1]))  # as the library has it

        preview = _Preview(used[first].name, tests[first][1])

        def progress(done: float, best: Scenario) -> None:
            report(done, lambda: preview.of(best, has_bundle=done > _WITHOUT_BUNDLE))
            if time.monotonic() > hurry:
                raise StopIteration

        found = fit(
            start,
            [measurement for _, measurement in tests],
            asked.free,
            fixed=asked.fixed | _typed(used, Units.model_fields),
            **_typed(used, ["tolerance"]),
            hold_out={
                place: test.held_out_from(each)
                for place, (test, each) in enumerate(tests)
                if test.use != "fit"
            },
            failed=[place for place, (test, _) in enumerate(tests) if test.failed],
            progress=progress,
            max_seconds=settings().core_seconds,
        )
        names = [test.name for test in used]
        rows = [parameter_row(Scales.of(found.scenario), *each) for each in found.parameters.items()]
        unused = [
            f"“{test.name}” has no strain, and plays no part." for test, each in read if each.strain is None
        ]
        return {
            "summary": f"RMS error: {_percent(found.nrmse)} of the strain range. "
            f"The conventional model leaves {_percent(found.nrmse_conventional)}, "
            f"and the best fit without slip {_percent(found.nrmse_without_slip)}.",
            "warnings": [*unused, *warnings_by_name(found, names)],
            "rows": rows + _settled_rows(found.scenario),
            "tests": [_described(*each) for each in zip(names, found.tests, strict=True)],
            "first": first,
        } | download(
            start.replace(name=tests[first][0].name), "residuals.csv", _residuals(names, found.tests)
        )

    return Task(math.inf, work)
