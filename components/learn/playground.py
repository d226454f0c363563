"""The bundle that a student loads and wets. The page keeps the moves, and each request runs them all again."""

import math
from typing import Literal, NamedTuple

import numpy as np
import pydantic

from ssfbm import Material, Scenario, Step

from ..figures.bundle import frames_of, packed_film, small
from ..hosting.tasks import Form, Json, Task

MOST_MOVES = 1500
# Without creep, nothing moves unless the student does. Fibers scatter widely and water is mild, so that there
# is room to play between the first slip and the collapse. They hardly slip back, so that what stays is plain
# to see, and break after few slips, so that a collapse is soon told.
_WEAKENING = Material(
    compliance_wet=1.1,
    creep_dry=0,
    creep_wet=0,
    swelling=0.25,
    weibull_shape=1.7,
    weakening_decay=6,
    failure_limit=0.55,
    broken_fibers="removed",
    wet_factor=0.85,
    reverse_factor=2,
    swelling_drives_slip=False,
    reference_strength=3.7,
)
# With so few fibers, the strain of most materials wanders from cycle to cycle. This one was found by a search for
# one that ratchets and recovers steadily over the middle of the Load slider.
_UNEVEN = _WEAKENING.replace(
    weakens=False,
    swelling_spread=3,
    weibull_shape=0.35,
    weibull_scale=0.34,
    threshold_floor=1.5,
    wet_factor=0.91,
    reverse_factor=0.65,
    reference_strength=1.9,
)


class Kind(NamedTuple):
    label: str
    material: Material
    stair: float  # the largest jump of the moisture
    first_load: float
    reach: dict[str, float]  # `Reach` in assets/common/film.mjs


KindName = Literal["weakening", "uneven"]
KINDS: dict[KindName, Kind] = {
    "weakening": Kind(
        "Fibers that weaken", _WEAKENING, 1, 0.15, {"strain": 6.5, "stress": 5.5, "load": 1, "swelling": 0}
    ),
    "uneven": Kind(
        "Fibers that swell unevenly",
        _UNEVEN,
        0.1,
        0.5,
        {"strain": 12, "stress": 6, "load": 1, "swelling": 4.6},
    ),
}


class Move(Form):
    load: float = pydantic.Field(ge=0, le=1)
    moisture: float = pydantic.Field(ge=0, le=1)


class _Playing(Form):
    moves: list[Move] = pydantic.Field(min_length=1, max_length=MOST_MOVES)
    kind: KindName = "weakening"


def _steps_of(moves: list[Move], stair: float) -> list[Step]:
    """Moisture jumps from stair to stair, because those of a ramp would depend on how many moves come later."""
    steps, earlier = [], 0.0
    for move in moves:
        stairs = math.ceil(round(abs(move.moisture - earlier) / stair, 6))
        levels = np.linspace(earlier, move.moisture, max(stairs, 1) + 1)[1:].tolist()
        steps += [Step(duration=1, load=move.load, moisture=level, ramp=not stairs) for level in levels]
        earlier = move.moisture
    return steps


def scenario_of(moves: list[Move], kind: KindName = "weakening") -> Scenario:
    return small(Scenario(material=KINDS[kind].material, protocol=_steps_of(moves, KINDS[kind].stair)))


def plan_playing(request: Json) -> Task:
    """Answers with the frames of the last move."""
    playing = _Playing.model_validate(request)
    scenario = scenario_of(playing.moves, playing.kind)
    first_step = len(_steps_of(playing.moves[:-1], KINDS[playing.kind].stair))
    return Task(0, lambda _report: {"film": packed_film(scenario, frames_of(scenario, first_step, 0))})


def playground_config() -> Json:
    kinds = {name: {"reach": kind.reach, "firstLoad": kind.first_load} for name, kind in KINDS.items()}
    return {"kinds": kinds, "mostMoves": MOST_MOVES}
