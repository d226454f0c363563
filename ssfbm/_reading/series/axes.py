"""Gives each quantity its time: a shared column, a column of its own, or a step between the rows."""

import re
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..._model.quantities import number_in, split_amount
from ..._remark import Remark
from ..._validation import InputError, problems_at
from ..cells.kinds import MOMENTS
from ..choices import refused
from ..columns.roles import weigh
from ..columns.time import (
    DAY_COUNT,
    DAY_OF_YEAR,
    HERTZ,
    HOUR,
    MONTH,
    YEAR,
    completed,
    guess_time,
    stated_step,
)
from ..names import roles_named
from ..tables.table import Column, Table, some
from ..units import SIZES
from .times import Times, read_times
from .values import ValueReader

# Times that say when something else happened.
_SIDE_TIME = re.compile(
    r"step|schritt|cycle|zyklus|segment|\b(max|min|tm[xn]|peak|start|end|since|seit|after|under|sun\w+|remain\w*)\b"
)


@dataclass
class Axis:
    places: list[int]  # of its columns; none if the rows are counted
    times: Times
    roles: list[str]  # the quantities that are read on it


def _chosen_step(step: float | str, unit: str | None) -> float:
    """In seconds."""
    with problems_at("time_step"):
        if not (amount := split_amount(step)):
            if not unit:
                raise InputError(Remark(f"needs a unit, as in {step:g} s or {step:g} Hz", "no_unit"))
            return float(step) * SIZES["time"][unit]
        number, written = amount
        if not 0 < number < np.inf:
            raise InputError(Remark(f"must be greater than 0, not {step}", "greater_than"))
        return 1 / (number * HERTZ[written.lower()]) if written.lower() in HERTZ else number_in("s", step)


def _no_time(table: Table) -> InputError:
    for column in table.columns:
        if column.kind == "text" and "time" in roles_named(column.name):
            reason = (
                f"line {table.lines[0]}: {column.sample[0][:40]!r} in {column.name} is no known form of time"
            )
            return refused(
                f"{reason}. Choose another column, or give a time step",
                "not_a_time",
                "time_column",
                "time_step",
            )
    reason = f"there is no time column in the table from line {table.lines[0]}"
    return refused(
        f"{reason}. Give a time step, or choose from {some(table.names)}",
        "no_time",
        "time_column",
        "time_step",
    )


def _counted_times(reader: ValueReader) -> Times:
    table, chosen = reader.table, reader.chosen
    if chosen.time_step:
        step, source = _chosen_step(chosen.time_step, chosen.time_unit), "as chosen"
    elif (stated := stated_step(table, chosen.time_unit)) and not chosen.date_order:
        step, source = stated[0], f"by {stated[1]!r}"
    else:
        raise _no_time(table)
    reader.reading.notes.append(Remark(f"Time: the rows are {step:g} s apart, {source}.", "time_step"))
    # A row that the user dropped took its time all the same.
    counts = np.arange(len(table.rows)) + np.searchsorted(table.skipped.get("your choice", []), table.lines)
    pauses = ["The data come in several blocks, which were taken to follow without a pause."]
    return Times(step * counts.astype(float), "s", warnings=pauses * (len(table.titles) > 1))


def _tells_time(column: Column) -> bool:
    is_part_of_date = re.fullmatch(f"{YEAR}|{MONTH}|{DAY_COUNT}|{DAY_OF_YEAR}|{HOUR}", column.words)
    return not column.only_where and bool(column.kind in MOMENTS or is_part_of_date or weigh("time", column))


def _nearest_times(table: Table, quantities: dict[str, int], has_unit: bool) -> dict[str, list[int]]:
    """Where columns of time and of values take turns: for each quantity, the time on its side."""
    places = [place for place, column in enumerate(table.columns) if column.kind in ("number", *MOMENTS)]
    runs = groupby(
        places, lambda place: place not in quantities.values() and _tells_time(table.columns[place])
    )
    groups = [list(run) for is_time, run in runs if is_time]
    if len(groups) < 2 or not quantities:
        return {}
    side = -1 if places[-1] in groups[-1] and min(quantities.values()) < groups[0][0] else 1
    groups = [group for group in groups[::side] if places[::side][-1] not in group]
    if len(groups) < 2:
        return {}
    nearest = {
        role: [groups[0], *(group for group in groups if side * (place - group[0]) > 0)][-1]
        for role, place in quantities.items()
    }
    return {role: found for role, group in nearest.items() if (found := guess_time(table, group, has_unit))}


def _named_times(table: Table, quantities: dict[str, int]) -> dict[str, list[int]]:
    """Columns such as "Time RH", wherever they stand. One alone, such as "Creep time", may only start later."""
    found = {
        role: [place]
        for place, column in enumerate(table.columns)
        for role, own in quantities.items()
        if {*column.words.split()} & {*re.findall(r"[^\W\d]{2,}", table.columns[own].words)}
        and place not in quantities.values()
        and column.kind in ("number", "stamp")
        and _tells_time(column)
    }
    return found if len({place for [place] in found.values()}) > 1 else {}


def _is_named_for(own: Column, shared: Column, quantity: Column) -> bool:
    """As in "Time" twice, "Time 2", and "Time RH" beside "RH"."""
    own_words, shared_words = ({*re.findall(r"[^\W\d]+", column.words)} for column in (own, shared))
    return own_words == shared_words or bool((own_words - shared_words) & {*quantity.words.split()})


def _is_another_axis(own: Times, shared: Times, is_named_for_it: bool) -> bool:
    """As opposed to the same moments by another clock, or a time that does not run on."""
    if is_named_for_it:
        return own.unit != shared.unit or not np.array_equal(own.values, shared.values, equal_nan=True)
    steps = np.diff(own.values[~np.isnan(own.values)])
    runs_on = 2 * np.count_nonzero(steps) > len(steps) and not steps.min() < 0 < steps.max()
    if not runs_on or bool(own.unit) != bool(shared.unit):
        return bool(runs_on) and not np.array_equal(own.values, shared.values, equal_nan=True)
    first, second = (times.values * SIZES["time"].get(times.unit or "", 1) for times in (own, shared))
    both = ~np.isnan(first + second)
    if both.sum() < max(2, 0.9 * len(steps)):
        return True
    first, second = first[both], second[both]
    resolution = max(
        np.median(np.diff(np.unique(each))) if np.ptp(each) else np.inf for each in (first, second)
    )
    is_zone_apart = not (own.dated and shared.dated) or np.median(first - second) % 900 == 0
    return bool(np.ptp(first - second) > max(resolution, 0.01 * np.ptp(second)) or not is_zone_apart)


def _read_axis(reader: ValueReader, places: list[int], shared: list[int]) -> Times:
    """The chosen unit and date order are those of the shared time, and of any that is written like it."""
    table, chosen = reader.table, reader.chosen
    own, first = table.columns[places[0]], table.columns[shared[0]]
    if own.kind != first.kind or own.unit not in ("", first.unit) or len(places) != len(shared):
        chosen = chosen.replace(time_unit=None, date_order=None)
    return read_times(table, places, chosen, reader.decimal_mark(table.columns[places[-1]]))


def _own_axis(reader: ValueReader, shared: Axis, places: list[int], quantity: Column) -> Times | None:
    """The times in the columns beside a quantity, if they are its own."""
    own, first = reader.table.columns[places[0]], reader.table.columns[shared.places[0]]
    is_named_for_it = _is_named_for(own, first, quantity)
    if set(places) <= set(shared.places) or (_SIDE_TIME.search(own.words) and own.words != first.words):
        return None
    times = _read_axis(reader, places, shared.places)
    return times if _is_another_axis(times, shared.times, is_named_for_it) else None


def _describe(reader: ValueReader, axes: list[Axis]) -> None:
    reading = reader.reading
    reading.choices |= {"date_order": None, "time_unit": None} | axes[0].times.choices
    for axis in axes:
        names = [reader.table.names[place] for place in axis.places]
        choices = ["time_column"] if axis is axes[0] else [f"{role}_time_column" for role in axis.roles]
        reading.choices |= dict.fromkeys(choices, names)
        unit, order = axis.times.choices.get("time_unit"), axis.times.choices.get("date_order")
        how = (
            "as dates" if axis.times.dated else "added up" if names[1:] else f"in {unit or 'an unknown unit'}"
        )
        whose = f" of the {' and '.join(axis.roles).replace('_', ' ')}" if axes[1:] else ""
        reading.notes.append(f"Time{whose}: {' and '.join(names)}, {how}{f' ({order})' if order else ''}.")


def time_axes(reader: ValueReader, named: dict[str, list[int]], quantities: dict[str, int]) -> list[Axis]:
    """`named` holds the places of the chosen columns of time, by the choice."""
    table, chosen = reader.table, reader.chosen
    if chosen.time_step and any(named.values()):
        raise InputError(
            {("time_step",): Remark("takes the place of a time column: choose only one", "clash")}
        )
    free = [place for place in range(len(table.columns)) if place not in quantities.values()]
    if named["time_column"]:
        places = completed(table, named["time_column"])
    else:
        places = [] if chosen.time_step else guess_time(table, free, bool(chosen.time_unit))
    if not places:
        return [Axis([], _counted_times(reader), list(quantities))]

    reader.reading.choices["time_column"] = [table.names[place] for place in places]
    shared = Axis(places, _read_axis(reader, places, places), [])
    axes = {tuple(places): shared}
    nearest = _nearest_times(table, quantities, bool(chosen.time_unit)) | _named_times(table, quantities)
    for role, place in quantities.items():
        own, times = named[f"{role}_time_column"], None
        if own:
            times = _read_axis(reader, own, places)
        elif own := nearest.get(role, []):
            times = _own_axis(reader, shared, own, table.columns[place])
            lacks_unit = times and bool(times.unit) != bool(shared.times.unit)
            is_unsure = lacks_unit and not _is_named_for(
                *(table.columns[each] for each in (own[0], places[0], place))
            )
            if times and (named["time_column"] or is_unsure):
                text = (
                    f"{table.names[place]} was read on {table.names[places[0]]}, but {table.names[own[0]]} "
                    f"differs from that. If that is its own, choose it as the {role.replace('_', ' ')} time column."
                )
                reader.warn(Remark(text, "own_time", choices=(f"{role}_time_column",)))
                times = None
        axis = axes.setdefault(tuple(own), Axis(own, times, [])) if times else shared
        axis.roles.append(role)
    used = [axis for axis in axes.values() if axis.roles] or [shared]
    _describe(reader, used)
    return used
