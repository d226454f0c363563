"""A result as it is being looked at."""

from functools import cached_property
from typing import Any

import numpy as np

from ssfbm import Measurement, Result
from ssfbm._answers import twins
from ssfbm._thinning import Window

from ..common.choices import ViewChoices, Zoom
from ..figures.scales import Scales


class Scene:
    """Each replay for per-fiber state is made once, if at all."""

    def __init__(
        self,
        result: Result,
        view: ViewChoices,
        measured: Measurement | None = None,
        run_twin: twins.Simulate | None = None,
    ) -> None:
        self.raw, self.result, self.scales = result, result.from_start(), Scales.of(result.scenario)
        self.view, self.measured, self._run_twin = view, measured, run_twin
        end = float(result.time[-1])
        self.time = end if view.cursor is None else min(max(view.cursor, 0), end)
        self.sample = int(np.searchsorted(result.time, self.time, side="right")) - 1

    @cached_property
    def without_swelling(self) -> Result:
        """With its load strain; or, if there is no time to run a twin, with a close guess at that."""
        return (
            twins.due_to_load(self.result, self._run_twin)
            if self._run_twin
            else twins.less_swelling(self.result)
        )

    @cached_property
    def end(self) -> Any:
        return self.result.fibers()

    @cached_property
    def now(self) -> Any:
        return self.end if self.time == self.result.time[-1] else self.result.fibers(at=self.time)

    @cached_property
    def fiber(self) -> int:
        """The chosen fiber, or else the survivor that has slipped furthest."""
        if self.view.fiber is not None and 0 <= self.view.fiber < self.result.scenario.bundle.fibers:
            return self.view.fiber
        return int(np.argmax(np.where(self.end.broken, -1, np.abs(self.end.slip))))

    @cached_property
    def history(self) -> Any:
        return self.result.fiber_history(self.fiber)

    def window(self, zoom: Zoom | None) -> Window:
        """The stretch of time that is zoomed in on, in the plots' unit."""
        return (
            (self.scales.time(zoom.time[0]), self.scales.time(zoom.time[1])) if zoom and zoom.time else None
        )
