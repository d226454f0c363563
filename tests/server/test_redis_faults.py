"""Redis stalls or fills up, and Celery workers are busy or leave."""

import subprocess
import time
from contextlib import ExitStack, contextmanager

import psutil
import pytest
import redis
from asking import ENDLESS, MINUTES_LONG, QUICK, assert_usable, working
from queueing import WORKER, redis_server
from serving import GUNICORN, environment, free_port, is_healthy, running, serving, wait_until
from wire import Tab

from components.hosting.jobs.board import LEASE_SECONDS

JOB_SECONDS = 6


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A web server of four threads, and its Redis."""
    with (
        redis_server(tmp_path_factory.mktemp("redis"), free_port()) as url,
        serving(GUNICORN, redis_url=url, workers=1, store_seconds=1) as server,
    ):
        server.redis_url, server.redis = url, redis.from_url(url)
        server.redis_process = psutil.Process(server.redis.info()["process_id"])
        yield server


def workers_present(site):
    return site.redis.zcard("ssfbm-workers")


@contextmanager
def worker_of(site, **settings):
    before = workers_present(site)
    with running(WORKER, redis_url=site.redis_url, max_jobs=1, store_seconds=1, **settings) as worker:
        wait_until(lambda: workers_present(site) > before, seconds=120)
        yield worker


@contextmanager
def stalled(process):
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def wait_for_jobs_to_be_taken(tab):
    wait_until(lambda: tab.start("draw", QUICK).finish().get("serial") == 7)


def test_a_stalled_redis_stops_only_jobs_and_those_keep_their_deadline(site):
    tab = Tab(site.url)
    with worker_of(site, job_seconds=JOB_SECONDS) as worker:
        job = tab.start("draw", ENDLESS)
        wait_until(lambda: working(worker))
        with stalled(site.redis_process):
            for _ in range(6):
                assert "cannot run jobs just now" in tab.start("draw", QUICK).finish()["error"]
            assert is_healthy(site.url)
            assert tab.ask("draw", QUICK)["serial"] == 7
            assert "cannot run jobs just now" in job.finish()["error"]
            wait_until(lambda: not working(worker), seconds=JOB_SECONDS)

            settings = environment(redis_url=site.redis_url, port=0, store_seconds=1)
            late = subprocess.run(GUNICORN, env=settings, capture_output=True, text=True, timeout=120)
            assert late.stderr.startswith(f"Cannot use Redis at {site.redis_url}: Timeout")
        wait_for_jobs_to_be_taken(tab)


def test_a_short_stall_or_a_full_redis_loses_no_job_under_way(site):
    tab = Tab(site.url)
    with worker_of(site):
        job = tab.start("study", MINUTES_LONG).under_way()
        with stalled(site.redis_process):
            assert job.poll().result is None
            time.sleep(0.5)  # so that the job's own wait runs out too

        def is_further(job, share=job.progress["share"]):
            return job.progress["share"] > share

        job.until(is_further)
        try:
            site.redis.config_set("maxmemory", site.redis.info()["used_memory"] + 5_000_000)
            assert "no room" in tab.start("read", {"file": "A" * 10_000_000}).finish()["error"]
            assert not site.redis.keys("ssfbm-request-*")
            assert job.poll().result is None

            site.redis.config_set("maxmemory", 1)
            assert "no room" in tab.start("draw", QUICK).finish()["error"]
            assert "no room" in job.finish()["error"]
        finally:
            site.redis.config_set("maxmemory", "300mb")
        job.cancel()
        assert_usable(tab)


def test_a_busy_worker_leaves_a_job_to_a_free_one(site):
    with ExitStack() as stack:
        busy = stack.enter_context(worker_of(site))
        jobs = [Tab(site.url).start(*asked) for asked in [("study", MINUTES_LONG), ("draw", ENDLESS)]]

        def poll_all():
            return [job.poll() for job in jobs]

        wait_until(lambda: poll_all() and len(working(busy)) == 2)
        for process in working(busy):
            process.suspend()  # to spare the processor
        with running(WORKER, redis_url=site.redis_url, max_jobs=1):
            wait_until(lambda: poll_all() and workers_present(site) == 2, seconds=120)
            for _ in range(4):  # Redis hands them to each worker that listens, in turn
                quick = Tab(site.url).start("draw", QUICK)
                # A worker takes its request before the job would be started again.
                wait_until(lambda: poll_all() and not site.redis.keys("ssfbm-request-*"), LEASE_SECONDS - 2)
                quick.until(lambda quick: poll_all() and quick.result)
                assert quick.result["serial"] == 7
        for job in jobs:
            job.cancel()


def test_a_stopped_worker_is_gone_at_once_and_a_job_says_what_it_waits_for(site):
    with worker_of(site):
        pass
    assert not workers_present(site)
    job = Tab(site.url).start("draw", QUICK).poll()
    assert (job.progress["place"], job.progress["noWorker"]) == (1, True)
    with running(WORKER, redis_url=site.redis_url, max_jobs=1):
        assert job.finish()["serial"] == 7
