"""The measured strain, as the browser holds it and sends it back with its requests."""

import numpy as np
import pydantic

from ssfbm import Measurement, Result, Scenario

from ..hosting.tasks import Form

MOST_POINTS = 2000


class Overlay(Form):
    time: list[float] = pydantic.Field(max_length=MOST_POINTS)
    time_unit: str | None
    strain: list[float | None] = pydantic.Field(max_length=MOST_POINTS)

    @classmethod
    def of(cls, measurement: Measurement, scenario: Scenario) -> "Overlay":
        """Evenly spread rows, which unlike the extremes leave the error unbiased."""
        strain = measurement.strain_from_start(scenario)
        rows = np.flatnonzero(~np.isnan(strain))
        # Times count from the first row, so it has to be there, with or without a strain.
        rows = np.union1d(0, rows[np.linspace(0, len(rows) - 1, MOST_POINTS - 1).astype(int)])
        values = [None if np.isnan(value) else value for value in strain[rows].tolist()]
        return cls(time=measurement.time[rows].tolist(), time_unit=measurement.time_unit, strain=values)

    def measurement(self) -> Measurement:
        return Measurement(
            time=np.array(self.time), time_unit=self.time_unit, strain=np.array(self.strain, float)
        )


def two_digits(value: float) -> str:
    """140 and not 1.4e+02."""
    return f"{float(f'{value:.2g}'):g}"


def error_in_words(measurement: Measurement, result: Result) -> str:
    error = measurement.nrmse(result)
    if np.isnan(error):
        return "No error to measure"
    partial = " until the run ends" * bool(np.isnan(measurement.predicted(result)).any())
    return f"RMS error{partial}: {two_digits(100 * error)} % of the measured range"
