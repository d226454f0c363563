"""From a file to a measurement, with an account of how it was read."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._result import Floats
from .._validation import InputError
from .cells.epw import is_epw, name_epw
from .cells.grid import Grid, filled
from .cells.kinds import kind_of
from .cells.text import text_grid
from .cells.workbook import Workbook, is_workbook
from .checks import doubts
from .choices import Choices
from .columns.roles import ROLES, choose_columns, find_column
from .columns.time import completed, guess_time, stated_step
from .measurement import Measurement, Reading, UnreadableError
from .names import roles_named
from .series.ordering import put_in_order
from .series.splitting import one_series
from .series.times import Times, read_times
from .series.values import ValueReader
from .tables.choosing import find_table
from .tables.table import Table, some, spell_lines

MAX_BYTES = 64_000_000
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
            return _read(partial(book.grid, sheet, chosen.separator), chosen, reading)
        except UnreadableError as refusal:
            if refusal.reading.series:  # it has data, so the next sheet is no way out
                raise
            refusals.append(refusal)
    if not refusals:
        raise InputError("the workbook has no sheets")
    raise max(refusals, key=lambda refusal: len(refusal.reading.columns))


def _read(make_grid: Callable[[], Grid], chosen: Choices, reading: Reading) -> Measurement:
    try:
        table = _table(make_grid(), chosen, reading)
        named = [find_column(table, "time_column", name) for name in chosen.time_column or ()]
        places = choose_columns(table, chosen, named, reading)
        time_places = (
            completed(table, named)
            if named
            else guess_time(table, [*places.values()], bool(chosen.time_unit))
        )
        reader = ValueReader(table, chosen, reading)
        times = _times(reader, time_places) if time_places else _counted_times(table, chosen, reading)
        if not places:
            where = f"no column of the table from line {table.lines[0]}"
            raise InputError(f"{where} is named as humidity, strain or load. Choose from {some(table.names)}")
        series = {role: reader.read(role, table.columns[place]) for role, place in places.items()}
        own = one_series(table, times, [*series.values()], [*time_places, *places.values()], chosen, reading)
        return _assemble(table, times, series, own, reading)
    except InputError as error:
        raise UnreadableError(error.problems, reading) from None


def _table(grid: Grid, chosen: Choices, reading: Reading) -> Table:
    grid = name_epw(grid) if is_epw(grid) else grid
    reading.choices |= {
        "separator": grid.separator,
        "encoding": grid.encoding,
        "gauge_length": chosen.gauge_length,
    }
    for name in "sheet", "separator", "encoding":
        if getattr(chosen, name) and not reading.choices.get(name):
            raise InputError(
                {(name,): f"does not apply to {'a text file' if grid.encoding else 'a workbook'}"}
            )
    names = [*(chosen.time_column or ()), *(getattr(chosen, f"{role}_column") for role in ROLES)]
    table = find_table(grid, list(filter(None, names)))
    reading.columns = table.names
    if table.skipped["another table"]:
        reading.warnings.append(
            f"The file holds several tables, and the one from line {table.lines[0]} was read. "
            "To read another, name its columns."
        )
    for line, row in zip(table.lines[:_PREVIEW_ROWS], table.rows, strict=False):
        reading.preview[line] = [column.cells([row])[0][:60] for column in table.columns]
    source = f"{grid.encoding} text, separated by {grid.separator}s" if grid.encoding else "a workbook"
    reading.notes.append(f"Read as {source}, with data from line {table.lines[0]}.")
    stated = [
        f"{name} = {' '.join(rest[:2])}"[:80]
        for name, *rest in map(filled, table.preamble)
        if rest and kind_of(rest[0]) == "number" and roles_named(name) & {"humidity", "load"}
    ]
    if stated:
        reading.notes.append(f"Stated above the table, and not used: {'; '.join(stated[:10])}.")
    return table


def _counted_times(table: Table, chosen: Choices, reading: Reading) -> Times:
    if not (stated := stated_step(table, chosen.time_unit)) or chosen.date_order:
        for column in table.columns:
            if column.kind == "text" and "time" in roles_named(column.name):
                example = column.sample[0][:40]
                raise InputError(
                    f"line {table.lines[0]}: {example!r} in {column.name} is no known form of time"
                )
        where = f"the table from line {table.lines[0]}"
        raise InputError(f"there is no time column in {where}. Choose from {some(table.names)}")
    step, words = stated
    reading.notes.append(f"Time: there is no such column, so the rows are {step:g} s apart, by {words!r}.")
    pauses = ["The data come in several blocks, which were taken to follow without a pause."]
    return Times(
        step * np.arange(len(table.rows), dtype=float), "s", warnings=pauses * (len(table.titles) > 1)
    )


def _times(reader: ValueReader, places: list[int]) -> Times:
    table, chosen, reading = reader.table, reader.chosen, reader.reading
    names = reading.choices["time_column"] = [table.names[place] for place in places]
    times = read_times(table, places, chosen, reader.decimal_mark(table.columns[places[-1]]))
    reading.choices |= {"date_order": None, "time_unit": None} | times.choices
    unread = np.isnan(times.values)
    if unread.mean() > (0.1 if chosen.date_order else 0.5):
        row = int(unread.argmax())
        cell = " ".join(table.cells(place)[row] for place in places)
        raise InputError(f"line {table.lines[row]}: {cell[:40]!r} in {' and '.join(names)} is not a time")
    how = "as dates" if times.dated else f"in {reading.choices['time_unit'] or 'an unknown unit'}"
    order = f" ({order})" if (order := reading.choices["date_order"]) else ""
    reading.notes.append(f"Time: {' and '.join(names)}, {how}{order}.")
    return times


def _assemble(
    table: Table, times: Times, series: dict[str, Floats], own: NDArray[np.bool_], reading: Reading
) -> Measurement:
    lines, timed = np.array(table.lines), ~np.isnan(times.values)
    kept = own & timed & ~np.all(np.isnan(list(series.values())), axis=0)
    dropped = table.skipped | {
        "no time": lines[own & ~timed].tolist(),
        "no value": lines[own & timed & ~kept].tolist(),
    }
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
    reading.warnings[:0] = times.warnings
    in_hours = times.dated and time[-1] > 7200
    measurement = Measurement(
        time=time / 3600 if in_hours else time,
        time_unit="h" if in_hours else times.unit,
        load_unit=reading.choices.get("load_unit", ""),
        reading=reading,
        **ordered,
    )
    reading.warnings += doubts(measurement, lines[kept][order])
    return measurement
