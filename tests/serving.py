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


def is_healthy(url):
    try:
        return requests.get(f"{url}healthz", timeout=30).text == "OK"
    except requests.RequestException:
        return False


@contextmanager
def running(command, cwd=None, **variables):
    env = os.environ | {name: str(value) for name, value in variables.items()}
    with subprocess.Popen(command, cwd=cwd, env=env) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def serving(command=(BIN / "ssfbm-dashboard",), cwd=None, **settings):
    """Yields the process, with its address as `url`."""
    with tempfile.TemporaryDirectory() as cache:
        settings = {"cache_dir": cache, "port": free_port()} | settings
        with running(
            command, cwd, **{f"SSFBM_{name.upper()}": value for name, value in settings.items()}
        ) as process:
            process.cache, process.url = Path(settings["cache_dir"]), f"http://127.0.0.1:{settings['port']}/"
            wait_until(lambda: process.poll() is not None or is_healthy(process.url), seconds=120)
            assert process.poll() is None, "the server did not start"
            yield process
