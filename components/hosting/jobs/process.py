"""What a job's process does: work, and stop when it is late or no longer wanted.

A job that ends itself needs no signal from a web worker, so none can reach the wrong process.
"""

import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

from ..bodies import JOB_BYTES, encode, parse
from ..tasks import Channel, Json, Progress, answer_as_job, refusal_or
from .board import Board
from .messages import overdue

_TICK_SECONDS = 0.2


@dataclass(frozen=True)
class JobCallback:
    """A channel's background callback. Unlike a closure, it can be sent to another process."""

    channel: Channel
    __wrapped__ = staticmethod(answer_as_job)  # Dash names a callback after its source

    def __call__(self, set_progress: Progress, body: bytes) -> Json:
        return refusal_or(lambda: answer_as_job(self.channel.plan, set_progress, parse(body)))

    def takes(self, body: bytes) -> bool:
        return self.channel.takes_files or len(body) <= JOB_BYTES


def _give_way(patient: bool) -> None:
    """Quick calls come first, and studies last."""
    with suppress(AttributeError, OSError):  # not every system has these
        os.nice(10)
        if patient:
            # Unlike a nice process, this one leaves its core looking free to a web worker that wakes.
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def run_job(board: Board, job: str, callback: JobCallback, seconds: float) -> None:
    """The process has to exit afterwards, since a thread of it may still be at work."""
    _give_way(callback.channel.patient)
    request, results = board.take("request", job), []

    def work(body: bytes) -> None:
        results.append(encode(callback(lambda news: board.post("progress", job, encode(news)), body)))

    if request is None or not board.beat(job):
        return
    deadline = time.monotonic() + seconds
    worker = threading.Thread(target=work, args=(request,), daemon=True)
    worker.start()
    while worker.is_alive() and time.monotonic() < deadline and board.beat(job):
        worker.join(_TICK_SECONDS)
    if worker.is_alive() or results:
        result = results[0] if results else encode(overdue(seconds))
        while board.beat(job) and not board.deliver(job, result):
            time.sleep(_TICK_SECONDS)
