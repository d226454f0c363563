import json
import re

import pytest

from components.figures.style import unpacked
from components.hosting.tasks import answer, answer_as_job
from components.studies.planners import plan_study
from ssfbm import Scenario

SMALL = Scenario().replace(fibers=200)


def span(parameter, start=0, end=0, count=3):
    return {"parameter": parameter, "start": start, "end": end, "count": count}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"swelling": 50},
        {"load": -0.6},
        {"load": 0, "swelling": 0},
        {"diffusion_time": 2, "creep_elements": 2, "time_scale": 3},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "asked",
    [
        {"study": "softening"},
        {"study": "strength", "ranges": {"ratios": [1.2], "cycles": 2}},
        {"study": "fatigue", "ranges": {"failure_limits": [0.3], "cycles": 2}},
        {"study": "ensemble", "ranges": {"seeds": 5}},
        {"study": "map", "spans": [span("fibers", 10, 1000)], "outcome": "failed"},
        {"study": "map", "spans": [span("open_faces"), span("diffusion_time", 0.1, 10)]},
        {
            "study": "map",
            "spans": [span("swelling_drives_slip"), span("creep_time_dry", 1, 3)],
            "outcome": "end_time",
        },
    ],
    ids=lambda asked: asked["study"],
)
def test_every_study_draws_from_its_first_point_on(asked, changes):
    messages = []
    messages.append(
        answer_as_job(
            plan_study, messages.append, asked | {"scenario": SMALL.replace(**changes).model_dump()}
        )
    )
    assert not any("error" in message for message in messages)
    assert messages[1]["figures"]
    assert [messages[place]["summary"].startswith("Unfinished") for place in (1, -1)] == [True, False]
    assert messages[-1]["file"]["name"] == f"ssfbm-{asked['study']}.csv"
    json.dumps(messages, allow_nan=False)


def test_a_map_keeps_one_scale_while_the_threshold_varies():
    asked = {
        "study": "map",
        "scenario": SMALL.replace(load=0).model_dump(),
        "spans": [span("weibull_scale", 70, 140)],
    }
    [figure] = answer_as_job(plan_study, lambda _: None, asked)["figures"]
    assert unpacked(figure["data"][0]["y"]) == pytest.approx([0.5 / SMALL.material.strain_unit] * 3)


@pytest.mark.parametrize(
    ("ratios", "words"), [([1.2], r"[\d.]+ σc"), ([1, 2], r"[\d.]+ σc to [\d.]+ σc, depending on the ratio")]
)
def test_strengths_do_not_pass_for_bounds(ratios, words):
    asked = {"study": "strength", "scenario": SMALL.model_dump(), "ranges": {"ratios": ratios, "cycles": 2}}
    assert re.fullmatch(
        rf"The strength is {words}\.", answer_as_job(plan_study, lambda _: None, asked)["summary"]
    )


def test_a_study_never_runs_in_an_ordinary_callback():
    assert answer(plan_study, {"study": "softening", "scenario": {}})["deferred"]


def test_a_map_too_large_for_the_page_is_refused_at_once():
    spans = [span("load", 0, 1, 200), span("swelling", 0, 1, 200)]
    assert "40,000 runs" in answer(plan_study, {"study": "map", "scenario": {}, "spans": spans})["error"]
