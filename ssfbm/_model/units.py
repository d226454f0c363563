"""Maps the model to a laboratory's time, stress, strain and humidity."""

from typing import Annotated, Any, Literal, Self

import numpy as np
import pydantic
from numpy.typing import ArrayLike

from .._help import with_parameters_in_help
from .._validation import HUGE, TINY, InputError, Number, Value, Word
from .parameters import parameter
from .quantities import Humidity, number_in, typed_in

_GROUP = "Lab units"


def wood_moisture_content(humidity: ArrayLike, celsius: float) -> Any:
    """In %, for a relative humidity in %: the Hailwood–Horrobin isotherm with Simpson's 1998 constants.

    It ignores hysteresis and species.
    """
    weight = 349 + 1.29 * celsius + 0.0135 * celsius**2
    x = (0.805 + 0.000736 * celsius - 0.00000273 * celsius**2) * np.asarray(humidity) / 100
    first = 6.27 - 0.00938 * celsius - 0.000303 * celsius**2
    second = first * (1.91 + 0.0407 * celsius - 0.000293 * celsius**2)
    return 1800 / weight * (x / (1 - x) + (first * x + 2 * second * x**2) / (1 + first * x + second * x**2))


def wood_humidity(content: ArrayLike, celsius: float) -> Any:
    """The relative humidity in % at which wood settles at this moisture content; 100 beyond saturation."""
    humidities = np.linspace(0, 100, 10_001)
    return np.interp(np.asarray(content), wood_moisture_content(humidities, celsius), humidities)


# fmt: off
@with_parameters_in_help
class Units(Value):
    """Lab units: what the numbers in model units stand for. They change how a run is shown, not the run.

    Examples:
        >>> from ssfbm import Scenario, Units, simulate
        >>> units = Units(time_unit="d", time_scale=2, stress_scale=20)
        >>> table = simulate(Scenario(units=units)).table()
        >>> print(table["time_d"][-1], table["load_MPa"].max())
        80.0 10.0
    """

    time_unit: Annotated[Literal["s", "min", "h", "d", "unknown"], Word] = parameter(
        "h", "Time unit", "",
        "The unit in which times are shown and typed.",
        _GROUP)
    time_scale: Number = parameter(
        1.0, "Time scale", "",
        "The lab time that 1 in model units stands for. Higher makes the same run a longer test.",
        _GROUP, ge=TINY, le=HUGE)
    stress_unit: str = parameter(
        "MPa", "Stress unit", "",
        "The name shown beside every load, such as MPa or N. Changing it converts nothing.",
        _GROUP, max_length=20)
    stress_scale: Number = parameter(
        1.0, "Stress scale", "",
        "The lab stress that a load of 1 stands for. Higher makes the same run a stronger material.",
        _GROUP, ge=TINY, le=HUGE)
    strain_scale: Annotated[Number, typed_in("fraction")] = parameter(
        0.002, "Strain scale", "",
        "The lab strain that 1 in model units stands for; 0.01 is 1 %. Higher makes every strain larger.",
        _GROUP, (0.0001, 0.1), log=True, ge=TINY, le=HUGE)
    humidity_dry: Humidity = parameter(
        30.0, "Dry humidity", "",
        "The % RH at and below which the material is fully dry. Higher makes the same air count as drier.",
        _GROUP, ge=0, le=100)
    humidity_wet: Humidity = parameter(
        90.0, "Wet humidity", "",
        "The % RH at and above which the material is fully wet. Higher makes the same air count as drier.",
        _GROUP, ge=0, le=100)
    isotherm: Annotated[Literal["linear", "wood"], Word] = parameter(
        "linear", "Isotherm", "",
        "How moisture follows the air's humidity: in a straight line, or as in wood, steeply in damp air.",
        _GROUP)
    temperature: Annotated[Number, typed_in("°C")] = parameter(
        20.0, "Temperature", "",
        "The air's temperature in °C. It only bends wood's isotherm slightly: higher speeds nothing up.",
        _GROUP, ge=-20, le=100)
    # fmt: on

    @pydantic.field_validator("time_scale", "stress_scale", mode="before")
    @classmethod
    def _in_own_unit(cls, value: Any, info: pydantic.ValidationInfo) -> Any:
        unit = info.data.get(str(info.field_name).replace("scale", "unit"))
        return number_in(unit, value) if unit else value

    @pydantic.model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.humidity_wet < self.humidity_dry + 0.01:
            raise InputError({("humidity_wet",): f"must be above the dry humidity, {self.humidity_dry:g}"})
        return self

    def moisture(self, humidity: ArrayLike) -> Any:
        """The moisture, from 0 to 1, for a relative humidity in %. It takes a number or an array.

        Below the dry humidity it stays at 0, and above the wet one at 1.
        """
        ends = self.humidity_dry, self.humidity_wet
        if self.isotherm == "linear":
            return np.interp(np.asarray(humidity), ends, [0, 1])
        content = wood_moisture_content(np.clip(humidity, *ends), self.temperature)
        return np.interp(content, wood_moisture_content(ends, self.temperature), [0, 1])

    def humidity(self, moisture: ArrayLike) -> Any:
        """The relative humidity in % for a moisture from 0 to 1. It takes a number or an array."""
        humidities = np.linspace(self.humidity_dry, self.humidity_wet, 2001)
        return np.interp(np.asarray(moisture), self.moisture(humidities), humidities)
