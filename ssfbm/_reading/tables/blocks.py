"""Splits a file's rows into blocks: runs of like rows, joined where they continue one another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter

from ..._validation import InputError
from ..cells.grid import MAX_COLUMNS, Row, filled, width_of
from ..cells.kinds import DATA, MOMENTS, Kind, kind_of, to_number
from ..names import IDENTITY, SUMMARY
from .header import header_rows, only_units
from .table import kinds_in, roles_in

_CLOSELY_READ_ROWS = 1000  # further from both ends, a digit in the right place is proof enough of data
_BATCH = 500  # such rows are looked at together
_LONGEST_SUMMARY = 12
_NUMBER_STARTS = frozenset("0123456789+-")


@dataclass
class Block:
    model: Row  # a typical row
    has_header: bool
    is_summary: bool
    indices: list[int] = field(default_factory=list)
    titles: dict[int, list[Row]] = field(default_factory=dict)  # the rows above each run, by its first line


def holds_values(row: Row) -> bool:
    if not 0 < len(row) <= MAX_COLUMNS:
        return False
    values, words = sum(map(kinds_in(row).count, DATA)), kinds_in(row).count("text")
    if not values:
        return not words and any(map(str.isalpha, filled(row)))  # NaN, but not a line of dashes
    is_comment = row[0].lstrip().startswith(("#", "//")) and kind_of(row[0]) == "text"
    return not (is_comment or (words > values and len(roles_in(row)) >= 2) or (values == 1 and words > 4))


def has_moment(row: Row) -> bool:
    return any(kind in kinds_in(row) for kind in MOMENTS)


def _is_labelled(row: Row) -> bool:
    return kind_of(filled(row)[0]) == "text"


def _sums_up(row: Row) -> bool:
    return bool(SUMMARY.fullmatch(filled(row)[0].rstrip(":.")))


@lru_cache(maxsize=64)
def _match(kinds: tuple[Kind, ...], others: tuple[Kind, ...]) -> bool:
    pairs = [pair for pair in zip(kinds, others, strict=False) if {*pair} <= {*DATA, "text"}]
    first = next((pair for pair in pairs if pair != ("text", "text")), ("", ""))
    return first[0] == first[1] or any(own in MOMENTS and other in MOMENTS for own, other in pairs)


def _alike(row: Row, other: Row) -> bool:
    """Whether both have a date in one place, or their first values are of one kind: "Range, 0" and "5, 0" are not."""
    return _match(kinds_in(row), kinds_in(other)) and _sums_up(row) == _sums_up(other)


def _begin_with_numbers(rows: Sequence[Row], key: int, length: int) -> bool:
    """Whether all have this length, and a digit or a sign first in the cell at `key`."""
    if set(map(len, rows)) != {length}:
        return False
    cells = list(map(itemgetter(key), rows))
    return min(cells)[:1] in _NUMBER_STARTS and max(cells)[:1] in _NUMBER_STARTS


def _runs(rows: list[Row]) -> list[list[int]]:
    """Rows with values, broken off at text, at an unlike row, and at an empty line if the width changes."""
    runs: list[list[int]] = []
    run: list[int] = []
    key = length = strays = 0
    quick, index = range(_CLOSELY_READ_ROWS, len(rows) - 50), -1
    while (index := index + 1) < len(rows):
        row = rows[index]
        if run and len(row) == length and row[key][:1] in _NUMBER_STARTS and index in quick:
            batch = rows[index : min(index + _BATCH, quick.stop)] if index % _BATCH == 0 else ()
            count = len(batch) if batch and _begin_with_numbers(batch, key, length) else 1
            run += range(index, index + count)
            index += count - 1
            continue
        if holds_values(row):
            last = rows[run[-1]] if run else ()
            if not (run and _alike(row, last) and (run[-1] == index - 1 or width_of(row) == width_of(last))):
                runs.append(run := [])
            run.append(index)
            key = next((place for place, cell in enumerate(row) if cell[:1] in _NUMBER_STARTS), 0)
            length = len(row)
        elif filled(row):
            run, strays = [], strays + 1
        if strays + len(runs) > 50_000 + len(rows) // 5 and not run:
            raise InputError(f"most lines hold no data, for example line {index + 1}")
    return runs


def _names_other_columns(header: list[Row], model: Row, is_set_off: bool) -> bool:
    """As opposed to a remark among the data, or a title such as "Specimen, B"."""
    names, roles = filled(header[0]), len(roles_in(header[0]))
    if roles >= 2 or any(map(only_units, header)):
        return True
    is_title = not names or re.match(rf"{IDENTITY}|sample|.*:$", names[0], re.I)
    return len(set(names)) >= len(filled(model)) and not is_title and (is_set_off or len(names) > 2)


def _goes_on(rows: list[Row], block: Block, row: Row) -> bool:
    """Whether the row's first number is about the next in the block's sequence."""
    before, last, own = (
        to_number(filled(each)[0], ",") for each in (*(rows[i] for i in (block.indices[-2:] * 2)[-2:]), row)
    )
    return last <= own <= last + 3 * (last - before)


def _is_summary(
    rows: list[Row], run: list[int], title: list[Row], block: Block | None, is_last: bool
) -> bool:
    """A few rows under a title that says so, or at the very end, out of sequence and narrower or named anew."""
    usual = next(iter(block.titles.values())) if block else []
    lines = [" ".join(filled(row)) for row in title[-2:] if row not in usual]
    if any(len(line.split()) <= 4 and SUMMARY.search(line) and not re.search(r"\d", line) for line in lines):
        return len(run) <= _LONGEST_SUMMARY
    if (
        not (block and is_last and len(run) < 4)
        or has_moment(rows[run[0]])
        or _goes_on(rows, block, rows[run[0]])
    ):
        return False
    above = rows[run[0] - 1]
    is_named_anew = (
        _names_other_columns([above], block.model, True) and not roles_in(above) and not only_units(above)
    )
    return is_named_anew or max(width_of(rows[index]) for index in run) < width_of(block.model)


def _continued(blocks: list[Block], model: Row, has_header: bool) -> Block | None:
    """The recent block that such rows go on with. Below a header, that is never a scrap of the preamble."""
    for block in blocks[:-4:-1]:
        is_scrap = not block.has_header and (len(block.indices) <= 2 or _is_labelled(block.model))
        if not block.is_summary and _alike(model, block.model) and not (has_header and is_scrap):
            return block
    return None


def find_blocks(rows: list[Row]) -> list[Block]:
    blocks: list[Block] = []
    by_header: dict[tuple[Row, ...], Block] = {}
    floor, runs = -1, _runs(rows)
    for run in runs:
        model, above = rows[run[len(run) // 2]], range(max(floor + 1, run[0] - 30), run[0])
        found = header_rows(rows, run[0], len(filled(model)), floor)
        title = [rows[index] for index in above if index not in found and filled(rows[index])]
        header = [rows[index] for index in found]
        key = tuple(map(filled, [*header[:1], *filter(only_units, header[1:])]))

        block = by_header.get(key)
        if not block and not (header and _names_other_columns(header, model, min(found) > above.start)):
            block = _continued(blocks, model, bool(header))
        follows_data = any(each.has_header or not _is_labelled(each.model) for each in blocks[-3:])
        is_summary = _sums_up(model) or (
            follows_data and _is_summary(rows, run, title, block, run is runs[-1])
        )
        if not block or is_summary or not _alike(model, block.model):
            blocks.append(block := Block(model, bool(header), is_summary))
        block.indices += run
        block.titles[run[0] + 1] = title
        if len(run) > 2 or not _is_labelled(model):  # "Range, 0, 100" may lie between a header and its data
            floor = run[-1]
            for each in (key, key[:1]) if key and not is_summary else ():
                by_header.setdefault(each, block)
    return blocks
