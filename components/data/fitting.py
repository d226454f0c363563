"""Answers the Data page's requests to fit one material to its tests."""

import math
import re
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, Literal

import numpy as np
import pydantic

from ssfbm import InputError, Measurement, Scenario, Units, drive, fit, simulate
from ssfbm._driving.drive import is_driven_by_content
from ssfbm._model.scales import Scales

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
        rows = len(measurement.time)
        if "load" in given:
            unit = given.get("load_unit") or (units.stress_unit if units else "σc")
            measurement = replace(measurement, load=np.full(rows, given["load"]), load_unit=unit)
        if "humidity" in given:
            measurement = replace(measurement, humidity=np.full(rows, given["humidity"]))
        return measurement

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

    def of(self, best: Scenario) -> Json:
        if time.monotonic() >= self._due:
            measurement, result = self._measurement, simulate(best)
            figure = fit_figure(
                measurement, measurement.strain_from_start(best), measurement.predicted(result)
            )
            summary = f"RMS error so far: {_percent(measurement.nrmse(result))}."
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


def _by_name(warning: str, names: list[str]) -> str:
    """The library counts the tests."""
    return re.sub(r"^Test (\d+)(?=:)", lambda number: f"“{names[int(number[1]) - 1]}”", warning)


def _percent(error: float) -> str:
    return f"{two_digits(100 * error)} %"


def _parameter_row(scenario: Scenario, name: str, estimate: Any) -> list[str]:
    scale = Scales.of(scenario).of_field(name)
    unit = scale.unit
    value, low, high = (two_digits(scale(each)) for each in (estimate.value, estimate.low, estimate.high))
    title = parameters()[name]["title"]
    if estimate.left_alone:
        return [title, f"{value} {unit}", "", "left alone: the tests cannot touch it"]
    remarks = ["not pinned down by the data"] * (not estimate.pinned) + ["on a bound"] * estimate.on_bound
    return [title, f"{value} {unit}", f"{low} to {high} {unit}", ", ".join(remarks)]


def _settled_rows(scenario: Scenario) -> list[list[str]]:
    """What the fit has settled beside its numbers: the modulus that they amount to, and the rules."""
    material, units = scenario.material, scenario.units
    assert units is not None
    modulus = Scales.of(scenario).modulus
    values = {
        "Dry modulus": f"{float(f'{modulus:.3g}'):g} {units.stress_unit}",
        "Broken fibers": material.broken_fibers,
        "Swelling drives slip": "on" if material.swelling_drives_slip else "off",
        "Isotherm": units.isotherm,
    }
    return [[title, value, "", ""] for title, value in values.items()]


def _described(name: str, measurement: Measurement, test: Any) -> Json:
    """`FittedTest` in assets/common/document.mjs."""
    errors = {"RMS error of the fit": test.nrmse, "RMS error of the prediction": test.nrmse_held_out}
    scenario = test.scenario.replace(name=name)
    return {
        "name": name,
        "summary": " ".join(
            f"{what}: {_percent(error)}." for what, error in errors.items() if math.isfinite(error)
        ),
        "figure": fit_figure(measurement, test.measured, test.predicted, test.held_out),
        "scenario": scenario.model_dump(),
        "measured": Overlay.of(measurement, scenario).model_dump(),
    }


def _residuals(tests: list[tuple[_Test, Measurement]], fitted: Sequence[Any]) -> str:
    tables = [
        {f"time_{measurement.time_unit or 'unknown'}": measurement.time, "measured": each.measured}
        | {"fitted": each.predicted, "residual": each.measured - each.predicted, "held_out": each.held_out}
        | {"test": np.full(len(measurement.time), test.name)}
        for (test, measurement), each in zip(tests, fitted, strict=True)
    ]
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

        def progress(share: float, best: Scenario) -> None:
            report(share, lambda: preview.of(best))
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
        rows = [_parameter_row(found.scenario, *each) for each in found.parameters.items()]
        unused = [
            f"“{test.name}” has no strain, and plays no part." for test, each in read if each.strain is None
        ]
        return {
            "summary": f"RMS error: {_percent(found.nrmse)} of the strain range. "
            f"The best fit without slip leaves {_percent(found.nrmse_without_slip)}.",
            "warnings": [*unused, *(_by_name(each, [test.name for test in used]) for each in found.warnings)],
            "rows": rows + _settled_rows(found.scenario),
            "tests": [
                _described(test.name, each, one) for (test, each), one in zip(tests, found.tests, strict=True)
            ],
            "first": first,
        } | download(
            start.replace(name=tests[first][0].name), "residuals.csv", _residuals(tests, found.tests)
        )

    return Task(math.inf, work)
