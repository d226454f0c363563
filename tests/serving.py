"""Starts a real dashboard in a process of its own."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import requests

BIN = Path(sys.executable).parent
DASHBOARD = (BIN / "ssfbm-dashboard",)
GUNICORN = BIN / "gunicorn", "--config", "python:ssfbm_dashboard.gunicorn_config"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=60):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def is_healthy(url):
    try:
        return requests.get(f"{url}healthz", timeout=30).text == "OK"
    except requests.RequestException:
        return False


def environment(**settings):
    return os.environ | {f"SSFBM_{name.upper()}": str(value) for name, value in settings.items()}


@contextmanager
def running(command, cwd=None, **settings):
    with subprocess.Popen(command, cwd=cwd, env=environment(**settings)) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def serving(command=DASHBOARD, cwd=None, **settings):
    """Yields the process, with its address as `url`."""
    with tempfile.TemporaryDirectory() as cache:
        settings = {"cache_dir": cache, "port": free_port()} | settings
        with running(command, cwd, **settings) as process:
            process.cache, process.url = Path(settings["cache_dir"]), f"http://127.0.0.1:{settings['port']}/"
            wait_until(lambda: process.poll() is not None or is_healthy(process.url), seconds=120)
            assert process.poll() is None, "the server did not start"
            yield process
