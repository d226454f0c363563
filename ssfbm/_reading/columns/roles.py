"""Finds the columns of humidity, moisture content, strain and load, by weighing all that is known of each."""

import re

import numpy as np

from ..._remark import Remark
from ..._result import Floats
from ..._validation import InputError, suggestion
from ..cells.kinds import tidy
from ..choices import Choices
from ..measurement import Reading
from ..names import (
    CODES,
    EQUILIBRIUM,
    RAIN_OR_BATTERY,
    handicap,
    roles_named,
    rules_out,
    score,
    split_heading,
)
from ..tables.table import Column, Table, some
from ..units import unit_named

ROLES = "humidity", "moisture_content", "strain", "load"
_CLOSE = 2  # weights nearer than this leave a doubt
_BY_CODE = 3
_SPARSE = 3.4  # what a nearly empty column loses: less than a set value or a maximum does
NUMBER_WITH_TEXT = re.compile(r"\D{0,12}\d[\d.,]*\D{0,20}\d?")
_TYPICAL = {"humidity": (25, 100), "moisture_content": (4, 24.9)}  # medians, in %


def find_column(table: Table, choice: str, wanted: str) -> int:
    """By its name, with or without its unit, in any row of the header; or by its number from 1."""
    spelt, (words, unit) = " ".join(tidy(wanted).lower().split()), split_heading(wanted)
    for matches in (
        lambda place, column: spelt == column.name.lower(),
        lambda place, column: spelt in (column.name.lower().partition(" [")[0], column.words),
        lambda place, column: spelt.lstrip("0") == str(place + 1),
        lambda place, column: any(
            words == each.words != "" and unit in ("", each.unit) for each in column.headings
        ),
    ):
        for place, column in enumerate(table.columns):
            if matches(place, column):
                return place
    raise InputError({(choice,): f"column {wanted!r} is not in the table: {suggestion(wanted, table.names)}"})


def _is_plausible(role: str, values: Floats) -> bool:
    """Rain is small and at times 0, and a dead channel always."""
    if role not in _TYPICAL or not len(values):
        return bool(values.any())
    median = np.median(values) * (100 if values.max() <= 1.05 else 1)
    return bool((2 if values.min() > 0 else 0.6 * _TYPICAL[role][0]) <= median <= 110)


def _fits_code(role: str, column: Column) -> bool:
    """A name such as U needs typical values. Without a unit they must go up and down, unlike hours or a length."""
    if role not in CODES or not re.fullmatch(CODES[role], column.words) or not len(column.numbers):
        return False
    steps, (low, high) = np.diff(column.numbers), _TYPICAL[role]
    unitless = column.unit.lower() in ("", column.words) and (steps > 0).any() and (steps < 0).any()
    return bool(
        (unitless or unit_named(role, column.unit) == "%") and low <= np.median(column.numbers) <= high
    )


def weigh(role: str, column: Column) -> float:
    """How well a column fits a role, by its name, its unit and whatever else the file says of it; 0 is not at all."""
    name, *others = column.headings
    if column.kind != "number" or rules_out(role, name.words):
        return 0
    points = score(role, name)
    if not roles_named(column.name) - {role, "length"} or _fits_code(role, column):
        points = points or max((score(role, other) for other in others), default=0) / 2
        points = points or _BY_CODE * _fits_code(role, column)
        if legend := column.legend:
            others.append(legend)
            explained = score(role, legend._replace(unit=column.unit or legend.unit))
            points = explained + 2 * bool(points) if explained else points
    if not points or any(re.search(RAIN_OR_BATTERY, each.words) and not score(role, each) for each in others):
        return 0
    if role == "moisture_content" and not name.unit and 0.6 < column.numbers.max(initial=0) <= 1:
        return 0  # the model's moisture, from 0 to 1
    return max(points - max(handicap(each.words) for each in [name, *others]), 1)


def _guess(table: Table, role: str, taken: list[int], warnings: list[str]) -> int | None:
    """Of the columns with plausible values, the one that weighs most. Any that comes near it is named."""
    free = (place for place in range(len(table.columns)) if place not in taken)
    weights = {place: weight for place in free if (weight := weigh(role, table.columns[place]))}
    if not weights:
        return None
    fullest = max(len(table.columns[place].numbers) for place in weights)
    for place in weights:
        if 3 * len(table.columns[place].numbers) <= fullest:
            weights[place] = max(weights[place] - _SPARSE, 0.5)
    best = max(
        weights,
        key=lambda place: weights[place] * (1 if _is_plausible(role, table.columns[place].numbers) else 0.2),
    )
    column, near = table.columns[best], max(weights[best] - _CLOSE, weights[best] / 2)
    taken_as = f"{column.name} was taken as the {role.replace('_', ' ')}"
    if others := [table.names[place] for place, weight in weights.items() if weight > near and place != best]:
        warnings.append(f"{taken_as}, but so could be {some(others, 5)}.")
    elif weights[best] == _BY_CODE and _fits_code(role, column):
        warnings.append(f"{taken_as}, by its short name and its values alone.")
    elif role == "moisture_content" and re.search(EQUILIBRIUM, column.words):
        warnings.append(f"{taken_as}, though it may be computed from the air and not weighed.")
    return best


def _length(table: Table, taken: list[int], warnings: list[str]) -> int:
    place = _guess(table, "length", taken, warnings)
    if place is None:
        reason = f"needs a column of lengths, and none is named so. Choose the strain column from {some(table.names)}"
        raise InputError({("gauge_length",): reason})
    return place


def _passed_over(table: Table, role: str, taken: list[int]) -> list[str]:
    """Warnings about columns that bear a missing role's name."""
    warnings: list[str] = []
    for place, column in enumerate(table.columns):
        named = score(role, column.headings[0]._replace(unit=""))
        if place in taken:
            continue
        if column.kind == "text":
            if named and (example := next(filter(NUMBER_WITH_TEXT.fullmatch, column.sample), None)):
                text = f"{column.name} holds text such as {example[:40]!r}. If that is a unit, set it as the cell unit."
                warnings.append(Remark(text, "unit_in_cells", choices=("cell_unit",)))
            continue
        if role == "strain" and weigh("length", column):
            text = f"{column.name} is a length. To read it as the strain, give the gauge length."
            return [Remark(text, "strain_is_a_length", choices=("gauge_length",))]
        if named and (column.unit or column.kind == "empty"):
            reason = "holds no numbers" if column.kind == "empty" else "is in another unit"
            warnings.append(
                f"{column.name} was not taken as the {role.replace('_', ' ')}, because it {reason}."
            )
    return warnings[:3]


def _looks_like(role: str, column: Column) -> bool:
    """By its unit or its values alone."""
    if not len(column.numbers) or rules_out(role, column.words):
        return False
    unit, (low, high) = unit_named(role, column.unit), _TYPICAL["humidity"]
    is_humid = low <= np.median(column.numbers) <= column.numbers.max() <= high
    if role == "humidity":
        return bool(is_humid and (unit == "%" or (not column.unit and 0 < column.one_way_fraction < 1)))
    is_stress_or_force = role == "load" and column.unit in (
        "MPa",
        "N/mm2",
        "N",
        "kN",
    )  # kPa is mostly the air's
    return bool(is_stress_or_force or (role == "strain" and unit)) and not (unit == "%" and is_humid)


def list_unused(table: Table, used: list[int], roles: list[str], reading: Reading) -> None:
    """Tells of the columns with numbers that were left out, and of those that could fill a missing role."""
    unused = [
        column for place, column in enumerate(table.columns) if place not in used and column.kind == "number"
    ]
    reading.unused = [column.name for column in unused]
    if unused:
        reading.notes.append(Remark(f"Not used: {some(reading.unused)}.", "unused_columns"))
    for role in ROLES:
        likely = next((column for column in unused if _looks_like(role, column)), None)
        if likely and role not in roles:
            reading.suggestions[f"{role}_column"] = likely.name
            text = f"{likely.name} could be a {role}, but its name does not say so. If it is, choose it."
            reading.notes.append(Remark(text, "suggestion", choices=(f"{role}_column",)))


def _check_choices(table: Table, chosen: Choices, places: dict[str, int]) -> None:
    if chosen.gauge_length:
        strain = table.columns[places["strain"]] if "strain" in places else None
        if not strain or chosen.strain_unit or unit_named("strain", strain.unit):
            reason = f"{strain.name} has a unit of strain" if strain else "the strain column is none"
            raise InputError({("gauge_length",): f"divides a length, but {reason}"})
    needs = {f"{role}_time_column": role for role in ROLES} | {"cross_section": "load"}
    for name, role in needs.items():
        if getattr(chosen, name) and role not in places:
            raise InputError({(name,): Remark(f"needs a {role.replace('_', ' ')} column", "no_column")})
    for role in ROLES[:-1]:  # a load's unit may be that of a constant load
        if getattr(chosen, f"{role}_unit") and role not in places:
            raise InputError(
                {(f"{role}_unit",): f"has no column to apply to. Choose one from {some(table.names)}"}
            )


def choose_columns(table: Table, chosen: Choices, time: list[int], reading: Reading) -> dict[str, int]:
    """The place of each role that the table has, as chosen or guessed."""
    wanted = {role: name for role in ROLES if (name := getattr(chosen, f"{role}_column")) is not None}
    places = {
        role: find_column(table, f"{role}_column", name)
        for role, name in wanted.items()
        if name.lower() != "none"
    }
    for role in ROLES:
        taken = [*time, *places.values()]
        if role in wanted:
            pass
        elif role == "strain" and chosen.gauge_length:
            places[role] = _length(table, taken, reading.warnings)
        elif (place := _guess(table, role, taken, reading.warnings)) is not None:
            places[role] = place
        elif role != "moisture_content" or "humidity" not in places:
            reading.warnings += _passed_over(table, role, taken)
        reading.choices[f"{role}_column"] = table.names[places[role]] if role in places else None
    _check_choices(table, chosen, places)
    return {role: places[role] for role in ROLES if role in places}
