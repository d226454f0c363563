"""Each lesson shows what its text claims."""

import numpy as np
import pytest

from components.figures.avalanches import size_distribution
from components.learn.lessons import LESSONS
from ssfbm import simulate

UNIT = LESSONS["ratchet"].scenario.material.strain_unit


def taught(key, right):
    lesson = LESSONS[key]
    assert lesson.choices[lesson.right] == right
    return lesson.answer, simulate(lesson.scenario), lesson.twin and simulate(lesson.twin.of(lesson.scenario))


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
    assert f"{wetted:.2f} εc against {dry:.2f}" in answer
    assert wetted > 1.5 * dry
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
    assert f"from {unloaded:.3f} εc to {twice:.3f}" in answer
    assert unloaded - once > 0.9 * (unloaded - twice) > 0
    assert twin.slip[-1] / UNIT == pytest.approx(unloaded, rel=1e-3)
    fibers = result.fibers()
    assert fibers.stress[np.where(fibers.broken, 0, fibers.slip).argmax()] < 0


def test_avalanches():
    _, result, _ = taught("avalanches", "Mostly tiny, a few huge")
    sizes = result.avalanches.forward[:-1]
    assert round(10 * np.mean(sizes == 1)) == 7
    assert sizes.max() > 400
    assert result.avalanches.time[sizes.argmax()] > 0.99 * result.failure.time
    size, density = size_distribution(result)
    assert np.polyfit(np.log(size[1:7]), np.log(density["load"][1:7]), 1)[0] == pytest.approx(-2.5, abs=0.25)


def test_closures():
    _, removed, retained = taught("closures", "Not at all")
    assert retained.scenario.protocol == LESSONS["ratchet"].scenario.protocol
    assert retained.failure
    assert removed.failure is None
    assert wet_peaks(removed).argmax() == 0
    assert retained.fibers().stress.mean() > 1.05 * 0.477 * 2.27
