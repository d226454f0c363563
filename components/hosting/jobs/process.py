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
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

from ..bodies import JOB_BYTES, encode, parse
from ..tasks import Channel, Json, Progress, answer_as_job, refusal_or
from .board import LEASE_SECONDS, Board
from .messages import NO_ROOM, overdue

_TICK_SECONDS = 0.2
_log = logging.getLogger(__name__)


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
def _working(callback: JobCallback, request: bytes) -> Iterator[tuple[Connection, Callable[[], None]]]:
    """Yields the pipe on which the work reports, and a way to stop it without waiting for it."""
    ours, theirs = multiprocessing.Pipe()
    if "fork" not in multiprocessing.get_all_start_methods():  # a thread, which ends with this process
        _give_way(patient=False)
        threading.Thread(target=_work, args=(callback, request, theirs), daemon=True).start()
        yield ours, lambda: None
    elif child := os.fork():  # multiprocessing lets no daemon have children
        theirs.close()
        try:
            yield ours, lambda: os.kill(child, signal.SIGKILL)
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
            _log.exception("A job failed")
        finally:
            os._exit(0)


class _Contact:
    """A job's dealings with the board. It bears a failing store for as long as its lease could last."""

    def __init__(self, board: Board, job: str) -> None:
        self.board, self.job = board, job
        self.last_beat = time.monotonic()

    def is_wanted(self) -> bool:
        try:
            wanted = self.board.beat(self.job)
        except self.board.store.faults:
            if time.monotonic() - self.last_beat > LEASE_SECONDS:
                raise
            return True
        self.last_beat = time.monotonic()
        return wanted

    def report(self, progress: bytes) -> None:
        with suppress(*self.board.store.faults):  # the next report holds all that this one does
            self.board.post("progress", self.job, progress)

    def deliver(self, result: bytes) -> None:
        while self.is_wanted():
            try:
                if self.board.deliver(self.job, result):
                    return
            except self.board.store.faults as fault:
                if self.board.store.is_full(fault) and result != encode(NO_ROOM):
                    _log.error("There is no room for a job's result: %r", fault)
                    result = encode(NO_ROOM)
            time.sleep(_TICK_SECONDS)


def _see_through(contact: _Contact, callback: JobCallback, request: bytes, seconds: float) -> None:
    results = []

    def relay(pipe: Connection) -> None:
        with suppress(EOFError, OSError):  # the work was ended
            while (message := pipe.recv())[0] == "progress":
                contact.report(message[1])
            results.append(message[1])

    deadline = time.monotonic() + seconds
    with _working(callback, request) as (pipe, stop):
        listener = threading.Thread(target=relay, args=(pipe,), daemon=True)
        listener.start()
        while listener.is_alive():
            if not contact.is_wanted():
                return
            if time.monotonic() > deadline:
                results.append(encode(overdue(seconds)))
                stop()
                break
            listener.join(_TICK_SECONDS)
        if results:  # before the work's process is waited for, which may be slow to go
            contact.deliver(results[0])
        else:
            _log.error("A job's work ended without a result. It may have been killed for lack of memory.")


def run_job(board: Board, job: str, callback: JobCallback, seconds: float) -> None:
    try:
        request = board.read("request", job)
        if not board.begin(job):
            return
        if request is not None:
            board.discard("request", job)
            _see_through(_Contact(board, job), callback, request, seconds)
        board.note_exit(job)
    except board.store.faults as fault:
        _log.error("A job was given up: %r", fault)
