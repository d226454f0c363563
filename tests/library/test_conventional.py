"""The conventional model, against its exact solutions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ssfbm import Calibration, Material, Measurement, Scenario, Step, Units, cycling, drive, simulate

SHARED = {
    "compliance_dry": 1,
    "compliance_wet": 1.3,
    "creep_dry": 0.5,
    "creep_wet": 1.5,
    "creep_time_dry": 40,
    "creep_time_wet": 10,
    "creep_elements": 3,
    "creep_growth": 2,
    "swelling": 4,
    "diffusion_time": 2,
    "diffusivity_ratio": 2,
}
ELEMENTS = {"quick_mechanosorption": 2, "quick_swings": 0.8, "slow_mechanosorption": 6, "slow_swings": 12}
NO_MECHANOSORPTION = {"quick_mechanosorption": 0, "slow_mechanosorption": 0}


def fitted(protocol, **changes):
    """The bundle has the same parameters, and never slips."""
    model = SHARED | ELEMENTS | changes
    material = Material(**{name: model[name] for name in SHARED}, weibull_scale=1e9, reference_strength=1)
    covered = {"loads": (-9, 9), "moistures": (0, 1), "duration": 1e9, "steady": True, "cycled": True}
    return Scenario(
        material=material,
        bundle={"fibers": 1600, "open_faces": 2},
        protocol=protocol,
        units=Units(strain_scale=0.001, isotherm="wood"),
        calibration=Calibration(**covered, good_fits=[material], conventional=model),
    )


def test_at_steady_humidity_it_is_a_spring_and_a_chain():
    result = simulate(fitted([Step(duration=0, moisture=0.5), Step(duration=99, load=2, moisture=0.5)]))
    time, shares = result.time[2:], np.array([[4], [2], [1]]) / 7
    creep = (shares * -np.expm1(-time / (25 / np.array([[1], [10], [100]])))).sum(axis=0)
    assert_allclose(result.table()["conventional_strain"][2:], 0.001 * 2 * (1.15 + creep), rtol=1e-3)
    assert result.table()["conventional_strain"][-1] == pytest.approx(0.002 * (1.15 + creep[-1]), rel=1e-12)


@pytest.mark.parametrize("ramp_time", [0, 4])
def test_mechanosorption_follows_the_moistures_travel_and_comes_back_without_load(ramp_time):
    protocol = cycling(-2, under=3, after=2, ramp_time=ramp_time, wet_moisture=0.8)
    result = simulate(fitted(protocol, diffusion_time=0, creep_dry=0, creep_wet=0))
    compliances, swings = np.array([2, 6]), np.array([0.8, 12])
    gained = -2 * compliances * -np.expm1(-6 * 0.8 / swings)
    assert result.conventional_strain[result.load == -2][-1] == pytest.approx(-2 + gained.sum())
    assert result.conventional_strain[-1] == pytest.approx(gained @ np.exp(-4 * 0.8 / swings))


def test_its_water_is_the_engines_and_follows_the_thickness():
    scenario = fitted(cycling(0, under=2), **NO_MECHANOSORPTION)
    for thickness in 1, 4:
        result = simulate(scenario.replace(thickness_factor=thickness))
        assert_allclose(result.conventional_strain, 4 * result.mean_moisture, atol=0.02)


def test_it_is_linear_in_the_load():
    idle, once, thrice = (
        simulate(fitted(cycling(load, under=2, after=1))).conventional_strain for load in (1e-30, 1, -3)
    )
    assert_allclose(thrice - idle, -3 * (once - idle), atol=1e-9)


@pytest.mark.parametrize("swing", [0, 22])
@pytest.mark.parametrize("thickness", [0.5, 1, 5])
def test_a_sensors_noise_is_no_cycle_however_often_it_is_logged(swing, thickness):
    def gained(rows_an_hour, noise):
        hours = np.arange(240 * rows_an_hour + 1) / rows_an_hour
        humidity = (
            60 + swing * np.sin(hours * np.pi / 24) + np.random.default_rng(0).normal(0, noise, len(hours))
        )
        log = Measurement(time=hours, time_unit="h", humidity=humidity)
        thick = fitted([Step(duration=1)], swelling=0).replace(thickness_factor=thickness)
        return simulate(drive(thick, log, load=1, start_humidity=60).scenario).conventional_strain[-1]

    assert [gained(1, 0.5), gained(60, 0.5)] == pytest.approx([gained(1, 0)] * 2, rel=0.03)


def test_a_run_says_when_the_two_models_disagree_by_over_a_quarter():
    assert simulate(fitted(cycling(1, under=3, after=0), **NO_MECHANOSORPTION)).doubts == []
    result = simulate(fitted(cycling(1, under=3, after=0)))
    [doubt] = result.doubts
    summary = result.summary()
    assert summary["doubts"] == [doubt]
    strains = [1000 * summary["load_strain"], 1000 * summary["conventional"]["load_strain"]]
    assert doubt.kind == "models_disagree"
    assert [doubt.values["bundle"], doubt.values["conventional"]] == pytest.approx(strains)
    assert all(f"{0.1 * strain:.3g} %" in doubt for strain in doubt.values.values())


def test_it_does_not_follow_a_change_to_the_bundles_material_and_says_so():
    scenario = fitted(cycling(1, under=2))
    before, after = simulate(scenario), simulate(scenario.replace(creep_time_wet=0.01, reference_strength=2))
    assert_allclose(after.conventional_strain[after.step_ends], before.conventional_strain[before.step_ends])
    assert [doubt.kind for doubt in after.doubts] == ["beyond_tests", "conventional_unchanged"]
    assert "conventional_unchanged" not in [
        doubt.kind for doubt in scenario.replace(thickness_factor=2).doubts
    ]


def test_it_ends_where_the_bundle_fails_and_is_absent_without_a_fit():
    result = simulate(fitted([Step(duration=1, load=9, ramp=True)]).replace(weibull_scale=7))
    assert result.failure
    assert result.conventional_strain[-1] == pytest.approx(result.load[-1], rel=0.1)
    assert "conventional_strain" not in simulate(Scenario()).table()
