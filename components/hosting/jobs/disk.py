"""The board's store on one machine: a cache on disk."""

import os
import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import diskcache


def _make_private(directory: Path) -> None:
    # diskcache unpickles what it finds, so nobody else may be able to write there.
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid") and directory.lstat().st_uid != os.getuid():
        raise PermissionError(f"{directory} belongs to another user")
    directory.chmod(0o700)


class DiskStore:
    faults: tuple[type[Exception], ...] = OSError, sqlite3.Error, diskcache.Timeout

    def __init__(self, parent: Path) -> None:
        # One name for all workers, and a directory of our own whatever the parent is.
        self.directory = parent / f"ssfbm-jobs-{os.getuid() if hasattr(os, 'getuid') else 0}"
        self._opened: tuple[int, diskcache.Cache] | None = None

    @property
    def cache(self) -> diskcache.Cache:
        """The cache, opened anew if its directory has been deleted meanwhile."""
        database = self.directory / "cache.db"
        with suppress(FileNotFoundError):
            if self._opened and self._opened[0] == database.stat().st_ino:
                return self._opened[1]
        _make_private(self.directory)
        cache = diskcache.Cache(str(self.directory), eviction_policy="none", sqlite_synchronous=0)
        self._opened = database.stat().st_ino, cache
        return cache

    def now(self) -> float:
        return time.time()

    def get(self, key: str) -> bytes | None:
        return self.cache.get(key)

    def pop(self, key: str) -> bytes | None:
        return self.cache.pop(key) if key in self.cache else None  # looking takes no lock

    def put(self, key: str, value: bytes, seconds: int) -> None:
        self.cache.set(key, value, expire=seconds)

    def keep(self, key: str, seconds: int) -> None:
        self.cache.touch(key, expire=seconds)

    def delete(self, key: str) -> None:
        if key in self.cache:
            self.cache.delete(key)

    def update(self, key: str, change: Callable[[bytes | None], bytes]) -> bytes:
        cache = self.cache
        with cache.transact():
            value = change(cache.get(key))
            cache.set(key, value)
        return value
