"""Runs the docs' `console` blocks, which start a server, install something or need the user's own files.

Each line runs as it is written, but on ports and files of the test's own.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import redis
from chromium import QUIET_FLAGS, find
from queueing import redis_server
from serving import BIN, free_port, running, serving, wait_until
from synthetic import TRUTH, measured, save, save_columns, steady

from components.hosting.settings import Settings
from ssfbm import Scenario

ROOT = Path(__file__).parents[2]
LINES = [
    line
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    for block in re.findall(r"(?s)```console\n(.*?)```", page.read_text("utf-8"))
    for line in block.splitlines()
]
NOT_RUN = {
    "make test": "it is what runs this",
    "docker ": "it needs a Docker engine; `make test-image` builds and runs the image without one",
    "py -m venv": "it is for Windows",
    ".venv\\": "it is for Windows",
}
RUN = (
    "make run",
    "gunicorn",
    "chromium",
    "pip install",
    "SSFBM_REDIS_URL",
    "ssfbm fit cycled.csv dry.csv",
    "ssfbm fit cycled.csv steady.csv",
)


def documented(start):
    [line] = {line for line in LINES if line.startswith(start)}
    return line


def words_of(line):
    return shlex.split(line, comments=True)


@pytest.fixture(autouse=True)
def _activated(monkeypatch):
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    for name in "MAKEFLAGS", "ARGS":  # or `make run` would take the ARGS of `make test`
        monkeypatch.delenv(name, raising=False)


def test_every_line_is_run_here_or_has_a_reason():
    assert [line for line in LINES if not line.startswith((*RUN, *NOT_RUN))] == []


def test_make_run_serves_at_the_address_that_the_readme_gives(capfd):
    line = documented("make run")
    with serving(words_of(line), cwd=ROOT) as server:
        printed = []
        wait_until(lambda: printed.append(capfd.readouterr().out) or "SS-FBM is at" in "".join(printed))
    assert f"SS-FBM is at {server.url}" in "".join(printed)
    assert f"http://{Settings().host}:{Settings().port}" in line


def test_gunicorn_serves_the_demo_to_a_kiosk(playwright, tmp_path):
    chromium = find(playwright, lean=True)
    without_a_screen = [
        "--headless",
        "--dump-dom",
        "--virtual-time-budget=3000",
        f"--user-data-dir={tmp_path}",
        *QUIET_FLAGS,
    ]
    if os.geteuid() == 0:
        without_a_screen.append("--no-sandbox")
    with serving(words_of(documented("gunicorn")), cwd=tmp_path) as server:
        _, *arguments = words_of(documented("chromium").replace("http://127.0.0.1:8050/", server.url))
        shown = subprocess.run(
            [chromium, *without_a_screen, *arguments], capture_output=True, text=True, check=True, timeout=120
        )
    assert re.search(r'id="demo-bundle"[^>]*><svg', shown.stdout)


def test_a_celery_worker_is_installed_and_started_by_hand(tmp_path):
    _, *arguments = words_of(documented("pip install"))
    pip = [sys.executable, "-m", "pip", *arguments, "--dry-run"]
    assert "Would install ssfbm" in subprocess.run(pip, cwd=ROOT, capture_output=True, text=True).stdout

    with redis_server(tmp_path, free_port()) as url, redis.Redis.from_url(url) as store:
        command = words_of(documented("SSFBM_REDIS_URL").replace("redis://127.0.0.1:6379/0", url))
        assert f"SSFBM_REDIS_URL={url}" in command
        with running(["env", *command], tmp_path):
            wait_until(lambda: store.zcard("ssfbm-workers"), seconds=120)


def test_a_joint_fit_of_the_users_own_files(tmp_path):
    tests = {"cycled": measured(TRUTH), "dry": steady(0), "wet": steady(1), "other": steady(0.5)}
    for name, test in tests.items():
        save(tmp_path / f"{name}.csv", test)
    command = words_of(documented("ssfbm fit cycled.csv dry.csv"))
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert re.search(
        r"cycled.csv: fitted to .*\n.*dry.csv: fitted .*\n.*wet.csv: fitted .*\n.*other.csv: predicted",
        printed,
    )
    assert Scenario.load(tmp_path / "wood.json").calibration.thickness == 4
    assert "other.csv" in (tmp_path / "wood.html").read_text("utf-8")


def test_a_fit_of_unlike_specimens_in_newtons_and_millimetres(tmp_path):
    for name, test, area in ("cycled", measured(TRUTH), 40), ("steady", steady(30 / 55), 48):
        columns = {"Time [h]": test.time, "Force [N]": area * test.load, "Extension [mm]": 50 * test.strain}
        columns |= {"Humidity [%]": test.humidity} if name == "cycled" else {}
        save_columns(tmp_path / f"{name}.csv", columns)
    TRUTH.save(tmp_path / "truth.json")
    known = "--start", "truth.json", "--free", "swelling", "--json"  # the full search runs in the test above
    command = [*words_of(documented("ssfbm fit cycled.csv steady.csv")), *known]
    found = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert [test["nrmse"] < 0.01 for test in found["tests"]] == [True, True]
