"""Every plot of the page: its name, how to read it, its figure and the data behind it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..common.choices import ViewChoices
from ..common.exports import Table
from ..figures import avalanches, bundle, depth, fibers, lattice, strain
from ..figures.style import Figure
from . import tables
from .scene import Scene


@dataclass(frozen=True)
class View:
    name: str
    guide: str
    figure: Callable[[Scene], Figure]
    table: Callable[[Scene], Table]
    follows_cursor: bool = False
    replays: int = 0  # how many more runs it may cost


def _strain_figure(scene: Scene) -> Figure:
    window = scene.window(scene.view.strain_zoom)
    if scene.view.without_swelling:
        return strain.strain_figure(scene.without_swelling, window, with_swelling=False)
    return strain.strain_figure(scene.result, window, scene.measured)


def _lattice_figure(scene: Scene) -> Figure:
    limit = lattice.colour_limit(scene.raw, scene.view.lattice, scene.end)
    return lattice.lattice_figure(scene.result, scene.view.lattice, scene.now, limit)


STRAIN = View(
    "Strain",
    "The thick line is the bundle's strain, the sum of four parts. Slip is the part that stays behind when "
    "load and water are gone. Click a name in the legend to show or hide it, and the plot to move the cursor.",
    _strain_figure,
    tables.strain_table,
)

LATTICE = View("Lattice", "", _lattice_figure, tables.lattice_table, follows_cursor=True, replays=2)
LATTICE_GUIDES = {
    "stress": ("Stress", "Red is pulled, blue is pushed; without load, these are the residual stresses."),
    "moisture": ("Moisture", "The bluer, the wetter. With a diffusion time, water enters by the open faces."),
    "slip_count": ("Slips", "The redder, the more often it has slipped."),
    "slip": ("Slip strain", "Red has slipped forward and blue backward; the rest are still in place."),
    "threshold": ("Threshold", "The redder, the more strain it takes to slip. Slips that weaken lower it."),
    "own_swelling": (
        "Swelling",
        "Red has swollen more than the others and blue less, so they strain each other.",
    ),
}

DETAILS = {
    "avalanches": View(
        "Avalanches",
        "One slip can set off others. Each triangle is the largest such avalanche of its moment, as a fraction "
        "of the N fibers: jumps in load or moisture cause big ones, and creep a trickle of small ones.",
        lambda scene: avalanches.avalanches_figure(scene.result, scene.window(scene.view.detail_zoom)),
        tables.avalanches_table,
    ),
    "sizes": View(
        "Sizes",
        "How common avalanches of each size are; on these axes a power law is a straight line. A classical "
        "bundle loaded slowly to failure follows the dashed slope. Each jump counts as one avalanche.",
        lambda scene: avalanches.sizes_figure(scene.result),
        tables.sizes_table,
    ),
    "causes": View(
        "Slip by cause",
        "Each avalanche's slip is booked to what set it off: a change of load, a change of moisture, or "
        "creep in between. The three add up to all slip.",
        lambda scene: strain.causes_figure(scene.result, scene.window(scene.view.detail_zoom)),
        tables.causes_table,
    ),
    "stress-strain": View(
        "Stress–strain",
        "The path that the bundle takes. Level stretches are creep and moisture at constant load; a gap "
        "between its start and its end is frozen strain.",
        lambda scene: strain.stress_strain_figure(scene.result, scene.sample),
        tables.strain_table,
        follows_cursor=True,
    ),
    "thresholds": View(
        "Thresholds",
        "A slip that weakens moves a fiber to the left, which leaves a void below the highest threshold reached. "
        "Upright lines are the peak strains so far, the wet one divided by Γw. Broken fibers stand at zero.",
        lambda scene: fibers.thresholds_figure(scene.raw, scene.now, scene.sample),
        tables.thresholds_table,
        follows_cursor=True,
        replays=1,
    ),
    "depth": View(
        "Depth",
        "Layer by layer, at the cursor. The surface follows the air first and the core lags, so each strains the "
        "other. What slips meanwhile leaves a stress that stays.",
        lambda scene: depth.depth_figure(scene.result, scene.now, scene.sample),
        tables.depth_table,
        follows_cursor=True,
        replays=1,
    ),
    "fiber": View(
        "One fiber",
        "A slip lengthens the fiber and sheds its stress; when the bundle shortens again, that fiber is "
        "pushed. Click the lattice, or type a number, to follow another.",
        lambda scene: fibers.fiber_figure(scene.result, scene.history, scene.window(scene.view.detail_zoom)),
        tables.fiber_table,
        replays=2,
    ),
    "bundle": View(
        "Bundle",
        f"A bundle of only {bundle.FIBERS} fibers, with this material and protocol, at the cursor. A bundle this "
        "small may slip and fail at other times than the large one.",
        lambda scene: bundle.bundle_figure(scene.raw.scenario),
        tables.bundle_table,
        replays=2,
    ),
}


def view_of(plot: str, choices: ViewChoices) -> View:
    return {"strain": STRAIN, "lattice": LATTICE, "detail": DETAILS[choices.detail]}[plot]
