"""Settings, and what may stand in the way of a start."""

import os
import socket
import subprocess
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from serving import DASHBOARD, environment

from components.cli import main
from components.hosting.settings import Settings, settings, usable_cores

on_linux = pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux")


def test_a_bad_setting_is_named():
    done = subprocess.run(DASHBOARD, env=environment(max_jobs="many"), capture_output=True, text=True)
    assert done.stderr.startswith("SSFBM_MAX_JOBS=many: ")


def test_a_kubernetes_service_named_ssfbm_is_no_setting(monkeypatch):
    for name, value in {"PORT": "tcp://127.0.0.1:80", "PORT_80_TCP_PORT": "80", "SERVICE_PORT": "80"}.items():
        monkeypatch.setenv(f"SSFBM_{name}", value)
    assert settings.__wrapped__().port == 8050
    monkeypatch.setenv("SSFBM_PORT", "eighty")
    with pytest.raises(SystemExit, match="SSFBM_PORT=eighty"):
        settings.__wrapped__()


@on_linux
def test_the_budget_counts_the_cores_that_the_process_may_use(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert 0 < Settings(job_seconds=10).core_seconds <= 20  # less under a container's quota
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu.max": "150000 100000\n"}, 1.5),
        ({"cpu.max": "1600000 100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
    ],
)
def test_a_containers_quota_counts_too(files, cores, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _pid: range(8), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores


@on_linux
def test_a_busy_port_is_noticed_under_the_rules_of_windows(monkeypatch):
    """There, SO_REUSEADDR does what SO_REUSEPORT does here."""
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as first:
        monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
        monkeypatch.setattr(socket, "os", SimpleNamespace(name="nt"))
        monkeypatch.setattr("components.server.warm_up", lambda: pytest.fail("it shares the port"))
        done = CliRunner().invoke(main, ["--host", "127.0.0.1", "--port", str(first.getsockname()[1])])
    assert "Address already in use" in done.output
    assert done.exit_code == 1
