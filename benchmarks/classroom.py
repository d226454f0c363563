"""A class on one gunicorn server, over loopback: 30 users move a slider every 2 s while 4 more run studies."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import psutil

from components.links import to_fragment
from ssfbm import Scenario, preset, simulate
from tests.serving import GUNICORN, serving
from tests.wire import Tab

STUDENTS, PAUSE, SECONDS = 30, 2, 60
STUDIES = "fatigue", "strength", "ensemble", "softening"


def moves(user: int) -> list[tuple[Scenario, str]]:
    """Each move has a load of its own, and its broken fibers tell its result from any other's."""
    scenarios = [
        preset("five-cycles").replace(load=0.3 + 0.005 * move + 0.0001 * user)
        for move in range(SECONDS // PAUSE)
    ]
    return [(scenario, f"{simulate(scenario).broken[-1]:,} ") for scenario in scenarios]


def student(url: str, start: float, own: list[tuple[Scenario, str]]) -> list[float]:
    tab, waits = Tab(url), []
    for move, (scenario, broken) in enumerate(own):
        due = start + move * PAUSE
        time.sleep(max(due - time.monotonic(), 0))
        reply = tab.ask("draw", {"scenario": scenario.model_dump(), "plots": ["strain", "lattice", "detail"]})
        waits.append(time.monotonic() - due)
        assert reply["link"] == to_fragment(scenario), "another user's reply"
        assert reply["outcome"]["broken"].startswith(broken), "another user's result"
    return waits


def researcher(url: str, start: float, study: str) -> int:
    tab, finished = Tab(url), 0
    while time.monotonic() < start + SECONDS:
        name = f"run-{finished}"
        result = tab.start("study", {"scenario": {"name": name}, "study": study}).finish()
        assert result.get("file", {}).get("name") == f"{name}-{study}.csv", result.get("error")
        finished += 1
    return finished


def megabytes(pid: int) -> float:
    """Of the server and all its processes, with shared pages counted once."""
    family = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
    return sum(process.memory_full_info().pss for process in family) / 1e6


def main() -> None:
    plans = [moves(user) for user in range(STUDENTS)]
    with serving(GUNICORN) as server, ThreadPoolExecutor(STUDENTS + len(STUDIES)) as users:
        time.sleep(10)  # for the fork servers
        print(f"memory at the start: {megabytes(server.pid):.0f} MB")
        for lesson in 1, 2:  # the first also fills the caches; the second shows whether memory still grows
            start = time.monotonic() + 1
            researchers = [users.submit(researcher, server.url, start, study) for study in STUDIES]
            students = [
                users.submit(student, server.url, start + PAUSE * n / STUDENTS, own)
                for n, own in enumerate(plans)
            ]
            waits = [wait for each in students for wait in each.result()]
            studies = sum(each.result() for each in researchers)
            time.sleep(3)
            median, p95 = statistics.median(waits), statistics.quantiles(waits, n=20)[-1]
            print(
                f"minute {lesson}: {len(waits)} moves and {studies} studies, all right; slider median "
                f"{1e3 * median:.0f} ms, p95 {1e3 * p95:.0f} ms; memory afterwards {megabytes(server.pid):.0f} MB"
            )


if __name__ == "__main__":
    main()
