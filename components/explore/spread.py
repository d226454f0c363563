"""Answers the page's requests for what takes more runs than one, and for another material."""

from ssfbm import Scenario, with_material
from ssfbm._answers.numbers import RUNS_FOR_NUMBERS
from ssfbm._answers.summary import Answers, GoodFit

from ..common.scenarios import admit
from ..common.what_if import as_written
from ..figures.strain import spread_traces, total_strain
from ..hosting.tasks import Form, Json, Report, Task, instant
from .drawing import runs_behind, seconds_for


class _Spreading(Form):
    scenario: Json
    all_fits: bool = True  # or only the run's own twins, which come sooner


def _spread(answers: Answers) -> Json:
    """`Spread` in assets/explore/spread.mjs."""
    results = [fit.result for fit in answers.fits]
    ranges = answers.spread
    ranges |= {
        name: ranges.pop(f"{name}_strain") for name in ("peak", "frozen") if f"{name}_strain" in ranges
    }
    scenario, lasting = answers.result.scenario, [result for result in results if not result.failure]
    if lasting:
        broken = [result.broken[-1] / scenario.bundle.fibers for result in lasting]
        slips = [result.slip_count[-1] for result in lasting]
        ranges["broken"] = [float(end(broken if scenario.material.weakens else slips)) for end in (min, max)]
    return {
        "fits": len(results),
        "failures": answers.failures,
        "ranges": ranges,
        "traces": spread_traces(results),
        "traces_without_swelling": spread_traces([fit.numbers.due_to_load for fit in answers.fits]),
    }


def plan_spread(request: Json) -> Task:
    """Its reply is `Answers` in assets/explore/spread.mjs. Strains are in model units."""
    asked = _Spreading.model_validate(request)
    scenario = admit(asked.scenario)
    scenarios = [scenario, *(scenario.alternatives if asked.all_fits else ())]

    def work(report: Report) -> Json:
        run = runs_behind(report, len(scenarios) * (RUNS_FOR_NUMBERS + 1))  # one is loaded at once
        answers = Answers([GoodFit.of(run(each), run) for each in scenarios])
        numbers = answers.numbers
        return {
            "numbers": numbers.values,
            "conventional": numbers.conventional,
            "absent": numbers.absent,
            "disagreement": answers.disagreement,
            "curve": total_strain(numbers.due_to_load),
            "spread": _spread(answers) if asked.all_fits else None,
        }

    return Task(seconds_for(scenarios * RUNS_FOR_NUMBERS), work)


class _Swapping(Form):
    scenario: Json
    source: Json


def plan_material(request: Json) -> Task:
    asked = _Swapping.model_validate(request)
    scenario, notes, warnings = with_material(as_written(asked.scenario), Scenario(**asked.source))
    return instant({"scenario": scenario.model_dump(), "said": [*notes, *warnings]})
