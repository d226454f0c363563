"""Jobs as processes on this machine."""

import logging
import multiprocessing
import os
import signal
import threading
from multiprocessing import forkserver, util
from pathlib import Path
from typing import Any

from ..settings import Settings
from .board import Board
from .disk import DiskStore, make_private
from .manager import Manager
from .process import JobCallback, run_job

_UNKNOWN_EXIT = 255  # the fork server has died, or another thread has read the code first
_log = logging.getLogger(__name__)


def _job_process(job: str, callback: JobCallback, settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its jobs
    store = DiskStore(settings.cache_dir, settings.store_seconds)
    run_job(Board(store), job, callback, settings.job_seconds)
    os._exit(0)  # without waiting for threads that are still at work


def _retire_unreachable_fork_server() -> None:
    """Its socket is in the temporary folder, which systems clean. Python replaces only one that has died."""
    make_private(Path(util.get_temp_dir()))
    server: Any = forkserver._forkserver
    with server._lock:
        if server._forkserver_pid is None or Path(server._forkserver_address).exists():
            return
        _log.warning("The temporary folder was emptied. Jobs get a new fork server.")
        os.close(server._forkserver_alive_fd)  # it then ends after its last job
        threading.Thread(target=os.waitpid, args=(server._forkserver_pid, 0), daemon=True).start()
        server._forkserver_pid = None


class LocalManager(Manager):
    def __init__(self, settings: Settings, preload: str) -> None:
        self.settings = settings
        self.processes: Any = multiprocessing.get_context("spawn")
        if "forkserver" in multiprocessing.get_all_start_methods():
            self.processes = multiprocessing.get_context("forkserver")
            self.processes.set_forkserver_preload([preload])
        store = DiskStore(settings.cache_dir, settings.store_seconds)
        try:
            with store.cache:  # closes it: an open database must not be carried across gunicorn's fork
                store.sweep()
                super().__init__(Board(store), settings.store_seconds)
        except store.faults as error:
            raise SystemExit(
                f"Cannot use the cache directory {store.directory}: {error}. "
                "Delete it, or set SSFBM_CACHE_DIR to another."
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
                if self.processes.get_start_method() == "forkserver":
                    _retire_unreachable_fork_server()
                process.start()
                process.join()
            except (OSError, EOFError) as error:
                _log.error("A job's process could not be started: %r", error)
            if process.exitcode in (0, _UNKNOWN_EXIT):
                return  # it has seen to the board itself, or its lease will run out
            if process.exitcode:
                _log.error("A job's process ended with code %s.", process.exitcode)
            if job:
                self.note_exit(job)

        threading.Thread(target=see_through, daemon=True).start()
