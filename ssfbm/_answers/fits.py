"""What a fit hands back: its tests beside both models, its errors and its report."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._conventional import conventional_run
from .._fit.estimates import Estimate
from .._model.quantities import MODEL_UNIT
from .._model.scales import Scales, field_quantities
from .._model.scenario import Scenario
from .._reading.measurement import Measurement
from .._remark import Remark
from .._result import Floats
from .._rounding import percent, significant
from .._simulate import simulate


@dataclass(frozen=True, eq=False, repr=False)
class FittedTest:
    """One test of a `Fit`, beside both models.

    Strains are fractions, with one entry for each row of the measurement. Errors are fractions of the measured
    strain's range, and are NaN if there are no such rows.

    Attributes:
        measurement: The test's `Measurement`.
        scenario: The fitted material under this test's history.
        measured: The measured strain, counted from the start.
        predicted: The bundle's strain. It is NaN after a failure.
        conventional: The conventional model's strain.
        held_out: Whether each row was held out.
        nrmse: The bundle's error over the fitted rows.
        nrmse_held_out: Its error over the rows that were held out, and so the error of a prediction.
        nrmse_conventional: The conventional model's error over the fitted rows.
        nrmse_conventional_held_out: Its error over the rows that were held out.
        nrmse_without_slip: The error of the best fit in which no fiber slips.

    Examples:
        >>> from ssfbm import fit, read_measurement
        >>> test = read_measurement("assets/synthetic-example.csv")
        >>> [fitted] = fit("single-cycle", [test], free=["compliance_wet"]).tests
        >>> list(fitted.table())[:4]
        ['time_h', 'measured_percent', 'fitted_percent', 'residual_percent']
    """

    scenario: Scenario
    measured: Floats
    predicted: Floats
    held_out: NDArray[np.bool_]
    nrmse: float
    nrmse_held_out: float
    nrmse_without_slip: float
    conventional: Floats = field(kw_only=True)
    nrmse_conventional: float = field(kw_only=True)
    nrmse_conventional_held_out: float = field(kw_only=True)
    measurement: Measurement = field(kw_only=True)

    def __str__(self) -> str:
        errors = {
            "fitted": (self.nrmse, self.nrmse_conventional),
            "predicted": (self.nrmse_held_out, self.nrmse_conventional_held_out),
        }
        told = (
            f"{how} to {percent(bundle)} (conventional model: {percent(conventional)})"
            for how, (bundle, conventional) in errors.items()
            if not math.isnan(bundle)
        )
        return ", ".join(told) or "not reached"

    def __repr__(self) -> str:
        return f"<FittedTest of {len(self.measured):,} rows: {self}>"

    def table(self) -> dict[str, NDArray[Any]]:
        """Return both models' strains and residuals in %, as a dict of named columns."""
        strains = {
            "measured": self.measured,
            "fitted": self.predicted,
            "residual": self.measured - self.predicted,
            "conventional": self.conventional,
            "conventional_residual": self.measured - self.conventional,
        }
        time = {f"time_{self.measurement.time_unit or 'unknown'}": self.measurement.time}
        return (
            time
            | {f"{name}_percent": 100 * values for name, values in strains.items()}
            | {"held_out": self.held_out}
        )


def rms_errors(measured: Floats, modelled: Floats, held_out: Any = np.False_) -> tuple[float, float]:
    """Over the rows that were fitted, and over those held out."""
    errors = (measured - modelled) / ((np.nanmax(measured) - np.nanmin(measured)) or np.nan)
    known = (errors[rows & ~np.isnan(errors)] for rows in (~held_out, held_out))
    fitted, predicted = (float(np.sqrt(np.mean(each**2))) if len(each) else np.nan for each in known)
    return fitted, predicted


def conventional_at_rows(measurement: Measurement, scenario: Scenario) -> Floats:
    """Like `Measurement.predicted`, but it goes on where the bundle fails."""
    run = conventional_run(scenario)
    assert run
    strain = run.plan.from_start(run.strain)
    places = measurement._places(scenario, run.time)
    return Scales.of(scenario).strain_fraction(np.interp(places, np.arange(len(strain)), strain))


def compared(
    measurement: Measurement, held_from: float, scenario: Scenario, without_slip: Scenario
) -> FittedTest:
    """Both scenarios have the test's history."""
    held_out = measurement.time - measurement.time[0] >= held_from
    measured, conventional = (
        measurement.strain_from_start(scenario),
        conventional_at_rows(measurement, scenario),
    )
    predicted, stuck = (measurement.predicted(simulate(each)) for each in (scenario, without_slip))
    nrmse_conventional, nrmse_conventional_held_out = rms_errors(measured, conventional, held_out)
    return FittedTest(
        scenario,
        measured,
        predicted,
        held_out,
        *rms_errors(measured, predicted, held_out),
        nrmse_without_slip=rms_errors(measured, stuck, held_out)[0],
        conventional=conventional,
        nrmse_conventional=nrmse_conventional,
        nrmse_conventional_held_out=nrmse_conventional_held_out,
        measurement=measurement,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` returns. `print` shows its summary.

    Each `nrmse` is an RMS error: the root mean square of the residuals, as a fraction of the measured strain's
    range. It covers all fitted rows, with the tests weighted as in the search.

    Attributes:
        scenario: The fitted material with its lab units and calibration, under the history of one of the
            fitted tests. Save it, or ask it a what-if.
        nrmse: The bundle's error.
        nrmse_conventional: The conventional model's error.
        nrmse_without_slip: The error of the best fit in which no fiber slips.
        parameters: A dict with an `Estimate` for each parameter that was to be varied, in model units.
        tests: A `FittedTest` for each test, in the order in which they were given.
        residuals: The measured less the fitted strain at each row of the first test, as a fraction.
        warnings: Sentences on what to know before you trust the fit.
        misfit: How far the material is from the tests. The search lowers this and the priors, added in squares.
        priors: A dict with each prior's penalty by its name. That is 0 where the material behaves like wood.

    Examples:
        >>> from ssfbm import fit, read_measurement
        >>> test = read_measurement("assets/synthetic-example.csv")
        >>> found = fit("single-cycle", [test], free=["compliance_wet"])
        >>> found.nrmse < found.nrmse_without_slip
        True
        >>> lighter = found.scenario.replace(load="4.5 MPa")
    """

    scenario: Scenario
    nrmse: float
    nrmse_without_slip: float
    residuals: Floats
    parameters: dict[str, Estimate]
    tests: tuple[FittedTest, ...] = ()
    warnings: tuple[str, ...] = ()
    nrmse_conventional: float = math.nan
    misfit: float = math.nan
    priors: Mapping[str, float] = field(default_factory=dict)

    @property
    def lab_parameters(self) -> dict[str, Estimate]:
        """The `parameters` in lab units. Each name ends in its unit, as in `creep_time_wet_h`."""
        scales, found = Scales.of(self.scenario), {}
        for name, each in self.parameters.items():
            scale = scales.of_field(name)
            converted = replace(each, value=scale(each.value), low=scale(each.low), high=scale(each.high))
            found[scales.column_name(name, field_quantities().get(name))] = converted
        return found

    def __repr__(self) -> str:
        tests = f"{len(self.tests)} test{'' if len(self.tests) == 1 else 's'}"
        errors = f"RMS error {percent(self.nrmse)}, conventional model {percent(self.nrmse_conventional)}"
        return "\n".join([f"<Fit to {tests}: {errors}>", *(f"Warning: {each}" for each in self.warnings)])

    def __str__(self) -> str:
        names = [f"Test {number}" for number in range(1, len(self.tests) + 1)]
        return "\n".join([*report_lines(self, names), *(f"Warning: {each}" for each in self.warnings)])


def warnings_by_name(fit: Fit, test_names: Sequence[str]) -> list[str]:
    """A fit's own warnings can only number the tests."""
    return [
        f"“{test_names[warning.values['test']]}”: {warning.values['warning']}"
        if isinstance(warning, Remark) and warning.kind == "of_a_test" and len(test_names) > 1
        else warning
        for warning in fit.warnings
    ]


def rules_of(scenario: Scenario) -> dict[str, Any]:
    """What a fit settles beside its numbers."""
    assert scenario.units
    material = scenario.material
    closure = {"broken_fibers": material.broken_fibers} if material.weakens else {}
    return {
        "weakens": material.weakens,
        **closure,
        "swelling_drives_slip": material.swelling_drives_slip,
        "isotherm": scenario.units.isotherm,
    }


def report_lines(fit: Fit, test_names: Sequence[str]) -> list[str]:
    lines = [
        f"RMS error: {percent(fit.nrmse)} of the strain range; without slip, {percent(fit.nrmse_without_slip)}; "
        f"the conventional model, {percent(fit.nrmse_conventional)}"
    ]
    if len(fit.tests) > 1 or any(test.held_out.any() for test in fit.tests):
        lines += [f"  {name}: {test}" for name, test in zip(test_names, fit.tests, strict=True)]
    if fit.priors:
        priors = ", ".join(f"{name} {percent(value)}" for name, value in fit.priors.items())
        lines.append(f"Misfit, with the strain at each jump in load: {percent(fit.misfit)}. Priors: {priors}")
    scenario, scales = fit.scenario, Scales.of(fit.scenario)
    values = {}
    for name, estimate in fit.parameters.items():
        scale = scales.of_field(name).suited_to(estimate.value)
        values[name] = estimate.spell(scale.factor, scale.unit)
    if scales.load.unit != MODEL_UNIT and scenario.peak_load:
        values = {"modulus": f"{significant(scales.modulus, 3):g} {scales.load.unit}"} | values
    lines += ["Material:", *(f"  {name:<22}{value}" for name, value in (values | rules_of(scenario)).items())]
    if others := len(scenario.alternatives):
        return [*lines, f"This is the best of {others + 1} good fits. A run shows their spread."]
    return [*lines, "No clearly different material fits about as well."]
