"""Fits to the model's own tests, whose material is known."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from synthetic import MODULUS, START, TRUTH, measured, steady

from ssfbm import (
    InputError,
    Measurement,
    Scenario,
    Step,
    cycling,
    drive,
    fit,
    simulate,
)
from ssfbm._cli.workers import processes
from ssfbm._fit.specimens import Specimen
from ssfbm._model.calibration import Conventional
from ssfbm._model.units import wood_moisture_content


@pytest.mark.slow
def test_a_fit_recovers_known_parameters():
    measurement, free = measured(TRUTH), ["compliance_wet", "creep_wet", "swelling", "weibull_scale"]
    start = drive(START, measurement, tolerance=1e-9).scenario
    found = fit(start, measurement, free)
    assert found.nrmse < 0.001 < 0.01 < found.nrmse_without_slip
    assert found.scenario.units.strain_scale == pytest.approx(0.004, rel=0.01)
    for name in free:
        assert found.parameters[name].value == pytest.approx(getattr(TRUTH.material, name), rel=0.01)
        assert found.parameters[name].pinned
    assert (found.scenario.bundle, found.scenario.protocol) == (TRUTH.bundle, start.protocol)
    assert_allclose(found.residuals, measurement.strain - measurement.predicted(simulate(found.scenario)))
    assert "cannot tell creep from mechanosorption" in found.warnings[-1]


@pytest.mark.slow
def test_a_search_of_several_rounds_is_the_same_in_threads_and_in_processes():
    test, free = measured(TRUTH, every=20), ["compliance_wet", "weibull_scale"]  # too few to meet it
    with ThreadPoolExecutor(1) as thread, processes() as pool:
        first, second = (fit(START, [test], free, executor=each) for each in (thread, pool))
    assert first.nrmse > 0.01
    assert first.scenario == second.scenario


def test_a_search_that_is_cut_short_hands_back_what_it_has():
    def hurry(share, _best):
        if share > 0.1:
            raise StopIteration

    test = measured(TRUTH, every=20)
    found = fit(START, [test], ["compliance_wet", "swelling", "weibull_scale"], progress=hurry)
    assert "cut short" in found.warnings[0]
    assert found.nrmse == pytest.approx(test.nrmse(simulate(found.scenario)))
    assert found.nrmse < found.nrmse_without_slip


def test_steady_tests_fit_one_material_and_predict_another():
    tests = [steady(0), steady(1, load=0.2), steady(0.5, load=0.45)]
    found = fit(
        START.replace(weibull_scale=6.5, swelling=0.3),
        tests,
        ["compliance_wet", "creep_wet"],
        hold_out={2: 0},
    )
    assert_allclose(
        [found.scenario.material.compliance_wet, found.scenario.material.creep_wet], [1.5, 0.3], rtol=0.01
    )
    fitted, _, unseen = found.tests
    assert np.isnan([fitted.nrmse_held_out, unseen.nrmse]).all()
    assert unseen.nrmse_held_out == pytest.approx(tests[2].nrmse(simulate(unseen.scenario)))
    assert unseen.nrmse_held_out < 0.005
    covered = found.scenario.calibration
    assert (covered.loads, covered.moistures, covered.duration) == ((0, 0.3), (0, 1), 8)
    assert (covered.steady, covered.cycled, covered.failed, covered.advice) == (True, False, False, "")
    assert "its load reaches 9 MPa (tested up to 6 MPa)" in unseen.scenario.beyond_tests


def test_the_end_of_a_test_that_is_held_out_plays_no_part():
    test = steady(0)
    spoilt = replace(test, strain=np.where(test.time >= 12, 2 * test.strain, test.strain))
    found = fit(TRUTH, [spoilt], ["creep_dry"], hold_out={0: 12})
    assert found.scenario.material.creep_dry == pytest.approx(0.2, rel=0.01)
    assert (found.tests[0].held_out == (test.time >= 12)).all()
    assert found.nrmse < 0.001 < 0.4 < found.tests[0].nrmse_held_out
    assert found.scenario.calibration.duration < 4


def test_the_strain_at_a_jump_in_load_counts():
    """A creep time that is too long fits the many later rows best with a modulus that is far too low."""
    test = steady(0, load=0.1, material=TRUTH.replace(creep_dry=1, creep_time_dry=0.02))
    test = Measurement(
        time=[0, *np.linspace(0, 24, 400)],
        load=[0, *[2] * 400],
        strain=[0, *np.interp(np.linspace(1e-9, 24, 400), test.time, test.strain)],
        time_unit="h",
        load_unit="MPa",
    )
    found = fit(TRUTH.replace(creep_time_dry=0.2), [test], ["creep_dry"])
    shapes = np.column_stack([np.ones(400), -np.expm1(-test.time[1:] / 0.6)])
    by_plain_least_squares = np.linalg.lstsq(shapes, test.strain[1:])[0][0]
    assert abs(found.tests[0].predicted[1] - test.strain[1]) < 0.3 * abs(
        by_plain_least_squares - test.strain[1]
    )


@pytest.mark.parametrize(
    ("load", "strain", "jumps"),
    [
        ([0, 2, 5, 5, 5, 0, 0], [0, 1, 2, 3, 4, 2, 1], [(0, 2), (4, 5)]),
        ([5, 5, 5, 5, 5, 5, 5], [1, 1, 1, 2, 3, 3, 3], [(-1, 0)]),
        ([5, 5, 5, 5, 5, 5, 5], [0, 0, 0, 2, 3, 3, 3], []),  # zeroed under load
        ([0, 0, 0, 5, 5, 5, 5], [0, 0, 0, 2, 3, 3, 3], []),  # too slow
    ],
)
def test_which_changes_of_load_are_jumps(load, strain, jumps):
    test = Measurement(time=[0, 0.01, 0.02, 50, 100, 100.01, 200], load=load, strain=strain)
    assert list(Specimen(test, drive(Scenario(), test).scenario).jumps(test.load)) == jumps


@pytest.mark.parametrize(
    "known",
    [{"modulus": MODULUS}, {"swelling_percent": 0.12}, {"modulus": MODULUS, "swelling_percent": 0.12}],
)
def test_a_known_modulus_or_swelling_is_kept(known):
    """They are kept although the strain is a tenth too large for them."""
    test = measured(TRUTH.replace(protocol=cycling(0.2), strain_scale=0.0044), every=20)
    scenario = fit(TRUTH, [test], ["creep_wet"], fixed=known).scenario
    scale = scenario.units.strain_scale
    found = {"modulus": 20 / (2.27 * scale), "swelling_percent": 100 * scenario.material.swelling * scale}
    assert {name: found[name] for name in known} == pytest.approx(known, rel=1e-3)


def test_fixed_values_and_bounds_take_effect_also_in_lab_units():
    test = measured(TRUTH.replace(protocol=cycling(0.2)), every=20)
    fixed = {
        "fibers": 3000,
        "sampling": "quantile",
        "creep_time_wet": "3 h",
        "swelling": "0.12 %",
        "thickness": "1 cm",
    }
    found = fit(TRUTH.replace(strain_scale=0.01), [test], {"weibull_scale": ("4 %", "5 %")}, fixed=fixed)
    scenario, scale = found.scenario, found.scenario.units.strain_scale
    assert (scenario.bundle.fibers, scenario.bundle.sampling, scenario.calibration.thickness) == (
        3000,
        "quantile",
        10,
    )
    assert (scenario.material.creep_time_wet, scenario.material.swelling * scale) == pytest.approx(
        (1, 0.0012)
    )
    assert scale == pytest.approx(0.004, rel=0.1)
    assert found.lab_parameters["weibull_scale_percent"].value == pytest.approx(
        4, rel=1e-3
    )  # the truth is 2.6
    assert found.parameters["weibull_scale"].on_bound


def test_the_conventional_model_comes_first_and_recovers_its_own_kind():
    elements = {"quick_mechanosorption": 1, "quick_swings": 0.6, "slow_mechanosorption": 3, "slow_swings": 9}
    shared = {name: value for name, value in TRUTH.material if name in Conventional.model_fields}
    calibration = {"loads": (0, 1), "moistures": (0, 1), "duration": 1, "steady": True, "cycled": True}
    calibration |= {"good_fits": [TRUTH.material], "conventional": shared | elements}
    test = measured(
        TRUTH.replace(calibration=calibration, protocol=cycling(0.2, under=4, after=2)),
        9,
        "conventional_strain",
    )
    seen = []
    found = fit(
        TRUTH, [test], ["creep_wet"], fixed={"creep_elements": 1}, progress=lambda _, best: seen.append(best)
    )
    assert found.nrmse_conventional < 0.002 < 0.05 < found.nrmse
    for scenario in seen[0], found.scenario:
        model, scale = scenario.calibration.conventional, scenario.units.strain_scale
        assert model.quick_mechanosorption * scale == pytest.approx(0.004, rel=0.1)
    table = simulate(found.scenario).table()
    assert table["conventional_strain"][-1] == pytest.approx(test.strain[-1], rel=0.01)
    assert found.tests[0].table()["conventional_percent"][-1] == pytest.approx(
        100 * table["conventional_strain"][-1]
    )
    assert len(repr(found)) < 400
    assert "the conventional model, " in str(found)
    assert "creep_wet" in str(found)


@pytest.mark.slow
def test_a_dry_test_leaves_the_wet_parameters_alone_and_names_them():
    test = replace(steady(0, load=0.05, material=TRUTH.replace(weibull_scale=1e9)), humidity=None)
    found = fit(Scenario(), [test])
    assert found.nrmse < 0.002
    assert found.tests[0].predicted[1] == pytest.approx(test.strain[1], rel=0.01)
    for name in "compliance_wet", "creep_wet", "creep_time_wet", "swelling", "wet_factor", "diffusion_time":
        assert getattr(found.scenario.material, name) == getattr(Scenario().material, name)
        assert found.parameters[name].left_alone
        assert name in next(warning for warning in found.warnings if "never wet" in warning)
    wetted = found.scenario.replace(protocol=[Step(duration=1, moisture=1)])
    assert simulate(wetted).strain[-1] > 0
    assert "its humidity changes" in wetted.beyond_tests


def test_a_range_that_spans_its_bounds_is_not_pinned_down():
    found = fit(TRUTH, [steady(0, load=0.02)], {"weakening_decay": (10, 12), "creep_dry": (0.3, 1)})
    assert (found.parameters["weakening_decay"].low, found.parameters["weakening_decay"].high) == (10, 12)
    assert not found.parameters["weakening_decay"].pinned
    assert found.parameters["creep_dry"].on_bound


@pytest.mark.slow
def test_good_fits_share_one_scale_and_disagree_where_the_test_is_silent():
    """At one humidity, dry and wet creep make up for each other."""
    test = steady(0.5, load=0.1)
    found = fit(TRUTH, [test], ["creep_dry", "creep_wet", "creep_time_dry", "compliance_dry"])
    fits = [found.scenario, *found.scenario.alternatives]
    assert len(fits) >= 2
    assert max(test.nrmse(simulate(each)) for each in fits) < 0.01
    dry_creep = [each.material.creep_dry for each in fits]
    assert max(dry_creep) > 1.5 * min(dry_creep)
    assert not found.parameters["creep_dry"].pinned


@pytest.mark.slow
def test_the_fit_chooses_the_isotherm_and_the_rules():
    truth = TRUTH.replace(isotherm="wood", swelling_drives_slip=False, broken_fibers="removed", load=0.5)
    test = measured(truth.replace(protocol=cycling(0.5, under=1, after=0, ramp_time=8)))
    free = ["swelling", "isotherm", "swelling_drives_slip", "broken_fibers"]
    assert fit(TRUTH, [test], free).scenario.replace(swelling=0.3).material == truth.material
    assert fit(TRUTH, [test], free).scenario.units.isotherm == "wood"


@pytest.mark.slow
def test_a_test_by_moisture_content_has_no_second_lag():
    truth = TRUTH.replace(protocol=cycling(0.1, ramp_time=1), isotherm="wood", open_faces=2)
    by_air, at_once = measured(truth.replace(diffusion_time=4)), measured(truth)
    by_content = replace(at_once, humidity=None, moisture_content=wood_moisture_content(at_once.humidity, 20))
    found = fit(truth, [by_content, by_air], ["diffusion_time"])
    assert found.scenario.material.diffusion_time == pytest.approx(4, rel=0.02)
    assert found.tests[0].scenario.material.diffusion_time == 0
    assert found.nrmse < 0.003
    assert fit(truth, [by_content], ["diffusion_time", "swelling"]).parameters["diffusion_time"].left_alone


@pytest.mark.slow
def test_a_test_that_failed_sets_the_strength():
    truth = TRUTH.replace(protocol=[Step(duration=1, load=2, ramp=True)], broken_fibers="removed")
    found = fit(truth.replace(weibull_scale=20), [measured(truth)], ["weibull_scale"], failed=[0])
    pulled = simulate(found.scenario.replace(protocol=truth.protocol))
    assert pulled.load[-1] == pytest.approx(simulate(truth).load[-1], rel=0.02)
    assert not pulled.failure.untested


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"free": ["sweling"]}, "did you mean swelling"),
        ({"free": {"swelling": (2, 1)}}, "lower bound below"),
        ({"free": {"wet_factor": (-1, 1)}}, "wet_factor must be at least"),
        ({"free": []}, "at least one parameter"),
        ({"free": ["swelling"], "fixed": {"swelling_percent": 1}}, "swelling is fixed"),
        ({"fixed": {"modulus": -1}}, "modulus must be greater than 0"),
        ({"fixed": {"sweling": 1}}, "did you mean swelling"),
        ({"hold_out": {0: 0}}, "every test is held out"),
        ({"hold_out": {0: 1e6}}, "hold_out of the measurement must be 0 for all of it, or a time"),
        ({"hold_out": {1: 0}}, "from 0 to 0"),
        ({"fixed": {"swelling": 1, "swelling_percent": 1}}, "swelling and swelling_percent say the same"),
        ({"fixed": {"strain_scale": 0.01, "modulus": 900}}, "strain_scale and modulus say the same"),
        ({"fixed": {"modulus": "3 h"}}, "modulus must be a stress"),
        ({"fixed": {"load": 0.1}}, "load cannot be fixed"),
        ({"fixed": {"swing_factor": 0.5}}, "swing_factor belongs to a run"),
        ({"fixed": {"thickness_factor": 2}}, "thickness_factor belongs to a run"),
        ({"free": {"swelling": ("0.1 %", 2)}}, "a unit on both of its bounds"),
        (
            {"hold_out": {0: 100}, "failed": [0]},
            "failed cannot be used for the measurement, whose end is held out",
        ),
        ({"max_seconds": 0.1}, "core-seconds"),
    ],
)
def test_a_fit_that_cannot_work_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        fit(TRUTH, measured(TRUTH), **arguments)
