"""How a run is looked at: `View` in assets/common/document.mjs. Links carry it, so names must stay."""

from typing import Literal

import pydantic

from ..hosting.tasks import Form

MOST_PINS = 5  # A to D, and the baseline


class Zoom(Form):
    time: tuple[float, float] | None = None  # in model units
    values: tuple[float, float] | None = None  # as on the upright axis


class ViewChoices(Form):
    lattice: Literal["stress", "moisture", "slip_count", "slip", "threshold", "own_swelling"] = "stress"
    detail: Literal[
        "avalanches", "sizes", "causes", "stress-strain", "thresholds", "depth", "fiber", "bundle"
    ] = "avalanches"
    cursor: float | None = None  # a time in model units; None is the end
    fiber: int | None = None
    strain_zoom: Zoom | None = None
    detail_zoom: Zoom | None = None
    without_swelling: bool = False  # the strain plot shows the load strain
    curves: dict[str, bool] = pydantic.Field(default_factory=dict)  # shown or hidden, by plot and name
