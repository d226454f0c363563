"""Finds the table among a file's rows: its data, its header, and what surrounds them."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from .._validation import InputError
from .cells import DATA, Kind, kind_of, tidy, unit_in
from .grid import MAX_COLUMNS, Grid, Row, sample_of
from .names import Heading, is_unit, roles_named, split_heading

_CLOSELY_READ_ROWS = 1000
_MOST_HEADER_ROWS = 5


@dataclass
class Column:
    name: str
    kind: Kind
    sample: list[str]
    headings: list[Heading]  # the first is from the row of names, the others from further header rows

    @property
    def unit(self) -> str:
        return self.headings[0].unit


@dataclass
class Table:
    rows: list[Row]
    lines: list[int]
    columns: list[Column]
    preamble: list[Row]
    skipped: dict[str, list[int]] = field(default_factory=dict)  # lines, by the reason
    warnings: list[str] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    @cached_property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def _filled(row: Row) -> list[str]:
    return [cell for cell in map(tidy, row) if cell]


def _is_data(row: Row, key: int | None = None) -> bool:
    """A row of values, or one that has a value in the `key` column and does not name columns."""
    kinds = Counter(map(kind_of, row))
    values = sum(kinds[kind] for kind in DATA)
    if not values or (row[0].lstrip().startswith(("#", "//")) and kind_of(row[0]) == "text"):
        return False
    if key is None:
        return values >= 2 or values + kinds["missing"] >= 2 > kinds["text"] + 1
    has_key = key < len(row) and kind_of(row[key]) in DATA
    return (has_key or values >= 2) and not (
        (kinds["text"] > values and len(_roles_in(row)) >= 2) or values == 1 < kinds["text"] - 3
    )


def _roles_in(row: Row) -> set[str]:
    return {role for cell in row if kind_of(cell) == "text" for role in roles_named(cell)}


def _common_kind(cells: list[str]) -> Kind:
    kinds = Counter(map(kind_of, cells))
    if kinds["stamp"]:  # midnight is often written as a bare date
        kinds["stamp"] += kinds.pop("date", 0)
    best: Kind = max(DATA, key=kinds.__getitem__)
    return best if kinds[best] * 4 > kinds["text"] else "text" if kinds["text"] else "empty"


def _blocks(rows: list[Row], key: int) -> tuple[list[list[int]], list[int]]:
    """Runs of data rows, split wherever other column names begin; and the remaining rows that are not empty."""
    blocks: list[list[int]] = [[]]
    others, seen = [], set()
    for index, row in enumerate(rows):
        if (index >= _CLOSELY_READ_ROWS and key < len(row) and row[key][:1].isdigit()) or _is_data(row, key):
            blocks[-1].append(index)
        elif filled := tuple(_filled(row)):
            others.append(index)
            if len(others) > 50_000 + len(rows) // 10:
                raise InputError(f"most lines hold no data, for example line {index + 1}")
            # The same header again is only a page break.
            if blocks[-1] and filled not in seen and len(filled) > 1 and len(_roles_in(row)) >= 2:
                blocks.append([])
            if len(blocks[-1]) < 2:
                seen.add(filled)
    return blocks, others


def _drop_preamble(rows: list[Row], block: list[int], kinds: list[Kind]) -> list[int]:
    """Rows such as "Range, 0, 100" may hold numbers too, but do not look like the rows below."""

    def fits(row: Row) -> bool:
        pairs = [(kind_of(cell), kind) for cell, kind in zip(row, kinds, strict=False) if kind in DATA]
        return bool(pairs) and pairs[0][0] != "text"

    names = [
        index
        for index in range(min(block[len(block) // 2], _CLOSELY_READ_ROWS))
        if not _is_data(rows[index]) and len(_roles_in(rows[index])) >= 2
    ]
    repeats = [index for index in names if _filled(rows[index]) == _filled(rows[names[-1]])]
    start = next(
        (
            place
            for place, index in enumerate(block)
            if index > min(repeats, default=-1) and fits(rows[index])
        ),
        0,
    )
    return block[start:]


def _header_rows(rows: list[Row], first: int, width: int) -> list[int]:
    """Upward from the data: the rows with a cell for most columns, and rows of units."""
    found: list[int] = []
    for index in range(first - 1, max(first - 30, -1), -1):
        cells = _filled(rows[index])
        if (cells and all(map(is_unit, cells)) and not (len(cells) == 1 and cells[0].startswith("[#"))) or (
            len(cells) >= (max(2, width / 2) if found else 2)
            and 2 * Counter(map(kind_of, cells))["text"] > len(cells)
        ):
            found.append(index)
        elif cells and any(not all(map(is_unit, _filled(rows[below]))) for below in found):
            break  # the names are found, and this is the preamble
        if len(found) == _MOST_HEADER_ROWS:
            break
    return found


def _aligned(header: Row, body: list[Row], kinds: list[Kind], grid: Grid, line: str) -> Row:
    """The header with each name above its column."""
    if grid.separator != "space":
        # R writes no name above its row numbers.
        counts = [tidy(row[0]) for row in body[:2]] == ["1", "2"] and all(
            len(row) == len(header) + 1 and tidy(row[-1]) for row in body
        )
        return ("", *header) if counts else header
    header = header[1:] if header[:1] == ("#",) and len(header) > len(kinds) else header
    pair = next(
        (place for place in range(len(kinds) - 1) if kinds[place : place + 2] == ["date", "clock"]), None
    )
    for cells in header, tuple(re.split(r"\s{2,}|\t", line.lstrip("# ").strip())):
        if len(cells) == len(kinds):
            return cells
        if pair is not None and len(cells) == len(kinds) - 1:
            return (*cells[: pair + 1], "", *cells[pair + 1 :])
    return ()  # names that cannot be placed are worse than none


def _refuse_comma_clash(rows: list[Row], lines: list[int], width: int) -> None:
    """Decimal commas split numbers in two, so that rows of whole numbers have more cells than the header."""
    if any("." in cell and kind_of(cell) == "number" for row in sample_of(rows) for cell in row):
        return
    # Rows that are all padded alike with empty cells are no sign of it, unless a cell reads like "05".
    uneven = len({len(row) for row in rows}) > 1
    clashes = [
        (line, len(row))
        for line, row in zip(lines, rows, strict=True)
        if len(row) > width
        and (
            any(map(str.isdigit, row[width:])) or (uneven and len(row) > width + 1) or _has_leading_zero(row)
        )
    ]
    if len(clashes) > 1 or (clashes and _has_leading_zero(rows[lines.index(clashes[0][0])]) and not uneven):
        line, cells = clashes[0]
        raise InputError(
            f"line {line} has {cells} cells under {width} names: the comma seems to be both separator and decimal "
            "mark. Export the file again with semicolons, or with decimal points"
        )


def _has_leading_zero(row: Row) -> bool:
    return any(re.fullmatch(r"0\d{1,2}", cell) for cell in row[1:])


def find_table(grid: Grid) -> Table:
    rows = grid.rows
    candidates = [row for row in sample_of(rows) if len(row) <= MAX_COLUMNS and _is_data(row)]
    if not candidates:
        first = next((index + 1 for index, row in enumerate(rows) if _filled(row)), None)
        if first is None:
            raise InputError("there is no data")
        raise InputError(
            f"there are no rows of data: no line from line {first} on holds both a time and a value"
        )
    width = max(map(len, candidates))
    samples = [[row[column] if column < len(row) else "" for row in candidates] for column in range(width)]
    kinds = [_common_kind(cells) for cells in samples]
    key = max(range(width), key=lambda column: sum(kind_of(cell) in DATA for cell in samples[column]) // 5)

    blocks, others = _blocks(rows, key)
    block = max(blocks, key=len)
    if not block:
        raise InputError("there is no data below the header")
    kept = _drop_preamble(rows, block, kinds)
    body, lines = [rows[index] for index in kept], [index + 1 for index in kept]
    sample = [row[:MAX_COLUMNS] for row in sample_of(body)]
    width = max(len(row) - next((n for n, cell in enumerate(row[::-1]) if tidy(cell)), 0) for row in sample)
    samples = [[row[column] if column < len(row) else "" for row in sample] for column in range(width)]
    kinds = [_common_kind(cells) for cells in samples]

    found = _header_rows(rows, kept[0], sum(kind != "empty" for kind in kinds))
    headers = [
        _aligned(rows[index], sample, kinds, grid, grid.lines[index] if grid.lines else "") for index in found
    ]
    headers.sort(key=lambda row: -len(_roles_in(row)) + (all(map(is_unit, _filled(row))) and 0.5))
    table = Table(body, lines, [], [row for row in rows[: min(found, default=kept[0])][:200] if _filled(row)])
    if headers and grid.separator == "comma":
        _refuse_comma_clash(body, lines, len(headers[0]))
    table.columns = [_column(place, headers, samples[place], kinds[place]) for place in range(width)]
    for place, column in enumerate(table.columns):
        if column.name in (other.name for other in table.columns[:place]):
            column.name += f" (column {place + 1})"

    table.skipped["no data"] = sorted(
        index + 1
        for index in {*others, *block[: len(block) - len(kept)]}
        if index > max(found, default=-1) and (index > kept[0] or _is_data(rows[index]))
    )
    table.skipped["another table"] = [
        index + 1 for other in blocks if other is not block and len(other) > 2 for index in other
    ]
    if table.skipped["another table"]:
        table.warnings.append(f"The file holds several tables. The longest was read, from line {lines[0]}.")
    return table


def _column(place: int, headers: list[Row], sample: list[str], kind: Kind) -> Column:
    cells = [" ".join(tidy(row[place]).split())[:300] if place < len(row) else "" for row in headers]
    cells = [cell for cell in cells if cell] or [""]
    name, headings = (
        cells[0],
        [split_heading(cell) for cell in cells if cell is cells[0] or not is_unit(cell)],
    )
    if not headings[0].unit:
        unit = next(filter(is_unit, cells[1:]), "").strip("[]() ") or max(map(unit_in, sample))
        headings = [heading._replace(unit=heading.unit or unit) for heading in headings]
        name += f" [{unit}]" * bool(unit and name)
    return Column(name or f"Column {place + 1}", kind, sample, headings)
