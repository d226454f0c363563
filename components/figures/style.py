"""What all figures have in common."""

import base64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Figure = dict[str, Any]

INK, MUTED, GRID, PAPER = "var(--ink)", "var(--muted)", "var(--grid)", "var(--panel)"
BLUE, GREEN, PURPLE, RED, ORANGE = (f"var(--{name})" for name in ("blue", "green", "purple", "red", "orange"))
SKY = "var(--sky)"
SEQUENTIAL = [[0, "var(--neutral)"], [0.5, "var(--warm)"], [1, "var(--hot)"]]
MARGIN = {"l": 58, "r": 26, "t": 8, "b": 40, "autoexpand": False}
# Fixing these spares Plotly from measuring every label, a quarter of its drawing time.
TICKS = {"ticklabeloverflow": "allow", "tickangle": 0, "exponentformat": "power"}
# Each cause has a colour, a dash and a marker, so that colour is never the only cue.
CAUSES = {
    "load": (ORANGE, "dash", "square"),
    "moisture": (BLUE, "dashdot", "diamond"),
    "creep": (GREEN, "dot", "circle"),
}


def packed(values: ArrayLike, dtype: str = "f4") -> dict[str, str]:
    array = np.asarray(values)
    if dtype == "f4" and np.abs(array[np.isfinite(array)]).max(initial=0) > 1e38:
        dtype = "f8"
    data = base64.b64encode(array.astype(f"<{dtype}").tobytes()).decode()
    return {"dtype": dtype, "bdata": data, "shape": ",".join(map(str, array.shape))}


def unpacked(array: dict[str, str]) -> Any:
    values = np.frombuffer(base64.b64decode(array["bdata"]), f"<{array['dtype']}")
    return values.reshape([int(length) for length in array["shape"].split(",")])


def line(
    name: str, x: ArrayLike, y: ArrayLike, color: str, dash: str = "solid", width: float = 1.6, **more: Any
) -> Figure:
    style = {"color": color, "dash": dash, "width": width, "simplify": False}
    # Times keep all their digits: a short step may follow a very long one.
    return {"name": name, "x": packed(x, "f8"), "y": packed(y), "mode": "lines", "line": style, **more}


def points(
    name: str, x: ArrayLike, y: ArrayLike, color: str, symbol: str, size: float = 6, **more: Any
) -> Figure:
    style = {"color": color, "symbol": symbol, "size": size}
    return {"name": name, "x": packed(x, "f8"), "y": packed(y), "mode": "markers", "marker": style, **more}


def axis(title: str, **more: Any) -> Figure:
    return {
        "title": {"text": title, "standoff": 5, "font": {"size": 13}},
        "gridcolor": GRID,
        "zerolinecolor": "var(--line)",
        "hoverformat": ".4~g",
        # Plotly would label both 0.3 and 3 on a logarithmic axis as 3.
        **(
            {"minexponent": 3, "minorloglabels": "complete"}
            if more.get("type") == "log"
            else {"minexponent": 6}
        ),
        **TICKS,
        **more,
    }


def colour_bar(title: str, **more: Any) -> Figure:
    return {
        "title": {"text": title, "side": "right"},
        "thickness": 10,
        "outlinewidth": 0,
        "ypad": 0,
        **TICKS,
        **more,
    }


def note(text: str, x: float = 0.5, y: float = 0.5, **more: Any) -> Figure:
    """Words placed on the plot, by default as fractions of its width and height."""
    return {"text": text, "x": x, "y": y, "xref": "paper", "yref": "paper", "showarrow": False, **more}


def figure(traces: list[Figure], x: Figure, y: Figure, **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "font": {"family": "var(--bs-body-font-family)", "size": 12, "color": INK},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "margin": MARGIN,
            "showlegend": False,  # the page draws its own: see assets/common/legend.mjs
            "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"color": INK}, "namelength": -1},
            "modebar": {"orientation": "v", "bgcolor": "#0000", "color": MUTED, "activecolor": INK},
            **layout,
        },
    }
