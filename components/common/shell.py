"""What surrounds the pages: the header, the dialogs and the notices."""

from dataclasses import dataclass, field
from typing import Any

from dash import html

from ..hosting.tasks import Channel, Json
from .widgets import attributes, button, dialog, icon, job_status, text_input
from .widgets import field as labelled


@dataclass(frozen=True)
class Page:
    name: str  # also its path, except for the first page
    layout: Any
    channels: dict[str, Channel] = field(default_factory=dict)
    config: Json = field(default_factory=dict)  # for the page's script


def _saving_work(kind: str, **more: Any) -> html.Button:
    return button("Save my work", "save-work", "floppy", kind, **more)


def _download_menu() -> html.Details:
    plots = {"strain": "Strain", "lattice": "Lattice", "detail": "Lower right plot"}
    rows = [
        html.Div(
            [html.Span(label, id=f"{name}-download-name")]
            + [
                button(
                    kind,
                    "download-plot",
                    data_plot=name,
                    data_kind=kind.lower(),
                    aria_label=f"{label} as {kind}",
                )
                for kind in ("CSV", "SVG", "PNG")
            ],
            className="menu-row",
        )
        for name, label in plots.items()
    ]
    items = [
        _saving_work("quiet", aria_describedby="save-work-help"),
        html.P("One file with the scenario, pins, lab files and fit.", id="save-work-help", className="help"),
        html.Hr(),
        html.H2(id="download-subject"),
        button("Report", "report", "file-earmark-text", "quiet"),
        button("Scenario file", "save", "filetype-json", "quiet", data_kind="scenario"),
        button("Python script", "save", "filetype-py", "quiet", data_kind="python"),
        html.Div(rows, id="explore-downloads", className="menu-rows"),
        html.Div(id="other-downloads", className="menu-rows"),
    ]
    summary = html.Summary(
        [icon("download"), html.Span("Download", className="label")], className="button plain"
    )
    return html.Details([summary, html.Div(items, className="menu-items")], className="menu")


def _header(pages: list[Page], root: str) -> html.Header:
    links = [
        html.A(
            page.name.title(),
            href=root + (page.name if place else ""),
            **attributes(data_click="go", data_page=page.name),
        )
        for place, page in enumerate(pages)
    ]
    tools = [
        button("Switch between light and dark", "theme", "circle-half", "icon"),
        button("Open", "open-file", "folder2-open", aria_describedby="open-help"),
        html.Span(
            "Saved work, a scenario file, or a lab file for the Data page", id="open-help", hidden=True
        ),
        button("Share", "share", "link-45deg"),
        _download_menu(),
    ]
    brand = html.H1(
        [html.Img(src=f"{root}assets/icon.svg", alt=""), "SS-FBM"], title="Stick-slip fiber bundle model"
    )
    pages_nav = html.Nav(links, **attributes(aria_label="Pages"))
    return html.Header([brand, pages_nav, html.Div(tools, className="tools")], className="top")


def _share_dialog() -> html.Dialog:
    name = labelled(
        "Name (optional)",
        text_input("scenario-name", maxlength="200"),
        id="share-name",
        **attributes(data_change="rename"),
    )
    link = [
        labelled("Link", text_input("share-link", readonly=True)),
        html.P(id="share-holds", className="guide"),
        button("Copy link", "copy-link", "clipboard", "primary"),
        html.Span(id="share-copied", role="status", className="ms-2"),
    ]
    file = [
        html.P("This scenario is too long for a link. Send it as a file instead."),
        button("Download scenario file", "save", "download", "primary", data_kind="scenario"),
    ]
    ways = html.Div(link, id="share-as-link"), html.Div(file, id="share-as-file", hidden=True)
    return dialog("share", "Share this scenario", name, *ways)


def _replace_dialog() -> html.Dialog:
    tools = [button("Replace them", "replace-work", kind="primary"), _saving_work("plain")]
    tools.append(button("Cancel", "close"))
    question = html.P(id="replace-question")
    return dialog("replace", "Open saved work", question, html.Div(tools, className="tools"))


def shell(pages: list[Page], root: str) -> list[Any]:
    notice = [
        html.Span(id="notice-text"),
        _saving_work("plain", id="notice-save", hidden=True),
        button("Dismiss", "dismiss", "x-lg", "icon"),
    ]
    floating = [
        html.Div(html.Div(notice, id="notice", hidden=True), role="alert"),
        *map(job_status, ("open", "save", "export", "report", "material")),
    ]
    sections = [html.Div(page.layout, id=f"{page.name}-page", hidden=True) for page in pages]
    return [
        _header(pages, root),
        html.Main(sections),
        _share_dialog(),
        _replace_dialog(),
        html.Div(floating, className="floating"),
        html.Div(id="announcer", role="status", className="visually-hidden"),
    ]
