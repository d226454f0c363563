"""Moisture and mean stress against depth. Averaging brings out what the lattice's noise hides."""

from typing import Any, NamedTuple

import numpy as np

from ssfbm import Result
from ssfbm._thinning import Floats

from .lattice import side_of
from .scales import Scales
from .style import BLUE, INK, MARGIN, MUTED, Figure, axis, figure, line, note

_LAYERS = 20


class Profile(NamedTuple):
    depth: Floats  # in % of the way from an open face to the core
    moisture: Floats
    stress: Floats  # of the intact fibers; NaN where there are none


def profile_of(result: Result, fibers: Any) -> Profile:
    bundle = result.scenario.bundle
    side = side_of(bundle.fibers)
    row, column = np.divmod(np.arange(bundle.fibers), side)
    cells = np.minimum(row, side - 1 - row)  # between a fiber and the nearest open face
    if bundle.open_faces == 4:
        cells = np.minimum(cells, np.minimum(column, side - 1 - column))
    depth = (2 * cells + 1) / side
    # A stick's layers hold fewer fibers toward its core, so they are cut to equal areas.
    outside = 1 - (1 - depth) ** (bundle.open_faces // 2)
    layer = np.minimum((outside * _LAYERS).astype(int), _LAYERS - 1)
    filled = np.bincount(layer) > 0

    def mean(values: Floats, counted: Any) -> Floats:
        with np.errstate(invalid="ignore"):
            return (np.bincount(layer, values * counted) / np.bincount(layer, counted))[filled]

    everyone = np.ones(bundle.fibers)
    return Profile(
        100 * mean(depth, everyone), mean(fibers.moisture, everyone), mean(fibers.stress, ~fibers.broken)
    )


def depth_figure(result: Result, fibers: Any, sample: int) -> Figure:
    scales, profile = Scales.of(result.scenario), profile_of(result, fibers)
    wetness, dots = scales.moisture, Figure(mode="lines+markers", marker={"size": 5})
    air = wetness(result.moisture[[sample, sample]])
    traces = [
        line("Moisture", profile.depth, wetness(profile.moisture), BLUE, width=2, **dots),
        line("Air", [0, 100], air, MUTED, "dash", 1.2),
        line("Mean stress", profile.depth, scales.stress(profile.stress), INK, width=2, yaxis="y2", **dots),
    ]
    x = axis("Depth, from the surface to the core (%)", range=[0, 100], anchor="y2")
    ends = wetness(np.array([0.0, 1.0]))
    span = (ends + np.ptp(ends) * np.array([-0.08, 0.08])).tolist()
    y = axis(wetness.title.replace(" ", "<br>", 1), domain=[0.6, 1], range=span, nticks=4)
    stress = axis(f"Stress<br>{scales.stress.label}", domain=[0, 0.52], nticks=5, rangemode="tozero")
    hint = note("The diffusion time is 0, so moisture is the same throughout.", y=0.8, font={"color": MUTED})
    notes = [] if result.scenario.material.diffusion_time else [hint]
    return figure(traces, x, y, yaxis2=stress, margin=MARGIN | {"l": 70}, annotations=notes)
