"""Finds the rows that name the columns, and gives each column its name and unit."""

import re
from functools import lru_cache
from itertools import zip_longest

from ..cells.grid import Grid, Row, cell_at, filled, sample_of
from ..cells.kinds import kind_of, tidy, unit_in
from ..choices import Choices
from ..names import roles_named, split_heading
from ..units import is_unit
from .aligning import aligned, refuse_comma_clash
from .table import Column, common_kind, kinds_in, roles_in

_MOST_HEADER_ROWS = 5
_FARTHEST_NAMES = 80  # lines above the data: amplifiers list dozens of settings for each channel
_NUMBERED_NAME = re.compile(r"[#\s]*[a-z]+ ?(\d{1,3})\s*[\t:=]\s*(\S.*)", re.I)


@lru_cache(maxsize=64)
def only_units(row: Row) -> bool:
    """A few may be units that are not known."""
    cells = filled(row)
    others = [cell for cell in cells if not is_unit(cell)]
    may_be_units = all(
        len(cell) <= 8 and kind_of(cell) == "text" and not roles_named(cell) for cell in others
    )
    return 2 * len(others) < len(cells) and may_be_units and not cells[0].startswith("[#")


def _lists_one_setting(cells: Row) -> bool:
    """As in "Tare: off" for every channel."""
    keys = {re.split("[:=]", cell)[0] if re.search(r"[:=]\s*\S", cell) else "" for cell in cells}
    return len(cells) > 1 and len(keys) == 1 and "" not in keys


def header_rows(rows: list[Row], first: int, width: int, floor: int = -1) -> list[int]:
    """Upward from the `first` row of data: the rows with a word for most columns, and rows of units."""
    found: list[int] = []
    has_names = interrupted = set_off = False
    for index in range(first - 1, max(first - _FARTHEST_NAMES, floor), -1):
        if _lists_one_setting(filled(rows[index])):
            continue
        cells, roles, words = (
            filled(rows[index]),
            len(roles_in(rows[index])),
            kinds_in(rows[index]).count("text"),
        )
        least = width if set_off else 1 if width == roles == 1 and not has_names else max(2, width / 2)
        wordy = len(cells) >= least and 2 * words > len(cells)
        heads_units = found[-1:] == [index + 1] and only_units(rows[index + 1])
        if only_units(rows[index]) or (wordy and (not interrupted or roles >= 2 or heads_units)):
            found.append(index)
            has_names |= roles > 0
        elif cells and has_names:
            break  # this is the preamble
        elif cells and found:
            interrupted = True
        set_off |= has_names and not cells
    near = found[:_MOST_HEADER_ROWS]
    if all(len(roles_in(rows[index])) < 2 for index in near):  # these may be the channels' settings
        far = found[_MOST_HEADER_ROWS:]
        near += [index for index in far if only_units(rows[index]) or len(roles_in(rows[index])) > 1]
        near += [index for index in far if index not in near and only_units(rows[index + 1])]
    # The names are in the row that says the most; of equals, the one nearest to the data.
    return sorted(near, key=lambda index: (-len(roles_in(rows[index])), only_units(rows[index])))


def _listed_names(above: list[Row], width: int) -> Row:
    """From lines such as "Column 2: Stress (MPa)", if there is one for every column."""
    matches = (_NUMBERED_NAME.fullmatch("\t".join(filled(row))) for row in above[-200:])
    names = {int(match[1]): match[2] for match in matches if match}
    return (
        tuple(names[number] for number in range(1, width + 1))
        if names.keys() == set(range(1, width + 1))
        else ()
    )


def _spread(names: Row, parts: Row) -> Row:
    """A name in a merged cell, as "Humidity" above "SV" and "PV", also names the columns to its right."""
    spread, group = [], ""
    for name, part in zip_longest(map(tidy, names), map(tidy, parts), fillvalue=""):
        group = name or group
        spread.append(
            name or (f"{group} {part}" if part and not is_unit(part) and parts.count(part) > 1 else "")
        )
    return tuple(spread)


def _may_be_a_label(unit: str) -> bool:
    """As in "Strain [1]" and "Strain N", which may be the first gauge and the northern one."""
    return len(unit) < 2 and unit != "%"


def _unit_in_cells(sample: list[str]) -> str:
    """A letter after a few of the numbers is a flag."""
    units = [unit_in(cell) for cell in sample if kind_of(cell) == "number"]
    return max(units) if 2 * sum(map(bool, units)) > len(units) else ""


def _column(place: int, headers: list[Row], sample: list[str], chosen_units: Row) -> Column:
    cells = [" ".join(tidy(cell_at(row, place)).split())[:300] for row in headers]
    name, *others = [cell for cell in cells if cell] or [""]
    headings = [split_heading(cell) for cell in (name, *(cell for cell in others if not is_unit(cell)))]
    chosen_unit, own_unit = tidy(cell_at(chosen_units, place))[:40].strip("[]() "), headings[0].unit
    stated = [cell.strip("[]() ") for cell in others if is_unit(cell)]
    unit = chosen_unit or min(stated, key=lambda each: each in "1-", default="") or _unit_in_cells(sample)
    beats_a_label = _may_be_a_label(own_unit) and unit != "-" and is_unit(unit)
    if unit and unit != own_unit and (chosen_unit or not own_unit or beats_a_label):
        headings = [each._replace(unit=unit) if each.unit in ("", own_unit) else each for each in headings]
        name = name and f"{name} [{unit}]"
    asides = re.findall(r"[\[(]([^\])]+)[\])]", " ".join(cells))  # as in "Humidity (SV)"
    headings += [split_heading(aside) for aside in asides if not is_unit(aside)]
    return Column(name or f"Column {place + 1}", place, common_kind(sample), sample, headings)


def name_columns(
    grid: Grid, found: list[int], body: list[Row], lines: list[int], samples: list[list[str]], chosen: Choices
) -> list[Column]:
    """`found` are the header's rows, with that of the names first."""
    sample = sample_of(body)
    headers = [row for index in found if (row := aligned(grid, index, sample, samples))]
    units = aligned(grid, chosen.units_line - 1, sample, samples) if chosen.units_line else ()
    if len(headers) > 1 and headers[0][:1] == ("",):  # the names were moved past the rows' labels
        headers[1:] = [("", *row) if len(row) == len(samples) - 1 else row for row in headers[1:]]
    listed = _listed_names(grid.rows[: lines[0] - 1], len(samples))
    if (
        listed
        and chosen.names_line is None
        and len(roles_in(listed)) > len(roles_in(headers[0] if headers else ()))
    ):
        headers = [listed]
    if headers and grid.separator == "comma":
        refuse_comma_clash(body, lines, len(headers[0]))
    if len(headers) > 1:
        headers[0] = _spread(headers[0], headers[1])
    headers += [
        ("", *row[1:]) for row in grid.rows[: lines[0]][-30:] if row[:1] == ("Y_Unit_Label",)
    ]  # LabVIEW
    return [_column(place, headers, cells, units) for place, cells in enumerate(samples)]
