"""Lays the page out."""

import dash_bootstrap_components as dbc
from dash import html

from ssfbm._answers.numbers import NUMBERS

from ..common.shell import Page
from ..common.widgets import (
    attributes,
    bundle,
    button,
    card,
    guide,
    job_status,
    plot,
    select,
    slider,
    tabs,
    text_input,
)
from ..hosting.tasks import Channel
from .controls import lab_units_dialog, sidebar
from .cycles import plan_building
from .door import front_door
from .drawing import plan_drawing, plan_pinned
from .export import plan_export
from .lab_units import plan_lab_units
from .protocol import BUILDER, protocol_editor
from .spread import plan_material, plan_spread
from .views import DETAILS, LATTICE_GUIDES, STRAIN


def _outcome() -> html.Div:
    def tile(name: str, label: str, meaning: str, kind: str = "") -> html.Div:
        parts = [
            html.Div(label, id="when" if name == "verdict" else f"{name}-label", className="tile-label"),
            html.Div(id=name, className="tile-value"),
            *(
                html.Div(id=f"{name}-{line}", className=f"tile-{line}")
                for line in ("spread", "note", "change")
            ),
        ]
        return html.Div(parts, id=f"{name}-tile", className=f"panel tile {kind}", title=meaning)

    tiles = [
        tile("verdict", "", "Whether the bundle lasts to the end of the protocol."),
        *(tile(name, about.title, about.meaning, "of-twins") for name, about in NUMBERS.items()),
        tile(
            "peak",
            "Peak strain",
            "The largest strain of the run. εc is the strain at which a bundle without slip fails.",
        ),
        tile("frozen", "Frozen strain", "The slip strain at the end, or just before failure.", "of-model"),
        tile("broken", "Broken fibers", "At the end, or just before failure.", "of-model"),
    ]
    doubts = html.Div(id="doubt-messages", className="messages", role="status")
    return html.Div([*tiles, doubts], id="outcome", className="outcome")


def _folding_guide(name: str, text: str = "") -> html.Div:
    """Where the screen has no room for it, a guide waits behind a button."""
    toggle = button("How to read this plot", "show-guide", "info-circle", "icon", aria_expanded="false")
    return html.Div([toggle, guide(name, text)], className="folding-guide")


def _strain() -> html.Section:
    scrubber = slider("cursor", max=500, value=500)
    cursor = [
        button("Play", "play", "play-fill", id="play"),
        html.Label("Time cursor", htmlFor="cursor", className="visually-hidden"),
        html.Div(scrubber, className="scrubber", **attributes(data_input="scrub")),
    ]
    speeds = {"1": "1", "0.25": "¼", "0.5": "½", "2": "2", "4": "4"}
    stale = [html.Span(id="stale-text"), button("Run again", "run-again", id="run-again")]
    foot = [
        html.Span(id="cursor-time"),
        html.Label("Speed of Play", htmlFor="speed", className="visually-hidden"),
        select("speed", {value: f"Play at {words}×" for value, words in speeds.items()}),
        html.Div(
            [html.Span(id="misfit"), button("Remove the measured strain", "drop-overlay", "x-lg", "icon")],
            id="overlay",
            className="overlay",
            hidden=True,
        ),
        job_status("draw"),
        job_status("spread"),
    ]
    tools = [
        button("Edit protocol", "dock-protocol", "pencil", id="dock-protocol", aria_pressed="false"),
        button("Set baseline", "set-baseline", "flag"),
        button("Pin to compare", "pin", "pin-angle", id="pin"),
    ]
    switch = html.Div(
        dbc.Switch(id="without-swelling", label="Without swelling", value=False),
        id="swelling-switch",
        hidden=True,
        title="Shows the strain less that of a twin without load.",
        **attributes(data_change="leave-out-swelling"),
    )
    return card(
        "Strain over time",
        html.Div(stale, id="stale", className="stale", hidden=True),
        plot("strain", "Strain over time"),
        html.Div(cursor, className="cursor", id="cursor-row"),
        html.Div([*foot, switch], className="foot"),
        _folding_guide("strain", STRAIN.guide),
        tools=html.Div(tools, className="tools"),
        kind="enlarges-whole",
        id="strain-panel",
    )


def _lower_row() -> list[html.Section]:
    quantities = tabs(
        "lattice", "Lattice quantity", {key: name for key, (name, _) in LATTICE_GUIDES.items()}, "choose-view"
    )
    details = tabs("detail", "View", {key: view.name for key, view in DETAILS.items()}, "choose-view")
    picker = [html.Label("Fiber", htmlFor="fiber"), text_input("fiber", inputmode="numeric")]
    foot = [
        _folding_guide("detail"),
        html.Div(picker, id="fiber-picker", hidden=True, **attributes(data_change="pick-fiber")),
    ]
    with_cursor = attributes(kind="enlarges-whole", data_brings="cursor-row")
    return [
        card(
            "Lattice",
            plot("lattice", "Lattice of fibers"),
            _folding_guide("lattice"),
            html.Div(id="lattice-tip"),
            tools=quantities,
            id="lattice-panel",
            **with_cursor,
        ),
        card(
            "Inside",
            plot("detail", "The chosen view"),
            bundle("detail"),
            html.Div(foot, className="foot"),
            tools=details,
            id="detail-panel",
            **with_cursor,
        ),
    ]


def explore_page() -> Page:
    first_screen = html.Div(
        [front_door(), html.Div(id="lesson-banner", hidden=True), _outcome(), _strain(), *_lower_row()],
        className="first-screen",
    )
    listed = html.Div(id="pins", className="table-scroll")
    pins = card("Pinned runs", listed, tools=job_status("pin"), id="pins-panel", hidden=True)
    layout = html.Div(
        [sidebar(), html.Div([first_screen, pins, protocol_editor()], className="stack results")],
        className="two-columns explore",
    )
    config = {
        "details": {
            key: {"name": view.name, "guide": view.guide, "followsCursor": view.follows_cursor}
            for key, view in DETAILS.items()
        },
        "latticeGuides": {
            key: f"Each square is a fiber. {text} Click one to follow it."
            for key, (_, text) in LATTICE_GUIDES.items()
        },
        "numbers": {
            name: {"title": about.title, "isStrain": about.is_strain} for name, about in NUMBERS.items()
        },
        "builder": {name: about.quantity for name, about in BUILDER.items()},
    }
    planners = {"draw": plan_drawing, "pin": plan_pinned, "export": plan_export, "build": plan_building}
    planners |= {"spread": plan_spread, "material": plan_material}
    planners |= {"units": plan_lab_units}
    channels = {name: Channel(plan) for name, plan in planners.items()}
    return Page("explore", [layout, lab_units_dialog()], channels, config)
