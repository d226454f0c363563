"""What the report says of a fit. The page keeps no `Fit`, so this is plain text and curves that it can fill in too."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import Estimate, Fit, FittedTest
from .._answers.fits import warnings_by_name
from .._model.parameters import Material
from .._model.scales import Scale, Scales, spelt
from .._reading.measurement import Measurement
from .._rounding import significant
from .charts import Chart, Curve
from .plots import STRIP_HEIGHT


class ReportedTest(NamedTuple):
    name: str
    summary: str
    time_unit: str | None
    curves: list[Curve]  # of strains in %

    @property
    def charts(self) -> list[Chart]:
        end = max((float(np.max(curve.time, initial=0)) for curve in self.curves), default=0)
        time = Scale(1, self.time_unit or "unit unknown").suited_to(end)
        time_title = f"Time ({time.unit})"
        curves = [curve._replace(time=time(curve.time)) for curve in self.curves]
        strains = [curve for curve in curves if curve.style != "residual"]
        residuals = [curve for curve in curves if curve.style == "residual"]
        beneath = [Chart("Residual (%)", time_title, residuals, STRIP_HEIGHT)] if residuals else []
        return [Chart("Strain (%)", time_title, strains, 210), *beneath]


class ReportedFit(NamedTuple):
    summary: str
    warnings: Sequence[str]
    parameters: list[list[str]]  # each one's name, value, range and remarks
    tests: list[ReportedTest]


def _errors_in_words(errors: dict[str, float]) -> str:
    known = (
        f"{significant(100 * error, 2):g} % {whose}"
        for whose, error in errors.items()
        if math.isfinite(error)
    )
    return f"RMS error, of the strain's range: {', '.join(known) or 'none to measure'}."


def _reported_test(name: str, measurement: Measurement, test: FittedTest) -> ReportedTest:
    time = measurement.time - measurement.time[0]
    curves = [
        Curve("Fiber bundle", "bundle", time, 100 * np.where(test.held_out, np.nan, test.predicted)),
        Curve("Its prediction", "prediction", time, 100 * np.where(test.held_out, test.predicted, np.nan)),
        Curve("Conventional model", "conventional", time, 100 * test.conventional),
        Curve("Measured", "measured", time, 100 * test.measured),
        Curve("Residual", "residual", time, 100 * (test.measured - test.predicted)),
    ]
    errors = {
        "for the bundle's fit": test.nrmse,
        "for its prediction": test.nrmse_held_out,
        "for the conventional model": test.nrmse_conventional,
        "for that model's prediction": test.nrmse_conventional_held_out,
    }
    drawn = [curve for curve in curves if not np.isnan(curve.values).all()]
    return ReportedTest(name, _errors_in_words(errors), measurement.time_unit, drawn)


def parameter_row(scales: Scales, name: str, estimate: Estimate) -> list[str]:
    scale, title = scales.of_field(name).suited_to(estimate.value), str(Material.model_fields[name].title)
    value, low, high = (significant(scale(each), 2) for each in (estimate.value, estimate.low, estimate.high))
    if estimate.left_alone:
        return [title, spelt(value, scale.unit), "", "left alone: the tests cannot tell about it"]
    remarks = ["not pinned down by the data"] * (not estimate.pinned) + ["on a bound"] * estimate.on_bound
    return [
        title,
        spelt(value, scale.unit),
        f"{spelt(low, '')} to {spelt(high, scale.unit)}",
        ", ".join(remarks),
    ]


def reported_fit(found: Fit, files: Sequence[tuple[str, Measurement]]) -> ReportedFit:
    """`files` has each test's name and measurement."""
    errors = {
        "for the bundle": found.nrmse,
        "for the conventional model": found.nrmse_conventional,
        "without slip": found.nrmse_without_slip,
    }
    scales = Scales.of(found.scenario)
    return ReportedFit(
        _errors_in_words(errors),
        warnings_by_name(found, [name for name, _ in files]),
        [parameter_row(scales, name, estimate) for name, estimate in found.parameters.items()],
        [_reported_test(*file, test) for file, test in zip(files, found.tests, strict=True)],
    )
