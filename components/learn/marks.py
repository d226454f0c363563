"""What the lessons' plots are made of: a few thick curves over time, and words that point at them."""

from typing import Any, NamedTuple

import numpy as np

from ssfbm import Result
from ssfbm._thinning import Floats

from ..figures.scales import Scales
from ..figures.style import GREEN, INK, PAPER, Figure, axis
from ..figures.timeline import Timeline

_ANSWER = "var(--accent)"


class Shown(NamedTuple):
    figures: list[Figure]
    finding: str  # what they show, worked out from the same runs


def on_clock(figure: Figure, per_time: float) -> Figure:
    """Says how far along its x axis one unit of the model's time goes, for the line that follows the bundle."""
    figure["layout"]["meta"] = figure["layout"].get("meta", {}) | {"clock": per_time}
    return figure


def mark_at(text: str, x: float, y: float, across: int = -50, down: int = -45) -> Figure:
    """Words with an arrow to a point. They lie to its left or its right, so many pixels away."""
    box = {"bgcolor": PAPER, "bordercolor": _ANSWER, "borderpad": 4, "font": {"color": _ANSWER, "size": 14}}
    arrow = {"arrowcolor": _ANSWER, "arrowhead": 2, "arrowwidth": 2, "ax": across, "ay": down}
    side = "right" if across < 0 else "left"
    return {"text": f"<b>{text}</b>", "x": float(x), "y": float(y), "xanchor": side, **box, **arrow}


def strain_of(result: Result, part: str = "strain") -> Floats:
    return np.asarray(Scales.of(result.scenario).strain(getattr(result, part)))


def with_room(*values: Floats, above: float = 0.3) -> list[float]:
    """From zero, with room for a mark on top."""
    low, high = min(0, *(each.min() for each in values)), max(each.max() for each in values)
    return [float(low - 0.03 * (high - low)), float(high + above * (high - low))]


def over_time(title: str, curves: dict[str, tuple[Result, Floats]], marks: list[Figure], **y: Any) -> Figure:
    """The first curve is the lesson's own, and any second is dashed behind it."""
    styles = zip(curves.items(), [(INK, "solid", 3), (GREEN, "dash", 2.5)], strict=False)
    traces = [Timeline(run).curve(name, values, *style) for (name, (run, values)), style in styles]
    runs, values = zip(*curves.values(), strict=True)
    y = {"range": with_room(*values)} | y
    drawn = Timeline(runs[0]).figure(traces, axis(title, **y), annotations=marks)
    drawn["layout"]["xaxis"]["range"] = [0, max(float(Timeline(run).time[-1]) for run in runs)]
    if not runs[0].scenario.units:
        drawn["layout"]["xaxis"]["title"]["text"] = "Time"
    return on_clock(drawn, float(Timeline(runs[0]).scales.time(1.0)))
