"""The measured strain, as the browser holds it and sends it back with its requests."""

import numpy as np
import pydantic

from ssfbm import Measurement, Result

from ..tasks import Form

MOST_POINTS = 2000


class Overlay(Form):
    time: list[float] = pydantic.Field(max_length=MOST_POINTS)
    time_unit: str | None
    strain: list[float] = pydantic.Field(max_length=MOST_POINTS)

    @classmethod
    def of(cls, measurement: Measurement) -> "Overlay":
        """Evenly spread rows, which unlike the extremes leave the error unbiased."""
        strain = measurement.strain_from_start()
        rows = np.flatnonzero(~np.isnan(strain))
        # Times count from the first row, so it has to be there, with no strain if need be.
        rows = np.union1d(0, rows[np.linspace(0, len(rows) - 1, MOST_POINTS - 1).astype(int)])
        time, strain = measurement.time[rows].tolist(), np.nan_to_num(strain[rows]).tolist()
        return cls(time=time, time_unit=measurement.time_unit, strain=strain)

    def measurement(self) -> Measurement:
        return Measurement(time=np.array(self.time), time_unit=self.time_unit, strain=np.array(self.strain))


def error_in_words(measurement: Measurement, result: Result) -> str:
    error = measurement.nrmse(result)
    if np.isnan(error):
        return "No error to measure"
    partial = " until the run ends" * bool(np.isnan(measurement.predicted(result)).any())
    return f"RMS error{partial}: {float(f'{100 * error:.2g}'):g} % of the measured range"
