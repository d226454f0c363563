"""Builds the real Dockerfile with buildah and runs it. `make test-image` runs this; it needs Debian and root.

The base is a minimal Debian made on the spot, so that no image registry is needed.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

import psutil
import pytest
from chromium import launch
from driving import Dashboard
from playwright.sync_api import expect, sync_playwright
from serving import free_port, is_healthy, wait_until

ROOT = Path(__file__).parents[2]
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


def run(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


@pytest.fixture
def buildah(tmp_path):
    if not (shutil.which("buildah") and shutil.which("debootstrap")):
        run("apt-get", "update", "-qq")
        run(
            "env",
            "DEBIAN_FRONTEND=noninteractive",
            "apt-get",
            "install",
            "-qqy",
            "--no-install-recommends",
            "buildah",
            "debootstrap",
        )
    yield "buildah", "--storage-driver", "vfs", "--root", tmp_path / "images", "--runroot", tmp_path / "run"
    shutil.rmtree(tmp_path)  # several gigabytes


def build(buildah, folder):
    run(
        "debootstrap",
        "--variant=minbase",
        "--include=python3,python3-venv,ca-certificates",
        "bookworm",
        folder,
    )
    base = run(*buildah, "from", "scratch")
    run(*buildah, "add", base, folder, "/")
    run(*buildah, "config", "--env", "PATH=/usr/sbin:/usr/bin:/sbin:/bin", base)
    run(*buildah, "commit", "--rm", base, "base")
    options = (
        "--isolation",
        "chroot",
        "--format",
        "docker",
        "--pull-never",
        "--build-arg",
        "BASE_IMAGE=localhost/base",
    )
    run(*buildah, "bud", *options, "-v", f"{CERTIFICATES}:{CERTIFICATES}:ro", "-t", "ssfbm", ROOT)
    return json.loads(run(*buildah, "inspect", "--type", "image", "ssfbm"))["Docker"]["config"]


def test_the_image_serves_the_dashboard(buildah, tmp_path):
    config = build(buildah, tmp_path / "base")
    root, port = run(*buildah, "mount", run(*buildah, "from", "--pull-never", "ssfbm")), free_port()
    variables = [*config["Env"], "SSFBM_HOST=127.0.0.1", f"SSFBM_PORT={port}", "HOME=/tmp"]
    assert "SSFBM_HOST=0.0.0.0" in config["Env"]

    # `buildah run` has no read-only mode, so these mounts stand in for `--read-only --tmpfs /tmp`.
    mounts = (
        f"mount --bind {root} {root} && mount -o remount,bind,ro {root} && mount -t tmpfs tmpfs {root}/tmp && "
        f'mount -t proc proc {root}/proc && mount --rbind /dev {root}/dev && exec "$@"'
    )
    inside = (
        "unshare",
        "--mount",
        "sh",
        "-c",
        mounts,
        "--",
        "chroot",
        f"--userspec={config['User']}",
        root,
        "env",
        "-iC",
        "/tmp",
        *variables,
    )
    with subprocess.Popen(
        [*inside, *config["Entrypoint"], *config["Cmd"]], stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            url = f"http://127.0.0.1:{port}/"
            wait_until(lambda: server.poll() is not None or is_healthy(url))
            assert psutil.Process(server.pid).uids().real == 10001
            assert os.statvfs(f"/proc/{server.pid}/root/opt").f_flag & os.ST_RDONLY
            health = [*inside, *config["Healthcheck"]["Test"][1:]]
            run(*health)
            with sync_playwright() as playwright:
                app = Dashboard(launch(playwright).new_page(), url, "studies")
                expect(app["#study-summary"]).to_have_text("The bundle survives all 6 runs.", timeout=60_000)
                assert app.faults == []
        finally:
            server.terminate()
            print(log := server.stderr.read())
    assert server.returncode == 0
    assert "Compiling" not in log
    assert "Error" not in log
    assert subprocess.run(health, capture_output=True).returncode != 0
