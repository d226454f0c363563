"""Requests and checks that the servers' tests share."""

from contextlib import suppress

import psutil
from wire import Tab

from ssfbm import Scenario, cycling

QUICK = {"scenario": {}, "plots": ["strain"], "serial": 7}
ENDLESS = {
    "scenario": Scenario(protocol=cycling(0.3, under=5000, ramp_time=5)).replace(fibers=400_000).model_dump(),
    "plots": ["strain"],
}


def ensemble(seeds, fibers=40_000):
    scenario = Scenario(protocol=cycling(0.3, under=50)).replace(fibers=fibers)
    return {"scenario": scenario.model_dump(), "study": "ensemble", "ranges": {"seeds": seeds}}


MINUTES_LONG = ensemble(3000, fibers=200_000)


def family(server):
    return psutil.Process(server.pid).children(recursive=True)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def working(server):
    """Jobs are the only processes that lower their priority."""
    found = []
    for process in family(server):
        with suppress(psutil.NoSuchProcess):
            if process.nice() > psutil.Process().nice() and is_alive(process):
                found.append(process)
    return found


def abandon(job, server):
    """Never asks after it again. Its work is held still, so that it cannot end by itself and costs nothing."""
    job.under_way()
    [process] = working(server)
    process.suspend()


def assert_usable(tab):
    assert tab.ask("draw", QUICK)["outcome"]["verdict"] == "Survived"
    assert tab.start("draw", QUICK).finish()["serial"] == 7


def assert_studies_hold_up_only_studies(url, places):
    """Returns with every job cancelled."""
    studies = [Tab(url).start("study", MINUTES_LONG) for _ in range(places + 2)]
    running, waiting = studies[:places], studies[places:]

    def poll_all():
        return [job.poll() for job in studies]

    for job in running:
        job.until(lambda job: poll_all() and "share" in job.progress)
    assert [job.poll().progress["place"] for job in waiting] == [1, 2]
    assert Tab(url).start("draw", QUICK).until(lambda job: poll_all() and job.result).result["serial"] == 7
    assert [job.result for job in studies] == [None] * len(studies)

    studies.pop(0).cancel()
    waiting[0].until(lambda job: poll_all() and "share" in job.progress)
    assert waiting[1].poll().progress["place"] == 1
    for job in reversed(studies):
        job.cancel()
