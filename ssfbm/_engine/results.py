"""Starts a scenario's run, and reads results off its state."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from .._model.scenario import Scenario
from .._result import Avalanches, Failure, FiberHistory, Fibers, Result, cycles_in
from .run import NEVER, Run
from .schedule import Samples, plan_legs, takes_substeps
from .state import CAUSES
from .thresholds import SMALL_DRAW, Draw, draw
from .zones import BLOCK, zoning_for

_SERIES = "time load moisture mean_moisture strain elastic creep swelling slip slip_count broken"

# The fibers at the end are often asked for right after a run. Results themselves must stay light.
_just_finished: deque[tuple["Rerun", Run]] = deque(maxlen=4)


def draw_for(scenario: Scenario, plan: Samples) -> Draw:
    return draw(scenario.bundle, scenario.material.weibull_shape, zoning_for(scenario, plan.resolution))


def start(scenario: Scenario, plan: Samples, single_fibers: bool = False) -> Run:
    return Run(scenario.material, draw_for(scenario, plan), plan_legs(plan), plan.stride, single_fibers)


def result_of(run: Run, scenario: Scenario, plan: Samples) -> Result:
    """The run so far."""
    leg, finished = int(run.now["leg"]), run.finished_samples
    # A failure between samples leaves one more: the state just before it.
    count = finished + bool(run.failed and run.legs["duration"][leg] > 0)
    samples = run.samples[:count]
    series = {name: samples[name] for name in _SERIES.split()}
    series["time"][:finished] = plan.time[:finished]  # free of the legs' rounding
    series["time"][-1] = max(series["time"][-2:])
    step_ends = plan.step_ends[plan.step_ends < finished]

    failure, collapse_event = None, NEVER
    if run.failed:
        collapse_event = int(run.now["events"]) - 1
        cycle = cycles_in(np.append(series["moisture"], run.now["moisture"]))
        untested = bool(scenario.calibration and not scenario.calibration.failed)
        failure = Failure(float(series["time"][-1]), len(step_ends), cycle, untested)
    rerun = Rerun(scenario, plan, count, leg + run.failed, collapse_event)
    if (
        leg == len(run.legs)
        and run.state.material["remembers"]
        and max(scenario.bundle.fibers, leg) <= SMALL_DRAW
    ):
        _just_finished.append((rerun, run))
    log = np.concatenate(run.avalanches)
    return Result(
        scenario=scenario,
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
        _replay=rerun,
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
        kept = dict(_just_finished.copy()).get(self) if at is None else None
        run = kept or self._until(at, self.collapse_event)
        if run.failed:  # a leg that is cut short has other sub-steps, and so may collapse at another one
            run = self._until(at, int(run.now["events"]) - 1)
        state, slot = run.state, draw_for(self.scenario, self.plan).slot
        slip_count = state.slip_count[slot].astype(np.int64)
        broken = slip_count > state.material["slip_limit"]
        threshold = np.where(broken, 0, state.threshold[slot])
        moisture = state.zones["moisture"][state.blocks["zone"]][slot // BLOCK]
        stress, own_swelling = run.stresses()[slot], run.own_swelling()[slot]
        return Fibers(stress, state.slip[slot], slip_count, threshold, broken, moisture, own_swelling)

    def history(self, fiber: int) -> FiberHistory:
        run = start(self.scenario, self.plan, single_fibers=True)
        run.now["traced_fiber"] = draw_for(self.scenario, self.plan).slot[fiber]
        run.replay(self.legs, self.collapse_event)
        samples = run.samples[: self.samples]
        return FiberHistory(*(samples[f"traced_{name}"].copy() for name in ("stress", "slip", "slip_count")))

    def _until(self, time: float | None, event: int) -> Run:
        run = start(self.scenario, self.plan, single_fibers=True)
        run.replay(self.legs if time is None else min(self._cut(run, time), self.legs), event)
        return run

    def _cut(self, run: Run, time: float) -> int:
        """Shorten the leg that spans `time` to end there. Returns the number of legs up to that end."""
        last = int(np.searchsorted(run.legs["start"], time, side="right")) - 1
        leg, before = run.legs[last], run.legs[last - 1]
        if leg["duration"] > 0:
            along = min((time - leg["start"]) / leg["duration"], 1)
            # Without sub-steps, a stair of moisture is climbed at the leg's end.
            moved = along if takes_substeps(self.scenario.material) else 0
            leg["duration"] *= along
            leg["load"] = before["load"] + (leg["load"] - before["load"]) * along
            leg["moisture"] = before["moisture"] + (leg["moisture"] - before["moisture"]) * moved
        return last + 1
