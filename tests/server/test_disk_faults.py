"""The disk fills up, the cache is locked, or the temporary folder is emptied."""

import errno
import os
import shutil
import sqlite3

import pytest
from asking import MINUTES_LONG, assert_usable, working
from serving import DASHBOARD, GUNICORN, serving, wait_until
from wire import Tab

from components.hosting.jobs.board import Board
from components.hosting.jobs.disk import DiskStore
from components.hosting.jobs.process import JobCallback, run_job
from components.hosting.tasks import Channel, Task


def test_jobs_outlast_the_emptying_of_the_temporary_folder(tmp_path_factory, monkeypatch):
    temporary = tmp_path_factory.mktemp("t")  # a socket's path has to be short
    monkeypatch.setenv("TMPDIR", str(temporary))
    with serving(GUNICORN, workers=1, cache_dir=tmp_path_factory.mktemp("cache")) as server:
        tab = Tab(server.url)
        study = tab.start("study", MINUTES_LONG).under_way()
        [work] = working(server)
        work.suspend()  # to spare the processor
        [folder] = temporary.glob("pymp-*")
        shutil.rmtree(folder)
        job = tab.start("draw", {"scenario": {}, "plots": [], "serial": 7})
        assert job.until(lambda job: study.poll() and job.result).result.get("serial") == 7
        assert folder.stat().st_mode & 0o777 == 0o700
        assert study.poll().result is None
        study.cancel()
        wait_until(lambda: not working(server))


@pytest.mark.parametrize("command", [GUNICORN, DASHBOARD], ids=["gunicorn", "waitress"])
def test_a_full_cache_says_so_and_keeps_no_partial_file(command):
    with serving(["sh", "-c", 'ulimit -f 10000 && exec "$@"', "--", *command], workers=1) as server:
        tab = Tab(server.url)
        assert "no room" in tab.start("read", {"file": "A" * 12_000_000}).finish()["error"]
        assert not list(server.cache.rglob("*.val"))
        assert not Board(DiskStore(server.cache)).jobs()
        assert_usable(tab)


def test_a_sweep_deletes_only_what_a_killed_process_left(tmp_path):
    store = DiskStore(tmp_path)
    store.put("waiting", bytes(100_000), 60)
    [waiting] = store.directory.rglob("*.val")
    left, being_written = waiting.with_name("left.val"), waiting.with_name("new.val")
    left.touch()
    being_written.touch()
    for old in waiting, left:
        os.utime(old, (0, 0))
    store.sweep()
    assert set(store.directory.rglob("*.val")) == {waiting, being_written}


def test_a_full_database_is_known_as_full_though_diskcache_hides_it(tmp_path):
    store = DiskStore(tmp_path)
    store.cache._sql("PRAGMA max_page_count = 1")  # SQLite takes that as "no more than now"
    with pytest.raises(store.faults) as raised:
        store.update("record", lambda _old: bytes(30_000))
    assert store.is_full(raised.value)


def test_a_lock_that_is_never_released_is_waited_for_only_so_long(tmp_path):
    store = DiskStore(tmp_path, wait_seconds=0.05)
    assert store.update("record", lambda _old: b"1") == b"1"
    holder = sqlite3.connect(store.directory / "cache.db")
    holder.execute("BEGIN IMMEDIATE")
    with pytest.raises(store.faults) as raised:
        store.update("record", lambda _old: b"2")
    holder.close()
    assert not store.is_full(raised.value)


def plan_with_progress(request):
    def work(report):
        report(0.5, lambda: {"curve": "A" * 5000})
        return {"curve": "A" * request["length"]}

    return Task(1, work)


@pytest.mark.parametrize(("length", "reply"), [(3, b'"AAA"'), (5000, b"no room")])
def test_progress_that_finds_no_room_is_skipped_and_a_result_says_so(length, reply, tmp_path, monkeypatch):
    board = Board(DiskStore(tmp_path))
    board.join("job", "", False, b'{"length": %d}' % length, places=1)
    board.claim_turn("job", 1)

    def put_if_small(key, value, seconds, put=board.store.put):
        if len(value) > 1000:
            raise OSError(errno.ENOSPC, "No space left on device")
        put(key, value, seconds)

    monkeypatch.setattr(board.store, "put", put_if_small)
    run_job(board, "job", JobCallback(Channel(plan_with_progress)), seconds=60)
    assert reply in board.take("result", "job")
