"""Finds the table among a file's rows."""

from collections import Counter

from .._validation import InputError
from .cells import DATA, Kind, kind_of, tidy
from .grid import MAX_COLUMNS, Grid, Row, sample_of
from .header import header_rows, name_columns
from .labels import apply_labels
from .table import Table, cell_at, common_kind, filled, roles_in

_CLOSELY_READ_ROWS = 1000  # further down, a digit in the right place is proof enough of data


def _is_data(row: Row, key: int | None = None) -> bool:
    """Whether a row holds values. With `key`, the fullest column, a single value there will do."""
    kinds = Counter(map(kind_of, row))
    values, words = sum(kinds[kind] for kind in DATA), kinds["text"]
    if not values or (row[0].lstrip().startswith(("#", "//")) and kind_of(row[0]) == "text"):
        return False
    if key is None:
        return values >= 2 or (kinds["missing"] > 0 and not words)
    names_columns = (words > values and len(roles_in(row)) >= 2) or (values == 1 and words > 4)
    return (values >= 2 or kind_of(cell_at(row, key)) in DATA) and not names_columns


def _columns_of(rows: list[Row]) -> list[list[str]]:
    width = max(
        max((place for place, cell in enumerate(row[:MAX_COLUMNS]) if tidy(cell)), default=0) for row in rows
    )
    return [[cell_at(row, place) for row in rows] for place in range(width + 1)]


def _blocks(rows: list[Row], key: int) -> tuple[list[list[int]], list[int]]:
    """Runs of data rows, split wherever other column names begin; and the other rows that are not empty."""
    blocks: list[list[int]] = [[]]
    others, seen = [], set()
    for index, row in enumerate(rows):
        if (index >= _CLOSELY_READ_ROWS and key < len(row) and row[key][:1].isdigit()) or _is_data(row, key):
            blocks[-1].append(index)
        elif cells := tuple(filled(row)):
            others.append(index)
            if len(others) > 50_000 + len(rows) // 10:
                raise InputError(f"most lines hold no data, for example line {index + 1}")
            # The same header again is only a page break.
            if blocks[-1] and cells not in seen and len(cells) > 1 and len(roles_in(row)) >= 2:
                blocks.append([])
            if len(blocks[-1]) < 2:
                seen.add(cells)
    return blocks, others


def _first_of_the_data(rows: list[Row], block: list[int], kinds: list[Kind]) -> int:
    """Rows such as "Range, 0, 100" hold numbers too, but lie above the names or do not look like the rest."""
    top = range(min(block[len(block) // 2], _CLOSELY_READ_ROWS))
    names = [index for index in top if not _is_data(rows[index]) and len(roles_in(rows[index])) >= 2]
    header = min((index for index in names if filled(rows[index]) == filled(rows[names[-1]])), default=-1)

    def belongs(index: int) -> bool:
        cells = filled(rows[index])
        pairs = zip(kinds, map(kind_of, rows[index]), strict=False)
        usual, own = next(
            ((usual, own) for usual, own in pairs if usual in DATA and own != "empty"), (None, None)
        )
        misfit = own == "text" or (usual == "number" and own in ("date", "clock", "stamp"))
        # One figure for every column and then an empty line: the channels' counts or rates.
        stands_apart = len(set(cells)) == 1 and not filled(rows[min(index + 1, len(rows) - 1)])
        return index > header and not misfit and not (stands_apart and cells[0].strip("0.,"))

    return next(filter(belongs, block), block[0])


def find_table(grid: Grid) -> Table:
    rows = grid.rows
    likely = [row for row in sample_of(rows) if len(row) <= MAX_COLUMNS and _is_data(row)]
    if not likely:
        line = next((index + 1 for index, row in enumerate(rows) if filled(row)), 1)
        raise InputError(
            f"there are no rows of data: no line from line {line} on holds both a time and a value"
        )
    columns = _columns_of(likely)
    fullness = [sum(kind_of(cell) in DATA for cell in cells) // 5 for cells in columns]
    blocks, others = _blocks(rows, key=fullness.index(max(fullness)))
    block = max(blocks, key=len)
    if not block:
        raise InputError("there are no rows of data below the header")

    first = _first_of_the_data(rows, block, list(map(common_kind, columns)))
    above, block = block[: block.index(first)], block[block.index(first) :]
    body, lines = [rows[index] for index in block], [index + 1 for index in block]
    columns = _columns_of(sample_of(body))
    found = header_rows(rows, first, sum(common_kind(cells) != "empty" for cells in columns))

    preamble = [row for row in rows[: min(found, default=first)][:200] if filled(row)]
    table = Table(body, lines, name_columns(grid, found, body, lines, columns), preamble)
    apply_labels(table)
    strays = [index for index in above if index > max(found, default=-1)] + [
        index for index in others if index > first
    ]
    table.skipped["no data"] = [index + 1 for index in strays]
    elsewhere = (other for other in blocks if len(other) > 2 and first not in other)
    table.skipped["another table"] = [index + 1 for other in elsewhere for index in other]
    return table
