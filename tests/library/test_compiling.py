"""The kernel is compiled once, with a word to the user. Only `make test`'s warm-up waits for all of it."""

import os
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


def start(call, first=""):
    script = "import ssfbm, sys; from ssfbm._engine.compiler import entry_point\n"
    script += f"{first}\nprint({call}, 'dash' in sys.modules)"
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


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert compiles(SMALL)
    return tmp_path


@pytest.mark.parametrize(("suffix", "bytes_left"), [("nbi", 0), ("nbc", 0), ("nbc", 500)])
def test_a_damaged_cache_is_replaced(cache, suffix, bytes_left):
    [file] = cache.rglob(f"*.{suffix}")
    os.truncate(file, bytes_left)
    assert [compiles(SMALL), compiles(SMALL)] == [True, False]


@pytest.mark.skipif(sys.platform == "win32", reason="no limit on the size of files")
def test_a_kernel_that_cannot_be_saved_still_runs_and_leaves_no_older_one_in_its_place(cache):
    [index], [older] = cache.rglob("*.nbi"), cache.rglob("*.nbc")
    room_for_the_index = (index.stat().st_size + older.stat().st_size) // 2
    index.unlink()  # as good as out of date, which it is after an upgrade
    newer = "entry_point(lambda a, b: a - b)(900, 48)"
    limit = f"from resource import *; setrlimit(RLIMIT_FSIZE, [{room_for_the_index}] * 2)"
    printed, said = start(newer, first=limit).communicate()
    assert printed == "852 False\n"
    assert "File too large. The next start compiles it again." in said
    assert compiles(newer)
