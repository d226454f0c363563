"""What web workers and jobs tell each other, through a store that all of them reach.

One record lists every job in order of arrival. It is never evicted, and neither is anything else: a
request for which there is no room is refused, and a result waits. So nobody's data displaces another's.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, Protocol, TypeVar

LEASE_SECONDS = 15  # without a poll from its page, or a heartbeat from its process, a job is over
# A job that no process has begun within a lease is started again: its worker may have gone, or the
# machine may be busy, or have the kernel to compile.
_MOST_STARTS = 8
MOST_WAITING = 40  # in each line
MOST_BYTES = 200_000_000  # of the requests that wait, and again of the results
_SMALL_BYTES = 1_000_000  # there is always room for these
KEEP_SECONDS = 60  # in case whoever should delete a parcel is killed first
_RECORD = "ssfbm-board"

Parcel = Literal["request", "progress", "result"]
_PARCELS: tuple[Parcel, ...] = "request", "progress", "result"
NOT_BEGUN = "waiting", "starting"
_T = TypeVar("_T")


class Store(Protocol):
    faults: tuple[type[Exception], ...]  # what it raises when it is out of reach or full

    def is_full(self, fault: BaseException) -> bool: ...
    def now(self) -> float: ...
    def get(self, key: str) -> bytes | None: ...
    def pop(self, key: str) -> bytes | None: ...
    def put(self, key: str, value: bytes, seconds: int) -> None: ...
    def keep(self, key: str, seconds: int) -> None: ...
    def delete(self, key: str) -> None: ...
    def update(self, key: str, change: Callable[[bytes | None], bytes]) -> bytes:
        """Change a value that never expires, in one step. `change` may be called more than once."""


@dataclass
class Entry:
    callback: str
    patient: bool  # which of the two lines it is in
    wanted_until: int
    request_bytes: int  # until its process has taken the request
    stage: Literal["waiting", "starting", "running", "done"] = "waiting"
    alive_until: int = 0  # while it starts or runs
    starts: int = 0
    no_worker_since: int | None = None  # while it waits
    result_bytes: int = 0

    def is_current(self, now: int) -> bool:
        return now <= self.wanted_until and (self.stage != "running" or now <= self.alive_until)


Jobs = dict[str, Entry]


def _key(parcel: Parcel, job: str) -> str:
    return f"ssfbm-{parcel}-{job}"


def _line(jobs: Jobs, patient: bool) -> list[str]:
    return [job for job, entry in jobs.items() if entry.patient == patient and entry.stage != "done"]


def _has_room(taken: int, size: int) -> bool:
    """The host may allow uploads larger than MOST_BYTES. Those go one at a time."""
    return size <= _SMALL_BYTES or taken + size <= MOST_BYTES or taken <= MOST_WAITING * _SMALL_BYTES


class Board:
    def __init__(self, store: Store) -> None:
        self.store = store

    def _edit(self, change: Callable[[Jobs, int], _T]) -> _T:
        """Apply `change` to the current jobs. Times are whole seconds, so most polls write nothing."""
        now = int(self.store.now())
        outcomes: list[tuple[_T, set[str]]] = []

        def changed(record: bytes | None) -> bytes:
            listed = {job: Entry(**fields) for job, fields in json.loads(record or "{}").items()}
            jobs = {job: entry for job, entry in listed.items() if entry.is_current(now)}
            outcomes.append((change(jobs, now), listed.keys() - jobs.keys()))
            return json.dumps(jobs, default=vars).encode()

        record = self.store.get(_RECORD)
        if changed(record) != record:
            try:
                self.store.update(_RECORD, changed)
            except self.store.faults as fault:
                if self.store.is_full(fault):  # or it might stay full for want of room to say what has ended
                    self._delete_parcels(outcomes[-1][1])
                raise
        outcome, ended = outcomes[-1]
        self._delete_parcels(ended)
        return outcome

    def _delete_parcels(self, jobs: set[str]) -> None:
        for job in jobs:
            for parcel in _PARCELS:
                self.discard(parcel, job)

    def jobs(self) -> Jobs:
        return self._edit(lambda jobs, _now: jobs)

    def join(self, job: str, callback: str, patient: bool, request: bytes, places: int) -> bool:
        """`places` is how many jobs of a line run at once. Returns False if there is no room."""

        def add(jobs: Jobs, now: int) -> bool:
            taken = sum(entry.request_bytes for entry in jobs.values())
            if len(_line(jobs, patient)) < places + MOST_WAITING and _has_room(taken, len(request)):
                jobs[job] = Entry(callback, patient, now + LEASE_SECONDS, len(request))
            return job in jobs

        if joined := self._edit(add):
            try:
                self.post("request", job, request)
            except self.store.faults as fault:
                if self.store.is_full(fault):
                    with suppress(*self.store.faults):
                        self.end(job)
                raise
        return joined

    def renew(self, job: str) -> Entry | None:
        """Note that the page still wants the job. Returns None if it is over."""

        def extend(jobs: Jobs, now: int) -> Entry | None:
            if job in jobs:
                jobs[job].wanted_until = now + LEASE_SECONDS
            return jobs.get(job)

        entry = self._edit(extend)
        if entry and entry.request_bytes:
            self.store.keep(_key("request", job), KEEP_SECONDS)
        return entry

    def claim_turn(self, job: str, places: int) -> int | None:
        """A waiting job's number in its line. One caller gets 0, and has to start the job."""

        def claim(jobs: Jobs, now: int) -> int | None:
            entry = jobs.get(job)
            if entry and entry.stage == "starting" and now > entry.alive_until:
                entry.stage = "waiting"
            if not entry or entry.stage != "waiting":
                return None
            if entry.starts >= _MOST_STARTS:
                del jobs[job]
                return None
            entry.no_worker_since = None if places else entry.no_worker_since or now
            number = max(_line(jobs, entry.patient).index(job) + 1 - places, 0)
            if not number:
                entry.stage, entry.alive_until = "starting", now + LEASE_SECONDS
                entry.starts += 1
            return number

        return self._edit(claim)

    def begin(self, job: str) -> bool:
        """Of the processes that were started for a job, one gets True, and has to run it."""

        def claim(jobs: Jobs, now: int) -> bool:
            if job not in jobs or jobs[job].stage not in NOT_BEGUN:
                return False
            jobs[job].stage, jobs[job].alive_until = "running", now + LEASE_SECONDS
            return True

        return self._edit(claim)

    def beat(self, job: str) -> bool:
        """Note that the job's process has its request, and lives. Returns whether it is still wanted."""

        def extend(jobs: Jobs, now: int) -> bool:
            if job in jobs:
                jobs[job].alive_until, jobs[job].request_bytes = now + LEASE_SECONDS, 0
            return job in jobs

        return self._edit(extend)

    def deliver(self, job: str, result: bytes) -> bool:
        """Leave the result for the page. Returns False if there is no room for it yet."""

        def reserve(jobs: Jobs, _now: int) -> bool:
            taken = sum(entry.result_bytes for entry in jobs.values())
            if job not in jobs or not _has_room(taken, len(result)):
                return False
            jobs[job].result_bytes = len(result)
            return True

        def finish(jobs: Jobs, _now: int) -> None:
            if job in jobs:
                jobs[job].stage = "done"

        if reserved := self._edit(reserve):
            self.post("result", job, result)
            self._edit(finish)
        return reserved

    def end(self, job: str) -> None:
        """Forget the job and its parcels. Its process notices, and stops."""
        self._edit(lambda jobs, _now: jobs.pop(job, None))

    def note_exit(self, job: str) -> None:
        """The job's process is gone. Unless it left a result, so is the job."""
        self._edit(lambda jobs, _now: job in jobs and jobs[job].stage != "done" and jobs.pop(job))

    def post(self, parcel: Parcel, job: str, value: bytes) -> None:
        self.store.put(_key(parcel, job), value, KEEP_SECONDS)

    def read(self, parcel: Parcel, job: str) -> bytes | None:
        """Unlike `take`, this loses nothing if the store's answer never arrives."""
        return self.store.get(_key(parcel, job))

    def discard(self, parcel: Parcel, job: str) -> None:
        self.store.delete(_key(parcel, job))

    def take(self, parcel: Parcel, job: str) -> bytes | None:
        return self.store.pop(_key(parcel, job))
