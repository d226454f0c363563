"""Carries requests from the page to a planner and back. The page's end is assets/channel.mjs.

A request first goes to an ordinary callback. If that answers "deferred", the page sends it again to a
background callback, which reports progress and can be cancelled.
"""

from functools import partial, update_wrapper

import flask
from dash import Dash, Input, Output, dcc

from .tasks import Json, Planner, answer, answer_as_job

_STORES = "request", "reply", "job", "cancel", "progress", "result"
# Even checking a larger request takes too long for an ordinary callback.
QUICK_BYTES = 400_000


def open_channel(app: Dash, name: str, plan: Planner) -> list[dcc.Store]:
    """Register the callbacks, and return the stores that belong in the layout."""

    @app.callback(Output(f"{name}-reply", "data"), Input(f"{name}-request", "data"))
    def ordinary(request: Json) -> Json:
        if len(flask.request.get_data()) > QUICK_BYTES:
            return {"serial": request.get("serial"), "deferred": True}
        return answer(plan, request)

    job = partial(answer_as_job, plan)  # unlike a closure, this can be sent to another process
    app.callback(
        Output(f"{name}-result", "data"),
        Input(f"{name}-job", "data"),
        background=True,
        interval=150,
        progress=Output(f"{name}-progress", "data"),
        cancel=Input(f"{name}-cancel", "data"),
    )(update_wrapper(job, answer_as_job))

    for store in "progress", "result":
        forward = f"detail => {{ dispatchEvent(new CustomEvent('{name}-{store}', {{detail}})) }}"
        app.clientside_callback(forward, Input(f"{name}-{store}", "data"))
    return [dcc.Store(id=f"{name}-{store}") for store in _STORES]
