"""Dash's background callbacks, with a cap, a deadline, two lines and a plain message for every end.

Dash's own managers have none of these. The one on disk also forks the threaded server, which can hang
the child in SQLite, and kills jobs while it holds the cache's lock, which stalls every other user.
"""

import json
import secrets
import time
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager

from ..bodies import TOO_LARGE
from ..tasks import Json
from .board import NOT_BEGUN, Board, Entry
from .messages import DIED, FULL, NO_ROOM, NO_WORKER, OUT_OF_REACH
from .outage import CircuitBreaker, OutageError
from .process import JobCallback

NO_WORKER_SECONDS = 120  # long enough for a worker to restart and compile the kernel on a busy machine
_OUTAGE_WAITS = 3  # a job under way outlasts an outage of this many waits for the store
_SECRET = "ssfbm-secret"
# A refused job gets one of these names as its handle, so that saying why needs no store.
_REFUSALS = {
    "too-large": {"error": TOO_LARGE},
    "line-full": FULL,
    "no-room": NO_ROOM,
    "out-of-reach": OUT_OF_REACH,
}


def _refusal_for(outage: OutageError) -> str:
    return "no-room" if outage.is_full else "out-of-reach"


class Manager(BaseBackgroundCallbackManager):
    """A job that waits is only an entry on the board. The poll that finds its turn come starts it."""

    def __init__(self, board: Board, wait_seconds: float) -> None:
        self.board, self.wait_seconds = board, wait_seconds
        self.breaker = CircuitBreaker(board.store, wait_seconds)
        self.callbacks: dict[str, JobCallback] = {}
        # Dash signs job handles with this, so all workers need the same one.
        self.secret = board.store.get(_SECRET) or board.store.update(
            _SECRET, lambda secret: secret or secrets.token_bytes()
        )
        super().__init__(cache_by=None)

    @abstractmethod
    def places(self) -> int:
        """How many jobs of each line run at once."""

    @abstractmethod
    def start(self, job: str, callback: str) -> None: ...

    def warm_up(self) -> None:
        """Do now what the first job would have to wait for."""

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        return self.secret

    def make_job_fn(self, fn: JobCallback, progress: object, key: str = "") -> str:
        self.callbacks[key] = fn
        return key

    def build_cache_key(self, *_request: object, **_more: object) -> str:
        """The job's id. Dash's own would copy an upload twice to hash it."""
        return secrets.token_hex(16)

    def call_job_fn(self, key: str, job_fn: str, args: Any, context: object) -> str:
        """The request is JSON text, so that only the job's process has to parse it."""
        callback, [text] = self.callbacks[job_fn], args
        body = text.encode(errors="surrogatepass") if isinstance(text, str) else b""
        if not callback.takes(body):
            return "too-large"
        try:
            with self.breaker.guard():
                if not self.board.join(key, job_fn, callback.channel.patient, body, self.places()):
                    return "line-full"
                self._advance(key, job_fn)
        except OutageError as outage:
            self.terminate_job(key)
            return _refusal_for(outage)
        return key

    def _advance(self, job: str, callback: str) -> int | None:
        """Start a waiting job if its turn has come. If not, return its number in the line."""
        number = self.board.claim_turn(job, self.places())
        if number == 0:
            self.start(job, callback)
        return number

    def get_progress(self, key: str) -> list[Json]:
        news = None
        with suppress(OutageError), self.breaker.guard():  # `get_result` says so
            if entry := self.board.renew(key):
                news = self._news(key, entry)
        return [news or {"alive": time.time()}]  # even with no news, the page learns that the server is there

    def _news(self, job: str, entry: Entry) -> Json | None:
        if entry.stage in NOT_BEGUN and (number := self._advance(job, entry.callback)):
            return {"place": number, "noWorker": entry.no_worker_since is not None, "since": time.time()}
        progress = self.board.take("progress", job)
        return json.loads(progress) if progress else None

    def get_result(self, key: str, job: str | None) -> Any:
        """Once this has returned a result, Dash ends the job, which deletes it."""
        if job in _REFUSALS:
            return _REFUSALS[job]
        try:
            with self.breaker.guard():
                return self._result(key)
        except OutageError as outage:
            if outage.seconds < _OUTAGE_WAITS * self.wait_seconds:
                return self.UNDEFINED
            return _REFUSALS[_refusal_for(outage)]

    def _result(self, job: str) -> Any:
        entry = self.board.renew(job)  # which writes, and so fails if the store is full or locked
        if not entry:
            return DIED
        if entry.stage == "done":
            result = self.board.read("result", job)
            return json.loads(result) if result else DIED
        if entry.stage == "waiting" and entry.no_worker_since is not None:
            is_hopeless = self.board.store.now() - entry.no_worker_since > NO_WORKER_SECONDS
            return NO_WORKER if is_hopeless else self.UNDEFINED
        return self.UNDEFINED

    def job_running(self, job: str) -> bool:
        return True  # every job ends with a result, if only the one that says it died

    def terminate_job(self, job: str | None) -> None:
        if job and job not in _REFUSALS:
            with suppress(OutageError), self.breaker.guard():  # its lease then runs out
                self.board.end(job)

    def note_exit(self, job: str) -> None:
        """For a job whose process was killed, or could not be started."""
        with suppress(OutageError), self.breaker.guard():  # its lease then runs out
            self.board.note_exit(job)

    def get_updated_props(self, key: str) -> Json:
        return {}
