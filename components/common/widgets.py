"""Small pieces of layout. Behaviour is attached by `data-` attributes, which assets/common/dom.mjs reads."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html


def attributes(**values: object) -> dict[str, Any]:
    """HTML attributes with hyphens: `attributes(aria_label="x")`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def icon(name: str) -> html.I:
    return html.I(className=f"bi bi-{name}", **attributes(aria_hidden="true"))


def button(label: str, action: str, picture: str = "", kind: str = "plain", **more: Any) -> html.Button:
    """`kind` is "plain", "primary", "quiet" (no border) or "icon" (the label is only spoken)."""
    content: list[Any] = [icon(picture)] if picture else []
    content.append(html.Span(label, className="visually-hidden" if kind == "icon" else "label"))
    details = attributes(data_click=action, title=label if kind == "icon" else None, **more)
    return html.Button(content, type="button", className=f"button {kind}", **details)


def symbol(text: str) -> html.Span:
    """Sets "D_wet" with a subscript."""
    base, _, index = text.partition("_")
    return html.Span([base, html.Sub(index)] if index else base, className="symbol")


def text_input(identity: str, value: object = "", **more: Any) -> dbc.Input:
    return dbc.Input(
        id=identity, value=str(value), type="text", size="sm", autocomplete="off", debounce=True, **more
    )


def slider(identity: str, **more: Any) -> dbc.Input:
    """The browser's own slider, which unlike dcc.Slider can be given an accessible name."""
    return dbc.Input(id=identity, type="range", step=1, debounce=True, class_name="slider", **more)


def select(identity: str, options: dict[str, str] | None = None) -> html.Select:
    """The browser's own, whose value a script can set without a pass of Dash's renderer."""
    choices = [html.Option(label, value=key) for key, label in (options or {}).items()]
    return html.Select(choices, id=identity, className="form-select form-select-sm")


def field(label: str, control: Any, meaning: str = "", **more: Any) -> html.Div:
    """A control under its label, with room for its unit and for what is wrong with it."""
    beneath = [html.Div(meaning, className="help")] if meaning else []
    beneath.append(html.Div(id=f"{control.id}-problem", className="problem"))
    above = html.Label(
        [html.Span(label), html.Span(id=f"{control.id}-unit", className="unit")], htmlFor=control.id
    )
    return html.Div([above, control, *beneath], className="field", **more)


def tabs(name: str, label: str, options: dict[str, str], action: str) -> html.Div:
    """A row of buttons of which one is pressed."""
    buttons = [
        button(
            text, action, kind="tab", data_name=name, data_value=value, aria_pressed=str(not place).lower()
        )
        for place, (value, text) in enumerate(options.items())
    ]
    return html.Div(buttons, className="tabs", role="group", **attributes(aria_label=label))


def plot(name: str, label: str) -> html.Div:
    graph = html.Div(id=f"{name}-plot", className="graph")  # assets/common/plots.mjs draws into it
    details = attributes(aria_label=label, aria_describedby=f"{name}-guide")
    legend = html.Div(id=f"{name}-legend", className="plot-legend")
    return html.Div([legend, graph, enlarge_button()], className="plot", role="figure", **details)


def enlarge_button() -> html.Button:
    """For the plot that holds it, or for what surrounds that with the class `enlarges-whole`.

    That may name, as `data-brings`, the id of a control that is to come along.
    """
    return button("Fill the screen", "enlarge", "arrows-fullscreen", "icon", aria_pressed="false")


def bundle(name: str) -> html.Div:
    """assets/common/bundle.mjs draws into it."""
    picture = html.Div(
        id=f"{name}-bundle", className="drawing", role="img", **attributes(aria_label="Bundle")
    )
    meanings = {
        "pulled": "Pulled (thicker: harder)",
        "pushed": "Pushed",
        "slipped": "Slip",
        "swollen": "Own swelling (hollow: shorter)",
        "broken": "Broken",
        "new": "Length when new",
    }
    key = [html.Span(text, className=f"key-{kind}") for kind, text in meanings.items()]
    return html.Div([picture, html.Div(key, className="plot-legend")], className="bundle")


def guide(name: str, text: str = "") -> html.P:
    """How to read a plot."""
    return html.P(text, id=f"{name}-guide", className="guide")


def card(title: str, *content: Any, tools: Any = None, kind: str = "", **more: Any) -> html.Section:
    head = html.Div([html.H2(title), tools], className="panel-head")
    return html.Section(
        [head, *content], className=f"panel {kind}".strip(), **attributes(aria_label=title), **more
    )


def dialog(identity: str, title: str, *content: Any, **more: Any) -> html.Dialog:
    head = html.Div([html.H2(title), button("Close", "close", "x-lg", "icon")], className="panel-head")
    return html.Dialog([head, *content], id=identity, **attributes(aria_label=title, **more))


def job_status(channel: str) -> html.Div:
    """The progress bar and Cancel button of a channel's background job."""
    bar = html.Progress(id=f"{channel}-bar", max="1", **attributes(aria_label="Progress"))
    words = html.Span(id=f"{channel}-words")
    cancel = button("Cancel", "cancel", data_channel=channel)
    return html.Div([words, bar, cancel], id=f"{channel}-status", className="job", hidden=True)
