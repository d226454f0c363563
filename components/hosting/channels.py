"""Carries requests from the page to a planner and back. The page's end is assets/common/channel.mjs.

A request is first posted to `api/<channel>`. If that answers "deferred", the page sends it again to a
background callback, which reports progress and can be cancelled.

The route is a plain one because Dash's `api_endpoint` parses a body before anything can weigh it, and
encodes the reply with Flask's encoder, which knows no arrays.
"""

from collections.abc import Mapping

import flask
from dash import Dash, Input, Output, dcc

from .bodies import QUICK_BYTES, encode, parse
from .gate import QUICK_CALL
from .jobs.process import JobCallback
from .settings import settings
from .tasks import Channel, Json, answer, refusal_or

_STORES = "job", "cancel", "progress", "result"


def hosting_config() -> Json:
    """What the page's scripts have to know about this server."""
    return {
        "root": settings().root,
        "maxFileBytes": settings().max_upload_mb * 10**6,
        "quickBytes": QUICK_BYTES,
        "mostBytes": settings().max_body_bytes,
    }


def open_channels(app: Dash, channels: Mapping[str, Channel]) -> list[dcc.Store]:
    """Register the route and the callbacks, and return the stores that belong in the layout."""

    @app.server.post("/api/<name>", endpoint=QUICK_CALL)
    def quick_call(name: str) -> flask.Response:
        channel = channels.get(name) or flask.abort(404)
        body = _quick_body()
        reply = {"deferred": True} if body is None else refusal_or(lambda: answer(channel.plan, parse(body)))
        return flask.Response(encode(reply), mimetype="application/json")

    for name, channel in channels.items():
        _register_job(app, name, channel)
    return [dcc.Store(id=f"{name}-{store}") for name in channels for store in _STORES]


def _quick_body() -> bytes | None:
    """None if it is too large. It is then read to its end but not kept, so that the sender hears why."""
    if not flask.request.is_json:  # which another site's form cannot send
        flask.abort(415)
    body = b""
    while piece := flask.request.stream.read(65_536):
        if len(body) <= QUICK_BYTES:
            body += piece
    return body if len(body) <= QUICK_BYTES else None


def _register_job(app: Dash, name: str, channel: Channel) -> None:
    app.callback(
        Output(f"{name}-result", "data"),
        Input(f"{name}-job", "data"),
        background=True,
        # Each poll costs the page some passes of Dash's renderer, whose time a study or a fit would miss.
        interval=400 if channel.patient else 150,
        progress=Output(f"{name}-progress", "data"),
        cancel=Input(f"{name}-cancel", "data"),
    )(JobCallback(channel))
    for store in "progress", "result":
        forward = f"detail => {{ dispatchEvent(new CustomEvent('{name}-{store}', {{detail}})) }}"
        app.clientside_callback(forward, Input(f"{name}-{store}", "data"))
