"""The files that the page hands out."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ssfbm import InputError, Scenario

from ..hosting.tasks import Json, Report

Table = Mapping[str, Any]  # columns of one length

_ROWS_AT_ONCE, _MOST_CELLS = 5000, 10_000_000


def download(scenario: Scenario, what: str, text: str) -> Json:
    stem = re.sub(r"[\W_]+", "-", scenario.name).strip("-")[:60] or "ssfbm"
    return {"file": {"name": f"{stem}-{what}", "text": text}}


def length_of(table: Table) -> int:
    return len(next(iter(table.values())))


def stacked(tables: Sequence[Table]) -> Table:
    """One beneath the other. A column that one lacks is empty there."""
    columns = dict.fromkeys(column for table in tables for column in table)
    return {
        column: np.concatenate([table.get(column, np.full(length_of(table), np.nan)) for table in tables])
        for column in columns
    }


def _inert(cell: object) -> object:
    """Keep a spreadsheet from reading text as a formula, and leave a missing number empty."""
    if isinstance(cell, str):  # where semicolons separate columns, each begins a cell
        return re.sub(r"(^|;)(?=\s*[=+\-@]|[\t\r])", r"\1'", cell)
    return "" if cell != cell else cell


def to_csv(table: Table, report: Report | None = None) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, table))
    rows = length_of(table)
    if rows * len(table) > _MOST_CELLS:
        raise InputError(
            f"{rows:,} rows are too many for a browser. Use the Python script, or `ssfbm run --out`"
        )
    for start in range(0, rows, _ROWS_AT_ONCE):
        if report and start:
            report(start / rows, dict)
        columns = (np.asarray(column[start : start + _ROWS_AT_ONCE]).tolist() for column in table.values())
        writer.writerows(zip(*(map(_inert, column) for column in columns), strict=True))
    # Excel takes a file for UTF-8 only if it is marked.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()
