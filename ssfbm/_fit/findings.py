"""Turns what a search has found into a scenario, and into errors, ranges and warnings."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._answers.fits import Fit, FittedTest, compared
from .._driving.drive import is_driven_by_content
from .._model.calibration import Calibration
from .._model.quantities import Quantity
from .._model.scales import field_quantities
from .._model.scenario import Scenario
from .._reading.measurement import Measurement
from .._remark import Remark
from .._rounding import significant
from .._validation import InputError
from .coverage import coverage
from .estimates import estimates, left_alone
from .forward import STAND_IN
from .misfit import weights
from .options import Options
from .problem import MISFIT, Problem, size_of
from .space import FIT_BOUNDS, Candidate

_DIGITS = 5  # with fewer, rounding would move single slips, and so the error
_MOST_ROWS_MISSED = 0.02  # of a test in which the specimen did not fail
_OFF_AT_ONE = "wet_factor", "reverse_factor"
_WITH_THE_SCALE = {
    *(
        name
        for name, quantity in field_quantities().items()
        if quantity in (Quantity.STRAIN, Quantity.COMPLIANCE)
    ),
    "quick_mechanosorption",
    "slow_mechanosorption",
}
_CUT_SHORT = Remark(
    "The search was cut short, so there may be better fits, and more good ones. `ssfbm fit` has no time limit.",
    "cut_short",
)


def _model(problem: Problem, candidate: Candidate, scale: float | None = None) -> tuple[Any, float]:
    """Rounded, with its strain scale. With a `scale`, it is the same model in the lab, for that one."""
    model, own_scale = problem.space.model_at(candidate)[0], problem.misfit(candidate)[1]
    values = {name: getattr(model, name) for name in problem.space.names if name != "strain_scale"}
    if scale:
        values |= {
            name: min(value * own_scale / scale, 1e30) for name, value in model if name in _WITH_THE_SCALE
        }
    rounded = model.replace(**{name: significant(value, _DIGITS) for name, value in values.items()})
    return rounded, scale or problem.space.known_scale or significant(own_scale, _DIGITS + 2)


class Findings:
    def __init__(self, options: Options, problem: Problem, conventional: Mapping[str, Candidate]) -> None:
        """`conventional` has that model's best fit under each isotherm, the better first."""
        self._options, self._conventional_problem, self._conventional = options, problem, conventional
        self.better_isotherm, best = next(iter(conventional.items()))
        self.conventional_fields = problem.space.fields_at(best)

    def _driven(self, measurement: Measurement, fitted: Scenario) -> Scenario:
        assert fitted.units
        scenario = self._options.driven(measurement, fitted.material, fitted.units.isotherm).scenario
        return scenario.replace(strain_scale=fitted.units.strain_scale, calibration=fitted.calibration)

    def scenario_for(self, problem: Problem, good_fits: Sequence[Candidate]) -> Scenario:
        """On the first fitted test's history; if there is one, on that of a test that leaves diffusion on."""
        options, isotherm = self._options, good_fits[0].choices["isotherm"]
        material, scale = _model(problem, good_fits[0])
        others = [_model(problem, each, scale)[0] for each in good_fits[1:]]
        # If it were exactly 1, setting it to 1 would be no change, and so would not reach the other good fits.
        at_one = (
            name
            for name in _OFF_AT_ONE
            if getattr(material, name) == 1 and any(getattr(each, name) != 1 for each in others)
        )
        material = material.replace(**dict.fromkeys(at_one, 1 - 10.0**-_DIGITS))
        conventional = _model(self._conventional_problem, self._conventional[isotherm], scale)[0]
        # Without a reference strength, the stress at load 1 has moved with the fitted thresholds.
        moved = options.base.material.stress_unit / material.stress_unit
        compliances = {
            name: moved * value for name, value in conventional if name in _WITH_THE_SCALE - {"swelling"}
        }
        calibration = Calibration(
            **coverage(options.specimens[isotherm]),
            good_fits=[material, *others],
            conventional=conventional.replace(**compliances),
            thickness=options.fixed.known.thickness,
        )
        fitted = [each for each, since in zip(options.measurements, options.held_from, strict=True) if since]
        scenario = options.driven(min(fitted, key=is_driven_by_content), material, isotherm).scenario
        return scenario.replace(strain_scale=scale, calibration=calibration)

    def fit(
        self, problem: Problem, good_fits: Sequence[Candidate], stuck: Scenario, is_cut_short: bool
    ) -> Fit:
        """`stuck` is the fit without slip."""
        options, best, scenario = self._options, good_fits[0], self.scenario_for(problem, good_fits)
        assert scenario.calibration
        tests = [
            compared(each, held_from, self._driven(each, scenario), self._driven(each, stuck))
            for each, held_from in zip(options.measurements, options.held_from, strict=True)
        ]
        fitted = [test for test in tests if not test.held_out.all()]
        specimens = options.specimens[best.choices["isotherm"]]
        for test, specimen in zip(fitted, specimens, strict=True):
            if not specimen.failed and np.isnan(test.predicted[~test.held_out]).mean() > _MOST_ROWS_MISSED:
                raise InputError(
                    "the bundle fails early everywhere within these bounds. "
                    "Free weibull_scale, or raise the stress scale"
                )

        priors = {name: size_of(errors) for name, errors in problem.errors(best).items()}
        misfit, materials = priors.pop(MISFIT), scenario.calibration.good_fits
        parameters = estimates(Problem(problem.space, options.specimens, STAND_IN), best, misfit, materials)
        for name in options.left_alone.keys() & FIT_BOUNDS.keys():
            parameters[name] = left_alone(name, materials[0], options.free.bounds[name])
        errors = np.array([(test.nrmse, test.nrmse_without_slip, test.nrmse_conventional) for test in fitted])
        nrmse, nrmse_without_slip, nrmse_conventional = np.sqrt(weights(specimens) @ errors**2).tolist()
        warnings = [_CUT_SHORT] if is_cut_short else []
        return Fit(
            scenario,
            nrmse,
            nrmse_without_slip,
            residuals=tests[0].measured - tests[0].predicted,
            parameters={name: parameters[name] for name in FIT_BOUNDS if name in parameters},
            tests=tuple(tests),
            warnings=(*warnings, *self._warnings(tests), *filter(None, [scenario.calibration.advice])),
            nrmse_conventional=nrmse_conventional,
            misfit=misfit,
            priors=priors,
        )

    def _warnings(self, tests: Sequence[FittedTest]) -> list[Remark]:
        options, warnings = self._options, []
        for index, test in enumerate(tests):
            own = options.driven(test.measurement, test.scenario.material, options.units.isotherm).warnings
            if np.isnan(test.predicted[test.held_out]).any():
                own.append(
                    Remark(
                        "The fitted bundle fails in the part that is held out, whose error ends there.",
                        "fails_held_out",
                    )
                )
            prefix = f"Test {index + 1}: " if len(tests) > 1 else ""
            warnings += [Remark(prefix + each, "of_a_test", test=index, warning=each) for each in own]
        for reason in dict.fromkeys(options.left_alone.values()):
            names = [name for name, why in options.left_alone.items() if why == reason]
            warnings.append(
                Remark(f"Left alone, since {reason}: {', '.join(names)}.", "left_alone", names=names)
            )
        return warnings
