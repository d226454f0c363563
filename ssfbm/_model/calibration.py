"""What a fit leaves with a material: what its tests covered, and other materials that fit as well."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
import pydantic

from .._remark import Remark
from .._validation import AS_TUPLE, HUGE, TINY, Count, InputError, Number, Value
from .parameters import MAX_CREEP_ELEMENTS, Material
from .quantities import Millimetres, has_units, quantities_of

MOST_GOOD_FITS = 8
DRY_AND_WET = tuple((f"{name}_dry", f"{name}_wet") for name in ("compliance", "creep", "creep_time"))


_Size = Annotated[Number, pydantic.Field(ge=0, le=HUGE)]
_Positive = Annotated[Number, pydantic.Field(ge=TINY, le=HUGE)]
_Ratio = Annotated[Number, pydantic.Field(ge=1e-6, le=1e6)]


class Conventional(Value):
    """The conventional model's parameters, in model units. Those that a `Material` has too mean the same."""

    compliance_dry: _Positive
    compliance_wet: _Positive
    creep_dry: _Size
    creep_wet: _Size
    creep_time_dry: _Positive
    creep_time_wet: _Positive
    creep_elements: Count = pydantic.Field(ge=1, le=MAX_CREEP_ELEMENTS)
    creep_growth: _Ratio
    swelling: Number = pydantic.Field(ge=-HUGE, le=HUGE)
    diffusion_time: _Size
    diffusivity_ratio: _Ratio
    # Each of the two elements has a compliance M, and takes μ swings from dry to wet to gain 63 % of its strain.
    quick_mechanosorption: _Size
    quick_swings: _Positive
    slow_mechanosorption: _Size
    slow_swings: _Positive


class Calibration(Value):
    """What a fit leaves with its material: what was tested, the good fits and the conventional model.

    It travels with the scenario, in files and links too. Its numbers are in model units.

    Attributes:
        loads: The lowest and the highest load that was tested.
        wet_loads: The same while wet, when the material is weaker; or None.
        moistures: The lowest and the highest moisture that was tested.
        duration: How long the longest test took.
        steady: Whether any test was in steady air.
        cycled: Whether any test was in changing air.
        failed: Whether any specimen broke.
        good_fits: The `Material` of each good fit. The first is the scenario's own, as it was fitted.
        credit: Whose tests they were.
        thickness: The thickness of the specimens in mm, or None.
        conventional: The parameters of the conventional model, fitted to the same tests; or None.
        shear: Whether the load was shear, and so neither tension nor compression.
        sister: The name of the preset that was fitted to a load of the other sign, if there is one.

    Examples:
        >>> from ssfbm import preset
        >>> tested = preset("spruce-radial").calibration
        >>> tested.thickness, tested.steady, tested.cycled, tested.failed
        (4.0, True, True, False)
    """

    loads: Annotated[Sequence[Number], AS_TUPLE]
    wet_loads: Annotated[Sequence[Number], AS_TUPLE] | None = None
    moistures: Annotated[Sequence[Number], AS_TUPLE]
    duration: Number = pydantic.Field(ge=0, le=HUGE)
    steady: bool
    cycled: bool
    failed: bool = False
    good_fits: Annotated[Sequence[Material], AS_TUPLE]
    credit: str = pydantic.Field(default="", max_length=500)
    thickness: Millimetres | None = pydantic.Field(default=None, gt=0, le=1e6)
    conventional: Conventional | None = None
    shear: bool = False
    sister: str = pydantic.Field(default="", max_length=100)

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
            raise InputError({("good_fits",): "must hold bare numbers, in model units"})
        return self

    def __repr__(self) -> str:
        thickness = f", {self.thickness:g} mm thick" if self.thickness else ""
        return f"<Calibration: {len(self.good_fits)} good fits{thickness}. {self.credit}".strip() + ">"

    __str__ = __repr__

    @property
    def advice(self) -> Remark:
        """A sentence on what the tests cannot tell, and which further test would; or empty."""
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
    """`other`, changed as `fitted` was to give `material`.

    A time, a strain or a compliance changes in proportion, since the good fits may differ much in its size. Any
    other value is simply taken over: a factor of 1 or a switch means the same in each of them.
    """
    changes, quantities = changes_since(fitted, material), quantities_of(Material)
    for name in changes.keys() & quantities.keys():
        before, own = getattr(fitted, name), getattr(other, name)
        if before * own > 0:
            size = min(abs(changes[name]) * (own / before), HUGE if name != "weibull_scale" else HUGE**2)
            changes[name] = math.copysign(size and max(size, TINY), changes[name])
    # A wet value that is no more than the dry one stays so, and likewise no less. So equal ones stay equal.
    for dry, wet in DRY_AND_WET:
        if dry in changes or wet in changes:
            own_dry, own_wet = (changes.get(name, getattr(other, name)) for name in (dry, wet))
            wanted = np.sign(getattr(material, wet) - getattr(material, dry))
            if np.sign(own_wet - own_dry) != wanted:
                changes |= {wet: own_dry} if wet in changes else {dry: own_wet}
    return other.replace(**changes)
