"""Jobs as processes on this machine."""

import multiprocessing
import os
import signal
import threading
from typing import Any

from ..settings import Settings
from .board import Board
from .disk import DiskStore
from .manager import Manager
from .process import JobCallback, run_job


def _job_process(job: str, callback: JobCallback, settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its jobs
    run_job(Board(DiskStore(settings.cache_dir)), job, callback, settings.job_seconds)
    os._exit(0)  # without waiting for threads that are still at work


class LocalManager(Manager):
    def __init__(self, settings: Settings, preload: str) -> None:
        self.settings = settings
        self.processes: Any = multiprocessing.get_context("spawn")
        if "forkserver" in multiprocessing.get_all_start_methods():
            self.processes = multiprocessing.get_context("forkserver")
            self.processes.set_forkserver_preload([preload])
        store = DiskStore(settings.cache_dir)
        try:
            with store.cache:  # closes it: an open database must not be carried across gunicorn's fork
                super().__init__(Board(store))
        except store.faults as error:
            raise SystemExit(
                f"Cannot use the cache directory: {error}. Set SSFBM_CACHE_DIR to another."
            ) from None

    def places(self) -> int:
        return self.settings.max_jobs

    def warm_up(self) -> None:
        """Start the fork server."""
        self._watch(self.processes.Process(daemon=True))

    def start(self, job: str, callback: str) -> None:
        details = job, self.callbacks[callback], self.settings
        self._watch(self.processes.Process(target=_job_process, args=details, daemon=True), job)

    def _watch(self, process: multiprocessing.Process, job: str | None = None) -> None:
        """See a process through, so that it leaves no zombie and its death is noticed at once."""

        def see_through() -> None:
            try:
                process.start()
                process.join()
            finally:
                if job:
                    self.board.note_exit(job)

        threading.Thread(target=see_through, daemon=True).start()
