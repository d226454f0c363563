"""Tells apart the sensors, stations or specimens that share a table, so that they are never merged."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..._result import Floats, Ints
from ..._validation import InputError
from ..cells.clocks import DAY
from ..cells.grid import filled
from ..cells.kinds import kind_of, tidy
from ..choices import Choices, refused
from ..columns.roles import find_column
from ..measurement import Reading
from ..names import IDENTITY
from ..tables.table import Column, Table, some
from .calendar import carried_down, distinct
from .ordering import goes_back_an_hour, is_newest_first
from .times import Times

_NUMBERED = r"( ?(s|n|en)? ?(id|no|nr|num|number|nummer|name|code|label))*"
_NAMES_A_SERIES = re.compile(rf"((id|num|nom|name) )?({IDENTITY}){_NUMBERED}")
_MAY_NAME_ONE = re.compile(
    rf"(sample|test|versuch|channel|kanal|id|name|source|entity|board|beam|box|chamber|kammer|city|ort|place|point"
    rf"|messpunkt|plot){_NUMBERED}"
)
_NAMES_A_STATE = re.compile(
    r"phase|sta(te|ge|tus)|zustand|step|schritt|cycle|zyklus|mode|segment|event|comment|remark|note|flag|condition"
    r"|climate|klima|direction|period|day|time|zeit|hour|season|am pm"
)
_TITLE = re.compile(rf"\W*((?:{IDENTITY}|sample|test|versuch){_NUMBERED})(?: ?[:=#] ?\S.*| \S+)", re.I)

Labels = tuple[list[str], Ints]  # the different labels, and for each row of the table which it has


def _clashes(steps: Floats) -> int:
    """How often the time stands still or turns round."""
    return len(steps) - int(max(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)))


def _steps_within(values: Floats, groups: Ints) -> Floats:
    order = np.argsort(groups, kind="stable")
    return np.diff(values[order])[np.diff(groups[order]) == 0]


def _take_turns(groups: Ints) -> bool:
    """Row by row, as sensors do and the stages of a test do not."""
    sizes, runs = np.bincount(groups), np.bincount(groups[np.diff(groups, prepend=-1) != 0])
    return bool(((runs > 0.8 * sizes) & (sizes >= max(2, sizes.max() / 10))).any())


@dataclass
class _Record:
    """The rows in which one quantity has a value."""

    rows: Ints
    time: Floats
    values: Floats
    dated: bool

    @cached_property
    def clashes(self) -> int:
        return _clashes(np.diff(self.time))

    @cached_property
    def restarts(self) -> list[int]:
        """Where the time covers the same ground again. After a stray row or the end of summer time it does not."""
        time = -self.time if is_newest_first(self.time) else self.time
        backs = np.diff(time) < -1e-9 * np.ptp(time)
        if not 0 < backs.sum() < len(time) / 2.5:
            return []
        if self.dated:
            backs &= ~(goes_back_an_hour(np.diff(time)) & ((self.time[1:] + 3600) % DAY <= 4 * 3600))
            if len(np.unique(time + 1j * self.values)) == len(np.unique(time)) < len(time):
                return []  # a logger was read out twice
        starts = [0]
        for start, end in pairwise([*(np.flatnonzero(backs) + 1).tolist(), len(time)]):
            old, new = time[starts[-1] : start], time[start:end]
            shared = min(
                one.searchsorted(other[-1], "right") - one.searchsorted(other[0])
                for one, other in ((old, new), (new, old))
            )
            counts_anew = len(old) > 2 and len(new) > 1 and new[0] <= old[1] and new[:3].max() <= old[-1]
            if (counts_anew and not self.dated) or shared >= max(
                2, min(len(old), len(new)) / 2, len(old) / 10
            ):
                starts.append(start)
        return starts[1:]

    def is_untangled_by(self, groups: Ints) -> bool:
        """Whether each group is in order of time, though the whole is not."""
        in_order = _clashes(_steps_within(self.time, groups)) <= self.clashes / 10
        return in_order and self.clashes > len(groups) / 20 and _take_turns(groups)

    def is_smoothed_by(self, groups: Ints) -> bool:
        """Whether the values jump far more between the groups than within each."""
        within, between = np.abs(_steps_within(self.values, groups)), np.abs(np.diff(self.values))
        return _take_turns(groups) and bool(within.mean() < between.mean() / 2)

    def unlabelled_series(self, table: Table) -> dict[str, Ints]:
        """Those that only the time tells apart: it starts again, or each time has one row of each."""
        if not self.clashes:
            return {}
        if self.restarts:
            parts = np.split(self.rows, self.restarts)
            return {f"from line {table.lines[rows[0]]}": np.arange(rows[0], rows[-1] + 1) for rows in parts}
        turns = np.arange(len(self.rows)) - carried_down(np.diff(self.time, prepend=np.nan) != 0)
        sizes = np.bincount(turns)
        if sizes[-1] < max(3, 0.8 * sizes[0]) or not self.is_smoothed_by(turns):
            return {}
        return {f"row {turn + 1} of each time": self.rows[turns == turn] for turn in range(len(sizes))}


def _labels_in(table: Table, column: Column) -> Labels:
    """A label may stand only in the first of its rows."""
    spellings, codes = distinct(column.cells(table.rows))
    kinds = distinct(tidy(text).lower().rstrip(".") for text in spellings)[1]  # "HALL" is "Hall"
    texts, codes = [tidy(spellings[first]) for first in np.unique(kinds, return_index=True)[1]], kinds[codes]
    return texts, codes[carried_down(codes != texts.index(""))] if "" in texts else codes


def _titles(table: Table) -> Iterator[Labels]:
    """From lines such as "Specimen: B" above the blocks."""
    stated: dict[str, dict[int, str]] = {}
    for line, rows in table.titles.items():
        for match in filter(None, (_TITLE.fullmatch(" ".join(filled(row))) for row in rows)):
            stated.setdefault(match[1].lower(), {0: ""})[line] = match[0]
    for by_line in stated.values():
        if len(set(by_line.values())) > 2:
            texts, codes = distinct(by_line.values())
            yield texts, codes[np.searchsorted(list(by_line), table.lines, "right") - 1]


def _as_labels(table: Table, column: Column, record: _Record, only_by_name: bool) -> Labels | None:
    """The column's cells, if they label series: by its name, or by what grouping does to times or values."""
    is_text = column.kind == "text" or any(
        cell[:1].isalpha() and kind_of(cell) == "text" for cell in column.sample
    )
    may_label = is_text or (column.kind == "number" and not column.unit and not (column.numbers % 1).any())
    named, maybe = (may_label and names.fullmatch(column.words) for names in (_NAMES_A_SERIES, _MAY_NAME_ONE))
    kinds, is_state = len(set(column.sample)), _NAMES_A_STATE.search(column.words)
    worth_a_look = (
        not only_by_name and 1 < kinds <= len(column.sample) / 2 and (is_text or record.clashes >= kinds - 1)
    )
    if not (named or maybe or worth_a_look):
        return None
    labels = _labels_in(table, column)
    groups = labels[1][record.rows]
    count, changes = len(np.unique(groups)), (np.flatnonzero(np.diff(groups)) + 1).tolist()
    if not 1 < count <= len(groups) / 1.5:
        return None
    by_name = named or (maybe and (is_text or len(changes) < count))
    by_time = (may_label and changes == record.restarts) or (not is_state and record.is_untangled_by(groups))
    by_values = (maybe or is_text) and not is_state and record.is_smoothed_by(groups)
    return labels if by_name or (not only_by_name and (by_time or by_values)) else None


def _labelling(table: Table, record: _Record, taken: list[int], wanted: str | None) -> dict[str, Labels]:
    """By the name of their column."""
    if wanted:
        places = [] if wanted.lower() == "none" else [find_column(table, "series_column", wanted)]
        return {table.names[place]: _labels_in(table, table.columns[place]) for place in places}
    free = [
        column for place, column in enumerate(table.columns) if place not in taken and not column.only_where
    ]
    found: dict[str, Labels] = {}
    for column in sorted(
        free, key=lambda each: (not _NAMES_A_SERIES.fullmatch(each.words), each.kind != "text")
    ):
        if labels := _as_labels(table, column, record, only_by_name=bool(found)):
            found[column.name] = labels
    return found


def _split(table: Table, record: _Record, labellings: list[Labels]) -> tuple[dict[str, Ints], int]:
    """The rows of each series, by its label; and how many of the labellings that took."""
    if not labellings:
        return record.unlabelled_series(table), 0
    groups, used = np.zeros(len(table.rows), np.int64), []
    for texts, codes in labellings:
        finer = np.unique(groups * len(texts) + codes, return_inverse=True)[1]
        if len(np.unique(finer[record.rows])) > len(np.unique(groups[record.rows])):
            groups = finer
            used.append((texts, codes))
    order, position = np.argsort(groups, kind="stable"), np.full(len(groups), -1)
    position[record.rows] = np.arange(len(record.rows))
    series: dict[str, Ints] = {}
    for rows in sorted(np.split(order, np.flatnonzero(np.diff(groups[order])) + 1), key=lambda rows: rows[0]):
        if not len(own := position[rows][position[rows] >= 0]):
            continue
        label = [texts[codes[rows[0]]] or "no label" for texts, codes in used]
        parts = _Record(
            record.rows[own], record.time[own], record.values[own], record.dated
        ).unlabelled_series(table)
        series |= {
            " / ".join([*label, part]): np.intersect1d(members, rows) for part, members in parts.items()
        }
        series |= {} if parts else {" / ".join(label): rows}
    return series, len(used)


def _pick(table: Table, series: dict[str, Ints], column: str, wanted: str | None) -> str:
    labels = list(series)
    listed = some([f"{number}: {label[:80]}" for number, label in enumerate(labels, 1)])
    if wanted is None:
        line = table.lines[series[labels[1]][0]]
        why = (
            f"the time starts again on line {line}; to join steps of one test, set the series column to none"
            if "from line" in labels[1]
            else f"the second from line {line}"
        )
        why = f"by {column}; if they are one, set the series column to none" if column else why
        reason = f"the table holds {len(labels):,} series ({why}). Choose the series: {listed}"
        raise refused(reason, "several_series", "series", "series_column")
    spellings = {str(number): label for number, label in enumerate(labels, 1)}
    spellings |= {label.lower(): label for label in labels} | {label: label for label in labels}
    if label := spellings.get(wanted) or spellings.get(tidy(wanted).lower()):
        return label
    raise InputError({("series",): f"{wanted!r} is not in the table. Choose from {listed}"})


def one_series(
    table: Table, times: Times, quantities: list[Floats], taken: list[int], chosen: Choices, reading: Reading
) -> NDArray[np.bool_]:
    """The rows to read: all but those of other series."""
    kept = np.ones(len(table.rows), bool)
    if chosen.row_order and (chosen.series_column or "").lower() == "none":
        return kept
    for values in quantities:
        if len(rows := np.flatnonzero(~np.isnan(times.values + values))) < 2:
            continue
        record = _Record(rows, times.values[rows], values[rows], times.dated)
        columns = _labelling(table, record, taken, chosen.series_column)
        series, used = _split(
            table, record, [*columns.values(), *([] if chosen.series_column else _titles(table))]
        )
        if len(series) > 1:
            reading.series = list(series)
            reading.choices["series_column"] = next(iter(columns)) if columns and used == 1 else None
            label = reading.choices["series"] = _pick(table, series, " and ".join(columns), chosen.series)
            reading.notes.append(f"Series: {label}, one of {len(series):,}.")
            kept[np.concatenate([rows for other, rows in series.items() if other != label])] = False
            return kept
    return kept
