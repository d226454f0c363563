"""Puts the pages on a hosted Dash app."""

import gc
from pathlib import Path

import flask
import flask_bootstrap
import plotly
from dash import Dash

from ssfbm import Scenario, simulate

from .hosting.app import hosted_app
from .hosting.settings import settings
from .pages import layout

_HERE = Path(__file__).parent
# Inside the package once installed, beside it in a checkout.
_ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
# Served from the installed packages, so that the page works offline.
_LIBRARIES = {
    "bootstrap": Path(flask_bootstrap.__file__).parent / "static/bootstrap5/css",
    "plotly": Path(plotly.__file__).parent / "package_data",
}


def warm_up() -> None:
    """Load the kernel, or on the very first start compile it, before anyone has to wait for it."""
    simulate(Scenario())
    gc.freeze()  # collections then skip what is loaded, and so neither take long nor copy it after a fork


def create_server() -> flask.Flask:
    return create_app().server


def create_app() -> Dash:
    app = hosted_app(
        f"{__package__}.preload",
        _LIBRARIES,
        title="SS-FBM",
        update_title=None,
        index_string=(_HERE / "index.html").read_text("utf-8").replace("{%root%}", settings().root),
        assets_folder=str(_ASSETS),
        assets_ignore=r"^(?!main\.).*\.mjs$",  # main.mjs imports the rest
    )
    app.layout = layout(app)
    return app
