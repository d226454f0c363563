"""The `ssfbm-dashboard` command."""

import logging
import signal
import sys

import click
from waitress.server import create_server


@click.command(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.option("--host", default="127.0.0.1", help="Address to listen on; 0.0.0.0 opens it to the network.")
@click.option("--port", default=8050, type=click.IntRange(0, 65535), help="Port; 0 picks a free one.")
@click.pass_context
def main(context: click.Context, host: str, port: int) -> None:
    """Serve the SS-FBM dashboard."""
    # Imported late: every background job imports this module again.
    from ssfbm import Scenario, simulate

    from .server import create_app

    app = context.obj or create_app()
    try:
        listener = create_server(app.server, host=host, port=port, threads=8)
    except (OSError, ValueError) as error:
        raise click.ClickException(f"cannot listen on {host}:{port}: {error}") from None
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load alone fills the queue
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that jobs and the cache are cleared away

    simulate(Scenario())  # compiles the kernel, on the very first start
    app.server.extensions["jobs"].warm_up()
    port = getattr(listener, "effective_port", port)
    click.echo(f"SS-FBM is at http://{host}:{port}{app.config.requests_pathname_prefix}  (Ctrl-C stops it)")
    listener.run()
