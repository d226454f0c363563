"""Answers the page's requests to draw a run."""

import math
from functools import lru_cache
from itertools import count
from typing import Literal

import pydantic

from ssfbm import Result, Scenario, estimate_seconds, simulate
from ssfbm._answers.twins import Simulate, less_swelling

from ..common.choices import ViewChoices
from ..common.overlay import Overlay, error_in_words
from ..common.scenarios import admit
from ..common.twins import Twin
from ..common.what_if import as_written
from ..figures.scales import Scales
from ..figures.strain import strain_figure, total_strain
from ..hosting.tasks import QUICK_SECONDS, Form, Json, Report, Task
from .cycles import describe
from .outcome import outcome_of, outcome_so_far
from .scene import Scene
from .views import view_of

Plot = Literal["strain", "lattice", "detail"]
_MOST_QUICK_STEPS = 2000
_NOTICEABLE_SECONDS = 0.025  # below this, a second request costs more than it saves
_MOST_FIBERS_REMEMBERED, _MOST_SAMPLES_REMEMBERED = 50_000, 10_000


class _Drawing(Form):
    scenario: Json
    plots: list[Plot] = pydantic.Field(max_length=3)
    view: ViewChoices = ViewChoices()
    measured: Overlay | None = None
    twin: Twin | None = None
    curve_first: bool = False  # plots that would hold up the strain's may be left for the next request
    resting: bool = True  # while a slider moves, no twin is run to leave the swelling out


def seconds_for(scenarios: list[Scenario], replays: int = 0) -> float:
    if sum(len(scenario.protocol) for scenario in scenarios) > _MOST_QUICK_STEPS:
        return math.inf  # even the estimate might take long
    # It allows for a collapse, which replays stop short of.
    return sum(map(estimate_seconds, scenarios)) * (1 + min(replays, 4) / 2)


@lru_cache(maxsize=16)
def _recent(_scenario: Scenario) -> list[Result]:
    """Room for a small run's result, since the request for its other plots follows at once."""
    return []


def _run(scenario: Scenario, report: Report, weight: float, with_swelling: bool = True) -> Result:
    is_small = (
        scenario.bundle.fibers <= _MOST_FIBERS_REMEMBERED and len(scenario.protocol) <= _MOST_QUICK_STEPS
    )
    if remembered := _recent(scenario) if is_small else []:
        return remembered[0]
    result = simulate(
        scenario, lambda done, part: report(done * weight, lambda: _so_far(part, with_swelling))
    )
    if len(result.time) <= _MOST_SAMPLES_REMEMBERED:
        remembered.append(result)
    return result


def _so_far(result: Result, with_swelling: bool) -> Json:
    """The strain plot of an unfinished run, on the time axis of the whole."""
    shown = result.from_start()
    figure = strain_figure(shown if with_swelling else less_swelling(shown), with_swelling=with_swelling)
    duration = result.scenario.protocol.duration
    figure["layout"]["xaxis"]["range"] = [0, Scales.of(result.scenario).time(duration)]
    return {"figures": {"strain": figure}}


def runs_behind(report: Report, expected: int) -> Simulate:
    """Makes about so many runs that are not the live one, and reports their progress as a whole."""
    places = count()

    def run(scenario: Scenario) -> Result:
        place = min(next(places), expected - 1)
        return _run(scenario, lambda done, _so_far: report((place + done) / expected, dict), 1).from_start()

    return run


def _compared(scenario: Scenario, report: Report) -> Json:
    result = runs_behind(report, 1)(scenario)
    return {"outcome": outcome_of(result), "curve": total_strain(result)}


def plan_drawing(request: Json) -> Task:
    drawing = _Drawing.model_validate(request)
    scenario, plots = admit(drawing.scenario), drawing.plots
    twin = drawing.twin.of(scenario) if drawing.twin and "strain" in plots else None
    needs_unloaded = "strain" in plots and drawing.view.without_swelling and drawing.resting
    seconds = seconds_for([scenario] * (1 + needs_unloaded) + ([twin] if twin else []))
    if drawing.curve_first and "strain" in plots and _NOTICEABLE_SECONDS < seconds <= QUICK_SECONDS:
        plots = ["strain"]
    views = {plot: view_of(plot, drawing.view) for plot in plots}
    replays = min(sum(view.replays for view in views.values()), 4)
    measured = drawing.measured.measurement() if drawing.measured and scenario.units else None

    def work(report: Report) -> Json:
        result = _run(scenario, report, (1 + replays) ** -0.5, not drawing.view.without_swelling)
        scene = Scene(result, drawing.view, measured, runs_behind(report, 1) if needs_unloaded else None)
        reply = {
            "figures": {plot: view.figure(scene) for plot, view in views.items()},
            "outcome": outcome_of(scene.result),
        }
        if scene.time < result.time[-1]:
            reply["so_far"] = outcome_so_far(scene.result, scene.time, scene.sample)
        if "strain" in views:
            reply["misfit"] = measured and error_in_words(measured, result)
            reply["doubts"] = scenario.doubts  # whether the two models disagree comes with the twins
            reply["twin"] = twin and _compared(twin, report)
        if "detail" in views and drawing.view.detail == "fiber":
            reply["fiber"] = scene.fiber
        return reply

    written = as_written(drawing.scenario) if "what_if" in drawing.scenario else scenario
    known = {"cycles": describe(written.protocol)} if "strain" in views else {}
    return Task(seconds * (1 + replays / 2), work, known)


class _Pinned(Form):
    scenario: Json


def plan_pinned(request: Json) -> Task:
    scenario = admit(_Pinned.model_validate(request).scenario)
    return Task(seconds_for([scenario]), lambda report: _compared(scenario, report))
