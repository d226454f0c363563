"""Measured series, and how far a run lies from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._model.quantities import unit_ratio
from .._model.scales import Scales
from .._model.scenario import Scenario
from .._model.units import Units
from .._result import Floats, Result
from .._validation import InputError, Path, wrong_type
from .units import SIZES

_SLACK = 0.02  # of the peak: a preload that only takes up the slack counts as none


def bridged(time: Floats, values: Floats) -> Floats:
    """With straight lines across missing values."""
    known = ~np.isnan(values)
    return np.where(known, values, np.interp(time, time[known], values[known]))


@dataclass
class Reading:
    """How a file was read."""

    columns: list[str] = field(default_factory=list)
    preview: dict[int, list[str]] = field(default_factory=dict)  # the first rows, by line
    sheets: list[str] = field(default_factory=list)
    series: list[str] = field(default_factory=list)  # their labels, where the table holds several
    choices: dict[str, Any] = field(default_factory=dict)  # as given or guessed
    dropped: dict[str, list[int]] = field(default_factory=dict)  # lines, by the reason
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # columns with numbers that were left out
    suggestions: dict[str, str] = field(default_factory=dict)  # by choice: a column that only looks the part
    layout: dict[str, int] = field(default_factory=dict)  # names_line, units_line, first_line and last_line
    # For the Data page: the file's first lines as they are, and each column's place in a line.
    _head: dict[int, list[str]] = field(default_factory=dict, repr=False)
    _places: list[int] = field(default_factory=list, repr=False)
    _start: float = field(default=0, repr=False)  # of the kept stretch, after the file's first row


class UnreadableError(InputError):
    """A refused file. `reading` holds what was understood of it, so that a user can choose the rest."""

    def __init__(self, problems: Mapping[Path, str], reading: Reading | None = None) -> None:
        super().__init__(problems)
        self.reading = reading or Reading()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement:
    """Series over an ascending time, which counts from its first entry. NaN marks a missing value."""

    time: Floats
    time_unit: str | None = None  # "s", "min", "h" or "d", if known
    humidity: Floats | None = None  # relative, in %
    moisture_content: Floats | None = None  # the specimen's, in % of its dry mass
    strain: Floats | None = None  # as a fraction
    load: Floats | None = None
    load_unit: str = ""
    reading: Reading = field(default_factory=Reading, repr=False)

    def __post_init__(self) -> None:
        for name in "time", "humidity", "moisture_content", "strain", "load":
            if getattr(self, name) is None:
                continue
            values = np.asarray(getattr(self, name), float)
            if values.shape != (np.size(self.time),) or np.isinf(values).any() or np.isnan(values).all():
                raise InputError({(name,): "must hold one number for each time"})
            object.__setattr__(self, name, values)
        if not (np.diff(self.time) >= 0).all() or not self.time[-1] > self.time[0]:
            raise InputError({("time",): "must rise"})
        if self.time_unit not in (None, "s", "min", "h", "d"):
            raise InputError({("time_unit",): "must be 's', 'min', 'h', 'd' or None"})

    def __repr__(self) -> str:
        series = [name for name, values in vars(self).items() if isinstance(values, np.ndarray)]
        headline = f"<Measurement of {', '.join(series)}: {self}>"
        return "\n".join([headline, *(f"Warning: {warning}" for warning in self.reading.warnings)])

    def __str__(self) -> str:
        return f"{len(self.time):,} rows over {np.ptp(self.time):.6g} {self.time_unit or 'units of time'}"

    @property
    def duration_s(self) -> float | None:
        return float(np.ptp(self.time) * SIZES["time"][self.time_unit]) if self.time_unit else None

    def model_time(self, units: Units) -> Floats:
        ratio = unit_ratio(self.time_unit or "", units.time_unit) or 1
        return (self.time - self.time[0]) * ratio / units.time_scale

    def strain_from_start(self, scenario: Scenario) -> Floats:
        """The strain, less its first value if there is no load yet: in the file, or else in the scenario."""
        if self.strain is None:
            raise InputError("the measurement has no strain")
        first, start = int(np.isnan(self.strain).argmin()), scenario.protocol[0]
        if self.load is not None and scenario.peak_load:
            loads = np.abs(bridged(self.time, self.load))
            unloaded = loads[first] <= _SLACK * loads.max()
        else:
            unloaded = not scenario.peak_load or (first == 0 and (start.ramp or not start.load))
        return self.strain - self.strain[first] if unloaded else self.strain

    def _places(self, scenario: Scenario, sample_times: Floats) -> Floats:
        """For each row, its place among a run's samples, as a fractional index. NaN after the last."""
        if scenario.units is None:
            raise InputError("the scenario needs lab units to be compared with a measurement")
        time = self.model_time(scenario.units)
        rounding = 1e-9 * time[-1]
        places = np.interp(time + rounding, sample_times, np.arange(len(sample_times)))  # after any jump
        # Rows that share their time with the next one go through the run's jump stage by stage.
        rows = np.flatnonzero(np.diff(time) == 0)
        stage = (
            np.searchsorted(sample_times, time[rows] - rounding) + rows - np.searchsorted(time, time[rows])
        )
        within_jump = stage < np.searchsorted(sample_times, time[rows] + rounding)
        places[rows[within_jump]] = stage[within_jump]
        if self.strain is not None and self.strain_from_start(scenario)[0] == 0:
            places[0] = 0  # the gauge was zeroed before the load went on
        return np.where(time > sample_times[-1] * (1 + 1e-6), np.nan, places)

    def predicted(self, result: Result) -> Floats:
        """The run's strain at the measured times, in lab units. NaN after the run's end."""
        if not isinstance(result, Result):
            raise wrong_type(result, "a Result, as simulate gives")
        places = self._places(result.scenario, result.time)
        strain = Scales.of(result.scenario).strain_fraction(result.from_start().strain)
        return np.where(np.isnan(places), np.nan, np.interp(places, np.arange(len(strain)), strain))

    def nrmse(self, result: Result) -> float:
        """The RMS error over the range of the measured strain, as far as the run goes."""
        predicted, measured = self.predicted(result), self.strain_from_start(result.scenario)
        errors = predicted - measured
        span = np.nanmax(measured) - np.nanmin(measured)
        return float(np.sqrt(np.nanmean(errors**2)) / span) if span and not np.isnan(errors).all() else np.nan
