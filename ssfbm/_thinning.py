"""Picks no more of a long series than a plot can show."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Window = tuple[float, float] | None

SLICES = 600  # about one for every two pixels
MOST_POINTS = 6 * SLICES


def slice_of(time: Floats, slices: int, window: Window = None) -> Indices:
    """Which slice each of the ascending times falls in. A zoomed `window` gets slices of its own."""
    edges = np.linspace(time[0], time[-1], slices + 1)[1:-1]
    if window:
        edges = np.union1d(edges[::4], np.linspace(*window, slices + 1))
    return np.searchsorted(edges, time, side="right")


def largest_in_each(slices: Indices, values: Floats) -> Indices:
    starts = np.flatnonzero(np.diff(slices, prepend=-1))
    largest = np.repeat(np.maximum.reduceat(values, starts), np.diff(starts, append=len(values)))
    candidates = np.flatnonzero(values == largest)
    return candidates[np.diff(slices[candidates], prepend=-1) > 0]


def thin(time: Floats, *series: Floats, window: Window = None) -> Indices:
    """Of each slice: the first, last, highest and lowest sample, and both sides of the largest jump."""
    if len(time) <= MOST_POINTS:
        return np.arange(len(time))
    slices = slice_of(time, SLICES, window)
    starts = np.flatnonzero(np.diff(slices, prepend=-1))
    extremes = [largest_in_each(slices, sign * values) for values in series for sign in (1, -1)]
    jumps = largest_in_each(slices[1:], np.abs(np.diff(series[0])) * (np.diff(time) == 0))
    return np.unique(np.concatenate([starts, starts[1:] - 1, [len(time) - 1], jumps, jumps + 1, *extremes]))
