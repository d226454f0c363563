"""The protocol editor: a builder that fills a table of steps."""

from typing import Any, NamedTuple

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import html

from ..common.widgets import attributes, button, card, field, job_status, select, text_input
from .controls import undo_buttons


class Question(NamedTuple):
    title: str
    about: str
    fields: list[str]  # the arguments of its function in the library


class BuilderField(NamedTuple):
    label: str
    quantity: str | None  # whose lab unit it takes
    meaning: str


BUILDER = {
    "load": BuilderField("Load", "load", "The load that is held. Higher pulls harder; negative pushes."),
    "loading_time": BuilderField(
        "Time to load",
        "time",
        "How long the load takes to go on and to come off. 0 is at once; higher is gentler.",
    ),
    "duration": BuilderField(
        "Time under load", "time", "How long the load is held. Longer gives more creep."
    ),
    "recovery": BuilderField(
        "Time to recover",
        "time",
        "How long the run goes on after unloading. Longer lets more creep come back.",
    ),
    "moisture": BuilderField("Humidity", "moisture", "The humidity of the air throughout. Higher is wetter."),
    "wet_time": BuilderField(
        "Wet time", "time", "How long each wet spell lasts. Longer lets water soak in further."
    ),
    "dry_time": BuilderField(
        "Dry time", "time", "How long each dry spell lasts. Longer lets the core dry out further."
    ),
    "wet_moisture": BuilderField(
        "Wet level", "moisture", "The humidity of the wet spells. Higher widens the swing."
    ),
    "dry_moisture": BuilderField(
        "Dry level", "moisture", "The humidity of the dry spells. Higher narrows the swing."
    ),
    "ramp_time": BuilderField(
        "Time to change",
        "time",
        "How long the air takes from dry to wet, and back. 0 is at once; higher is gentler.",
    ),
    "before": BuilderField(
        "Cycles before",
        None,
        "Dry and wet cycles before the load goes on. More let the specimen settle first.",
    ),
    "under": BuilderField(
        "Cycles loaded", None, "Dry and wet cycles under load. More give strain more chances to build up."
    ),
    "after": BuilderField(
        "Cycles after",
        None,
        "Dry and wet cycles after unloading. More give strain more chances to come back.",
    ),
    "low": BuilderField(
        "Driest", "moisture", "The humidity of the driest season. Higher narrows the yearly swing."
    ),
    "high": BuilderField(
        "Wettest", "moisture", "The humidity of the wettest season. Higher widens the yearly swing."
    ),
    "years": BuilderField(
        "Years loaded", None, "How many years the load is held. More give strain longer to build up."
    ),
    "years_after": BuilderField(
        "Years after", None, "How many years follow without load. More give strain longer to come back."
    ),
    "year": BuilderField(
        "Length of a year",
        "time",
        "A year, in model units. Longer lets the specimen follow the seasons more closely.",
    ),
    "times": BuilderField(
        "Times in all",
        None,
        "How often the history is run through, counting the first. More make a longer run.",
    ),
}
_LOAD = ["load", "loading_time"]
QUESTIONS = {
    "creep": Question(
        "Creep and recovery",
        "The humidity stays steady. With no time to recover, the load stays on.",
        [*_LOAD, "duration", "recovery", "moisture"],
    ),
    "cycles": Question(
        "Humidity cycles",
        "The load goes on, and comes off, at the start of a dry time.",
        [
            *_LOAD,
            "wet_time",
            "dry_time",
            "wet_moisture",
            "dry_moisture",
            "ramp_time",
            "before",
            "under",
            "after",
        ],
    ),
    "seasons": Question(
        "Seasons over years",
        "The humidity starts midway, and goes up and down once a year.",
        [*_LOAD, "low", "high", "years", "years_after", "year"],
    ),
    "repeated": Question(
        "A logged history, repeated",
        "Repeats the table's steps. To put a log there, open it on the Data page and press Show in Explore.",
        [*_LOAD, "times"],
    ),
}

_GRID = {
    "readOnlyEdit": True,  # edits go to the scenario, and the table follows it
    "stopEditingWhenCellsLoseFocus": True,
    "tooltipShowDelay": 0,
    "animateRows": False,
}


def _only_for(*questions: str) -> dict[str, Any]:
    return attributes(data_questions=" ".join(questions), hidden=True)


def _builder() -> html.Div:
    menu = select("builder-question", {key: question.title for key, question in QUESTIONS.items()})
    abouts = [html.P(each.about, className="guide", **_only_for(key)) for key, each in QUESTIONS.items()]
    fields = [
        field(
            about.label,
            text_input(f"builder-{name}"),
            about.meaning,
            title=about.meaning,
            **_only_for(*(key for key, question in QUESTIONS.items() if name in question.fields)),
        )
        for name, about in BUILDER.items()
    ]
    unloading = dbc.Checkbox(id="builder-unload", label="Take the load off at the end", value=True)
    parts = [
        field("Question", menu, **attributes(data_change="choose-question")),
        *abouts,
        html.Div(fields, className="fields"),
        html.Div(unloading, **_only_for("cycles")),
        html.P(
            "These fields do not describe the table. Filling it replaces its steps.",
            id="builder-mismatch",
            className="caution",
            hidden=True,
        ),
        button("Fill the table", "build", "arrow-right", "primary"),
        job_status("build"),
        html.Div(id="builder-problem", className="problem", role="alert"),
    ]
    return html.Div(parts, className="stack builder", **attributes(data_enter="build"))


def protocol_editor() -> html.Section:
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
    columns = [_builder(), html.Div(table, className="stack steps")]
    close = button("Close the protocol", "dock-protocol", "x-lg", "icon", id="undock-protocol")
    return card("Protocol", html.Div(columns, className="protocol"), tools=close, id="protocol-panel")
