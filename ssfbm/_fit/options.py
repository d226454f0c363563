"""Turns what a user asks of a fit into tests to follow, and a space to search for each model."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._driving.drive import Driven, drive, is_driven_by_content, shared_units
from .._model.parameters import Material
from .._model.quantities import Quantity, number_in
from .._model.scales import field_quantities
from .._model.scenario import Scenario
from .._model.units import Units
from .._reading.measurement import Measurement
from .._validation import InputError, problems_at
from . import coverage
from .parameters import Fixed, Free
from .space import Bounds
from .specimens import Specimen

# The samples are planned once for all that a search tries, as for a material with these times.
_REFERENCE_TIME = 0.3


def _first_rows(measurement: Measurement, until: float) -> Measurement:
    kept = measurement.time - measurement.time[0] < until
    series = {
        name: values[kept] for name, values in vars(measurement).items() if isinstance(values, np.ndarray)
    }
    return replace(measurement, **series)


def _held_from(measurement: Measurement, name: str, typed: Any) -> float:
    """The time from which a test is only predicted."""
    with problems_at("hold_out"):
        time = number_in(measurement.time_unit or "unknown", typed)
    assert measurement.strain is not None
    since = (measurement.time - measurement.time[0])[~np.isnan(measurement.strain)]
    if not (
        isinstance(time, int | float | np.number)
        and (time == 0 or since[min(2, len(since) - 1)] < time <= since[-1])
    ):
        reason = (
            f"of {name} must be 0 for all of it, or a time after its third strain and up to {since[-1]:g}"
        )
        raise InputError({("hold_out",): reason})
    return float(time)


def _checked_tests(
    measurements: Sequence[Measurement], hold_out: Mapping[int, Any], failed: Collection[int]
) -> list[float]:
    """For each test, the time from which it is held out."""
    count = len(measurements)
    if not count or not all(isinstance(each, Measurement) for each in measurements):
        raise InputError("a fit needs a measurement or a list of them, as `read_measurement` gives")
    for option, indices in ("hold_out", hold_out), ("failed", failed):
        if not {*indices} <= {*range(count)}:
            raise InputError(
                {(option,): f"must name tests by their place in the list, from 0 to {count - 1}"}
            )
    held_from = []
    for index, measurement in enumerate(measurements):
        name = f"test {index + 1}" if count > 1 else "the measurement"
        if measurement.strain is None:
            raise InputError(f"{name} has no strain")
        if index in failed and index in hold_out:
            reason = f"cannot be used for {name}, whose end is held out. Fit all of it, or do not mark it as failed"
            raise InputError({("failed",): reason})
        held_from.append(_held_from(measurement, name, hold_out[index]) if index in hold_out else math.inf)
    if not any(held_from):
        raise InputError("every test is held out, which leaves none to fit")
    return held_from


class Options:
    """`base` is the scenario with all that is not varied. `specimens` are the tests under each isotherm in question."""

    def __init__(
        self,
        scenario: Scenario,
        tests: Measurement | Sequence[Measurement],
        free: Iterable[str] | Bounds | None,
        fixed: Mapping[str, Any],
        hold_out: Mapping[int, Any],
        failed: Collection[int],
        tolerance: float | None,
    ) -> None:
        is_driven = isinstance(tests, Measurement)
        self.measurements = list(tests) if isinstance(tests, Iterable) else [tests]
        self.held_from = _checked_tests(self.measurements, hold_out, failed)
        self._failed, self._tolerance = failed, tolerance
        if is_driven and scenario.units is None:
            raise InputError("the scenario needs lab units to be fitted: pass it through `drive` first")
        if "load" in fixed and all(each.load is not None for each in self.measurements):
            raise InputError({("load",): "cannot be fixed: it comes from the tests"})

        units = {name: value for name, value in fixed.items() if name in Units.model_fields}
        self.units = (
            scenario.units.replace(**units)
            if scenario.units
            else shared_units(scenario, self.measurements, units)
        )
        self.fixed = Fixed(scenario.replace(units=self.units, calibration=None), fixed)
        self.base = self.fixed.scenario
        # A protocol with constants or a tolerance of the caller's cannot be made again for another isotherm.
        self._keeps_protocol = is_driven and not self._comes_from_the_test(scenario)
        self.free = Free(self.fixed, free, any_failed=bool(failed), keeps_isotherm=self._keeps_protocol)
        self.base = self.free.scenario
        # The priors and the conventional model's isotherm suit only uneven swelling, below its strength.
        self.is_like_wood = free is None and not failed and not self.base.material.weakens

        specimens = self._specimens(self.units.isotherm, self.free.names)
        untouched = coverage.untouched(
            specimens, self._with_reference_times(self.free.names), self.fixed.knows_modulus
        )
        self.left_alone = {name: untouched[name] for name in self.free.names if name in untouched}
        self.bundle_space, self.conventional_space = self.free.spaces(untouched, specimens)
        self.specimens = {
            isotherm: self._specimens(isotherm, self.bundle_space.names)
            for isotherm in self.bundle_space.choices["isotherm"]
        }
        rows, varied = sum(len(specimen.rows) for specimen in specimens), len(self.bundle_space.axes)
        if rows < varied + 2 or not all(np.ptp(specimen.strain[specimen.rows]) for specimen in specimens):
            raise InputError(
                f"fitting {varied} parameters takes at least {varied + 2} strains, and they must differ"
            )

    def _comes_from_the_test(self, scenario: Scenario) -> bool:
        with suppress(InputError):
            driven = drive(self.base, self.measurements[0], tolerance=self._tolerance).scenario
            return driven.protocol == scenario.protocol
        return False

    def _drive(self, measurement: Measurement, isotherm: str) -> Driven:
        if self._keeps_protocol:
            return Driven(self.base, [], [])
        return drive(
            self.base.replace(diffusion_time=0), measurement, tolerance=self._tolerance, isotherm=isotherm
        )

    def driven(self, measurement: Measurement, material: Material, isotherm: str) -> Driven:
        scenario, notes, warnings = self._drive(measurement, isotherm)
        if is_driven_by_content(measurement):
            material = material.replace(diffusion_time=0)
        return Driven(scenario.replace(material=material), notes, warnings)

    def _with_reference_times(self, varied: Iterable[str]) -> Material:
        times = [name for name in varied if field_quantities().get(name) == Quantity.TIME]
        return self.base.material.replace(
            **{name: float(np.clip(_REFERENCE_TIME, *self.free.bounds[name])) for name in times}
        )

    def _specimens(self, isotherm: str, varied: Iterable[str]) -> list[Specimen]:
        specimens, material = [], self._with_reference_times(varied)
        for index, (whole, until) in enumerate(zip(self.measurements, self.held_from, strict=True)):
            if until > 0:
                part = whole if until == math.inf else _first_rows(whole, until)
                specimens.append(
                    Specimen(part, self.driven(part, material, isotherm).scenario, index in self._failed)
                )
        return specimens
