"""The bundle on Learn, and the demo's story about it."""

import itertools

import numpy as np
import pytest

from components.demo.page import KIND, STORY
from components.figures.bundle import frames_of
from components.figures.style import unpacked
from components.learn.playground import KINDS, Move, plan_playing, scenario_of
from ssfbm import simulate


def played(*moves, kind="weakening"):
    return scenario_of([Move(load=load, moisture=moisture) for load, moisture in moves], kind)


def test_the_playground_slips_when_wetted_keeps_stresses_and_collapses_within_its_dial():
    result = simulate(played((KINDS["weakening"].first_load, 0), (0.6, 0), (0.6, 1), (0, 1)))
    untouched, loaded, wetted, _ = result.slip_count[result.step_ends]
    assert untouched == 0 < 5 < loaded < wetted
    assert result.fibers().stress.min() < 0 < result.fibers().stress.max()
    broken = simulate(played((1, 0)))
    assert 0.7 < broken.load[-1] < 1
    assert broken.strain[-1] < KINDS["weakening"].reach["strain"]


def test_each_move_starts_where_the_one_before_ended():
    moves = [(0.5, 0), (0.5, 0.6), (0.2, 0.6), (0.2, 0)]
    films = [frames_of(played(*moves[: last + 1]), last, 0) for last in range(len(moves))]
    for before, after in itertools.pairwise(films):
        assert after[0].stress == pytest.approx(before[-1].stress)


def strains_after(moves, kind="uneven"):
    return np.array(
        [simulate(played(*moves[: last + 1], kind=kind)).strain[-1] for last in range(len(moves))]
    )


@pytest.mark.parametrize("load", [0.3, 0.4, 0.5, 0.55, 0.6])
def test_uneven_swelling_ratchets_under_load_and_recovers_without(load):
    strains = strains_after([(load, 0), *[(load, 1), (load, 0)] * 4, (0, 0), *[(0, 1), (0, 0)] * 4])
    loaded, unloaded = strains[0:9:2], strains[9::2]
    assert (np.diff(loaded[:4]) > 0.1).all()
    assert loaded[-1] > 1.4 * loaded[1]
    assert (np.diff(unloaded[:3]) < -0.1).all()
    assert unloaded[-1] < 0.5 * unloaded[0]


def test_a_move_of_several_stairs_is_filmed_whole():
    moves = [{"load": 0.5, "moisture": moisture} for moisture in (0, 1, 0.3)]
    columns = plan_playing({"moves": moves, "kind": "uneven"}).work(None)["film"]["columns"]
    assert unpacked(columns["moisture"])[[0, -1]] == pytest.approx([1, 0.3])
    assert unpacked(columns["strain"])[[0, -1]] == pytest.approx(
        strains_after([(0.5, 0), (0.5, 1), (0.5, 0.3)])[1:]
    )


def test_the_demos_captions_are_true():
    moves = [(move["load"], move["moisture"]) for scene in STORY for move in scene.moves]
    strains = strains_after(moves, KIND)
    ends = np.cumsum([len(scene.moves) for scene in STORY]) - 1
    loaded, _, dried, cycled, unloaded, recovered = strains[ends]
    slips = [simulate(played(*moves[:count], kind=KIND)).slip_count[-1] for count in (1, 2)]
    assert slips[1] > slips[0] + 10
    assert dried > 2 * loaded > 0
    assert (np.diff(strains[ends[2] : ends[3] + 1 : 2]) > 0.3).all()
    assert cycled > unloaded > 0.75 * cycled
    assert recovered < 0.5 * unloaded
    assert strains.max() < 1.2 * KINDS[KIND].reach["strain"]
