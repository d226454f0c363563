"""Finds the rows that name the columns, and gives each column its name and unit."""

import re
from functools import lru_cache
from itertools import zip_longest

from ..._validation import InputError
from ..cells.grid import Grid, Row, cell_at, filled, sample_of
from ..cells.kinds import Kind, kind_of, tidy, unit_in
from ..names import split_heading
from ..units import is_unit
from .table import Column, common_kind, kinds_in, roles_in

_MOST_HEADER_ROWS = 5
_NUMBERED_NAME = re.compile(r"[#\s]*[a-z]+ ?(\d{1,3})\s*[\t:=]\s*(\S.*)", re.I)


@lru_cache(maxsize=64)
def only_units(row: Row) -> bool:
    cells = filled(row)
    return bool(cells) and all(map(is_unit, cells)) and not cells[0].startswith("[#")


def header_rows(rows: list[Row], first: int, width: int, floor: int = -1) -> list[int]:
    """Upward from the `first` row of data: the rows with a word for most columns, and rows of units."""
    found: list[int] = []
    has_names = interrupted = set_off = False
    for index in range(first - 1, max(first - 30, floor), -1):
        cells, roles, words = (
            filled(rows[index]),
            len(roles_in(rows[index])),
            kinds_in(rows[index]).count("text"),
        )
        least = width if set_off else 1 if width == roles == 1 and not has_names else max(2, width / 2)
        wordy = len(cells) >= least and 2 * words > len(cells)
        if only_units(rows[index]) or (wordy and (not interrupted or roles >= 2)):
            found.append(index)
            has_names |= roles > 0
        elif cells and has_names:
            break  # this is the preamble
        elif cells and found:
            interrupted = True
        set_off |= has_names and not cells
    # The names are in the row that says the most; of equals, the one nearest to the data.
    return sorted(
        found[:_MOST_HEADER_ROWS], key=lambda index: (-len(roles_in(rows[index])), only_units(rows[index]))
    )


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
    if len(header) > len(kinds):  # these were joined to their time
        header = tuple(name for name in header if not re.fullmatch(r"(?i)(time_?)?zone|tz|am/?pm", name))
    clocks = [place for place in range(1, len(kinds)) if kinds[place - 1 : place + 1] == ["date", "clock"]]
    for names in header, tuple(re.split(r"\s{2,}|\t", line.lstrip("# ").strip())):
        if len(names) == len(kinds):
            return names
        if clocks and len(names) == len(kinds) - 1:  # one name for a date and its time
            return (*names[: clocks[0]], "", *names[clocks[0] :])
    return ()  # names that cannot be placed are worse than none


def _spread(names: Row, parts: Row) -> Row:
    """A name in a merged cell, as "Humidity" above "SV" and "PV", also names the columns to its right."""
    spread, group = [], ""
    for name, part in zip_longest(map(tidy, names), map(tidy, parts), fillvalue=""):
        group = name or group
        spread.append(
            name or (f"{group} {part}" if part and not is_unit(part) and parts.count(part) > 1 else "")
        )
    return tuple(spread)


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
    asides = re.findall(r"[\[(]([^\])]+)[\])]", " ".join(cells))  # as in "Humidity (SV)"
    headings += [split_heading(aside) for aside in asides if not is_unit(aside)]
    return Column(name or f"Column {place + 1}", place, common_kind(sample), sample, headings)


def name_columns(
    grid: Grid, found: list[int], body: list[Row], lines: list[int], samples: list[list[str]]
) -> list[Column]:
    kinds, sample = list(map(common_kind, samples)), sample_of(body)
    headers = [
        _aligned(grid.rows[index], sample, kinds, grid.lines[index] if grid.lines else None)
        for index in found
    ]
    headers = [row for row in headers if row]
    listed = _listed_names(grid.rows[: lines[0] - 1], len(samples))
    if listed and len(roles_in(listed)) > len(roles_in(headers[0] if headers else ())):
        headers = [listed]
    if headers and grid.separator == "comma":
        _refuse_comma_clash(body, lines, len(headers[0]))
    if len(headers) > 1:
        headers[0] = _spread(headers[0], headers[1])
    headers += [
        ("", *row[1:]) for row in grid.rows[: lines[0]][-30:] if row[:1] == ("Y_Unit_Label",)
    ]  # LabVIEW
    return [_column(place, headers, cells) for place, cells in enumerate(samples)]
