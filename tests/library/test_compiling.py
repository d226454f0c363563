"""The kernel is compiled once, with a word to the user. Only `make test`'s warm-up waits for all of it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ssfbm

pytestmark = pytest.mark.slow
REAL = "ssfbm.simulate(ssfbm.Scenario()).broken[-1]"
SMALL = "entry_point(lambda a, b: a + b)(800, 52)"  # cached by the same rules, and compiled at once


@pytest.fixture
def read_only(tmp_path, monkeypatch):
    """Python starts beside a copy of the package, and can cache neither there nor at home."""
    package = shutil.copytree(
        Path(ssfbm.__file__).parent, tmp_path / "ssfbm", ignore=lambda *_: ["__pycache__"]
    )
    (package / "_engine" / "__pycache__").touch()  # a file in the way stops even root from writing there
    (tmp_path / "file").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", "")


def start(call):
    script = "import ssfbm, sys; from ssfbm._engine.compiler import entry_point\n"
    script += f"print({call}, 'dash' in sys.modules)"
    return subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def compiles(call):
    printed, said = start(call).communicate()
    assert printed == "852 False\n"
    return "Compiling" in said


def test_the_first_start_says_that_it_compiles(read_only):
    with start(REAL) as first:
        said = first.stderr.readline()
        first.kill()
    assert said.startswith("Compiling")


def test_later_starts_do_not():
    ssfbm.simulate(ssfbm.Scenario())
    assert not compiles(REAL)


def test_it_runs_with_nowhere_to_cache(read_only):
    assert compiles(SMALL)


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is elsewhere")
def test_a_read_only_package_is_cached_at_home(read_only, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    assert [compiles(SMALL), compiles(SMALL)] == [True, False]
