"""The sidebar, built from the library's field definitions."""

from functools import cache
from typing import Any, get_args

import dash_bootstrap_components as dbc
from dash import html

from ssfbm import PRESETS, Bundle, Material, Units

from ..hosting.tasks import Json
from ..widgets import attributes, button, field, select, slider, symbol, text_input

_LOAD = {
    "title": "Load",
    "symbol": "σ/σ_c",
    "meaning": "Rescales the protocol to this peak load.",
    "slider": (0, 1),
    "step": 0.001,  # fatigue life halves within 0.01
}


@cache
def parameters() -> dict[str, Json]:
    """What the page needs to know of each parameter."""
    described: dict[str, Json] = {"load": _LOAD}
    for part, model in ("material", Material), ("bundle", Bundle), ("units", Units):
        for name, info in model.model_fields.items():
            display: Any = info.json_schema_extra
            described[name] = {
                **display,
                "part": part,
                "title": info.title,
                "meaning": info.description,
                "default": info.default,
                "text": info.annotation is str,
                "whole": info.annotation is int,
                "choices": [choice for choice in get_args(info.annotation) if isinstance(choice, str)],
            }
    return described


def _control(name: str, about: Json) -> html.Div:
    below = []
    if about["slider"]:
        value = text_input(name, inputmode="text")
        label = html.Label(f"{about['title']} slider", htmlFor=f"{name}-slider", className="visually-hidden")
        track = slider(f"{name}-slider")
        below = [html.Div([label, track], **attributes(data_input="slide", data_name=name))]
    elif about["choices"]:
        value = select(name, {choice: choice for choice in about["choices"]})
    elif isinstance(about["default"], bool):
        value = dbc.Switch(id=name, value=about["default"])
    else:
        value = text_input(name)
    head = [
        html.Label([about["title"], " ", symbol(about["symbol"])], htmlFor=name),
        html.Div(value, className="value", **attributes(data_change="type", data_name=name)),
        button(f"Reset {about['title'].lower()}", "reset", "arrow-counterclockwise", "icon", data_name=name),
    ]
    content = [
        html.Div(head, className="control-head"),
        *below,
        html.Div(about["meaning"], id=f"{name}-help", className="help"),
        html.Div(id=f"{name}-problem", className="problem"),
    ]
    return html.Div(content, id=f"{name}-control", className="control")


def sidebar() -> html.Div:
    groups: dict[str, list[html.Div]] = {}
    for name, about in parameters().items():
        groups.setdefault(about.get("group", ""), []).append(_control(name, about))

    switch = html.Div(
        dbc.Switch(id="use-units", label="Show in lab units", value=False),
        **attributes(data_change="use-units"),
    )
    groups["Lab units"] = [switch, html.Div(groups["Lab units"], id="unit-controls", hidden=True)]

    presets = select("preset", {name: name.replace("-", " ").capitalize() for name in PRESETS})
    presets.options.append({"value": "custom", "label": "Your own", "disabled": True})
    start = [
        field("Preset", presets, **attributes(data_change="preset")),
        html.Div(id="preset-help", className="help"),
        *groups.pop(""),
    ]
    newcomer = button("New here? Take six short lessons", "go", "mortarboard", "quiet", data_page="learn")
    folds = [
        html.Details([html.Summary(title), *controls], className="fold", open=not place)
        for place, (title, controls) in enumerate(groups.items())
    ]
    parts = [html.Div(start, className="panel start"), html.Div(folds, className="panel folds"), newcomer]
    return html.Div(parts, className="sidebar")
