"""Turns the time columns into a time axis."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..._result import Floats
from ..._validation import InputError
from ..cells.clocks import DAY, PLAIN_MARKS, marks_in
from ..cells.dates import NO_YEAR, day_number, split_moment, split_moments
from ..cells.kinds import tidy, to_numbers
from ..choices import Choices
from ..columns.time import DAY_COUNT, DAY_OF_YEAR, MONTH, PARTS, kind_as_time, part_unit
from ..tables.table import Column, Table
from ..units import SIZES, unit_named
from .calendar import carried_down, distinct, read_clocks, read_days, run_on, unswapped

# Numbers that count from a fixed day, by the range in which they lie for recent decades.
_EPOCHS = [
    (5e8, 4e9, 1, "Unix time, in seconds"),
    (5e11, 4e12, 1e-3, "Unix time, in milliseconds"),
    (25_000, 75_000, DAY, "spreadsheet dates, in days"),
]


@dataclass
class Times:
    values: Floats  # NaN where a row has none
    unit: str | None
    dated: bool = False
    choices: dict[str, str | None] = field(default_factory=dict)  # that would give this reading
    warnings: list[str] = field(default_factory=list)


def _from_clock(cells: list[str], chosen: str | None, column: Column) -> Times:
    written, warnings = column.unit, list[str]()
    seconds = read_clocks(cells, 0, warnings)
    has_two_parts = not any(re.search(r":\d+[:.,]|[ap]\.?m", cell, re.I) for cell in cells[:100])
    if chosen not in (None, "h", "min" if has_two_parts else "s"):
        raise InputError({("time_unit",): f"cannot be {chosen} for times such as {cells[-1][:40]}"})
    if has_two_parts and (chosen or written).lower() in ("mm:ss", "min"):
        return Times(seconds / 60, "s", choices={"time_unit": "min"})
    if has_two_parts and not (chosen or written):
        warnings.append(
            f"Times such as {cells[-1]} were read as hours and minutes. "
            "If they are minutes and seconds, set the time unit to min."
        )
    known = ~np.isnan(seconds)
    midnights = np.cumsum(np.diff(seconds[known], prepend=seconds[known][:1]) < -DAY / 2)
    if midnights.any() and np.ptp(seconds[known]) <= DAY and not re.search("step|schritt", column.words):
        seconds[known] += DAY * midnights
        warnings.append("The times have no date. A new day was assumed wherever the clock passes midnight.")
    return Times(seconds, "s", choices={"time_unit": "h" if has_two_parts else "s"}, warnings=warnings)


def _from_number(values: Floats, column: Column, chosen: str | None) -> Times:
    unit = chosen or unit_named("time", column.unit or (column.legend.unit if column.legend else ""))
    unit = unit or ("s" if column.words == "x value" else None)  # LabVIEW
    if unit:
        common = {"ms": "s", "weeks": "d", "years": "d"}.get(unit, unit)
        return Times(
            values * (SIZES["time"][unit] / SIZES["time"][common]), common, choices={"time_unit": unit}
        )
    typical = float(np.median(values[~np.isnan(values)])) if not np.isnan(values).all() else 0
    start = np.nanmin(values, initial=np.inf)
    like_days = re.search("dat|stamp", column.words) or ((values % 1 > 0).any() and typical - start < 2000)
    for low, high, size, meaning in _EPOCHS:
        if low < start <= typical < high and (like_days or size != DAY):
            return Times(
                values * size, "s", dated=True, warnings=[f"The time has no unit. It was read as {meaning}."]
            )
    return Times(values, None, warnings=["The unit of time is unknown: the column names none that is known."])


def _cells(table: Table, place: int) -> list[str]:
    """A column's cells, with AM, PM or the zone from the next column if that holds nothing else."""
    cells = list(map(tidy, table.cells(place)))
    following = table.columns[place + 1].sample if place + 1 < len(table.columns) else []
    marks = {mark for cell in set(following) for mark in marks_in(tidy(cell))}
    if marks and marks <= PLAIN_MARKS and ":" in cells[0]:
        return [f"{cell} {tidy(mark)}" for cell, mark in zip(cells, table.cells(place + 1), strict=True)]
    return cells


def _time_of_day(
    table: Table, places: list[int], decimal: str, days: np.ndarray, warnings: list[str]
) -> Floats:
    """In seconds, from a clock, or from hours, minutes and seconds."""
    if not places:
        return np.zeros(len(table.rows))
    if (kind := table.columns[places[0]].kind) != "number":
        cells = _cells(table, places[0])
        return read_clocks(split_moments(cells)[1] if kind == "stamp" else cells, days, warnings)
    hours, *finer = (to_numbers(table.cells(place), decimal) for place in places)
    largest = np.nanmax(hours, initial=0)
    if largest > 24:  # 1530 or 153000 for 15:30
        digits = hours * (100 if largest <= 2400 else 1)
        return digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100
    if largest < 1 and not finer:
        return hours * DAY
    return 3600 * hours + sum(part * size for part, size in zip(finer, (60, 1), strict=False))


def _from_dates(table: Table, places: list[int], chosen: Choices, decimal: str) -> Times:
    cells, warnings = _cells(table, places[0]), list[str]()
    if table.columns[places[0]].kind == "number":
        dates = [cell[:8] for cell in cells]
        hours = [
            cell and ":".join(re.findall("..", cell[8:].partition(".")[0].ljust(6, "0"))) for cell in cells
        ]
    else:
        dates, hours = split_moments(cells)
    texts, codes = distinct(dates)
    if places[1:]:
        clocks = _time_of_day(table, places[1:], decimal, codes, warnings)
    else:
        clocks = read_clocks(
            [hour or (day and "0:00") for day, hour in zip(dates, hours, strict=True)], codes, warnings
        )
    days, order = read_days(texts, codes, clocks, chosen.date_order, warnings)
    days = days if chosen.row_order else unswapped(days, clocks, warnings)
    if "" in texts:
        # A date may be written only when it changes. A spreadsheet writes none until a duration passes 24 h.
        written = np.array(
            [bool(day or (places[1:] and hour)) for day, hour in zip(dates, hours, strict=True)]
        )
        days = days[carried_down(written)]
        if np.nanmin(days, initial=np.inf) < day_number(1901, 1, 1):
            days[~written] = day_number(1899, 12, 31)
    return Times(DAY * run_on(days, warnings) + clocks, "s", True, {"date_order": order}, warnings)


def _from_parts(table: Table, places: list[int], decimal: str) -> Times:
    """From a year, a month and a day; a year and its day; a month and a day; or a count of days."""
    words, warnings = [table.columns[place].words for place in places], list[str]()
    first, second, *others = (to_numbers(table.cells(place), decimal) for place in places[:3])
    if re.fullmatch(DAY_OF_YEAR, words[1]):
        days, used = np.array([day_number(year, 1, 1) for year in first]) + second, 2
    elif re.fullmatch(MONTH, words[0]):
        days, used = (
            run_on(
                np.array([day_number(NO_YEAR, *each) for each in zip(first, second, strict=True)]), warnings
            ),
            2,
        )
    elif others and not re.fullmatch(DAY_COUNT, words[0]):
        days, used = run_on(np.array(list(map(day_number, first, second, others[0]))), warnings), 3
    else:
        days, used = first, 1
    return Times(
        DAY * days + _time_of_day(table, places[used:], decimal, days, warnings), "s", True, {}, warnings
    )


def _part_units(columns: list[Column], first_unit: str | None) -> list[str]:
    """Of an elapsed time in parts, such as hours and minutes; empty if the columns are no such parts."""
    if len(columns) < 2 or any(column.kind != "number" for column in columns):
        return []
    order = list(PARTS)
    units = order[order.index(first_unit) :] if first_unit in PARTS else list(map(part_unit, columns))
    known = [unit for unit in order if unit in units][: len(columns)]
    is_hhmm = known[1:2] == ["h"] and columns[1].numbers.max(initial=0) > 24
    return known if len(known) == len(columns) and known == units[: len(columns)] and not is_hhmm else []


def read_times(table: Table, places: list[int], chosen: Choices, decimal: str) -> Times:
    first = table.columns[places[0]]
    kind = first.kind if chosen.time_unit else kind_as_time(first)
    if kind == "clock" and any(split_moment(tidy(cell))[0] for cell in first.sample):
        kind = "stamp"
    columns = [table.columns[place] for place in places]
    if kind == "number" and not chosen.date_order and (units := _part_units(columns, chosen.time_unit)):
        parts = [column.values(table.rows, decimal) for column in columns]
        seconds = np.array([SIZES["time"][unit] for unit in units]) @ np.nan_to_num(parts)
        seconds[np.isnan(parts[0])] = np.nan
        unit = "h" if "h" in units else "s"
        return Times(seconds / SIZES["time"][unit], unit, choices={"time_unit": units[0]})
    if chosen.time_unit and (kind in ("date", "stamp") or places[1:]):
        raise InputError({("time_unit",): f"is for elapsed time, but {first.name} holds dates"})
    if kind in ("date", "stamp"):
        return _from_dates(table, places, chosen, decimal)
    if chosen.date_order:
        raise InputError({("date_order",): f"is for dates such as 01/02/2024, and {first.name} holds none"})
    if kind == "clock":
        return _from_clock(_cells(table, places[0]), chosen.time_unit, first)
    if places[1:]:
        return _from_parts(table, places, decimal)
    return _from_number(first.values(table.rows, decimal), first, chosen.time_unit)
