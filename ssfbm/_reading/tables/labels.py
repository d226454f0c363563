"""Names and units that stand outside the header: in a legend, or in every row beside the values."""

import re
from itertools import pairwise

from ..cells.grid import Row, cell_at, filled, sample_of
from ..cells.kinds import tidy
from ..names import PLACEHOLDER, Heading, roles_named, split_heading
from ..units import is_unit, unit_named
from .table import Column, Table, common_kind

_MOST_SENSORS = 40
_EXPLAINED = re.compile(r"[#*/;\s]*([^\s=:]{1,3}|[^\s=:]+(?= ?[=:\t]|  | [–-] ))[\s=:–-]+(\w{2}.*)")
_NAMES_UNITS = re.compile(r"\b(units?|einheit|unité|unidad|enhet|eenheid|uom|dim)\b")


def _constant(column: Column) -> str:
    texts = set(map(tidy, column.sample)) - {""}
    return texts.pop() if len(texts) == 1 else ""


def _is_unit_of(column: Column, neighbour: Column) -> bool:
    """Whether the neighbour holds the column's unit in every row. A quality flag such as G or N does not."""
    if column.kind != "number" or neighbour.kind != "text" or column.unit:
        return False
    unit, roles = _constant(neighbour), roles_named(column.name)
    is_unmistakable = len(unit) > 1 or unit == "%"
    fits = any(unit_named(role, unit) for role in roles) and not neighbour.words
    return is_unit(unit) and bool(is_unmistakable or fits or _NAMES_UNITS.search(neighbour.words))


def _take_neighbours(columns: list[Column]) -> None:
    """As in "RH=, 40.0, %RH"."""
    for left, right in pairwise(columns):
        if right.kind == "number" and not right.words and _constant(left).endswith(("=", ":")):
            right.name = _constant(left)[:-1]
            right.headings = [split_heading(right.name)]
        if _is_unit_of(left, right):
            unit = _constant(right)
            left.name += f" [{unit}]"
            left.headings = [heading._replace(unit=unit) for heading in left.headings]


def _sensors(table: Table, values: Column) -> list[Column]:
    """Where each row holds one sensor's value and says whose it is: a column for each sensor."""
    texts = [column for column in table.columns if column.kind == "text"]
    units = next((column for column in texts if _NAMES_UNITS.match(column.words)), None)
    for labels in sorted(texts, key=lambda column: column is units):
        names = list(dict.fromkeys(labels.cells(table.rows)))
        if len(names) > _MOST_SENSORS or not any(roles_named(name) - {"time"} for name in names):
            continue
        sensors = []
        for name in names:
            own = sample_of([row for row in table.rows if cell_at(row, labels.place) == name])
            unit, sample = tidy(units.cells(own)[0]) if units else values.unit, values.cells(own)
            heading = split_heading(name[:300])
            heading = heading._replace(unit=heading.unit or unit)
            kind, where = common_kind(sample), (labels.place, name)
            sensors.append(Column(tidy(name)[:300], values.place, kind, sample, [heading], where))
        return sensors
    return []


def _take_legend(columns: list[Column], rows: list[Row]) -> None:
    """As in "U = relative humidity (%)". Only its first words tell what a column is; the rest tells how."""
    lines = (_EXPLAINED.fullmatch("\t".join(filled(row))[:300]) for row in rows)
    legend = {line[1].lower(): line[2] for line in lines if line}
    for column in columns:
        if text := legend.get(column.name.partition(" [")[0].lower()):
            words, unit = split_heading(text)
            gist = re.split(r" (?:at|from|during|for|bei|aus|op) ", " ".join(words.split()[:6]))[0]
            column.legend = Heading(gist, unit)


def apply_labels(table: Table, around: list[Row]) -> None:
    _take_legend(table.columns, around)
    _take_neighbours(table.columns)
    unnamed = [
        column
        for column in table.columns
        if column.kind == "number" and re.fullmatch(PLACEHOLDER, column.words)
    ]
    if len(unnamed) == 1 and (sensors := _sensors(table, unnamed[0])):
        table.columns = [column for column in table.columns if column is not unnamed[0]] + sensors

    seen = set()
    for number, column in enumerate(table.columns, 1):
        column.name += f" (column {number})" * (column.name in seen)
        seen.add(column.name)
