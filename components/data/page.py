"""Lays the page out, as three numbered steps."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from ssfbm import FIT_BOUNDS

from ..common.parameters import parameters
from ..common.shell import Page
from ..common.widgets import (
    attributes,
    button,
    card,
    field,
    guide,
    job_status,
    plot,
    select,
    symbol,
    text_input,
)
from ..hosting.tasks import Channel
from .fitting import plan_fit
from .reading import plan_reading

_TIME_UNITS = {unit: unit for unit in ("ms", "s", "min", "h", "d", "weeks", "years")}
# Each menu's label and options. None stands for the file's own sheets or columns.
_CHOICES: dict[str, tuple[str, dict[str, str] | None]] = {
    "sheet": ("Sheet", None),
    "series": ("Series", None),
    "series_column": ("Column that tells the series apart", None),
    "time_column": ("Time or date", None),
    "time_unit": ("Time unit", _TIME_UNITS),
    "clock_column": ("Time of day, if apart", None),
    "date_order": ("Date order", {"dmy": "day first", "mdy": "month first", "ymd": "year first"}),
    "humidity_column": ("Humidity", None),
    "humidity_unit": ("Humidity unit", {"%": "%", "fraction": "fraction"}),
    "moisture_content_column": ("Moisture content", None),
    "moisture_content_unit": ("Unit of moisture content", {"%": "%", "fraction": "fraction"}),
    "strain_column": ("Strain", None),
    "strain_unit": ("Strain unit", {unit: unit for unit in ("fraction", "%", "mm/m", "µm/m")}),
    "load_column": ("Load", None),
    "load_unit": ("Load unit", {unit: unit for unit in ("MPa", "kPa", "Pa", "N", "kN", "psi", "σc")}),
}
_MORE_CHOICES: dict[str, tuple[str, dict[str, str] | None]] = {
    "humidity_time_column": ("Humidity's own time", None),
    "moisture_content_time_column": ("Moisture content's own time", None),
    "strain_time_column": ("Strain's own time", None),
    "load_time_column": ("Load's own time", None),
    "spikes": ("Spikes", {"drop": "drop", "keep": "keep"}),
    "row_order": ("Row order", {"sort": "sort as written"}),
    "separator": ("Separator", {name: name for name in ("tab", "semicolon", "comma", "bar", "space")}),
    "decimal": ("Decimal mark", {"point": "point", "comma": "comma"}),
    "encoding": (
        "Encoding",
        {name: name for name in ("utf-8", "utf-16", "cp1252", "cp1250", "cp850", "mac-roman", "cp932")},
    ),
}
# Each text box's label and help, by the heading that it stands under.
_TYPED_CHOICES = {
    "Lines and stretch of time": {
        "names_line": ("Line of names", "0 for none"),
        "units_line": ("Line of units", "0 for none"),
        "first_line": ("First line of data", ""),
        "last_line": ("Last line of data", ""),
        "from_time": ("Keep from", "After the first row, as 2 h"),
        "to_time": ("Keep until", ""),
        "drop_lines": ("Lines to drop", "As 12, 40-45"),
        "time_step": ("Time step or rate", "As 10 min or 2 Hz"),
    },
    "Specimen": {
        "gauge_length": ("Gauge length", "Turns a length into a strain; as 50 mm"),
        "cross_section": ("Cross-section", "Turns a force into a stress; as 4 x 10 mm"),
    },
    "Cells and file format": {
        "missing": ("Marks for missing", "As -7999; OVER"),
        "cell_unit": ("Cell unit", "Text beside the numbers"),
    },
}
_LINE_PARTS = {
    "names_line": "the line of names",
    "units_line": "the line of units",
    "first_line": "the first line of data",
    "last_line": "the last line of data",
    "drop_lines": "a line to drop, or to take back",
}
_UNIT_FIELDS = "humidity_dry", "humidity_wet", "temperature", "time_scale", "stress_scale", "strain_scale"
_DRIVING = {
    "load": ("Constant load", "In place of the file's; its unit is set above."),
    "humidity": ("Constant humidity", "In % RH, in place of the file's."),
    "start_humidity": ("Start humidity", "The % RH at which the specimen was kept."),
    **{name: (parameters()[name]["title"], parameters()[name]["meaning"]) for name in _UNIT_FIELDS},
    "tolerance": (
        "Thinning tolerance",
        "How closely the steps follow the file; 0.01 is within 1 %. Higher gives fewer steps.",
    ),
}
_FITTABLE = *FIT_BOUNDS, "broken_fibers", "swelling_drives_slip", "isotherm"


def _messages(name: str) -> html.Div:
    return html.Div(id=f"{name}-messages", className="messages", role="status")


def _step(number: int, title: str, controls: list[Any], *content: Any, **more: Any) -> html.Div:
    side = html.Div(
        [html.H2([html.Span(str(number), className="number"), title]), *controls], className="panel stack"
    )
    return html.Div([side, *content], className="two-columns step", **more)


def _reading_choices() -> html.Div:
    def menus(choices: dict[str, tuple[str, dict[str, str] | None]]) -> list[html.Div]:
        return [field(label, select(f"read-{name}")) for name, (label, _) in choices.items()]

    groups = {
        title: [field(label, text_input(f"read-{name}"), meaning) for name, (label, meaning) in boxes.items()]
        for title, boxes in _TYPED_CHOICES.items()
    }
    own_times = {name: menu for name, menu in _MORE_CHOICES.items() if name.endswith("_time_column")}
    groups["Cells and file format"] += menus(
        {name: menu for name, menu in _MORE_CHOICES.items() if name not in own_times}
    )
    groups["Several time columns"] = menus(own_times)
    folded = [
        html.Details([html.Summary(title), html.Div(fields, className="pairs")])
        for title, fields in groups.items()
    ]
    return html.Div(
        [html.Div(menus(_CHOICES), id="read-columns", className="fields"), *folded],
        id="read-choices",
        className="stack",
        hidden=True,
        **attributes(data_change="choose-reading"),
    )


def _first_lines() -> html.Div:
    """assets/data/lines.mjs fills it."""
    picker = [
        html.Label("A click on a line's number picks", htmlFor="line-part"),
        select("line-part", _LINE_PARTS),
    ]
    lines = html.Div(
        id="preview",
        className="table-scroll",
        tabIndex=0,
        role="group",
        **attributes(aria_label="The file's first lines"),
    )
    return html.Div([lines, html.Div(picker, className="line-part")], id="first-lines", hidden=True)


def _read() -> html.Div:
    drop = [
        html.P("Drop CSV, text, Excel or EPW files here, or paste cells from a spreadsheet."),
        html.Div(
            [
                button("Choose files", "choose-data", "folder2-open", "primary"),
                button("Try an example", "example"),
            ],
            className="tools",
        ),
    ]
    controls = [
        html.Div(drop, className="drop"),
        html.Div(id="tests", role="group", **attributes(aria_label="Your files")),
        job_status("read"),
        button("Use the last file's choices", "reuse-choices", "copy", id="reuse-choices", hidden=True),
        _reading_choices(),
    ]
    welcome = html.P(
        "Bring a humidity log to see what that history would do to the bundle, or a creep test to find the "
        "parameters that describe your specimen. The file needs a time, and any of humidity, load and strain. "
        "It is read by the server and not kept there.",
        id="data-welcome",
    )
    shown = card(
        "Your file",
        welcome,
        _messages("read"),
        _first_lines(),
        html.Div(
            [
                plot("series", "The file's series"),
                guide(
                    "series",
                    "The series as they were read. Check the units and the length of time. "
                    "Drag across the plot to keep only that stretch.",
                ),
            ],
            id="series-frame",
            className="frame",
            hidden=True,
        ),
        html.P(
            ["To repeat this in a shell: ", html.Code(id="read-command")],
            id="read-repeat",
            className="guide",
            hidden=True,
        ),
        tools=html.Div(
            [
                button("Keep the whole record", "untrim", "arrows-expand-vertical", id="untrim", hidden=True),
                button("Next: drive the model", "to-driving", "arrow-down", id="to-driving", hidden=True),
                button("Go to the fit", "to-fit", "arrow-down", id="to-fit", hidden=True),
            ],
            className="tools",
        ),
        id="file-panel",
    )
    return _step(1, "Read a file", controls, shown)


def _drive() -> html.Div:
    fields = [
        field(label, text_input(f"drive-{name}"), meaning) for name, (label, meaning) in _DRIVING.items()
    ]
    options = [
        html.Div(fields, className="fields"),
        dbc.Checkbox(id="drive-isotherm", label="Use wood's sorption isotherm", value=False),
        dbc.Checkbox(
            id="drive-keep", label="Keep the lab units from Explore, as for a fitted specimen", value=False
        ),
    ]
    controls = [
        html.P(
            "The file's humidity and load become the protocol. Empty fields take the values shown in italics. "
            "A fit takes only what you have typed or ticked yourself, and finds the other lab units anew.",
            className="guide",
        ),
        button("Show in Explore", "explore-data", "arrow-right", "primary", id="explore-data"),
    ]
    shown = card(
        "Lab units",
        html.Div(options, className="stack", **attributes(data_change="choose-driving")),
        _messages("drive"),
    )
    return _step(2, "Drive the model", controls, shown, id="drive-step", hidden=True)


def _fit() -> html.Div:
    free = [
        dbc.Checkbox(
            id=f"fit-{name}", label=html.Span([about["title"], " ", symbol(about["symbol"])]), value=False
        )
        for name, about in parameters().items()
        if name in _FITTABLE
    ]
    known = [
        field(
            "Known dry modulus",
            text_input("fit-modulus"),
            "In the load's unit. If empty, it is always fitted.",
        ),
        field("Known swelling (%)", text_input("fit-swelling_percent"), "Optional; from dry to wet."),
        field("Thickness (mm)", text_input("fit-thickness"), "Optional; Explore can then ask for another."),
    ]
    settings = [
        html.Div(known, className="pairs"),
        dbc.Switch(
            id="fit-weakens", label="Use the paper's rules: slips weaken and break fibers", value=False
        ),
        dbc.Switch(id="fit-choose", label="Vary only some, and take the rest from Explore", value=False),
        html.Div(free, id="free-parameters", hidden=True),
    ]
    controls = [
        html.P(
            "A test that is held out is predicted, not fitted. Its times are in its own unit.",
            className="guide",
        ),
        html.Div(id="test-parts", className="stack"),
        html.Div(settings, **attributes(data_change="fit-setting")),
        button("Fit", "fit", "play-fill", "primary", id="fit"),
    ]
    tools = [
        job_status("fit"),
        button("Report of the fit", "report", "file-earmark-text", id="fit-report", hidden=True),
        button("Residuals", "download-residuals", "download", id="fit-download", hidden=True),
        button("Apply in Explore", "apply-fit", "check-lg", "primary", id="fit-apply", hidden=True),
    ]
    reading = (
        "The measured strain, both models and, beneath, what the bundle misses. "
        "A pattern in the residuals is something that the model lacks."
    )
    shown = card(
        "Best fit",
        _messages("fit"),
        html.Div(id="fitted-tests"),
        guide("fitted", reading),
        html.Div(id="fit-table", className="table-scroll"),
        tools=html.Div(tools, className="tools"),
    )
    return _step(3, "Fit the strain", controls, shown, id="fit-step", hidden=True)


def data_page() -> Page:
    config = {
        "readingChoices": {name: options for name, (_, options) in (_CHOICES | _MORE_CHOICES).items()},
        "driving": list(_DRIVING),
        "fittable": _FITTABLE,
    }
    return Page(
        "data",
        html.Div([_read(), _drive(), _fit()], className="stack data"),
        {
            "read": Channel(plan_reading, takes_files=True),
            "fit": Channel(plan_fit, takes_files=True, patient=True),
        },
        config,
    )
