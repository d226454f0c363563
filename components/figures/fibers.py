"""Inside the bundle: the distribution of thresholds, and the life of one fiber."""

from typing import Any

import numpy as np

from ssfbm import Result
from ssfbm._thinning import Floats, Window

from .scales import Scales
from .style import BLUE, INK, ORANGE, RED, Figure, axis, figure, line, note, packed, points
from .timeline import Timeline

_BINS = 90


def threshold_histogram(result: Result, fibers: Any) -> tuple[Floats, Floats, Floats]:
    """Bin middles, the density of the intact fibers' thresholds, and the Weibull density they began with."""
    material, strain = result.scenario.material, Scales.of(result.scenario).strain
    shape, scale = material.weibull_shape, strain(material.weibull_scale)
    floor = strain(material.threshold_floor)
    span = np.clip(np.log(200) ** (1 / shape), 1.05, 20)  # 99.5 % of the fibers, unless the tail is very long
    edges = np.linspace(0, floor + scale * span, _BINS + 1)
    counts, _ = np.histogram(strain(fibers.threshold[~fibers.broken]), edges)
    with np.errstate(over="ignore"):
        initial = -np.diff(np.exp(-(((edges - floor).clip(0) / scale) ** shape)))
    return (edges[:-1] + edges[1:]) / 2, counts / len(fibers.broken) / edges[1], initial / edges[1]


def _reach(result: Result, sample: int) -> dict[str, float]:
    """The highest dry threshold that the strain has met so far, in dry and in wet periods."""
    material, moisture = result.scenario.material, result.moisture[: sample + 1]
    if material.swelling_spread:  # each kind of fiber then has a reach of its own
        return {"dry": 0, "wet": 0}
    strain = (result.strain - (0 if material.swelling_drives_slip else result.swelling))[: sample + 1]
    factor = (1 + (material.wet_factor - 1) * moisture) * np.where(strain < 0, material.reverse_factor, 1)
    reach = np.abs(strain) / factor
    return {"dry": reach[moisture <= 0.5].max(initial=0), "wet": reach[moisture > 0.5].max(initial=0)}


def thresholds_figure(result: Result, fibers: Any, sample: int) -> Figure:
    strain = Scales.of(result.scenario).strain
    middles, density, initial = threshold_histogram(result, fibers)
    width, top = 2 * middles[0], 2.4 * initial.max()
    broken = int(fibers.broken.sum())
    bars = {"type": "bar", "width": width}
    traces = [
        bars
        | {
            "name": "Intact",
            "x": packed(middles),
            "y": packed(density),
            "marker": {"color": "var(--bars)", "line": {"width": 0}},
        },
        bars
        | {"name": "Broken", "x": [-width / 2], "y": [broken / len(fibers.broken) / width]}
        | {
            "marker": {"color": "var(--broken)", "line": {"width": 0}},
            "hovertemplate": f"{broken:,} broken<extra></extra>",
        },
        line("At the start", middles, initial, INK),
    ]
    for (state, reach), color, dash in zip(
        _reach(result, sample).items(), (ORANGE, BLUE), ("dash", "dot"), strict=True
    ):
        if reach:
            traces.append(line(f"Peak {state} strain", [strain(reach)] * 2, [0, top], color, dash, 2))

    shapes, notes = [], []
    slipped = fibers.slip_count > 0
    material = result.scenario.material
    has_void = material.weakens and not material.swelling_spread
    if has_void and (slipped & ~fibers.broken).any() and not slipped.all():
        low, high = strain(fibers.threshold[slipped].max()), strain(fibers.threshold[~slipped].min())
        style = {"fillcolor": "var(--shade)", "line": {"width": 0}, "layer": "below"}
        shapes.append({"type": "rect", "x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper", **style})
        notes.append(note("Void", high, 1, xref="x", xanchor="left", yanchor="top"))
    x = axis(f"Dry threshold {strain.label}", range=[-2 * width, middles[-1]], showgrid=False, zeroline=False)
    return figure(traces, x, axis("Density"), shapes=shapes, annotations=notes, barmode="overlay")


def fiber_figure(result: Result, history: Any, window: Window = None) -> Figure:
    timeline = Timeline(result, window)
    stress, strain = timeline.scales.stress, timeline.scales.strain
    slips = np.flatnonzero(np.diff(history.slip_count)) + 1
    material = result.scenario.material
    breaks = (history.slip_count[slips] > material.slip_limit) & material.weakens
    traces = [
        timeline.curve("Stress", stress(history.stress), INK, "solid", 2),
        timeline.curve("Slip strain", strain(history.slip), RED, "solid", 1.8, yaxis="y2"),
    ]
    for name, samples, symbol in ("Slips", slips[~breaks], "circle"), ("Breaks", slips[breaks], "x"):
        counts = {"customdata": packed(history.slip_count[samples]), "hovertemplate": "%{customdata} so far"}
        traces.append(
            points(
                name,
                timeline.time[samples],
                strain(history.slip[samples]),
                RED,
                symbol,
                8,
                yaxis="y2",
                **counts,
            )
        )
    y = axis(f"Stress<br>{stress.label}", domain=[0.48, 1], nticks=4)
    return timeline.figure(
        traces, y, yaxis2=axis(f"Slip<br>{strain.label}", domain=[0, 0.4], nticks=4, fixedrange=True)
    )
