"""Background jobs on real servers, and what happens when things go wrong."""

import shutil
import sys
from contextlib import contextmanager

import psutil
import pytest
import requests
from programs import command
from serving import BIN, GUNICORN, free_port, running, serving, wait_until
from wire import Job, Tab

from components.hosting.jobs.board import Board
from components.hosting.tasks import answer_as_job
from ssfbm import Scenario, cycling

QUICK = {"scenario": {}, "plots": ["strain"], "serial": 7}
MINUTES_LONG = {
    "scenario": Scenario(protocol=cycling(0.3, under=50)).model_dump(),
    "study": "ensemble",
    "ranges": {"seeds": 6000},
}


def working(server):
    """A job on this machine is the only process that lowers its priority."""
    found = []
    for process in psutil.Process(server.pid).children(recursive=True):
        try:
            found += [process] * (
                process.nice() > psutil.Process().nice() and process.status() != psutil.STATUS_ZOMBIE
            )
        except psutil.NoSuchProcess:
            continue
    return found


def assert_usable(tab):
    assert tab.ask("draw", QUICK)["outcome"]["verdict"] == "Survived"
    assert tab.start("draw", QUICK).finish()["serial"] == 7


@pytest.fixture(scope="module")
def shared_server():
    with serving(GUNICORN, max_jobs=2) as process:
        yield process


@pytest.fixture
def server(shared_server):
    yield shared_server
    wait_until(lambda: not working(shared_server))
    children = psutil.Process(shared_server.pid).children
    wait_until(lambda: not any(child.status() == psutil.STATUS_ZOMBIE for child in children(recursive=True)))


def test_the_cap_holds_across_workers_and_those_who_wait_are_told(server):
    first, second = (Tab(server.url).start("study", MINUTES_LONG).under_way() for _ in range(2))
    third, fourth = (Tab(server.url).start("draw", QUICK) for _ in range(2))
    for place, job in enumerate([third, fourth], 1):
        job.until(
            lambda job, place=place: first.poll() and second.poll() and job.progress.get("place") == place
        )

    superseding = [job.tab.start("draw", QUICK, superseding=job) for job in (first, second)]
    for job in third, fourth, *superseding:
        assert job.finish()["outcome"]["verdict"] == "Survived"


def test_a_job_ends_when_its_tab_goes_away(server):
    Tab(server.url).start(
        "study",
        MINUTES_LONG
        | {"scenario": MINUTES_LONG["scenario"] | {"bundle": {"fibers": 200_000}}, "ranges": {"seeds": 3000}},
    ).under_way()
    assert working(server)
    wait_until(lambda: not working(server), seconds=30)


def test_a_killed_job_gets_a_plain_message(server):
    job = Tab(server.url).start("study", MINUTES_LONG).under_way()
    [process] = working(server)
    process.kill()
    assert job.finish() == {"error": "The job ended unexpectedly. Please try again."}
    assert_usable(job.tab)


def test_a_job_outlives_its_web_worker(server):
    job = Tab(server.url).start("study", MINUTES_LONG | {"ranges": {"seeds": 1500}}).under_way()
    for worker in psutil.Process(server.pid).children():
        worker.kill()
    assert job.finish()["summary"].startswith("The bundle fails for 0 of 1,500")
    assert_usable(job.tab)


def test_the_cache_is_private_and_may_be_deleted(server):
    job = Tab(server.url).start("study", MINUTES_LONG).under_way()
    directory = Board(server.cache).directory
    assert directory.stat().st_mode & 0o777 == 0o700
    shutil.rmtree(directory.rename(server.cache / "deleted"))
    assert "ended unexpectedly" in job.finish()["error"]
    assert_usable(job.tab)
    assert directory.stat().st_mode & 0o777 == 0o700


def test_one_tab_cannot_see_or_end_anothers_job(server):
    mine, other = (
        Tab(server.url).start("study", MINUTES_LONG | {"ranges": {"seeds": 300}}).under_way(),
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


ENDLESS = {
    "scenario": Scenario(protocol=cycling(0.3, under=5000, ramp_time=5)).replace(fibers=400_000).model_dump(),
    "plots": [],
}


def test_the_deadline_and_a_clean_stop():
    with serving(GUNICORN, job_seconds=2) as server:
        tab = Tab(server.url)
        assert "limit of 2 s" in tab.start("draw", ENDLESS).finish()["error"]
        assert "core-seconds" in tab.start("study", MINUTES_LONG).finish()["error"]
        tab.start("draw", ENDLESS).until(lambda job: "share" in job.progress)
        family = psutil.Process(server.pid).children(recursive=True)
        server.terminate()
        assert server.wait() == 0
        wait_until(
            lambda: all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in family)
        )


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


@contextmanager
def celery_cluster(folder, **settings):
    port = free_port()
    settings["redis_url"] = f"redis://127.0.0.1:{port}/0"
    redis = [
        *command("redis-server"),
        "--bind",
        "127.0.0.1",
        "--port",
        str(port),
        "--save",
        "",
        "--loglevel",
        "warning",
    ]
    worker = [BIN / "celery", "--quiet", "--app", "ssfbm_dashboard.worker", "worker"]
    with running(redis, folder):
        wait_until(
            lambda: any(
                each.laddr.port == port and each.status == "LISTEN" for each in psutil.net_connections()
            )
        )
        variables = {f"SSFBM_{name.upper()}": value for name, value in settings.items()}
        with running(worker, folder, **variables) as celery, serving(GUNICORN, **settings) as server:
            yield server, psutil.Process(celery.pid)


def test_celery_gives_progress_results_waiting_and_cancelling(tmp_path):
    with celery_cluster(tmp_path, max_jobs=1) as (server, worker):
        tab = Tab(server.url)
        assert_usable(tab)
        long = tab.start("draw", ENDLESS).under_way()
        assert long.progress["figures"]["strain"]
        assert not working(server)
        waiting = Tab(server.url).start("draw", QUICK).until(lambda job: "place" in job.progress)
        cancel = {"output": "draw-cancel.id", "outputs": {"id": "draw-cancel", "property": "id"}}
        cancel["inputs"] = [{"id": "draw-cancel", "property": "data", "value": 1}]
        query = {"endId": tab.token, "cancelJob": long.handles["job"]}
        requests.post(
            f"{server.url}_dash-update-component", json=cancel, params=query, timeout=60
        ).raise_for_status()
        assert waiting.until(lambda job: long.poll() and job.result).result["serial"] == 7

        killed = tab.start("draw", ENDLESS).under_way()
        for child in worker.children():
            child.kill()
        assert "ended unexpectedly" in killed.finish()["error"]

        tab.start("draw", ENDLESS).under_way()  # and is never asked after again
        assert_usable(tab)


def test_celery_has_the_deadline_too(tmp_path):
    with celery_cluster(tmp_path, job_seconds=2) as (server, _):
        assert "limit of 2 s" in Tab(server.url).start("draw", ENDLESS).finish()["error"]
