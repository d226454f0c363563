"""A full disk, a killed process or a closed cluster loses nothing, and is told in a sentence."""

import errno
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import CancelledError, Executor, Future
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client
from synthetic import START, steady

from ssfbm import Scenario, fit, studies
from ssfbm._cli.main import main
from ssfbm._cli.workers import processes

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs ulimit, named pipes and SIGKILL")
RUN = "run single-cycle --set fibers=200"
FIT = "fit test.csv --free creep_wet"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    test = steady(1)
    columns = np.column_stack([test.time, test.humidity, test.load, test.strain])
    header = "Time [h],RH [%],Stress [MPa],Strain [-]"
    np.savetxt(tmp_path / "test.csv", columns, delimiter=",", header=header, comments="")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def ssfbm(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("command", "printed"),
    [
        (f"{RUN} --out old.csv", "peak strain"),
        (f"{RUN} --out old.npz", "peak strain"),
        (f"{RUN} --report old.html", "peak strain"),
        ("study ensemble --seeds 2 --set fibers=200 --out old.csv", "seeds fail"),
        (f"{FIT} --out old.json", "RMS error"),
        (f"{FIT} --report old.html", "RMS error"),
    ],
)
def test_a_full_disk_costs_neither_the_old_file_nor_the_answer(command, printed, folder):
    resource = pytest.importorskip("resource")
    old = folder / command.split()[-1]
    old.write_text("good work")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, limits[1]))
    try:
        done = ssfbm(command)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert printed in done.stdout
    assert (done.exit_code, done.stderr.splitlines()[-1]) == (1, f"Error: {old.name}: File too large")
    assert old.read_text() == "good work"
    assert set(folder.iterdir()) == {old, folder / "test.csv"}


@pytest.mark.parametrize("command", [f"{FIT} --out new.json", f"{RUN} --report new.html"])
def test_a_place_that_cannot_be_written_is_refused_before_the_work(command, folder, monkeypatch):
    def refuse_to_write(path, mode="r", *more, allow=Path.open, **options):
        if "w" in mode and path.parent.samefile(folder):  # no mode of a folder would stop root
            raise OSError(errno.EROFS, "Read-only file system")
        return allow(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", refuse_to_write)
    done = ssfbm(command)
    assert (done.exit_code, done.output) == (1, f"Error: {command.split()[-1]}: Read-only file system\n")


@on_posix
@pytest.mark.slow
def test_output_that_cannot_be_printed_costs_no_fit(folder):
    (folder / "log").write_bytes(bytes(200_000))
    command = f'ulimit -f 100 && exec "$0" {FIT} --out new.json >> log'
    done = subprocess.run(
        ["sh", "-c", command, Path(sys.executable).with_name("ssfbm")],
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.stderr.splitlines()[-1] == "Error: cannot write the output: File too large"
    assert Scenario.load("new.json").calibration


@on_posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe.json")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        Scenario().save(pipe)
        assert Scenario.from_json(reader.read()) == Scenario()
    assert pipe.is_fifo()


@on_posix
@pytest.mark.slow
def test_a_fit_carries_on_when_one_of_its_processes_is_killed(capfd):
    test, others = steady(1), set(multiprocessing.active_children())

    def kill_one(_done, _best_so_far):
        for process in list(set(multiprocessing.active_children()) - others)[:1]:
            os.kill(process.pid, signal.SIGKILL)

    with processes() as pool:
        found = fit(START, [test], ["creep_wet"], executor=pool, progress=kill_one)
    [said] = capfd.readouterr().err.splitlines()
    assert "was killed" in said
    assert found.scenario == fit(START, [test], ["creep_wet"]).scenario


@pytest.mark.slow
def test_a_study_says_that_its_cluster_was_closed(tmp_path):
    local = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with Client(**local) as cluster, pytest.raises(CancelledError, match="cluster or pool"):
        studies.ensemble(
            Scenario(), seeds=100, executor=cluster.get_executor(), progress=lambda *_: cluster.close()
        )


def test_so_does_a_fit():
    class Closed(Executor):
        def submit(self, *_task):
            future = Future()
            future.cancel()
            return future

    with pytest.raises(CancelledError, match="cluster or pool"):
        fit(START, [steady(1)], ["creep_wet"], executor=Closed())
