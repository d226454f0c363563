"""Background callbacks as processes on this machine.

Dash's own manager forks the threaded server, which can hang the child in SQLite, and kills jobs while
it holds the cache's lock, which stalls every other user. It also has no cap and no deadline.
"""

import multiprocessing
import threading
import time
from collections.abc import Callable
from typing import Any

from dash import DiskcacheManager

from ..settings import Settings
from .board import Board
from .messages import DIED, FULL
from .process import run_job

_MOST_WAITING = 40


class LocalManager(DiskcacheManager):
    """A job's id is its cache key."""

    def __init__(self, settings: Settings, preload: str) -> None:
        self.board, self.settings = Board(settings.cache_dir), settings
        self.processes: Any = multiprocessing.get_context("spawn")
        if "forkserver" in multiprocessing.get_all_start_methods():
            self.processes = multiprocessing.get_context("forkserver")
            self.processes.set_forkserver_preload([preload])
        try:
            super().__init__(self.board.cache)
        except OSError as error:
            raise SystemExit(
                f"Cannot use the cache directory: {error}. Set SSFBM_CACHE_DIR to another."
            ) from None

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        with self.handle:  # closes it: an open database must not be carried across gunicorn's fork
            return super().get_or_create_signing_secret(generate)

    def warm_up(self) -> None:
        """Start the fork server now, so that the first job need not wait for it."""
        threading.Thread(target=self._run, args=(self.processes.Process(daemon=True),), daemon=True).start()

    def make_job_fn(self, fn: Callable[..., Any], progress: object, key: object = None) -> Callable[..., Any]:
        return fn

    def call_job_fn(self, key: str, job_fn: Callable[..., Any], args: Any, context: object) -> str:
        if self.board.join(key, room=self.settings.max_jobs + _MOST_WAITING):
            details = key, self.settings, job_fn, args
            process = self.processes.Process(target=run_job, args=details, daemon=True)
            threading.Thread(target=self._run, args=(process, key), daemon=True).start()
        else:
            self.board.post("result", key, FULL)
        return key

    def _run(self, process: multiprocessing.Process, job: str | None = None) -> None:
        """See a process through, so that it leaves no zombie and its death is noticed at once."""
        try:
            process.start()
            process.join()
        finally:
            if job:
                self.board.leave(job)

    def get_progress(self, key: str) -> list[dict[str, Any]]:
        self.board.renew_lease(key)
        # Even with no news, the page learns that the server is still there.
        return [self.board.take("progress", key) or {"alive": time.time()}]

    def get_result(self, key: str, job: object) -> Any:
        alive = key in self.board.line()  # asked first: a job posts its result before it leaves
        return self.board.take("result", key) or (self.UNDEFINED if alive else DIED)

    def job_running(self, job: str) -> bool:
        return True  # every job ends with a result, if only the one that says it died

    def terminate_job(self, job: str | None) -> None:
        if job:
            self.board.leave(job)

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}
