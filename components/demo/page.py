"""Serves /demo. It is a page of its own, without Dash or the document, so it has no way to touch saved work."""

import html
import json
from pathlib import Path
from typing import NamedTuple

import flask

from ..hosting.settings import settings
from ..hosting.tasks import Json

KIND = "uneven"  # of the playground's materials
_LOAD = 0.5


class Scene(NamedTuple):
    caption: str
    moves: list[Json]
    seconds: float  # for all of its moves


def _moves(load: float, *moistures: float) -> list[Json]:
    return [{"load": load, "moisture": moisture} for moisture in moistures]


# tests/dashboard/test_playground.py checks what each caption says.
STORY = (
    Scene("Wood is a bundle of fibers. A load stretches it.", _moves(_LOAD, 0), 5),
    Scene("Damp air swells the fibers unevenly, and they slip.", _moves(_LOAD, 1), 6),
    Scene("Dry again, it is longer than before.", _moves(_LOAD, 0), 5),
    Scene("Each change of weather adds more. So a shelf sags.", _moves(_LOAD, *[1, 0] * 4), 17),
    Scene("The load comes off, but most of the stretch stays.", _moves(0, 0), 4),
    Scene("Without load, the weather brings much of it back.", _moves(0, *[1, 0] * 3), 13),
)


def serve_demo(server: flask.Flask, playground: Json) -> None:
    config = playground | {
        "root": settings().root,
        "kind": KIND,
        "story": [scene._asdict() for scene in STORY],
    }
    page = Path(__file__).with_name("page.html").read_text("utf-8")
    page = page.replace("{%root%}", settings().root).replace("{%config%}", html.escape(json.dumps(config)))
    server.add_url_rule("/demo", "demo", lambda: page, strict_slashes=False)
