"""Turns a column into values in known units, and warns of whatever is in doubt."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import SupportsIndex

import numpy as np

from .._result import Floats
from .._validation import InputError
from .cells import decimal_mark_shown, is_ambiguous, kind_of, tidy, to_numbers
from .choices import Choices
from .grid import Grid
from .measurement import Reading
from .names import SIZES, unit_named
from .table import Column, Table

_LINES_TOLD = 8


def spell_lines(lines: Sequence[int]) -> str:
    told, more = ", ".join(map(str, lines[:_LINES_TOLD])), len(lines) - _LINES_TOLD
    return f"line{'s' * (len(lines) > 1)} {told}" + (f" and {more:,} more" if more > 0 else "")


def _votes(cells: Iterable[str]) -> Counter[str]:
    return Counter(filter(None, map(decimal_mark_shown, cells)))


@dataclass
class SeriesReader:
    grid: Grid
    table: Table
    chosen: Choices
    reading: Reading

    def warn(self, warning: str) -> None:
        self.reading.warnings.append(warning)

    def decimal_mark(self, column: Column) -> str:
        """As chosen, or as the column's own cells show, or else the other columns'."""
        if self.chosen.decimal:
            return "." if self.chosen.decimal == "point" else ","
        if own := _votes(column.sample):
            return max(own, key=own.__getitem__)
        example = next(filter(is_ambiguous, column.sample), None)
        if example is None:
            return "."
        written = "," if "," in example else "."
        votes = _votes(cell for other in self.table.columns for cell in other.sample)
        mark = max(votes, key=votes.__getitem__, default="." if self.grid.separator == "comma" else written)
        if mark != written or (written == "," and not votes):
            meaning = "a decimal mark" if mark == written else "a mark between thousands"
            self.warn(
                f"In {column.name}, numbers such as {tidy(example)} are ambiguous. "
                f"They were read with {meaning}: set the decimal mark to be sure."
            )
        return mark

    def read(self, role: str, column: Column) -> Floats:
        """Humidity in %, strain as a fraction, load in its own unit."""
        values = self._numbers(column)
        if role == "strain" and self.chosen.gauge_length:
            values, told = (
                values / self.chosen.gauge_length,
                f"over a gauge length of {self.chosen.gauge_length:g}",
            )
        else:
            unit = getattr(self.chosen, f"{role}_unit") or self._unit(role, column, np.nanmax(np.abs(values)))
            self.reading.choices[f"{role}_unit"] = unit
            values = values * SIZES[role][unit] if role in SIZES else values
            told = "as a fraction" if unit == "fraction" else f"in {unit or 'an unknown unit'}"
        if role == "humidity":
            self._drop_impossible(values, column)
        if (missing := np.isnan(values).sum()) and not column.only_where:
            told += f"; {missing:,} missing"
        self.reading.notes.append(f"{role.title()}: {column.name}, {told}.")
        return values

    def _where(self, rows: Iterable[SupportsIndex]) -> str:
        return spell_lines([self.table.lines[row] for row in rows])

    def _numbers(self, column: Column) -> Floats:
        cells = column.cells(self.table.rows)
        values = to_numbers(cells, self.decimal_mark(column))
        gaps = np.flatnonzero(np.isnan(values))
        if len(gaps) == len(values):
            raise InputError(f"{self._where([0])}: {cells[0][:40]!r} in {column.name} is not a number")
        if garbled := [row for row in gaps if kind_of(cells[row]) not in ("empty", "missing", "number")]:
            example = cells[garbled[0]][:40]
            self.warn(
                f"{column.name} holds text such as {example!r}, which counts as missing: {self._where(garbled)}."
            )
        return values

    def _drop_impossible(self, humidity: Floats, column: Column) -> None:
        rows = np.flatnonzero((humidity < 0) | (humidity > 110))  # a wet sensor reads a little over 100 %
        if 2 * len(rows) > np.count_nonzero(~np.isnan(humidity)):
            raise InputError(
                f"{column.name} is no relative humidity: it is {humidity[rows[0]]:g} % on {self._where(rows)}"
            )
        if len(rows):
            self.warn(
                f"{column.name} is not between 0 and 110 %, which counts as missing: {self._where(rows)}."
            )
            humidity[rows] = np.nan

    def _unit(self, role: str, column: Column, largest: float) -> str:
        unit, name = unit_named(role, column.unit), column.name
        if role == "load":
            return unit or column.unit[:20]
        if role == "humidity":
            if largest <= 1.05 and unit != "fraction":
                self.warn(
                    f"{name} stays below 1.05, so it was read as a fraction. If it is in %, set its unit."
                )
            return "fraction" if largest <= 1.05 else "%"
        if not unit:
            self.warn(
                f"{name} has no unit of strain. It was read as a fraction, and so reaches {100 * largest:.3g} %."
            )
        elif unit == "%" and self.grid.has_percent_format:
            self.warn(
                f"Some cells are formatted as percentages. If those of {name} are, set its unit to fraction."
            )
        return unit or "fraction"
