"""The work behind a request, whether it is done at once or as a background job.

A *planner* checks a request and returns a `Task`. Both ways of running call the same planner, so a
job trusts nothing that was checked before.
"""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pydantic

from ssfbm import InputError

Json = dict[str, Any]
Report = Callable[[float, Callable[[], Json]], None]  # the share done, and how to get what there is so far

QUICK_SECONDS = 0.25


@dataclass(frozen=True)
class Task:
    seconds: float  # estimated
    work: Callable[[Report], Json]
    known: Json = field(default_factory=dict)  # the part of the reply that needs no work


Planner = Callable[[Json], Task]


@dataclass(frozen=True)
class Channel:
    """One kind of request. `plan` is a module's own function, so that it can be sent to another process."""

    plan: Planner
    takes_files: bool = False  # its requests may be as large as an upload, which travels as base64
    patient: bool = False  # a study or a fit: its jobs have a line of their own, and hold up no others


class Form(pydantic.BaseModel):
    """The shape of a request."""

    model_config = pydantic.ConfigDict(frozen=True, allow_inf_nan=False)


class _UnderestimatedError(Exception):
    pass


def instant(reply: Json) -> Task:
    return Task(0, lambda _report: reply)


def answer(plan: Planner, request: Json) -> Json:
    """Do a quick task. Of a slow one, say that it has to be a job."""
    start = time.thread_time()  # not the clock, which also runs while other users have the processor

    def watch(_share: float, _so_far: Callable[[], Json]) -> None:
        if time.thread_time() - start > 2 * QUICK_SECONDS:
            raise _UnderestimatedError

    def attempt() -> Json:
        task = plan(request)
        if task.seconds <= QUICK_SECONDS:
            with suppress(_UnderestimatedError):
                return task.known | task.work(watch)
        return task.known | {"deferred": True}

    return _reply(request, attempt)


def answer_as_job(plan: Planner, set_progress: Callable[[Json], None], request: Json) -> Json:
    def report(share: float, so_far: Callable[[], Json]) -> None:
        if share < 1:
            set_progress(_reply(request, lambda: {"share": share, **so_far()}))

    def attempt() -> Json:
        report(0, dict)
        task = plan(request)
        return task.known | task.work(report)

    return _reply(request, attempt)


def _reply(request: object, attempt: Callable[[], Json]) -> Json:
    try:
        reply = attempt()
    except InputError as error:
        reply = {"error": str(error), "problems": list(error.problems.items())}
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        reply = {"error": f"{' '.join(map(str, first['loc'])) or 'the request'}: {first['msg'].lower()}"}
    except Exception:
        logging.getLogger(__name__).exception("A request failed")
        reply = {"error": "Something went wrong on the server. Its log has the details."}
    return reply | {"serial": request.get("serial") if isinstance(request, dict) else None}
