"""Dash's background callbacks, with a cap, a deadline, two lines and a plain message for every end.

Dash's own managers have none of these. The one on disk also forks the threaded server, which can hang
the child in SQLite, and kills jobs while it holds the cache's lock, which stalls every other user.
"""

import json
import logging
import secrets
import time
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager

from ..bodies import TOO_LARGE, encode
from ..tasks import Json
from .board import Board
from .messages import DIED, FULL, OUT_OF_REACH
from .process import JobCallback


class Manager(BaseBackgroundCallbackManager):
    """A job that waits is only an entry on the board. The poll that finds its turn come starts it."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self.callbacks: dict[str, JobCallback] = {}
        # Dash signs job handles with this, so all workers need the same one.
        self.secret = board.store.update("ssfbm-secret", lambda secret: secret or secrets.token_bytes())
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
        try:
            if not callback.takes(body):
                self.board.post("result", key, encode({"error": TOO_LARGE}))
            elif self.board.join(key, job_fn, callback.channel.patient, body, self.places()):
                self._advance(key, job_fn)
            else:
                self.board.post("result", key, encode(FULL))
        except self.board.store.faults as fault:
            logging.getLogger(__name__).error("A job could not be started: %s", fault)
            self.terminate_job(key)
        return key

    def _advance(self, job: str, callback: str) -> int | None:
        """Start a waiting job if its turn has come. If not, return its number in the line."""
        number = self.board.claim_turn(job, self.places())
        if number == 0:
            self.start(job, callback)
        return number

    def get_progress(self, key: str) -> list[Json]:
        with suppress(*self.board.store.faults):  # `get_result` says so
            entry = self.board.renew(key)
            if entry and entry.stage == "waiting" and (number := self._advance(key, entry.callback)):
                return [{"place": number, "since": time.time()}]
            if news := self.board.take("progress", key):
                return [json.loads(news)]
        return [{"alive": time.time()}]  # even with no news, the page learns that the server is there

    def get_result(self, key: str, job: object) -> Any:
        try:
            entry = self.board.jobs().get(key)
            if entry and entry.stage != "done":
                return self.UNDEFINED
            result = self.board.take("result", key)
        except self.board.store.faults:
            return OUT_OF_REACH
        return json.loads(result) if result else DIED

    def job_running(self, job: str) -> bool:
        return True  # every job ends with a result, if only the one that says it died

    def terminate_job(self, job: str | None) -> None:
        if job:
            with suppress(*self.board.store.faults):  # its lease then runs out
                self.board.end(job)

    def get_updated_props(self, key: str) -> Json:
        return {}
