"""EnergyPlus weather files, whose columns have no names and whose year changes from month to month."""

import numpy as np

from .dates import days_without_years
from .grid import Grid, Row
from .kinds import to_number

_NAMES = "Time [h]", "Month", "Day", "Hour", "Temperature [°C]", "Relative humidity [%]"


def is_epw(grid: Grid) -> bool:
    firsts = [row[0].strip().upper() for row in grid.rows[:20] if row]
    return "LOCATION" in firsts and "DATA PERIODS" in firsts


def name_epw(grid: Grid) -> Grid:
    """The same lines as an ordinary table, with the hours since the first new year as its time."""
    rows: list[Row] = [
        _NAMES if row and row[0].strip().upper() == "DATA PERIODS" else () for row in grid.rows
    ]
    records = {index: row for index, row in enumerate(grid.rows) if len(row) > 8 and row[0].strip().isdigit()}
    month, day, hour, minute = (
        np.array([to_number(row[place], ".") for row in records.values()]) for place in range(1, 5)
    )
    # Hour 1 is the hour that ends at 01:00, and minute 0 means minute 60.
    times = 24 * days_without_years(month, day) + hour - 1 + np.where(minute == 0, 1, minute / 60)
    for (index, row), time in zip(records.items(), times, strict=True):
        rows[index] = f"{time:.6f}", *row[1:4], row[6], "" if to_number(row[8], ".") == 999 else row[8]
    return Grid(rows, grid.separator, grid.encoding)
