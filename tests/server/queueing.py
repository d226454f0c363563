"""Starts a real Redis, and real Celery workers."""

from contextlib import contextmanager

from programs import command
from serving import BIN, is_listening, running, wait_until

WORKER = BIN / "celery", "--quiet", "--app", "ssfbm_dashboard.worker", "worker"


@contextmanager
def redis_server(folder, port):
    """Yields its address."""
    options = "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--loglevel", "warning"
    with running([*command("redis-server"), *options, "--maxmemory", "300mb"], folder):
        wait_until(lambda: is_listening(port))
        yield f"redis://127.0.0.1:{port}/0"
