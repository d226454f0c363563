"""Cases with a known exact answer."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ssfbm import Bundle, Material, Scenario, Step, preset, simulate

NO_SLIP = Material(weibull_scale=1e9, reference_strength=1, creep_time_dry=2, creep_time_wet=2)
CLASSICAL = Material(
    broken_fibers="removed", failure_limit=1, creep_dry=0, creep_wet=0, reference_strength=None
)


def run(material, *steps, **bundle):
    return simulate(Scenario(material=material, bundle=Bundle(**bundle), protocol=steps))


@pytest.mark.parametrize("closure", ["retained", "removed"])
@pytest.mark.parametrize("creep", [0.4, 20])
@pytest.mark.parametrize("duration", [0.02, 20, 20_000])
def test_without_slip_a_hold_is_kelvin_creep_and_its_samples_resolve_it(closure, creep, duration):
    material = NO_SLIP.replace(broken_fibers=closure, creep_wet=creep)
    result = run(material, *[Step(duration=duration, load=0.7, moisture=1)] * 50, fibers=10)

    def exact(time):
        return 1.3 * 0.7 - creep * 0.7 * np.expm1(-time / 2) + 0.5

    time, strain = result.time[2:], result.strain[2:]  # after the start and the moisture jump
    assert_allclose(strain, exact(time), rtol=1e-12)
    midway = (time[1:] + time[:-1]) / 2
    assert_allclose(np.interp(midway, time, strain), exact(midway), rtol=0, atol=0.002 * creep * 0.7)


def test_without_slip_a_load_ramp_is_exact():
    result = run(NO_SLIP, Step(duration=5, load=1, ramp=True))
    t = result.time
    assert_allclose(result.strain, t / 5 + 0.2 / 5 * (t + 2 * np.expm1(-t / 2)), rtol=1e-10)


def test_without_slip_a_moisture_ramp_is_accurate():
    result = run(NO_SLIP, Step(duration=200, load=1), Step(duration=5, load=1, moisture=1, ramp=True))
    t = result.time[result.step_ends[0] :] - 200
    exact = 1.2 + (0.3 + 0.5) * t / 5 + 0.2 / 5 * (t + 2 * np.expm1(-t / 2))
    assert_allclose(result.strain[result.step_ends[0] :], exact, rtol=1e-6)


@pytest.mark.parametrize(("shape", "compliance"), [(1, 1), (2, 1), (5, 0.5)])
def test_classical_strength(shape, compliance):
    material = CLASSICAL.replace(weibull_shape=shape, compliance_dry=compliance)
    result = run(material, Step(duration=1, load=2, ramp=True), sampling="quantile")
    strength = 7 * (shape * math.e) ** (-1 / shape) / compliance
    assert result.load[-1] * material.stress_unit == pytest.approx(strength, rel=1e-4)
    assert result.load[-1] == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("pieces", [1, 7, 3000])
@pytest.mark.parametrize("fibers", [300, 40_000])
def test_avalanches_under_a_ramp_are_the_gaps_between_records(pieces, fibers):
    ramp = [Step(duration=1, load=2 * (piece + 1) / pieces, ramp=True) for piece in range(pieces)]
    avalanches = run(CLASSICAL, *ramp, fibers=fibers).avalanches
    force = np.sort(np.random.RandomState(39).weibull(2, fibers) * 7) * (fibers - np.arange(fibers)) / fibers
    records = np.flatnonzero(force == np.maximum.accumulate(force))
    assert_array_equal(avalanches.forward, np.diff([*records, fibers]))
    assert_allclose(avalanches.time * 2 / pieces * CLASSICAL.stress_unit, force[records], rtol=1e-9)
    assert set(avalanches.cause) == {"load"}


def test_avalanche_sizes_follow_the_five_halves_law():
    ramp = Step(duration=1, load=2, ramp=True)
    sizes = [run(CLASSICAL, ramp, fibers=1_000_000, seed=seed).avalanches.forward[:-1] for seed in range(3)]
    edges = 2 ** np.arange(2, 9) - 0.5
    counts, _ = np.histogram(np.concatenate(sizes), edges)
    slope, _ = np.polyfit(np.log(edges[:-1] * edges[1:]) / 2, np.log(counts / np.diff(edges)), 1)
    assert slope == pytest.approx(-2.5, abs=0.1)


def test_avalanches_in_a_hold_do_not_depend_on_how_it_is_cut():
    whole = run(Material(), Step(duration=6, load=0.45, moisture=1)).avalanches
    cut = run(Material(), *[Step(duration=0.01, load=0.45, moisture=1)] * 600).avalanches
    assert len(whole.time) > 1000
    assert_array_equal(cut.forward, whole.forward)
    assert_allclose(cut.time, whole.time, rtol=1e-6)


def test_a_threshold_is_met_even_where_the_strain_turns_back_between_samples():
    # While the load falls, creep carries the strain up to a crest and down again.
    steps = Step(duration=0, load=1), Step(duration=3, load=0.2, ramp=True), *[Step(duration=0)] * 400
    crest = run(NO_SLIP.replace(creep_dry=2), *steps[:2], fibers=1).peak_strain
    draw = np.random.RandomState(39).weibull(2)
    for margin, slips in (0.999, 1), (1.001, 0):
        result = run(NO_SLIP.replace(creep_dry=2, weibull_scale=margin * crest / draw), *steps, fibers=1)
        assert min(result.avalanches.forward.sum(), 1) == slips


def test_removed_closure_balances_the_load_at_all_times():
    result = simulate(preset("five-cycles").replace(broken_fibers="removed"))
    for time, load in (15, 0), (20, 0.45), (33.3, 0.45), (69.99, 0.45), (120, 0):
        assert result.fibers(at=time).stress.mean() == pytest.approx(load * 2.27, abs=1e-10)


def test_retained_closure_leaves_an_excess_in_the_intact_fibers():
    assert simulate(preset("single-cycle")).fibers().stress.mean() == pytest.approx(0.05, abs=0.005)
