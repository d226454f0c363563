"""Answers the Data page's requests to read a file."""

import math

from ssfbm import InputError, Measurement, Reading, Scenario, Units, UnreadableError, drive, read_measurement
from ssfbm._driving.constants import constants_as_numbers
from ssfbm._reading.choices import helping_choices

from ..common.overlay import Overlay
from ..common.scenarios import admit, file_bytes
from ..figures.data import series_figure
from ..hosting.tasks import Form, Json, Report, Task, refusal

_SECONDS_A_BYTE = 2.5e-6  # of a dense log, which has to be thinned and turned into steps
_DRIVE_FIELDS = "load", "load_unit", "humidity", "start_humidity", "tolerance", *Units.model_fields


class LabFile(Form):
    file: str
    choices: Json
    driving: Json

    def read(self) -> Measurement:
        return read_measurement(file_bytes(self.file), **self.choices)

    @property
    def settings(self) -> Json:
        """The arguments for `drive` that the user has given."""
        return constants_as_numbers(
            {name: self.driving[name] for name in _DRIVE_FIELDS if name in self.driving}
        )


class _Reading(LabFile):
    scenario: Json


def _described(reading: Reading) -> Json:
    """`Reading` in assets/data/reading.mjs."""
    told = "columns", "sheets", "series", "choices", "notes", "warnings", "suggestions", "layout"
    shown = {"head": sorted(reading._head.items()), "places": reading._places, "start": reading._start}
    return {"reading": {name: getattr(reading, name) for name in told} | shown}


def _refused(error: InputError) -> Json:
    return refusal(error) | {"helping": helping_choices(error.problems.values())}


def _driven(base: Scenario, measurement: Measurement, file: LabFile) -> Json:
    try:
        scenario, notes, warnings = drive(base, measurement, **file.settings)
    except InputError as error:  # the file itself is fine, and stays on show
        return _refused(error)
    return {
        "parts": scenario.model_dump(include={"protocol", "units"}),
        "material": dict(set(scenario.material) - set(base.material)),
        "measured": None if measurement.strain is None else Overlay.of(measurement, scenario).model_dump(),
        "notes": notes,
        "warnings": warnings,
    }


def plan_reading(request: Json) -> Task:
    asked = _Reading.model_validate(request)
    base = admit(asked.scenario)

    def work(_report: Report) -> Json:
        try:
            measurement = asked.read()
        except UnreadableError as error:
            return _described(error.reading) | _refused(error)
        shown = {
            "figure": series_figure(measurement),
            "size": str(measurement),
            "time_unit": measurement.time_unit,
        }
        driving = _driven(base, measurement, asked)
        helping = helping_choices(measurement.reading.warnings) + driving.pop("helping", [])
        return _described(measurement.reading) | shown | {"driving": driving, "helping": helping}

    is_packed = asked.file.startswith(("UEsD", "0M8R"))  # a small workbook can unpack to a large table
    return Task(math.inf if is_packed else _SECONDS_A_BYTE * len(asked.file), work)
