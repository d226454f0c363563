"""A constant load or humidity that takes the place of a measured one."""

from collections.abc import Mapping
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

    def put_into(self, measurement: Measurement, units: Units | None) -> Measurement:
        """A fit takes no constants, so they become the test's own columns."""
        rows, columns = len(measurement.time), dict[str, Any]()
        if self.load is not None:
            columns |= {"load": np.full(rows, self.load), "load_unit": self.unit_of_load(units)}
        if self.humidity is not None:
            columns["humidity"] = np.full(rows, self.humidity)
        return replace(measurement, **columns)


def constants_as_numbers(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments for `drive`, with each constant that has a unit as a bare number, and the load's unit apart."""
    typed = {name: settings[name] for name in Constants.model_fields if split_amount(settings.get(name))}
    return {**settings, **Constants(**typed).model_dump(exclude_unset=True)}
