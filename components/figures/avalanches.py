"""Avalanche sizes: over time, and as a distribution."""

import numpy as np

from ssfbm import Result
from ssfbm._thinning import Floats, Window, largest_in_each, slice_of

from .style import BLUE, CAUSES, MUTED, RED, Figure, axis, figure, line, note, points
from .timeline import Timeline

_SLICES = 160  # about as many markers as fit side by side


def _unless_empty(result: Result) -> list[Figure]:
    return [] if len(result.avalanches.time) else [note("No fiber has slipped.")]


def avalanches_figure(result: Result, window: Window = None) -> Figure:
    timeline, avalanches = Timeline(result), result.avalanches
    traces = []
    for name, sizes, color, symbol in [
        ("Forward", avalanches.forward, RED, "triangle-up"),
        ("Reverse", avalanches.reverse, BLUE, "triangle-down-open"),
    ]:
        time = timeline.scales.time(avalanches.time[sizes > 0])
        fraction = sizes[sizes > 0] / result.scenario.bundle.fibers
        kept = (
            largest_in_each(slice_of(time, _SLICES, window), fraction) if len(time) > _SLICES else slice(None)
        )
        traces.append(points(name, time[kept], fraction[kept], color, symbol, 7, cliponaxis=False))
    y = axis("Slips / N", type="log", dtick=1)
    drawn = timeline.figure(traces, y, hovermode="closest", annotations=_unless_empty(result))
    drawn["layout"]["meta"]["thinned"] = len(avalanches.time) > _SLICES
    return drawn


def size_distribution(result: Result) -> tuple[Floats, dict[str, Floats]]:
    """The middles of bins that double in width, and for each cause the avalanches per unit of size."""
    sizes = result.avalanches.forward + result.avalanches.reverse
    edges = 2 ** np.arange(int(sizes.max(initial=1)).bit_length() + 1)
    counts = {cause: np.histogram(sizes[result.avalanches.cause == cause], edges)[0] for cause in CAUSES}
    middles = np.sqrt(edges[:-1] * (edges[1:] - 1.0))
    return middles, {cause: count / np.diff(edges) for cause, count in counts.items()}


def sizes_figure(result: Result) -> Figure:
    size, densities = size_distribution(result)
    traces = []
    for cause, (color, _, symbol) in CAUSES.items():
        seen = densities[cause] > 0
        traces.append(points(f"By {cause}", size[seen], densities[cause][seen], color, symbol, 8))
    total = np.sum(list(densities.values()), axis=0)
    if total.any():
        # Through the first filled bin past size 1, where the power law begins, and down to the last point.
        anchor = np.flatnonzero(total)[:2][-1]
        guide = total[anchor] * (size / size[anchor]) ** -2.5
        shown = guide >= total[total > 0].min() / 6
        traces.append(line("Slope −5/2", size[shown], guide[shown], MUTED, "dash", hoverinfo="skip"))
    x, y = axis("Avalanche size (slips)", type="log", dtick=1), axis("Number per unit size", type="log")
    return figure(traces, x, y, annotations=_unless_empty(result))
