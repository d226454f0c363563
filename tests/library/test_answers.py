"""An experimentalist's numbers, against exact solutions without slip."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from ssfbm import Material, Scenario, Step, cycling, preset, simulate, studies
from ssfbm._answers.numbers import NUMBERS
from ssfbm._cli.main import main

STUCK = Scenario(material=Material(weibull_scale=1e6, reference_strength=1)).replace(fibers=10)
FITTED = Scenario.load(Path(__file__).parents[1] / "samples/format-3.json").replace(fibers=500)


def crept(time):
    return 1 - np.exp(-time)


def summary(*steps, scenario=STUCK, **changes):
    protocol = [Step(duration=duration, load=load, moisture=moisture) for duration, load, moisture in steps]
    return simulate(scenario.replace(**changes).replace(protocol=protocol)).summary()


def reasons(found):
    assert found["absent"].keys() == NUMBERS.keys() - found.keys()
    return {name: reason.kind for name, reason in found["absent"].items()}


@pytest.mark.parametrize("load", [0.4, -0.4])
def test_creep_and_recovery_in_wet_air(load):
    found = summary((0, 0, 1), (2, load, 1), (1, 0, 1))
    assert found["load_strain"] == pytest.approx(load * (1.3 + 0.4 * crept(2)))
    assert found["creep_factor"] == pytest.approx(0.4 * crept(2) / 1.3)
    assert found["remaining_strain"] == pytest.approx(load * 0.4 * crept(2) * np.exp(-1))
    assert found["end_of_loading"] == 2
    assert reasons(found) == {"mechanosorptive_strain": "steady"}


def test_wetting_under_load():
    found = summary((1, 0.5, 0), (3, 0.5, 1))
    strain = 0.5 * (1.3 + 0.2 * crept(1) * np.exp(-3) + 0.4 * crept(3))
    steady = 0.5 * (1.225 + 0.35 * crept(4))  # at the mean moisture, 0.75
    assert found["load_strain"] == pytest.approx(strain)
    assert found["creep_factor"] == pytest.approx(strain / 0.5 - 1)
    assert found["mechanosorptive_strain"] == pytest.approx(strain - steady)
    assert reasons(found) == {"remaining_strain": "ends_loaded"}


def test_loading_ends_before_a_jump_of_both_load_and_moisture():
    found = summary((1, 0.5, 0), (1, 0.5, 1), (2, 0, 0), creep_dry=0, creep_wet=0)
    assert found["load_strain"] == pytest.approx(0.5 * 1.3)
    assert found["mechanosorptive_strain"] == pytest.approx(0.5 * (1.3 - 1.075))
    assert found["remaining_strain"] == 0


def test_a_load_within_a_hundredth_of_its_peak_is_still_on():
    assert summary((1, 1, 0), (1, 0.995, 0), (1, 0.98, 0))["end_of_loading"] == 2
    assert "remaining_strain" in summary((1, 1, 0), (1, 0.005, 0))


@pytest.mark.parametrize("resolution", [1, 2])
def test_a_large_swelling_cancels_though_moisture_takes_time(resolution):
    same = {"compliance_wet": 1, "creep_dry": 0, "creep_wet": 0, "swelling": 100, "diffusion_time": 20}
    scenario = STUCK.replace(protocol=cycling(0.01, under=2, after=1, ramp_time=2), fibers=400, **same)
    found = simulate(scenario, resolution=resolution).summary()
    assert found["load_strain"] == pytest.approx(0.01, rel=0.01)  # the load may have begun to fall
    others = [found[name] for name in ("creep_factor", "mechanosorptive_strain", "remaining_strain")]
    assert others == pytest.approx([0, 0, 0], abs=1e-8)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_lab_units_give_fractions_and_name_the_times():
    found = summary((0, 0, 1), (2, 0.4, 1), strain_scale=0.01, time_scale=3)
    assert found["load_strain"] == pytest.approx(0.004 * (1.3 + 0.4 * crept(2)))
    assert found["creep_factor"] == pytest.approx(0.4 * crept(2) / 1.3)
    assert (found["end_of_loading_h"], found["strain_unit"]) == (6, "fraction")


def test_with_slip_the_load_strain_is_that_of_two_runs():
    scenario = preset("recovery").replace(fibers=2000)
    loaded, free = simulate(scenario), simulate(scenario.replace(load=0))
    assert free.slip[-1] != 0
    assert loaded.summary()["remaining_strain"] == pytest.approx(loaded.strain[-1] - free.strain[-1])


def test_without_load_there_is_no_number():
    assert set(reasons(summary((1, 0, 1))).values()) == {"no_load"}


def test_a_failure_takes_only_the_numbers_that_come_after_it():
    assert set(reasons(simulate(preset("fatigue")).summary()).values()) == {"failed", "ends_loaded"}
    weak_when_wet = {"scenario": Scenario(), "fibers": 500, "wet_factor": 0.01, "swelling": 0}
    found = summary((1, 0.3, 0), (1, 0.2, 1), (1, 0, 0), **weak_when_wet)
    assert found["failed"]
    assert found["load_strain"] > 0
    assert reasons(found) == {"mechanosorptive_strain": "steady", "remaining_strain": "failed"}


def test_a_twin_that_fails_takes_its_number_with_it():
    weak_when_wet = {"scenario": Scenario(), "fibers": 500, "wet_factor": 0.01, "swelling": 0}
    found = summary((20, 0, 1), (1, 0.3, 0), **weak_when_wet)
    assert not found["failed"]
    assert found["absent"]["mechanosorptive_strain"] == "the twin at steady humidity fails"
    found = summary((0, 0, 1), (1, 0, 0), (1, 0.3, 0), **weak_when_wet)
    assert found["absent"]["creep_factor"] == "a twin that is loaded at once fails"
    # Compression keeps the swelling from driving the fibers to break.
    held = {"scenario": Scenario(), "fibers": 500, "swelling": 3, "weibull_scale": 2.5, "weibull_shape": 20}
    found = summary(
        (1, -0.6, 0),
        (1, -0.6, 1),
        creep_dry=0,
        creep_wet=0,
        reverse_factor=1,
        wet_factor=1,
        failure_limit=1,
        **held,
    )
    assert not found["failed"]
    assert found["absent"]["load_strain"] == "the twin without load fails"


def test_the_spread_is_that_of_the_good_fits():
    found = simulate(FITTED).summary()
    alone = [simulate(each.replace(calibration=None)).summary() for each in (FITTED, *FITTED.alternatives)]
    factors = [each["creep_factor"] for each in alone]
    assert found["spread"]["creep_factor"] == [min(factors), max(factors)]
    assert min(factors) < max(factors)
    assert alone[0]["spread"] == {}


def test_each_cycle_has_a_row():
    scenario = STUCK.replace(protocol=cycling(0.5, wet_time=1, dry_time=1, under=3), creep_wet=0.2)
    table = simulate(scenario).cycles()
    assert table["cycle"].tolist() == [1, 2, 3]
    assert table["start_time"].tolist() == [1, 3, 5]
    assert table["load_strain"] == pytest.approx(0.5 * (1 + 0.2 * crept(table["end_time"])))
    assert table["peak_load_strain"] == pytest.approx(0.5 * (1.3 + 0.2 * crept(table["end_time"] - 1)))
    assert table["load_strain_gain"][1:] == pytest.approx(np.diff(table["load_strain"]))
    assert table["peak_strain"] - table["peak_load_strain"] == pytest.approx([0.5] * 3)


def test_cycles_are_counted_as_a_failure_counts_them():
    result = simulate(preset("fatigue"))
    assert result.cycles()["failed"].tolist() == [0] * (result.failure.cycle - 1) + [1]
    assert {len(column) for column in simulate(preset("creep-recovery")).cycles().values()} == {0}


def test_the_shell_gives_the_same_numbers(tmp_path):
    FITTED.save(tmp_path / "fitted.json")
    expected = simulate(FITTED).summary()
    printed = CliRunner().invoke(main, ["run", str(tmp_path / "fitted.json"), "--json"])
    assert json.loads(printed.stdout) == expected
    plain = CliRunner().invoke(main, ["run", str(tmp_path / "fitted.json")]).stdout
    assert f"creep factor            {expected['creep_factor']:.3g}  (spread" in plain


def test_the_shell_counts_no_broken_fibers_where_none_can_break():
    plain = (
        CliRunner().invoke(main, ["run", "recovery", "--set", "weakens=false", "--set", "fibers=100"]).stdout
    )
    assert "slips" in plain
    assert "broken" not in plain


def test_maps_and_ensembles_run_twins_when_asked():
    scenario = preset("recovery").replace(fibers=500, strain_scale=0.01)
    table = studies.sweep(scenario, {"load": ["0.3 MPa", "2 MPa"]}, twins=True).table
    alone = simulate(scenario.replace(load="0.3 MPa")).summary()
    assert table["creep_factor"][0] == alone["creep_factor"]
    assert table["remaining_strain_percent"][0] == pytest.approx(100 * alone["remaining_strain"])
    assert table["failed"][1]
    assert np.isnan(table["load_strain"][1])
    runs = studies.ensemble(scenario, seeds=2, twins=True).runs
    assert runs["creep_factor"][1] == simulate(scenario.replace(seed=1)).summary()["creep_factor"]
    assert "creep_factor" not in studies.ensemble(scenario, seeds=2).runs
    said = CliRunner().invoke(main, ["study", "ensemble", "recovery", "--seeds", "2", "--twins"]).stdout
    assert "creep_factor" in said
