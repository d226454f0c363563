"""Picks the block that holds the data, and makes a table of it."""

import numpy as np

from ..._remark import Remark
from ..._validation import InputError, problems_at
from ..cells.grid import Grid, Row, cell_at, filled, sample_of, width_of
from ..cells.kinds import kind_of
from ..choices import Choices, line_ranges, refused
from ..names import split_heading
from ..units import is_unit
from .blocks import Block, find_blocks, has_moment, holds_values
from .header import header_rows, name_columns, only_units
from .labels import apply_labels
from .table import Table, common_kind, roles_in

_MOST_BLOCKS_WEIGHED, _LONGEST_PREAMBLE = 50, 2000


def _lists_settings(rows: list[Row], block: Block) -> bool:
    """As a preamble does, whose rows each begin with another name."""
    leads = [filled(rows[index])[0] for index in block.indices[:50]]
    return kind_of(leads[0]) == "text" and len(set(leads)) > 0.6 * len(leads)


def _weight(rows: list[Row], block: Block, wanted: set[str]) -> tuple[int, float]:
    """The columns that the user named come first. Then a time and a quantity count for more than length."""
    header = [rows[index] for index in header_rows(rows, block.indices[0], len(filled(block.model)))]
    roles = {role for row in header for role in roles_in(row)}
    timed = "time" in roles or has_moment(block.model)
    weight = len(block.indices) * (10 if len(block.indices) > 3 else 2) ** (timed + bool(roles - {"time"}))
    named = wanted & {split_heading(cell[:300]).words for row in header for cell in row}
    if block.is_summary or _lists_settings(rows, block) or len(block.indices) < 2:
        return len(named) * (timed and len(block.indices) > 3), weight / 1000
    return len(named), weight


def _is_rival(rows: list[Row], other: Block, block: Block) -> bool:
    """Whether it could be data too: a table of its own, or rows among the data that are as wide."""
    if other is block or other.is_summary or len(other.indices) <= 2:
        return False
    is_among = other.indices[0] > block.indices[0] and width_of(other.model) == width_of(block.model)
    return is_among or (len(other.indices) > 2 * len(other.titles) and not _lists_settings(rows, other))


def _are_unbroken(indices: list[int]) -> bool:
    """The usual case, in which a slice is much quicker."""
    return indices[-1] - indices[0] == len(indices) - 1


def _skipped(rows: list[Row], start: int, indices: list[int], rivals: list[Block]) -> dict[str, list[int]]:
    elsewhere = sorted(index for rival in rivals for index in rival.indices)
    left = np.arange(len(rows)) >= start
    left[slice(indices[0], indices[-1] + 1) if _are_unbroken(indices) else indices] = left[elsewhere] = False
    strays = [index for index in np.flatnonzero(left).tolist() if rows[index] and filled(rows[index])]
    return {"no data": [index + 1 for index in strays], "another table": [index + 1 for index in elsewhere]}


def _columns_of(rows: list[Row]) -> list[list[str]]:
    return [[cell_at(row, place) for row in rows] for place in range(max(map(width_of, rows)))]


def _check_lines(chosen: Choices, count: int) -> None:
    above = 0
    for name in "names_line", "units_line", "first_line", "last_line":
        line = getattr(chosen, name)
        if line and line > count and name != "last_line":
            raise InputError({(name,): Remark(f"is past the file's last line, {count}", "no_such_line")})
        if line and line <= above and name in ("first_line", "last_line"):
            raise InputError({(name,): Remark(f"must be after line {above}", "no_such_line")})
        above = max(above, line or 0)


def _choose_block(rows: list[Row], blocks: list[Block], wanted: set[str], start: int) -> Block:
    """The first table from the row that the user pointed to, or else the one that weighs most."""
    if start:
        tables = [block for block in blocks if len(block.indices) > 1 and block.indices[-2] >= start]
        if tables := [block for block in tables if not _lists_settings(rows, block)] or tables:
            return min(tables, key=lambda block: next(index for index in block.indices if index >= start))
    if start or not blocks:
        line = next((index + 1 for index in range(start, len(rows)) if filled(rows[index])), start + 1)
        reason = f"there are no rows of data: no line from line {line} on holds both a time and a value"
        raise refused(reason, "no_data", "separator", "cell_unit")
    return max(blocks[:_MOST_BLOCKS_WEIGHED], key=lambda block: _weight(rows, block, wanted))


def _chosen_rows(rows: list[Row], indices: list[int], start: int, chosen: Choices) -> list[int]:
    """A chosen first or last line cuts the block, or extends it over rows that were not taken for data."""
    indices = [index for index in indices if index >= start] if start else indices
    before = range(start, indices[0]) if chosen.first_line else ()
    after = range(indices[-1] + 1, len(rows)) if chosen.last_line else ()
    first, last = ([index for index in part if holds_values(rows[index])] for part in (before, after))
    return first + indices + last if first or last else indices


def _header(rows: list[Row], guessed: list[int], first: int, chosen: Choices) -> list[int]:
    """Its rows, with that of the names first. A chosen row of units is not among them."""
    found = guessed
    if chosen.names_line:
        below = range(chosen.names_line, first)[:100]
        found = [
            chosen.names_line - 1,
            *(index for index in below if index in guessed or only_units(rows[index])),
        ]
    elif chosen.names_line == 0:
        found = []
    if chosen.units_line is not None:
        others = [index for index in found if index != chosen.units_line - 1]
        found = others[:1] + [index for index in others[1:] if not only_units(rows[index])]
    return found


def _without_dropped(indices: list[int], text: str) -> tuple[list[int], list[int]]:
    """The rows that stay, and the lines that go."""
    lines, dropped = np.array(indices) + 1, np.zeros(len(indices), bool)
    with problems_at("drop_lines"):
        for first, last in line_ranges(text):
            span = slice(*lines.searchsorted([first, last + 1]))
            if span.start == span.stop:
                raise InputError(Remark(f"has line {first}, which holds no data", "no_such_line"))
            dropped[span] = True
        if dropped.all():
            raise InputError(Remark("leaves no rows", "no_data"))
    return (lines[~dropped] - 1).tolist(), lines[dropped].tolist()


def find_table(grid: Grid, names: list[str], chosen: Choices) -> Table:
    """`names` are those of columns that it should have."""
    _check_lines(chosen, len(grid.rows))
    rows = grid.rows[: chosen.last_line] if chosen.last_line else grid.rows
    start = (
        chosen.first_line - 1 if chosen.first_line else max(chosen.names_line or 0, chosen.units_line or 0)
    )
    blocks = sorted(find_blocks(rows), key=lambda block: -len(block.indices))
    block = _choose_block(rows, blocks, {split_heading(name).words for name in names}, start)
    indices, figures = block.indices, filled(rows[block.indices[0]])
    # One figure for every column and then an empty line: the channels' counts or rates.
    if indices[1:] and len(set(figures)) == 1 < len(figures) and figures[0].strip("0.,"):
        indices = indices if filled(rows[indices[0] + 1]) else indices[1:]

    top, indices = indices[0], _chosen_rows(rows, indices, start, chosen)
    samples = _columns_of([rows[index] for index in sample_of(indices)])
    width = sum(common_kind(cells) != "empty" for cells in samples)
    found = _header(rows, header_rows(rows, min(top, indices[0]), width), indices[0], chosen)
    above = range(min(top, indices[0]))[-_LONGEST_PREAMBLE:]
    preamble = [rows[index] for index in above if index not in found[:1] and filled(rows[index])]
    is_pointed_to = start or chosen.last_line
    rivals = [] if is_pointed_to else [other for other in blocks if _is_rival(rows, other, block)]
    skipped = _skipped(rows, max(start, max(found, default=indices[0] - 1) + 1), indices, rivals)
    units_lines = (index + 1 for index in found[1:] if any(map(is_unit, filled(rows[index]))))
    layout = {
        "names_line": found[0] + 1 if found else 0,
        "units_line": next(units_lines, 0) if chosen.units_line is None else chosen.units_line,
        "first_line": indices[0] + 1,
        "last_line": indices[-1] + 1,
    }
    if chosen.drop_lines:
        indices, skipped["your choice"] = _without_dropped(indices, chosen.drop_lines)

    if _are_unbroken(indices):
        body, lines = rows[indices[0] : indices[-1] + 1], list(range(indices[0] + 1, indices[-1] + 2))
    else:
        body, lines = [rows[index] for index in indices], [index + 1 for index in indices]
    columns = name_columns(grid, found, body, lines, _columns_of(sample_of(body)), chosen)
    table = Table(grid, body, lines, columns, preamble, block.titles, skipped, layout)
    apply_labels(table, preamble + rows[lines[-1] : lines[-1] + 200])
    return table
