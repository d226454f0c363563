"""The quantities that fields declare, the sizes of units, and numbers that are typed with a unit."""

import inspect
import re
import reprlib
from enum import StrEnum
from functools import cache
from typing import Annotated, Any

import pydantic
from pydantic_core import core_schema

from .._remark import Remark
from .._validation import InputError, Number, Value, no_switch


class Quantity(StrEnum):
    """A field declares one in its annotation. `Scales` then knows how to convert it."""

    TIME = "time"
    LOAD = "load"  # a stress over σc, as in a protocol
    STRESS = "stress"
    STRAIN = "strain"
    COMPLIANCE = "compliance"
    MOISTURE = "moisture"
    LENGTH = "length"  # in mm, for the model has no length of its own


@cache
def quantities_of(*classes: type) -> dict[str, Quantity]:
    """The quantity of each field that declares one."""
    return {
        name: mark
        for each in classes
        for name, hint in inspect.get_annotations(each).items()
        for mark in getattr(hint, "__metadata__", ())
        if isinstance(mark, Quantity)
    }


def has_units(value: Value) -> bool:
    """Whether a field still holds text with a unit, which only a scenario can convert."""
    return any(type(getattr(value, name)) is str for name in quantities_of(value.__class__))


MODEL_UNIT = "σc"
_YEAR = 31_557_600  # 365.25 days

SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86_400, "weeks": 604_800, "years": _YEAR}
PASCALS = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "psi": 6894.757, "ksi": 6.894757e6}
NEWTONS = {"mN": 1e-3, "cN": 1e-2, "N": 1.0, "kN": 1e3, "lbf": 4.448222, "kg": 9.80665, "g": 9.80665e-3}
FRACTIONS = {"fraction": 1, "%": 1e-2, "mm/m": 1e-3, "µm/m": 1e-6}

# The units that may be typed, by their dimension. Only the ratios of sizes within a dimension matter.
UNIT_SIZES: dict[str, dict[str, float]] = {
    "time": SECONDS | {"months": _YEAR / 12},
    "stress": PASCALS,
    "force": NEWTONS,
    "strain": FRACTIONS,
    "humidity": {"% RH": 1, "%": 1},
    "length": {"µm": 1e-3, "mm": 1, "cm": 10, "m": 1000, "in": 25.4},
    "temperature": {"°C": 1},
    "compliance": {f"1/{unit}": 1 / size for unit, size in (PASCALS | NEWTONS).items()},
}
_OTHER_SPELLINGS = {
    "s": "sec second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "weeks": "wk week",
    "months": "month",
    "years": "a y yr yrs year",
    "MPa": "n/mm2 n/mm² n/mm^2",
    "%": "percent",
    "mm/m": "‰",
    "µm/m": "μm/m um/m µε με microstrain",
    "µm": "μm um",
    "in": "inch inches",
    "°C": "c degc",
    MODEL_UNIT: "σc σ_c sigma_c",
} | {unit: unit.removeprefix("1").lower() for unit in UNIT_SIZES["compliance"]}
# Each unit by its spellings, which are in lower case and have no spaces.
UNIT_SPELLINGS = {unit.lower().replace(" ", ""): unit for sizes in UNIT_SIZES.values() for unit in sizes} | {
    spelling: unit for unit, spellings in _OTHER_SPELLINGS.items() for spelling in spellings.split()
}
# These differ from MPa and mN only by case, and by a factor of 10⁹.
AMBIGUOUS_UNITS = "mPa", "MN"

_AMOUNT = re.compile(
    r"([-+−]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?+)\s*+((?:(?<=\s)1/|[^\d\s.,_+-]).{0,30})", re.IGNORECASE
)
_LONGEST_AMOUNT = 100


def split_amount(value: object) -> tuple[float, str] | None:
    """The number and the unit of text such as "0.6 MPa". None for anything else, such as a bare number."""
    if not isinstance(value, str) or len(value) > _LONGEST_AMOUNT:
        return None
    match = _AMOUNT.fullmatch(value.strip())
    return (float(match[1].replace("−", "-")), match[2]) if match else None


def unit_spelt(spelling: str) -> str:
    """A unit's usual name, or the spelling itself if it is none of ours."""
    if spelling in AMBIGUOUS_UNITS:
        return spelling
    return UNIT_SPELLINGS.get("".join(spelling.lower().split()), spelling)


def dimension_of(unit: str) -> str | None:
    return next((dimension for dimension, sizes in UNIT_SIZES.items() if unit in sizes), None)


def unit_ratio(given: str, wanted: str) -> float | None:
    """How many of the wanted unit make one of the given. None if they measure different things."""
    if given == wanted:
        return 1
    ratios = (sizes[given] / sizes[wanted] for sizes in UNIT_SIZES.values() if {given, wanted} <= {*sizes})
    return next(ratios, None)


def number_in(unit: str, text: Any) -> Any:
    """Text such as "600 kPa" as a number in `unit`. Anything else, such as a bare number, stays as it is.

    >>> number_in("h", "2 days")
    48.0
    """
    if not (amount := split_amount(text)):
        return text
    number, given = amount[0], unit_spelt(amount[1])
    if (ratio := unit_ratio(given, unit_spelt(unit))) is not None:
        return number * ratio
    wanted, found = dimension_of(unit_spelt(unit)), dimension_of(given)
    demand = f"a {wanted}, such as {number:g} {unit}" if wanted else f"in {unit}"
    if found:
        fault = f"{reprlib.repr(text)} is a {'percentage' if given == '%' else found}"
    else:
        fault = f"{reprlib.repr(given)} is not a known unit of that kind"
    raise InputError(Remark(f"must be {demand}, but {fault}", "wrong_unit", wanted=wanted, found=found))


def typed_in(unit: str) -> pydantic.BeforeValidator:
    """For a field that is always in this unit: text with another unit of its kind is converted."""
    return pydantic.BeforeValidator(lambda value: number_in(unit, value))


def _number_or_text(value: Any, validate: pydantic.ValidatorFunctionWrapHandler) -> Any:
    if type(value) is float:  # first, since a protocol may hold 600,000 of them
        return validate(value)
    return str(value) if split_amount(value) else validate(no_switch(value))


def _or_with_unit(hint: object, build: pydantic.GetCoreSchemaHandler) -> core_schema.CoreSchema:
    return core_schema.no_info_wrap_validator_function(
        _number_or_text,
        build(hint),
        serialization=core_schema.simple_ser_schema("any"),
    )


# For a field that keeps text with a unit as it is, until it is known what to convert it to.
OR_WITH_UNIT = pydantic.GetPydanticSchema(_or_with_unit)
Time = Annotated[float, OR_WITH_UNIT, Quantity.TIME]
Load = Annotated[float, OR_WITH_UNIT, Quantity.LOAD]
Strain = Annotated[float, OR_WITH_UNIT, Quantity.STRAIN]
Compliance = Annotated[float, OR_WITH_UNIT, Quantity.COMPLIANCE]
Moisture = Annotated[float, OR_WITH_UNIT, Quantity.MOISTURE]
# These are in one unit whatever the scenario, so they are converted at once.
Humidity = Annotated[Number, typed_in("% RH")]
Millimetres = Annotated[Number, typed_in("mm")]
