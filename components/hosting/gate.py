"""What every request passes first: the URL prefix, the password and the size limits."""

import hmac
from typing import Any

import flask

from .bodies import QUICK_BYTES, TOO_DEEP, TOO_LARGE, is_one_long_string
from .settings import Settings

HEALTH = "healthz"
QUICK_CALL = "quick_call"  # the endpoint that weighs its own requests
# Dash and Plotly need inline scripts and eval. The point here is that nothing can load from elsewhere.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"


def guard(server: flask.Flask, settings: Settings) -> None:
    server.config["MAX_CONTENT_LENGTH"] = settings.max_body_bytes
    inner, prefix = server.wsgi_app, settings.root.rstrip("/")

    def without_prefix(environ: dict[str, Any], start_response: Any) -> Any:
        """Some proxies pass the prefix on and some take it off, so both work."""
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return inner(environ, start_response)

    server.wsgi_app = without_prefix  # type: ignore[method-assign]

    @server.before_request
    def ask_for_password() -> flask.Response | None:
        if not settings.password or flask.request.path == f"/{HEALTH}":
            return None
        given = flask.request.authorization and flask.request.authorization.password
        if hmac.compare_digest((given or "").encode(), settings.password.encode()):
            return None
        challenge = {"WWW-Authenticate": 'Basic realm="SS-FBM", charset="UTF-8"'}
        return flask.Response("This server needs its password. Any user name will do.", 401, challenge)

    @server.before_request
    def refuse_compressed() -> None:
        if flask.request.content_encoding:  # Dash would unpack it, past the size limits
            flask.abort(415)

    @server.before_request
    def weigh_for_dash() -> None:
        """Dash parses whatever it is sent. A job's request is text, and nothing else needs to be large."""
        if flask.request.method != "POST" or flask.request.endpoint == QUICK_CALL:
            return
        body = flask.request.get_data()
        if len(body) > QUICK_BYTES and not is_one_long_string(body):
            flask.abort(413, TOO_LARGE)
        try:
            if not isinstance(flask.request.get_json(), dict):
                flask.abort(400, "the request is not a JSON object")
        except RecursionError:
            flask.abort(400, TOO_DEEP)

    @server.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.update({"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"})
        return response
