"""Answers the dialog that sets lab units from what a lab knows."""

from typing import Annotated, Any

import pydantic

from ssfbm import Units
from ssfbm._model.quantities import Humidity, number_in, typed_in
from ssfbm._model.scales import Scales
from ssfbm._rounding import significant
from ssfbm._validation import HUGE, TINY, Number, Value

from ..common.what_if import as_written
from ..hosting.tasks import Form, Json, Task, instant

_Megapascals = Annotated[Number, pydantic.Field(ge=TINY, le=HUGE), typed_in("MPa")]
_DIGITS_KEPT = 14


class _Known(Value):
    load: _Megapascals
    modulus: _Megapascals
    time_unit: str
    duration: Number = pydantic.Field(ge=TINY, le=HUGE)
    humidity_dry: Humidity = pydantic.Field(ge=0, le=100)
    humidity_wet: Humidity = pydantic.Field(ge=0, le=100)

    @pydantic.field_validator("duration", mode="before")
    @classmethod
    def _in_time_unit(cls, duration: Any, info: pydantic.ValidationInfo) -> Any:
        return number_in(info.data.get("time_unit", ""), duration)


class _Request(Form):
    scenario: Json
    known: Json


def plan_lab_units(request: Json) -> Task:
    """The units under which the scenario has this peak load and dry modulus, and lasts so long."""
    asked = _Request.model_validate(request)
    known, scenario = _Known(**asked.known), as_written(asked.scenario)
    units = Units(
        **known.model_dump(include=set(Units.model_fields)),
        time_scale=significant(known.duration / (scenario.protocol.duration or 1), _DIGITS_KEPT),
        stress_scale=significant(known.load / (abs(scenario.peak_load) or 1), _DIGITS_KEPT),
    )
    strain_scale = Scales(scenario.material, units).strain_scale_for(known.modulus)
    return instant(
        {"units": units.replace(strain_scale=significant(strain_scale, _DIGITS_KEPT)).model_dump()}
    )
