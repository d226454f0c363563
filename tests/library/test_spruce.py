"""The shipped spruce, against what is known of the wood."""

import numpy as np
import pytest

from ssfbm import MATERIALS, creep_and_recovery, humidity_cycles, preset, simulate

# Short-term tests at 35 % RH by Maas and Wittel (chesali/wood-rheology, CC BY 4.0), which no fit has seen. In MPa.
MODULI = {
    "spruce-longitudinal": 15_170,
    "spruce-radial": 1284,
    "spruce-tangential": 744,
    "spruce-shear": 1436,
    "spruce-longitudinal-compression": 13_450,
    "spruce-radial-compression": 1213,
    "spruce-tangential-compression": 696,
}
CYCLES = {
    "wet_time": "18 h",
    "dry_time": "18 h",
    "ramp_time": "2 h",
    "dry_moisture": "35 %",
    "wet_moisture": "90 %",
}


def load_of(name, multiple=1):
    return f"{multiple * preset(name).peak_load} sigma_c"


def dry_strains(scenario, load, cycles=6):
    """After each cycle."""
    result = simulate(humidity_cycles(scenario, load, under=cycles, **CYCLES))
    assert result.failure is None
    table = result.table()
    return np.interp(18 + 36 * np.arange(1, cycles + 1), table["time_h"], table["strain"])


def modulus(name):
    table = simulate(creep_and_recovery(name, load_of(name), duration="1 min", moisture="35 %")).table()
    return table["load_MPa"][-1] / table["strain"][-1]


@pytest.mark.parametrize("name", MATERIALS)
def test_each_has_its_band_its_range_its_credit_and_the_conventional_model(name):
    scenario = preset(name)
    assert (scenario.units.time_unit, scenario.units.stress_unit, scenario.thickness) == ("h", "MPa", 4)
    assert "Maas and Wittel" in scenario.calibration.credit
    result = simulate(scenario)
    assert result.doubts == []
    assert np.abs(result.conventional_strain).max() == pytest.approx(abs(result.peak_strain), rel=0.2)
    peaks = [simulate(each).peak_strain for each in scenario.alternatives]
    assert len(peaks) >= 2
    assert peaks == pytest.approx([result.peak_strain] * len(peaks), rel=0.2)


@pytest.mark.parametrize("name", MATERIALS)
def test_every_good_fit_is_softer_when_wet_and_breaks_nothing(name):
    for material in preset(name).calibration.good_fits:
        assert material.compliance_wet >= material.compliance_dry
        assert material.creep_wet >= material.creep_dry
        assert material.creep_time_wet <= material.creep_time_dry
        assert not material.weakens


def test_radial_compression_misses_the_measured_modulus_by_half():
    """Its creep specimens were themselves that much softer than those of the short-term tests."""
    assert 0.4 < modulus("spruce-radial-compression") / MODULI["spruce-radial-compression"] < 0.65


@pytest.mark.parametrize("name", [name for name in MODULI if name != "spruce-radial-compression"])
def test_the_modulus_against_specimens_that_no_fit_has_seen(name):
    assert modulus(name) == pytest.approx(MODULI[name], rel=0.35)


@pytest.mark.parametrize("name", MATERIALS)
def test_cycling_leaves_more_strain_than_steady_wet_air_and_slip_does_that(name):
    def excess(scenario):
        cycled = dry_strains(scenario, load_of(name))[-1] - dry_strains(scenario, "0 MPa")[-1]
        wet = simulate(creep_and_recovery(scenario, load_of(name), duration="234 h", moisture="90 %"))
        return cycled / wet.table()["strain"][-1]

    assert excess(preset(name).replace(threshold_floor=1e9)) < 1 < 1.2 < excess(preset(name))


@pytest.mark.parametrize("name", MATERIALS)
def test_the_strain_is_roughly_in_proportion_to_the_load_and_none_is_on_the_brink(name):
    idle, tested, *others = (dry_strains(name, load_of(name, each))[-1] for each in (0, 1, 0.5, -1, 2))
    half, reverse, twice = (np.array(others) - idle) / (0.5, -1, 2) / (tested - idle)
    assert abs(idle / tested) < 0.15
    assert 0.6 < half < 1.3
    assert 0.8 < reverse < 1.25
    assert 0.9 < twice < 3


@pytest.mark.parametrize("name", MATERIALS)
def test_under_half_the_load_the_strain_does_not_go_back_by_much(name):
    gained = abs(dry_strains(name, load_of(name, 0.5), 30) - dry_strains(name, "0 MPa", 30))
    assert (gained / np.maximum.accumulate(gained)).min() > 0.75


@pytest.mark.parametrize("name", MATERIALS)
def test_a_load_of_the_other_sign_points_to_the_sister_and_shear_is_called_shear(name):
    doubts = preset(name).replace(load=load_of(name, -1)).doubts
    if name == "spruce-shear":
        assert [doubt.kind for doubt in doubts] == ["beyond_tests"]
        assert "its reversed shear reaches" in doubts[0]
        assert "its shear reaches" in preset(name).replace(load=load_of(name, 3)).beyond_tests
    else:
        sister = doubts[1].values["preset"]
        assert {name, sister} == {name.removesuffix("-compression") + end for end in ("", "-compression")}
        assert preset(sister).peak_load * preset(name).peak_load < 0
        assert ("tension" if "compression" in name else "compression") in doubts[0]


def test_two_megapascals_across_the_grain_give_an_answer_and_a_warning():
    heavier = preset("spruce-radial").replace(load="2 MPa", thickness="8 mm")
    assert simulate(heavier).failure is None
    assert "its load when wet reaches 2 MPa (tested up to 1.2 MPa)" in heavier.beyond_tests
    assert "Survived (untested)" in repr(simulate(heavier))
