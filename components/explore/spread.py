"""Answers the page's requests for the spread of good fits, and for another material."""

import numpy as np

from ssfbm import Result, Scenario, with_material

from ..common.scenarios import admit
from ..common.what_if import as_written
from ..figures.strain import spread_traces
from ..hosting.tasks import Form, Json, Report, Task, instant
from .drawing import run_behind, seconds_for


class _Spreading(Form):
    scenario: Json


def _ranges(results: list[Result]) -> Json:
    """`Spread` in assets/explore/spread.mjs. Strains are the model's."""
    # The last strain before a collapse can be anything, so only the fits that last have a range.
    lasting = [result for result in results if not result.failure]
    values = {
        "peak": [result.peak_strain for result in lasting],
        "frozen": [result.slip[-1] for result in lasting],
        "broken": [result.broken[-1] / result.scenario.bundle.fibers for result in lasting],
    }
    counts = {"fits": len(results), "failures": len(results) - len(lasting)}
    return counts | {
        name: [float(np.min(each)), float(np.max(each))] for name, each in values.items() if each
    }


def plan_spread(request: Json) -> Task:
    scenario = admit(_Spreading.model_validate(request).scenario)
    scenarios = [scenario, *scenario.alternatives]

    def work(report: Report) -> Json:
        results = [
            run_behind(each, report, (place / len(scenarios), (place + 1) / len(scenarios)))
            for place, each in enumerate(scenarios)
        ]
        return _ranges(results) | {"traces": spread_traces(results)}

    return Task(seconds_for(scenarios), work)


class _Swapping(Form):
    scenario: Json
    source: Json


def plan_material(request: Json) -> Task:
    asked = _Swapping.model_validate(request)
    scenario, notes, warnings = with_material(as_written(asked.scenario), Scenario(**asked.source))
    return instant({"scenario": scenario.model_dump(), "said": [*notes, *warnings]})
