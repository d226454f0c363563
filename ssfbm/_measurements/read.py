"""From a file to a measurement, with an account of how it was read."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import pydantic

from .._result import Floats
from .._validation import AS_TUPLE, InputError, Value
from .cells import decimal_mark_shown, is_ambiguous, kind_of, tidy, to_numbers
from .epw import is_epw, name_epw
from .grid import MAX_BYTES, Grid, Workbook, is_workbook, text_grid
from .layout import Table, find_table
from .measurement import Measurement, Reading, UnreadableError
from .names import SIZES, is_named, roles_named, unit_named
from .roles import candidates, find_column, guess_time
from .times import Times, put_in_order, read_times

ROLES = "humidity", "strain", "load"
_PREVIEW_ROWS = 8


def _choice(meaning: str) -> Any:
    return pydantic.Field(default=None, description=meaning)


class Choices(Value):
    """What the user may settle. Whatever is left out is guessed."""

    sheet: str | None = _choice("A workbook's sheet.")
    encoding: str | None = _choice("A text file's encoding, such as cp1250.")
    separator: Literal["tab", "semicolon", "comma", "bar", "space"] | None = _choice(
        "What separates the columns."
    )
    decimal: Literal["point", "comma"] | None = _choice("The decimal mark, for numbers such as 1,234.")
    time_column: Annotated[Sequence[str], AS_TUPLE] | None = _choice(
        "Name or number. Repeat it for date and time."
    )
    time_unit: Literal["ms", "s", "min", "h", "d"] | None = _choice("The unit of elapsed time.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = _choice("Whether day, month or year comes first.")
    humidity_column: str | None = _choice("Name or number, or none.")
    humidity_unit: Literal["%", "fraction"] | None = _choice("The unit of relative humidity.")
    strain_column: str | None = _choice("Name or number, or none.")
    strain_unit: Literal["fraction", "%", "mm/m", "µm/m"] | None = _choice(
        "The unit of strain; um/m will do."
    )
    load_column: str | None = _choice("Name or number, or none.")
    load_unit: str | None = _choice("The unit of stress or force, such as MPa.")

    @pydantic.model_validator(mode="before")
    @classmethod
    def _be_lenient(cls, given: dict[str, Any]) -> dict[str, Any]:
        given = {name: str(value) if type(value) is int else value for name, value in given.items()}
        if isinstance(columns := given.get("time_column"), str | list | tuple):
            given["time_column"] = (
                [columns] if isinstance(columns, str) else list(map(str, columns))[:6] or None
            )
        for role in "time", "humidity", "strain":
            if isinstance(unit := given.get(f"{role}_unit"), str):
                given[f"{role}_unit"] = unit_named(role, unit) or unit
        return given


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
        return _Reader(chosen).read(lambda: text_grid(source, chosen.separator, chosen.encoding))

    book, refusals = Workbook(source), []
    for sheet in [chosen.sheet] if chosen.sheet else book.sheets:
        reader = _Reader(chosen, sheet, book.sheets)
        if len(book.sheets) > 1 and not chosen.sheet:
            reader.reading.warnings.append(
                f"The workbook has {len(book.sheets)} sheets. The first with data was read: {sheet}."
            )
        try:
            return reader.read(lambda sheet=sheet: book.grid(sheet))
        except UnreadableError as refusal:
            refusals.append(refusal)
    raise max(
        refusals,
        key=lambda refusal: len(refusal.reading.columns),
        default=InputError("the workbook has no sheets"),
    )


def _spell_lines(lines: Sequence[int]) -> str:
    shown = ", ".join(map(str, lines[:8]))
    return (
        f"line {shown}"
        if len(lines) == 1
        else f"lines {shown}" + (f" and {len(lines) - 8:,} more" * (len(lines) > 8))
    )


def _decimal_votes(cells: Iterable[str]) -> Counter[str]:
    return Counter(filter(None, map(decimal_mark_shown, cells)))


class _Reader:
    table: Table
    grid: Grid

    def __init__(self, chosen: Choices, sheet: str | None = None, sheets: Sequence[str] = ()) -> None:
        self.chosen = chosen
        self.reading = Reading(sheets=list(sheets), choices={"sheet": sheet})

    def read(self, make_grid: Any) -> Measurement:
        try:
            grid = make_grid()
            self.grid = name_epw(grid) if is_epw(grid) else grid
            self.reading.choices |= {"separator": grid.separator, "encoding": grid.encoding}
            self.table = find_table(self.grid)
            self._describe_table()
            return self._measurement()
        except InputError as error:
            raise UnreadableError(error.problems, self.reading) from None

    def _describe_table(self) -> None:
        grid, table, reading = self.grid, self.table, self.reading
        reading.columns = table.names
        for line, row in zip(table.lines[:_PREVIEW_ROWS], table.rows, strict=False):
            reading.preview[line] = [
                cell[:60] for cell in (row + ("",) * len(table.names))[: len(table.names)]
            ]
        source = (
            f"{grid.encoding} text, separated by {grid.separator}s"
            if grid.encoding
            else f"sheet {reading.choices['sheet']}"
        )
        reading.notes.append(f"Read as {source}, with data from line {table.lines[0]}.")
        reading.warnings += table.warnings
        stated = [
            f"{cells[0]} = {' '.join(cells[1:3])}"[:80]
            for cells in ([tidy(cell) for cell in row if tidy(cell)] for row in table.preamble)
            if len(cells) > 1
            and kind_of(cells[1]) == "number"
            and roles_named(cells[0]) & {"humidity", "load"}
        ]
        if stated:
            reading.notes.append(f"Stated above the table, and not used: {'; '.join(stated[:10])}.")

    def _decimal(self, place: int) -> str:
        """A column's decimal mark: as chosen, or as its own cells show, or the other columns'."""
        if self.chosen.decimal:
            return "." if self.chosen.decimal == "point" else ","
        column = self.table.columns[place]
        if own := _decimal_votes(column.sample):
            return max(own, key=own.__getitem__)
        example = next(filter(is_ambiguous, column.sample), None)
        if example is None:
            return "."
        written = "," if "," in example else "."
        votes = _decimal_votes(cell for other in self.table.columns for cell in other.sample)
        mark = max(votes, key=votes.__getitem__, default="." if self.grid.separator == "comma" else written)
        if mark != written or (written == "," and not votes):
            meaning = "a decimal mark" if mark == written else "a mark between thousands"
            self.reading.warnings.append(
                f"In {column.name}, numbers such as {tidy(example)} are ambiguous. They were read with {meaning}: "
                "set the decimal mark to be sure."
            )
        return mark

    def _times(self) -> tuple[list[int], Times]:
        table, chosen = self.table, self.chosen
        places = [find_column(table, "time_column", name) for name in chosen.time_column or ()] or guess_time(
            table
        )
        if not places:
            raise InputError(
                f"there is no time column in the table from line {table.lines[0]}. Choose one of {self._names()}"
            )
        names = [table.names[place] for place in places]
        self.reading.choices["time_column"] = names
        times = read_times(table, places, chosen.time_unit, chosen.date_order, self._decimal(places[0]))
        self.reading.choices |= {
            "date_order": times.date_order,
            "time_unit": None if times.dated else times.unit,
        }
        unread = np.isnan(times.values)
        if unread.mean() > 0.5 or (chosen.date_order and unread.mean() > 0.1):
            row = int(unread.argmax())
            cell = " ".join(table.cells(place)[row] for place in places)
            raise InputError(f"line {table.lines[row]}: {cell[:40]!r} in {names[0]} is not a time")
        how = (
            f"dates{f' ({times.date_order})' * bool(times.date_order)}"
            if times.dated
            else f"in {times.unit or 'an unknown unit'}"
        )
        self.reading.notes.append(f"Time: {' and '.join(names)}, {how}.")
        return places, times

    def _names(self) -> str:
        return ", ".join(self.table.names[:12]) + ", …" * (len(self.table.names) > 12)

    def _place(self, role: str, taken: list[int]) -> int | None:
        wanted = getattr(self.chosen, f"{role}_column")
        if wanted is not None:
            return None if wanted.lower() == "none" else find_column(self.table, f"{role}_column", wanted)
        places = [place for place in candidates(self.table, role) if place not in taken]
        if len(places) > 1:
            first, *others = (self.table.names[place] for place in places[:6])
            self.reading.warnings.append(
                f"{first} was taken as the {role}, but so could be {', '.join(others)}."
            )
        if not places:
            for column in self.table.columns:
                if column.kind != "text" and is_named(role, column.headings[0]):
                    reason = "holds no numbers" if column.kind == "empty" else "has another unit"
                    self.reading.warnings.append(
                        f"{column.name} was not taken as the {role}, because it {reason}."
                    )
        return places[0] if places else None

    def _series(self, role: str, place: int) -> Floats:
        table, column, warn = self.table, self.table.columns[place], self.reading.warnings.append
        cells = table.cells(place)
        values = to_numbers(cells, self._decimal(place))
        gaps = np.flatnonzero(np.isnan(values))
        if len(gaps) == len(values):
            raise InputError(f"line {table.lines[0]}: {cells[0][:40]!r} in {column.name} is not a number")
        if garbled := [row for row in gaps if kind_of(cells[row]) not in ("empty", "missing", "number")]:
            where = _spell_lines([table.lines[row] for row in garbled])
            warn(
                f"{column.name} holds text such as {cells[garbled[0]][:40]!r}, which counts as missing: {where}."
            )

        unit = getattr(self.chosen, f"{role}_unit") or self._unit(role, column.name, column.unit, values)
        self.reading.choices[f"{role}_unit"] = unit
        values = values * SIZES[role][unit] if role in SIZES else values
        if role == "humidity" and (impossible := np.flatnonzero((values < 0) | (values > 110))).size:
            where = _spell_lines([table.lines[row] for row in impossible])
            if 2 * len(impossible) > len(values) - len(gaps):
                raise InputError(
                    f"{column.name} is no relative humidity: it is {values[impossible[0]]:g} % on {where}"
                )
            warn(f"{column.name} is not between 0 and 110 %, which counts as missing: {where}.")
            values[impossible] = np.nan
        missing = int(np.isnan(values).sum())
        told = f"as {unit}" if unit == "fraction" else f"in {unit}" if unit else "in an unknown unit"
        self.reading.notes.append(
            f"{role.title()}: {column.name}, {told}{f'; {missing:,} missing' * bool(missing)}."
        )
        return values

    def _unit(self, role: str, name: str, written: str, values: Floats) -> str:
        unit, largest, warn = (
            unit_named(role, written),
            np.nanmax(np.abs(values)),
            self.reading.warnings.append,
        )
        if role == "humidity":
            if largest <= 1.05 and unit != "fraction":
                warn(f"{name} stays below 1.05, so it was read as a fraction. If it is in %, set its unit.")
            return "fraction" if largest <= 1.05 else "%"
        if role == "strain" and not unit:
            warn(
                f"{name} has no known unit. It was read as a fraction, and so reaches {100 * largest:.3g} %."
            )
        elif role == "strain" and unit == "%" and self.grid.has_percent_format:
            warn(
                f"The workbook has cells formatted as percentages. If those of {name} are, set its unit to fraction."
            )
        return unit or ("fraction" if role == "strain" else written[:20])

    def _measurement(self) -> Measurement:
        table, reading = self.table, self.reading
        taken, times = self._times()
        places = {}
        for role in ROLES:
            place = self._place(role, taken)
            reading.choices[f"{role}_column"] = None if place is None else table.names[place]
            if place is not None:
                places[role] = place
                taken.append(place)
        if not places:
            raise InputError(
                f"no column of the table from line {table.lines[0]} is named as humidity, strain or load. "
                f"Choose from {self._names()}"
            )
        series = {role: self._series(role, place) for role, place in places.items()}

        lines, timed = np.array(table.lines), ~np.isnan(times.values)
        kept = timed & ~np.all(np.isnan(list(series.values())), axis=0)
        dropped = table.skipped | {
            "no time": lines[~timed].tolist(),
            "no value": lines[timed & ~kept].tolist(),
        }
        reading.dropped = {reason: found for reason, found in dropped.items() if found}
        reading.notes += [
            f"Dropped for {reason}: {_spell_lines(found)}." for reason, found in reading.dropped.items()
        ]
        if (~timed).sum() > max(3, 0.02 * len(lines)):
            reading.warnings.append(
                f"{(~timed).sum():,} rows have values but no readable time, the first on line {lines[~timed][0]}."
            )
        if kept.sum() < 2 or not np.ptp(times.values[kept]):
            raise InputError(f"the table from line {lines[0]} needs values at two different times at least")

        times.values = times.values[kept]
        order = put_in_order(times, lines[kept], reading.notes)
        reading.warnings[:0] = times.warnings
        time = times.values[order] - times.values[order[0]]
        in_hours = times.dated and time[-1] > 7200
        return Measurement(
            time=time / 3600 if in_hours else time,
            time_unit="h" if in_hours else times.unit,
            load_unit=reading.choices.get("load_unit", ""),
            reading=reading,
            **{
                role: values[kept][order]
                for role, values in series.items()
                if not np.isnan(values[kept]).all()
            },
        )
