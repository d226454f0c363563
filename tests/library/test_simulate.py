"""Published figures, and the shape of a result."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ssfbm
from ssfbm import InputError, Scenario, Step, cycling, estimate_seconds, preset, simulate


def test_single_cycle_matches_the_authors_program():
    # Figures from the 2024 program of J. Amando de Barros and F. K. Wittel.
    result = simulate(preset("single-cycle"))
    assert_allclose(result.strain[result.step_ends], [1.40483, 4.06596, 2.97979, 1.37535], rtol=0, atol=2e-5)
    assert_array_equal(result.slip_count[result.step_ends], [2703, 38387, 41026, 52370])
    assert_array_equal(result.broken[result.step_ends], [25, 313, 510, 852])


def test_dry_loading_matches_the_authors_published_output():
    # Figures from the output that the same authors published in 2026.
    loads = 1.2660700412106194, 2.095497706767644, 2.8511709667597875, 3.4208596620765808, 3.496
    scenario = Scenario(protocol=[Step(duration=1, load=load) for load in loads])
    result = simulate(scenario.replace(broken_fibers="removed", creep_dry=0, reference_strength=1))
    assert_array_equal(result.slip_count[result.step_ends], [2341, 7085, 15677, 32618])
    assert_array_equal(result.broken[result.step_ends], [22, 51, 141, 299])
    assert str(result.failure) == "Failed in step 5"


@pytest.mark.parametrize(
    ("load", "cycle"), [(0.465, 25), (0.47, 16), (0.477, 10), (0.48, 8), (0.49, 4), (0.5, 2)]
)
def test_cycles_to_failure(load, cycle):
    assert simulate(Scenario(protocol=cycling(load, under=50))).failure.cycle == cycle


@pytest.mark.parametrize("name", ssfbm.PRESETS)
def test_only_two_presets_fail(name):
    assert bool(simulate(preset(name)).failure) == (name in ("fatigue", "tensile-test"))


def test_jumps_show_both_sides_in_the_stated_order():
    result = simulate(Scenario(protocol=[Step(duration=0, load=0.3, moisture=1), Step(duration=0)]))
    assert list(zip(result.load, result.moisture, strict=True)) == [(0, 0), (0, 1), (0.3, 1), (0, 1), (0, 0)]
    assert list(result.avalanches.cause) == ["moisture", "load", "load", "moisture"]
    assert list(result.step_ends) == [2, 4]


def test_a_failure_during_a_hold_ends_at_its_own_moment():
    result = simulate(preset("single-cycle").replace(load=0.51))
    assert 5 < result.failure.time < 15
    assert result.time[-1] == result.failure.time == result.avalanches.time[-1]
    assert result.avalanches.cause[-1] == "creep"
    assert result.slip_count[-1] + result.avalanches.forward[-1] == 40_000 * 14


def test_thousands_of_short_steps_take_a_sample_or_two_each():
    steps = [Step(duration=0.01, load=0.3, moisture=n % 2 / 50, ramp=n < 1000) for n in range(3000)]
    assert len(simulate(Scenario(protocol=steps)).time) <= 2 * 3000


@pytest.mark.parametrize("ramp_time", [0, 0.1, 10])
@pytest.mark.parametrize("changes", [{}, {"wet_factor": 0.4, "creep_time_wet": 0.1, "load": 0.2}])
def test_doubling_the_resolution_moves_the_strain_little(ramp_time, changes):
    scenario = Scenario(protocol=cycling(0.42, under=3, after=2, ramp_time=ramp_time)).replace(**changes)
    coarse, fine = simulate(scenario), simulate(scenario, resolution=2)
    assert len(fine.time) > 1.8 * len(coarse.time)
    assert_allclose(fine.strain[fine.step_ends], coarse.strain[coarse.step_ends], rtol=0, atol=0.005 * 2)
    assert fine.peak_strain == pytest.approx(coarse.peak_strain, rel=0.005)
    assert fine.peak_strain > 1.5


def test_fibers_at_a_time_match_a_run_that_ends_there():
    ramp = Step(duration=10, load=0.4, ramp=True)
    within = simulate(Scenario(protocol=[ramp])).fibers(at=7.123)
    ended = simulate(Scenario(protocol=[ramp.replace(duration=7.123, load=0.4 * 0.7123)])).fibers()
    assert_array_equal(within.slip_count, ended.slip_count)
    assert_allclose(within.stress, ended.stress, atol=1e-9)


def test_fibers_keep_the_order_in_which_they_were_drawn():
    unloaded = Scenario(protocol=[Step(duration=1)])
    assert_array_equal(
        simulate(unloaded).fibers().threshold, np.random.RandomState(39).weibull(2, 40_000) * 7
    )
    quantiles = simulate(unloaded.replace(sampling="quantile", fibers=50)).fibers().threshold
    assert_allclose(-np.expm1(-((np.sort(quantiles) / 7) ** 2)), (np.arange(50) + 0.5) / 50)
    assert (np.diff(quantiles) < 0).any()


def test_a_fibers_history_agrees_with_the_lattice():
    result = simulate(preset("fatigue"))
    fiber = int(np.flatnonzero(result.fibers().slip_count == 7)[0])
    history = result.fiber_history(fiber)
    for sample in 50, 300, -1:
        fibers = result.fibers(at=result.time[sample])
        assert history.stress[sample] == pytest.approx(fibers.stress[fiber])
        assert history.slip_count[sample] == fibers.slip_count[fiber]


def test_bad_arguments_are_named():
    result = simulate(preset("creep-recovery"))
    for call, message in [
        (lambda: result.fibers(at=21), "at must be a time from 0 to 20"),
        (lambda: result.fibers(at=float("nan")), "at must be a time"),
        (lambda: result.fiber_history(40_000), "fiber must be a whole number from 0 to 39999"),
        (lambda: simulate("fatigue"), "expected a Scenario"),
        (lambda: simulate(Scenario(), resolution=0), "resolution must be at least 1"),
    ]:
        with pytest.raises(InputError, match=message):
            call()


def test_progress_reports_growing_parts_of_the_same_result(monkeypatch):
    monkeypatch.setattr("ssfbm._simulate._SECONDS_BETWEEN_REPORTS", -1)
    reports = []
    result = simulate(preset("recovery").replace(fibers=500_000), lambda *report: reports.append(report))
    shares = [share for share, _ in reports]
    assert len(shares) > 3
    assert shares == sorted(shares)
    assert shares[-1] == 1
    for _, part in reports:
        assert_array_equal(part.strain, result.strain[: len(part.strain)])
    assert reports[0][1].fibers().slip_count.sum() == reports[0][1].slip_count[-1]


@pytest.mark.parametrize(
    ("steps", "fibers", "message"), [(150_000, 10, "sub-steps; the limit"), (2000, 10**7, "more work")]
)
def test_too_much_work_is_refused_before_it_starts(steps, fibers, message):
    ramps = [Step(duration=1, moisture=1, ramp=True), Step(duration=1, ramp=True)] * (steps // 2)
    for call in simulate, estimate_seconds:
        with pytest.raises(InputError, match=message):
            call(Scenario(protocol=ramps).replace(fibers=fibers))
