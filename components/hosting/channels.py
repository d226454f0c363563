"""Carries requests from the page to a planner and back. The page's end is assets/common/channel.mjs.

A request is first posted to `api/<channel>`. If that answers "deferred", the page sends it again to a
background callback, which reports progress and can be cancelled.

The route is a plain one because Dash's `api_endpoint` parses a body before anything can weigh it, and
encodes the reply with Flask's encoder, which knows no arrays.
"""

from collections.abc import Callable, Mapping
from functools import partial

import flask
from dash import Dash, Input, Output, dcc
from plotly.io.json import to_json_plotly

from .settings import settings
from .tasks import Channel, Json, answer, answer_as_job

_STORES = "job", "cancel", "progress", "result"
# Even checking a larger request takes too long for a quick call.
QUICK_BYTES = 400_000


def hosting_config() -> Json:
    """What the page's scripts have to know about this server."""
    return {
        "root": settings().root,
        "maxFileBytes": settings().max_upload_mb * 10**6,
        "quickBytes": QUICK_BYTES,
    }


def open_channels(app: Dash, channels: Mapping[str, Channel]) -> list[dcc.Store]:
    """Register the route and the callbacks, and return the stores that belong in the layout."""

    @app.server.post("/api/<name>")
    def quick_call(name: str) -> flask.Response:
        channel = channels.get(name) or flask.abort(404)
        is_large = len(flask.request.get_data()) > QUICK_BYTES
        reply = {"deferred": True} if is_large else answer(channel.plan, flask.request.get_json())
        return flask.Response(to_json_plotly(reply), mimetype="application/json")

    for name, channel in channels.items():
        _register_job(app, name, channel)
    return [dcc.Store(id=f"{name}-{store}") for name in channels for store in _STORES]


def _register_job(app: Dash, name: str, channel: Channel) -> None:
    job: Callable[..., Json] = partial(answer_as_job, channel.plan)
    job.__wrapped__ = answer_as_job  # type: ignore[attr-defined]
    app.callback(
        Output(f"{name}-result", "data"),
        Input(f"{name}-job", "data"),
        background=True,
        interval=150,
        progress=Output(f"{name}-progress", "data"),
        cancel=Input(f"{name}-cancel", "data"),
    )(job)
    for store in "progress", "result":
        forward = f"detail => {{ dispatchEvent(new CustomEvent('{name}-{store}', {{detail}})) }}"
        app.clientside_callback(forward, Input(f"{name}-{store}", "data"))
