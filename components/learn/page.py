"""Lays the page out."""

from pathlib import Path

from dash import Dash, Input, Output, dcc, html

from ..common.shell import Page
from ..common.widgets import attributes, button, card
from .lessons import LESSONS, Lesson


def _lesson(key: str, number: int, lesson: Lesson) -> html.Article:
    choices = [
        button(choice, "predict", kind="tab", data_lesson=key, data_choice=place, aria_pressed="false")
        for place, choice in enumerate(lesson.choices)
    ]
    content = [
        html.H3([html.Span(str(number), className="number"), lesson.title]),
        html.P(lesson.question),
        html.Div(choices, className="choices", role="group", **attributes(aria_label="Your prediction")),
        html.P(id=f"{key}-prompt", className="prompt", role="status"),
        html.P([html.Strong("Look at. "), lesson.look_at], className="guide"),
        html.Details([html.Summary("Answer"), html.P([html.Strong(id=f"{key}-verdict"), lesson.answer])]),
        button(
            "Run it", "lesson", "play-fill", "primary", data_lesson=key, aria_label=f"Run it: {lesson.title}"
        ),
    ]
    return html.Article(content, className="panel lesson")


def _diagram(name: str, caption: str) -> html.Figure:
    # The script puts the SVG into the page itself, where it takes the theme's colours.
    return html.Figure(
        [html.Div(**attributes(data_diagram=name)), html.Figcaption(caption, className="guide")]
    )


def learn_page(app: Dash) -> Page:
    @app.callback(Output("equations", "children"), Input("learn-visited", "data"))
    def typeset(_visited: bool) -> dcc.Markdown:
        """MathJax is large, so it loads only for those who come here."""
        return dcc.Markdown(Path(__file__).with_name("equations.md").read_text("utf-8"), mathjax=True)

    introduction = [
        html.H2("Why does wood creep more when the weather changes?"),
        html.P(
            "A loaded shelf sags further in changing humidity than in air that stays dry or stays damp. This is "
            "mechanosorption. The model explains it with one idea: wood is a bundle of fibers that stick to each "
            "other until they are stretched too far, then slip and stick again, and water makes slipping easier."
        ),
        button("Skip to the lessons", "to-lessons", "arrow-down"),
    ]
    diagrams = [
        _diagram(
            "fiber", "A fiber is four elements in a row. Thousands of them share one strain and one load."
        ),
        _diagram("slip", "A slip sheds the fiber's load onto the others, and leaves it longer and weaker."),
    ]
    model = html.Div([html.Div(diagrams), html.Div(id="equations")], className="model")
    lessons = [_lesson(key, number, lesson) for number, (key, lesson) in enumerate(LESSONS.items(), 1)]
    layout = [
        html.Div(introduction, className="introduction"),
        card("The model", model),
        html.Div(
            [html.H2("Six lessons"), html.P("Predict first, then run it and see.")],
            id="lessons",
            className="introduction",
        ),
        html.Div(lessons, className="lessons"),
        html.P(
            "The model is from J. O. Amando de Barros and F. K. Wittel, “A Unifying Model for the Rheological "
            "Behavior of Hygro-responsive Materials”.",
            className="guide",
        ),
        dcc.Store(id="learn-visited"),
    ]
    described = {
        key: vars(lesson)
        | {"scenario": lesson.scenario.model_dump(), "twin": lesson.twin and lesson.twin.model_dump()}
        for key, lesson in LESSONS.items()
    }
    return Page("learn", html.Div(layout, className="learn"), config={"lessons": described})
