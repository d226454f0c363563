"""Keeps a store that has stalled from taking all of a web worker's threads, which the sliders need too."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .board import Store

_log = logging.getLogger(__name__)


class OutageError(Exception):
    """The store has been failing for `seconds`."""

    def __init__(self, is_full: bool, seconds: float) -> None:
        self.is_full, self.seconds = is_full, seconds


class CircuitBreaker:
    """After a fault, callers fail at once. Now and then, one of them tries the store again."""

    def __init__(self, store: Store, wait_seconds: float) -> None:
        self._store, self._wait_seconds = store, wait_seconds
        self._lock = threading.Lock()
        self._stalled_until: float | None = None
        self._failing_since: float | None = None

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turns the store's faults into an `OutageError`, and logs the first of each outage."""
        start = time.monotonic()
        with self._lock:
            if self._stalled_until is not None:
                if start < self._stalled_until:
                    raise self._outage(is_full=False)
                self._stalled_until = start + self._wait_seconds  # for the others, while this one tries
        try:
            yield
        except self._store.faults as fault:
            end, is_full = time.monotonic(), self._store.is_full(fault)
            with self._lock:
                if self._failing_since is None:
                    self._failing_since = start
                    _log.error("The jobs' store %s: %r", "is full" if is_full else "is out of reach", fault)
                # A fault that comes at once holds up nobody.
                has_stalled = end - start > self._wait_seconds / 2 and not is_full
                self._stalled_until = end + self._wait_seconds if has_stalled else None
                raise self._outage(is_full) from fault
        with self._lock:
            self._failing_since = self._stalled_until = None

    def _outage(self, is_full: bool) -> OutageError:
        now = time.monotonic()
        return OutageError(is_full, now - (self._failing_since or now))
