"""Uneven swelling, the threshold floor and fibers that do not weaken."""

import numpy as np
import pytest
from literal import LiteralBundle
from numpy.testing import assert_allclose, assert_array_equal

from ssfbm import Scenario, Step, cycling, estimate_seconds, preset, simulate, studies

UNEVEN = preset("uneven-swelling")
KINDS = [1.5424, -1.5424, 0.7523, -0.7523, 0.2347, -0.2347]
SOLVERS = {"exact": {}, "chain": {"creep_elements": 3}, "board": {"diffusion_time": 2, "open_faces": 2}}


def step_ends(scenario):
    result = simulate(scenario)
    return result.strain[result.step_ends]


def test_the_preset_ratchets_and_recovers_and_breaks_nothing():
    result = simulate(UNEVEN)
    dry = result.strain[result.step_ends][result.moisture[result.step_ends] == 0]
    loaded, unloaded = dry[:6], dry[6:]
    assert (np.diff(loaded) > 0).all()
    assert (np.diff(unloaded) < 0).all()
    assert loaded[-1] > 1.5 * loaded[1]
    assert unloaded[-1] < 0.6 * unloaded[0]
    assert (result.failure, result.broken[-1]) == (None, 0)
    assert result.fibers(at=105).stress.mean() == pytest.approx(0.3 * 2.27)
    even = step_ends(UNEVEN.replace(swelling_spread=0))
    assert even[10] == pytest.approx(even[2], abs=0.01)


@pytest.mark.parametrize("sampling", ["random", "quantile"])
@pytest.mark.parametrize("faces", [2, 4])
def test_the_kinds_are_dealt_in_order_of_threshold_over_the_whole_bundle(sampling, faces):
    soaked = [Step(duration=0, moisture=0.25), Step(duration=1000, moisture=0.75)]
    scenario = UNEVEN.replace(
        protocol=soaked, fibers=1000, sampling=sampling, diffusion_time=1, open_faces=faces
    )
    result = simulate(scenario)
    fibers = result.fibers()
    assert_allclose(fibers.own_swelling[fibers.threshold.argsort()], 10 * 0.5 * np.resize(KINDS, 1000))
    assert not result.fibers(at=0).own_swelling.any()
    assert_allclose(result.fibers(at=0).stress, 0, atol=1e-12)


def test_the_floor_is_added_to_the_same_draws():
    thresholds = simulate(Scenario(protocol=[Step(duration=1)]).replace(threshold_floor=2)).fibers().threshold
    assert_allclose(thresholds, 2 + 7 * np.random.RandomState(39).weibull(2, 40_000))


@pytest.mark.parametrize("weakens", [True, False])
def test_without_slip_and_creep_the_strain_stays_and_each_fiber_bears_its_own_swelling(weakens):
    even = Scenario(protocol=[Step(duration=1, load=0.4, moisture=0.6)])
    even = even.replace(threshold_floor=1e6, creep_dry=0, creep_wet=0, fibers=1000, weakens=weakens)
    result = simulate(even.replace(swelling_spread=5))
    fibers = result.fibers()
    assert_allclose(result.strain, simulate(even).strain, atol=1e-12)
    assert_allclose(fibers.stress, 0.4 * 2.27 - fibers.own_swelling / (1 + 0.3 * 0.6), atol=1e-12)
    assert fibers.own_swelling.std() == pytest.approx(5 * 0.6, rel=0.002)


@pytest.mark.parametrize("weakens", [True, False])
def test_nothing_slips_until_a_drive_reaches_the_floor(weakens):
    wetting = Scenario(protocol=[Step(duration=1, moisture=1)])
    wetting = wetting.replace(swelling=0, threshold_floor=2, weibull_scale=0.01, fibers=600, weakens=weakens)
    reached = 2 * 0.7 * 0.7 / KINDS[0]
    assert simulate(wetting.replace(swelling_spread=0.999 * reached)).slip_count[-1] == 0
    slipped = simulate(wetting.replace(swelling_spread=1.02 * reached)).avalanches
    assert (slipped.forward.sum(), slipped.reverse.sum()) == (0, 100)


def test_negating_the_load_negates_the_strain_up_to_the_seeds_noise():
    scenario = UNEVEN.replace(swelling=0, fibers=40_000, weibull_shape=0.7, weibull_scale=7)
    pulled, pushed = step_ends(scenario), step_ends(scenario.replace(load=-0.3))
    assert_allclose(pushed, -pulled, atol=0.02 * pulled.max())


def test_without_weakening_d_kappa_and_the_closure_play_no_part():
    changed = UNEVEN.replace(weakening_decay=1e6, failure_limit=0.01, broken_fibers="removed")
    assert_array_equal(simulate(changed).strain, simulate(UNEVEN).strain)
    assert_array_equal(simulate(changed).fibers().threshold, simulate(UNEVEN).fibers(at=0).threshold)


@pytest.mark.slow
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "rules", [{"weakens": False}, {"broken_fibers": "retained"}, {"broken_fibers": "removed"}]
)
def test_it_follows_the_literal_rules(solver, rules):
    steps = [Step(duration=0.2, load=0.3), Step(duration=1, load=0.3, moisture=1), Step(duration=1)]
    scenario = Scenario(protocol=steps).replace(
        fibers=625, swelling_spread=1.5, threshold_floor=0.1, weakening_decay=3, weibull_shape=1.5,
        **SOLVERS[solver], **rules,
    )  # fmt: skip
    result, literal = simulate(scenario, resolution=8), LiteralBundle(scenario)
    for step, end in zip(steps, result.step_ends, strict=True):
        assert literal.survives(step)
        parts = [getattr(result, name)[end] for name in ("elastic", "creep", "slip", "swelling")]
        assert_allclose(parts, literal.parts(literal.creep), rtol=0, atol=0.01)
    fibers = result.fibers()
    assert fibers.broken.any() == scenario.material.weakens
    alike = fibers.slip_count == literal.count
    assert alike.mean() > 0.97
    assert (
        np.quantile(abs(fibers.stress - literal.stress(literal.creep) * literal.intact)[alike], 0.98) < 0.02
    )


@pytest.mark.parametrize("spread", [3, 6])
def test_sweeps_after_a_jump_in_moisture_end_near_the_strict_order(spread):
    scenario = Scenario(
        protocol=[Step(duration=0, load=0.3), Step(duration=0, load=0.3, moisture=1)]
    ).replace(
        fibers=1500, weakens=False, swelling_drives_slip=False, swelling_spread=spread, threshold_floor=1
    )
    in_order = LiteralBundle(scenario)
    assert all(map(in_order.survives, scenario.protocol))
    assert simulate(scenario).strain[-1] == pytest.approx(in_order.strain(in_order.creep), rel=0.02)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fibers_history_ends_at_its_state(solver):
    result = simulate(UNEVEN.replace(fibers=900, **SOLVERS[solver]))
    fibers = result.fibers()
    busiest = int(fibers.slip_count.argmax())
    history = result.fiber_history(busiest)
    assert history.slip_count[-1] == fibers.slip_count[busiest] > 100
    assert history.stress[-1] == pytest.approx(fibers.stress[busiest])
    assert abs(result.slip_by_cause["moisture"][-1]) > abs(result.slip_by_cause["creep"][-1])


@pytest.mark.parametrize("fibers", [1, 24, 40_000])
@pytest.mark.parametrize(("shape", "load"), [(2, 3), (2, -3), (0.2, 1e7)])
def test_an_overload_is_a_failure_that_breaks_no_fiber(fibers, shape, load):
    steps = [Step(duration=1, load=0.001), Step(duration=1, load=load)]
    result = simulate(Scenario(protocol=steps).replace(weakens=False, fibers=fibers, weibull_shape=shape))
    assert (result.failure.step, result.failure.time, result.broken[-1]) == (1, 1, 0)
    assert result.fibers().stress.mean() == pytest.approx(0.001 * 2.27)


def test_a_long_avalanche_leaps_to_where_plain_sweeps_would_end():
    steps = [Step(duration=0, load=5)]
    scenario = Scenario(protocol=steps).replace(
        weakens=False, fibers=1000, weibull_shape=0.3, weibull_scale=2, threshold_floor=5
    )
    result, literal = simulate(scenario), LiteralBundle(scenario)
    literal.together = True
    assert literal.survives(steps[0])
    assert result.strain[-1] > 5 * result.elastic[-1]
    assert_array_equal(result.fibers().slip_count, literal.count)


def test_thresholds_near_zero_overflow_no_count_and_fill_no_log():
    result = simulate(UNEVEN.replace(threshold_floor=0, weibull_shape=0.05))
    assert result.slip_count[-1] == result.fibers().slip_count.sum() > 1e15
    assert len(result.avalanches.time) < 3 * len(result.time)


def test_a_ramp_too_short_to_divide_comes_to_an_end():
    steps = [Step(duration=5e-324, load=0.3, ramp=True), *[Step(duration=1, load=0.3)] * 200]
    result = simulate(Scenario(protocol=steps).replace(creep_elements=2, fibers=100, weibull_scale=1e9))
    assert result.strain[-1] == pytest.approx(0.3 * 2.27 * 1.2)


def test_the_estimate_allows_for_the_slips():
    years = UNEVEN.replace(protocol=cycling(0.3, under=1000))
    assert estimate_seconds(UNEVEN) < 0.05
    assert estimate_seconds(years) > 3 * estimate_seconds(years.replace(weakens=True, swelling_spread=0))


def test_every_study_takes_it():
    small = UNEVEN.replace(fibers=600)
    assert not studies.softening(small, ratios=[1.1], load=0.3).table["failed"].any()
    assert studies.strength(small, ratios=[1.3], cycles=2, loads=2).table["strength"][0] > 0.3
    assert not studies.ensemble(small, seeds=3).runs["failed"].any()
    peaks = studies.sweep(small, {"swelling_spread": [0, 10], "weakens": [False]}).table["peak_strain"]
    assert peaks[1] > 3 * peaks[0]
    fatigue = studies.fatigue(small, weakening_decays=[15], failure_limits=[0.3], cycles=2, loads=2)
    assert fatigue.table["failed"].any()
    assert fatigue.doubts[0] == "weakening_decay plays no part while slips do not weaken fibers."
    assert not studies.sweep(small, {"weakening_decay": [5, 9], "weakens": [False, True]}).doubts
