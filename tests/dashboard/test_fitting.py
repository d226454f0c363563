"""The Data page's requests for a fit."""

import base64

import pytest

from components.data.fitting import plan_fit
from components.hosting.tasks import answer_as_job
from ssfbm import Scenario

CREEP = "Time [h],Strain [%]\n" + "".join(
    f"{hour},{0.2 + 0.05 * (1 - 0.7**hour):.4f}\n" for hour in range(20)
)
WEATHER = "Time [h],RH [%]\n0,40\n5,80\n"


def lab_file(name="creep", text=CREEP, driving=None, **part):
    typed = {"load": 3, "load_unit": "MPa", "humidity": 50} | (driving or {})
    return {
        "name": name,
        "file": base64.b64encode(text.encode()).decode(),
        "choices": {},
        "driving": typed,
        **part,
    }


def fitted(*tests, **more):
    request = {"scenario": {}, "tests": tests, "free": ["creep_dry", "creep_time_dry"], **more}
    return answer_as_job(plan_fit, lambda _: None, request)


@pytest.mark.slow
def test_typed_constants_a_known_modulus_and_a_held_out_end_reach_the_fit():
    ended = lab_file(use="hold_out_end", since=12, driving={"stress_scale": 30})
    reply = fitted(lab_file("weather", WEATHER), ended, fixed={"modulus": 1500})
    [test] = reply["tests"]
    scenario = Scenario(**test["scenario"])
    assert (scenario.peak_load, scenario.units.stress_scale) == pytest.approx((0.1, 30))
    assert ["Dry modulus", "1500 MPa", "", ""] in reply["rows"]
    assert "of the fit" in test["summary"]
    assert "of the prediction" in test["summary"]
    assert reply["warnings"][0] == "“weather” has no strain, and plays no part."
    assert reply["file"]["text"].count("True") == 8


def test_a_fit_near_the_jobs_deadline_hands_back_what_it_has(monkeypatch):
    monkeypatch.setattr("components.data.fitting._SEARCHING", 0)
    reply = fitted(lab_file())
    assert "cut short" in reply["warnings"][0]
    assert reply["tests"][0]["scenario"]["calibration"]


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        ([lab_file(use="hold_out")], "has to be fitted"),
        ([lab_file(use="hold_out_end")], "“creep” is to be held out from a time between 0 and 19 h"),
        ([lab_file(), lab_file("empty", "")], "“empty”: "),
        ([lab_file(driving={"start_humidity": 40})], "takes no start humidity"),
        ([lab_file(driving={"load": "x"})], "“creep”: load must be a number"),
        (
            [lab_file(driving={"time_scale": 1}), lab_file(driving={"time_scale": 2})],
            "differs between the tests",
        ),
    ],
    ids=["all held out", "no time", "unreadable", "start", "bad load", "two scales"],
)
def test_a_refusal_names_its_cause(tests, message):
    assert message in fitted(*tests)["error"]
