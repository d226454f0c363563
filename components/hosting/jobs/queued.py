"""Background callbacks on Celery workers, which may run on other machines.

The workers' concurrency is the cap. This adds to Dash's manager what the local one has too: a job ends
when its page stops asking, and every end has a plain message.
"""

import time
from collections.abc import Callable
from typing import Any

import celery
from celery.exceptions import TimeLimitExceeded
from dash import CeleryManager

from ..settings import Settings
from .board import KEEP_SECONDS, LEASE_SECONDS
from .messages import DIED, overdue


class _Abandoned(BaseException):
    """Not an Exception, so that nothing on its way out takes it for a fault."""


class QueuedManager(CeleryManager):
    """A job's id is its cache key."""

    def __init__(self, settings: Settings) -> None:
        self.seconds = settings.job_seconds
        queue = celery.Celery("ssfbm", broker=settings.redis_url, backend=settings.redis_url)
        queue.conf.update(
            task_time_limit=self.seconds,
            task_track_started=True,
            result_expires=int(self.seconds + KEEP_SECONDS),
            worker_concurrency=settings.max_jobs,
            worker_prefetch_multiplier=1,
            worker_max_tasks_per_child=1,  # a large run's memory goes back at once
            broker_connection_retry_on_startup=True,
        )
        super().__init__(queue)

    def warm_up(self) -> None:
        """The workers do their own."""

    def _hold(self, what: str, job: str, seconds: float) -> None:
        self.handle.backend.client.set(f"{what}-{job}", 1, px=int(1000 * seconds))

    def _holds(self, what: str, job: str) -> bool:
        return bool(self.handle.backend.client.exists(f"{what}-{job}"))

    def make_job_fn(self, fn: Callable[..., Any], progress: object, key: object = None) -> Any:
        def while_wanted(set_progress: Callable[[Any], None], *args: Any) -> Any:
            job = celery.current_task.request.id

            def report(value: Any) -> None:
                if not self._holds("lease", job):
                    raise _Abandoned
                set_progress(value)

            try:
                return fn(report, *args)
            except _Abandoned:
                return DIED

        return super().make_job_fn(while_wanted, progress, key)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: object) -> str:
        self._hold("lease", key, LEASE_SECONDS)
        self._hold("due", key, self.seconds + LEASE_SECONDS)
        # No callback reads the context, and it holds the request's password.
        job_fn.apply_async((key, self._make_progress_key(key), args, {}), task_id=key, argsrepr="…")
        return key

    def get_progress(self, key: str) -> list[dict[str, Any]]:
        self.handle.backend.client.expire(f"lease-{key}", int(LEASE_SECONDS))  # a cancelled one stays gone
        if self.get_task(key).state == "PENDING":
            self._hold("due", key, self.seconds + LEASE_SECONDS)
            return [{"place": 0, "since": time.time()}]
        return super().get_progress(key) or [{"alive": time.time()}]

    def get_result(self, key: str, job: str) -> Any:
        task = self.get_task(key)
        state = task.state  # asked first: a job posts its result before it ends
        if (result := super().get_result(key, None)) is not self.UNDEFINED:
            return result
        if state == "FAILURE" and isinstance(task.result, TimeLimitExceeded):
            return overdue(self.seconds)
        # A worker that is killed outright never says so, and its job just stays overdue.
        return self.UNDEFINED if state in ("PENDING", "STARTED") and self._holds("due", key) else DIED

    def job_running(self, job: str) -> bool:
        return True  # every job ends with a result, if only the one that says it died

    def terminate_job(self, job: str | None) -> None:
        if job:
            self.handle.backend.client.delete(f"lease-{job}")
            if self.get_task(job).state == "STARTED":
                super().terminate_job(job)
