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


@pytest.fixture(scope="module")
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


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_serves_the_styled_dashboard(source, clone, tmp_path, visit):
    requirement = f"git+{clone.as_uri()}"
    if source == "wheel":
        run(*PIP, "wheel", "--no-deps", "--wheel-dir", tmp_path, clone)
        [requirement] = tmp_path.glob("*.whl")
        packed = {name for name in zipfile.ZipFile(requirement).namelist() if "dist-info" not in name}
        homes = {"ssfbm": "ssfbm", "components": "ssfbm_dashboard", "assets": "ssfbm_dashboard/assets"}
        files = (name.split("/", 1) for name in run("git", "ls-files", *homes, cwd=clone).splitlines())
        sources = {f"{homes[folder]}/{name}" for folder, name in files}
        assert packed == sources

    home = tmp_path / "venv"
    venv.create(home, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": home})
    run(*PIP, "--python", home, "install", "--no-deps", requirement)
    # Borrow the dependencies. A path in a .pth file does not bring the editable install with it.
    (Path(paths["purelib"]) / "dependencies.pth").write_text(site.getsitepackages()[-1])
    # And the compiled kernel, which Numba takes only if the installed sources are the same.
    for compiled in ROOT.glob("ssfbm/_engine/__pycache__/*.nb?"):
        shutil.copy(compiled, paths["purelib"] / compiled.relative_to(ROOT))

    with serving([Path(paths["scripts"]) / "ssfbm-dashboard"], cwd=tmp_path) as server:
        listening = [
            each.laddr.ip for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"
        ]
        assert listening == ["127.0.0.1"]
        app = visit("learn", url=server.url)
        expect(app["#equations mjx-container"].first).to_be_visible()
        app.go("Explore")
        app.shows(preset("five-cycles"))
        expect(app["body"]).to_have_css("background-color", "rgb(243, 245, 248)")
        expect(app["#load"]).to_have_css("border-top-style", "solid")
        app.page.close()
