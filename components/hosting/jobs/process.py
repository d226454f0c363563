"""What a job's process does: see the work through, and stop it when it is late or no longer wanted.

A job that ends itself needs no signal from a web worker, so none can reach the wrong process. The work
has a process of its own at low priority, which on a busy machine may stand still for seconds. That one
never touches the board, so it can neither miss a heartbeat nor keep a lock from others.
"""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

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


def _work(callback: JobCallback, request: bytes, pipe: Connection) -> None:
    result = callback(lambda news: pipe.send(("progress", encode(news))), request)
    pipe.send(("result", encode(result)))


def _exit_once_closed(pipe: Connection) -> None:
    pipe.poll(None)
    os._exit(0)


@contextmanager
def _working(callback: JobCallback, request: bytes) -> Iterator[Connection]:
    """Yields the pipe on which the work reports."""
    ours, theirs = multiprocessing.Pipe()
    if "fork" not in multiprocessing.get_all_start_methods():  # a thread, which ends with this process
        _give_way(patient=False)
        threading.Thread(target=_work, args=(callback, request, theirs), daemon=True).start()
        yield ours
    elif child := os.fork():  # multiprocessing lets no daemon have children
        theirs.close()
        try:
            yield ours
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    else:
        try:
            ours.close()
            threading.Thread(target=_exit_once_closed, args=(theirs,), daemon=True).start()
            _give_way(callback.channel.patient)
            _work(callback, request, theirs)
        except Exception:
            logging.getLogger(__name__).exception("A job failed")
        finally:
            os._exit(0)


def run_job(board: Board, job: str, callback: JobCallback, seconds: float) -> None:
    request, results = board.take("request", job), []
    if request is None or not board.beat(job):
        return

    def relay(pipe: Connection) -> None:
        with suppress(EOFError, OSError):  # the work was ended
            while (message := pipe.recv())[0] == "progress":
                board.post("progress", job, message[1])
            results.append(message[1])

    deadline = time.monotonic() + seconds
    with _working(callback, request) as pipe:
        listener = threading.Thread(target=relay, args=(pipe,), daemon=True)
        listener.start()
        while listener.is_alive() and board.beat(job):
            if time.monotonic() > deadline:
                results.append(encode(overdue(seconds)))
                break
            listener.join(_TICK_SECONDS)
        # Before the work's process is waited for, which may be slow to go.
        while results and board.beat(job) and not board.deliver(job, results[0]):
            time.sleep(_TICK_SECONDS)
