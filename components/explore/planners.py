"""Answers the Explore page's requests: to draw a run, and to export a plot's data."""

import math
from typing import Literal

import numpy as np
import pydantic

from ssfbm import Result, Scenario, estimate_seconds, simulate

from ..data.overlay import Overlay, error_in_words
from ..exports import download, to_csv
from ..figures.scales import Scales
from ..figures.strain import strain_figure
from ..hosting.tasks import Form, Json, Report, Task
from ..links import to_fragment
from ..scenarios import admit
from .views import Look, Scene, view_of

Plot = Literal["strain", "lattice", "detail"]
MOST_PINS = 4
_MOST_QUICK_STEPS = 2000
_SECONDS_A_CSV_ROW = 4e-6


class _Drawing(Form):
    scenario: Json
    look: Look = Look()
    measured: Overlay | None = None
    plots: list[Plot] = pydantic.Field(max_length=3)


def _outcome(result: Result) -> Json:
    scales, failure = Scales.of(result.scenario), result.failure
    broken, fibers = int(result.broken[-1]), result.scenario.bundle.fibers
    end = scales.time(float(result.time[-1]))
    return {
        "failed": bool(failure),
        "verdict": str(failure or "Survived"),
        "when": f"Outcome at t = {end:.6g} {scales.time.unit}".strip(),
        "peak": scales.strain.spell(result.peak_strain),
        "frozen": scales.strain.spell(result.slip[-1]),
        "broken": f"{broken:,} ({100 * broken / fibers:.1f} %)",
        "end": end,
        "timeUnit": scales.time.unit,
    }


def _so_far(result: Result) -> Json:
    """The strain plot of an unfinished run, on the time axis of the whole."""
    figure = strain_figure(result.from_start())
    duration = sum(step.duration for step in result.scenario.protocol)
    figure["layout"]["xaxis"]["autorangeoptions"] = {"include": Scales.of(result.scenario).time(duration)}
    return {"figures": {"strain": figure}}


def plan_drawing(request: Json) -> Task:
    drawing = _Drawing.model_validate(request)
    scenario = admit(drawing.scenario)
    views = {plot: view_of(plot, drawing.look) for plot in drawing.plots}
    measured = drawing.measured.measurement() if drawing.measured and scenario.units else None
    runs = 1 + min(sum(view.replays for view in views.values()), 4)

    def work(report: Report) -> Json:
        result = simulate(scenario, lambda share, part: report(share / runs**0.5, lambda: _so_far(part)))
        scene = Scene(result, drawing.look, measured)
        reply = {
            "figures": {plot: view.figure(scene) for plot, view in views.items()},
            "outcome": _outcome(scene.result),
            "misfit": measured and error_in_words(measured, result),
        }
        return reply | (
            {"fiber": scene.fiber} if "detail" in views and drawing.look.detail == "fiber" else {}
        )

    # With these the protocol table converts between moisture and humidity.
    humidities = scenario.units and scenario.units.humidity(np.linspace(0, 1, 401)).round(5).tolist()
    return Task(_seconds([scenario], runs), work, {"link": to_fragment(scenario), "humidities": humidities})


def _seconds(scenarios: list[Scenario], runs: int) -> float:
    if sum(len(scenario.protocol) for scenario in scenarios) > _MOST_QUICK_STEPS:
        return math.inf  # even the estimate might take long
    # It allows for a collapse, which replays stop short of.
    return sum(map(estimate_seconds, scenarios)) * (1 + runs) / 2


class _Pin(Form):
    name: str = pydantic.Field(max_length=2000)
    scenario: Json


class _Export(Form):
    scenario: Json
    look: Look = Look()
    plot: Plot
    pins: list[_Pin] = pydantic.Field(default=[], max_length=MOST_PINS + 1)  # one more for a lesson's


def plan_export(request: Json) -> Task:
    export = _Export.model_validate(request)
    scenario, view = admit(export.scenario), view_of(export.plot, export.look)
    runs = [(scenario.name or "live", scenario)]
    if export.plot == "strain":
        runs += [(pin.name, admit(pin.scenario)) for pin in export.pins]

    def work(report: Report) -> Json:
        results = (simulate(each, lambda _share, _part: report(0, dict)) for _, each in runs)
        tables = [dict(view.table(Scene(result, export.look))) for result in results]
        table = tables[0]
        if len(runs) > 1:  # one run beneath the other
            lengths = [len(next(iter(each.values()))) for each in tables]
            table = {"run": np.repeat([name for name, _ in runs], lengths)}
            for column in dict.fromkeys(column for each in tables for column in each):
                parts = [
                    each.get(column, np.full(n, np.nan)) for each, n in zip(tables, lengths, strict=True)
                ]
                table[column] = np.concatenate(parts)
        return download(
            scenario,
            f"{export.look.detail if export.plot == 'detail' else export.plot}.csv",
            to_csv(table, report),
        )

    rows = scenario.bundle.fibers + 100 * sum(len(each.protocol) for _, each in runs)
    return Task(_seconds([each for _, each in runs], 1 + view.replays) + rows * _SECONDS_A_CSV_ROW, work)
