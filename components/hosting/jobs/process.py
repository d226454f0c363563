"""What a job's process does: work, and stop when it is late or no longer wanted.

A job that ends itself needs no signal from a web worker, so none can reach the wrong process.
"""

import os
import threading
import time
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


def run_job(board: Board, job: str, callback: JobCallback, seconds: float) -> None:
    """The process has to exit afterwards, since a thread of it may still be at work."""
    if hasattr(os, "nice"):
        os.nice(19 if callback.channel.patient else 5)  # quick calls come first, and studies last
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
