"""What a first visit is greeted with. assets/explore/door.mjs decides when it is shown."""

from dash import html

from ..common.widgets import attributes, button


def front_door() -> html.Section:
    sentence: list[str | html.Strong] = [
        "The ",
        html.Strong("stick-slip fiber bundle model"),
        " shows why wood under load creeps, recovers or fails as the air turns damp and dry.",
    ]
    ways = [
        button("Learn why wood creeps", "go", "mortarboard", "primary", data_page="learn"),
        button("Ask a what-if about spruce", "ask-about-spruce", "tree", "primary"),
        button("Fit my own tests", "fit-example", "graph-up", "primary"),
    ]
    parts = [
        html.P(sentence),
        html.Div(ways, className="ways"),
        button("Close the welcome", "close-door", "x-lg", "icon"),
    ]
    return html.Section(parts, id="door", hidden=True, **attributes(aria_label="Welcome"))
