"""Rescaled protocols, materials under other protocols, and the doubt that travels with a fitted material."""

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from ssfbm import (
    Calibration,
    InputError,
    Measurement,
    Scenario,
    Step,
    Units,
    cycling,
    drive,
    simulate,
    studies,
    with_material,
)
from ssfbm._cli.main import main

UNITS = Units(time_scale=2, stress_scale=10, humidity_dry=30, humidity_wet=90)
BEST = Scenario().replace(diffusion_time=2, swelling=0.4).material
FITTED = Scenario(
    material=BEST,
    protocol=cycling(0.3, under=2),
    units=UNITS,
    calibration=Calibration(
        loads=(0, 0.3),
        moistures=(0, 1),
        duration=50,
        steady=True,
        cycled=True,
        good_fits=[BEST, BEST.replace(diffusion_time=3, creep_dry=0.5, broken_fibers="removed")],
    ),
).replace(fibers=2000, open_faces=2)


def covered(**changes):
    return FITTED.replace(calibration=FITTED.calibration.replace(**changes))


def ssfbm(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_duration_and_thickness_trade_off_as_diffusion_says():
    still = FITTED.replace(creep_dry=0, creep_wet=0)
    plain, scaled = simulate(still), simulate(still.replace(duration_factor=4, thickness_factor=2))
    assert scaled.time[-1] == 4 * plain.time[-1]
    assert_allclose(scaled.strain[scaled.step_ends], plain.strain[plain.step_ends], rtol=1e-3)


@pytest.mark.parametrize("isotherm", ["linear", "wood"])
def test_the_humidity_swings_about_its_mean_over_time(isotherm):
    scenario = FITTED.replace(isotherm=isotherm)  # three fifths of the time at 30 %, two at 90 %
    for factor, extremes in (0, [54, 54]), (0.5, [42, 72]):
        humidity = simulate(scenario.replace(swing_factor=factor)).table()["humidity_percent"]
        assert_allclose([humidity.min(), humidity.max()], extremes, atol=1e-3)
    assert scenario.replace(swing_factor=1, duration_factor=1, thickness_factor=1) == scenario


def test_a_steady_protocol_starts_in_balance_so_that_nothing_swells():
    assert not simulate(FITTED.replace(swing_factor=0)).table()["swelling"].any()


def test_a_ramp_counts_with_its_middle_and_a_swing_can_widen():
    steps = Step(duration=0, moisture=0.4), Step(duration=1, moisture=0.6, ramp=True)
    widened = Scenario(protocol=steps).replace(swing_factor=4)
    assert [step.moisture for step in widened.protocol] == [0.1, 0.9]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"swing_factor": 1.1},
            "swing_factor would leave the range from dry to wet: this protocol allows 1$",
        ),
        ({"thickness_factor": 2}, "thickness_factor plays no part while diffusion_time is 0"),
        ({"duration_factor": 0}, "duration_factor must be greater than 0"),
        ({"swing_factr": 0}, "did you mean swing_factor"),
    ],
)
def test_a_what_if_that_cannot_take_effect_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Scenario().replace(**change)


def test_maps_vary_the_factors():
    table = studies.sweep(FITTED, {"swing_factor": ["0", 1], "thickness_factor": [1, 4]}).table
    steady_thin, steady_thick, thin, thick = table["peak_strain"]
    assert steady_thin == pytest.approx(steady_thick, rel=1e-3)
    assert thin > thick > steady_thin


def test_a_material_keeps_the_protocol_in_lab_units():
    mine = Units(time_unit="d", stress_unit="kPa", stress_scale=4000, humidity_dry=45, humidity_wet=75)
    scenario = Scenario(name="Mine", protocol=cycling(0.5, ramp_time=1), units=mine).replace(fibers=500)
    changed, _, warnings = with_material(scenario, FITTED.replace(isotherm="wood"))
    assert (changed.material, changed.calibration) == (BEST, FITTED.calibration)
    assert (changed.name, changed.bundle.fibers, changed.bundle.open_faces, warnings) == ("Mine", 500, 2, [])
    table = simulate(changed).table()
    assert_allclose([table["time_h"][-1], table["load_MPa"].max()], [720, 2])
    assert_allclose([table["humidity_percent"].min(), table["humidity_percent"].max()], [45, 75], atol=1e-3)


def test_a_material_says_what_it_cannot_keep():
    wide = Scenario(units=Units(humidity_dry=10, humidity_wet=98))
    assert "10 to 98 %, leaves the dry–wet range of 30 to 90 %" in with_material(wide, FITTED).warnings[0]
    assert "its load is 5 MPa and it takes 80 h" in with_material(Scenario(), FITTED).notes[0]
    with pytest.raises(InputError, match="the load is in N"):
        with_material(Scenario(units=Units(stress_unit="N")), FITTED)
    with pytest.raises(InputError, match="no lab units"):
        with_material(FITTED, Scenario())


def test_the_other_good_fits_follow_a_change_to_the_material():
    [other] = FITTED.replace(thickness_factor=2, swelling=0.8, load=0.1).alternatives
    assert other.material == FITTED.calibration.good_fits[1].replace(diffusion_time=12, swelling=0.8)
    assert other.peak_load == 0.1
    assert Scenario().alternatives == ()


@pytest.mark.parametrize(
    ("scenario", "way"),
    [
        (FITTED.replace(load=0.5), "its load reaches 5 MPa (tested up to 3 MPa)"),
        (FITTED.replace(load=-0.1), "its compression reaches 1 MPa (never tested)"),
        (covered(loads=(-0.3, 0)), "its tension reaches 3 MPa (never tested)"),
        (covered(wet_loads=(0, 0.2)), "its load when wet reaches 3 MPa (tested up to 2 MPa)"),
        (FITTED.replace(duration_factor=87.6), "it lasts 365 d (tested for 100 h)"),
        (FITTED.replace(thickness_factor=2), "its specimen is 2 times as thick as those tested"),
        (
            covered(good_fits=[BEST, BEST.replace(diffusion_time=50)]).replace(thickness_factor=2),
            "its specimen is 2 times as thick as those tested (which leave its diffusion time open: 4 to 100 h)",
        ),
        (FITTED.replace(swelling=1), "its swelling differs from the fit"),
        (covered(moistures=(0, 0.5)), "its air is at 30 to 90 % RH (tested at 30 to 60 % RH)"),
        (covered(cycled=False), "its humidity changes (it was steady in every test)"),
        (covered(steady=False).replace(swing_factor=0), "its humidity is steady (it changed in every test)"),
        (
            FITTED.replace(load=0.5, duration_factor=2),
            "its load reaches 5 MPa (tested up to 3 MPa), and it lasts 200 h (tested for 100 h)",
        ),
    ],
)
def test_one_sentence_says_how_a_run_leaves_the_tests(scenario, way):
    opened = Scenario.from_json(scenario.to_json())
    assert opened.beyond_tests == f"This run goes beyond the tests behind its material: {way}."


def test_weather_that_was_cut_off_at_the_wet_end_is_beyond_the_tests():
    weather = Measurement(time=[0, 5, 10, 15], time_unit="h", humidity=[50, 95, 100, 60])
    driven = drive(covered(moistures=(0, 0.99)), weather, load=1).scenario
    assert "its air reaches 90 % RH and above (tested at 30 to 89 % RH)" in driven.beyond_tests


def test_a_run_within_the_tests_gets_no_warning():
    assert FITTED.beyond_tests == FITTED.replace(load=0.1, swing_factor=0, seed=1).beyond_tests == ""
    assert FITTED.calibration.advice == Scenario().beyond_tests == ""
    assert "cannot tell creep from mechanosorption" in covered(steady=False).calibration.advice


def test_a_failure_is_untested_unless_a_test_failed():
    assert str(simulate(FITTED.replace(load=2)).failure) == "Failed in step 1 (untested)"
    assert str(simulate(covered(failed=True).replace(load=2)).failure) == "Failed in step 1"


@pytest.mark.parametrize(
    ("change", "message"),
    [({"loads": (1, 0)}, "loads must be two numbers"), ({"good_fits": []}, "good_fits must hold from 1")],
)
def test_a_damaged_calibration_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        covered(**change)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "fitted.json").write_text(FITTED.to_json())
    (tmp_path / "air.csv").write_text("Time [h],RH [%]\n0,40\n10,80\n20,40\n")
    return tmp_path / "fitted.json", tmp_path / "air.csv"


def test_the_shell_gives_the_spread_and_the_warning(files):
    said = ssfbm("run", files[0], "--set", "load=4MPa").stdout
    peaks = sorted(
        0.2 * simulate(each.replace(load=0.4)).peak_strain for each in (FITTED, *FITTED.alternatives)
    )
    assert f"(spread of good fits: {peaks[0]:.3g} % to {peaks[1]:.3g} %)" in said
    assert "Warning: This run goes beyond the tests behind its material: its load reaches 4 MPa" in said
    said = ssfbm("study", "map", files[0], "--vary", "load=0.1,2").stdout
    assert "This study goes beyond" in said
    assert "its failures are untested" in said
    assert "Survived (untested)" in ssfbm("run", files[0], "--set", "load=4MPa").stdout
    assert "Survived to" in ssfbm("run", files[0], "--set", "load=3MPa").stdout


def test_a_studys_doubts_cover_what_only_two_extremes_together_reach():
    values = {"load": [0.1, 0.3], "swing_factor": [0, 1]}
    [beyond, *_] = studies.sweep(covered(wet_loads=(0, 0.2)), values).doubts
    assert "its load when wet reaches 3 MPa (tested up to 2 MPa)" in beyond


def test_a_studys_doubts_cover_all_its_extremes():
    [beyond, *_] = studies.sweep(FITTED, {"thickness_factor": [1, 3], "load": [-0.1, 0.35, 0.4]}).doubts
    for way in "load reaches 4 MPa", "compression reaches 1 MPa", "3 times as thick":
        assert beyond.count(way) == 1
    assert (
        "its load unit differs" in studies.sweep(FITTED, {"reference_strength": [None, 2.27, None]}).doubts[0]
    )
    assert "so is any strength" in studies.strength(FITTED, ratios=[1.2], cycles=1, loads=2).doubts[1]


def test_other_lab_units_for_a_fitted_material_get_a_warning(files):
    for history in [], ["--history", files[1]]:
        assert (
            "fitted with another humidity_wet"
            in ssfbm("run", files[0], *history, "--set", "humidity_wet=100").stderr
        )
        assert (
            "fitted with another" not in ssfbm("run", files[0], *history, "--set", "humidity_wet=90").stderr
        )


def test_the_start_of_a_history_is_named_and_can_be_set(files):
    said = ssfbm("run", files[0], "--history", files[1])
    assert "in balance with 40 % RH; strains count from there" in said.stdout
    assert "the first row, 40 % RH, and its strains count from there. The mean is 60 %" in said.stderr
    assert "the scenario's peak load, 3 MPa," in said.stderr
    said = ssfbm("run", files[0], "--history", files[1], "--start-humidity", 75)
    assert "in balance with 75 % RH" in said.stdout
    assert "first row" not in said.stderr

    steady = Measurement(time=[0, 100], time_unit="h", humidity=[45, 45])
    dried = simulate(drive(FITTED.replace(weibull_scale=1e9), steady, load=0, start_humidity=75).scenario)
    assert dried.from_start().strain[-1] == pytest.approx(-0.4 * 30 / 60)


def test_a_load_in_mpa_matters_or_the_run_says_why_it_cannot(files):
    def run(source, load):
        return ssfbm("run", *source, "--history", files[1], "--load", load, "--load-unit", "MPa")

    assert "Warning: This material has no real scale" in run(["five-cycles"], 1).stderr
    assert "spruce-radial" in run(["five-cycles"], 30).stderr
    for source in [files[0]], ["five-cycles", "--material", files[0]], ["--set", "stress_scale=10"]:
        light, heavy = run(source, 1), run(source, 3)
        assert "no real scale" not in light.stderr
        assert light.stdout.split("peak strain")[1][:12] != heavy.stdout.split("peak strain")[1][:12]


def test_the_factors_rescale_a_logged_history(files, tmp_path):
    changes = "--set", "duration_factor=3", "--set", "swing_factor=0.5"
    ssfbm("run", files[0], "--history", files[1], "--load", 1, *changes, "--out", tmp_path / "out.csv")
    table = np.genfromtxt(tmp_path / "out.csv", delimiter=",", names=True)
    assert_allclose([table["time_h"][-1], *np.quantile(table["humidity_percent"], [0, 1])], [60, 50, 70])


def test_the_other_good_fits_stay_physical_and_what_turns_something_off_holds_for_all():
    best = BEST.replace(wet_factor=0.2, compliance_wet=2, swelling_spread=4, failure_limit=0.1)
    second = best.replace(
        wet_factor=0.9, compliance_wet=1.05, swelling_spread=9, creep_dry=0.39, failure_limit=0.5
    )
    scenario = covered(good_fits=[best, second]).replace(material=best)

    def other(**changes):
        return scenario.replace(**changes).alternatives[0].material

    off = {"wet_factor": 1, "failure_limit": 1, "swelling_spread": 0, "weakens": False, "compliance_wet": 1}
    assert other(**off) == second.replace(**off)
    assert other(swelling_spread=2).swelling_spread == 4.5
    assert other(compliance_wet=1.5).compliance_wet == 1  # in proportion, it would be stiffer when wet
    assert other(creep_dry=0.3).creep_dry == 0.4
