"""Processes for a full search. A third of its short runs is Python, in which threads wait for each other."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from ..studies._runner import cores
from .common import tell

_MOST = 12  # the later rounds have few starts, and each process needs 250 MB
_CARRYING_ON = "A process of the search was killed, perhaps for lack of memory. The fit goes on, more slowly."


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer
    threading.Thread(target=_end_with_parent, daemon=True).start()


class _Pool(Executor):
    """Processes; and once one of them has been killed, threads, which need less memory. A fit calls only `map`."""

    def __init__(self) -> None:
        self._size = min(cores(), _MOST)
        self._executor: Executor = ProcessPoolExecutor(
            self._size, multiprocessing.get_context("spawn"), _prepare
        )

    def map(
        self,
        fn: Callable[..., Any],
        *iterables: Iterable[Any],
        timeout: float | None = None,
        chunksize: int = 1,
    ) -> Iterator[Any]:
        tasks, done = list(zip(*iterables, strict=True)), 0
        try:
            # Not the pool's own `map`: that cancels futures while a broken pool fails them, and both complain.
            for future in [self._executor.submit(fn, *task) for task in tasks]:
                yield future.result(timeout)
                done += 1
        except BrokenExecutor:
            tell([], [_CARRYING_ON], err=True)
            self._executor.shutdown()
            self._executor = ThreadPoolExecutor(self._size)
            yield from self._executor.map(lambda task: fn(*task), tasks[done:])

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._executor.shutdown(wait, cancel_futures=cancel_futures)


@contextmanager
def processes() -> Iterator[Executor]:
    pool = _Pool()
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
