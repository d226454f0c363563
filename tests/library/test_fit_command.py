"""`ssfbm fit`."""

import json

import numpy as np
import pytest
from click.testing import CliRunner
from synthetic import TRUTH, measured, steady

from ssfbm import Scenario, cycling, read_measurement, simulate
from ssfbm._cli.main import main


def ssfbm(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def save(path, test):
    columns = np.column_stack([test.time, test.humidity, test.load, test.strain])
    np.savetxt(path, columns, delimiter=",", header="Time [h],RH [%],Stress [MPa],Strain [-]", comments="")
    return path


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
