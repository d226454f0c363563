"""A file's table, once it has been found."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import SupportsIndex

import numpy as np

from ..._model.quantities import unit_ratio, unit_spelt
from ..._result import Floats
from ..cells.grid import Grid, Row, cell_at
from ..cells.kinds import DATA, Kind, kind_of, to_numbers, unit_in
from ..names import Heading, roles_named


@lru_cache(maxsize=64)  # a row is looked at several times, and headers come again
def kinds_in(row: Row) -> tuple[Kind, ...]:
    return tuple(map(kind_of, row))


@lru_cache(maxsize=64)
def roles_in(row: Row) -> set[str]:
    return {
        role
        for cell, kind in zip(row, kinds_in(row), strict=True)
        if kind == "text"
        for role in roles_named(cell)
    }


def some(items: Sequence[object], most: int = 12) -> str:
    more = len(items) - most
    return ", ".join(map(str, items[:most])) + (f" and {more:,} more" if more > 0 else "")


def spell_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {some(lines, 8)}"


def common_kind(cells: list[str]) -> Kind:
    kinds = Counter(map(kind_of, cells))
    if kinds["stamp"]:  # midnight is often written as a bare date
        kinds["stamp"] += kinds.pop("date", 0)
    best = max(DATA, key=kinds.__getitem__)
    if 4 * kinds[best] > kinds["text"]:
        return best
    return "text" if kinds["text"] else "empty"


@dataclass
class Column:
    name: str
    place: int  # in a row
    kind: Kind
    sample: list[str]
    headings: list[Heading]  # the first is from the row of names, the others from further header rows
    only_where: tuple[int, str] | None = None  # a place and a label, for one sensor of a shared column
    legend: Heading | None = None  # what the file says that the name stands for

    @property
    def words(self) -> str:
        return self.headings[0].words

    @property
    def unit(self) -> str:
        return self.headings[0].unit

    @cached_property
    def numbers(self) -> Floats:
        """Those of the sample, to judge the column by."""
        numbers = to_numbers(self.sample, ",")
        return numbers[~np.isnan(numbers)]

    @property
    def one_way_fraction(self) -> float:
        """Of the steps between its numbers: 1 if they only rise or only fall, and 0 if they stand still."""
        steps = np.diff(self.numbers)
        return float(max((steps >= 0).mean(), (steps <= 0).mean())) if steps.any() else 0

    def values(self, rows: list[Row], decimal: str, usual_marks: bool = True) -> Floats:
        """In the column's unit, even where the cells have their own, as in "30 s" and "2 min"."""
        cells = self.cells(rows)
        values = to_numbers(cells, decimal, usual_marks)
        if len(set(map(unit_in, self.sample)) - {""}) > 1:
            units = list(map(unit_in, cells))
            ratios = {unit: unit_ratio(unit_spelt(unit), unit_spelt(self.unit)) or 1 for unit in set(units)}
            values *= np.array([ratios[unit] for unit in units])
        return values

    def cells(self, rows: list[Row]) -> list[str]:
        if self.only_where:
            place, label = self.only_where
            return [cell_at(row, self.place) if cell_at(row, place) == label else "" for row in rows]
        try:
            return list(map(itemgetter(self.place), rows))
        except IndexError:
            return [cell_at(row, self.place) for row in rows]


@dataclass
class Table:
    grid: Grid
    rows: list[Row]
    lines: list[int]
    columns: list[Column]
    preamble: list[Row]
    titles: dict[int, list[Row]]  # the rows above each block, by the block's first line
    skipped: dict[str, list[int]]  # lines, by the reason
    layout: dict[str, int]  # the lines of names and units, and the first and last of data

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def where(self, rows: Iterable[SupportsIndex]) -> str:
        return spell_lines([self.lines[row] for row in rows])

    def cells(self, column: int) -> list[str]:
        return self.columns[column].cells(self.rows)
