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

from .bodies import TOO_DEEP

Json = dict[str, Any]
Report = Callable[[float, Callable[[], Json]], None]  # the fraction done, and how to get what there is so far
Progress = Callable[[Json], None]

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

    def watch(_done: float, _so_far: Callable[[], Json]) -> None:
        if time.thread_time() - start > 2 * QUICK_SECONDS:
            raise _UnderestimatedError

    def attempt() -> Json:
        task = plan(request)
        if task.seconds <= QUICK_SECONDS:
            with suppress(_UnderestimatedError):
                return task.known | task.work(watch)
        return task.known | {"deferred": True}

    return _reply(request, attempt)


def answer_as_job(plan: Planner, set_progress: Progress, request: Json) -> Json:
    def report(done: float, so_far: Callable[[], Json]) -> None:
        if done < 1:
            set_progress(_reply(request, lambda: {"share": done, **so_far()}))

    def attempt() -> Json:
        report(0, dict)
        task = plan(request)
        return task.known | task.work(report)

    return _reply(request, attempt)


def refusal(error: InputError) -> Json:
    """`Problem` in assets/common/channel.mjs says what each problem holds."""
    problems = []
    for path, reason in error.problems.items():
        parts = reason._parts()  # without values they would only repeat the reason
        problems.append(
            (path, reason, {"kind": reason.kind} | ({} if parts == [reason] else {"parts": parts}))
        )
    return {"error": str(error), "problems": problems}


def refusal_or(attempt: Callable[[], Json]) -> Json:
    """The reply, or one that says why there is none."""
    try:
        return attempt()
    except InputError as error:
        return refusal(error)
    except pydantic.ValidationError as error:
        first = error.errors(include_url=False, include_context=False, include_input=False)[0]
        return {"error": f"{' '.join(map(str, first['loc'])) or 'the request':.100}: {first['msg'].lower()}"}
    except RecursionError:
        return {"error": TOO_DEEP}
    except Exception:
        logging.getLogger(__name__).exception("A request failed")
        return {"error": "Something went wrong on the server. Its log has the details."}


def _reply(request: object, attempt: Callable[[], Json]) -> Json:
    serial = request.get("serial") if isinstance(request, dict) else None
    return refusal_or(attempt) | {"serial": serial if isinstance(serial, int) else None}
