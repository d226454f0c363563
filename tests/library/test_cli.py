import io

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_array_equal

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
