"""Lays the page out: the bundle and the list of lessons, or else one lesson."""

from pathlib import Path
from typing import Any

from dash import Dash, Input, Output, dcc, html

from ..common.shell import Page
from ..common.widgets import attributes, bundle, button, card, enlarge_button, icon, plot, slider, tabs
from ..hosting.settings import settings
from ..hosting.tasks import Channel
from .lessons import LESSONS
from .playground import KINDS, plan_playing, playground_config
from .teaching import plan_film, plan_lesson


def _link(content: Any, kind: str, topic: str = "", **more: Any) -> html.A:
    address = f"{settings().root}learn/{topic}".removesuffix("/")
    details = attributes(data_click="go", data_page="learn", data_topic=topic, **more)
    return html.A(content, href=address, className=kind, **details)


def _dial(name: str, label: str, action: str, **limits: int) -> html.Div:
    head = [html.Label(label, htmlFor=name, id=f"{name}-label"), html.Span(id=f"{name}-value")]
    return html.Div([*head, slider(name, **limits)], className="dial", **attributes(data_input=action))


def _playground() -> html.Section:
    curve = html.Div(
        id="play-curve", className="drawing", role="img", **attributes(aria_label="Strain over your moves")
    )
    beside = [
        _dial("play-load", "Load", "move-bundle", min=0, max=100, value=0),
        _dial("play-moisture", "Humidity", "move-bundle", min=0, max=100, value=0),
        button("Cycle the humidity", "cycle-humidity", "arrow-repeat", "primary"),
        html.P(id="play-news", role="status"),
        curve,
        button("New bundle", "new-bundle", "arrow-counterclockwise"),
    ]
    return card(
        "Wood is a bundle of fibers that stick and slip",
        tabs(
            "kind", "The bundle's material", {name: kind.label for name, kind in KINDS.items()}, "choose-kind"
        ),
        html.P(id="play-advice", className="lead-in"),
        html.Div([bundle("play"), html.Div(beside, className="beside")], className="playground"),
        tools=enlarge_button(),
        kind="enlarges-whole",
        id="playground",
    )


def _diagram(name: str, caption: str) -> html.Figure:
    # The script puts the SVG into the page itself, where it takes the theme's colours.
    return html.Figure(
        [html.Div(**attributes(data_diagram=name)), html.Figcaption(caption, className="guide")]
    )


def _home() -> html.Div:
    introduction = [
        html.H2("Why does wood creep more when the weather changes?"),
        html.P(
            "A loaded shelf sags further in changing humidity than in air that stays dry or stays damp. This is "
            "mechanosorption. The model explains it with one idea: fibers stick until they are stretched too far, "
            "then slip and stick again, and water makes slipping easier."
        ),
    ]
    lessons = [
        _link([html.Span(str(number), className="number"), lesson.title], "", key)
        for number, (key, lesson) in enumerate(LESSONS.items(), 1)
    ]
    diagrams = [
        _diagram(
            "fiber", "A fiber is four elements in a row. Thousands of them share one strain and one load."
        ),
        _diagram("slip", "A slip sheds the fiber's load onto the others, and leaves it longer and weaker."),
    ]
    credit = (
        "The model is from J. O. Amando de Barros and F. K. Wittel, “A Unifying Model for the Rheological "
        "Behavior of Hygro-responsive Materials”."
    )
    model = html.Div([html.Div(diagrams), html.Div(id="equations")], className="model")
    listed = [
        html.Div(lessons, id="lessons", className="lessons"),
        button("Forget my predictions", "forget-predictions", "eraser", "quiet", id="forget-predictions"),
    ]
    content = [
        html.Div([_playground(), card("Lessons", *listed, id="lesson-list")], className="learn-top"),
        html.Div(introduction, className="introduction"),
        card("The model in equations", model, html.P(credit, className="guide")),
    ]
    return html.Div(content, id="learn-home", className="learn")


def _lesson_screen() -> html.Div:
    """assets/learn/lesson.mjs fills it in."""
    head = [
        html.H2(id="lesson-title", tabIndex=-1),
        html.Div([_link([icon("grid"), "All lessons"], "button quiet"), enlarge_button()], className="tools"),
    ]
    asking = [
        html.P(id="lesson-question"),
        html.Div(
            id="lesson-choices", className="choices", role="group", **attributes(aria_label="Your prediction")
        ),
        html.Div(
            [html.P(id="lesson-case"), html.Strong(id="lesson-verdict"), html.Span(id="lesson-answer")],
            role="status",
        ),
    ]
    plots = [
        html.Div(plot(name, "The lesson's plot"), id=name, className="frame") for name in ("first", "second")
    ]
    guides = [html.Span(id=f"{name}-guide", hidden=True) for name in ("first", "second")]
    veil = html.P("Make your prediction, and the curves appear.", id="lesson-veil")
    foot = [
        _dial("lesson-control", "", "try-lesson"),
        button("Back to the lesson's value", "reset-lesson", "arrow-counterclockwise", "icon"),
        button("Open in Explore", "explore-lesson", "sliders"),
        button("Next", "next-lesson", "arrow-right", "primary", id="next-lesson"),
    ]
    clock = [
        button("Play", "play-film", "play-fill", id="film-play"),
        html.Label("Time", htmlFor="film-clock"),
        slider("film-clock", min=0, max=1000, value=0),
    ]
    film = [
        bundle("film"),
        html.Div(clock, className="clock", **attributes(data_input="wind-film")),
        html.P(id="film-caveat", className="help"),
    ]
    stage = [html.Div([*plots, veil], id="lesson-plots"), html.Div(film, id="lesson-film", hidden=True)]
    showing = [
        html.Div(stage, className="lesson-stage"),
        *guides,
        html.P(id="lesson-finding", role="status"),
        html.Div(foot, className="lesson-foot"),
    ]
    content = [
        html.Div(head, className="panel-head"),
        html.Div(asking, className="panel asking"),
        html.Div(showing, className="panel showing"),
    ]
    return html.Div(content, id="lesson-screen", className="enlarges-whole", hidden=True)


def learn_page(app: Dash) -> Page:
    @app.callback(Output("equations", "children"), Input("learn-visited", "data"))
    def typeset(_visited: bool) -> dcc.Markdown:
        """MathJax is large, so it loads only for those who come here."""
        return dcc.Markdown(Path(__file__).with_name("equations.md").read_text("utf-8"), mathjax=True)

    told = "title", "question", "choices", "right", "look_at", "answer", "view", "filmed"
    described = {
        key: {name: getattr(lesson, name) for name in told}
        | {"control": lesson.control._asdict(), "twin": lesson.twin and lesson.twin.model_dump()}
        for key, lesson in LESSONS.items()
    }
    config = {
        "lessons": described,
        "playground": playground_config(),
    }
    channels = {"lesson": Channel(plan_lesson), "film": Channel(plan_film), "play": Channel(plan_playing)}
    return Page("learn", [_home(), _lesson_screen(), dcc.Store(id="learn-visited")], channels, config)
