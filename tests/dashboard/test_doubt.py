"""Factors, materials, and the doubt that travels with a fit."""

from pathlib import Path

import numpy as np
import pytest

from components.common.scenarios import plan_saving
from components.explore import drawing
from components.explore.drawing import plan_drawing
from components.explore.spread import plan_spread
from components.figures.style import unpacked
from components.hosting.tasks import answer_as_job
from components.studies.planners import plan_study
from ssfbm import Scenario, cycling, simulate

FITTED = Scenario.from_json((Path(__file__).parents[1] / "samples/format-3.json").read_bytes()).replace(
    fibers=500
)


def ask(plan, scenario, what_if=None, **more):
    return answer_as_job(
        plan, lambda _: None, {"scenario": scenario.model_dump() | {"what_if": what_if or {}}, **more}
    )


def test_the_band_is_the_envelope_of_the_good_fits():
    reply = ask(plan_spread, FITTED)["spread"]
    results = [simulate(each).from_start() for each in (FITTED, *FITTED.alternatives)]
    peaks = [result.peak_strain for result in results]
    assert reply["ranges"]["peak"] == [min(peaks), max(peaks)]
    assert min(peaks) < max(peaks)
    low, high = unpacked(reply["traces"][0]["y"]).reshape(2, -1) / (100 * FITTED.units.strain_scale)
    ends = [result.strain[-1] for result in results]
    assert (low[-1], high[0], high.max()) == pytest.approx((min(ends), max(ends), max(peaks)), rel=1e-3)


def test_a_good_fit_that_fails_is_counted_and_marked():
    weak = FITTED.material.replace(weibull_scale=FITTED.material.weibull_scale / 20)
    reply = ask(
        plan_spread, FITTED.replace(calibration=FITTED.calibration.replace(good_fits=[FITTED.material, weak]))
    )["spread"]
    assert (reply["failures"], reply["fits"], reply["traces"][1]["name"]) == (1, 2, "A good fit fails")
    assert reply["ranges"]["peak"] == [simulate(FITTED).from_start().peak_strain] * 2
    highest = 100 * FITTED.units.strain_scale * reply["ranges"]["peak"][1]
    for trace in reply["traces"]:  # or the axis would follow the collapse
        assert np.abs(unpacked(trace["y"])).max() <= highest * (1 + 1e-6)


def test_survival_beyond_the_tested_load_is_untested():
    verdicts = [
        ask(plan_drawing, FITTED.replace(load=share * FITTED.calibration.loads[1]), plots=[])["outcome"][
            "verdict"
        ]
        for share in (1, 1.2)
    ]
    assert verdicts == ["Survived", "Survived (untested)"]


def test_factors_reach_the_run_and_the_file_but_not_the_builder():
    scenario = FITTED.replace(protocol=cycling(0.1, under=2))
    factors = {"duration_factor": 100, "swing_factor": 0}
    reply = ask(plan_drawing, scenario, factors, plots=["strain"])
    assert reply["outcome"]["end"] == 5000
    assert "it lasts" in reply["doubts"][0]
    assert reply["cycles"]["fields"]["wet_time"] == 10
    saved = ask(plan_saving, scenario, factors, kind="scenario")["file"]["text"]
    assert Scenario.from_json(saved) == scenario.replace(**factors)


def test_only_factors_pass_as_factors():
    assert "factors" in ask(plan_drawing, FITTED, {"fibers": 5}, plots=[])["error"]


def test_a_maps_factor_takes_the_place_of_explores_and_its_doubts_are_told():
    spans = [{"parameter": "duration_factor", "start": 1, "end": 100}]
    reply = ask(plan_study, FITTED, {"duration_factor": 7}, study="map", spans=spans, outcome="end_time")
    hours = sum(step.duration for step in FITTED.protocol) * FITTED.units.time_scale
    assert unpacked(reply["figures"][0]["data"][0]["y"]) == pytest.approx([hours, 100 * hours])
    assert "goes beyond the tests" in reply["doubts"][0]


def test_a_map_and_an_ensemble_show_the_creep_factor_and_explain_a_gap():
    spans = [{"parameter": "load", "start": 0, "end": FITTED.peak_load}]
    reply = ask(plan_study, FITTED, study="map", spans=spans, outcome="creep_factor")
    expected = [np.nan, simulate(FITTED).summary()["creep_factor"]]
    assert unpacked(reply["figures"][0]["data"][0]["y"]) == pytest.approx(expected, nan_ok=True)
    assert "1 of the runs has no creep factor: it needs a load" in reply["summary"]
    reply = ask(plan_study, FITTED, study="ensemble", ranges={"seeds": 2}, outcome="load_strain")
    expected = 100 * simulate(FITTED.replace(seed=0, sampling="random")).summary()["load_strain"]
    assert unpacked(reply["figures"][1]["data"][0]["y"])[0] == pytest.approx(expected)


@pytest.mark.parametrize(("resting", "runs"), [(False, 1), (True, 2)])
def test_no_twin_is_run_while_a_slider_moves(monkeypatch, resting, runs):
    ran = []
    monkeypatch.setattr(drawing, "simulate", lambda scenario, _: ran.append(scenario) or simulate(scenario))
    drawing._recent.cache_clear()
    reply = ask(plan_drawing, FITTED, plots=["strain"], view={"without_swelling": True}, resting=resting)
    assert (reply["figures"]["strain"]["data"][0]["name"], len(ran)) == ("Load strain", runs)
