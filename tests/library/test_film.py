"""A film shows the same run as `simulate`, one slip at a time."""

import itertools

import numpy as np
import pytest

from ssfbm import cycling, preset, simulate
from ssfbm._engine.film import film

SMALL = {
    name: preset(name).replace(fibers=24, sampling="quantile")
    for name in ("five-cycles", "tensile-test", "case-hardening", "sorption-cycles")
}
SMALL["uneven-swelling"] = preset("uneven-swelling").replace(
    fibers=24, protocol=cycling(0.3, under=2, after=1)
)


@pytest.mark.parametrize("name", SMALL)
def test_it_slips_one_fiber_at_a_time_and_agrees_with_the_run(name):
    result, frames = simulate(SMALL[name]), list(film(SMALL[name], calm=10_000))
    slips = np.diff([frame.slip_count.sum() for frame in frames])
    assert set(slips) == {0, 1}
    assert slips.sum() == result.avalanches.forward.sum() + result.avalanches.reverse.sum()
    strains = np.array([frame.strain for frame in frames])
    assert all(np.nanmin(abs(strains - strain)) < 1e-9 for strain in result.strain)
    assert np.isnan(strains[-1]) == bool(result.failure)
    if not result.failure:
        assert frames[-1].stress == pytest.approx(result.fibers().stress)
        assert frames[-1].slip == pytest.approx(result.fibers().slip)
        assert frames[-1].own_swelling == pytest.approx(result.fibers().own_swelling)


@pytest.mark.parametrize("name", SMALL)
def test_a_fiber_slips_when_its_nearness_is_full_and_in_that_direction(name):
    frames = list(film(SMALL[name]))
    for before, after in itertools.pairwise(frames):
        for fiber in np.flatnonzero(after.slip_count - before.slip_count):
            assert before.nearness[fiber] * np.sign(after.slip[fiber] - before.slip[fiber]) > 1 - 1e-6
        assert not before.settled or abs(before.nearness).max() < 1 + 1e-6


def test_the_others_take_up_what_a_slip_sheds():
    scenario = SMALL["tensile-test"]
    for frame in list(film(scenario))[:-1]:
        assert frame.stress.mean() == pytest.approx(frame.load * scenario.material.stress_unit)


def test_a_late_start_or_a_limit_on_slips_changes_only_which_frames_there_are():
    scenario = SMALL["five-cycles"].replace(load=0.35)
    whole, late, brief = (list(film(scenario, **how)) for how in ({}, {"first_step": 3}, {"most_slips": 2}))
    assert late[0].time == pytest.approx(30)
    assert len(brief) < 8 < len(whole)
    assert late[-1].slip.tolist() == brief[-1].slip.tolist() == whole[-1].slip.tolist()
