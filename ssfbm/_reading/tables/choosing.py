"""Picks the block that holds the data, and makes a table of it."""

import numpy as np

from ..._validation import InputError
from ..cells.grid import Grid, Row, cell_at, filled, sample_of
from ..cells.kinds import kind_of
from ..names import split_heading
from .blocks import Block, find_blocks, has_moment, width_of
from .header import header_rows, name_columns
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


def _skipped(rows: list[Row], start: int, indices: list[int], rivals: list[Block]) -> dict[str, list[int]]:
    elsewhere = sorted(index for rival in rivals for index in rival.indices)
    left = np.arange(len(rows)) >= start
    left[indices + elsewhere] = False
    strays = [index for index in np.flatnonzero(left).tolist() if rows[index] and filled(rows[index])]
    return {"no data": [index + 1 for index in strays], "another table": [index + 1 for index in elsewhere]}


def find_table(grid: Grid, names: list[str]) -> Table:
    """`names` are those of columns that it should have."""
    rows, wanted = grid.rows, {split_heading(name).words for name in names}
    blocks = sorted(find_blocks(rows), key=lambda block: -len(block.indices))
    if not blocks:
        line = next((index + 1 for index, row in enumerate(rows) if filled(row)), 1)
        raise InputError(
            f"there are no rows of data: no line from line {line} on holds both a time and a value"
        )
    block = max(blocks[:_MOST_BLOCKS_WEIGHED], key=lambda block: _weight(rows, block, wanted))
    indices, figures = block.indices, filled(rows[block.indices[0]])
    # One figure for every column and then an empty line: the channels' counts or rates.
    if indices[1:] and len(set(figures)) == 1 < len(figures) and figures[0].strip("0.,"):
        indices = indices if filled(rows[indices[0] + 1]) else indices[1:]

    body, lines = [rows[index] for index in indices], [index + 1 for index in indices]
    sample = sample_of(body)
    samples = [[cell_at(row, place) for row in sample] for place in range(max(map(width_of, sample)))]
    found = header_rows(rows, indices[0], sum(common_kind(cells) != "empty" for cells in samples))
    above = range(indices[0])[-_LONGEST_PREAMBLE:]
    preamble = [rows[index] for index in above if index not in found[:1] and filled(rows[index])]
    rivals = [other for other in blocks if _is_rival(rows, other, block)]
    skipped = _skipped(rows, max(found, default=indices[0] - 1) + 1, indices, rivals)
    table = Table(
        grid, body, lines, name_columns(grid, found, body, lines, samples), preamble, block.titles, skipped
    )
    apply_labels(table, preamble + rows[lines[-1] : lines[-1] + 200])
    return table
