"""Finds nginx and Redis for the tests. Run as a script, it fetches Debian's packages if they are missing.

They are unpacked into the virtual environment, not installed, so that no system service starts.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

PROGRAMS = "nginx", "redis-server"
HOME = Path(sys.prefix) / "debian"


def find(program):
    return shutil.which(
        program,
        path=os.pathsep.join([os.environ["PATH"], "/usr/sbin", f"{HOME}/usr/bin", f"{HOME}/usr/sbin"]),
    )


def command(program):
    if not find(program):
        raise RuntimeError(
            f"No {program} found. `make test` fetches it on Debian and Ubuntu; elsewhere, install it."
        )
    libraries = os.pathsep.join(map(str, HOME.glob("**/lib/*-linux-gnu")))
    return ["env", f"LD_LIBRARY_PATH={libraries}", find(program)]


if (
    __name__ == "__main__"
    and (missing := [name for name in PROGRAMS if not find(name)])
    and shutil.which("apt-get")
):
    if os.geteuid() == 0:
        subprocess.run(["apt-get", "update", "-qq"], check=True)
    (HOME / "packages/partial").mkdir(parents=True, exist_ok=True)
    options = "-o", f"Dir::Cache::archives={HOME}/packages", "-o", "Debug::NoLocking=1"
    subprocess.run(
        ["apt-get", "install", "-qqy", "--download-only", "--no-install-recommends", *options, *missing],
        check=True,
    )
    for package in HOME.glob("packages/*.deb"):
        subprocess.run(["dpkg", "--extract", package, HOME], check=True)
