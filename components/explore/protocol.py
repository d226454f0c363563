"""The protocol editor: a builder that fills a table of steps."""

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import html

from ..widgets import attributes, button, card, field, text_input

BUILDER = {
    "load": ("Load", 0.45),
    "wet_time": ("Wet time", 10),
    "dry_time": ("Dry time", 10),
    "ramp_time": ("Ramp time", 0),
    "before": ("Cycles before", 1),
    "under": ("Cycles loaded", 2),
    "after": ("Cycles after", 2),
}

_GRID = {
    "readOnlyEdit": True,  # edits go to the scenario, and the table follows it
    "stopEditingWhenCellsLoseFocus": True,
    "tooltipShowDelay": 0,
    "animateRows": False,
}


def protocol_editor() -> html.Section:
    fields = [field(label, text_input(f"builder-{name}", value)) for name, (label, value) in BUILDER.items()]
    builder = [
        html.H3(["Build cycles", html.Span(id="builder-units", className="help")]),
        html.Div(fields, className="fields"),
        dbc.Checkbox(id="builder-unload", label="Take the load off at the end", value=True),
        button("Fill the table", "build", "arrow-right", "primary"),
        html.Div(id="builder-problem", className="problem", role="alert"),
    ]
    tools = [
        button("Add", "edit-steps", "plus-lg", data_edit="add"),
        button("Duplicate", "edit-steps", "copy", data_edit="duplicate"),
        button("Delete", "edit-steps", "trash", data_edit="delete"),
        button("Move up", "edit-steps", "arrow-up", "icon", data_edit="up"),
        button("Move down", "edit-steps", "arrow-down", "icon", data_edit="down"),
    ]
    table = [
        html.Div([html.H3("Steps"), html.Div(tools, className="tools")], className="panel-head"),
        html.Div(id="steps-problem", className="problem", role="status"),
        dag.AgGrid(id="steps", style={"height": "330px"}, dashGridOptions=_GRID, getRowId="params.data.id"),
        html.P(
            "A step jumps to its load and moisture and holds them; with Ramp it moves there steadily. "
            "Select a cell and type to change it.",
            className="guide",
        ),
    ]
    columns = [
        html.Div(builder, className="stack builder", **attributes(data_enter="build")),
        html.Div(table, className="stack steps"),
    ]
    return card("Protocol", html.Div(columns, className="protocol"), id="protocol-panel")
