"""Lays the page out."""

from dash import html

from ..explore.controls import parameters
from ..hosting.tasks import Channel
from ..shell import Page
from ..widgets import attributes, button, card, field, guide, job_status, plot, select, text_input
from .catalogue import CATALOGUE, OUTCOMES, Entry
from .planners import plan_study


def _span(name: str, label: str, chosen: str, span: tuple[float, float], optional: bool = False) -> html.Div:
    options = {"none": "None"} if optional else {}
    options |= {key: about["title"] for key, about in parameters().items() if about.get("part") != "units"}
    boxes = zip(("start", "end", "count"), ("From", "To", "Values"), (*span, 15), strict=True)
    numbers = [field(title, text_input(f"map-{name}-{key}", value)) for key, title, value in boxes]
    chooser = field(
        label,
        select(f"map-{name}", options, chosen),
        **attributes(data_change="map-parameter", data_span=name),
    )
    return html.Div(
        [chooser, html.Div(numbers, id=f"map-{name}-numbers", className="three-fields")], className="stack"
    )


def _fields(name: str, entry: Entry) -> list[html.Div]:
    if name == "map":
        return [
            field("Outcome", select("map-outcome", OUTCOMES)),
            _span("x", "First parameter", "load", (0.2, 0.55)),
            _span("y", "Second parameter", "compliance_wet", (1, 1.7), optional=True),
        ]
    defaults = {key: entry.default(key) for key in entry.fields}
    texts = {
        key: ", ".join(map(str, value)) if isinstance(value, tuple) else value
        for key, value in defaults.items()
    }
    return [field(label, text_input(f"{name}-{key}", texts[key])) for key, label in entry.fields.items()]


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
        html.Div(ranges, className="panel stack", **attributes(data_enter="run-study")),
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
        html.Div(plots, className="frames"),
        tools=html.Div(tools, className="tools"),
        id="study-panel",
    )
    described = {
        name: {
            "title": entry.title,
            "guides": entry.guides,
            "fields": {key: isinstance(entry.default(key), tuple) for key in entry.fields},
        }
        for name, entry in CATALOGUE.items()
    }
    layout = html.Div([html.Div(side, className="stack"), result], className="two-columns")
    return Page("studies", layout, {"study": Channel(plan_study, patient=True)}, {"studies": described})
