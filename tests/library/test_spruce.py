"""The shipped spruce, against what is known of the wood."""

import pytest

from ssfbm import MATERIALS, Step, preset, simulate


def hours(scenario, duration, stress, humidity):
    units = scenario.units
    moisture = float(units.moisture(humidity))
    hold = Step(duration=duration / units.time_scale, load=stress / units.stress_scale, moisture=moisture)
    return simulate(scenario.replace(protocol=[Step(duration=0, moisture=moisture), hold])).table()


@pytest.mark.parametrize("name", MATERIALS)
def test_each_has_its_band_its_range_and_its_credit(name):
    scenario = preset(name)
    assert (scenario.units.time_unit, scenario.units.stress_unit) == ("h", "MPa")
    assert "Maas and Wittel" in scenario.calibration.credit
    assert scenario.beyond_tests == scenario.calibration.advice == ""
    assert "compression" in scenario.replace(load=-scenario.peak_load).beyond_tests
    peaks = [simulate(each).peak_strain for each in scenario.alternatives]
    assert len(peaks) >= 2
    assert peaks == pytest.approx([simulate(scenario).peak_strain] * len(peaks), rel=0.2)


@pytest.mark.parametrize(
    ("name", "modulus", "strength"),
    # Short-term tests at 35 % RH by Maas and Wittel (chesali/wood-rheology, CC BY 4.0), which no fit has seen.
    # Their shear specimens for creep were stiffer than those (1,436 MPa), so that modulus is theirs at loading.
    [
        ("spruce-longitudinal", 15_170, 134),
        ("spruce-radial", 1284, 6.7),
        ("spruce-tangential", 744, 4.4),
        ("spruce-shear", 2148, 8.6),
    ],
)
def test_the_modulus_is_near_the_measured_one(name, modulus, strength):
    table = hours(preset(name), 1 / 60, strength / 4, 35)  # such a test takes about a minute
    assert table["load_MPa"][-1] / table["strain"][-1] == pytest.approx(modulus, rel=0.35)


@pytest.mark.parametrize("name", MATERIALS)
def test_cycling_under_load_leaves_more_strain_than_steady_air(name):
    scenario = preset(name)
    loaded = scenario.replace(protocol=[step for step in scenario.protocol if step.load or not step.duration])
    cycled = simulate(loaded).table()
    steady = hours(scenario, cycled["time_h"][-1], cycled["load_MPa"][-1], 35)
    assert cycled["strain"][-1] > 1.2 * steady["strain"][-1]


@pytest.mark.parametrize("name", MATERIALS)
def test_what_lasts_comes_from_the_load_and_follows_its_sign(name):
    scenario = preset(name)
    loads = (sign * scenario.peak_load for sign in (1, 0, -1))
    pulled, idle, pushed = (
        (run.strain - run.swelling) for run in (simulate(scenario.replace(load=load)) for load in loads)
    )
    assert pushed[-1] < 0 < pulled[-1]
    assert abs(idle[-1]) < 0.1 * pulled.max()


@pytest.mark.parametrize("name", MATERIALS)
def test_none_is_on_the_brink_of_collapse(name):
    scenario = preset(name)
    assert simulate(scenario.replace(load=1.2 * scenario.peak_load)).failure is None


def test_two_megapascals_across_the_grain_give_an_answer_and_a_warning():
    radial = preset("spruce-radial")
    heavier = radial.replace(load=2 / radial.units.stress_scale, thickness_factor=2)
    assert simulate(heavier).failure is None
    assert "its load when wet reaches 2 MPa (tested up to 1.2 MPa)" in heavier.beyond_tests
