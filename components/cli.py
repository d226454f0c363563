"""The `ssfbm-dashboard` command."""

import logging
import signal
import sys

import click
from waitress.server import create_server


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
    app = context.obj or create_app()
    try:
        listener = create_server(app.server, host=host, port=port, threads=8)
    except (OSError, ValueError) as error:
        raise click.ClickException(
            f"cannot listen on {host}:{port}: {error}. Choose another with --port"
        ) from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load alone fills the queue
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that jobs are ended too

    warm_up()
    app.server.extensions["jobs"].warm_up()
    port = getattr(listener, "effective_port", port)
    click.echo(f"SS-FBM is at http://{host}:{port}{app.config.requests_pathname_prefix}  (Ctrl-C stops it)")
    listener.run()
