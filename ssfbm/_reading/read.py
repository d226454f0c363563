"""From a file to a measurement, with an account of how it was read."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .._remark import Remark
from .._validation import InputError
from .cells.epw import is_epw, name_epw
from .cells.grid import Grid, filled
from .cells.kinds import MOMENTS, kind_of, tidy
from .cells.text import text_grid
from .cells.workbook import Workbook, is_workbook
from .checks import doubts
from .choices import TIME_CHOICES, Choices, refused
from .columns.roles import ROLES, choose_columns, find_column, list_unused
from .measurement import Measurement, Reading, UnreadableError
from .names import roles_named
from .series.axes import time_axes
from .series.merging import merged, ordered_record
from .series.values import ValueReader
from .tables.choosing import find_table
from .tables.table import Table, some

MAX_BYTES = 64_000_000
_PREVIEW_ROWS = 8
_HEAD_LINES = 60
_HEAD_COLUMNS = 200
_A_HUMIDITY = re.compile(r"\d ?% ?(r\.? ?[hf]\b|rel)", re.IGNORECASE)  # as in "20 °C / 65 % r.F."


def read_measurement(source: str | os.PathLike[str] | bytes, **choices: Any) -> Measurement:
    r"""Read a lab file: CSV or other text, an Excel workbook, or an EPW weather file.

    The layout, the columns and their units are guessed. The result's `reading` says how, and what to check.
    A file that cannot be read without help raises `UnreadableError`.

    Parameters:
        source: The file's path, or its bytes.
        **choices: Anything that is not to be guessed, such as `strain_column=3` or `time_unit="min"`.
            docs/data.md lists them all.

    Returns:
        The file's series, with humidity in % and strain as a fraction.

    Examples:
        >>> from ssfbm import read_measurement
        >>> print(read_measurement("assets/synthetic-example.csv"))
        360 rows over 287.2 h
        >>> print(read_measurement(b"Zeit [min];Feuchte [%]\n0;35,5\n90;80").humidity)
        [35.5 80. ]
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
        named = {
            choice: [find_column(table, choice, name) for name in getattr(chosen, choice) or ()]
            for choice in TIME_CHOICES
        }
        places = choose_columns(table, chosen, [place for each in named.values() for place in each], reading)
        reader = ValueReader(table, chosen, reading)
        axes = time_axes(reader, named, places)
        used = [*places.values(), *(place for axis in axes for place in axis.places)]
        series = {role: reader.read(role, table.columns[place]) for role, place in places.items()}
        settled = [role for role in ROLES if role in places or getattr(chosen, f"{role}_column")]
        list_unused(table, used, settled, reading)
        if not places:
            where = f"no column of the table from line {table.lines[0]}"
            reason = f"{where} is named as humidity, strain or load. Choose from {some(table.names)}"
            helping = "humidity_column", "strain_column", "load_column", "names_line"
            if hint := next(
                (each for each in reading.warnings if getattr(each, "kind", "") == "unit_in_cells"), ""
            ):
                raise refused(
                    f"no column holds a humidity, strain or load as numbers. {hint[:-1]}",
                    "unit_in_cells",
                    "cell_unit",
                )
            raise refused(reason, "no_quantity", *helping)
        records = [ordered_record(reader, axis, series, used) for axis in axes]
        if chosen.series and not reading.series:
            raise InputError({("series",): "cannot be chosen: the table holds only one"})
        measurement, lines = merged(records, chosen, reading)
        reading.warnings += doubts(measurement, lines)
        return measurement
    except InputError as error:
        raise UnreadableError(error.problems, reading) from None


def _without_cell_units(grid: Grid, units: list[str]) -> Grid:
    text = "|".join(map(re.escape, units))
    beside = re.compile(rf"(?:{text})?\s*([+-]?[.,]?\d[\d.,]*(?:e[+-]?\d+)?)\s*(?:{text})?", re.I)
    rows = [
        tuple(match[1] if (match := beside.fullmatch(tidy(cell)[:100])) else cell for cell in row)
        for row in grid.rows
    ]
    return replace(grid, rows=rows)


def _show_lines(grid: Grid, first: int, last: int, reading: Reading) -> None:
    for line in range(max(first, 1), min(last, len(grid.rows)) + 1):
        reading._head[line] = [cell[:80] for cell in grid.rows[line - 1][:_HEAD_COLUMNS]]


def _warn_of_a_missing_name(table: Table, reading: Reading) -> None:
    line, first = table.layout["names_line"], table.columns[0]
    is_one_short = line and len(table.grid.rows[line - 1]) == len(table.rows[-1]) - 1
    lacks_a_name = not (first.words and table.columns[-1].words)
    could_be_labels = first.one_way_fraction == 1 and not (first.numbers % 1).any()
    is_settled_by_dates = any(column.kind in MOMENTS for column in table.columns)
    if is_one_short and lacks_a_name and could_be_labels and not is_settled_by_dates:
        text = (
            f"Line {line} has one name fewer than the rows have cells. The {'last' if first.words else 'first'} "
            "column was taken to have none. If that is wrong, choose the columns by their numbers."
        )
        reading.warnings.append(Remark(text, "missing_name"))


def _table(grid: Grid, chosen: Choices, reading: Reading) -> Table:
    grid = name_epw(grid) if is_epw(grid) else grid
    _show_lines(grid, 1, _HEAD_LINES, reading)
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
    bare = _without_cell_units(grid, list(map(tidy, chosen.cell_unit))) if chosen.cell_unit else grid
    table = find_table(bare, list(filter(None, names)), chosen)
    reading.columns, reading.layout = table.names, table.layout
    reading._places = [column.place for column in table.columns]
    for line in table.layout["names_line"], table.layout["first_line"]:
        _show_lines(grid, line - 5, line + _PREVIEW_ROWS, reading)
    _warn_of_a_missing_name(table, reading)
    if table.skipped["another table"]:
        reading.warnings.append(
            f"The file holds several tables, and the one from line {table.lines[0]} was read. "
            "To read another, name its columns or its first line."
        )
    for line, row in zip(table.lines[:_PREVIEW_ROWS], table.rows, strict=False):
        reading.preview[line] = [column.cells([row])[0][:60] for column in table.columns]
    source = f"{grid.encoding} text, separated by {grid.separator}s" if grid.encoding else "a workbook"
    reading.notes.append(f"Read as {source}, with data from line {table.lines[0]}.")
    stated = [
        f"{name} = {' '.join(rest[:2])}"[:80].removesuffix(" = ")
        for name, *rest in map(filled, table.preamble)
        if (rest and kind_of(rest[0]) == "number" and roles_named(name) & {"humidity", "load"})
        or _A_HUMIDITY.search(" ".join([name, *rest])[:200])
    ]
    if stated:
        reading.notes.append(
            f"Stated above the table, and not used: {'; '.join(stated[:10]).removesuffix('.')}."
        )
    return table
