"""The `ssfbm-dashboard` command."""

import logging
import signal
import socket
import sys
from typing import Any

import click
from waitress.adjustments import Adjustments
from waitress.server import create_server


def _listening(host: str, port: int) -> list[socket.socket]:
    """Waitress would bind with SO_REUSEADDR, with which Windows lets two servers share a port."""
    addresses: Any = Adjustments(host=host, port=port).listen
    return [socket.create_server(address, family=family) for family, _, _, address in addresses]


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--host", help="Address to listen on; 0.0.0.0 opens it to the network.  [default: 127.0.0.1]")
@click.option("--port", type=click.IntRange(0, 65535), help="Port; 0 picks a free one.  [default: 8050]")
@click.pass_context
def main(context: click.Context, host: str | None, port: int | None) -> None:
    """Serve the SS-FBM dashboard."""
    # Imported late: every background job imports this module again.
    from .hosting.settings import settings
    from .server import create_app, warm_up

    host, port = host or settings().host, settings().port if port is None else port
    try:
        sockets = _listening(host, port)
    except (OSError, ValueError) as error:
        raise click.ClickException(
            f"cannot listen on {host}:{port}: {error}. Choose another with --port"
        ) from None
    app = context.obj or create_app()
    listener = create_server(
        app.server,
        sockets=sockets,
        threads=8,
        max_request_body_size=settings().max_body_bytes,
        # Larger bodies would go through the temporary folder, and be dropped without a word if that is full.
        inbuf_overflow=settings().max_body_bytes + 1,
        outbuf_overflow=sys.maxsize,
        # A browser keeps up to six connections, and Windows can watch 512. So idle ones are closed soon.
        connection_limit=500,
        channel_timeout=15,
        cleanup_interval=5,
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load alone fills the queue
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that jobs are ended too

    warm_up()
    app.server.extensions["jobs"].warm_up()
    port = sockets[0].getsockname()[1]
    click.echo(f"SS-FBM is at http://{host}:{port}{app.config.requests_pathname_prefix}  (Ctrl-C stops it)")
    listener.run()
