"""Starts a real dashboard in a process of its own."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

BIN = Path(sys.executable).parent


@contextmanager
def serving(command=(BIN / "ssfbm-dashboard", "--port", "0"), cwd=None, **settings):
    """Yields the process, whose `url` is its address."""
    env = os.environ | {name: str(value) for name, value in settings.items()}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=cwd, env=env) as process:
        try:
            process.url = re.search(r"http://\S+", process.stdout.readline()).group()
            yield process
        finally:
            process.terminate()
