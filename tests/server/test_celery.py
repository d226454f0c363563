"""Jobs on a real Celery worker, through a real Redis."""

import socket
import subprocess
from contextlib import ExitStack

import pytest
import redis
from asking import ENDLESS, QUICK, abandon, assert_studies_hold_up_only_studies, assert_usable, working
from queueing import WORKER, redis_server
from serving import (
    DASHBOARD,
    GUNICORN,
    environment,
    free_port,
    running,
    serving,
    wait_until,
)
from wire import Tab

from components.hosting.jobs.board import MOST_WAITING, Board
from components.hosting.jobs.queued import RedisStore


def test_progress_results_lines_and_a_killed_job(tmp_path):
    with (
        redis_server(tmp_path, free_port()) as url,
        running(WORKER, tmp_path, redis_url=url, max_jobs=1) as worker,
        serving(GUNICORN, redis_url=url) as server,
    ):
        tab = Tab(server.url)
        assert_usable(tab)
        assert_studies_hold_up_only_studies(server.url, places=1)
        wait_until(lambda: not working(worker))

        killed = tab.start("draw", ENDLESS).under_way()
        assert killed.progress["figures"]["strain"]
        assert not working(server)
        [process] = working(worker)
        process.kill()
        assert "ended unexpectedly" in killed.finish()["error"]

        abandon(tab.start("draw", ENDLESS), worker)
        assert_usable(tab)


def test_the_queue_is_bounded_and_outlasts_its_redis_and_the_deadline_holds(tmp_path):
    port = free_port()
    settings = {"redis_url": f"redis://127.0.0.1:{port}/0", "job_seconds": 2, "max_jobs": 1}
    with ExitStack() as servers:
        with redis_server(tmp_path, port) as url:
            tab = Tab(servers.enter_context(serving(**settings)).url)
            store, job = RedisStore(redis.from_url(url)), None
            for _ in range(8):  # with no worker yet, they all wait
                job = tab.start("read", {"file": "A" * 60_000_000}, superseding=job)
            assert job.poll().progress["place"] == 1
            assert len(Board(store).jobs()) == 1
            # By key, since Redis's own total sometimes counts a connection's buffer too.
            assert 60e6 < sum(map(store.client.memory_usage, store.client.keys())) < 80e6
            job.cancel()

            jobs = [tab.start("draw", QUICK) for _ in range(MOST_WAITING + 1)]
            assert "too many jobs waiting" in jobs[-1].finish()["error"]
            assert store.client.llen("celery") == 0

        assert "cannot run jobs just now" in tab.start("draw", QUICK).finish()["error"]
        assert tab.ask("draw", QUICK)["serial"] == 7
        with redis_server(tmp_path, port), running(WORKER, tmp_path, **settings):
            assert "limit of 2 s" in tab.start("draw", ENDLESS).finish()["error"]


@pytest.mark.parametrize("program", [DASHBOARD, GUNICORN, WORKER], ids=["waitress", "gunicorn", "worker"])
def test_without_redis_the_start_ends_in_a_sentence(program):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        address = f"127.0.0.1:{closed.getsockname()[1]}/0"
        settings = environment(redis_url=f"redis://:secret@{address}", port=0)
        done = subprocess.run(program, env=settings, capture_output=True, text=True, timeout=120)
    [sentence] = done.stderr.splitlines()
    assert sentence.startswith(f"Cannot use Redis at redis://{address}: ")
    assert "secret" not in sentence
    assert done.returncode == 1
