"""The bundle that a student loads and wets. The page keeps the moves, and each request runs them all again."""

import pydantic

from ssfbm import Material, Scenario, Step

from ..figures.bundle import frames_of, packed_film, small
from ..hosting.tasks import Form, Json, Task

MOST_MOVES = 1500
# Without creep, nothing moves unless the student does. Fibers scatter widely and water is mild, so that there
# is room to play between the first slip and the collapse. They hardly slip back, so that what stays is plain
# to see, and break after few slips, so that a collapse is soon told.
_MATERIAL = Material(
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
FIRST_LOAD = 0.15
REACH = {"strain": 6.5, "stress": 5.5, "load": 1, "swelling": 0}


class Move(Form):
    load: float = pydantic.Field(ge=0, le=1)
    moisture: float = pydantic.Field(ge=0, le=1)


class _Playing(Form):
    moves: list[Move] = pydantic.Field(min_length=1, max_length=MOST_MOVES)


def scenario_of(moves: list[Move]) -> Scenario:
    """Moisture jumps, because the stairs of its ramp would depend on how many moves come later."""
    before = [0.0, *(move.moisture for move in moves)]
    steps = [
        Step(duration=1, load=move.load, moisture=move.moisture, ramp=move.moisture == earlier)
        for move, earlier in zip(moves, before, strict=False)
    ]
    return small(Scenario(material=_MATERIAL, protocol=steps))


def plan_playing(request: Json) -> Task:
    """Answers with the frames of the last move."""
    moves = _Playing.model_validate(request).moves
    scenario = scenario_of(moves)
    return Task(0, lambda _report: {"film": packed_film(scenario, frames_of(scenario, len(moves) - 1, 0))})
