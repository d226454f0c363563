"""The sidebar, built from the library's field definitions."""

import dash_bootstrap_components as dbc
from dash import html

from ssfbm import MATERIALS, PRESETS

from ..common.parameters import parameters
from ..common.widgets import attributes, button, dialog, field, select, slider, symbol, text_input
from ..hosting.tasks import Json


def undo_buttons() -> list[html.Button]:
    return [
        button("Undo", "undo", "arrow-90deg-left", "icon", aria_keyshortcuts="Control+Z"),
        button("Redo", "redo", "arrow-90deg-right", "icon", aria_keyshortcuts="Control+Shift+Z"),
    ]


def _control(name: str, about: Json) -> html.Div:
    below = []
    if about["slider"]:
        value = text_input(name, inputmode="text")
        label = html.Label(f"{about['title']} slider", htmlFor=f"{name}-slider", className="visually-hidden")
        track = slider(f"{name}-slider")
        below = [
            html.Div([label, track], **attributes(data_input="slide", data_change="let-go", data_name=name))
        ]
    elif about["choices"]:
        value = select(name, {str(choice): str(choice) for choice in about["choices"]})
    elif isinstance(about["default"], bool):
        value = dbc.Switch(id=name, value=about["default"])
    else:
        value = text_input(name)
    unit = html.Span(id=f"{name}-unit", className="unit")
    head = [
        html.Label([about["title"], " ", symbol(about["symbol"]), unit], htmlFor=name),
        html.Div(value, className="value", **attributes(data_change="type", data_name=name)),
        button(f"Reset {about['title'].lower()}", "reset", "arrow-counterclockwise", "icon", data_name=name),
    ]
    meanings = [html.Span(about["meaning"], id=f"{name}-meaning"), html.Strong(id=f"{name}-lab")]
    content = [
        html.Div(head, className="control-head"),
        *below,
        html.Div(meanings, id=f"{name}-help", className="help"),
        html.Div(id=f"{name}-problem", className="problem"),
    ]
    tip = about["meaning"] if about.get("part") == "what_if" else None  # for when they take one line each
    return html.Div(content, id=f"{name}-control", className="control", title=tip)


def lab_units_dialog() -> html.Dialog:
    """Asks for what a lab knows. The scales follow from it: see `plan_lab_units`."""
    time_units = {unit: unit for unit in ("h", "s", "min", "d")}
    fields = [
        field("Peak load (MPa)", text_input("lab-load"), "The stress of the protocol's largest load."),
        field(
            "Dry modulus (MPa)", text_input("lab-modulus"), "Stress over instant strain. Higher is stiffer."
        ),
        field("Length of the protocol", text_input("lab-duration"), "From its start to its end."),
        field("Unit of time", select("lab-time_unit", time_units)),
        field(
            "Dry humidity (% RH)", text_input("lab-humidity_dry", 30), "The air that moisture 0 stands for."
        ),
        field(
            "Wet humidity (% RH)", text_input("lab-humidity_wet", 90), "The air that moisture 1 stands for."
        ),
    ]
    content = [
        html.P("The run stays as it is. These numbers say what it stands for in your laboratory."),
        html.Div(fields, className="pairs"),
        button("Use these units", "set-units", "check-lg", "primary"),
        html.Div(id="lab-problem", className="problem", role="alert"),
    ]
    return dialog("lab-units", "Set the lab units", *content, data_enter="set-units")


def _menu(name: str, options: dict[str, str]) -> html.Div:
    menu = select(name, options)
    menu.children.append(html.Option("Your own", value="custom", disabled=True))
    return field(name.title(), menu, **attributes(data_change=name))


def sidebar() -> html.Div:
    groups: dict[str, list[html.Div | html.P]] = {}
    for name, about in parameters().items():
        groups.setdefault(about.get("group", ""), []).append(_control(name, about))

    switch = html.Div(
        dbc.Switch(id="use-units", label="Show in lab units", value=False),
        **attributes(data_change="use-units"),
    )
    fixed = html.P("They belong to the fitted material.", id="units-fixed", className="help", hidden=True)
    groups["Lab units"] = [switch, fixed, html.Div(groups["Lab units"], id="unit-controls", hidden=True)]

    titled = {name: name.replace("-", " ").capitalize() for name in PRESETS}
    materials = {"paper": "The paper's", **{name: titled[name] for name in MATERIALS}, "fit": "Your fit"}
    menus = [_menu("preset", titled), _menu("material", materials)]
    load, *factors = groups.pop("")
    factors[-1].children.append(
        button("needs a diffusion time", "to-diffusion", kind="quiet", id="to-diffusion")
    )
    undoing = html.Div(undo_buttons(), className="tools")
    start = [
        html.Div([html.H2("Your question"), undoing], className="panel-head"),
        html.Div(menus, className="menus"),
        html.Div(id="preset-help", className="help"),
        load,
        html.Div(factors, className="what-if", role="group", **attributes(aria_label="What if")),
    ]
    fitted = [
        html.H2("The model's parameters"),
        html.P("Fitted values: none is a measurement.", className="help"),
    ]
    folds = [
        html.Div(fitted, id="values-fitted", hidden=True),
        *(
            html.Details([html.Summary(title), *controls], className="fold", open=not place)
            for place, (title, controls) in enumerate(groups.items())
        ),
    ]
    parts = [html.Div(start, className="panel start"), html.Div(folds, className="panel folds")]
    return html.Div(parts, className="sidebar")
