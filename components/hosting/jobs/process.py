"""What a job's process does: wait for its turn, work, and end itself when it is no longer wanted.

A job that ends itself needs no signal from a web worker, so none can reach the wrong process.
"""

import os
import signal
import threading
import time
from collections.abc import Callable
from typing import Any

from ..settings import Settings
from .board import Board
from .messages import overdue

_TICK_SECONDS = 0.2


def run_job(job: str, settings: Settings, callback: Callable[..., Any], args: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its jobs
    if hasattr(os, "nice"):
        os.nice(10)  # sliders come first
    board = Board(settings.cache_dir)

    def work() -> None:
        board.post("result", job, callback(lambda progress: board.post("progress", job, progress), *args))

    worker = threading.Thread(target=work, daemon=True)
    while (ahead := board.beat(job)) is not None and ahead >= settings.max_jobs:
        board.post("progress", job, {"place": ahead - settings.max_jobs + 1, "since": time.time()})
        time.sleep(_TICK_SECONDS)
    if ahead is not None:
        deadline = time.monotonic() + settings.job_seconds
        worker.start()
        while worker.is_alive() and board.beat(job) is not None:
            if time.monotonic() > deadline:
                board.post("result", job, overdue(settings.job_seconds))
                break
            worker.join(_TICK_SECONDS)
    board.leave(job)
    os._exit(0)  # without waiting for threads that are still at work
