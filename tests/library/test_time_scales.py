"""Diffusion and the Kelvin chain, against exact results and published figures."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import simpson

from ssfbm import InputError, Scenario, Step, cycling, estimate_seconds, preset, simulate

STUCK = Scenario().replace(weibull_scale=1e9, reference_strength=1)
WETTING = STUCK.replace(protocol=[Step(duration=3, moisture=1)], diffusion_time=1)
ODD = np.arange(1, 400, 2)[:, None] * np.pi / 2


def dry_share(time):
    return (2 / ODD**2 * np.exp(-(ODD**2) * time)).sum(axis=0)


def uptake_error(scenario, resolution=1):
    result, material = simulate(scenario, resolution=resolution), scenario.material
    time = result.time / material.diffusion_time
    exact = 1 - dry_share(time) ** (scenario.bundle.open_faces // 2)
    return abs(result.mean_moisture - exact)[time > 1e-3].max()


@pytest.mark.parametrize("faces", [2, 4])
@pytest.mark.parametrize("time", [1e-6, 1, 1e6])
def test_uptake_follows_the_series_and_converges(faces, time):
    scenario = WETTING.replace(
        open_faces=faces, diffusion_time=time, protocol=[Step(duration=3 * time, moisture=1)]
    )
    coarse, fine = uptake_error(scenario), uptake_error(scenario, resolution=3)
    assert coarse < 0.003
    assert fine < coarse / 2


@pytest.mark.parametrize("fibers", [1, 2, 7, 9, 50])
def test_each_fiber_of_a_small_board_has_the_moisture_at_its_centre(fibers):
    side = int(np.ceil(np.sqrt(fibers)))
    height = (np.arange(fibers) // side + 0.5) / side * 2 - 1
    exact = 1 - (2 * np.sin(ODD) / ODD * np.cos(ODD * height) * np.exp(-(ODD**2) * 0.2)).sum(axis=0)
    result = simulate(WETTING.replace(fibers=fibers, open_faces=2))
    assert_allclose(result.fibers(at=0.2).moisture, exact, rtol=0, atol=0.006)


def test_a_stick_is_symmetric_and_wettest_in_its_corners():
    moisture = simulate(WETTING.replace(diffusivity_ratio=3)).fibers(at=0.05).moisture.reshape(200, 200)
    for image in moisture.T, moisture[::-1], moisture[:, ::-1]:
        assert_array_equal(moisture, image)
    assert moisture[10, 10] > moisture[10, 100] > moisture[100, 100]


@pytest.mark.parametrize(("faces", "lag"), [(2, 1 / 3), (4, 0.14058)])
@pytest.mark.parametrize("ratio", [0.2, 10])
def test_water_is_conserved(faces, lag, ratio):
    """With u = r^φ/ln r, conservation reads T·∂φ/∂t = ∇²u. So over all time ∫(u_air − u)dt solves
    Poisson's equation, and has a known mean whatever r is. With r^φ·∇²φ it does not."""
    scenario = WETTING.replace(
        protocol=[Step(duration=25, moisture=1)], diffusivity_ratio=ratio, open_faces=faces, fibers=10_000
    )
    result, times = simulate(scenario), np.geomspace(1e-4, 25, 41)
    shortfall = [(ratio - ratio ** result.fibers(at=time).moisture).mean() / np.log(ratio) for time in times]
    first_moment = shortfall[0] * times[0]
    assert first_moment + simpson(shortfall * times, x=np.log(times)) == pytest.approx(lag, rel=0.01)


@pytest.mark.parametrize(("faces", "lag"), [(2, 1 / 3), (4, 0.14058)])
def test_under_a_slow_ramp_the_specimen_lags_by_a_fixed_time(faces, lag):
    result = simulate(WETTING.replace(protocol=[Step(duration=10, moisture=1, ramp=True)], open_faces=faces))
    assert result.moisture[-1] == 1
    assert (1 - result.mean_moisture[-1]) * 10 == pytest.approx(lag, rel=0.03)


def test_only_a_first_step_of_no_duration_conditions_the_specimen():
    steps = Step(duration=0, moisture=0.8), Step(duration=0, moisture=0.1), Step(duration=1e4, moisture=0.1)
    result = simulate(WETTING.replace(protocol=steps))
    assert_allclose(result.mean_moisture[result.step_ends], [0.8, 0.8, 0.1], rtol=0, atol=1e-12)
    assert_array_equal(result.moisture[result.step_ends], [0.8, 0.1, 0.1])


@pytest.mark.parametrize("elements", [2, 4, 6])
@pytest.mark.parametrize("creep", [0.4, 20])
@pytest.mark.parametrize("diffusion_time", [0, 5])
def test_without_slip_a_chain_creeps_as_the_sum_of_its_elements(elements, creep, diffusion_time):
    steps = Step(duration=0, moisture=1), Step(duration=8, load=0.7, moisture=1)
    changes = {"creep_elements": elements, "creep_wet": creep, "diffusion_time": diffusion_time}
    result = simulate(STUCK.replace(protocol=steps, creep_growth=3, creep_time_wet=2, fibers=100, **changes))
    element = np.arange(elements)[:, None]
    shares = 3.0**-element / (3.0**-element).sum()
    exact = -0.7 * creep * (shares * np.expm1(-result.time * 10**element / 2)).sum(axis=0)
    assert_allclose(result.creep, exact, rtol=1e-10, atol=1e-14)


def test_a_chain_with_one_live_element_is_the_exact_engine():
    """Two ways through the kernel, and two ways to remember a fiber's creep."""
    scenario = preset("five-cycles").replace(broken_fibers="removed", fibers=5000)
    exact = simulate(scenario)
    stepped = simulate(scenario.replace(creep_elements=2, creep_growth=1e6), resolution=4)
    assert_allclose(stepped.strain[stepped.step_ends], exact.strain[exact.step_ends], rtol=0, atol=0.002)
    assert np.quantile(abs(stepped.fibers(at=71).stress - exact.fibers(at=71).stress), 0.99) < 0.002


def test_the_chain_matches_the_authors_published_hold():
    # Figures from the output that J. Amando de Barros and F. K. Wittel published in 2026.
    result = simulate(preset("sorption-cycles"))
    end = result.step_ends[0]
    assert result.strain[end] == pytest.approx(1.638, abs=5e-4)
    assert (result.slip_count[end], result.broken[end]) == (3672, 28)


@pytest.mark.parametrize(
    ("name", "loads"), [("sorption-cycles", (0.7, 0.7, 0)), ("case-hardening", (0, 0, 0))]
)
def test_removed_closure_balances_the_load_under_gradients(name, loads):
    result = simulate(preset(name))
    for time, load in zip((2.5, 16.1, 48.3), loads, strict=True):
        stress = load * result.scenario.material.stress_unit
        assert result.fibers(at=time).stress.mean() == pytest.approx(stress, abs=1e-9)


def test_a_drying_board_pulls_its_shell_and_ends_with_it_pushed():
    result = simulate(preset("case-hardening"))
    early, late = (result.fibers(at=time).stress.reshape(200, 200) for time in (3, None))
    assert early[:20].mean() > 0.5 > -0.5 > early[80:120].mean()
    # The pattern must stand out from the scatter, or the lattice would not show it.
    assert (late[:20] < 0).mean() > 0.95
    assert (late[80:120] > 0).mean() > 0.9


def test_slip_in_a_drying_board_is_booked_to_moisture():
    by_cause = simulate(preset("case-hardening").replace(creep_dry=0, creep_wet=0)).slip_by_cause
    assert abs(by_cause["moisture"][-1]) > 0.1
    assert_allclose([by_cause["load"], by_cause["creep"]], 0, atol=1e-12)


def test_gradients_spread_the_gain_over_cycles_but_bring_no_ratchet():
    board = Scenario(protocol=cycling(0.47, under=100)).replace(broken_fibers="removed", open_faces=2)
    thin, thick = (simulate(board.replace(diffusion_time=time)) for time in (0, 100))
    dried = thick.strain[thick.step_ends][2::2]
    assert (np.diff(dried[:10]) > 0).all()
    assert dried[99] == pytest.approx(dried[19], abs=1e-3)
    assert dried[99] < thin.strain[-1]
    assert thick.slip_count[-1] == thick.slip_count[thick.step_ends[-3]]


def test_longer_cycles_strain_a_thick_specimen_more():
    thick = Scenario().replace(diffusion_time=100, open_faces=2)
    short, long = (
        simulate(thick.replace(protocol=cycling(0.4, wet_time=time, dry_time=time))) for time in (10, 20)
    )
    assert long.peak_strain > 1.08 * short.peak_strain


@pytest.mark.parametrize("name", ["sorption-cycles", "case-hardening"])
def test_doubling_the_resolution_refines_space_and_moves_the_strain_little(name):
    coarse, fine = (simulate(preset(name), resolution=resolution) for resolution in (1, 2))
    layers = [len(np.unique(result.fibers(at=6).moisture)) for result in (coarse, fine)]
    assert layers[1] > 1.7 * layers[0]
    within = 0.005 * abs(fine.peak_strain)
    assert_allclose(coarse.strain[coarse.step_ends], fine.strain[fine.step_ends], rtol=0, atol=within)


def test_fibers_at_a_time_and_a_fibers_history_agree_with_a_run_that_ends_there():
    wetting = Step(duration=10, load=0.4, moisture=1, ramp=True)
    scenario = preset("sorption-cycles").replace(protocol=[wetting], diffusion_time=10)
    result, part = simulate(scenario), Step(duration=7.123, load=0.4 * 0.7123, moisture=0.7123, ramp=True)
    within, ended = result.fibers(at=7.123), simulate(scenario.replace(protocol=[part])).fibers()
    assert_allclose(within.moisture, ended.moisture, rtol=0, atol=0.001)
    assert np.quantile(abs(within.stress - ended.stress), 0.99) < 0.002

    fiber = int(np.flatnonzero(result.fibers().slip_count == 5)[0])
    history = result.fiber_history(fiber)
    for sample in 100, -1:
        fibers = result.fibers(at=result.time[sample])
        assert history.stress[sample] == pytest.approx(fibers.stress[fiber])
        assert history.slip_count[sample] == fibers.slip_count[fiber]


def test_runaway_creep_fails_when_it_does_in_the_exact_engine():
    """Retained broken fibers feed creep back into itself, which one long implicit step would hide."""
    steps = Step(duration=0, load=0.85), Step(duration=1e4)
    scenario = Scenario(protocol=steps).replace(failure_limit=1, creep_dry=20, fibers=2000)
    exact, stepped = simulate(scenario), simulate(scenario.replace(diffusion_time=1))
    assert exact.failure.step == 1
    assert stepped.failure.time == pytest.approx(exact.failure.time, rel=0.2)


def test_a_hold_far_longer_than_any_time_scale_is_little_more_work():
    short, long = (
        preset("sorption-cycles").replace(protocol=[Step(duration=time, load=0.5, moisture=1)] * 2)
        for time in (100, 1e12)
    )
    assert len(simulate(long).time) < 1.5 * len(simulate(short).time)
    assert simulate(long).mean_moisture[-1] == 1


def test_limits_and_the_estimate_count_the_cells():
    uniform = Scenario(protocol=cycling(0.3, under=50))
    board, stick = (uniform.replace(diffusion_time=10, open_faces=faces) for faces in (2, 4))
    assert estimate_seconds(uniform) < estimate_seconds(board) < estimate_seconds(stick)
    with pytest.raises(InputError, match=r"more work.*a lower resolution"):
        simulate(stick, resolution=50)
