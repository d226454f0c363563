"""Processes for a full search. A third of its short runs is Python, in which threads wait for each other."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ..studies._runner import cores

_MOST = 12  # the later rounds have few starts, and each process needs 250 MB


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer
    threading.Thread(target=_end_with_parent, daemon=True).start()


@contextmanager
def processes() -> Iterator[Executor]:
    pool = ProcessPoolExecutor(min(cores(), _MOST), multiprocessing.get_context("spawn"), _prepare)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
