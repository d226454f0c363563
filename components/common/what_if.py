"""The page's scenarios have one part more than the library's: `what_if`, factors that are yet to be applied.

They stay apart so that a slider can take them back. A humidity that was made steady could not be.
"""

from ssfbm import InputError, Scenario

from ..hosting.tasks import Json
from .parameters import parameters


def factor_names() -> list[str]:
    return [name for name, about in parameters().items() if about.get("part") == "what_if"]


def split_what_if(fields: Json) -> tuple[Json, Json]:
    """The library's fields, and the factors."""
    factors = fields.get("what_if", {})
    if not isinstance(factors, dict) or factors.keys() - factor_names():
        raise InputError({("what_if",): "must hold factors of duration, swing and thickness"})
    return {name: value for name, value in fields.items() if name != "what_if"}, factors


def as_written(fields: Json) -> Scenario:
    return Scenario(**split_what_if(fields)[0])


def rescaled(fields: Json) -> Scenario:
    written, factors = split_what_if(fields)
    return Scenario(**written).replace(**factors) if factors else Scenario(**written)
