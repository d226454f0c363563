"""How the manager waits for workers and for its store, with a clock that the test moves."""

import time

import pytest

from components.hosting.jobs.board import LEASE_SECONDS, Board
from components.hosting.jobs.disk import DiskStore
from components.hosting.jobs.manager import NO_WORKER_SECONDS, Manager
from components.hosting.jobs.outage import CircuitBreaker, OutageError
from components.hosting.jobs.process import JobCallback
from components.hosting.tasks import Channel, instant


class Unheard(Manager):
    """Its jobs are started, but no process ever begins one."""

    workers, starts = 1, 0

    def places(self):
        return self.workers

    def start(self, job, callback):
        self.starts += 1

    def ask(self):
        self.call_job_fn("job", self.make_job_fn(JobCallback(Channel(instant)), None), ["{}"], None)

    def poll_for(self, seconds):
        """As the page does. Returns the error that ends the job, if any."""
        for _ in range(seconds):
            self.board.store.time += 1
            self.get_progress("job")
            if (result := self.get_result("job", "job")) is not self.UNDEFINED:
                return result["error"]
        return None


@pytest.fixture
def manager(tmp_path):
    store = DiskStore(tmp_path)
    store.time, store.now = 1, lambda: store.time
    return Unheard(Board(store), wait_seconds=1)


def test_a_job_that_a_killed_worker_never_began_goes_to_the_next_and_runs_once(manager):
    manager.ask()
    manager.workers = 0
    assert manager.poll_for(NO_WORKER_SECONDS) is None
    assert manager.get_progress("job")[0]["noWorker"]
    manager.workers = 1
    assert manager.poll_for(1) is None
    assert manager.starts == 2
    assert [manager.board.begin("job"), manager.board.begin("job")] == [True, False]


def test_with_no_worker_a_job_ends_and_says_why(manager):
    manager.workers = 0
    manager.ask()
    assert manager.poll_for(NO_WORKER_SECONDS) is None
    assert manager.poll_for(1).startswith("No worker is running")


def test_a_job_is_not_started_again_for_ever(manager):
    manager.ask()
    assert "ended unexpectedly" in manager.poll_for(10 * LEASE_SECONDS)


def test_only_one_thread_at_a_time_waits_for_a_stalled_store(tmp_path, monkeypatch, caplog):
    clock = [1.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    breaker, tried = CircuitBreaker(DiskStore(tmp_path), wait_seconds=3), []

    def call(name, meanwhile=lambda: None):
        with pytest.raises(OutageError), breaker.guard():  # noqa: PT012
            tried.append(name)
            meanwhile()
            clock[0] += 3
            raise TimeoutError("no answer")

    call("first")
    call("right after")
    clock[0] += 3
    call("later", meanwhile=lambda: call("beside it"))
    assert tried == ["first", "later"]
    assert caplog.text.count("no answer") == 1

    clock[0] += 3
    for name in "recovered", "and the next":
        with breaker.guard():
            tried.append(name)
    assert len(tried) == 4
