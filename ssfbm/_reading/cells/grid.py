"""A file as rows of text cells."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

from ..._validation import InputError
from .kinds import tidy

MAX_CELLS = 20_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 2000

Row = tuple[str, ...]
Item = TypeVar("Item")


@dataclass
class Grid:
    rows: list[Row]  # row i begins on line i + 1
    separator: str | None = None
    encoding: str | None = None
    lines: list[str] | None = None  # kept where spaces separate, since names may hold spaces too
    percentages: dict[int, set[int]] = field(default_factory=dict)  # by place: lines formatted so


def sample_of(items: list[Item], head: int = 300, spread: int = 300) -> list[Item]:
    return items[:head] + items[head :: max(len(items) // spread, 1)]


def cell_at(row: Row, place: int) -> str:
    return row[place] if place < len(row) else ""


@lru_cache(maxsize=64)
def filled(row: Row) -> Row:
    return tuple(filter(None, map(tidy, row)))


def width_of(row: Row) -> int:
    return max((place + 1 for place, cell in enumerate(row) if tidy(cell)), default=0)


def refuse_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"the table is larger than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
