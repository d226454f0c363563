"""Lays the page out."""

from dash import html

from ..common.parameters import parameters
from ..common.shell import Page
from ..common.widgets import attributes, button, card, field, guide, job_status, plot, select, text_input
from ..hosting.tasks import Channel
from .catalogue import CATALOGUE, OUTCOMES, Entry
from .planners import plan_study

_MAP_FORM = {
    "outcome": "peak_strain",
    **{"x": "load", "x_start": 0.2, "x_end": 0.55, "x_count": 15},
    **{"y": "compliance_wet", "y_start": 1, "y_end": 1.7, "y_count": 15},
}


def _span(name: str, label: str, optional: bool = False) -> html.Div:
    options = {"none": "None"} if optional else {}
    options |= {key: about["title"] for key, about in parameters().items() if about.get("part") != "units"}
    boxes = {"start": "From", "end": "To", "count": "Values"}
    numbers = [field(title, text_input(f"map-{name}_{key}")) for key, title in boxes.items()]
    chooser = field(label, select(f"map-{name}", options))
    return html.Div(
        [chooser, html.Div(numbers, id=f"map-{name}-numbers", className="three-fields")], className="stack"
    )


def _fields(name: str, entry: Entry) -> list[html.Div]:
    if name == "map":
        return [
            field("Outcome", select("map-outcome", OUTCOMES)),
            _span("x", "First parameter"),
            _span("y", "Second parameter", optional=True),
        ]
    fields = [field(label, text_input(f"{name}-{key}")) for key, label in entry.fields.items()]
    return fields if entry.figures else [field("Outcome", select(f"{name}-outcome", OUTCOMES)), *fields]


def _form(name: str, entry: Entry) -> dict[str, object]:
    """What the fields hold at first."""
    if name == "map":
        return dict(_MAP_FORM)
    defaults = {key: entry.default(key) for key in entry.fields}
    return defaults if entry.figures else {"outcome": "peak_strain"} | defaults


def studies_page() -> Page:
    choices = [
        html.Button(
            [html.Strong(entry.title), html.Span(entry.question, className="help")],
            className="choice",
            **attributes(data_click="choose-study", data_study=name, aria_pressed="false"),
        )
        for name, entry in CATALOGUE.items()
    ]
    forms = [
        html.Div(_fields(name, entry), id=f"{name}-fields", className="stack", hidden=True)
        for name, entry in CATALOGUE.items()
    ]
    ranges = [
        *forms,
        button("Run study", "run-study", "play-fill", "primary"),
        html.Div(id="study-problem", className="problem", role="alert"),
    ]
    side = [
        html.Div(choices, className="panel choices-list", role="group", **attributes(aria_label="Study")),
        html.Div(
            ranges, className="panel stack", **attributes(data_enter="run-study", data_change="study-field")
        ),
    ]
    tools = [
        job_status("study"),
        *(
            button(kind, "download-study", "download", data_kind=kind.lower(), aria_label=f"Study as {kind}")
            for kind in ("CSV", "SVG", "PNG")
        ),
    ]
    plots = [
        html.Div([plot(name, label), guide(name)], id=f"{name}-frame", className="frame")
        for name, label in (("study", "The study's plot"), ("study2", "The study's second plot"))
    ]
    result = card(
        "Study",
        html.P([html.Strong(id="study-summary"), " ", html.Span(id="study-basis")], className="basis"),
        html.Div(id="study-messages", className="messages"),
        html.Div(plots, className="frames"),
        tools=html.Div(tools, className="tools"),
        id="study-panel",
    )
    described = {
        name: {
            "title": entry.title,
            "guides": entry.guides,
            "keepsProtocol": name in ("ensemble", "map"),
            "form": _form(name, entry),
        }
        for name, entry in CATALOGUE.items()
    }
    layout = html.Div([html.Div(side, className="stack"), result], className="two-columns")
    return Page("studies", layout, {"study": Channel(plan_study, patient=True)}, {"studies": described})
