"""From a file to a measurement, with an account of how it was read."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._result import Floats
from .._validation import InputError
from .cells import kind_of
from .choices import Choices
from .epw import is_epw, name_epw
from .grid import MAX_BYTES, Grid, Workbook, is_workbook, text_grid
from .layout import find_table
from .measurement import Measurement, Reading, UnreadableError
from .names import roles_named
from .ordering import put_in_order
from .roles import choose_columns, find_column, guess_time, some_names
from .series import SeriesReader, spell_lines
from .table import Table, filled
from .times import Times, read_times

_PREVIEW_ROWS = 8


def read_measurement(source: str | os.PathLike[str] | bytes, **choices: Any) -> Measurement:
    """Read a lab file, given as a path or as its bytes: CSV or other text, an Excel workbook, or EPW.

    The layout, columns and units are guessed; `reading` in the result says how, and warns of doubts.
    `choices` settle any of them: docs/data.md lists them.

    >>> read_measurement(b"Zeit [min];Feuchte [%]\\n0;35,5\\n90;80").humidity.tolist()
    [35.5, 80.0]
    """
    chosen = Choices(**choices)
    if not isinstance(source, bytes):
        with Path(source).open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    if len(source) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    if not is_workbook(source):
        return _read(partial(text_grid, source, chosen.separator, chosen.encoding), chosen, Reading())

    book, refusals = Workbook(source), []
    for sheet in [chosen.sheet] if chosen.sheet else book.sheets:
        reading = Reading(sheets=book.sheets, choices={"sheet": sheet})
        if len(book.sheets) > 1 and not chosen.sheet:
            reading.warnings.append(
                f"Of the workbook's {len(book.sheets)} sheets, the first with data was read: {sheet}."
            )
        try:
            return _read(partial(book.grid, sheet), chosen, reading)
        except UnreadableError as refusal:
            refusals.append(refusal)
    if not refusals:
        raise InputError("the workbook has no sheets")
    raise max(refusals, key=lambda refusal: len(refusal.reading.columns))


def _read(make_grid: Callable[[], Grid], chosen: Choices, reading: Reading) -> Measurement:
    try:
        grid = make_grid()
        grid = name_epw(grid) if is_epw(grid) else grid
        reading.choices |= {"separator": grid.separator, "encoding": grid.encoding}
        table = find_table(grid)
        _describe(grid, table, reading)
        reader = SeriesReader(grid, table, chosen, reading)
        time_places, times = _times(reader)
        columns = choose_columns(table, chosen, time_places, reading)
        series = {role: reader.read(role, column) for role, column in columns.items()}
        return _assemble(table, times, series, reading)
    except InputError as error:
        raise UnreadableError(error.problems, reading) from None


def _describe(grid: Grid, table: Table, reading: Reading) -> None:
    reading.columns = table.names
    for line, row in zip(table.lines[:_PREVIEW_ROWS], table.rows, strict=False):
        reading.preview[line] = [column.cells([row])[0][:60] for column in table.columns]
    source = f"{grid.encoding} text, separated by {grid.separator}s" if grid.encoding else "a workbook"
    reading.notes.append(f"Read as {source}, with data from line {table.lines[0]}.")
    if table.skipped["another table"]:
        reading.warnings.append(
            f"The file holds several tables. The longest was read, from line {table.lines[0]}."
        )
    stated = [
        f"{name} = {' '.join(rest[:2])}"[:80]
        for name, *rest in map(filled, table.preamble)
        if rest and kind_of(rest[0]) == "number" and roles_named(name) & {"humidity", "load"}
    ]
    if stated:
        reading.notes.append(f"Stated above the table, and not used: {'; '.join(stated[:10])}.")


def _times(reader: SeriesReader) -> tuple[list[int], Times]:
    table, chosen, reading = reader.table, reader.chosen, reader.reading
    named = [find_column(table, "time_column", name) for name in chosen.time_column or ()]
    if not (places := named or guess_time(table)):
        raise InputError(
            f"there is no time column in the table from line {table.lines[0]}. Choose from {some_names(table)}"
        )
    names = reading.choices["time_column"] = [table.names[place] for place in places]
    times = read_times(
        table, places, chosen.time_unit, chosen.date_order, reader.decimal_mark(table.columns[places[-1]])
    )
    reading.choices |= {"date_order": times.date_order, "time_unit": None if times.dated else times.unit}

    unread = np.isnan(times.values)
    if unread.mean() > (0.1 if chosen.date_order else 0.5):
        row = int(unread.argmax())
        cell = " ".join(table.cells(place)[row] for place in places)
        raise InputError(f"line {table.lines[row]}: {cell[:40]!r} in {' and '.join(names)} is not a time")
    how = "as dates" if times.dated else f"in {times.unit or 'an unknown unit'}"
    reading.notes.append(
        f"Time: {' and '.join(names)}, {how}" + (f" ({times.date_order})." if times.date_order else ".")
    )
    return places, times


def _assemble(table: Table, times: Times, series: dict[str, Floats], reading: Reading) -> Measurement:
    lines, timed = np.array(table.lines), ~np.isnan(times.values)
    kept = timed & ~np.all(np.isnan(list(series.values())), axis=0)
    dropped = table.skipped | {"no time": lines[~timed].tolist(), "no value": lines[timed & ~kept].tolist()}
    reading.dropped = {reason: found for reason, found in dropped.items() if found}
    reading.notes += [
        f"Dropped for {reason}: {spell_lines(found)}." for reason, found in reading.dropped.items()
    ]
    if len(dropped["no time"]) > max(3, 0.02 * len(lines)):
        reading.warnings.append(
            f"Rows with values but no readable time were dropped: {spell_lines(dropped['no time'])}."
        )
    if kept.sum() < 2 or not np.ptp(times.values[kept]):
        raise InputError(f"the table from line {lines[0]} needs values at two different times at least")

    times.values = times.values[kept]
    order = put_in_order(times, lines[kept], reading.notes)
    time = times.values[order] - times.values[order[0]]
    ordered = {
        role: values[kept][order] for role, values in series.items() if not np.isnan(values[kept]).all()
    }
    fullest = time[~np.isnan(min(ordered.values(), key=lambda values: np.isnan(values).sum()))]
    if (repeats := np.count_nonzero(np.diff(fullest) == 0)) > max(0.3 * len(fullest), 2):
        times.warnings.append(
            f"{repeats:,} of {len(fullest):,} rows have the time of the row before, and so count as jumps. "
            "Is the time of day in a column of its own, or do several sensors share one?"
        )
    reading.warnings[:0] = times.warnings
    in_hours = times.dated and time[-1] > 7200
    return Measurement(
        time=time / 3600 if in_hours else time,
        time_unit="h" if in_hours else times.unit,
        load_unit=reading.choices.get("load_unit", ""),
        reading=reading,
        **ordered,
    )
