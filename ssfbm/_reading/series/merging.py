"""From columns to a measurement: the rows that count, in order of time, on one axis and within the chosen stretch."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._model.quantities import number_in, split_amount
from ..._remark import Remark
from ..._result import Floats, Ints
from ..._validation import InputError, problems_at
from ..choices import Choices, refused
from ..measurement import Measurement, Reading
from ..tables.table import spell_lines
from ..units import SIZES
from .axes import Axis
from .ordering import join_steps, marker_rows, padding_rows, put_in_order
from .splitting import one_series
from .times import Times
from .values import ValueReader


@dataclass
class Record:
    """Quantities that share their times, which rise."""

    times: Times
    lines: Ints
    series: dict[str, Floats]
    dropped: dict[str, list[int]]  # lines, by the reason


def _refuse_unread_times(reader: ValueReader, axis: Axis, has_value: NDArray[np.bool_]) -> None:
    unread = np.isnan(axis.times.values) & has_value
    if unread.sum() > (0.1 if reader.chosen.date_order else 0.5) * has_value.sum():
        table, row = reader.table, int(unread.argmax())
        cell = " ".join(table.cells(place)[row] for place in axis.places)
        names = " and ".join(table.names[place] for place in axis.places)
        reason = f"line {table.lines[row]}: {cell[:40]!r} in {names} is not a time"
        raise refused(reason, "not_a_time", "time_column", "date_order", "time_step")


def ordered_record(reader: ValueReader, axis: Axis, quantities: dict[str, Floats], used: list[int]) -> Record:
    """The rows of one series that have a time on this axis, and a value. `used` are all columns with a role."""
    table, chosen, reading, times = reader.table, reader.chosen, reader.reading, axis.times
    series, lines = {role: quantities[role] for role in axis.roles}, np.array(table.lines)
    has_value = ~np.all([np.isnan(values) for values in series.values()], axis=0)
    if not chosen.row_order:
        padding = padding_rows(times.values, [*series.values()])
        has_value[padding] = False
        for values in series.values():
            values[padding] = np.nan
    _refuse_unread_times(reader, axis, has_value)
    timed = ~np.isnan(times.values)
    markers = (
        lines[:0] if times.dated or chosen.row_order else marker_rows(times.values, series.get("humidity"))
    )
    times.values[markers] = np.nan
    if len(markers):
        text = f"Rows with a negative time were taken for an instrument's markers, and dropped: {table.where(markers)}."
        times.warnings.append(Remark(text, "marker_rows", choices=("row_order",)))
    if (chosen.series_column or "").lower() == "none" and not (
        chosen.series or times.dated or chosen.row_order
    ):
        reading.choices["series_column"] = "none"
        join_steps(times, lines, reading.notes)

    own = one_series(table, times, [*series.values()], used, chosen, reading)
    kept = own & has_value & ~np.isnan(times.values)
    dropped = table.skipped | {
        "a negative time": lines[markers].tolist(),
        "no time": lines[own & has_value & ~timed].tolist(),
        "no value": lines[own & timed & ~has_value].tolist(),
    }
    if len(dropped["no time"]) > max(3, 0.02 * len(lines)):
        reader.warn(f"Rows with values but no readable time were dropped: {spell_lines(dropped['no time'])}.")
    if kept.sum() < 2 or not np.ptp(times.values[kept]):
        reason = f"the table from line {lines[0]} needs values at two different times at least"
        raise refused(reason, "too_short", "time_column", "time_step")

    times.values = times.values[kept]
    order = put_in_order(times, lines[kept], reading.notes, only_sort=bool(chosen.row_order))
    times.values, rows = times.values[order], np.flatnonzero(kept)[order]
    reading.warnings[:0] = [warning for warning in times.warnings if warning not in reading.warnings]
    return Record(times, lines[rows], {role: values[rows] for role, values in series.items()}, dropped)


def _on_one_axis(records: list[Record], reading: Reading) -> Record:
    """A row for each time of any record. A quantity is NaN at the others' times."""
    unit = next((record.times.unit for record in records if record.times.unit), None)
    sizes = [SIZES["time"][each.times.unit or unit] / SIZES["time"][unit] if unit else 1 for each in records]
    times = [record.times.values * size for record, size in zip(records, sizes, strict=True)]
    dated = [record.times.dated for record in records]
    if any(dated) != all(dated):
        times = [time - time[0] for time in times]
        text = "One time column holds dates and another an elapsed time. They were taken to start together."
        reading.warnings.append(Remark(text, "mixed_times"))
    # Rows that share a time are a jump, and stay apart: the imaginary part counts them.
    keys = [time + 1j * (np.arange(len(time)) - time.searchsorted(time)) for time in times]
    union = np.unique(np.concatenate(keys))
    lines, series = np.zeros(len(union), np.int64), {}
    dropped: dict[str, list[int]] = {}
    for record, key in zip(records, keys, strict=True):
        rows = union.searchsorted(key)
        lines[rows] = record.lines
        for role, values in record.series.items():
            series[role] = np.full(len(union), np.nan)
            series[role][rows] = values
        dropped |= {
            reason: sorted({*found, *dropped.get(reason, [])}) for reason, found in record.dropped.items()
        }
    return Record(Times(union.real, unit, any(dated)), lines, series, dropped)


def _stretch(time: Floats, unit: str | None, chosen: Choices) -> slice:
    """The rows between the chosen times, which count from the first row."""
    bounds = {"from_time": 0.0, "to_time": time[-1]}
    for name in bounds:
        if (given := getattr(chosen, name)) is not None:
            with problems_at(name):
                if split_amount(given) and not unit:
                    raise InputError(
                        Remark("must be a bare number while the time unit is unknown", "no_unit")
                    )
                bounds[name] = number_in(unit or "", given)
    rounding = 1e-9 * time[-1]
    rows = slice(*time.searchsorted([bounds["from_time"] - rounding, bounds["to_time"] + rounding]))
    if rows.stop - rows.start < 2 or not np.ptp(time[rows]):
        reason = (
            f"leaves fewer than two times of a record that runs from 0 to {time[-1]:g} {unit or ''}".strip()
        )
        raise InputError(
            {("to_time" if chosen.from_time is None else "from_time",): Remark(reason, "too_short")}
        )
    return rows


def merged(records: list[Record], chosen: Choices, reading: Reading) -> tuple[Measurement, Ints]:
    """The measurement, and the line of each of its rows."""
    record = _on_one_axis(records, reading) if records[1:] else records[0]
    reading.dropped = {reason: found for reason, found in record.dropped.items() if found}
    reading.notes += [
        f"Dropped for {reason}: {spell_lines(found)}." for reason, found in reading.dropped.items()
    ]
    time, unit = record.times.values - record.times.values[0], record.times.unit
    if record.times.dated and unit == "s" and time[-1] > 7200:
        time, unit = time / 3600, "h"
    rows = _stretch(time, unit, chosen)
    kept = time[rows]
    reading._start = float(kept[0])
    if len(kept) < len(time):
        text = f"Kept {len(kept):,} of {len(time):,} rows, from {kept[0]:g} to {kept[-1]:g} {unit or 'units of time'}."
        reading.notes.append(Remark(f"{text} The time counts from the first of them.", "trimmed"))
    series = {
        role: values[rows] for role, values in record.series.items() if not np.isnan(values[rows]).all()
    }
    load_unit = "MPa" if chosen.cross_section else reading.choices.get("load_unit", "")
    measurement = Measurement(
        time=kept - kept[0], time_unit=unit, load_unit=load_unit, reading=reading, **series
    )
    return measurement, record.lines[rows]
