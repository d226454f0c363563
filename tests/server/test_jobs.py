"""Background jobs on real servers, and what happens when things go wrong."""

import pickle
import shutil
import sys
import time

import psutil
import pytest
from asking import (
    ENDLESS,
    MINUTES_LONG,
    QUICK,
    abandon,
    assert_studies_hold_up_only_studies,
    assert_usable,
    ensemble,
    family,
    is_alive,
    working,
)
from serving import DASHBOARD, GUNICORN, serving, wait_until
from wire import Job, Tab

from components.hosting.jobs.board import LEASE_SECONDS, Board
from components.hosting.jobs.disk import DiskStore
from components.hosting.jobs.process import JobCallback
from components.hosting.tasks import Channel, answer_as_job, instant


@pytest.fixture(scope="module")
def shared_server():
    with serving(GUNICORN, max_jobs=2) as process:
        yield process


@pytest.fixture
def server(shared_server):
    yield shared_server
    wait_until(lambda: not working(shared_server))
    wait_until(lambda: all(map(is_alive, family(shared_server))))


def test_the_cap_holds_across_workers_and_studies_hold_up_only_studies(server):
    assert_studies_hold_up_only_studies(server.url, places=2)


def test_a_superseded_job_gives_up_its_place(server):
    first, second = (Tab(server.url).start("draw", ENDLESS) for _ in range(2))
    third = Tab(server.url).start("draw", QUICK).poll()
    assert third.progress["place"] == 1
    superseding = first.tab.start("draw", QUICK, superseding=first)
    for job in third, superseding:
        assert job.until(lambda job: second.poll() and job.result).result["serial"] == 7
    assert second.result is None
    second.cancel()


def test_a_job_ends_when_its_tab_goes_away(server):
    abandon(Tab(server.url).start("study", MINUTES_LONG), server)
    wait_until(lambda: not working(server), seconds=30)


def test_a_job_that_gets_no_processor_time_is_neither_lost_nor_in_the_way(server):
    job = Tab(server.url).start("study", MINUTES_LONG).under_way()
    [process] = working(server)
    process.suspend()
    assert_usable(Tab(server.url))
    later = time.monotonic() + LEASE_SECONDS + 2
    assert job.until(lambda _job: time.monotonic() > later).result is None
    job.cancel()


def test_a_killed_job_gets_a_plain_message(server):
    job = Tab(server.url).start("study", MINUTES_LONG).under_way()
    [process] = working(server)
    process.kill()
    assert job.finish() == {"error": "The job ended unexpectedly. Please try again."}
    assert_usable(job.tab)


def test_a_job_outlives_its_web_worker(server):
    job = Tab(server.url).start("study", ensemble(300)).under_way()
    for worker in psutil.Process(server.pid).children():
        worker.kill()
    assert job.finish()["summary"].startswith("The bundle fails for 0 of 300")
    assert_usable(job.tab)


def test_the_cache_is_private_and_may_be_deleted(server):
    job = Tab(server.url).start("study", MINUTES_LONG).under_way()
    directory = DiskStore(server.cache).directory
    assert directory.stat().st_mode & 0o777 == 0o700
    shutil.rmtree(directory.rename(server.cache / "deleted"))
    assert "ended unexpectedly" in job.finish()["error"]
    assert_usable(job.tab)
    assert directory.stat().st_mode & 0o777 == 0o700


def test_one_tab_cannot_see_or_end_anothers_job(server):
    mine, other = (
        Tab(server.url).start("study", ensemble(300)).under_way(),
        Tab(server.url),
    )
    other.start("draw", QUICK, superseding=mine).finish()
    wait_until(lambda: not working(server))
    borrowed = Job(other, "study", mine.handles).poll()
    assert (borrowed.progress, borrowed.result) == ({}, None)
    assert mine.finish()["summary"].startswith("The bundle fails for 0 of 300")


def test_a_job_that_raises_tells_no_traceback(caplog):
    reply = answer_as_job(lambda _request: 1 / 0, lambda _progress: None, {"serial": 1})
    assert reply == {"error": "Something went wrong on the server. Its log has the details.", "serial": 1}
    assert "ZeroDivisionError" in caplog.text


def test_a_job_can_be_pickled_whatever_its_annotations(monkeypatch):
    """From Python 3.14, an annotated function has an `__annotate__` that cannot be."""
    monkeypatch.setattr(answer_as_job, "__annotate__", lambda _format: {}, raising=False)
    callback = pickle.loads(pickle.dumps(JobCallback(Channel(instant))))
    assert callback(print, b'{"load": 1, "serial": 2}') == {"load": 1, "serial": 2}


def test_the_deadline():
    with serving(GUNICORN, job_seconds=2, workers=1) as server:
        tab = Tab(server.url)
        assert "limit of 2 s" in tab.start("draw", ENDLESS).finish()["error"]
        assert "core-seconds" in tab.start("study", MINUTES_LONG).finish()["error"]


@pytest.mark.parametrize("command", [GUNICORN, DASHBOARD], ids=["gunicorn", "waitress"])
def test_sigterm_ends_a_job_that_nothing_else_would(command):
    with serving(command, job_seconds=3600, workers=1) as server:
        Tab(server.url).start("study", ensemble(5000, fibers=1_000_000)).under_way()
        board, processes = Board(DiskStore(server.cache)), family(server)
        [job] = board.jobs()
        assert working(server)
        server.terminate()
        try:  # its lease is renewed meanwhile, as if its tab were still asking
            wait_until(lambda: (board.renew(job), not any(map(is_alive, processes)))[1], seconds=30)
        finally:
            board.end(job)
        assert server.wait() == 0


def test_jobs_run_under_spawn_as_on_windows(tmp_path):
    (tmp_path / "windows.py").write_text(
        "import multiprocessing\nfrom ssfbm_dashboard.cli import main\n"
        "multiprocessing.get_all_start_methods = lambda: ['spawn']\nif __name__ == '__main__': main()"
    )
    with serving([sys.executable, tmp_path / "windows.py"]) as server:
        job = Tab(server.url).start("study", MINUTES_LONG).under_way()
        assert "spawn_main" in " ".join(working(server)[0].cmdline())
        assert job.tab.start("draw", QUICK, superseding=job).finish()["serial"] == 7
        wait_until(lambda: not working(server))
