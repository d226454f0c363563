"""The board's store on one machine: a cache on disk."""

import os
import sqlite3
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache

from ssfbm._files import NO_ROOM

from .board import KEEP_SECONDS

# SQLite knows only ENOSPC by name, and not in its shared memory.
_NO_ROOM_IN_SQLITE = sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE


def make_private(directory: Path) -> None:
    # What is found there gets unpickled, so nobody else may be able to write there.
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid") and directory.lstat().st_uid != os.getuid():
        raise PermissionError(f"{directory} belongs to another user")
    directory.chmod(0o700)


class _TidyDisk(diskcache.Disk):  # type: ignore[misc]
    """diskcache would keep a file that it could not finish, for good."""

    def _write(self, full_path: str, *content: Any) -> Any:
        try:
            return super()._write(full_path, *content)
        except OSError:
            self.remove(full_path)
            raise


class DiskStore:
    faults: tuple[type[Exception], ...] = OSError, sqlite3.Error, diskcache.Timeout

    def __init__(self, parent: Path, wait_seconds: float = 3) -> None:
        # One name for all workers, and a directory of our own whatever the parent is.
        self.directory = parent / f"ssfbm-jobs-{os.getuid() if hasattr(os, 'getuid') else 0}"
        self.wait_seconds = wait_seconds
        self._opened: tuple[int, diskcache.Cache] | None = None

    @property
    def cache(self) -> diskcache.Cache:
        """The cache, opened anew if its directory has been deleted meanwhile."""
        database = self.directory / "cache.db"
        with suppress(FileNotFoundError):
            if self._opened and self._opened[0] == database.stat().st_ino:
                return self._opened[1]
        make_private(self.directory)
        cache = diskcache.Cache(
            str(self.directory), self.wait_seconds, _TidyDisk, eviction_policy="none", sqlite_synchronous=0
        )
        self._opened = database.stat().st_ino, cache
        return cache

    def sweep(self) -> None:
        """Delete the files of expired values, and those that a killed process left half written."""
        rows = self.cache._sql("SELECT filename FROM Cache WHERE expire_time > ?", (time.time(),))
        in_use = {self.directory / name for [name] in rows if name}
        for file in set(self.directory.glob("*/*/*.val")) - in_use:
            with suppress(FileNotFoundError):
                if time.time() - file.stat().st_mtime > KEEP_SECONDS:  # a newer one may still be written
                    file.unlink()

    def is_full(self, fault: BaseException) -> bool:
        if isinstance(fault, OSError):
            return fault.errno in NO_ROOM
        if getattr(fault, "sqlite_errorcode", None) in _NO_ROOM_IN_SQLITE:
            return True
        # diskcache hides the cause behind a timeout, or a rollback that fails in turn.
        return fault.__context__ is not None and self.is_full(fault.__context__)

    def now(self) -> float:
        return time.time()

    def get(self, key: str) -> bytes | None:
        return self.cache.get(key)

    def pop(self, key: str) -> bytes | None:
        return self.cache.pop(key) if key in self.cache else None  # looking takes no lock

    def put(self, key: str, value: bytes, seconds: int) -> None:
        try:
            self.cache.set(key, value, expire=seconds)
        except self.faults as fault:
            if self.is_full(fault):
                self.sweep()
            raise

    def keep(self, key: str, seconds: int) -> None:
        self.cache.touch(key, expire=seconds)

    def delete(self, key: str) -> None:
        if key in self.cache:
            self.cache.delete(key)

    def update(self, key: str, change: Callable[[bytes | None], bytes]) -> bytes:
        cache = self.cache
        with cache._transact(retry=False):  # `transact` would try again for ever, whatever the fault
            value = change(cache.get(key))
            cache.set(key, value)
        return value
