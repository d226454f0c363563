"""Every plot of the page: its name, how to read it, its figure and the data behind it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ssfbm import Measurement, Result

from ..exports import Table
from ..figures import avalanches, fibers, lattice, strain
from ..figures.scales import Scales
from ..figures.style import Figure
from ..hosting.tasks import Form


class Look(Form):
    """What the user has chosen to see. Times are in the plots' unit."""

    lattice: Literal["stress", "slip_count", "slip", "threshold"] = "stress"
    detail: Literal["avalanches", "sizes", "causes", "stress-strain", "thresholds", "fiber"] = "avalanches"
    cursor: float | None = None  # None is the end
    fiber: int | None = None
    strain_window: tuple[float, float] | None = None
    detail_window: tuple[float, float] | None = None


class Scene:
    """A result as it is being looked at. Each replay for per-fiber state is made once, if at all."""

    def __init__(self, result: Result, look: Look, measured: Measurement | None = None) -> None:
        self.raw, self.result, self.scales = result, result.from_start(), Scales.of(result.scenario)
        self.look, self.measured = look, measured
        end = float(result.time[-1])
        self.time = end if look.cursor is None else min(max(look.cursor * self.scales.time.size, 0), end)
        self.sample = int(np.searchsorted(result.time, self.time, side="right")) - 1

    @cached_property
    def end(self) -> Any:
        return self.result.fibers()

    @cached_property
    def now(self) -> Any:
        return self.end if self.time == self.result.time[-1] else self.result.fibers(at=self.time)

    @cached_property
    def fiber(self) -> int:
        """The chosen fiber, or else the survivor that has slipped furthest."""
        if self.look.fiber is not None and 0 <= self.look.fiber < self.result.scenario.bundle.fibers:
            return self.look.fiber
        return int(np.argmax(np.where(self.end.broken, -1, np.abs(self.end.slip))))

    @cached_property
    def history(self) -> Any:
        return self.result.fiber_history(self.fiber)

    def columns(self, scale: str, **columns: Any) -> dict[str, Any]:
        """CSV columns in the plots' units, which their names state."""
        shown = getattr(self.scales, scale)
        return {f"{name}_{shown.column}": shown(values) for name, values in columns.items()}


@dataclass(frozen=True)
class View:
    name: str
    guide: str
    figure: Callable[[Scene], Figure]
    table: Callable[[Scene], Table]
    follows_cursor: bool = False
    replays: int = 0  # how many more runs it may cost


def _strain_table(scene: Scene) -> Table:
    result, units = scene.result, scene.result.scenario.units
    parts = {name: getattr(result, name) for name in ("strain", "elastic", "creep", "swelling", "slip")}
    return (
        scene.columns("time", time=result.time)
        | scene.columns("load", load=result.load)
        | ({"humidity_percent": units.humidity(result.moisture)} if units else {"moisture": result.moisture})
        | scene.columns("strain", **parts, without_slip=result.strain - result.slip)
    )


def _lattice_figure(scene: Scene) -> Figure:
    limit = lattice.colour_limit(scene.result, scene.look.lattice, scene.end)
    return lattice.lattice_figure(scene.result, scene.look.lattice, scene.now, limit)


def _lattice_table(scene: Scene) -> Table:
    now, index = scene.now, np.arange(scene.result.scenario.bundle.fibers)
    row, column = np.divmod(index, lattice.side_of(len(index)))
    return (
        {"fiber": index, "row": row, "column": column, "slip_count": now.slip_count, "broken": now.broken}
        | scene.columns("stress", stress=now.stress)
        | scene.columns("strain", slip=now.slip, threshold=now.threshold)
    )


def _avalanches_table(scene: Scene) -> Table:
    events = scene.result.avalanches
    sizes = {"cause": events.cause, "forward_slips": events.forward, "reverse_slips": events.reverse}
    return scene.columns("time", time=events.time) | sizes


def _sizes_table(scene: Scene) -> Table:
    size, densities = avalanches.size_distribution(scene.result)
    return {"size": size} | {
        f"{cause}_avalanches_per_unit_size": values for cause, values in densities.items()
    }


def _causes_table(scene: Scene) -> Table:
    causes = {f"slip_by_{cause}": values for cause, values in scene.result.slip_by_cause.items()}
    return scene.columns("time", time=scene.result.time) | scene.columns(
        "strain", slip=scene.result.slip, **causes
    )


def _thresholds_table(scene: Scene) -> Table:
    middles, density, initial = fibers.threshold_histogram(scene.result, scene.now)
    return {
        f"threshold_{scene.scales.strain.column}": middles,
        "density": density,
        "initial_density": initial,
    }


def _fiber_table(scene: Scene) -> Table:
    return (
        scene.columns("time", time=scene.result.time)
        | scene.columns("stress", stress=scene.history.stress)
        | scene.columns("strain", slip=scene.history.slip)
        | {"slip_count": scene.history.slip_count, "fiber": np.full(len(scene.result.time), scene.fiber)}
    )


STRAIN = View(
    "Strain",
    "The thick line is the bundle's strain, the sum of four parts. Slip is the part that stays behind when "
    "load and water are gone. Click a name in the legend to show or hide it, and the plot to move the cursor.",
    lambda scene: strain.strain_figure(scene.result, scene.look.strain_window, scene.measured),
    _strain_table,
)

LATTICE = View("Lattice", "", _lattice_figure, _lattice_table, follows_cursor=True, replays=3)
LATTICE_GUIDES = {
    "stress": ("Stress", "Red is pulled, blue is pushed; without load, these are the residual stresses."),
    "slip_count": ("Slips", "The redder, the more often it has slipped, and the closer it is to breaking."),
    "slip": ("Slip strain", "Red has slipped forward and blue backward; the rest are still in place."),
    "threshold": ("Threshold", "The redder, the more strain it takes to slip. Each slip lowers it."),
}

DETAILS = {
    "avalanches": View(
        "Avalanches",
        "One slip can set off others. Each triangle is the largest such avalanche of its moment, as a share "
        "of the N fibers: jumps in load or moisture cause big ones, and creep a trickle of small ones.",
        lambda scene: avalanches.avalanches_figure(scene.result, scene.look.detail_window),
        _avalanches_table,
    ),
    "sizes": View(
        "Sizes",
        "How common avalanches of each size are; on these axes a power law is a straight line. A classical "
        "bundle loaded slowly to failure follows the dashed slope. Each jump counts as one avalanche.",
        lambda scene: avalanches.sizes_figure(scene.result),
        _sizes_table,
    ),
    "causes": View(
        "Slip by cause",
        "Each avalanche's slip is booked to what set it off: a change of load, a change of moisture, or "
        "creep in between. The three add up to all slip.",
        lambda scene: strain.causes_figure(scene.result, scene.look.detail_window),
        _causes_table,
    ),
    "stress-strain": View(
        "Stress–strain",
        "The path that the bundle takes. Level stretches are creep and moisture at constant load; a gap "
        "between its start and its end is frozen strain.",
        lambda scene: strain.stress_strain_figure(scene.result, scene.sample),
        _strain_table,
        follows_cursor=True,
    ),
    "thresholds": View(
        "Thresholds",
        "Each slip moves a fiber to the left, which leaves a void below the highest threshold reached. The "
        "upright lines are the peak strains so far, the wet one divided by Γw. Broken fibers stand at zero.",
        lambda scene: fibers.thresholds_figure(scene.raw, scene.now, scene.sample),
        _thresholds_table,
        follows_cursor=True,
        replays=1,
    ),
    "fiber": View(
        "One fiber",
        "A slip lengthens the fiber and sheds its stress; when the bundle shortens again, that fiber is "
        "pushed. Click the lattice, or type a number, to follow another.",
        lambda scene: fibers.fiber_figure(scene.result, scene.history, scene.look.detail_window),
        _fiber_table,
        replays=2,
    ),
}


def view_of(plot: str, look: Look) -> View:
    return {"strain": STRAIN, "lattice": LATTICE, "detail": DETAILS[look.detail]}[plot]
