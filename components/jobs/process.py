"""What a job's process does: wait for its turn, work, and end itself when it is no longer wanted.

A job that ends itself needs no signal from a web worker, so none can reach the wrong process.
"""

import os
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .board import Board

_TICK_SECONDS = 0.2


@dataclass(frozen=True)
class JobLimits:
    at_once: int = 2
    waiting: int = 40
    seconds: float = 600


def overdue(seconds: float) -> str:
    return f"The job was stopped at this server's limit of {seconds:g} s. Try a smaller one."


def run_job(directory: Path, job: str, limits: JobLimits, callback: Callable[..., Any], args: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its jobs
    if hasattr(os, "nice"):
        os.nice(10)  # sliders come first
    board = Board(directory)

    def work() -> None:
        board.post("result", job, callback(lambda progress: board.post("progress", job, progress), *args))

    worker = threading.Thread(target=work, daemon=True)
    while (ahead := board.beat(job)) is not None and ahead >= limits.at_once:
        board.post("progress", job, {"place": ahead - limits.at_once + 1})
        time.sleep(_TICK_SECONDS)
    if ahead is not None:
        deadline = time.monotonic() + limits.seconds
        worker.start()
        while worker.is_alive() and board.beat(job) is not None:
            if time.monotonic() > deadline:
                board.post("result", job, {"error": overdue(limits.seconds)})
                break
            worker.join(_TICK_SECONDS)
    board.leave(job)
    os._exit(0)  # without waiting for threads that are still at work
