"""The cache on disk through which web workers and jobs talk.

For each job it holds a lease, which the page renews by polling; a place in the line, which the job
renews by its heartbeat; its latest progress; and at last its result.
"""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache

LEASE_SECONDS = 15.0
_HEARTBEAT_SECONDS = 15.0  # long enough for a spawned process to start on a busy machine
KEEP_SECONDS = 60.0
_MOST_BYTES = 256_000_000


def make_private(directory: Path) -> None:
    # diskcache unpickles what it finds, so nobody else may be able to write there.
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid") and directory.lstat().st_uid != os.getuid():
        raise PermissionError(f"{directory} belongs to another user")
    directory.chmod(0o700)


class Board:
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
        make_private(self.directory)
        cache = diskcache.Cache(str(self.directory), size_limit=_MOST_BYTES, sqlite_synchronous=0)
        self._opened = database.stat().st_ino, cache
        return cache

    def line(self) -> dict[str, float]:
        """The living jobs in order of arrival, each with the time of its last heartbeat."""
        oldest = time.time() - _HEARTBEAT_SECONDS
        return {job: beat for job, beat in self.cache.get("line", {}).items() if beat > oldest}

    def join(self, job: str, room: int) -> bool:
        with self.cache.transact():
            line = self.line()
            if len(line) >= room:
                return False
            self.cache.set("line", line | {job: time.time()})
            self.cache.set(("lease", job), True, expire=LEASE_SECONDS)
        return True

    def beat(self, job: str) -> int | None:
        """Returns how many jobs are ahead of this one, or None if nobody wants it any more."""
        with self.cache.transact():
            line = self.line()
            if job not in line or ("lease", job) not in self.cache:
                return None
            self.cache.set("line", line | {job: time.time()})
        return list(line).index(job)

    def renew_lease(self, job: str) -> None:
        self.cache.touch(("lease", job), expire=LEASE_SECONDS)

    def leave(self, job: str) -> None:
        with self.cache.transact():
            self.cache.set("line", {other: beat for other, beat in self.line().items() if other != job})
            self.cache.delete(("lease", job))
            self.cache.delete(("progress", job))

    def post(self, kind: str, job: str, value: Any) -> None:
        self.cache.set((kind, job), value, expire=KEEP_SECONDS)

    def take(self, kind: str, job: str) -> Any:
        return self.cache.pop((kind, job)) if (kind, job) in self.cache else None
