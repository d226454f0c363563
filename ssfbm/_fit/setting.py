"""Turns what a user asks of a fit into tests to follow and a space to search."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pydantic

from .._driving.drive import Driven, drive, is_driven_by_content, shared_units
from .._model.parameters import Material
from .._model.quantities import MODEL_UNIT, Quantity
from .._model.scales import Scales, field_quantities
from .._model.scenario import Scenario
from .._model.units import Units
from .._reading.measurement import Measurement
from .._validation import HUGE, TINY, InputError, Number, Value
from . import reach
from .problem import Scale
from .space import CHOICES, FIT_BOUNDS, Bounds, Space, checked_bounds
from .specimens import Specimen

# The strain scale does the work of the dry compliance.
_FREE = [name for name in (*FIT_BOUNDS, *CHOICES) if name != "compliance_dry"]
_ELEMENTS, _FULL_SIZE = 4, 40_000
_BRISK = 0.3


class Known(Value):
    """What may be fixed in lab units."""

    modulus: Number | None = pydantic.Field(default=None, ge=TINY, le=HUGE)
    swelling_percent: Number | None = pydantic.Field(default=None, ge=-100, le=1000)


def _first_rows(measurement: Measurement, until: float) -> Measurement:
    kept = measurement.time - measurement.time[0] < until
    series = {
        name: values[kept] for name, values in vars(measurement).items() if isinstance(values, np.ndarray)
    }
    return replace(measurement, **series)


class Setting:
    """`base` is the scenario with all that is not varied."""

    base: Scenario
    _is_given: bool  # whether the caller's protocol is the history

    def __init__(
        self,
        scenario: Scenario,
        tests: Measurement | Sequence[Measurement],
        free: Iterable[str] | Bounds | None,
        fixed: Mapping[str, Any],
        hold_out: Mapping[int, float],
        failed: Collection[int],
        tolerance: float | None,
    ) -> None:
        self.measurements = [tests] if isinstance(tests, Measurement) else list(tests)
        self._check_tests(hold_out, failed)
        self.held_from = [hold_out.get(index, math.inf) for index in range(len(self.measurements))]
        self._failed, self._tolerance = failed, tolerance
        known = Known(**{name: fixed[name] for name in Known.model_fields if name in fixed})
        fixed = {name: value for name, value in fixed.items() if name not in Known.model_fields}
        self._prepare(scenario, fixed, is_driven=isinstance(tests, Measurement))

        settled = {
            *fixed,
            *["swelling"] * (known.swelling_percent is not None),
            *["isotherm"] * self._is_given,
        }
        free = free if free is None or isinstance(free, Mapping) else list(free)
        for name in {*(free or ())} & {*settled, *["compliance_dry"] * (known.modulus is not None)}:
            raise InputError({(name,): "is fixed, so it cannot be free too"})
        self.asked = checked_bounds(
            [n for n in _FREE if n not in settled] if free is None else free, self.base.material
        )
        if (
            "creep_growth" in self.asked
            and self.base.material.creep_elements == 1
            and "creep_elements" not in fixed
        ):
            self.base = self.base.replace(creep_elements=_ELEMENTS)
        if free is None and not self.base.material.diffusion_time and "open_faces" not in fixed:
            self.base = self.base.replace(open_faces=2)  # most specimens are thin

        specimens = self._specimens(self.units.isotherm, self.asked)
        left = reach.untouched(specimens, self._brisk(self.asked), known.modulus is not None)
        self.left_alone = {name: left[name] for name in self.asked if name in left}
        varied = {name: ends for name, ends in self.asked.items() if name not in left}
        self.scale = self._scale(known, "strain_scale" in fixed, specimens, varied)
        choices = {"isotherm": (self.units.isotherm,)} | {
            name: varied[name] for name in CHOICES if name in varied
        }
        self.specimens = {isotherm: self._specimens(isotherm, varied) for isotherm in choices["isotherm"]}
        self.space = Space(
            self.base.material,
            {name: ends for name, ends in varied.items() if name in FIT_BOUNDS},
            choices,
            max(abs(specimen.scenario.peak_load) for specimen in specimens),
            reach.swing(specimens),
        )
        rows, needed = sum(len(specimen.rows) for specimen in specimens), len(self.space.bounds) + 2
        if rows < needed or not all(np.ptp(specimen.strain[specimen.rows]) for specimen in specimens):
            raise InputError(
                f"fitting {needed - 2} parameters takes at least {needed} strains, and they must differ"
            )

    @property
    def units(self) -> Units:
        assert self.base.units
        return self.base.units

    def _check_tests(self, hold_out: Mapping[int, float], failed: Collection[int]) -> None:
        count = len(self.measurements)
        if not count or not all(isinstance(each, Measurement) for each in self.measurements):
            raise InputError("a fit needs a measurement or a list of them, as `read_measurement` gives")
        for index, measurement in enumerate(self.measurements):
            name = f"test {index + 1}" if count > 1 else "the measurement"
            if measurement.strain is None:
                raise InputError(f"{name} has no strain")
            since = (measurement.time - measurement.time[0])[~np.isnan(measurement.strain)]
            if index in hold_out and not (
                hold_out[index] == 0 or since[min(2, len(since) - 1)] < hold_out[index] <= since[-1]
            ):
                reason = f"of {name} must be 0 for all of it, or a time after its third strain and up to {since[-1]:g}"
                raise InputError({("hold_out",): reason})
        for name, indices in ("hold_out", hold_out), ("failed", failed):
            if not {*indices} <= {*range(count)}:
                raise InputError(
                    {(name,): f"must name tests by their place in the list, from 0 to {count - 1}"}
                )
        if sum(since == 0 for since in hold_out.values()) == count:
            raise InputError("every test is held out, which leaves none to fit")

    def _prepare(self, scenario: Scenario, fixed: Mapping[str, Any], is_driven: bool) -> None:
        units = {name: value for name, value in fixed.items() if name in Units.model_fields}
        changes = {name: value for name, value in fixed.items() if name not in units}
        if is_driven and scenario.units is None:
            raise InputError("the scenario needs lab units to be fitted: pass it through `drive` first")
        lab = (
            scenario.units.replace(**units)
            if scenario.units
            else shared_units(scenario, self.measurements, units)
        )
        self.base = scenario.replace(**changes).replace(
            units=lab, fibers=_FULL_SIZE, sampling="random", calibration=None
        )
        # A protocol with constants or a tolerance of the caller's cannot be made again for another isotherm.
        self._is_given = False
        if is_driven:
            with suppress(InputError):
                is_driven = (
                    self._drive(self.measurements[0], lab.isotherm).scenario.protocol != scenario.protocol
                )
            self._is_given = is_driven

    def _drive(self, measurement: Measurement, isotherm: str) -> Driven:
        if self._is_given:
            return Driven(self.base, [], [])
        return drive(
            self.base.replace(diffusion_time=0), measurement, tolerance=self._tolerance, isotherm=isotherm
        )

    def driven(self, measurement: Measurement, material: Material, isotherm: str) -> Driven:
        scenario, notes, warnings = self._drive(measurement, isotherm)
        if is_driven_by_content(measurement):
            material = material.replace(diffusion_time=0)
        return Driven(scenario.replace(material=material), notes, warnings)

    def _brisk(self, varied: Mapping[str, Any]) -> Material:
        """The material for which a search plans its samples, once for all that it tries."""
        times = {
            name: float(np.clip(_BRISK, *varied[name]))
            for name in varied
            if field_quantities().get(name) == Quantity.TIME
        }
        return self.base.material.replace(**times)

    def _specimens(self, isotherm: str, varied: Mapping[str, Any]) -> list[Specimen]:
        specimens = []
        for index, (whole, until) in enumerate(zip(self.measurements, self.held_from, strict=True)):
            if until > 0:
                part = whole if until == math.inf else _first_rows(whole, until)
                scenario = self.driven(part, self._brisk(varied), isotherm).scenario
                specimens.append(Specimen(part, scenario, index in self._failed and part is whole))
        return specimens

    def _scale(
        self, known: Known, is_fixed: bool, specimens: Sequence[Specimen], varied: dict[str, Any]
    ) -> Scale:
        """A known swelling sets α where the scale is known too. Otherwise α is varied, and sets the scale."""
        units, material = self.units, self.base.material
        is_loaded = any(specimen.scenario.peak_load for specimen in specimens)
        scale = units.strain_scale if is_fixed or not is_loaded else None
        if known.modulus:
            if units.stress_unit == MODEL_UNIT:
                raise InputError({("modulus",): "needs a load in lab units, in the file or as a constant"})
            scale = Scales(material, units).strain_scale_for(known.modulus)
        if known.swelling_percent is None:
            return Scale(scale)
        swelling = known.swelling_percent / 100
        if scale or not swelling:
            self.base = self.base.replace(swelling=swelling / (scale or 1))
            return Scale(scale)
        varied["swelling"] = (0.01, 300) if swelling > 0 else (-300, -0.01)
        return Scale(swelling=swelling)
