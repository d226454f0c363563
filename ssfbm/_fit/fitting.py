"""The fit as users call it."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._driving.drive import is_driven_by_content
from .._model.calibration import Calibration
from .._model.parameters import Material
from .._model.scenario import Scenario
from .._reading.measurement import Measurement
from .._result import Floats
from .._rounding import significant
from .._simulate import estimate_seconds, simulate
from .._validation import InputError
from ..studies._runner import MAX_SECONDS, cores
from . import reach
from .estimates import Estimate, estimates, left_alone
from .problem import Problem, weights
from .rig import COARSE, MEDIUM
from .search import Problems, Search, distance, leaders, runs_for
from .setting import Setting
from .space import FIT_BOUNDS, Bounds, Candidate, Space

_GOOD_FITS = 5
_CUT_SHORT = "The search was cut short, so there may be better fits, and more good ones. `ssfbm fit` has no time limit."
_JOINT_EFFORT = 1.2  # tests that pull different ways leave more optima
_PATIENCE, _LEAST_EFFORT = 600, 0.25  # in core-seconds: a longer history gets fewer starts
_STRAINS = "compliance_dry", "compliance_wet", "creep_dry", "creep_wet", "swelling", "weibull_scale"


@dataclass(frozen=True, eq=False)
class FittedTest:
    """Each error is an RMS over the range of the test's strain, and NaN if there are no such rows."""

    scenario: Scenario  # with this test's history
    measured: Floats  # these three: one a row
    predicted: Floats  # NaN after a failure
    held_out: NDArray[np.bool_]
    nrmse: float
    nrmse_held_out: float  # the error of a prediction
    nrmse_without_slip: float


@dataclass(frozen=True, eq=False)
class Fit:
    scenario: Scenario  # with the material, its calibration, a full-size random bundle and one test's history
    nrmse: float  # over all fitted rows, with the tests weighted as in the search
    nrmse_without_slip: float  # the same for the best fit in which no fiber slips
    residuals: Floats  # measured less fitted strain, one a row of the first test
    parameters: dict[str, Estimate]
    tests: tuple[FittedTest, ...] = ()
    warnings: tuple[str, ...] = ()


def fit(
    scenario: Scenario,
    measurement: Measurement | Sequence[Measurement],
    free: Iterable[str] | Bounds | None = None,
    *,
    fixed: Mapping[str, Any] | None = None,
    hold_out: Mapping[int, float] | None = None,
    failed: Collection[int] = (),
    tolerance: float | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[float, Scenario], object] | None = None,
    max_seconds: float = MAX_SECONDS,
) -> Fit:
    """Fit one material, and the strain scale, to a list of tests, each under its own history.

    A single measurement, not in a list, is fitted under the scenario's protocol, as `drive` gives it.

    - `free` names what to vary, or maps it to its bounds: parameters of `FIT_BOUNDS`, `broken_fibers`,
      `swelling_drives_slip` and `isotherm`. By default it is all that the tests can touch, on a board
      with a chain of four elements.
    - `fixed` gives values that are known, among them `modulus` (dry, in the stress unit) and `swelling_percent`.
    - `hold_out` maps a test's index to the time from which it is only predicted: 0 for all of it.
    - `failed` lists the tests that ended because the specimen broke.
    - `tolerance` is as for `drive`.

    The search is global, and the same for the same `seed` on one machine. `executor` and `max_seconds` are as
    for a study. `progress(share, best_so_far)` gets a scenario, and may raise `StopIteration` to end with that.
    """
    setting = Setting(scenario, measurement, free, fixed or {}, hold_out or {}, failed, tolerance)
    effort = _effort(setting, max_seconds)
    stuck, slipping = (_problems(setting, space) for space in (setting.space.without_slip(), setting.space))
    shown: dict[Candidate, Scenario] = {}

    def report(share: float, problem: Problem, best: Candidate) -> None:
        if progress:
            if best not in shown:
                shown[best] = _lead(setting, *_rounded(problem, best, digits=[4]), best)
            progress(share, shown[best])

    pool = executor or ThreadPoolExecutor(cores())
    try:
        search = Search(pool, seed, report)
        plain = search.without_slip(stuck)
        found = search.with_slip(
            slipping, dict(zip(stuck.full.space.bounds, plain.point, strict=True)), effort
        )
    finally:
        if not executor:
            pool.shutdown(cancel_futures=True)
    without_slip = _tests(setting, *_rounded(stuck.full, plain), plain)
    outcome = _outcome(setting, slipping, _good_fits(slipping.full, found), without_slip)
    return replace(outcome, warnings=(_CUT_SHORT,) * search.cut_short + outcome.warnings)


def _problems(setting: Setting, space: Space) -> Problems:
    return Problems(
        *(Problem(space, setting.specimens, setting.scale, grade) for grade in (COARSE, MEDIUM, None))
    )


def _effort(setting: Setting, max_seconds: float) -> float:
    specimens = setting.specimens[setting.units.isotherm]
    a_run = sum(estimate_seconds(each.scenario.replace(fibers=COARSE.fibers)) for each in specimens)
    effort = _JOINT_EFFORT if len(specimens) > 1 else 1
    effort = max(effort * min(_PATIENCE / (runs_for(setting.space, effort) * a_run), 1), _LEAST_EFFORT)
    runs = runs_for(setting.space, effort)
    if runs * a_run > max_seconds:
        raise InputError(
            f"this fit needs about {runs:,} runs and up to {runs * a_run:,.0f} core-seconds; the limit is "
            f"{max_seconds:,.0f}. Vary fewer parameters, or use a shorter file"
        )
    return effort


def _good_fits(full: Problem, found: list[Candidate]) -> list[Candidate]:
    """The best, and those about as good that are furthest apart. All must hold for another bundle too."""
    near = leaders(found, 4 * _GOOD_FITS)
    checked = [
        replace(each, cost=max(each.cost, full.cost(each.point, each.choices, draw=1) - 0.005))
        for each in near
    ]
    best, *others = leaders(checked, len(checked))
    chosen, others = [best], [each for each in others if each.cost <= max(1.3 * best.cost, best.cost + 0.007)]
    while others and len(chosen) < _GOOD_FITS:
        furthest = max(others, key=lambda each: min(distance(each, other) for other in chosen))
        chosen.append(furthest)
        others.remove(furthest)
    return chosen


def _rounded(
    problem: Problem, candidate: Candidate, digits: Iterable[int] = range(3, 17), scale: float | None = None
) -> tuple[Material, float]:
    """The material and its strain scale, with no more digits than it takes to keep the error."""
    exact, isotherm = (
        problem.space.material_at(candidate.point, candidate.choices),
        candidate.choices["isotherm"],
    )
    errors, own_scale = problem.compare(exact, isotherm)
    values = {name: getattr(exact, name) for name in problem.space.bounds}
    if scale:  # the same material, for another strain scale
        values |= {name: getattr(exact, name) * own_scale / scale for name in _STRAINS}
    for count in digits:
        material = exact.replace(**{name: significant(value, count) for name, value in values.items()})
        rounded_errors, own_scale = problem.compare(material, isotherm, scale=scale)
        if np.linalg.norm(rounded_errors) <= 1.005 * np.linalg.norm(errors) + 1e-5:
            break
    return material, significant(own_scale, count + 2)


def _lead(setting: Setting, material: Material, scale: float, candidate: Candidate) -> Scenario:
    """On the first fitted test's history; if there is one, on that of a test that leaves diffusion on."""
    fitted = [each for each, since in zip(setting.measurements, setting.held_from, strict=True) if since]
    lead = min(fitted, key=is_driven_by_content)
    return setting.driven(lead, material, candidate.choices["isotherm"]).scenario.replace(strain_scale=scale)


def _rms(errors: Floats) -> float:
    known = errors[~np.isnan(errors)]
    return float(np.sqrt(np.mean(known**2))) if len(known) else np.nan


def _tests(setting: Setting, material: Material, scale: float, candidate: Candidate) -> list[FittedTest]:
    tests = []
    for measurement, since in zip(setting.measurements, setting.held_from, strict=True):
        scenario = setting.driven(measurement, material, candidate.choices["isotherm"]).scenario
        scenario = scenario.replace(strain_scale=scale)
        measured, predicted = (
            measurement.strain_from_start(scenario),
            measurement.predicted(simulate(scenario)),
        )
        errors = (measured - predicted) / ((np.nanmax(measured) - np.nanmin(measured)) or np.nan)
        held = measurement.time - measurement.time[0] >= since
        tests.append(
            FittedTest(scenario, measured, predicted, held, _rms(errors[~held]), _rms(errors[held]), np.nan)
        )
    return tests


def _outcome(
    setting: Setting, problems: Problems, good_fits: list[Candidate], stuck: list[FittedTest]
) -> Fit:
    best = good_fits[0]
    (material, scale), specimens = _rounded(problems.full, best), setting.specimens[best.choices["isotherm"]]
    others = [_rounded(problems.full, each, scale=scale)[0] for each in good_fits[1:]]
    calibration = Calibration(**reach.coverage(specimens), good_fits=[material, *others])
    tests = [
        replace(test, scenario=test.scenario.replace(calibration=calibration), nrmse_without_slip=plain.nrmse)
        for test, plain in zip(_tests(setting, material, scale, best), stuck, strict=True)
    ]
    fitted = [test for test in tests if not test.held_out.all()]
    for test, specimen in zip(fitted, specimens, strict=True):
        if not specimen.failed and np.isnan(test.predicted[~test.held_out]).mean() > 0.02:
            raise InputError(
                "the bundle fails early everywhere within these bounds. Free weibull_scale, or raise the stress scale"
            )

    errors = np.array([(test.nrmse, test.nrmse_without_slip) for test in fitted])
    parameters = estimates(problems.medium, good_fits, material)
    for name in setting.left_alone.keys() & FIT_BOUNDS.keys():
        parameters[name] = left_alone(name, material, setting.asked[name])
    nrmse, nrmse_without_slip = np.sqrt(weights(specimens) @ errors**2).tolist()
    return Fit(
        _lead(setting, material, scale, best).replace(calibration=calibration),
        nrmse,
        nrmse_without_slip,
        residuals=tests[0].measured - tests[0].predicted,
        parameters={name: parameters[name] for name in FIT_BOUNDS if name in parameters},
        tests=tuple(tests),
        warnings=_warnings(setting, tests, calibration),
    )


def _warnings(setting: Setting, tests: list[FittedTest], calibration: Calibration) -> tuple[str, ...]:
    warnings = []
    for number, (measurement, test) in enumerate(zip(setting.measurements, tests, strict=True), 1):
        own = setting.driven(measurement, test.scenario.material, setting.units.isotherm).warnings
        if np.isnan(test.predicted[test.held_out]).any():
            own.append("The fitted bundle fails in the part that is held out, whose error ends there.")
        warnings += [f"Test {number}: {warning}" if len(tests) > 1 else warning for warning in own]
    for reason in dict.fromkeys(setting.left_alone.values()):
        names = ", ".join(name for name, why in setting.left_alone.items() if why == reason)
        warnings.append(f"Left alone, since {reason}: {names}.")
    return (*warnings, *filter(None, [calibration.advice]))
