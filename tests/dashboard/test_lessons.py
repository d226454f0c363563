"""Each lesson shows what its text claims."""

import json
import re

import numpy as np
import pytest

from components.common.what_if import rescaled
from components.figures.avalanches import size_distribution
from components.figures.depth import profile_of
from components.hosting.tasks import answer as ask
from components.learn.lessons import LESSONS
from components.learn.plots import swings
from components.learn.teaching import plan_film, plan_lesson
from ssfbm import simulate

UNIT = LESSONS["ratchet"].scenario.material.strain_unit


def taught(key, right):
    lesson = LESSONS[key]
    assert lesson.choices[lesson.right] == right
    scenario = lesson.at(lesson.control.start)
    return lesson.answer, simulate(scenario), lesson.twin and simulate(lesson.twin.of(scenario))


def marks(key, value=None):
    reply = ask(plan_lesson, {"lesson": key, "value": value or LESSONS[key].control.start})
    json.dumps(reply, allow_nan=False)
    return " ".join(mark["text"] for figure in reply["figures"] for mark in figure["layout"]["annotations"])


@pytest.mark.parametrize("key", LESSONS)
def test_the_answer_is_marked_at_both_ends_of_the_control(key):
    control = LESSONS[key].control
    assert control.low <= control.start <= control.high
    assert "<b>" in marks(key, control.low)
    assert "<b>" in marks(key, control.high)
    assert "must be from" in ask(plan_lesson, {"lesson": key, "value": 2 * control.high})["error"]


def finding(key, value):
    return ask(plan_lesson, {"lesson": key, "value": value})["finding"]


@pytest.mark.slow
@pytest.mark.parametrize("key", LESSONS)
def test_the_finding_follows_the_run_over_the_whole_slider(key):
    low, high, step = (getattr(LESSONS[key].control, name) for name in ("low", "high", "step"))
    findings = set()
    for value in np.arange(low, high + step / 2, step).round(6).tolist():
        words = finding(key, value)
        findings.add(words)
        assert not re.search(r"\b(nan|inf)\b| -\d", words)
        if key != "frozen":  # whose plot gives a share, and whose finding the strains
            for claim in re.findall(
                r"survives|fails in cycle \d+|pulled|pushed|free|\d[\d.]*(?= times| slips)", marks(key, value)
            ):
                assert claim in words
    assert len(findings) > 1


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("first-wetting", 0.1, "only a little longer: 1.08 times"),
        ("ratchet", 0.46, "The cycled bundle survives"),
        ("ratchet", 0.49, "The cycled bundle fails in cycle 4"),
        ("closures", 0.45, "with them retained it survives"),
        ("mechanisms", 0.45, "gains 160 % after the first cycle, and gives 23 % back"),
        ("beam", 0.05, "80 % of the daily swing"),
        ("case-hardening", 2.1, "free once the board is dry"),
    ],
)
def test_the_finding_says_so_where_the_answer_no_longer_holds(key, value, words):
    assert words in finding(key, value)


def test_a_small_bundle_says_when_it_outlasts_the_plots():
    assert "fails" in finding("ratchet", 0.477)
    assert "these hold to the end" in ask(plan_film, {"lesson": "ratchet", "value": 0.477})["caveat"]
    assert "these give way" in ask(plan_film, {"lesson": "avalanches", "value": 2})["caveat"]


def test_mechanisms():
    _, uneven, paper = taught("mechanisms", "Its fibers swell unevenly")
    for strain in uneven.strain, uneven.conventional_strain:
        ends = strain[uneven.step_ends]
        assert (np.diff(ends[0:11:2]) > 0).all()
        assert ends[-1] < 0.6 * ends[11]
    assert uneven.conventional_strain[uneven.step_ends[2:11:2]] == pytest.approx(
        uneven.strain[uneven.step_ends[2:11:2]], rel=0.1
    )
    assert not uneven.broken.any()
    assert f"<b>{100 * paper.fibers().broken.mean():.1f} % broken" in marks("mechanisms")
    assert paper.scenario.material == LESSONS["ratchet"].scenario.material
    assert paper.strain[paper.step_ends[10]] == pytest.approx(paper.strain[paper.step_ends[2]], rel=0.02)


def wet_peaks(result):
    return result.strain[result.step_ends[1::2]]


def test_recoverable():
    answer, result, _ = taught("recoverable", "Almost none")
    assert "under 1 %" in answer
    assert abs(result.strain[-1]) < 0.01 * result.peak_strain
    assert min(result.creep.max(), result.swelling.max()) > 0.1 * result.peak_strain


def test_first_wetting():
    answer, result, twin = taught("first-wetting", "Much longer")
    wetted, dry = (run.strain[run.step_ends[2]] / UNIT for run in (result, twin))
    assert f"{wetted:.2f} against {dry:.2f}" in answer
    assert wetted > 1.5 * dry
    assert f"{wetted / dry:.2f} times" in marks("first-wetting")
    assert result.slip[result.step_ends[2]] > 0.95 * result.slip.max()


@pytest.mark.parametrize("load", [0.1, 0.25, 0.4])
def test_first_wetting_teaches_the_same_at_any_load(load):
    lesson = LESSONS["first-wetting"]
    live = lesson.scenario.replace(load=load)
    wetted, dry = (run.strain[run.step_ends[2]] for run in map(simulate, (live, lesson.twin.of(live))))
    assert wetted > dry


def test_ratchet():
    answer, result, twin = taught("ratchet", "The one that is cycled")
    assert f"in cycle {result.failure.cycle}." in answer
    assert (np.diff(wet_peaks(result)) > 0).all()
    for drying in range(20, 190, 20):
        assert result.avalanches.reverse[result.avalanches.time == drying].sum() > 0
    assert twin.failure is None
    assert twin.time[-1] > result.failure.time


def test_frozen():
    answer, result, twin = taught("frozen", "Wetting and drying without load")
    unloaded, once, twice = result.slip[result.step_ends[7::2]] / UNIT
    assert f"from {unloaded:.3f} to {twice:.3f}" in answer
    assert unloaded - once > 0.9 * (unloaded - twice) > 0
    assert twin.slip[-1] / UNIT == pytest.approx(unloaded, rel=1e-3)
    assert f"{100 * (1 - twice / unloaded):.0f} % comes back" in marks("frozen")
    [figure] = LESSONS["frozen"].plots(result, twin).figures
    assert unloaded - twice > np.ptp(figure["layout"]["yaxis"]["range"]) / 3
    fibers = result.fibers()
    assert fibers.stress[np.where(fibers.broken, 0, fibers.slip).argmax()] < 0


@pytest.mark.parametrize("load", [0.25, 0.3, *np.linspace(0.32, 0.4, 9), 0.42, 0.45])
def test_strain_comes_back_all_along_the_slider_and_not_far_outside_it(load):
    lesson = LESSONS["frozen"]
    result = simulate(lesson.at(load))
    back = 1 - result.slip[-1] / result.slip[result.step_ends[7]]
    assert back > 0.09 if lesson.control.low <= load <= lesson.control.high else back < 0.01


def test_avalanches():
    answer, result, _ = taught("avalanches", "Mostly tiny, a few huge")
    sizes = result.avalanches.forward[:-1]
    assert round(10 * np.mean(sizes == 1)) == 7
    assert sizes.max() > 400
    assert result.avalanches.time[sizes.argmax()] > 0.99 * result.failure.time
    size, density = size_distribution(result)
    slope = np.polyfit(np.log(size[1:7]), np.log(density["load"][1:7]), 1)[0]
    assert slope == pytest.approx(-2.5, abs=0.25)
    assert "about five times as rare" in answer
    assert round(2**-slope) == 5


def test_closures():
    _, removed, retained = taught("closures", "Not at all")
    assert retained.scenario.protocol == LESSONS["ratchet"].scenario.protocol
    assert retained.failure
    assert removed.failure is None
    assert wet_peaks(removed).argmax() == 0
    assert retained.fibers().stress.mean() > 1.05 * 0.477 * 2.27


def test_beam():
    answer, beam, _ = taught("beam", "The seasons")
    veneer = simulate(LESSONS["beam"].at(0.05))
    air = swings(beam.time, beam.moisture)
    assert air[0] == pytest.approx(air[1], rel=0.25)
    days, seasons = np.divide(swings(beam.time, beam.mean_moisture), air)
    assert "under a tenth" in answer
    assert "over four fifths" in answer
    assert days < 0.1 < 0.8 < seasons
    assert f"{100 * days:.0f} % of the daily swing" in marks("beam")
    assert np.divide(swings(veneer.time, veneer.mean_moisture), air).min() > 0.7
    assert LESSONS["beam"].at(0.5).material.diffusion_time == beam.scenario.material.diffusion_time / 4


def test_case_hardening():
    _, result, _ = taught("case-hardening", "It is pushed")
    early, late = (profile_of(result, result.fibers(at)) for at in (2.5, None))
    assert early.stress[0] > 0 > early.stress[-1]
    assert late.stress[0] < 0 < late.stress[-1]
    assert late.moisture.max() < 0.01
    assert not result.load.any()
    assert marks("case-hardening") == "<b>The surface is pulled</b> <b>The surface is pushed</b>"
    assert marks("case-hardening", 2) == "<b>The surface is pulled</b> <b>The surface is free</b>"


def test_spruce():
    answer, cycled, steady = taught("spruce", "The cycled one")
    stuck = [simulate(run.scenario.replace(weibull_scale=1e30)) for run in (cycled, steady)]
    at = cycled.time[cycled.load == cycled.load.max()][-1]
    runs = [run.from_start() for run in (cycled, steady, *stuck)]
    delayed = [np.interp(at, run.time, run.creep + run.slip) for run in runs]
    times, left = delayed[0] / delayed[1], (delayed[2] - delayed[3]) / (delayed[0] - delayed[1])
    assert not any(run.slip_count.any() for run in stuck)
    assert np.ptp(steady.moisture[1:]) == 0
    assert "most of the gap is gone" in answer
    assert times > 2
    assert 0 <= left < 0.15
    assert not cycled.broken.any()
    assert f"crept {times:.1f} times as much" in finding("spruce", 1)
    assert f"With slip:<br>{times:.1f} times" in marks("spruce")
    assert f"Without slip:<br>{100 * left:.0f} % of the gap" in marks("spruce")


def test_a_lessons_factor_is_the_one_that_explore_shows():
    handed = plan_lesson({"lesson": "spruce", "value": 0.5}).work(None)["scenario"]
    assert handed["what_if"] == {"duration_factor": 1, "swing_factor": 0.5, "thickness_factor": 1}
    assert rescaled(handed) == LESSONS["spruce"].at(0.5)


def test_the_drying_board_has_a_bundle_that_says_where_its_slips_are():
    caveat = plan_film({"lesson": "case-hardening", "value": 5}).work(None)["caveat"]
    fibers = simulate(LESSONS["case-hardening"].at(5).replace(fibers=24, sampling="quantile")).fibers()
    at_surface = np.isin(np.arange(24) // 5, (0, 4))
    assert f"{fibers.slip_count[at_surface].sum()} of the {fibers.slip_count.sum()} slips" in caveat
    assert fibers.stress[at_surface].mean() < 0 < fibers.stress[~at_surface].mean()
