"""Parameters that play no part while others have certain values."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from .._remark import Remark
from .parameters import Material


class Idle(NamedTuple):
    names: tuple[str, ...]
    when: Mapping[str, Any]  # the material has all of these values
    reason: str


IDLE = (
    Idle(
        ("weakening_decay", "failure_limit", "broken_fibers"),
        {"weakens": False},
        "slips do not weaken fibers",
    ),
    Idle(("diffusivity_ratio", "open_faces"), {"diffusion_time": 0}, "the diffusion time is 0"),
    Idle(("creep_growth",), {"creep_elements": 1}, "there is only one creep element"),
    Idle(("swelling_drives_slip",), {"swelling": 0}, "the swelling is 0"),
)


def idle_among(names: Iterable[str], materials: Iterable[Material]) -> Iterator[Remark]:
    """A warning for each of the named parameters that plays no part in any of these materials."""
    names, materials = list(names), list(materials)
    for rule in IDLE:
        if all(getattr(each, name) == value for each in materials for name, value in rule.when.items()):
            for name in filter(rule.names.__contains__, names):
                yield Remark(f"{name} plays no part while {rule.reason}.", "plays_no_part", name=name)
