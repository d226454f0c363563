"""The one place where model units become lab units, and back."""

import math
import re
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeVar

from .._remark import Remark
from .._rounding import significant
from .._validation import InputError, problems_at
from .parameters import Material, Step
from .quantities import (
    MODEL_UNIT,
    Quantity,
    has_units,
    number_in,
    quantities_of,
    split_amount,
    unit_ratio,
    unit_spelt,
)
from .units import Units

if TYPE_CHECKING:
    from .scenario import Scenario

_DIGITS_KEPT = 14  # so that "0.6 MPa" and "600 kPa" are the same load
# From how many of each unit of time on, the next one reads better.
_LONGER_TIME_UNITS = {"s": (2000, "min"), "min": (2000, "h"), "h": (2000, "d"), "d": (730, "years")}

_Part = TypeVar("_Part", Material, Step)


def spelt(value: float, unit: str, digits: int = 3) -> str:
    """A number with its unit. Thousands are written out."""
    is_long = 10**digits <= abs(significant(value, digits)) < 1e9
    return f"{f'{value:,.0f}' if is_long else f'{value:.{digits}g}'} {unit}".strip()


@dataclass(frozen=True)
class Scale:
    """Converts one quantity."""

    factor: float = 1  # the shown value for a model value of 1
    unit: str = ""  # empty if it is unknown, or in model units

    def __call__(self, values: Any) -> Any:
        return values * self.factor

    def to_model(self, values: Any) -> Any:
        return values / self.factor

    def spell(self, value: float, digits: int = 3) -> str:
        return spelt(self(value), self.unit, digits)

    def parse(self, text: str) -> float:
        """The model's value for text with a unit."""
        return significant(self.to_model(number_in(self.unit, text)), _DIGITS_KEPT)

    def in_unit(self, unit: str) -> "Scale":
        """The same quantity in another unit of its kind."""
        ratio = unit_ratio(self.unit, unit)
        assert ratio is not None
        return Scale(self.factor * ratio, unit)

    def suited_to(self, value: float) -> "Scale":
        """For a time that is too long to read in this unit, a scale with a longer one. Otherwise this scale."""
        scale = self
        while scale.unit in _LONGER_TIME_UNITS and scale(value) >= _LONGER_TIME_UNITS[scale.unit][0]:
            scale = scale.in_unit(_LONGER_TIME_UNITS[scale.unit][1])
        return scale


@dataclass(frozen=True)
class HumidityScale(Scale):
    """A moisture is shown as the humidity that it is in balance with."""

    units: Units = Units()  # noqa: RUF009 (it is frozen)

    def __call__(self, values: Any) -> Any:
        return self.units.humidity(values)

    def to_model(self, values: Any) -> Any:
        return self.units.moisture(values)

    def parse(self, text: str) -> float:
        humidity, dry, wet = number_in(self.unit, text), self.units.humidity_dry, self.units.humidity_wet
        if not dry <= humidity <= wet:
            reason = (
                f"must be from {dry:g} to {wet:g} % RH, the range of the lab units, not {humidity:g} % RH"
            )
            raise InputError(Remark(reason, "humidity_range", dry=dry, wet=wet, given=humidity))
        return significant(float(self.to_model(humidity)), _DIGITS_KEPT)


class Scales:
    """A scenario's `Scale` for each quantity. Without lab units, they leave the numbers in model units.

    >>> scales = Scales(Material(), Units(stress_scale=5))
    >>> scales.load.spell(0.4), scales.parse("load", "500 kPa")
    ('2 MPa', 0.1)
    """

    def __init__(self, material: Material, units: Units | None) -> None:
        self.material, self.units = material, units
        self.time = self.strain = self.moisture = Scale()
        self.load, self.length = Scale(1, MODEL_UNIT), Scale(1, "mm")
        if units:
            self.time = Scale(units.time_scale, units.time_unit.replace("unknown", ""))
            self.load = Scale(units.stress_scale, units.stress_unit)
            self.strain = Scale(100 * units.strain_scale, "%")
            self.moisture = HumidityScale(unit="% RH", units=units)

    @classmethod
    def of(cls, scenario: "Scenario") -> Self:
        return cls(scenario.material, scenario.units)

    def __getitem__(self, quantity: Quantity | None) -> Scale:
        return getattr(self, quantity) if quantity else Scale()

    def of_field(self, name: str) -> Scale:
        """For a field of a material or of a step. Any other name has a scale of 1."""
        return self[field_quantities().get(name)]

    @property
    def stress(self) -> Scale:
        return Scale(self.load.factor / self.material.stress_unit, self.load.unit) if self.units else Scale()

    @property
    def compliance(self) -> Scale:
        stress = self.stress
        return Scale(self.strain_fraction.factor / stress.factor, stress.unit and f"1/{stress.unit}")

    @property
    def strain_fraction(self) -> Scale:
        """Strain as a fraction, as measurements hold it."""
        return Scale(self.units.strain_scale, "fraction") if self.units else Scale()

    @property
    def modulus(self) -> float:
        """The dry modulus, in the unit of stress."""
        return 1 / self.compliance(self.material.compliance_dry)

    def strain_scale_for(self, modulus: float) -> float:
        """The `Units.strain_scale` under which the material has this dry modulus."""
        return self.strain_fraction.factor * self.modulus / modulus

    def time_for(self, duration: float) -> Scale:
        """The lab's scale of time; or one with a longer unit, up to years, if this duration is too long for it."""
        return self.time.suited_to(duration)

    def spell_time(self, time: float, digits: int = 3) -> str:
        return self.time_for(time).spell(time, digits)

    def parse(self, name: str, value: Any, quantity: Quantity | None = None) -> Any:
        """The model's value for text with a unit. Anything else is returned as it is.

        `name` is the field that a refusal names. It gives the `quantity` too, unless that is given.
        """
        quantity, amount = quantity or field_quantities().get(name), split_amount(value)
        if not (quantity and amount):
            return value
        if quantity == Quantity.LOAD and unit_spelt(amount[1]) == MODEL_UNIT:
            return amount[0]
        with problems_at(name):
            if obstacle := self._obstacle(quantity):
                reason = f"must be a bare number, not {reprlib.repr(value)}: {obstacle}"
                raise InputError(Remark(reason, "no_lab_unit"))
            number = self[quantity].parse(value)
            if not math.isfinite(number):
                raise InputError(
                    Remark(f"must be a finite number, not {reprlib.repr(value)}", "finite_number")
                )
            return number

    def _obstacle(self, quantity: Quantity) -> str:
        """Why no text with a unit can be converted; or nothing."""
        if not self.units:
            return "the scenario has no lab units"
        if quantity == Quantity.COMPLIANCE and self.material.reference_strength is None:
            return "without a reference_strength, the unit of stress itself moves with the compliance"
        if not self[quantity].unit:
            return f"the scenario's unit of {quantity} is unknown"
        return ""

    def in_model_units(self, part: _Part) -> _Part:
        """The material or step, with each text that has a unit converted."""
        if not has_units(part):
            return part
        numbers = {name: self.parse(name, value) for name, value in part}
        try:
            return type(part)(**numbers)
        except InputError as error:  # in lab units too, and not in numbers that nobody typed
            problems = {
                path: reason._respelt(self.of_field(str(path[0])).spell)
                for path, reason in error.problems.items()
            }
            raise InputError(problems) from None

    def column_name(self, name: str, quantity: Quantity | None) -> str:
        """With the lab unit in it, as in `load_MPa`."""
        if not (self.units and quantity):
            return name
        if quantity == Quantity.MOISTURE:
            return name.replace("moisture", "humidity") + "_percent"
        unit = self.units.time_unit if quantity == Quantity.TIME else self[quantity].unit
        if quantity == Quantity.COMPLIANCE:
            unit = unit.replace("1/", "per_", 1)
        heading = _joined(name, unit.replace("%", "percent"))
        return f"{name}_in_lab_units" if heading == name else heading

    def in_lab_units(self, columns: Mapping[str, Any], quantities: Mapping[str, Quantity]) -> dict[str, Any]:
        """The columns, with each one that has a quantity converted and named after its unit."""
        return {
            self.column_name(name, quantities.get(name)): (
                self[quantities[name]](values) if name in quantities else values
            )
            for name, values in columns.items()
        }

    def with_lab_columns(
        self, columns: Mapping[str, Any], quantities: Mapping[str, Quantity]
    ) -> dict[str, Any]:
        """The columns as they are, followed by their twins in lab units."""
        # Compliances come last, so that the columns of earlier releases keep their places.
        names = sorted(columns, key=lambda name: quantities.get(name) == Quantity.COMPLIANCE)
        return {**columns, **self.in_lab_units({name: columns[name] for name in names}, quantities)}

    def drive_columns(self, time: Any, load: Any, moisture: Any) -> dict[str, Any]:
        """The first three columns of a run's table."""
        return {
            self.column_name("time", Quantity.TIME): self.time(time),
            _joined("load", self.units.stress_unit if self.units else ""): self.load(load),
            self.column_name("moisture", Quantity.MOISTURE): self.moisture(moisture),
        }


def _joined(name: str, unit: str) -> str:
    """The unit is the user's text, so only its letters and digits may stand in a heading."""
    return re.sub(r"[^\w/]", "_", f"{name}_{unit}").rstrip("_")


def field_quantities() -> dict[str, Quantity]:
    """Of the fields of a material and of a step."""
    return quantities_of(Material, Step)
