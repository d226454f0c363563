"""What the page knows of each parameter. It comes from the library's field definitions."""

from functools import cache
from typing import Any, get_args

from ssfbm import Bundle, Material, Units

from ..hosting.tasks import Json

_LOAD = {
    "title": "Load",
    "symbol": "σ/σ_c",
    "meaning": "Rescales the protocol to this peak load.",
    "slider": (0, 1),
    "step": 0.001,  # fatigue life halves within 0.01
}
# With lab units, these are read and typed in the lab's unit of that quantity.
_QUANTITIES = {"load": "load", "creep_time_dry": "time", "creep_time_wet": "time", "diffusion_time": "time"}


@cache
def parameters() -> dict[str, Json]:
    """`Parameter` in assets/common/scenario.mjs, by name."""
    described: dict[str, Json] = {"load": _LOAD}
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
    return {name: about | {"quantity": _QUANTITIES.get(name)} for name, about in described.items()}
