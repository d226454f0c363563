"""Lab units and measured histories."""

import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ssfbm import (
    InputError,
    Measurement,
    Scenario,
    Step,
    Units,
    cycling,
    drive,
    simulate,
)
from ssfbm._cli.main import main
from ssfbm._driving.thinning import simplify
from ssfbm._model.units import wood_moisture_content

EXAMPLE = Path(__file__).parents[2] / "assets/synthetic-example.csv"
UNITS = Units(time_scale=3, stress_scale=20, strain_scale=0.004, humidity_dry=35, humidity_wet=90)
TRUTH = Scenario(protocol=cycling(0.38, under=2, after=1, ramp_time=1), units=UNITS).replace(
    fibers=1000, sampling="quantile", compliance_wet=1.5, creep_wet=0.3, swelling=0.3, weibull_scale=6.5
)


def measured(scenario):
    table = simulate(scenario).table()
    series = {"time": table["time_h"], "humidity": table["humidity_percent"], "load": table["load_MPa"]}
    return Measurement(**series, strain=table["strain"], time_unit="h", load_unit="MPa")


def test_woods_isotherm():
    # Published values at 21.1 °C, as given in the R package ConSciR.
    assert_allclose(wood_moisture_content([25, 60, 87], 21.1), [5.3, 11.1, 19.0], rtol=0, atol=0.15)
    units = Units(isotherm="wood", temperature=21.1, humidity_dry=25, humidity_wet=87)
    assert_allclose(units.moisture([0, 25, 60, 87, 100]), [0, 0, 5.8 / 13.7, 1, 1], atol=0.015)
    assert_allclose(units.humidity(units.moisture([30, 77])), [30, 77], atol=1e-4)


def test_a_test_that_starts_moist_measures_strain_from_there():
    scenario = Scenario(
        protocol=[
            Step(duration=1, moisture=0.5),
            Step(duration=0, load=0.1, moisture=0.5),
            Step(duration=50),
        ],
        units=UNITS,
    )
    result = simulate(scenario.replace(weibull_scale=1e9))
    table = result.table()
    assert_allclose(table["strain"][result.step_ends], [0, 0.004 * 1.15 * 0.227, -0.004 * 0.25], atol=1e-12)
    assert_allclose(
        [table[name][result.step_ends[1]] for name in ("time_h", "load_MPa", "humidity_percent")],
        [3, 2, 62.5],
    )
    assert result.strain[result.step_ends[0]] == 0.25  # the result itself stays as the model has it


def test_cycles_between_two_levels_start_from_a_conditioned_specimen():
    steps = cycling(0.1, dry_moisture=0.2, wet_moisture=0.8, wet_time=4, ramp_time=1)
    assert [step.moisture for step in steps] == [0.2, 0.2, 0.2, 0.8, 0.8, 0.2, 0.2]
    assert [step.duration for step in steps] == [0, 1, 9, 1, 3, 1, 9]
    table = simulate(Scenario(protocol=steps, units=UNITS)).table()
    assert_allclose([table["humidity_percent"].min(), table["humidity_percent"].max()], [46, 79])
    with pytest.raises(InputError, match="wet_moisture must not be below"):
        cycling(0.1, dry_moisture=0.6, wet_moisture=0.5)


@pytest.mark.parametrize("ramp_time", [0, 2])
def test_driving_with_a_runs_own_history_gives_its_strain_back(ramp_time):
    scenario = TRUTH.replace(
        protocol=[Step(duration=1, moisture=0.3), *cycling(-0.3, after=1, ramp_time=ramp_time)]
    )
    measurement = measured(scenario)
    driven = drive(scenario, measurement, tolerance=1e-9)
    assert driven.warnings == []
    assert len(driven.scenario.protocol) < 40
    assert measurement.nrmse(simulate(driven.scenario)) < 0.002


@pytest.mark.parametrize("isotherm", ["linear", "wood"])
def test_moisture_content_means_what_its_humidity_means(isotherm):
    scenario, humidity = TRUTH.replace(isotherm=isotherm, temperature=35), [35, 60, 90, 50]
    by_air, by_content = (
        drive(scenario, Measurement(time=[0, 1, 2, 3], time_unit="h", **series), load=1)
        for series in ({"humidity": humidity}, {"moisture_content": wood_moisture_content(humidity, 35)})
    )
    assert by_content.scenario == by_air.scenario
    assert by_content.warnings == []
    assert "specimen's own" in by_content.notes[-1]


def test_guessed_units_make_moisture_linear_in_the_content():
    log = Measurement(time=[0, 1, 3], moisture_content=[8, 18, 13])
    steps = drive(Scenario(), log, load=0.1).scenario.protocol
    assert_allclose([step.moisture for step in steps], [0, 1, 0.5], atol=0.04)
    assert (steps[2].moisture - steps[0].moisture) / (steps[1].moisture - steps[0].moisture) == pytest.approx(
        0.5, abs=1e-4
    )
    green = Measurement(time=[0, 1], moisture_content=[60, 12])
    assert "beyond fiber saturation" in drive(Scenario(), green, load=0.1).warnings[0]


def test_humidity_drives_where_both_were_measured():
    both = Measurement(time=[0, 1], humidity=[35, 90], moisture_content=[12, 12])
    scenario, notes, _ = drive(TRUTH, both, load=1)
    assert [step.moisture for step in scenario.protocol] == [0, 1]
    assert "set the humidity column to none" in notes[-1]


def test_a_setting_in_lab_units_waits_for_those_of_the_file(tmp_path):
    ssfbm(
        "run",
        "--history",
        EXAMPLE,
        "--set",
        "creep_time_wet=12h",
        "--set",
        "time_scale=4",
        "--out",
        tmp_path / "r.npz",
    )
    with np.load(tmp_path / "r.npz") as saved:
        assert Scenario.from_json(str(saved["scenario"])).material.creep_time_wet == 3


def test_a_second_file_is_converted_to_the_scenarios_units():
    log = Measurement(time=[0, 360], time_unit="min", humidity=[20, 90], load=[5000, np.nan], load_unit="kPa")
    scenario, _, [warning, _odd_start] = drive(TRUTH, log)
    assert scenario.protocol == (
        Step(duration=0, load=0.25),
        Step(duration=2, load=0.25, moisture=1, ramp=True),
    )
    assert "leaves the dry–wet range of 35 to 90 % in 1 of 2 rows" in warning
    assert drive(TRUTH, log, load=10).scenario.peak_load == 0.5
    assert drive(Scenario(), log, load=0.3).scenario.peak_load == 0.3
    with pytest.raises(InputError, match="in N, but the scenario's lab units are in MPa"):
        drive(TRUTH, log, load=1, load_unit="N")


@given(st.integers(0, 999), st.integers(2, 500), st.sampled_from([0, 0.01, 0.3]))
def test_thinning_stays_within_its_tolerance_and_keeps_the_extremes(seed, length, tolerance):
    random = np.random.default_rng(seed)
    time, series = (
        np.cumsum(random.random(length) + 1e-3),
        np.cumsum(random.normal(0, 0.02, (2, length)), axis=1),
    )
    kept = simplify(time, *series, tolerance)
    assert len(kept) < length / 4 or tolerance < 0.3 or length < 50
    for values in series:
        assert np.abs(np.interp(time, time[kept], values[kept]) - values).max() <= tolerance + 1e-12
        assert {values.argmin(), values.argmax()} <= set(kept)


def test_strain_counts_from_its_first_value_only_where_there_is_no_load_yet():
    def start(column, **constant):
        log = Measurement(time=[0, 1, 2], strain=[0.3, 0.4, 0.5], load=column)
        return log.strain_from_start(drive(Scenario(), log, **constant).scenario)[0]

    assert start([0, 5, 5]) == start(None, load=0) == 0
    assert start([5, 5, 5]) == start([np.nan, 5, 5]) == start(None, load=1) == 0.3


@pytest.mark.parametrize(
    ("load", "humidity", "turned"),
    [
        ([0, 5, 5], [90, 60, 30], True),
        ([5, 5, 5], None, True),
        ([5, 5, 5], [90, 60, 30], False),
        ([0, -5, -5], None, False),
    ],
)
def test_a_compression_test_with_a_positive_load(load, humidity, turned):
    log = Measurement(time=[0, 1, 2], strain=[0, -0.01, -0.012], load=load, humidity=humidity)
    scenario, _, warnings = drive(Scenario(), log)
    assert any("sign was turned" in warning for warning in warnings) == turned
    assert (scenario.peak_load * load[-1] < 0) == turned


def test_the_guessed_time_scale_follows_a_chosen_unit():
    log = Measurement(time=[0, 4800], time_unit="h", humidity=[30, 90])
    assert drive(Scenario(), log, time_unit="d").scenario.units.time_scale == 2


def ssfbm(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_inspect_and_run_with_a_history(tmp_path):
    report = json.loads(ssfbm("inspect", EXAMPLE, "--json", "--load-column", "none").stdout)
    assert (report["rows"], report["humidity"]["max"], report["warnings"]) == (360, 90, [])
    assert report["duration_s"] == pytest.approx(287.2 * 3600)
    assert "load" not in report

    done = ssfbm("run", "--history", EXAMPLE, "--set", "humidity_wet=80", "--set", "stress_scale=40")
    assert "Survived to time 287.2 h" in done.stdout
    assert "RMS error" in done.stdout
    assert "dry–wet range of 35 to 80 %" in done.stderr

    (tmp_path / "bad.csv").write_text("a,b\n1,2\n3,4")
    assert (
        "overwritten" in ssfbm("run", "--history", tmp_path / "bad.csv", "--out", tmp_path / "bad.csv").stderr
    )
    refused = ssfbm("inspect", tmp_path / "bad.csv", "--json")
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert "no time column" in refused.stderr


def test_a_cross_section_is_advised_only_for_a_force_that_was_measured():
    measured = Measurement(time=[0, 1], time_unit="h", load=[0, 40], load_unit="N")
    with pytest.raises(InputError, match="Give the specimen's cross-section"):
        drive("spruce-radial", measured)
    with pytest.raises(InputError, match="Type a constant load in MPa"):
        drive("spruce-radial", measured, load="40 N")
