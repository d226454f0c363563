"""Times whole, warm `simulate` calls, beside the baseline where there is a ratio to report."""

import math
import statistics
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable

import numpy as np

from ssfbm import Scenario, Step, cycling, preset, simulate

from .baseline import Baseline
from .per_fiber import PerFiber


def seconds(call: Callable[[], object], repeats: int) -> float:
    call()
    return statistics.median(timeit.repeat(call, number=1, repeat=repeats))


def against_baseline(name: str, scenario: Scenario) -> None:
    result, expected = simulate(scenario), Baseline(scenario).run()
    # Both must finish the same steps with the same strain, or the ratio means nothing.
    np.testing.assert_allclose(result.strain[result.step_ends], expected, rtol=0, atol=0.005)
    error = np.abs(result.strain[result.step_ends] - expected).max()
    # In turns, so that a busy spell of the machine slows both.
    rounds = [
        (seconds(lambda: simulate(scenario), 15), seconds(lambda: Baseline(scenario).run(), 1))
        for _ in range(5)
    ]
    ours, theirs = np.median(rounds, axis=0)
    print(
        f"{name}: {ours * 1e3:.1f} ms, baseline {theirs * 1e3:.0f} ms, {theirs / ours:.0f}×, strain within {error:.0e}"
    )


def hourly(hours: int, ramp: bool = False) -> Scenario:
    """A daily and a yearly swing of moisture under load, with τ = 10 hours."""
    swing = [
        0.3 * math.sin(math.tau * hour / 24) + 0.2 * math.sin(math.tau * hour / 8760) for hour in range(hours)
    ]
    return Scenario(protocol=[Step(duration=0.1, load=0.35, moisture=0.5 + s, ramp=ramp) for s in swing])


def logged_cycles(load: float) -> list[Step]:
    """Ten cycles of 36 h with τ = 4 h, six of them under load, as a logged history looks once it is thinned."""
    wet = np.clip(0.5 + 2 * np.sin(np.arange(1, 151) / 15 * math.tau), 0, 1)
    return [
        Step(duration=0.6, load=load * (n < 90), moisture=level, ramp=True) for n, level in enumerate(wet)
    ]


def cost(scenario: Scenario) -> tuple[float, float]:
    """Seconds, and the peak of the megabytes that a run allocates."""
    time = seconds(lambda: simulate(scenario), 7)
    tracemalloc.start()
    simulate(scenario)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return time, peak / 1e6


def scaling(name: str, small: Scenario, large: Scenario) -> None:
    (time, memory), (more_time, more_memory) = cost(small), cost(large)
    print(f"ten times the {name}: {more_time / time:.1f}× the time, {more_memory / memory:.1f}× the memory")


def in_new_process(code: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    ).stdout.strip()


def with_diffusion() -> None:
    stick, single = preset("sorption-cycles"), preset("single-cycle")
    rounds = [
        (seconds(lambda: simulate(stick), 9), seconds(lambda: Baseline(single).run(), 1)) for _ in range(5)
    ]
    ours, baseline = np.median(rounds, axis=0)
    start, expected = timeit.default_timer(), PerFiber(stick).run()
    literal, result = timeit.default_timer() - start, simulate(stick)
    error = np.abs(result.strain[result.step_ends] - expected).max() / result.peak_strain
    assert error < 0.01, "the two differ, so their ratio means nothing"
    print(f"stick: {ours * 1e3:.1f} ms, {baseline / ours:.1f}× the baseline's single cycle")
    print(
        f"stick, fiber by fiber: {literal:.1f} s, {literal / ours:.0f}×, strain within {error:.2%} of the peak"
    )

    board = {"open_faces": 2, "creep_elements": 4, "diffusion_time": 0.5, "broken_fibers": "removed"}
    small = Scenario(protocol=logged_cycles(0.35)).replace(fibers=1000, **board)
    print(f"a fit's run: {seconds(lambda: simulate(small), 201) * 1e3:.2f} ms")
    board["diffusion_time"] = 10
    year, jumps = (hourly(8760, ramp).replace(**board) for ramp in (True, False))
    print(f"a year on a board: {cost(year)[0] * 1e3:.0f} ms as ramps, {cost(jumps)[0] * 1e3:.0f} ms as jumps")
    scaling("fibers of the stick", stick, stick.replace(fibers=400_000))
    scaling("steps on a board", year, hourly(87_600, ramp=True).replace(**board))


def main() -> None:
    single = preset("single-cycle")
    against_baseline("single cycle", single)
    against_baseline("50 cycles", Scenario(protocol=cycling(0.4, under=50)))
    against_baseline("collapse", single.replace(load=0.6, weakening_decay=55, failure_limit=0.0055))

    seeds = iter(range(100))
    fresh = seconds(lambda: simulate(single.replace(load=0.45, seed=next(seeds))), 31)
    print(f"single cycle at load 0.45, a new seed each time: {fresh * 1e3:.1f} ms")
    print(f"8,760 hourly jumps: {cost(hourly(8760))[0] * 1e3:.0f} ms")
    print(f"8,760 hourly ramps: {cost(hourly(8760, ramp=True))[0] * 1e3:.0f} ms")

    million = single.replace(load=0.45, fibers=10**6)
    first = seconds(lambda: simulate(million.replace(seed=next(seeds))), 3)
    print(f"a million fibers: {cost(million)[0] * 1e3:.0f} ms, with a new seed {first * 1e3:.0f} ms")
    if sys.platform == "linux":
        run = "from ssfbm import *; simulate(Scenario().replace(load=0.45, fibers=10**6))"
        peak = in_new_process(f"{run}; print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])")
        print(f"a million fibers, the whole process: {int(peak) * 1024 / 1e6:.0f} MB")

    scaling("fibers", million.replace(fibers=40_000), million.replace(fibers=400_000))
    scaling("steps", hourly(8760), hourly(87_600))
    with_diffusion()
    first_run = "import ssfbm; ssfbm.simulate(ssfbm.Scenario())"
    timed = f"from time import perf_counter as now; start = now(); {first_run}; print(now() - start)"
    print(f"import and first run: {statistics.median(float(in_new_process(timed)) for _ in range(9)):.2f} s")
    with tempfile.TemporaryDirectory() as empty:
        uncached = f"import os; os.environ['NUMBA_CACHE_DIR'] = {empty!r}; {timed}"
        print(f"the same, compiling the kernel: {float(in_new_process(uncached)):.0f} s")


if __name__ == "__main__":
    main()
