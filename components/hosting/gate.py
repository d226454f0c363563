"""What every request passes first: the URL prefix, the password and the size limit."""

import hmac
from typing import Any

import flask

from .settings import Settings

HEALTH = "healthz"
# Dash and Plotly need inline scripts and eval. The point here is that nothing can load from elsewhere.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"


def guard(server: flask.Flask, settings: Settings) -> None:
    server.config["MAX_CONTENT_LENGTH"] = (
        settings.max_upload_mb * 10**6 * 4 // 3 + 10**6
    )  # files travel as base64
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

    @server.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.update({"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"})
        return response
