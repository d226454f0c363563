"""Sets each name above its column, where a header has fewer or more cells than the rows below it."""

import re

import numpy as np

from ..._validation import InputError
from ..cells.grid import Grid, Row, sample_of, width_of
from ..cells.kinds import MOMENTS, kind_of, tidy, to_numbers
from ..names import roles_named
from .table import common_kind

_COUNTER = re.compile(r"#?|(n[or]?|id|index|row|line|scan|sample|point|rec(ord)?)\.?", re.I)


def _agrees(name: str, cells: list[str]) -> bool:
    """Whether the cells could be what the name says."""
    roles, kind = roles_named(name), common_kind(cells)
    if kind != "number":
        return "time" in roles if kind in MOMENTS else not roles
    numbers = to_numbers(cells, ",")
    numbers = numbers[~np.isnan(numbers)]
    if "time" in roles:
        steps = np.diff(numbers)
        return bool(steps.any() and max((steps >= 0).mean(), (steps <= 0).mean()) > 0.7)  # hours may wrap
    if "humidity" not in roles or not len(numbers):
        return True
    return bool(5 <= np.median(numbers) <= 110 or 0.05 <= numbers.min() <= numbers.max() <= 1)


def _has_row_labels(header: Row, samples: list[list[str]]) -> bool:
    """Whether it is the first column that lacks a name, as R writes it, and not the last."""
    labels = [tidy(cell).removesuffix(".0") for cell in samples[0]]
    if len(set(labels)) < len(labels):
        return False
    as_written, moved = (sum(map(_agrees, header[: width_of(header)], samples[shift:])) for shift in (0, 1))
    if as_written != moved:
        return moved > as_written
    if common_kind(labels) == "text" or labels[:2] == ["1", "2"]:
        return True
    # Whole numbers alone may be decimals that a comma has split.
    has_decimals = any(re.search(r"\d[.,]\d", cell) for cells in samples for cell in cells)
    if not (has_decimals and all(map(str.isdigit, labels))) or _COUNTER.fullmatch(tidy(header[0])):
        return False
    if "time" not in roles_named(header[0]) or labels[0] != "0":
        return True
    steps = np.diff(to_numbers(samples[1][:100], ","))  # both of the first two columns could be the time
    return len(steps) > 1 and bool(np.allclose(steps, steps[0]))


def aligned(grid: Grid, index: int, sample: list[Row], samples: list[list[str]]) -> Row:
    """A row of the header, with each cell above its column. `samples` are the columns of the `sample` of rows."""
    header, kinds = grid.rows[index], list(map(common_kind, samples))
    is_one_short = all(len(row) == len(header) + 1 for row in sample) and len(kinds) > width_of(header) > 0
    if grid.lines is None:
        return ("", *header) if is_one_short and _has_row_labels(header, samples) else header
    header = header[1:] if header[:1] == ("#",) and len(header) > len(kinds) else header
    if len(header) > len(kinds):  # these were joined to their time
        header = tuple(name for name in header if not re.fullmatch(r"(?i)(time_?)?zone|tz|am/?pm", name))
    clocks = [place for place in range(1, len(kinds)) if kinds[place - 1 : place + 1] == ["date", "clock"]]
    for names in header, tuple(re.split(r"\s{2,}|\t", grid.lines[index].lstrip("# ").strip())):
        if len(names) == len(kinds):
            return names
        if clocks and len(names) == len(kinds) - 1:  # one name for a date and its time
            return (*names[: clocks[0]], "", *names[clocks[0] :])
    if is_one_short and _has_row_labels(header, samples):
        return ("", *header)
    return ()  # names that cannot be placed are worse than none


def _has_leading_zero(row: Row) -> bool:
    return any(re.fullmatch(r"0\d{1,2}", cell) for cell in row[1:])


def refuse_comma_clash(rows: list[Row], lines: list[int], width: int) -> None:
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
