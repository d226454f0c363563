"""Finds the rows that name the columns, and gives each column its name and unit."""

import re

from .._validation import InputError
from .cells import Kind, kind_of, tidy, unit_in
from .grid import Grid, Row, sample_of
from .names import is_unit, split_heading
from .table import Column, cell_at, common_kind, filled, roles_in

_MOST_HEADER_ROWS = 5
_NUMBERED_NAME = re.compile(r"[#\s]*[a-z]+ ?(\d{1,3})\s*[\t:=]\s*(\S.*)", re.I)


def _only_units(row: Row) -> bool:
    cells = filled(row)
    return bool(cells) and all(map(is_unit, cells)) and not cells[0].startswith("[#")


def header_rows(rows: list[Row], first: int, width: int) -> list[int]:
    """Upward from the `first` row of data: the rows with a word for most columns, and rows of units."""
    found: list[int] = []
    interrupted = False
    for index in range(first - 1, max(first - 30, -1), -1):
        cells = filled(rows[index])
        words = sum(kind_of(cell) == "text" for cell in cells)
        wordy = len(cells) >= max(2, width / 2) and 2 * words > len(cells)
        if _only_units(rows[index]) or (wordy and (not interrupted or len(roles_in(rows[index])) >= 2)):
            found.append(index)
        elif cells and any(roles_in(rows[below]) for below in found):
            break  # the names are found, and this is the preamble
        elif cells and found:
            interrupted = True
    return found[:_MOST_HEADER_ROWS]


def _listed_names(above: list[Row], width: int) -> Row:
    """From lines such as "Column 2: Stress (MPa)", if there is one for every column."""
    matches = (_NUMBERED_NAME.fullmatch("\t".join(filled(row))) for row in above[-200:])
    names = {int(match[1]): match[2] for match in matches if match}
    return (
        tuple(names[number] for number in range(1, width + 1))
        if names.keys() == set(range(1, width + 1))
        else ()
    )


def _aligned(header: Row, sample: list[Row], kinds: list[Kind], line: str | None) -> Row:
    """The header with each name above its column. `line` is its text, where spaces separate."""
    if line is None:
        # R writes no name above its row numbers.
        numbered = [tidy(row[0]) for row in sample[:2]] == ["1", "2"]
        one_short = all(len(row) == len(header) + 1 and tidy(row[-1]) for row in sample)
        return ("", *header) if numbered and one_short else header
    header = header[1:] if header[:1] == ("#",) and len(header) > len(kinds) else header
    clocks = [place for place in range(1, len(kinds)) if kinds[place - 1 : place + 1] == ["date", "clock"]]
    for names in header, tuple(re.split(r"\s{2,}|\t", line.lstrip("# ").strip())):
        if len(names) == len(kinds):
            return names
        if clocks and len(names) == len(kinds) - 1:  # one name for a date and its time
            return (*names[: clocks[0]], "", *names[clocks[0] :])
    return ()  # names that cannot be placed are worse than none


def _has_leading_zero(row: Row) -> bool:
    return any(re.fullmatch(r"0\d{1,2}", cell) for cell in row[1:])


def _refuse_comma_clash(rows: list[Row], lines: list[int], width: int) -> None:
    """Decimal commas split numbers in two, so that rows of whole numbers have more cells than the header."""
    if any("." in cell and kind_of(cell) == "number" for row in sample_of(rows) for cell in row):
        return
    wide = [(line, row) for line, row in zip(lines, rows, strict=True) if len(row) > width]
    if len({len(row) for row in rows}) == 1:
        # Rows that are all padded alike are no sign of it, unless a number spills over or reads like "05".
        clashes = [
            (line, row) for line, row in wide if any(map(str.isdigit, row[width:])) or _has_leading_zero(row)
        ]
    else:
        clashes = [(line, row) for line, row in wide if row[width].isdigit() or len(row) > width + 1]
        clashes = clashes if len(clashes) > 1 else []  # one row may well have a serial number added
    if clashes:
        line, row = clashes[0]
        raise InputError(
            f"line {line} has {len(row)} cells under {width} names: the comma seems to be both separator and "
            "decimal mark. Export the file again with semicolons, or with decimal points"
        )


def _column(place: int, headers: list[Row], sample: list[str]) -> Column:
    cells = [" ".join(tidy(cell_at(row, place)).split())[:300] for row in headers]
    name, *others = [cell for cell in cells if cell] or [""]
    headings = [split_heading(cell) for cell in (name, *(cell for cell in others if not is_unit(cell)))]
    unit = next(filter(is_unit, others), "").strip("[]() ") or max(map(unit_in, sample))
    if unit and not headings[0].unit:
        headings = [heading._replace(unit=heading.unit or unit) for heading in headings]
        name = name and f"{name} [{unit}]"
    return Column(name or f"Column {place + 1}", place, common_kind(sample), sample, headings)


def name_columns(
    grid: Grid, found: list[int], body: list[Row], lines: list[int], samples: list[list[str]]
) -> list[Column]:
    kinds, sample = list(map(common_kind, samples)), sample_of(body)
    headers = [
        _aligned(grid.rows[index], sample, kinds, grid.lines[index] if grid.lines else None)
        for index in found
    ]
    # The names are in the row that says the most; of equals, the one nearest to the data.
    headers.sort(key=lambda row: (-len(roles_in(row)), _only_units(row)))
    listed = _listed_names(grid.rows[: lines[0] - 1], len(samples))
    if listed and len(roles_in(listed)) > len(roles_in(headers[0] if headers else ())):
        headers = [listed]
    if headers and grid.separator == "comma":
        _refuse_comma_clash(body, lines, len(headers[0]))
    return [_column(place, headers, cells) for place, cells in enumerate(samples)]
