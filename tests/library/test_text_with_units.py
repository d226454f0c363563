"""Wherever a number goes in, text with a unit may; and what comes out has a lab form."""

import csv
import json
import pickle
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

from ssfbm import (
    Calibration,
    InputError,
    Material,
    Measurement,
    Scenario,
    Step,
    cycling,
    drive,
    preset,
    read_measurement,
    simulate,
    studies,
)
from ssfbm._cli.main import main
from ssfbm._model.scales import Scales

LAB = preset("five-cycles").replace(
    fibers=500, time_scale=4, stress_scale=5, strain_scale=0.002, reference_strength=2, diffusion_time=2
)
TESTED = Calibration(
    loads=[0, 0.5],
    moistures=[0, 1],
    duration=120,
    steady=True,
    cycled=True,
    good_fits=[LAB.material],
    thickness="0.4 cm",
)
FITTED = LAB.replace(calibration=TESTED)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def shell(tmp_path, line, scenario=FITTED):
    scenario.save(tmp_path / "lab.json")
    done = CliRunner().invoke(main, line.replace("LAB", str(tmp_path / "lab.json")).split())
    assert done.exit_code == 0, done.output
    return done


@pytest.mark.parametrize(
    ("name", "text", "number"),
    [
        ("load", "0.6 MPa", 0.12),
        ("load", "−600kPa", -0.12),
        ("load", "1 N/mm²", 0.2),
        ("load", "0.3 sigma_c", 0.3),
        ("creep_time_wet", "10 years", 21_915),
        ("diffusion_time", "1.2e2 Minutes", 0.5),
        ("swelling", "2 %", 10),
        ("swelling_spread", "1 mm/m", 0.5),
        ("threshold_floor", "500 µm/m", 0.25),
        ("compliance_wet", "1.6 1/GPa", 2),
        ("humidity_dry", "35 % RH", 35),
        ("time_scale", "1 d", 24),
        ("strain_scale", "0.1 %", 0.001),
    ],
)
def test_replace_converts_text_with_a_unit(name, text, number):
    changed = LAB.replace(**{name: text})
    held = dict(changed.material) | dict(changed.units) | {"load": changed.peak_load}
    assert held[name] == pytest.approx(number, rel=1e-12)


@pytest.mark.parametrize(
    ("scenario", "changes", "message"),
    [
        (LAB, {"load": "2 h"}, "load must be a stress, such as 2 MPa, but '2 h' is a time"),
        (LAB, {"load": "2 kN"}, "'2 kN' is a force"),
        (LAB, {"load": "2 mPa"}, "'mPa' is not a known unit"),
        (LAB, {"load": "1e999 MPa"}, "load must be a finite number"),
        (LAB, {"load": "0,6 MPa"}, "load must be a number"),
        (LAB, {"swelling": "2 mm"}, "swelling must be a strain, such as 2 %, but '2 mm' is a length"),
        (LAB, {"creep_time_dry": "-2 h"}, "creep_time_dry must be greater than 0 h, not -2 h"),
        (LAB, {"wet_factor": "2 h"}, "wet_factor must be a number"),
        (LAB, {"protocol": [Step(duration=1, moisture="95 %")]}, "step 1: moisture must be from 30 to 90 %"),
        (LAB, {"thickness": "40 mm"}, "thickness needs a fitted material"),
        (FITTED, {"thickness": "40 h"}, "thickness must be a length"),
        (LAB, {"time_unit": "unknown", "diffusion_time": "1 h"}, "unit of time is unknown"),
        (LAB, {"reference_strength": None, "compliance_dry": "1 /GPa"}, "without a reference_strength"),
        (Scenario(), {"load": "2 MPa"}, "the scenario has no lab units"),
    ],
)
def test_the_wrong_kind_of_unit_is_refused_by_name(scenario, changes, message):
    with pytest.raises(InputError, match=message):
        scenario.replace(**changes)


def test_steps_materials_and_cycles_wait_for_the_scenarios_units():
    step = Step(duration="2 days", load="1 MPa", moisture="60 %")
    scenario = Scenario(material=Material(creep_time_dry="12 h"), protocol=[step], units=LAB.units)
    assert scenario.protocol == (Step(duration=12, load=0.2, moisture=0.5),)
    assert scenario.material == Material(creep_time_dry=3)

    times = {"wet_time": "1 d", "dry_time": "2 d", "ramp_time": "120 min"}
    typed = cycling("1 MPa", **times, dry_moisture="45 %", wet_moisture="75 %", after=1)
    bare = cycling(0.2, wet_time=6, dry_time=12, ramp_time=0.5, dry_moisture=0.25, wet_moisture=0.75, after=1)
    assert LAB.replace(protocol=typed).protocol == bare


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"wet_time": "2 MPa"}, "wet_time must be a time"),
        ({"ramp_time": "1 h"}, "ramp_time and dry_time must both have a unit"),
        ({"ramp_time": "2 d", "dry_time": "1 d"}, r"longer than a wet or dry period \(1 d\)"),
        ({"dry_moisture": "80 %", "wet_moisture": "40 %"}, "below the dry level"),
    ],
)
def test_cycling_checks_text_too(given, message):
    with pytest.raises(InputError, match=message):
        cycling("1 MPa", **given)


def test_a_thickness_counts_from_that_of_the_tests():
    thick = FITTED.replace(thickness="40 mm")
    assert (FITTED.thickness, thick.thickness, thick.material.diffusion_time) == (4, 40, 200)
    assert thick.replace(thickness=8) == FITTED.replace(thickness_factor=2)
    assert "10 times as thick" in thick.beyond_tests
    assert Scenario.from_json(thick.to_json()) == thick


@pytest.mark.parametrize(
    "call",
    [
        lambda: LAB.replace(load=0.6),
        lambda: LAB.replace(protocol=cycling(0.6)),
        lambda: studies.sweep(LAB, {"load": [0.1, 0.6]}),
        lambda: studies.softening(LAB, ratios=[1.1], load=0.6),
    ],
)
def test_a_bare_load_is_told_in_lab_units_once_and_at_the_callers_line(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert [("so here it is 3 MPa" in str(each.message), each.filename) for each in caught] == [
        (True, __file__)
    ]


def test_other_loads_get_no_warning():
    assert Scenario().replace(load=0.6).peak_load == 0.6
    assert LAB.replace(load=0).peak_load == 0
    assert LAB.replace(protocol=LAB.protocol[:3]).peak_load == 0.45
    assert studies.softening(LAB, ratios=[1.1]).scenario.peak_load == 0.5
    assert studies.strength(LAB, ratios=[1.1], cycles=1, loads=2).table["strength_MPa"].all()


def test_the_shell_warns_of_a_bare_load(tmp_path):
    assert "so here it is 1 MPa" in shell(tmp_path, "run LAB --set load=0.2").stderr
    assert "so here it is 1 MPa" in shell(tmp_path, "study map LAB --vary load=0.1:0.2:2").stderr
    assert not shell(tmp_path, "run LAB --set load=200kPa --set thickness=1cm").stderr
    assert not shell(tmp_path, "study softening LAB --ratios 1.1").stderr


def test_a_studys_ranges_take_units(tmp_path):
    table = studies.sweep(FITTED, {"load": ["1 MPa", "1500 kPa"], "thickness": ["1 cm"]}).table
    assert table["load_MPa"] == pytest.approx([1, 1.5])
    assert table["thickness_mm"].tolist() == [10, 10]
    shown = shell(tmp_path, "study map LAB --vary thickness=5mm:1cm:2 --vary diffusivity_ratio=1").stdout
    assert [line.split()[0] for line in shown.splitlines()[:3]] == ["thickness_mm", "5", "10"]


def test_constants_and_a_gauge_length_take_units(tmp_path):
    log = Measurement(time=[0, 1, 2], time_unit="h", humidity=[40, 50, 60])
    driven = drive(LAB, log, load="500 kPa", humidity="60 %", start_humidity="45 %", tolerance="1 %").scenario
    assert driven == drive(LAB, log, load=0.5, humidity=60, start_humidity=45, tolerance=0.01).scenario
    with pytest.raises(InputError, match="load must be a stress"):
        drive(LAB, log, load="3 h")

    file = tmp_path / "test.csv"
    file.write_text("time (h),RH (%),displacement (mm)\n0,40,0\n1,50,0.1\n2,60,0.2\n")
    assert read_measurement(file, gauge_length="5 cm").strain == pytest.approx([0, 0.002, 0.004])
    flags = "--load 500kPa --humidity 60% --start-humidity 45% --gauge-length 5cm"
    assert "0.5 MPa" in shell(tmp_path, f"run LAB --history {file} {flags}").stdout
    fitted = shell(
        tmp_path, f"fit {file} --load 500kPa --gauge-length 5cm --free swelling --start LAB --json"
    )
    assert max(step["load"] for step in json.loads(fitted.stdout)["scenario"]["protocol"]) == 0.1


def test_fibers_and_a_failure_have_a_lab_form():
    result = simulate(LAB)
    fibers = result.fibers(at="5 d")
    assert np.array_equal(fibers.stress, result.fibers(at=30).stress)
    assert result.in_lab_units(fibers)["stress_MPa"] == pytest.approx(2.5 * fibers.stress)
    with pytest.raises(InputError, match="from 0 to 480 h, not 1 year"):
        result.fibers(at="1 year")
    failed = simulate(LAB.replace(load="3.2 MPa"))
    assert failed.in_lab_units(failed.failure)["time_h"] == 4 * failed.failure.time > 0


@pytest.mark.parametrize(("load", "failed"), [("1MPa", "0"), ("3.2MPa", "1")])
def test_a_csv_file_shows_a_failure_in_its_last_row(tmp_path, load, failed):
    shell(tmp_path, f"run LAB --set load={load} --out {tmp_path / 'run.csv'}")
    *before, last = csv.DictReader((tmp_path / "run.csv").read_text().splitlines())
    assert ({row["failed"] for row in before}, last["failed"]) == ({"0"}, failed)


def test_long_times_are_told_in_days_and_years():
    spell = Scales.of(LAB).spell_time
    assert [spell(time) for time in (120, 600, 21_915)] == ["480 h", "100 d", "10 years"]


def test_refusals_and_doubts_are_text_with_a_kind_and_values():
    with pytest.raises(InputError) as refusal:
        Step(duration=1, moisture=1.5)
    [reason] = pickle.loads(pickle.dumps(refusal.value)).problems.values()
    assert reason == "must be at most 1, not 1.5"
    assert (reason.kind, reason.values) == ("less_than_equal", {"limit": 1, "given": 1.5})

    [doubt] = FITTED.replace(load="-1 MPa").doubts
    [way] = doubt.values["ways"]
    assert (doubt.kind, way.kind, way.values) == (
        "beyond_tests",
        "compression",
        {"load": -0.2, "tested": None},
    )
