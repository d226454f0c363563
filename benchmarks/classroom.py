"""A class on one gunicorn server, over loopback: 100 users move a slider every 2 s while 4 more run studies.

A fifth of the 100 are on presets with diffusion. One more user takes turns at a file and a long run.
"""

import base64
import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from ssfbm import preset, simulate
from tests.serving import GUNICORN, serving
from tests.wire import Tab

STUDENTS, PAUSE, SECONDS, POSITIONS = 100, 2, 60, 10
PRESETS = (*["five-cycles"] * 4, "case-hardening", *["five-cycles"] * 4, "sorption-cycles")
STUDIES = "fatigue", "strength", "ensemble", "softening"
PLOTS = ["strain", "lattice", "detail"]
EXAMPLE = next((Path(__file__).parents[1] / "assets").rglob("synthetic-example.csv"))


@dataclass(frozen=True)
class Move:
    scenario: dict[str, Any]
    peak_strain: float  # tells its reply from any other's


def moves(user: int) -> list[Move]:
    """No two in the class are alike, and one comes round again long after any cache has lost it."""
    start = preset(PRESETS[user % len(PRESETS)])
    factors = (1 + 0.02 * move + 0.0001 * user for move in range(POSITIONS))
    scenarios = [start.replace(swelling=start.material.swelling * factor) for factor in factors]
    return [Move(each.model_dump(), simulate(each).from_start().peak_strain) for each in scenarios]


def draw(tab: Tab, move: Move) -> None:
    """As the page does it: a slower run's curve comes first, and the same connection asks for the rest."""
    missing = PLOTS
    with tab.connection():
        while missing:
            request = {"scenario": move.scenario, "plots": missing, "curve_first": True}
            reply = tab.ask("draw", request)
            if reply.get("deferred"):
                reply = tab.start("draw", request).finish()
            assert reply["outcome"]["peak"] == move.peak_strain, "another user's result"
            missing = [plot for plot in missing if plot not in reply["figures"]]


def student(url: str, start: float, own: list[Move]) -> list[float]:
    """The times from each move to its last plot."""
    tab, waits = Tab(url), []
    for count in range(SECONDS // PAUSE):
        due = start + count * PAUSE
        time.sleep(max(due - time.monotonic(), 0))
        draw(tab, own[count % len(own)])
        waits.append(time.monotonic() - due)
    return waits


def researcher(url: str, start: float, study: str) -> int:
    tab, finished = Tab(url), 0
    while time.monotonic() < start + SECONDS:
        name = f"run-{finished}"
        result = tab.start("study", {"scenario": {"name": name}, "study": study}).finish()
        assert result.get("file", {}).get("name") == f"{name}-{study}.csv", result.get("error")
        finished += 1
    return finished


def experimenter(url: str, start: float) -> dict[str, list[float]]:
    """The times of jobs that are no studies, one every ten seconds."""
    file = base64.b64encode(EXAMPLE.read_bytes()).decode()
    jobs = {
        "read": {"file": file, "choices": {}, "driving": {}, "scenario": {}},
        "draw": {"scenario": {"bundle": {"fibers": 1_000_000}}, "plots": PLOTS},
    }
    tab, waits = Tab(url), {channel: list[float]() for channel in jobs}
    for count in range(SECONDS // 10):
        channel = list(jobs)[count % 2]
        time.sleep(max(start + 10 * count + 2 - time.monotonic(), 0))
        began = time.monotonic()
        result = tab.start(channel, jobs[channel]).finish()
        assert "error" not in result, result["error"]
        waits[channel].append(time.monotonic() - began)
    return waits


def megabytes(pid: int) -> float:
    """Of the server and all its processes, with shared pages counted once.

    Mapped files are left out: their share depends on what else runs on the machine.
    """
    family = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
    reports = "".join(Path(f"/proc/{process.pid}/smaps_rollup").read_text() for process in family)
    return sum(map(int, re.findall(r"Pss_Anon: *(\d+)", reports))) * 1024 / 1e6


def lesson(url: str, plans: list[list[Move]]) -> str:
    start = time.monotonic() + 2
    with ThreadPoolExecutor(STUDENTS + len(STUDIES) + 1) as users:
        researchers = [users.submit(researcher, url, start, study) for study in STUDIES]
        others = users.submit(experimenter, url, start)
        students = [
            users.submit(student, url, start + PAUSE * n / STUDENTS, own) for n, own in enumerate(plans)
        ]
    waits = [1e3 * wait for each in students for wait in each.result()]
    jobs = {channel: max(times) for channel, times in others.result().items()}
    return (
        f"{len(waits)} moves and {sum(each.result() for each in researchers)} studies, all right; "
        f"slider median {statistics.median(waits):.0f} ms, p95 {statistics.quantiles(waits, n=20)[-1]:.0f} ms; "
        f"at most {jobs['read']:.1f} s for a file and {jobs['draw']:.1f} s for a million fibers"
    )


def main() -> None:
    plans = [moves(user) for user in range(STUDENTS)]
    with serving(GUNICORN) as server:
        time.sleep(10)  # for the fork servers
        print(f"memory at the start: {megabytes(server.pid):.0f} MB")
        for minute in 1, 2:  # the first also fills the caches; the second shows whether memory still grows
            summary = lesson(server.url, plans)
            time.sleep(3)
            print(f"minute {minute}: {summary}; memory afterwards {megabytes(server.pid):.0f} MB")


if __name__ == "__main__":
    main()
