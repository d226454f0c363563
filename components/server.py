"""Builds the Dash app."""

import atexit
import json
import mimetypes
import os
import secrets
import shutil
import tempfile
from pathlib import Path

import flask
import flask_bootstrap
import plotly
from dash import Dash, html

from .channels import open_channel
from .data.page import data_page
from .explore.page import explore_page
from .jobs.local import LocalManager
from .jobs.process import JobLimits
from .learn.page import learn_page
from .scenarios import plan_opening, plan_saving
from .shell import shell
from .studies.page import studies_page
from .widgets import attributes

_HERE = Path(__file__).parent
# Inside the package once installed, beside it in a checkout.
_ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
# Served from the installed packages, so that the page works offline.
_LIBRARIES = {
    "bootstrap": Path(flask_bootstrap.__file__).parent / "static/bootstrap5/css",
    "plotly": Path(plotly.__file__).parent / "package_data",
}


def _temporary_cache() -> Path:
    directory, owner = tempfile.mkdtemp(prefix="ssfbm-"), os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == owner:  # forked web workers inherit this function
            shutil.rmtree(directory, ignore_errors=True)

    return Path(directory)


def create_app() -> Dash:
    root = "/"
    mimetypes.add_type("text/javascript", ".mjs")  # Windows may know better, and browsers then refuse
    server = flask.Flask(__name__, static_folder=None)
    server.secret_key = os.environ.get("DASH_SECRET_KEY") or secrets.token_hex()
    for name, folder in _LIBRARIES.items():
        server.register_blueprint(flask.Blueprint(name, __name__, folder, static_url_path=root + name))
    server.extensions["jobs"] = jobs = LocalManager(_temporary_cache(), JobLimits())
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="SS-FBM",
        update_title=None,
        index_string=(_HERE / "index.html").read_text("utf-8").replace("{%root%}", root),
        assets_folder=str(_ASSETS),
        assets_ignore=r"^(?!main\.).*\.mjs$",  # main.mjs imports the rest
        prevent_initial_callbacks=True,
        background_callback_manager=jobs,
        add_log_handler=False,
    )

    pages = [explore_page(), studies_page(), data_page(), learn_page(app)]
    planners = {"open": plan_opening, "save": plan_saving}
    config = {"root": root, "pages": [page.name for page in pages], "maxFileBytes": 64_000_000}
    for page in pages:
        planners |= page.channels
        config |= page.config
    stores = [store for name, plan in planners.items() for store in open_channel(app, name, plan)]
    app.layout = html.Div(
        [*shell(pages, root), *stores], id="app", **attributes(data_config=json.dumps(config))
    )
    return app
