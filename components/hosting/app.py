"""A Dash app with the gate in front of it and a job manager behind it, but no layout yet."""

import mimetypes
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import flask
from dash import Dash

from .gate import HEALTH, guard
from .jobs.local import LocalManager
from .jobs.manager import Manager
from .settings import settings


def _job_manager(preload: str) -> Manager:
    if not settings().redis_url:
        return LocalManager(settings(), preload)
    try:
        from .jobs.queued import QueuedManager
    except ModuleNotFoundError:
        raise SystemExit('SSFBM_REDIS_URL needs Celery: pip install ".[celery]"') from None
    return QueuedManager(settings())


def hosted_app(preload: str, folders: Mapping[str, Path], **options: Any) -> Dash:
    """Jobs start with the module `preload` imported. Each of `folders` is served under its name.

    `options` go to Dash.
    """
    mimetypes.add_type("text/javascript", ".mjs")  # Windows may know better, and browsers then refuse
    server = flask.Flask(__name__, static_folder=None)
    guard(server, settings())
    for name, folder in folders.items():
        server.register_blueprint(flask.Blueprint(name, __name__, folder, static_url_path=f"/{name}"))
    server.extensions["jobs"] = jobs = _job_manager(preload)
    server.secret_key = jobs.secret
    return Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        requests_pathname_prefix=settings().root,
        routes_pathname_prefix="/",
        health_endpoint=HEALTH,
        prevent_initial_callbacks=True,
        background_callback_manager=jobs,
        shared_storage=None,
        add_log_handler=False,
        **options,
    )
