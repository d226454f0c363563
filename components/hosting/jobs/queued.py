"""Jobs on Celery workers, which may run on other machines. The board is then in Redis.

Celery's queue gets only the ids of jobs whose turn has come, so it stays short and holds no uploads.
"""

import re
from collections.abc import Callable
from typing import Any

import celery
import redis
from celery import bootsteps, signals
from kombu.exceptions import OperationalError

from ..settings import Settings
from .board import LEASE_SECONDS, Board
from .manager import Manager
from .process import run_job

_WORKERS = "ssfbm-workers"  # "places@name" of each, ranked by the time until which that holds


class RedisStore:
    faults: tuple[type[Exception], ...] = redis.RedisError, OperationalError

    def __init__(self, client: Any) -> None:
        self.client = client

    def now(self) -> float:
        return self.client.time()[0]  # the machines' own clocks may differ

    def get(self, key: str) -> bytes | None:
        return self.client.get(key)

    def pop(self, key: str) -> bytes | None:
        return self.client.pipeline().get(key).delete(key).execute()[0]

    def put(self, key: str, value: bytes, seconds: int) -> None:
        self.client.set(key, value, ex=seconds)

    def keep(self, key: str, seconds: int) -> None:
        self.client.expire(key, seconds)

    def delete(self, key: str) -> None:
        self.client.delete(key)

    def update(self, key: str, change: Callable[[bytes | None], bytes]) -> bytes:
        def attempt(pipeline: Any) -> bytes:
            value = change(pipeline.get(key))
            pipeline.multi()
            pipeline.set(key, value)
            return value

        return self.client.transaction(attempt, key, value_from_callable=True)


class _Presence(bootsteps.StartStopStep):  # type: ignore[misc]
    """Tells the web servers how many places a worker adds to each line, for as long as it is connected."""

    timer: Any = None

    def start(self, consumer: Any) -> None:
        store = RedisStore(consumer.app.backend.client)
        name = f"{max(consumer.controller.concurrency // 2, 1)}@{consumer.hostname}:{consumer.pid}"

        def announce() -> None:
            now = store.now()
            store.client.zremrangebyscore(_WORKERS, 0, now)
            store.client.zadd(_WORKERS, {name: now + LEASE_SECONDS})

        announce()
        self.timer = consumer.timer.call_repeatedly(LEASE_SECONDS / 3, announce)

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()


class QueuedManager(Manager):
    def __init__(self, settings: Settings) -> None:
        self.celery = celery.Celery("ssfbm", broker=settings.redis_url, backend=settings.redis_url)
        self.celery.conf.update(
            task_ignore_result=True,
            task_time_limit=settings.job_seconds + 4 * LEASE_SECONDS,  # should a job fail to end itself
            worker_concurrency=2 * settings.max_jobs,  # for both lines
            worker_prefetch_multiplier=1,
            broker_connection_retry_on_startup=True,
            redis_socket_connect_timeout=5,
        )
        self.celery.steps["consumer"].add(_Presence)
        try:
            self.store = RedisStore(self.celery.backend.client)
            super().__init__(Board(self.store))
        except Exception as error:  # Celery has many ways to say that an address is wrong
            address = re.sub(r"//.*@", "//", settings.redis_url).partition("?")[0]  # without its password
            raise SystemExit(
                f"Cannot use Redis at {address}: {str(error).rstrip('.')}. Start it, or correct SSFBM_REDIS_URL."
            ) from None

        @self.celery.task(name="ssfbm.job", shared=False)
        def task(job: str, callback: str) -> None:
            run_job(self.board, job, self.callbacks[callback], settings.job_seconds)
            self.board.note_exit(job)

        self.task = task
        signals.task_failure.connect(lambda task_id, **_: self.board.note_exit(task_id), weak=False)

    def places(self) -> int:
        workers = self.store.client.zrangebyscore(_WORKERS, self.store.now(), "+inf")
        return sum(int(worker.partition(b"@")[0]) for worker in workers)

    def start(self, job: str, callback: str) -> None:
        self.task.apply_async((job, callback), task_id=job)
