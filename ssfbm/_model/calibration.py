"""What a fit leaves with a material: what its tests covered, and other materials that fit as well."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import pydantic

from .._remark import Remark
from .._validation import AS_TUPLE, HUGE, InputError, Number, Value
from .parameters import Material
from .quantities import Millimetres, has_units

MOST_GOOD_FITS = 8


class Calibration(Value):
    """Like a protocol, it is in the model's units."""

    loads: Annotated[Sequence[Number], AS_TUPLE]  # the lowest and the highest
    wet_loads: Annotated[Sequence[Number], AS_TUPLE] | None = None  # the same while wet, when it is weaker
    moistures: Annotated[Sequence[Number], AS_TUPLE]
    duration: Number = pydantic.Field(ge=0, le=HUGE)  # of the longest test
    steady: bool  # whether any test was at steady humidity
    cycled: bool  # whether it changed in any
    failed: bool = False  # whether any specimen broke
    good_fits: Annotated[Sequence[Material], AS_TUPLE]  # the first is the scenario's own, as it was fitted
    credit: str = pydantic.Field(default="", max_length=500)
    thickness: Millimetres | None = pydantic.Field(default=None, gt=0, le=1e6)  # of the specimens, in mm

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        for name, ends in (
            ("loads", self.loads),
            ("wet_loads", self.wet_loads or self.loads),
            ("moistures", self.moistures),
        ):
            if len(ends) != 2 or not -HUGE <= ends[0] <= ends[1] <= HUGE:
                raise InputError({(name,): "must be two numbers: the lowest and the highest"})
        if not 1 <= len(self.good_fits) <= MOST_GOOD_FITS:
            raise InputError({("good_fits",): f"must hold from 1 to {MOST_GOOD_FITS} materials"})
        if any(map(has_units, self.good_fits)):
            raise InputError({("good_fits",): "must hold the model's numbers, without units"})
        return self

    def __repr__(self) -> str:
        thickness = f", {self.thickness:g} mm thick" if self.thickness else ""
        return f"<Calibration: {len(self.good_fits)} good fits{thickness}. {self.credit}".strip() + ">"

    @property
    def advice(self) -> Remark:
        """What the tests cannot tell, and which test would; or nothing."""
        if self.cycled and not self.steady and any(self.loads):
            return Remark(
                "A test under changing humidity alone cannot tell creep from mechanosorption. "
                "A test at steady humidity would: fit the two together.",
                "no_steady_test",
            )
        return Remark("")


def changes_since(fitted: Material, material: Material) -> dict[str, Any]:
    return {name: value for name, value in material if value != getattr(fitted, name)}


def changed_alike(other: Material, fitted: Material, material: Material) -> Material:
    """`other`, changed as `fitted` was to give `material`: in proportion where there is one."""
    changes = changes_since(fitted, material)
    for name, value in changes.items():
        before, own = getattr(fitted, name), getattr(other, name)
        if isinstance(value, float) and before and own:
            changes[name] = (
                min(value * (own / before), 1) if name == "failure_limit" else value * (own / before)
            )
    return other.replace(**changes)
