"""`ssfbm fit`."""

import json

import pytest
from click.testing import CliRunner
from synthetic import TRUTH, measured, save, save_columns, steady

from ssfbm import Scenario, cycling, read_measurement, simulate
from ssfbm._cli.main import main


def ssfbm(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.slow
def test_the_fit_command_meets_a_noise_free_test_under_the_papers_rules(tmp_path):
    file = save(
        tmp_path / "test.csv", measured(TRUTH.replace(protocol=cycling(0.38, after=0, ramp_time=1)), every=8)
    )
    report = json.loads(
        ssfbm("fit", file, "--set", "weakens=true", "--json", "--out", tmp_path / "fit.json").stdout
    )
    assert report["nrmse"] < 0.01 < report["nrmse_without_slip"]
    assert report["nrmse"] < report["nrmse_conventional"] == report["tests"][0]["nrmse_conventional"]
    assert report["lab_parameters"].keys() > {"creep_time_wet_h", "swelling_percent"}
    fitted = Scenario.from_json(json.dumps(report["scenario"]))
    assert fitted == Scenario.from_json((tmp_path / "fit.json").read_text())
    assert (fitted.material.creep_elements, fitted.bundle.fibers, fitted.bundle.sampling) == (
        4,
        40_000,
        "random",
    )
    assert read_measurement(file).nrmse(simulate(fitted)) == pytest.approx(report["nrmse"], rel=0.01)


def test_the_fit_command_takes_several_files_and_holds_one_out(tmp_path):
    dry, wet, between = (save(tmp_path / f"{moisture}.csv", steady(moisture)) for moisture in (0, 1, 0.5))
    options = "--free", "creep_wet", "--set", "creep_time_wet=3h", "--modulus", "2.2GPa"
    said = ssfbm("fit", dry, wet, "--hold-out", between, "--hold-out", f"{wet}@1200min", *options).stdout
    lines = dict(line.strip().split(": ", 1) for line in said.splitlines() if ".csv: " in line)
    assert [
        [word in lines[file.name] for word in ("fitted", "predicted")] for file in (dry, wet, between)
    ] == [
        [True, False],
        [True, True],
        [False, True],
    ]
    assert "modulus               2200 MPa" in said
    (tmp_path / "bad.csv").write_text("a,b\n1,2\n3,4")
    assert "bad.csv: " in ssfbm("fit", dry, tmp_path / "bad.csv").stderr


@pytest.fixture
def unlike_files(tmp_path, monkeypatch):
    """Forces on specimens of 40 and 48 mm². Only the dry test has a column for the humidity."""
    monkeypatch.chdir(tmp_path)
    for name, moisture, area in ("dry", 0, 40), ("wet", 1, 48):
        test = steady(moisture)
        columns = {"Time [h]": test.time, "Force [N]": area * test.load, "Strain [-]": test.strain}
        columns |= {} if moisture else {"RH [%]": test.humidity}
        save_columns(f"{name}.csv", columns)
    TRUTH.replace(creep_wet=1).save("start.json")
    return "fit", "dry.csv", "wet.csv", "--start", "start.json", "--free", "creep_wet"


def test_each_file_of_a_fit_can_have_its_own_cross_section_and_humidity(unlike_files):
    own = "--for", "wet.csv", "cross-section=4x12mm", "--for", "wet.csv", "humidity=90"
    done = ssfbm(*unlike_files, "--cross-section", "4x10mm", *own, "--json")
    found = json.loads(done.stdout)
    assert found["parameters"]["creep_wet"]["value"] == pytest.approx(TRUTH.material.creep_wet, rel=0.05)
    assert found["nrmse"] < 0.005
    assert "wet.csv: A constant humidity was given: 90 % RH." in done.stderr
    assert "Warning" not in done.stderr


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--cross-section 40 --cross-section 48", "write --for FILE cross_section=VALUE"),
        ("--for moist.csv humidity=90", "--for names moist.csv, which is not among the files"),
        ("--humidity 35 --humidity 90", "write --for FILE humidity=VALUE"),
        (
            "--for dry.csv cros_section=40",
            "dry.csv: cros_section is not an option for one file: did you mean cross",
        ),
        ("--for wet.csv humidity=90", "cross-section, which makes a stress of it (see --cross-section)"),
        ("--cross-section 40 --for wet.csv strain_column=none", "Error: wet.csv has no strain"),
        (
            "--cross-section 40 --cross-section 40",
            "wet.csv: It has no humidity. To give it a constant one, add --for",
        ),
        (
            "--cross-section 40 --humidity 90",
            "dry.csv: --humidity holds for every file, and has replaced this one's",
        ),
    ],
)
def test_an_option_that_is_meant_for_one_file_is_not_silently_given_to_all(unlike_files, options, said):
    assert said in ssfbm(*unlike_files, *options.split()).stderr
