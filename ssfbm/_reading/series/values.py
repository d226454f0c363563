"""Turns a column into values in known units, and warns of whatever is in doubt."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._model.quantities import NEWTONS, number_in, split_amount
from ..._remark import Remark
from ..._result import Floats
from ..._validation import InputError, problems_at
from ..cells.kinds import decimal_mark_shown, is_ambiguous, kind_of, tidy, to_number
from ..choices import Choices, refused
from ..measurement import Reading
from ..tables.table import Column, Table
from ..units import SIZES, unit_named
from .spikes import find_spikes

# What each is, and its highest value in %. A wet sensor reads a little over 100 %.
_POSSIBLE = {"humidity": ("relative humidity", 110), "moisture_content": ("moisture content", 300)}


def _votes(cells: Iterable[str]) -> Counter[str]:
    return Counter(filter(None, map(decimal_mark_shown, cells)))


@dataclass
class ValueReader:
    table: Table
    chosen: Choices
    reading: Reading

    def warn(self, warning: str) -> None:
        self.reading.warnings.append(warning)

    def decimal_mark(self, column: Column) -> str:
        """As chosen, or as the column's own cells show, or else the other columns'."""
        own = _votes(column.sample)
        if self.chosen.decimal:
            mark = "." if self.chosen.decimal == "point" else ","
            if own and mark not in own and self.table.grid.separator:
                proof = next(filter(decimal_mark_shown, column.sample))
                raise InputError(
                    {("decimal",): f"cannot be a {self.chosen.decimal}: {column.name} holds {proof}"}
                )
            return mark
        if own:
            return max(own, key=own.__getitem__)
        example = next(filter(is_ambiguous, column.sample), None)
        if example is None:
            return "."
        written = "," if "," in example else "."
        votes = _votes(cell for other in self.table.columns for cell in other.sample)
        mark = max(
            votes, key=votes.__getitem__, default="." if self.table.grid.separator == "comma" else written
        )
        if mark != written or (written == "," and not votes):
            meaning = "a decimal mark" if mark == written else "a mark between thousands"
            self.warn(
                f"In {column.name}, numbers such as {tidy(example)} are ambiguous. "
                f"They were read with {meaning}: set the decimal mark to be sure."
            )
        return mark

    def _gauge_length(self, column: Column) -> float:
        """In the column's unit."""
        given, unit = self.chosen.gauge_length, unit_named("length", column.unit)
        with problems_at("gauge_length"):
            if split_amount(given) and not unit:
                raise InputError(f"must be a bare number, since {column.name} has no unit of length")
            length = number_in(unit or "", given)
            if not 0 < length < np.inf:
                raise InputError(f"must be greater than 0, not {given}")
        return length

    def read(self, role: str, column: Column) -> Floats:
        """Humidity and moisture content in %, strain as a fraction, load in its own unit."""
        values = self._numbers(column)
        if self.chosen.spikes != "keep":
            self._drop_spikes(values, role, column)
        if role == "strain" and self.chosen.gauge_length:
            length = self._gauge_length(column)
            values, told = values / length, f"over a gauge length of {length:g} {column.unit}".strip()
        else:
            unit = getattr(self.chosen, f"{role}_unit") or self._unit(role, column, np.nanmax(np.abs(values)))
            self.reading.choices[f"{role}_unit"] = unit
            values = values * SIZES[role][unit] if role in SIZES else values
            told = "as a fraction" if unit == "fraction" else f"in {unit or 'an unknown unit'}"
        if role == "load" and self.chosen.cross_section:
            values = self._stress(values, column, self.chosen.cross_section)
            told += f", over {self.chosen.cross_section:g} mm² to give MPa"
        if role in _POSSIBLE:
            self._drop_impossible(values, column, *_POSSIBLE[role])
        if role == "moisture_content" and re.search(r"\bw\.?b\b|wet.basis", column.name, re.I):
            values, told = (
                100 * values / np.maximum(100 - values, 1),
                f"{told}, converted from wet to dry mass",
            )
        if (missing := np.isnan(values).sum()) and not column.only_where:
            told += f"; {missing:,} missing"
        self.reading.notes.append(f"{role.replace('_', ' ').capitalize()}: {column.name}, {told}.")
        return values

    def _stress(self, forces: Floats, column: Column, area: float) -> Floats:
        unit = unit_named("load", self.reading.choices["load_unit"]) or ""
        if unit not in NEWTONS:
            found = f"is in {unit}" if unit else "has no unit of force: set the load unit"
            reason = Remark(
                f"divides a force, but {column.name} {found}", "wrong_unit", choices=("load_unit",)
            )
            raise InputError({("cross_section",): reason})
        return forces * NEWTONS[unit] / area

    def _drop_spikes(self, values: Floats, role: str, column: Column) -> None:
        wrong, doubtful = find_spikes(values, role)
        if role in _POSSIBLE:  # these get a plainer reason later
            wrong, doubtful = (
                rows[(values[rows] >= 0) & (values[rows] <= _POSSIBLE[role][1])] for rows in (wrong, doubtful)
            )
        if len(wrong):
            text = (
                f"{column.name} leaps to {values[wrong[0]]:g}, far outside its other values, which counts as missing: "
                f"{self.table.where(wrong)}. If that is real, set spikes to keep."
            )
            self.warn(Remark(text, "spike_dropped", choices=("spikes",)))
        if len(doubtful):
            text = (
                f"{column.name} leaps to {values[doubtful[0]]:g}, far from its neighbours: "
                f"{self.table.where(doubtful)}. If that is a fault, drop the line."
            )
            self.warn(Remark(text, "spike", choices=("drop_lines",)))
        values[wrong] = np.nan

    def _numbers(self, column: Column) -> Floats:
        marks, decimal = [tidy(mark).lower() for mark in self.chosen.missing or ()], self.decimal_mark(column)
        values = column.values(self.table.rows, decimal, usual_marks="none" not in marks)
        if marks:
            values[np.isin(values, [to_number(mark, decimal) for mark in marks])] = np.nan
        gaps = np.flatnonzero(np.isnan(values))
        cells = column.cells(self.table.rows) if len(gaps) else []
        if len(gaps) == len(values):
            reason = f"{self.table.where([0])}: {cells[0][:40]!r} in {column.name} is not a number"
            raise refused(reason, "not_a_number", "cell_unit", "first_line")
        gaps = gaps[[tidy(cells[row]).lower() not in marks for row in gaps]] if marks and len(gaps) else gaps
        if garbled := [row for row in gaps if kind_of(cells[row]) not in ("empty", "missing", "number")]:
            example = cells[garbled[0]][:40]
            self.warn(
                f"{column.name} holds text such as {example!r}, which counts as missing: {self.table.where(garbled)}."
            )
        return values

    def _drop_impossible(self, values: Floats, column: Column, what: str, highest: float) -> None:
        rows = np.flatnonzero((values < 0) | (values > highest))
        where = self.table.where(rows)
        if 2 * len(rows) > np.count_nonzero(~np.isnan(values)):
            raise InputError(f"{column.name} is no {what}: it is {values[rows[0]]:g} % on {where}")
        if len(rows):
            self.warn(f"{column.name} is not between 0 and {highest} %, which counts as missing: {where}.")
            values[rows] = np.nan

    def _is_shown_as_percent(self, column: Column) -> bool:
        """Such a cell of a workbook stores a fraction, whatever the header says."""
        if not (lines := self.table.grid.percentages.get(column.place)):
            return False
        shown = [
            line in lines
            for line, cell in zip(self.table.lines, column.cells(self.table.rows), strict=True)
            if cell
        ]
        if any(shown) and not all(shown):
            self.warn(f"Only some cells of {column.name} are formatted as percentages. Check their values.")
        return 2 * sum(shown) > len(shown)

    def _unit(self, role: str, column: Column, largest: float) -> str:
        written = column.unit or (column.legend.unit if column.legend else "")
        if role == "load":
            return unit_named(role, written) or column.unit[:20]
        unit, name = (
            "fraction" if self._is_shown_as_percent(column) else unit_named(role, written),
            column.name,
        )
        if role in _POSSIBLE:
            if largest <= 1.05 and unit != "fraction":
                self.warn(
                    f"{name} stays below 1.05, so it was read as a fraction. If it is in %, set its unit."
                )
            return "fraction" if largest <= 1.05 or (unit == "fraction" and largest <= 3) else "%"
        if not unit and unit_named("length", written):
            raise InputError({("gauge_length",): f"is needed to make a strain of {name}, which is a length"})
        if not unit:
            self.warn(
                f"{name} has no unit of strain. It was read as a fraction, and so reaches {100 * largest:.3g} %."
            )
        return unit or "fraction"
