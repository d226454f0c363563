"""A constant load or humidity that takes the place of a measured one."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pydantic

from .._model.quantities import (
    MODEL_UNIT,
    Humidity,
    dimension_of,
    number_in,
    split_amount,
    typed_in,
    unit_spelt,
)
from .._model.units import Units
from .._reading.measurement import Measurement
from .._validation import Number, Value, problems_at


class Constants(Value):
    """What `drive` takes beside the lab units. A load that has a unit of its own brings it."""

    load: Number | None = None
    load_unit: str | None = None
    humidity: Humidity | None = pydantic.Field(default=None, ge=0, le=100)
    start_humidity: Humidity | None = pydantic.Field(default=None, ge=0, le=100)
    tolerance: Annotated[Number, typed_in("fraction")] | None = pydantic.Field(default=None, ge=0, le=0.5)

    if TYPE_CHECKING:  # a number may be text with a unit

        def __init__(self, /, **fields: Any) -> None: ...

    @pydantic.model_validator(mode="before")
    @classmethod
    def _take_unit_from_load(cls, given: dict[str, Any]) -> dict[str, Any]:
        if not (amount := split_amount(given.get("load"))):
            return given
        load, unit = amount[0], unit_spelt(amount[1])
        if dimension_of(unit) not in (None, "stress", "force"):
            with problems_at("load"):
                number_in("MPa", given["load"])  # refuses it by its kind
        return given | {"load": load, "load_unit": unit}

    def unit_of_load(self, units: Units | None) -> str:
        return self.load_unit or (units.stress_unit if units else MODEL_UNIT)


def with_constants(measurement: Measurement, units: Units | None, **constants: Any) -> Measurement:
    """The measurement with a constant `load` or `humidity`, as `drive` takes them, in place of its columns."""
    given, rows = Constants(**constants), len(measurement.time)
    if given.humidity is not None:
        measurement = replace(measurement, humidity=np.full(rows, given.humidity))
    if given.load is not None:
        measurement = replace(
            measurement, load=np.full(rows, given.load), load_unit=given.unit_of_load(units)
        )
    return measurement
