"""Lays out a plot over time. chart.svg draws it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from .._model.scales import spelt
from .._result import Floats
from .._thinning import thin

Style = Literal["bundle", "conventional", "measured", "prediction", "spread", "residual", "load", "air"]

WIDTH = 720
LEFT = 74  # room for the upright axis
RIGHT = WIDTH - 16
TOP = 8
_BENEATH = 38  # room for the time axis


class Curve(NamedTuple):
    name: str
    style: Style  # its class in report.css
    time: Floats
    values: Floats  # NaN where there is none
    upper: Floats | None = None  # makes it a band from `values` to these


@dataclass(frozen=True)
class Axis:
    """Places values between two pixels."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, values: Floats | float) -> Floats:
        return self.start + (self.end - self.start) * (np.asarray(values) - self.low) / (self.high - self.low)

    def ticks(self, fewest: int) -> list[tuple[float, str]]:
        """The pixel and the label of some round values."""
        rough = (self.high - self.low) / fewest
        decade = 10.0 ** math.floor(math.log10(rough))
        step = decade * max(factor for factor in (1, 2, 5) if factor == 1 or decade * factor <= rough)
        values = step * np.arange(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        return [(round(float(self(value)), 1), spelt(value, "", 6).replace("-", "−")) for value in values]


@dataclass(frozen=True)
class Chart:
    title: str  # of the upright axis
    time_title: str
    curves: list[Curve]
    height: int = 250
    failure: float | None = None  # its time

    @property
    def bottom(self) -> int:
        return self.height - _BENEATH

    @cached_property
    def x(self) -> Axis:
        return Axis(0, max(float(curve.time.max(initial=0)) for curve in self.curves) or 1, LEFT, RIGHT)

    @cached_property
    def y(self) -> Axis:
        series = [each for curve in self.curves for each in (curve.values, curve.upper) if each is not None]
        values = np.concatenate(series)
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (0, 1)
        is_level = high - low <= 1e-6 * abs(high)
        margin = (abs(high) / 10 or 1) if is_level else (high - low) / 20
        return Axis(low - margin, high + margin, self.bottom, TOP)

    def _points(self, time: Floats, values: Floats) -> list[str]:
        known = np.flatnonzero(np.isfinite(values))
        kept = known[thin(time[known], values[known])]
        return [f"{x:.1f} {y:.1f}" for x, y in zip(self.x(time[kept]), self.y(values[kept]), strict=True)]

    def path(self, curve: Curve) -> str:
        points = self._points(curve.time, curve.values)
        if curve.upper is not None:
            points += reversed(self._points(curve.time, curve.upper))
        # A measured point is a stroke of no length, which its round caps make a dot.
        return (
            "".join(f"M{point}h0" for point in points)
            if curve.style == "measured"
            else "M" * bool(points) + "L".join(points)
        )
