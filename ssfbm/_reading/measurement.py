"""Measured series, and how far a run lies from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._model.quantities import unit_ratio
from .._model.scales import Scale, Scales
from .._model.scenario import Scenario
from .._model.units import Units
from .._result import Floats, Result
from .._rounding import significant
from .._validation import InputError, Path, wrong_type
from .units import SIZES

_SLACK = 0.02  # of the peak: a preload that only takes up the slack counts as none


def bridged(time: Floats, values: Floats) -> Floats:
    """With straight lines across missing values."""
    known = ~np.isnan(values)
    return np.where(known, values, np.interp(time, time[known], values[known]))


@dataclass
class Reading:
    """How a lab file was read. Every `Measurement` has one, and so has an `UnreadableError`.

    Attributes:
        columns: The names of the table's columns.
        preview: The first rows of data, by their line in the file.
        sheets: The names of a workbook's sheets.
        series: The labels of the sensors or specimens, if the table holds several.
        choices: The columns, units and formats that were used, whether given or guessed.
        dropped: The lines that were left out, by the reason.
        notes: Sentences on what was done.
        warnings: Sentences on what to check.
        unused: The columns with numbers that were not read.
        suggestions: By the name of a choice, a column that looks right for it but was not used.
        layout: The `names_line`, `units_line`, `first_line` and `last_line` of the table.

    Examples:
        >>> from ssfbm import read_measurement
        >>> reading = read_measurement("assets/synthetic-example.csv").reading
        >>> reading.choices["strain_column"], reading.layout["first_line"]
        ('Strain [%]', 5)
    """

    columns: list[str] = field(default_factory=list)
    preview: dict[int, list[str]] = field(default_factory=dict)
    sheets: list[str] = field(default_factory=list)
    series: list[str] = field(default_factory=list)
    choices: dict[str, Any] = field(default_factory=dict)
    dropped: dict[str, list[int]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    suggestions: dict[str, str] = field(default_factory=dict)
    layout: dict[str, int] = field(default_factory=dict)
    # For the Data page: the file's first lines as they are, and each column's place in a line.
    _head: dict[int, list[str]] = field(default_factory=dict, repr=False)
    _places: list[int] = field(default_factory=list, repr=False)
    _start: float = field(default=0, repr=False)  # of the kept stretch, after the file's first row


class UnreadableError(InputError):
    r"""The `InputError` that `read_measurement` raises for a file that it cannot read without help.

    Attributes:
        reading: The `Reading` as far as it got, with the `columns` and the `series` to choose from.

    Examples:
        >>> from ssfbm import UnreadableError, read_measurement
        >>> log = b"Time [h],Sensor,RH [%]\n0,A,40\n0,B,80\n1,A,41\n1,B,79"
        >>> try:
        ...     read_measurement(log)
        ... except UnreadableError as error:
        ...     print(error.reading.series)
        ['A', 'B']
        >>> print(read_measurement(log, series="B").humidity)
        [80. 79.]
    """

    def __init__(self, problems: Mapping[Path, str], reading: Reading | None = None) -> None:
        super().__init__(problems)
        self.reading = reading or Reading()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Measurement:
    """What a lab file holds: a time, and any of humidity, moisture content, strain and load.

    `read_measurement` makes one from a file, or you can make one from your own arrays. All have one entry for
    each row, and NaN marks a missing value.

    Attributes:
        time: The rising times of the rows. They count from the first.
        time_unit: "s", "min", "h" or "d"; or None if it is unknown.
        humidity: The air's relative humidity in %, or None.
        moisture_content: The specimen's moisture in % of its dry mass, or None.
        strain: The strain as a fraction, or None.
        load: The stress or force in `load_unit`, or None.
        load_unit: Such as "MPa" or "N".
        reading: The `Reading`, which says how the file was read.

    Examples:
        >>> from ssfbm import Measurement
        >>> Measurement(time=[0, 12, 24], time_unit="h", humidity=[40, 85, 40])
        <Measurement of time, humidity: 3 rows over 24 h>
    """

    time: Floats
    time_unit: str | None = None
    humidity: Floats | None = None
    moisture_content: Floats | None = None
    strain: Floats | None = None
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
        duration, own = significant(np.ptp(self.time), 6), Scale(1, self.time_unit or "units of time")
        longer = own.suited_to(duration)
        aside = "" if longer == own else f" ({longer.spell(duration)})"
        return f"{len(self.time):,} rows over {duration:.12g} {own.unit}{aside}"

    @property
    def duration_s(self) -> float | None:
        """The seconds from the first row to the last, or None if the unit of time is unknown."""
        return float(np.ptp(self.time) * SIZES["time"][self.time_unit]) if self.time_unit else None

    def model_time(self, units: Units) -> Floats:
        """Return the time of each row in model units, by the lab units `units`."""
        ratio = unit_ratio(self.time_unit or "", units.time_unit) or 1
        return (self.time - self.time[0]) * ratio / units.time_scale

    def strain_from_start(self, scenario: Scenario) -> Floats:
        """Return the strain less its first value, if there is no load yet at that row; or else as it is.

        For a measurement without a load, the protocol of `scenario` tells whether there is one.
        """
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
        """Return a run's strain at each row, as a fraction. It is NaN after the run's end."""
        if not isinstance(result, Result):
            raise wrong_type(result, "a Result, as simulate gives")
        places = self._places(result.scenario, result.time)
        strain = Scales.of(result.scenario).strain_fraction(result.from_start().strain)
        return np.where(np.isnan(places), np.nan, np.interp(places, np.arange(len(strain)), strain))

    def nrmse(self, result: Result) -> float:
        """Return a run's RMS error, as a fraction of the measured strain's range, as far as the run goes."""
        predicted, measured = self.predicted(result), self.strain_from_start(result.scenario)
        errors = predicted - measured
        span = np.nanmax(measured) - np.nanmin(measured)
        return float(np.sqrt(np.nanmean(errors**2)) / span) if span and not np.isnan(errors).all() else np.nan
