"""Spreads a study's runs over an executor.

A study is a list of *searches*: generators that yield the runs they want next and resume once those
have outcomes. A bisection thus reads as plain code, and many of them proceed side by side.
"""

import math
import os
import time
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import takewhile
from queue import SimpleQueue
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from .._answers.numbers import NUMBERS, numbers_of
from .._executors import explaining_cancellation
from .._model.doubts import in_a_sentence, ways_beyond
from .._model.idle import idle_among
from .._model.protocol import cycles_in
from .._model.quantities import Quantity
from .._model.scales import Scales, field_quantities
from .._model.scenario import Scenario
from .._remark import Remark
from .._simulate import simulate
from .._validation import InputError

MAX_RUNS = 100_000
MAX_SECONDS = 86_400
_SECONDS_BETWEEN_REPORTS = 0.2

Table = dict[str, NDArray[Any]]

# Of the parameters that a study may vary, and of what it finds.
COLUMN_QUANTITIES = field_quantities() | {
    "time": Quantity.TIME,
    "end_time": Quantity.TIME,
    "strength": Quantity.LOAD,
    "thickness": Quantity.LENGTH,
    **dict.fromkeys(("strain", "without_slip", "slip"), Quantity.STRAIN),
    **dict.fromkeys(("strain_5", "strain_median", "strain_95"), Quantity.STRAIN),
    **dict.fromkeys(("peak_strain", "final_strain", "frozen_strain"), Quantity.STRAIN),
    **{name: Quantity.STRAIN for name, about in NUMBERS.items() if about.is_strain},
}


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """What a study returns. Both of its tables are dicts of named columns, ready for `pandas.DataFrame`.

    Values are in model units. With lab units, further columns repeat them in those, as in `load_MPa`, `time_h`
    and `peak_strain_percent`.

    Attributes:
        table: The study's answer. Each study lists its columns.
        runs: One row for each run: first what was varied, and then the outcomes that `sweep` lists.
        scenario: What the runs started from. To repeat one, pass its row's varied values to `replace`.

    Examples:
        >>> from ssfbm import studies
        >>> study = studies.softening(ratios=[1.1, 1.3])
        >>> print(study.runs["compliance_wet"], study.runs["frozen_strain"].round(2))
        [1.1 1.3] [0.56 1.37]
    """

    table: Table
    runs: Table
    scenario: Scenario

    def __repr__(self) -> str:
        failed = self.runs["failed"]
        headline = f"<Study: {len(failed):,} runs, of which {failed.sum():,} failed>"
        columns = f"Columns: {', '.join(self.table)}"
        return "\n".join([headline, columns, *(f"Doubt: {doubt}" for doubt in self.doubts)])

    @property
    def doubts(self) -> list[Remark]:
        """A list with a `Remark` for each thing that speaks against the study's answer.

        It says what was varied to no effect. For a fitted material, it also says how the most extreme runs go
        beyond the tests, and that failures are untested.
        """
        names = list(takewhile(lambda name: name != "failed", self.runs))
        varied = {name: self.runs[name].tolist() for name in names}
        columns = [varied[name] for name in sorted(names, key=lambda name: name != "load")]
        turns = (columns[first:] + columns[:first] for first in range(len(columns)))
        rows = (row for turn in turns for row in _corners(turn, range(len(self.runs["failed"]))))
        extremes = [
            self.scenario.replace(**{name: values[row] for name, values in varied.items()})
            for row in dict.fromkeys(rows)
        ]
        doubts = list(idle_among(names, (run.material for run in extremes)))
        if not (tested := self.scenario.calibration):
            return doubts
        ways: dict[str, Remark] = {}
        for way in (way for run in extremes for way in ways_beyond(run)):
            ways.setdefault(way.kind, way)
        doubts.append(in_a_sentence("study", ways.values()))
        if not tested.failed and (self.runs["failed"].any() or "strength" in self.table):
            doubt = "No test of this material failed, so its failures are untested, and so is any strength."
            doubts.append(Remark(doubt, "untested_failure"))
        if len(tested.good_fits) > 1:
            doubt = "A study runs only one of the good fits. A single run gives their spread."
            doubts.append(Remark(doubt, "one_good_fit"))
        return [doubt for doubt in (*doubts, tested.advice) if doubt]


class Options(TypedDict, total=False):
    executor: Executor | None
    progress: Callable[[float, Study], object] | None
    max_seconds: float


@dataclass
class Trial:
    """One run that a search asks for."""

    changes: Mapping[str, Any]
    series: tuple[str, ...] = ()  # the time series to bring back
    listed: bool = True  # False for one that only narrows a search
    twins: bool = False  # whether to run its twins too, for the numbers that need them
    outcome: dict[str, Any] = field(default_factory=dict)


Search = Generator[list[Trial], None, None]


def once(trials: Iterable[Trial]) -> Search:
    yield list(trials)


def _outcome(scenario: Scenario, trial: Trial) -> dict[str, Any]:
    """Runs on the executor, and so returns no more than is needed."""
    run = simulate(scenario.replace(**trial.changes))
    result = run.from_start()
    numbers = numbers_of(run, simulate).values if trial.twins else {}
    return {
        "failed": result.failure is not None,
        "cycles": result.failure.cycle if result.failure else cycles_in(run.moisture),
        "end_time": float(result.time[-1]),
        "peak_strain": result.peak_strain,
        "final_strain": float(result.strain[-1]),
        "frozen_strain": float(result.slip[-1]),
        "broken_share": int(result.broken[-1]) / result.scenario.bundle.fibers,
        **{name: numbers.get(name, math.nan) for name in NUMBERS if trial.twins},
        "collapse_sign": -1
        if result.failure and result.avalanches.reverse[-1] > result.avalanches.forward[-1]
        else 1,
        "series": {name: getattr(result, name).copy() for name in trial.series},
    }


def runs_table(trials: Sequence[Trial]) -> Table:
    rows = [{**trial.changes, **trial.outcome} for trial in trials]
    return {
        name: np.array([row[name] for row in rows])
        for name in rows[0]
        if name not in ("series", "collapse_sign")
    }


def refuse_if_too_large(runs: int, seconds_a_run: Callable[[], float], options: Options) -> None:
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    if runs > MAX_RUNS:
        raise InputError(f"this study needs {runs:,} runs; the limit is {MAX_RUNS:,}")
    seconds, limit = runs * seconds_a_run(), options.get("max_seconds", MAX_SECONDS)
    if seconds > limit:
        raise InputError(
            f"this study needs about {runs:,} runs and up to {math.ceil(seconds):,} core-seconds; "
            f"the limit is {limit:,.0f}. Use fewer values or fewer fibers"
        )


def _corners(columns: list[list[Any]], rows: Sequence[int]) -> list[int]:
    """The rows with the first column's highest and lowest value, and of those the corners of the rest.

    A high load may be untested only in wet air, so one column's extremes do not suffice.
    """
    if not (columns and rows):
        return list(rows[:1])
    keys = {row: (columns[0][row] is None, columns[0][row]) for row in rows}  # None counts as the highest
    groups = ([row for row in rows if keys[row] == end] for end in (max(keys.values()), min(keys.values())))
    return [row for group in groups for row in _corners(columns[1:], group)]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def conduct(
    scenario: Scenario,
    searches: Sequence[Search],
    expected_runs: int,
    tabulate: Callable[[list[Trial]], Table],
    options: Options,
) -> Study:
    """Follow all searches to their ends. `tabulate` gets the finished, listed trials in a fixed order."""
    given, progress = options.get("executor"), options.get("progress")
    executor = given or ThreadPoolExecutor(cores())  # the kernel releases the GIL
    asked: list[list[Trial]] = [[] for _ in searches]
    waiting = [0] * len(searches)
    pending: dict[Future[dict[str, Any]], tuple[int, Trial]] = {}
    finished: SimpleQueue[Future[dict[str, Any]]] = SimpleQueue()
    unstarted = iter(range(len(searches)))

    def advance(search: int | None) -> None:
        """Submit a search's next trials; if it has ended, the first ones of a new search."""
        while search is not None and not (trials := next(searches[search], [])):
            search = next(unstarted, None)
        if search is not None:
            asked[search] += trials
            waiting[search] = len(trials)
            for trial in trials:
                future = executor.submit(_outcome, scenario, trial)
                pending[future] = search, trial
                future.add_done_callback(finished.put)

    def so_far() -> Study | None:
        done = [trial for trials in asked for trial in trials if trial.listed and trial.outcome]
        if not done:
            return None
        scales = Scales.of(scenario)
        table, runs = (
            scales.with_lab_columns(make(done), COLUMN_QUANTITIES) for make in (tabulate, runs_table)
        )
        return Study(table, runs, scenario)

    try:
        # On this machine, a few searches at a time: then the first curves are complete early.
        for _ in range(len(searches) if given else 2 * cores()):
            advance(next(unstarted, None))
        count, reported = 0, -math.inf
        while pending:
            future = finished.get()
            search, trial = pending.pop(future)
            with explaining_cancellation():
                trial.outcome = future.result()
            count, waiting[search] = count + 1, waiting[search] - 1
            if not waiting[search]:
                advance(search)
            if progress and time.monotonic() - reported > _SECONDS_BETWEEN_REPORTS and (study := so_far()):
                progress(min(count / expected_runs, 0.99), study)
                reported = time.monotonic()
    finally:
        for future in pending:
            future.cancel()
        if not given:
            executor.shutdown()
    study = so_far()
    assert study is not None
    if progress:
        progress(1.0, study)
    return study
