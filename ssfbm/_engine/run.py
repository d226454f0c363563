"""Drives the kernel through a scenario, and reads results off its state."""

from dataclasses import dataclass

import numpy as np

from .._result import Avalanches, Failure, FiberHistory, Fibers, Result, cycles_in
from .._scenario import Scenario
from .kernel import Request, advance
from .schedule import Samples, plan_legs, takes_substeps
from .state import AVALANCHE, CAUSES, SAMPLE, Floats, Records, initial_state
from .thresholds import draw
from .zones import BLOCK, zoning_for

_NEVER = -1
_SERIES = "time load moisture mean_moisture strain elastic creep swelling slip slip_count broken"


class Run:
    def __init__(self, scenario: Scenario, plan: Samples, single_fibers: bool = False) -> None:
        self.scenario, self.plan, zoning = scenario, plan, zoning_for(scenario, plan.resolution)
        self.draw = draw(scenario.bundle, scenario.material.weibull_shape, zoning)
        self.legs = plan_legs(plan)
        self.state = initial_state(
            scenario.material, zoning, self.draw.in_blocks, self.legs, plan.stride, single_fibers
        )
        self.now = self.state.now
        self.samples, self._buffer = np.zeros(len(plan.time), SAMPLE), np.empty(4096, AVALANCHE)
        self.avalanches: list[Records] = []

    @property
    def failed(self) -> bool:
        return bool(self.now["intact"] == 0)

    @property
    def share_done(self) -> float:
        return 1.0 if self.failed else float(self.now["leg"] / len(self.legs))

    def advance(self, legs: int, until_event: int = _NEVER) -> None:
        """Go up to `legs` further. It stops short at the failure, the given event or a buffer full of avalanches."""
        until_leg = min(int(self.now["leg"]) + legs, len(self.legs))
        advance(
            self.state, Request(self.legs, self.samples, self._buffer, until_leg, until_event, np.empty(0))
        )
        self.avalanches.append(self._buffer[: self.now["avalanches"]].copy())
        self.now["avalanches"] = 0

    def replay(self, legs: int, until_event: int) -> None:
        while self.now["leg"] < legs and not (self.failed or self.now["halted"]):
            self.advance(legs - self.now["leg"], until_event)
            self.avalanches.clear()

    def stresses(self) -> Floats:
        request = Request(self.legs, self.samples, self._buffer, 0, _NEVER, np.empty(len(self.state.slip)))
        advance(self.state, request)
        return request.stress

    def result(self) -> Result:
        """The run so far."""
        legs, leg = self.legs, int(self.now["leg"])
        finished = int(legs["sample"][leg]) if leg < len(legs) else len(self.plan.time)
        # A failure between samples leaves one more: the state just before it.
        count = finished + bool(self.failed and legs["duration"][leg] > 0)
        samples = self.samples[:count]
        series = {name: samples[name] for name in _SERIES.split()}
        series["time"][:finished] = self.plan.time[:finished]  # free of the legs' rounding
        series["time"][-1] = max(series["time"][-2:])
        step_ends = self.plan.step_ends[self.plan.step_ends < finished]

        failure, collapse_event = None, _NEVER
        if self.failed:
            collapse_event = int(self.now["events"]) - 1
            cycle = cycles_in(np.append(series["moisture"], self.now["moisture"]))
            failure = Failure(float(series["time"][-1]), len(step_ends), cycle)
        log = np.concatenate(self.avalanches)
        return Result(
            scenario=self.scenario,
            **series,
            slip_by_cause={cause: samples[f"{cause}_slip"] for cause in CAUSES},
            step_ends=step_ends,
            avalanches=Avalanches(
                np.minimum(log["time"], series["time"][-1]),
                np.array(CAUSES).take(log["cause"]),
                log["forward"],
                log["reverse"],
            ),
            failure=failure,
            _replay=Rerun(self.scenario, self.plan, count, leg + self.failed, collapse_event),
        )


@dataclass(frozen=True, eq=False)
class Rerun:
    """Runs the scenario again, as far as a result went, to look at single fibers."""

    scenario: Scenario
    plan: Samples
    samples: int
    legs: int
    collapse_event: int

    def fibers(self, at: float | None) -> Fibers:
        run = self._until(at, self.collapse_event)
        if run.failed:  # a leg that is cut short has other sub-steps, and so may collapse at another one
            run = self._until(at, int(run.now["events"]) - 1)
        state, slot = run.state, run.draw.slot
        slip_count = state.slip_count[slot]
        broken = slip_count > self.scenario.material.slip_limit
        threshold = np.where(broken, 0, state.threshold[slot])
        moisture = state.zones["moisture"][state.blocks["zone"]][slot // BLOCK]
        return Fibers(run.stresses()[slot], state.slip[slot], slip_count, threshold, broken, moisture)

    def _until(self, time: float | None, event: int) -> Run:
        run = Run(self.scenario, self.plan, single_fibers=True)
        run.replay(self.legs if time is None else min(_cut_at(run, time), self.legs), event)
        return run

    def history(self, fiber: int) -> FiberHistory:
        run = Run(self.scenario, self.plan, single_fibers=True)
        run.now["traced_fiber"] = run.draw.slot[fiber]
        run.replay(self.legs, self.collapse_event)
        samples = run.samples[: self.samples]
        return FiberHistory(*(samples[f"traced_{name}"].copy() for name in ("stress", "slip", "slip_count")))


def _cut_at(run: Run, time: float) -> int:
    """Shorten the leg that spans `time` to end there. Returns the number of legs up to that end."""
    legs = run.legs
    last = int(np.searchsorted(legs["start"], time, side="right")) - 1
    leg, before = legs[last], legs[last - 1]
    if leg["duration"] > 0:
        share = min((time - leg["start"]) / leg["duration"], 1)
        leg["duration"] *= share
        leg["load"] = before["load"] + (leg["load"] - before["load"]) * share
        moved = share if takes_substeps(run.scenario.material) else 0  # a stair is climbed at the leg's end
        leg["moisture"] = before["moisture"] + (leg["moisture"] - before["moisture"]) * moved
    return last + 1
