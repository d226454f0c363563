"""Builds the Dash app."""

import json
import mimetypes
import secrets
from pathlib import Path
from typing import Any

import flask
import flask_bootstrap
import plotly
from dash import Dash, html

from ssfbm import Scenario, simulate

from .channels import QUICK_BYTES, open_channel
from .data.page import data_page
from .explore.page import explore_page
from .gate import HEALTH, guard
from .jobs.local import LocalManager
from .learn.page import learn_page
from .scenarios import plan_opening, plan_saving
from .settings import settings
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


def _job_manager() -> Any:
    if not settings().redis_url:
        return LocalManager(settings())
    try:
        from .jobs.queued import QueuedManager
    except ModuleNotFoundError:
        raise SystemExit('SSFBM_REDIS_URL needs Celery: pip install ".[celery]"') from None
    return QueuedManager(settings())


def warm_up() -> None:
    """Load the kernel, or on the very first start compile it, before anyone has to wait for it."""
    simulate(Scenario())


def create_server() -> flask.Flask:
    return create_app().server


def create_app() -> Dash:
    root = settings().root
    mimetypes.add_type("text/javascript", ".mjs")  # Windows may know better, and browsers then refuse
    server = flask.Flask(__name__, static_folder=None)
    guard(server, settings())
    for name, folder in _LIBRARIES.items():
        server.register_blueprint(flask.Blueprint(name, __name__, folder, static_url_path=f"/{name}"))
    server.extensions["jobs"] = jobs = _job_manager()
    # Dash signs job handles with this, so all workers need the same one.
    server.secret_key = jobs.get_or_create_signing_secret(secrets.token_bytes)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="SS-FBM",
        update_title=None,
        requests_pathname_prefix=root,
        routes_pathname_prefix="/",
        health_endpoint=HEALTH,
        index_string=(_HERE / "index.html").read_text("utf-8").replace("{%root%}", root),
        assets_folder=str(_ASSETS),
        assets_ignore=r"^(?!main\.).*\.mjs$",  # main.mjs imports the rest
        prevent_initial_callbacks=True,
        background_callback_manager=jobs,
        add_log_handler=False,
    )

    pages = [explore_page(), studies_page(), data_page(), learn_page(app)]
    planners = {"open": plan_opening, "save": plan_saving}
    config: dict[str, Any] = {"root": root, "pages": [page.name for page in pages]}
    config |= {"maxFileBytes": settings().max_upload_mb * 10**6, "quickBytes": QUICK_BYTES}
    for page in pages:
        planners |= page.channels
        config |= page.config
    stores = [store for name, plan in planners.items() for store in open_channel(app, name, plan)]
    app.layout = html.Div(
        [*shell(pages, root), *stores], id="app", **attributes(data_config=json.dumps(config))
    )
    return app
