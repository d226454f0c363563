"""For `gunicorn --config python:ssfbm_dashboard.gunicorn_config`."""

from typing import Any

from .hosting.settings import settings
from .server import warm_up

wsgi_app = f"{__package__}.server:create_server()"
bind = (
    f"[{settings().host}]:{settings().port}"
    if ":" in settings().host
    else f"{settings().host}:{settings().port}"
)
workers = settings().workers
threads = 4
preload_app = True  # workers then share the loaded kernel
graceful_timeout = 5  # within the ten seconds that Docker waits
control_socket_disable = True  # it would need a writable home


def on_starting(_master: Any) -> None:
    warm_up()


def post_worker_init(worker: Any) -> None:
    worker.wsgi.extensions["jobs"].warm_up()
