"""Answers the page's requests for a plot's data, and to take saved work back."""

import pydantic

from ssfbm import Result, Scenario, simulate

from ..common.choices import MOST_PINS, ViewChoices
from ..common.exports import download, length_of, stacked, to_csv
from ..common.scenarios import admit
from ..common.twins import Twin
from ..hosting.tasks import Form, Json, Report, Task, instant
from .drawing import Plot, seconds_for
from .scene import Scene
from .views import view_of
from .work import open_work

_SECONDS_A_CSV_ROW = 4e-6


class _Pin(Form):
    name: str = pydantic.Field(max_length=2000)
    scenario: Json


class _Export(Form):
    scenario: Json
    plot: Plot
    view: ViewChoices = ViewChoices()
    pins: list[_Pin] = pydantic.Field(default=[], max_length=MOST_PINS)
    twin: Twin | None = None


def plan_export(request: Json) -> Task:
    if isinstance(request, dict) and "work" in request:
        return instant(open_work(request["work"]))
    export = _Export.model_validate(request)
    scenario, view = admit(export.scenario), view_of(export.plot, export.view)
    names, runs = [scenario.name or "live"], [scenario]
    if export.plot == "strain":
        names += [pin.name for pin in export.pins] + ([export.twin.name] if export.twin else [])
        runs += [admit(pin.scenario) for pin in export.pins]
        runs += [export.twin.of(scenario)] if export.twin else []

    def work(report: Report) -> Json:
        def run(each: Scenario) -> Result:
            return simulate(each, lambda _done, _part: report(0, dict))

        tables = [view.table(Scene(run(each), export.view, run_twin=run)) for each in runs]
        named = [
            {"run": [name] * length_of(table), **table} for name, table in zip(names, tables, strict=True)
        ]
        table = stacked(named) if len(runs) > 1 else tables[0]
        subject = export.view.detail if export.plot == "detail" else export.plot
        return download(scenario, f"{subject}.csv", to_csv(table, report))

    rows = scenario.bundle.fibers + 100 * sum(len(run.protocol) for run in runs)
    return Task(
        seconds_for(runs * (1 + export.view.without_swelling), view.replays) + rows * _SECONDS_A_CSV_ROW, work
    )
