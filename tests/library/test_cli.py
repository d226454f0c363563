import io

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose, assert_array_equal

from ssfbm import Scenario, preset, simulate, studies
from ssfbm._cli.common import progress_bar
from ssfbm._cli.main import main


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ssfbm(line):
    return CliRunner().invoke(main, line, catch_exceptions=False)


def test_failure_is_an_outcome():
    done = ssfbm("run fatigue")
    assert done.exit_code == 0
    assert done.stdout.startswith("Failed in cycle 10, at time 193.35")


def test_csv_holds_the_librarys_numbers(tmp_path):
    (tmp_path / "mine.json").write_text(preset("recovery").to_json(), encoding="utf-16")
    ssfbm("run mine.json --set load=0.2 --set reference_strength=none --set fibers=999 --out r.csv")
    table = np.genfromtxt("r.csv", delimiter=",", names=True)
    expected = simulate(preset("recovery").replace(load=0.2, reference_strength=None, fibers=999))
    for name, values in expected.table().items():
        assert_array_equal(table[name], values)


def test_npz_holds_the_whole_run():
    ssfbm("run fatigue --out r.npz")
    with np.load("r.npz") as saved:
        assert Scenario.from_json(str(saved["scenario"])) == preset("fatigue")
        assert saved["failure_cycle"] == 10
        assert saved["fiber_broken"].sum() == saved["broken"][-1]
        assert saved["avalanche_cause"][0] == "load"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run fatige", "did you mean fatigue?"),
        ("run .", "Is a directory"),
        ("run fatigue --set swelling", "expected NAME=VALUE"),
        ("run fatigue --set swelling=much", "swelling must be a number, not 'much'"),
        ("run fatigue --set load=nan", "load must be a finite number"),
        ("run fatigue --out r.txt", "must end in .csv or .npz"),
        ("study map --vary load=0:1", "expected FROM:TO:COUNT"),
        ("run fatigue --set time_unit=h --set load=5kN", "but '5kN' is a force"),
        ("study map --set time_unit=h --vary load=4,5MPa", "give the unit with each"),
        ("study strength --set load=1", "sets the load itself"),
        ("run fatigue --out nowhere/r.csv", "there is no folder"),
    ],
)
def test_bad_input_is_told_on_standard_error(line, message):
    done = ssfbm(line)
    assert done.exit_code != 0
    assert message in done.stderr


def test_a_terminal_gets_a_progress_bar_once_a_run_has_taken_a_while(monkeypatch):
    terminal, clock = io.StringIO(), [0]
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr("tqdm.std.time", lambda: clock[0])
    with progress_bar() as progress:
        progress(0.1, None)
        assert not terminal.getvalue()
        clock[0] = 2
        progress(0.4, None)
    assert "40%" in terminal.getvalue()


def test_a_study_writes_the_librarys_table():
    done = ssfbm(
        "study fatigue --set fibers=999 --weakening-decays 15:35:2 --failure-limits 0.3 --workers 3 --out t.csv"
    )
    assert "outlasts_all" in done.stdout
    table = np.genfromtxt("t.csv", delimiter=",", names=True, dtype=None)
    expected = studies.fatigue(
        Scenario().replace(fibers=999), weakening_decays=[15, 35], failure_limits=[0.3]
    )
    for name, values in expected.table.items():
        assert_array_equal(table[name], values)


LAB = (
    "--set fibers=500 --set time_scale=3 --set stress_scale=20 --set strain_scale=0.004 --set humidity_dry=35"
)


def test_a_summary_speaks_lab_units():
    lines = ssfbm(f"run single-cycle {LAB} --set load=5MPa --set weibull_scale=1e9").stdout.splitlines()
    assert lines[:5] == [
        "Survived to time 120 h.",
        "  peak load      5 MPa",
        "  humidity       35 to 90 % RH",
        "  start          in balance with 35 % RH; strains count from there",
        "  peak strain    0.586 %",  # 0.4 % × (0.25 × 2.27 × 1.7 + 0.5)
    ]


def test_npz_arrays_gain_twins_in_lab_units():
    ssfbm(f"run fatigue {LAB} --set load=0.6 --out r.npz")
    result = simulate(preset("fatigue").replace(fibers=500, load=0.6))
    with np.load("r.npz") as saved:
        for name, twin, values, factor in [
            ("avalanche_time", "h", result.avalanches.time, 3),
            ("failure_time", "h", result.failure.time, 3),
            ("fiber_stress", "MPa", result.fibers().stress, 20 / 2.27),
            ("fiber_slip", "percent", result.fibers().slip, 0.4),
            ("fiber_threshold", "percent", result.fibers().threshold, 0.4),
        ]:
            assert_array_equal(saved[name], values)
            assert_allclose(saved[f"{name}_{twin}"], factor * values)


def test_a_map_is_typed_and_shown_in_lab_units():
    done = ssfbm(f"study map {LAB} --vary load=2MPa:4MPa:2 --vary creep_time_wet=6h --out t.csv")
    names, first, _ = (line.split() for line in done.stdout.splitlines())
    assert names[:5] == ["load_MPa", "creep_time_wet_h", "failed", "cycles", "end_time_h"]
    assert first[:5] == ["2", "6", "False", "1", "120"]
    assert len(names) == len(set(names)) == 9
    table = np.genfromtxt("t.csv", delimiter=",", names=True)
    assert (table["load"].tolist(), table["load_MPa"].tolist()) == ([0.1, 0.2], [2, 4])
    assert_allclose(table["peak_strain_percent"], 0.4 * table["peak_strain"])


@pytest.mark.parametrize(
    ("study", "column"),
    [
        ("softening --ratios 1.2 --load 4MPa", "frozen_strain_percent"),
        ("strength --ratios 1.2 --cycles 2", "strength_MPa"),
        ("fatigue --weakening-decays 11 --failure-limits 0.3 --cycles 2", "outlasts_all_MPa"),
    ],
)
def test_the_papers_studies_are_shown_in_lab_units(study, column):
    assert column in ssfbm(f"study {study} {LAB}").stdout.split()


@pytest.mark.parametrize("values", ["1,1 1,2", "1,1, 1,2", "1,1;1,2", "1,1,1,2", "1,05"])
def test_a_list_with_decimal_commas_is_refused(values):
    for line in f"study softening --ratios '{values}'", f"study map --vary 'swelling={values}'":
        assert "may hold decimal commas" in ssfbm(line).stderr


@pytest.mark.parametrize("values", ["1,2", "1, 2", "1.0,2", "1:2:2"])
def test_a_plain_list_is_run(values):
    shown = ssfbm(f"study map --set fibers=50 --vary 'swelling={values}'").stdout.splitlines()
    assert [line.split()[0] for line in shown] == ["swelling", "1", "2"]
