"""The paper's three studies. A cycle is 10τ wet and 10τ dry, after 10τ dry under load."""

from collections.abc import Callable, Generator, Sequence
from itertools import product
from typing import Annotated, Any, Unpack

import numpy as np
import pydantic

from .._model.bare_loads import warn_of_bare_loads
from .._model.protocols import cycling
from .._model.scales import Scales
from .._model.scenario import SINGLE_CYCLE, Scenario
from .._opening import ScenarioLike, as_scenario
from .._rounding import significant
from .._simulate import estimate_seconds
from .._validation import AS_TUPLE, HUGE, Count, Number, Value
from ._runner import Options, Search, Study, Table, Trial, conduct, once, refuse_if_too_large, runs_table

_PAPERS_LOAD = 0.5
_BISECTIONS = 11  # about how many runs find one load
_PRECISION = 0.001  # of a load that is found, relative to the first guess
_MOST_RUNS_A_BRACKET = 60

_SOME = pydantic.Field(min_length=1)
_Positives = Annotated[Sequence[Annotated[Number, pydantic.Field(gt=0, le=HUGE)]], AS_TUPLE, _SOME]
_Fractions = Annotated[Sequence[Annotated[Number, pydantic.Field(gt=0, le=1)]], AS_TUPLE, _SOME]


class _Ranges(Value):
    ratios: _Positives = (1,)
    weakening_decays: _Positives = (1,)
    failure_limits: _Fractions = (1,)
    load: Number = 0
    loads: Count = pydantic.Field(default=2, ge=2)
    cycles: Count = pydantic.Field(default=1, ge=1, le=10_000)


def _cycled(scenario: Scenario, cycles: int) -> Scenario:
    period = 10 * scenario.material.creep_time_dry
    return scenario.replace(protocol=cycling(1, wet_time=period, dry_time=period, under=cycles))


def _wet_compliances(scenario: Scenario, ratios: Sequence[float]) -> dict[float, float]:
    """Each ratio, under the wet compliance that gives it."""
    return {ratio * scenario.material.compliance_dry: ratio for ratio in ratios}


class _LoadSearch:
    """Finds loads by bisection for one material, and remembers every run on the way."""

    def __init__(self, scenario: Scenario, **changes: float) -> None:
        self.changes, self.tried = changes, list[Trial]()
        classical = scenario.material.replace(reference_strength=None).stress_unit
        self.guess = 0.4 * classical / scenario.material.stress_unit

    def trial(self, load: float, listed: bool = True) -> Trial:
        return Trial(self.changes | {"load": significant(load, 5)}, listed=listed)

    def bracket(
        self, bears: Callable[[dict[str, Any]], bool]
    ) -> Generator[list[Trial], None, tuple[float, float]]:
        """A load whose outcome `bears` accepts, and a slightly higher one whose outcome it does not."""
        for _ in range(_MOST_RUNS_A_BRACKET):
            loads = [(trial.changes["load"], bears(trial.outcome)) for trial in self.tried]
            high = min((load for load, borne in loads if not borne), default=np.inf)
            low = max((load for load, borne in loads if borne and load < high), default=0.0)
            if high - low <= _PRECISION * max(self.guess, low):
                break
            self.tried.append(
                self.trial((low + high) / 2 if high < np.inf else max(2 * low, self.guess), listed=False)
            )
            yield self.tried[-1:]
        return low, high


def _survives(outcome: dict[str, Any]) -> bool:
    return not outcome["failed"]


def softening(
    scenario: ScenarioLike = "single-cycle",
    *,
    ratios: Sequence[float] = (1.05, 1.1, 1.15, 1.2, 1.25, 1.3),
    load: float | str = _PAPERS_LOAD,
    **options: Unpack[Options],
) -> Study:
    """Find how much more a bundle slips when water softens it more.

    It runs the paper's single cycle at each ratio of wet to dry compliance.

    Parameters:
        scenario: Gives the material and the bundle. A `Scenario`, a preset's name or a file's path.
        ratios: The ratios of wet to dry compliance.
        load: The load, in model units or as text with a unit.
        **options: `executor`, `progress` and `max_seconds`, as for every study.

    Returns:
        Study: Its table has a row for each sample: `ratio, time, strain, without_slip, slip, failed`.

    Examples:
        >>> from ssfbm import studies
        >>> print(studies.softening(ratios=[1.05, 1.3]).runs["frozen_strain"].round(2))
        [0.49 1.37]
    """
    scenario = as_scenario(scenario)
    ranges = _Ranges(ratios=ratios, load=Scales.of(scenario).parse("load", load))
    warn_of_bare_loads(scenario, [] if load is _PAPERS_LOAD else [load])
    ratio_of, creep_time = _wet_compliances(scenario, ranges.ratios), scenario.material.creep_time_dry
    base = scenario.replace(protocol=SINGLE_CYCLE._rescaled(ranges.load, creep_time))
    refuse_if_too_large(len(ratio_of), lambda: estimate_seconds(base), options)

    def tabulate(trials: list[Trial]) -> Table:
        series = [trial.outcome["series"] for trial in trials]
        time, strain, slip = (np.concatenate([each[name] for each in series]) for name in series[0])
        lengths = [len(each["time"]) for each in series]
        ratio = np.repeat([ratio_of[trial.changes["compliance_wet"]] for trial in trials], lengths)
        failed = np.repeat([trial.outcome["failed"] for trial in trials], lengths)
        return {
            "ratio": ratio,
            "time": time,
            "strain": strain,
            "without_slip": strain - slip,
            "slip": slip,
            "failed": failed,
        }

    trials = (Trial({"compliance_wet": wet}, ("time", "strain", "slip")) for wet in ratio_of)
    return conduct(base, [once(trials)], len(ratio_of), tabulate, options)


def strength(
    scenario: ScenarioLike = "single-cycle",
    *,
    ratios: Sequence[float] = (1.05, 1.15, 1.3, 1.45, 1.6, 1.8, 2),
    cycles: int = 50,
    loads: int = 12,
    **options: Unpack[Options],
) -> Study:
    """Find the highest load that a bundle bears through many cycles.

    Bisection finds it, at each ratio of wet to dry compliance.

    Parameters:
        scenario: Gives the material and the bundle. A `Scenario`, a preset's name or a file's path.
        ratios: The ratios of wet to dry compliance.
        cycles: The number of cycles that the bundle has to outlast.
        loads: How many loads to run, from low ones up to the strength, for a curve of the peak strain.
        **options: `executor`, `progress` and `max_seconds`, as for every study.

    Returns:
        Study: Its table has a row for each of those loads: `ratio, load, peak_strain, failed, strength`.

    Examples:
        >>> from ssfbm import studies
        >>> print(studies.strength(ratios=[1.3]).table["strength"][0].round(2))
        0.46
    """
    scenario = as_scenario(scenario)
    ranges = _Ranges(ratios=ratios, cycles=cycles, loads=loads)
    base, ratio_of = _cycled(scenario, ranges.cycles), _wet_compliances(scenario, ranges.ratios)
    runs = len(ratio_of) * (_BISECTIONS + ranges.loads)
    refuse_if_too_large(runs, lambda: estimate_seconds(base), options)
    strengths = {}

    def curve(wet: float) -> Search:
        search = _LoadSearch(base, compliance_wet=wet)
        strengths[wet], _ = yield from search.bracket(_survives)
        fractions = (
            1 - np.linspace(1, 0, ranges.loads + 1)[1:] ** 1.5
        )  # closer together where the curve bends
        yield [search.trial(strengths[wet] * fraction) for fraction in fractions]

    def tabulate(trials: list[Trial]) -> Table:
        runs = runs_table(trials)
        return (
            {"ratio": np.array([ratio_of[wet] for wet in runs["compliance_wet"]])}
            | {name: runs[name] for name in ("load", "peak_strain", "failed")}
            | {"strength": np.array([strengths[wet] for wet in runs["compliance_wet"]])}
        )

    return conduct(base, [curve(wet) for wet in ratio_of], runs, tabulate, options)


def fatigue(
    scenario: ScenarioLike = "single-cycle",
    *,
    weakening_decays: Sequence[float] = (15, 35, 55),
    failure_limits: Sequence[float] = (0.0055, 0.012, 0.027, 0.06, 0.13, 0.3),
    cycles: int = 50,
    loads: int = 12,
    **options: Unpack[Options],
) -> Study:
    """Find how many cycles a bundle lasts at each load.

    Bisection finds the highest load that outlasts all cycles, and the lowest that fails in the first. That is
    done for each pair of a weakening decay d and a failure limit κ.

    Parameters:
        scenario: Gives the material and the bundle. A `Scenario`, a preset's name or a file's path.
        weakening_decays: The values of d.
        failure_limits: The values of κ.
        cycles: The most cycles to run.
        loads: How many loads to run between those two, if there is room between them.
        **options: `executor`, `progress` and `max_seconds`, as for every study.

    Returns:
        Study: Its table has a row for each load: `weakening_decay, failure_limit, load, cycles, failed`.

    Examples:
        >>> from ssfbm import studies
        >>> table = studies.fatigue(weakening_decays=[15], failure_limits=[0.3], loads=2).table
        >>> print(table["load"][0].round(2), table["cycles"][0], table["failed"][0])
        0.47 50 False
    """
    ranges = _Ranges(
        weakening_decays=weakening_decays, failure_limits=failure_limits, cycles=cycles, loads=loads
    )
    base = _cycled(as_scenario(scenario), ranges.cycles)
    decays, limits = dict.fromkeys(ranges.weakening_decays), dict.fromkeys(ranges.failure_limits)
    runs = len(decays) * len(limits) * (_BISECTIONS * 3 // 2 + ranges.loads + 2)
    costliest = base.replace(weakening_decay=max(decays), failure_limit=min(limits))
    refuse_if_too_large(runs, lambda: estimate_seconds(costliest), options)

    def curve(decay: float, limit: float) -> Search:
        search = _LoadSearch(base, weakening_decay=decay, failure_limit=limit)
        run_out, first = yield from search.bracket(_survives)
        last, at_once = yield from search.bracket(lambda outcome: _survives(outcome) or outcome["cycles"] > 1)
        # Closer together at low loads, where the life changes fastest.
        inside = first + (last - first) * np.linspace(0, 1, ranges.loads if last > first else 0) ** 1.3
        trials = map(search.trial, [run_out, *inside, at_once])
        yield list({trial.changes["load"]: trial for trial in trials}.values())

    def tabulate(trials: list[Trial]) -> Table:
        runs = runs_table(trials)
        return {name: runs[name] for name in ("weakening_decay", "failure_limit", "load", "cycles", "failed")}

    return conduct(base, [curve(*pair) for pair in product(decays, limits)], runs, tabulate, options)
