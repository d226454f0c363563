"""The protocol editor: a builder that fills a table of steps."""

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import html

from ..common.widgets import attributes, button, card, field, text_input
from .controls import undo_buttons

# The arguments of `cycling`: each one's label, and the quantity whose lab unit it takes.
BUILDER = {
    "load": ("Load", "load"),
    "ramp_time": ("Ramp time", "time"),
    "wet_time": ("Wet time", "time"),
    "dry_time": ("Dry time", "time"),
    "wet_moisture": ("Wet level", "moisture"),
    "dry_moisture": ("Dry level", "moisture"),
    "before": ("Cycles before", None),
    "under": ("Cycles loaded", None),
    "after": ("Cycles after", None),
}

_GRID = {
    "readOnlyEdit": True,  # edits go to the scenario, and the table follows it
    "stopEditingWhenCellsLoseFocus": True,
    "tooltipShowDelay": 0,
    "animateRows": False,
}


def protocol_editor() -> html.Section:
    fields = [field(label, text_input(f"builder-{name}")) for name, (label, _) in BUILDER.items()]
    builder = [
        html.H3("Build cycles"),
        html.P(
            "The current protocol is not one that these fields can describe. Filling the table replaces it.",
            id="builder-mismatch",
            className="caution",
            hidden=True,
        ),
        html.Div(fields, className="fields"),
        dbc.Checkbox(id="builder-unload", label="Take the load off at the end", value=True),
        button("Fill the table", "build", "arrow-right", "primary"),
        html.Div(id="builder-problem", className="problem", role="alert"),
    ]
    tools = [
        *undo_buttons(),
        button("Add", "edit-steps", "plus-lg", data_edit="add"),
        button("Duplicate", "edit-steps", "copy", data_edit="duplicate"),
        button("Delete", "edit-steps", "trash", data_edit="delete"),
        button("Copy", "copy-steps", "clipboard"),
        button("Move up", "edit-steps", "arrow-up", "icon", data_edit="up"),
        button("Move down", "edit-steps", "arrow-down", "icon", data_edit="down"),
    ]
    table = [
        html.Div([html.H3("Steps"), html.Div(tools, className="tools")], className="panel-head"),
        html.P(id="steps-rescaled", className="caution", hidden=True),
        html.P(
            [html.Span(id="steps-start-text"), button("Start in balance", "condition", id="condition")],
            id="steps-start",
            className="caution",
            hidden=True,
        ),
        html.Div(id="steps-problem", className="problem", role="status"),
        dag.AgGrid(id="steps", style={"height": "380px"}, dashGridOptions=_GRID, getRowId="params.data.id"),
        html.P(
            "A step jumps to its load and moisture and holds them; with Ramp it moves there steadily. "
            "The specimen starts dry, or in balance with a first step of duration 0. "
            "Select a cell and type to change it; Shift or Ctrl selects several rows. Cells pasted from a "
            "spreadsheet land at the selected cell, or replace the selected rows.",
            className="guide",
        ),
    ]
    columns = [
        html.Div(builder, className="stack builder", **attributes(data_enter="build")),
        html.Div(table, className="stack steps"),
    ]
    return card("Protocol", html.Div(columns, className="protocol"), id="protocol-panel")
