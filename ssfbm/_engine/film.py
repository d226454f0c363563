"""Follows a small bundle slip by slip, for those who want to watch it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._model.scenario import Scenario
from .._result import Floats, Ints
from .kernel import Request, advance
from .results import draw_for, start
from .schedule import plan_samples
from .state import AVALANCHE, NO_SLIP


class Frame(NamedTuple):
    """The bundle at one moment, with its fibers in lattice order. Once it has failed, it has no strain."""

    time: float
    load: float
    moisture: float
    strain: float
    settled: bool  # no fiber is about to slip
    stress: Floats
    slip: Floats
    nearness: Floats  # to slipping: 1 is the threshold forward, and −1 that in reverse
    slip_count: Ints
    own_swelling: Floats


def film(scenario: Scenario, first_step: int = 0, calm: int = 0, most_slips: int = 2000) -> Iterator[Frame]:
    """Frames at the start of `first_step`, before and after each slip, at the end, and at up to `calm` samples.

    Slips after the first `most_slips` get no frames of their own.
    """
    plan = plan_samples(scenario, 1)
    run, slot = start(scenario, plan, single_fibers=True), draw_for(scenario, plan).slot
    state, now = run.state, run.now
    after_sample = np.searchsorted(run.legs["sample"], np.arange(len(plan.time)), side="right")
    first = plan.step_ends[first_step - 1] if first_step else 0
    run.replay(int(after_sample[first]))
    # Room for a single avalanche makes the kernel pause after each.
    log, last_slip = np.empty(1, AVALANCHE), now["slips"] + most_slips
    stress, nearness = np.zeros((2, len(state.slip)))

    def frame() -> Frame:
        fibers = (each[slot] * (not run.failed) for each in (stress, nearness))
        drive = (float(now[name]) for name in ("time", "load", "moisture"))
        strain = np.nan if run.failed else float(now["strain"])
        rest = next(fibers), state.slip[slot], next(fibers), state.slip_count[slot].astype(np.int64)
        return Frame._make([*drive, strain, not now["held"], *rest, run.own_swelling()[slot]])

    samples = np.unique(np.linspace(first, len(plan.time) - 1, calm + 2).round().astype(int))
    for leg in after_sample[samples].tolist():
        while True:
            stepwise = now["slips"] < last_slip
            now["until_slip"], now["avalanches"] = now["slips"] + now["held"] if stepwise else NO_SLIP, 0
            buffer = log if stepwise else np.empty(4096, AVALANCHE)
            advance(state, Request(run.legs, run.samples, buffer, leg, NO_SLIP, stress, nearness))
            if stepwise or run.failed or now["leg"] >= leg:
                yield frame()
            if run.failed:
                return
            if now["leg"] >= leg:
                break
