"""EnergyPlus weather files, whose columns have no names and whose year changes from month to month."""

from .cells import to_number
from .dates import DAY, day_seconds
from .grid import Grid, Row

_NAMES = "Time [h]", "Month", "Day", "Hour", "Temperature [°C]", "Relative humidity [%]"


def is_epw(grid: Grid) -> bool:
    firsts = [row[0].strip().upper() for row in grid.rows[:20] if row]
    return firsts[:1] == ["LOCATION"] and "DATA PERIODS" in firsts


def name_epw(grid: Grid) -> Grid:
    """The same lines as an ordinary table, with the hours since the new year as its time."""
    year = 2004 if any(row[1:3] in (("2", "29"), ("02", "29")) for row in grid.rows) else 2001
    rows: list[Row] = []
    previous = passed = 0.0
    for row in grid.rows:
        if len(row) < 9 or not row[0].strip().isdigit():
            rows.append(_NAMES if row and row[0].strip().upper() == "DATA PERIODS" else ())
            continue
        month, day, hour, minute = (to_number(cell, ".") for cell in row[1:5])
        # Hour 1 is the hour that ends at 01:00, and minute 0 means minute 60.
        hours = (
            (day_seconds(year, month, day) - day_seconds(year, 1, 1)) / 3600 + hour - 1 + (minute or 60) / 60
        )
        if hours < previous - 30 * 24:
            passed += (day_seconds(year + 1, 1, 1) - day_seconds(year, 1, 1)) / DAY * 24
        previous = hours
        humidity = "" if to_number(row[8], ".") == 999 else row[8]
        rows.append((f"{hours + passed:.6f}", *row[1:4], row[6], humidity))
    return Grid(rows, grid.separator, grid.encoding)
