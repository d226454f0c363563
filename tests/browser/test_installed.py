"""The package, installed outside the checkout, serves the styled dashboard."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect
from serving import serving

from ssfbm import preset

ROOT = Path(__file__).parents[2]
PIP = sys.executable, "-m", "pip", "--quiet"


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture
def clone(tmp_path_factory):
    """A repository of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("clone")
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    for command in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=t@t.invalid", "commit", "-m."],
    ):
        run("git", *command, "--quiet" if command[0] == "init" else "--", cwd=folder)
    return folder


def install(requirement, home):
    """Into a new virtual environment, whose folders it returns."""
    venv.create(home, symlinks=os.name != "nt")
    run(*PIP, "--python", home, "install", "--no-deps", "--no-compile", requirement)
    return sysconfig.get_paths("venv", {"base": home})


def contents(paths):
    """Of the packages and the commands, without the environment's own place."""
    home, library = Path(paths["data"]), Path(paths["purelib"])
    files = (
        *library.glob("ssfbm/**/*.*"),
        *library.glob("ssfbm_dashboard/**/*.*"),
        *Path(paths["scripts"]).glob("ssfbm*"),
    )
    return {file.relative_to(home): file.read_bytes().replace(bytes(home), b"") for file in files}


def test_a_wheel_and_git_install_the_same_and_that_serves_the_styled_dashboard(clone, tmp_path, visit):
    run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, clone)
    [wheel] = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if "dist-info" not in name}
    homes = {"ssfbm": "ssfbm", "components": "ssfbm_dashboard", "assets": "ssfbm_dashboard/assets"}
    files = (name.split("/", 1) for name in run("git", "ls-files", *homes, cwd=clone).splitlines())
    assert packed == {f"{homes[folder]}/{name}" for folder, name in files}

    paths = install(f"git+{clone.as_uri()}", tmp_path / "git")
    assert len(contents(paths)) == len(packed) + 2
    assert contents(paths) == contents(install(wheel, tmp_path / "wheel"))

    # Borrow the dependencies. A path in a .pth file does not bring the editable install with it.
    (Path(paths["purelib"]) / "dependencies.pth").write_text(site.getsitepackages()[-1])
    # And the compiled kernel, which Numba takes only if the installed sources are the same.
    for compiled in ROOT.glob("ssfbm/_engine/__pycache__/*.nb?"):
        copy = paths["purelib"] / compiled.relative_to(ROOT)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(compiled, copy)

    with serving([Path(paths["scripts"]) / "ssfbm-dashboard"], cwd=tmp_path) as server:
        listening = [
            each.laddr.ip for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"
        ]
        assert listening == ["127.0.0.1"]
        app = visit("learn", url=server.url)
        expect(app["#equations mjx-container"].first).to_be_visible()
        expect(app["#play-news"]).to_have_text("Of 24 fibers: 24 pulled.")
        app.go("Explore")
        app.shows(preset("five-cycles"))
        expect(app["body"]).to_have_css("background-color", "rgb(243, 245, 248)")
        expect(app["#load"]).to_have_css("border-top-style", "solid")
        app.page.close()
