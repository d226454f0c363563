"""The page's figures, for a notebook or a script."""

import re
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from ssfbm import InputError, Result

from .common.choices import ViewChoices
from .explore.scene import Scene
from .explore.views import DETAILS, LATTICE_GUIDES, view_of
from .figures.style import unpacked

_HERE = Path(__file__).parent
_CHOICES: dict[str, tuple[str, dict[str, Any]]] = {
    "strain": ("strain", {}),
    "lattice": ("lattice", {}),
    **{name: ("lattice", {"lattice": name}) for name in LATTICE_GUIDES},
    **{name: ("detail", {"detail": name}) for name in DETAILS},
}


def light_theme() -> dict[str, str]:
    assets = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
    declared = re.findall(r"(--[\w-]+): (.+);", (assets / "common/theme.css").read_text("utf-8"))
    return dict(reversed(declared))  # the light values come first


def _plain(value: Any, theme: dict[str, str], key: str = "") -> Any:
    """With arrays unpacked, and CSS variables looked up."""
    if isinstance(value, dict):
        return unpacked(value) if "bdata" in value else {k: _plain(v, theme, k) for k, v in value.items()}
    if isinstance(value, list):
        return [_plain(item, theme, key) for item in value]
    is_variable = isinstance(value, str) and value.startswith("var(") and re.search("color|family", key)
    return theme[value[4:-1]] if is_variable else value


def page_figure(result: Result, view: str, at: float | None, fiber: int | None) -> go.Figure:
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, as simulate(scenario) gives, not {type(result).__name__}")
    if view not in _CHOICES:
        raise InputError(f"there is no view {view!r}: choose from {', '.join(_CHOICES)}")
    # The page makes do with the nearest moment or another fiber; a program should be told.
    if at is not None:
        result.fibers(at)
    if fiber is not None:
        result.fiber_history(fiber)
    place, chosen = _CHOICES[view]
    choices = ViewChoices(cursor=at, fiber=fiber, **chosen)
    figure = _plain(view_of(place, choices).figure(Scene(result, choices)), light_theme())

    # The page has a legend of its own. Here it is Plotly's.
    for trace in figure["data"]:
        trace["visible"] = trace.get("visible", True) or "legendonly"
    layout = figure["layout"]
    layout["margin"] = layout["margin"] | {"t": 40, "autoexpand": True}
    layout |= {"showlegend": True, "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}}
    del layout["modebar"]["bgcolor"]
    return go.Figure(figure["data"], layout | {"template": "none"})
