"""The bundle seen end on, with one square cell a fiber. On the page, assets/explore/lattice.mjs paints it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ssfbm import Result
from ssfbm._engine.state import LARGEST_DEVIATION
from ssfbm._thinning import Floats

from .scales import MoistureScale, Scale, Scales
from .style import MUTED, SEQUENTIAL, Figure, colour_bar, figure, note, packed

MOST_CELLS_ACROSS = 250
_DIVERGING = [[0, "var(--cold)"], [0.5, "var(--neutral)"], [1, "var(--hot)"]]
_WETNESS = [[0, "var(--neutral)"], [1, "var(--cold)"]]


@dataclass(frozen=True)
class Quantity:
    name: str
    scale: Scale | MoistureScale
    colours: list[Any]

    @property
    def title(self) -> str:
        return f"{self.name} {self.scale.label}" if isinstance(self.scale, Scale) else self.scale.title


def quantity(result: Result, attribute: str) -> Quantity:
    scales = Scales.of(result.scenario)
    return {
        "stress": Quantity("Stress", scales.stress, _DIVERGING),
        "moisture": Quantity("Moisture", scales.moisture, _WETNESS),
        "slip_count": Quantity("Slips", Scale(1, "", "", ""), SEQUENTIAL),
        "slip": Quantity("Slip strain", scales.strain, _DIVERGING),
        "threshold": Quantity("Threshold", scales.strain, SEQUENTIAL),
        "own_swelling": Quantity("Own swelling", scales.strain, _DIVERGING),
    }[attribute]


def side_of(fibers: int) -> int:
    return math.isqrt(fibers - 1) + 1


def colour_limit(result: Result, attribute: str, end: Any) -> float:
    """The top of the colour scale. It depends on the run, but not on the moment shown."""
    material, protocol = result.scenario.material, result.scenario.protocol
    if attribute == "moisture":
        return 1
    if attribute == "slip_count" and material.weakens:
        return max(material.slip_limit, 1)
    if attribute == "own_swelling":
        swing = max(abs(level - protocol.start_moisture) for level in protocol.moisture_range)
        return LARGEST_DEVIATION * material.swelling_spread * swing or 1
    sizes = np.abs(getattr(end, attribute)[~end.broken])
    # Thresholds may scatter over decades, and the few extreme fibers would leave all others one colour.
    limit = sizes.max() if material.weakens else np.quantile(sizes, 0.9)
    if attribute == "stress":
        # The series tell what a fiber that never slipped has borne, which spares a replay to the peak.
        compliance = np.interp(
            result.mean_moisture, [0, 1], [material.compliance_dry, material.compliance_wet]
        )
        limit = max(limit, np.abs((result.elastic + result.slip) / compliance).max())
    return float(limit) or 1


def representatives(values: Floats, broken: Any, step: int) -> Any:
    """One fiber for each square of step × step, or −1 where the lattice has none.

    It is the intact fiber furthest from the mean. A square whose first fiber is broken shows that
    one, which keeps the broken fraction; but the highest and lowest of all are always shown.
    """
    side = side_of(len(values))
    rows, columns = math.ceil(len(values) / side / step), math.ceil(side / step)
    row, column = np.divmod(np.arange(len(values), dtype=np.int32), side)
    grid = np.full((rows * step, columns * step), -1, np.int32)
    grid[row, column] = np.arange(len(values))
    squares = grid.reshape(rows, step, columns, step).swapaxes(1, 2).reshape(rows, columns, -1)

    interest = np.where(broken, -1, np.abs(values - values[~broken].mean()))
    interest[broken & (row % step == 0) & (column % step == 0)] = 1e300
    intact = np.flatnonzero(~broken)
    interest[intact[[values[intact].argmin(), values[intact].argmax()]]] = np.inf
    best = np.append(interest, -2)[squares].argmax(axis=2)
    return np.take_along_axis(squares, best[..., None], axis=2)[..., 0]


def lattice_figure(result: Result, attribute: str, fibers: Any, limit: float) -> Figure:
    shown = quantity(result, attribute)
    values = shown.scale(getattr(fibers, attribute))
    side = side_of(len(values))
    step = math.ceil(side / MOST_CELLS_ACROSS)
    if step > 1:
        cells = representatives(values, fibers.broken, step)
    else:
        cells = np.arange(math.ceil(len(values) / side) * side).reshape(-1, side)
        cells[cells >= len(values)] = -1
    z = np.where(fibers.broken, np.nan, values)[cells]

    # Broken fibers are gaps, through which a rectangle shows. A short last row is drawn apart.
    short = int(np.count_nonzero(cells[-1] >= 0)) % cells.shape[1]
    whole = len(cells) - bool(short)
    traces, shapes = [], []
    for top, bottom, width in [(0, whole, cells.shape[1]), (whole, len(cells), short)][: 1 + bool(short)]:
        traces.append(
            {"type": "heatmap", "z": packed(z[top:bottom, :width]), "x0": 0, "dx": 1, "y0": top, "dy": 1}
            | {"coloraxis": "coloraxis"}
            | ({"customdata": packed(cells[top:bottom, :width], "i4")} if step > 1 else {})
        )
        corners = {"x0": -0.5, "x1": width - 0.5, "y0": top - 0.5, "y1": bottom - 0.5}
        style = {"fillcolor": "var(--broken)", "line": {"width": 0}, "layer": "below"}
        is_listed = result.scenario.material.weakens and not top
        shapes.append({"type": "rect", **corners, **style, "name": "Broken", "showlegend": is_listed})

    low = -limit if shown.colours is _DIVERGING else 0
    colours = {
        "cmin": float(shown.scale(low)),
        "cmax": float(shown.scale(limit)),
        "colorscale": shown.colours,
    }
    colours["colorbar"] = colour_bar(shown.title, len=0.88, y=1, yanchor="top")
    remark = f"Each cell: the most extreme of {step}×{step} fibers" if step > 1 else ""
    if attribute == "own_swelling" and not np.abs(fibers.own_swelling).max() > 0.01 * limit:
        is_uneven = result.scenario.material.swelling_spread > 0
        remark = "None now: click a wetter or drier moment." if is_uneven else "All fibers swell alike."
    caption = note(
        remark,
        0,
        0,
        xanchor="left",
        yanchor="top",
        font={"size": 11, "color": MUTED},
    )
    return figure(
        traces,
        {"visible": False, "constrain": "domain"},
        {"visible": False, "constrain": "domain", "scaleanchor": "x", "autorange": "reversed"},
        coloraxis=colours,
        shapes=shapes,
        annotations=[caption] if remark else [],
        margin={"l": 4, "r": 84, "t": 6, "b": 18 if remark else 6, "autoexpand": False},
        meta={"side": side, "quantity": shown.name, "unit": shown.scale.unit},
    )
