"""Divides the lattice into zones of fibers that share their moisture.

By symmetry, water need only be followed from a face to the middle. That way is cut into cells, thin
at the face and thicker inside, whose edges lie between rows of fibers. A board's zone is the rows in
one cell. A stick's is the fibers in one pair of cells, counted from the top and from the side.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Bundle
from .._model.scenario import Scenario
from .._result import Floats, Ints

BLOCK = 32  # fibers that share one leaf of the watch trees
_GRADING = 1.8  # cell j of n begins at the depth (j/n)^1.8
_FEWEST_CELLS, _MOST_CELLS = 8, {2: 24, 4: 16}
_MOST_REFINED = 256


@dataclass(frozen=True, eq=False)
class Zoning:
    fibers: int
    widths: Floats  # of the cells, from a face to the middle
    columns: int  # of cells: 1 for a board
    sizes: Ints  # the fibers in each zone
    cells: Ints  # each zone's cell, as a flat index
    blocks: NDArray[np.void]  # each block's zone, and the next block of that zone
    members: Ints | slice  # the lattice's fibers, zone after zone
    slots: Ints | slice  # where the kernel holds each zone's weakest, second weakest… fiber, likewise


def fineness(bundle: Bundle, resolution: int) -> int:
    """The cells from a face to the middle. A small bundle gets fewer: its sampling noise hides the rest."""
    return (
        min(max(round(1.5 * bundle.fibers**0.25), _FEWEST_CELLS), _MOST_CELLS[bundle.open_faces]) * resolution
    )


def cell_count(scenario: Scenario, resolution: int) -> int:
    """About how many cells there are in all."""
    count = min(fineness(scenario.bundle, resolution), _MOST_REFINED)
    return count ** (scenario.bundle.open_faces // 2) if scenario.material.diffusion_time > 0 else 1


def zoning_for(scenario: Scenario, resolution: int) -> Zoning:
    bundle = scenario.bundle
    if scenario.material.diffusion_time == 0:
        return uniform(bundle.fibers)
    return by_depth(bundle.fibers, bundle.open_faces, min(fineness(bundle, resolution), _MOST_REFINED))


@lru_cache(maxsize=4)
def uniform(fibers: int) -> Zoning:
    sizes = np.array([fibers])
    return Zoning(
        fibers, np.ones(1), 1, sizes, np.zeros(1, int), _blocks(sizes)[0], slice(None), slice(fibers)
    )


@lru_cache(maxsize=4)
def by_depth(fibers: int, open_faces: int, count: int) -> Zoning:
    side = math.isqrt(fibers - 1) + 1
    widths, of_row = _cells(side, count)
    from_top, from_side = of_row[:, None], of_row[None, :]
    if open_faces == 2:
        cell = np.broadcast_to(from_top, (side, side))
    else:
        cell = np.minimum(from_top, from_side) * len(widths) + np.maximum(from_top, from_side)
    cell = cell.ravel()[:fibers]
    members = np.argsort(cell, kind="stable")
    cells, sizes = np.unique(cell[members], return_counts=True)
    return zoning_of(sizes, cells, widths, 1 if open_faces == 2 else len(widths), members)


def zoning_of(sizes: Ints, cells: Ints, widths: Floats, columns: int, members: Ints | slice) -> Zoning:
    blocks, in_zone_order = _blocks(sizes)
    padded = (in_zone_order[:, None] * BLOCK + np.arange(BLOCK)).ravel()
    ends = np.cumsum(-(-sizes // BLOCK) * BLOCK)
    slots = [zone[:size] for zone, size in zip(np.split(padded, ends[:-1]), sizes, strict=True)]
    return Zoning(int(sizes.sum()), widths, columns, sizes, cells, blocks, members, np.concatenate(slots))


def _cells(side: int, count: int) -> tuple[Floats, Ints]:
    """The widths of about `count` cells, and the cell of each of the lattice's rows."""
    half, count = side / 2, count * (2 if side <= 16 else 1)  # so few rows make few zones in any case
    edges = np.unique(np.round(half * (np.arange(count) / count) ** _GRADING))
    edges = np.append(edges[edges < half], half)
    # A single row that is thicker than a cell should be is split, and takes the part at its centre.
    due = np.diff(count * (edges / half) ** (1 / _GRADING))
    parts = np.where(np.diff(edges) <= 1, 2 * np.floor(due / 2 + 0.4).astype(int) + 1, 1)
    widths = np.repeat(np.diff(edges) / parts, parts)
    centres = np.arange(side) + 0.5
    of_row = np.searchsorted(np.cumsum(widths)[:-1], np.minimum(centres, centres[::-1]))
    return widths / half, of_row


def _blocks(sizes: Ints) -> tuple[NDArray[np.void], Ints]:
    """The zones' blocks, dealt out so that those needed early come first; and their numbers, by zone."""
    counts = -(-sizes // BLOCK)
    zone = np.repeat(np.arange(len(sizes)), counts)
    place = np.arange(len(zone)) - np.repeat(np.cumsum(counts) - counts, counts)
    number = np.empty(len(zone), int)
    number[np.argsort((place - 1) / sizes[zone], kind="stable")] = np.arange(len(zone))
    blocks = np.empty(len(zone), [("zone", "u4"), ("next", "u4")])
    blocks["zone"][number] = zone
    blocks["next"][number] = np.where(place + 1 < counts[zone], np.roll(number, -1), number)
    return blocks, number
