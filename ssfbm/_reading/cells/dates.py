"""Dates in their usual spellings.

A general date parser decides cell by cell whether the day or the month comes first, and so can misread
half a column without a word. Here one order holds for the whole column.
"""

import re
from datetime import date
from typing import Literal

import numpy as np

from ..._result import Floats
from .clocks import is_clock

ORDERS = "dmy", "mdy", "ymd"
NO_YEAR = 1600  # a leap year in which nobody measured

# fmt: off
_MONTHS = (
    "jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mae|mrt|maa", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aoû|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|déc|dic",
)
# fmt: on
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,7}}"
_WEEKDAY = r"(?:mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|ma|me|je|ve|wo|vr|za|zo|gi|ju|vi)[^\W\d]*\.?,?\ "
_GAP, _DAY = r"(?:[-/]|[.,]?\ +(?:de\ )?|\.|)", r"\d\d?(?:st|nd|rd|th)?"
_MOMENT = re.compile(
    rf"""(?:{_WEEKDAY})??
    (?P<date> \d{{1,4}} (?: [-/_] | [.年년]\ ? ) \d\d? (?: [-/_] | [.月월]\ ? ) \d{{1,4}}
      | \d{{4}}:\d\d:\d\d (?=\ \d) | \d{{6}} (?=[\ _T]\d\d:?\d\d)
      | (?:19|20)\d{{6}} | \d{{4}}\ \d\d?\ \d\d? | \d\d?\ \d\d?\ \d{{2,4}}
      | (?: (?:\d{{4}}|{_DAY}) {_GAP} {_MONTH} {_GAP} | {_MONTH} {_GAP} {_DAY} (?!\d) {_GAP} )
        (?: \d{{4}} | \d\d? (?! :\d\d (?::\d\d)? (?:$|[\ .]) ) )                                    # not an hour
      | (?: \d\d?[-/.]\d\d? | {_DAY} {_GAP} {_MONTH} | {_MONTH} {_GAP} {_DAY} ) (?=\.?[\ T]+\d\d?:) )  # no year
    (?!\d) [.日일]?
    (?: $ | (?: T | ,?\ +(?:(?:at|um|à|klo|-|@)\ )? | [,;:_@/-]\ ? | (?<=[日일]) ) (?P<clock> .+) )""",
    re.I | re.X,
)
_YEAR_LAST = re.compile(r"(.+\d) (\d\d?:\d\d.*) (\d{4})")  # Thu Mar 14 09:30:00 PST 2024
_CLOCK_FIRST = re.compile(r"(\d\d?:\d\d[^,;]*?),? (\d+[-/.]\w+[-/.]\d+)")
_BARE_CLOCK = re.compile(r"(\d\d)(?:[-_]?(\d\d)(?:[-_]?(\d\d(?:\.\d+)?))?)?(?=$|[Z +]|-\d\d:?\d\d$)")


def split_moment(cell: str) -> tuple[str, str]:
    """Its date and its time of day, either of which may be empty."""
    if cell[:1].isalpha() and (late := _YEAR_LAST.fullmatch(cell)):
        cell = "{0} {2} {1}".format(*late.groups())
    match = _MOMENT.match(cell)
    if not match and (early := _CLOCK_FIRST.fullmatch(cell)):
        match = _MOMENT.match(f"{early[2]} {early[1]}")
    if not match:
        return "", cell
    day, clock = match["date"], match["clock"] or ""
    if clock[2:3] != ":" and (bare := _BARE_CLOCK.match(clock)):  # 0930, 09-30-00
        clock = ":".join(bare.groups("00")) + clock[bare.end() :]
    return day, clock


def split_moments(cells: list[str]) -> tuple[list[str], list[str]]:
    """The same for a column, in which most rows begin with the date of the row before."""
    days, clocks = [], []
    start, day, length = "\n", "", 0
    for cell in cells:
        clock = cell[length:]
        if not (cell.startswith(start) and (not clock or (clock[2:3] == ":" and clock[0] != " "))):
            day, clock = split_moment(cell)
            length = len(cell) - len(clock)
            start = cell[:length] if day and cell.endswith(clock) else "\n"
        days.append(day)
        clocks.append(clock)
    return days, clocks


def moment_kind(cell: str) -> Literal["date", "clock", "stamp"] | None:
    day, clock = split_moment(cell)
    if not clock:
        return "date"
    return ("stamp" if day else "clock") if is_clock(clock, bool(day)) else None


def day_number(year: float, month: float, day: float) -> float:
    """Since 1970, as NumPy counts. NaN if there is no such day."""
    try:
        year = int(year) + (year < 100) * (2000 if year < 70 else 1900)
        return float((date(int(year), int(month), int(day)) - date(1970, 1, 1)).days)
    except (ValueError, OverflowError):
        return np.nan


def _parts(text: str) -> list[str]:
    if text.isdigit():
        return [text[:-4], text[-4:-2], text[-2:]]
    return re.findall(rf"\d+|{_MONTH}", text, re.I)


def evident_order(text: str) -> str | None:
    """The order that a date's spelling leaves no doubt of."""
    first, second, *year = _parts(text)
    if not first.isdigit():
        return "mdy"
    return "ymd" if len(first) == 4 else None if second.isdigit() or len("".join(year)) == 2 else "dmy"


def read_date(text: str, order: str) -> float:
    parts = _parts(text)
    if len(parts) not in (2, 3) or not all(parts):
        return np.nan
    order = evident_order(text) or (order if parts[1].isdigit() or order == "ymd" else "dmy")
    named = {"y": str(NO_YEAR)} | dict(zip(order.replace("y", "y" * (len(parts) == 3)), parts, strict=True))
    months = (number for number, names in enumerate(_MONTHS, 1) if re.match(names, named["m"], re.I))
    if len(named["y"]) not in (2, 4) or not (named["y"] + named["d"]).isdecimal():
        return np.nan
    return day_number(int(named["y"]), next(months, 0) or int(named["m"]), int(named["d"]))


def days_without_years(month: Floats, day: Floats) -> Floats:
    """Days since the first new year. A year ends where the month falls, and is a leap year if it has 29 February."""
    known = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    months, days = month[known].astype(int), np.full(len(month), np.nan)
    year = np.cumsum(np.diff(months, prepend=0) < 0)
    leap = np.bincount(year, (months == 2) & (day[known] == 29)) > 0
    before = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])[months - 1]
    days[known] = 365 * year + np.cumsum(leap)[year] - (leap[year] & (months <= 2)) + before + day[known] - 1
    return days
