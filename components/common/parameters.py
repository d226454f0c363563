"""What the page knows of each parameter. It comes from the library's field definitions."""

from functools import cache
from typing import Any, get_args

from ssfbm import Bundle, Material, Units
from ssfbm._model.idle import IDLE
from ssfbm._model.quantities import Quantity
from ssfbm._model.scales import field_quantities
from ssfbm._model.what_if import WhatIf

from ..hosting.tasks import Json

_LOAD = {
    "title": "Load",
    "symbol": "σ/σ_c",
    "meaning": WhatIf.model_fields["load"].description,
    "slider": (0, 1),
    "step": 0.001,  # fatigue life halves within 0.01
}
# The factors of `Scenario.replace`, in the order of a question: each one's title and slider.
_WHAT_IF = {
    "swing_factor": ("Humidity swing", (0, 1)),
    "duration_factor": ("Duration", (0.1, 10)),
    "thickness_factor": ("Thickness", (0.25, 4)),
}
# With lab units, these are shown in them. The other quantities only say what they amount to.
SHOWN_IN_LAB_UNITS = Quantity.TIME, Quantity.LOAD


@cache
def parameters() -> dict[str, Json]:
    """`Parameter` in assets/common/scenario.mjs, by name."""
    described: dict[str, Json] = {"load": _LOAD}
    for name, (title, slider) in _WHAT_IF.items():
        meaning = WhatIf.model_fields[name].description
        described[name] = {"title": title, "symbol": "×", "meaning": meaning, "slider": slider}
        described[name] |= {"part": "what_if", "default": 1, "log": slider[0] > 0}
    for part, model in ("material", Material), ("bundle", Bundle), ("units", Units):
        for name, info in model.model_fields.items():
            display: Any = info.json_schema_extra
            described[name] = {
                **display,
                "part": part,
                "title": info.title,
                "meaning": info.description,
                "default": info.default,
                "text": info.annotation is str,
                "whole": info.annotation is int,
                "choices": [each for each in get_args(info.annotation) if isinstance(each, str | int)],
            }
    for rule in IDLE:
        for name in rule.names:
            described[name]["idle"] = {"when": rule.when, "note": f"Plays no part while {rule.reason}."}
    # The factor is shown in millimetres, where the thickness of the tests is known.
    quantities = field_quantities() | {"thickness_factor": Quantity.LENGTH}
    return {name: about | {"quantity": quantities.get(name)} for name, about in described.items()}
