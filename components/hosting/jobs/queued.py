"""Jobs on Celery workers, which may run on other machines. The board is then in Redis.

Celery's queue gets only the ids of jobs whose turn has come, so it stays short and holds no uploads.
"""

import logging
import re
import time
from collections.abc import Callable
from contextlib import suppress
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
_PIECE_BYTES = 1_000_000  # a socket's timeout is for all of one send, however large


class RedisStore:
    faults: tuple[type[Exception], ...] = redis.RedisError, OperationalError

    def __init__(self, client: Any, wait_seconds: float = 3) -> None:
        self.client, self.wait_seconds = client, wait_seconds

    def is_full(self, fault: BaseException) -> bool:
        # kombu wraps it in an error of its own.
        return any(isinstance(error, redis.OutOfMemoryError) for error in (fault, fault.__cause__))

    def now(self) -> float:
        return self.client.time()[0]  # the machines' own clocks may differ

    def get(self, key: str) -> bytes | None:
        return self.client.get(key)

    def pop(self, key: str) -> bytes | None:
        # A full Redis refuses every transaction, even one that would make room.
        return self.client.pipeline(transaction=False).get(key).delete(key).execute()[0]

    def put(self, key: str, value: bytes, seconds: int) -> None:
        transaction = self.client.pipeline().set(key, value[:_PIECE_BYTES], ex=seconds)
        for start in range(_PIECE_BYTES, len(value), _PIECE_BYTES):
            transaction.append(key, memoryview(value)[start : start + _PIECE_BYTES])
        transaction.execute()

    def keep(self, key: str, seconds: int) -> None:
        self.client.expire(key, seconds)

    def delete(self, key: str) -> None:
        self.client.delete(key)

    def update(self, key: str, change: Callable[[bytes | None], bytes]) -> bytes:
        deadline = time.monotonic() + self.wait_seconds

        def attempt(pipeline: Any) -> bytes:
            if time.monotonic() > deadline:  # redis-py would try again for ever
                raise redis.TimeoutError(f"Timeout changing {key}")
            value = change(pipeline.get(key))
            pipeline.multi()
            pipeline.set(key, value)
            return value

        return self.client.transaction(attempt, key, value_from_callable=True)


class _Presence(bootsteps.StartStopStep):  # type: ignore[misc]
    """Tells the web servers how many places a worker adds to each line, for as long as it is connected."""

    timer: Any = None

    def start(self, consumer: Any) -> None:
        self.store = RedisStore(consumer.app.backend.client)
        self.member = f"{max(consumer.controller.concurrency // 2, 1)}@{consumer.hostname}:{consumer.pid}"
        self._announce()
        self.timer = consumer.timer.call_repeatedly(LEASE_SECONDS / 3, self._announce)

    def _announce(self) -> None:
        try:
            now = self.store.now()
            self.store.client.zremrangebyscore(_WORKERS, 0, now)
            self.store.client.zadd(_WORKERS, {self.member: now + LEASE_SECONDS})
        except self.store.faults as fault:
            logging.getLogger(__name__).error("This worker cannot announce itself in Redis: %r", fault)

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()
            self.timer = None
            with suppress(*self.store.faults):  # its entry then runs out
                self.store.client.zrem(_WORKERS, self.member)


class QueuedManager(Manager):
    def __init__(self, settings: Settings) -> None:
        wait_seconds = settings.store_seconds
        self.celery = celery.Celery("ssfbm", broker=settings.redis_url, backend=settings.redis_url)
        self.celery.conf.update(
            task_ignore_result=True,
            task_time_limit=settings.job_seconds + 4 * LEASE_SECONDS,  # should a job fail to end itself
            worker_concurrency=2 * settings.max_jobs,  # for both lines
            worker_prefetch_multiplier=1,
            worker_disable_prefetch=True,  # or a busy worker reserves a job that a free one could run
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,  # a worker waits for Redis to come back, however long
            broker_channel_error_retry=True,  # and for a full one to have room
            # By default only connecting has a timeout, and a web worker would try again and again.
            task_publish_retry=False,
            broker_transport_options={
                "socket_connect_timeout": wait_seconds,
                "socket_timeout": wait_seconds,
                "max_retries": 0,
            },
            redis_socket_connect_timeout=wait_seconds,
            redis_socket_timeout=wait_seconds,
        )
        self.celery.steps["consumer"].add(_Presence)
        try:
            self.store = RedisStore(self.celery.backend.client, wait_seconds)
            super().__init__(Board(self.store), wait_seconds)
        except Exception as error:  # Celery has many ways to say that an address is wrong
            address = re.sub(r"//.*@", "//", settings.redis_url).partition("?")[0]  # without its password
            raise SystemExit(
                f"Cannot use Redis at {address}: {str(error).rstrip('.')}. Start it, or correct SSFBM_REDIS_URL."
            ) from None

        @self.celery.task(name="ssfbm.job", shared=False)
        def task(job: str, callback: str) -> None:
            run_job(self.board, job, self.callbacks[callback], settings.job_seconds)

        self.task = task
        signals.task_failure.connect(lambda args, **_: self.note_exit(args[0]), weak=False)

    def places(self) -> int:
        workers = self.store.client.zrangebyscore(_WORKERS, self.store.now(), "+inf")
        return sum(int(worker.partition(b"@")[0]) for worker in workers)

    def start(self, job: str, callback: str) -> None:
        self.task.delay(job, callback)
