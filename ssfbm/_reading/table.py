"""A file's table, once it has been found."""

from collections import Counter
from dataclasses import dataclass, field

from .cells import DATA, Kind, kind_of, tidy
from .grid import Row
from .names import Heading, roles_named


def cell_at(row: Row, place: int) -> str:
    return row[place] if place < len(row) else ""


def filled(row: Row) -> list[str]:
    return [cell for cell in map(tidy, row) if cell]


def roles_in(row: Row) -> set[str]:
    return {role for cell in row if kind_of(cell) == "text" for role in roles_named(cell)}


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

    @property
    def words(self) -> str:
        return self.headings[0].words

    @property
    def unit(self) -> str:
        return self.headings[0].unit

    def cells(self, rows: list[Row]) -> list[str]:
        if self.only_where:
            place, label = self.only_where
            return [cell_at(row, self.place) if cell_at(row, place) == label else "" for row in rows]
        return [row[self.place] if self.place < len(row) else "" for row in rows]


@dataclass
class Table:
    rows: list[Row]
    lines: list[int]
    columns: list[Column]
    preamble: list[Row]
    skipped: dict[str, list[int]] = field(default_factory=dict)  # lines, by the reason

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def cells(self, column: int) -> list[str]:
        return self.columns[column].cells(self.rows)
