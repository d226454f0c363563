"""Dates and times of day in their usual spellings.

A general date parser decides cell by cell whether the day or the month comes first, and so can misread
half a column without a word. Here one order holds for the whole column.
"""

import re
from datetime import date
from functools import lru_cache
from typing import Literal

import numpy as np

from .._result import Floats

DAY = 86_400
ORDERS = "dmy", "mdy", "ymd"

_MONTHS = (
    "jan|jän",
    "feb",
    "mar|mär|mrz|mae",
    "apr",
    "may|mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct|okt",
    "nov",
    "dec|dez",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_PART = rf"(\d{{1,4}}|{_MONTH})(?:st|nd|rd|th)?"
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? )?"
_DATE = re.compile(rf"{_WEEKDAY}{_PART}(?:([-/.]|[.,]? +){_PART}(?:[-/.]|[.,]? +)(\d{{1,4}}))\.?", re.I)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_ZONES = {"cet": 1, "mez": 1, "cest": 2, "mesz": 2, "bst": 1, "est": -5, "edt": -4, "pst": -8, "pdt": -7}
_CLOCK = re.compile(
    r"""(?: (?P<days> \d{1,4}) (?: \.(?=\d\d:) | \ ?d(?:ays?)?,?\ ) )?
    (?P<hours> \d{1,5})
    (?: (?P<mark> [:.]) (?P<minutes> \d\d?) (?: (?P=mark) (?P<seconds> \d\d?) )? (?P<fraction> [.,]\d+ | :\d{3})?
      | (?=\ ?[ap]\.?m) )
    (?: \ ? (?P<half> [ap]) (?: \.?\ ?m )? \.? )?
    \ ? (?P<zone> z | uhr | [a-z]{1,3}[tcz] )?
    \ ? (?: (?P<sign> [+-]) (?P<ahead> \d\d?) :? (?P<ahead_minutes> \d\d)? )?""",
    re.I | re.X,
)
_CLOCK_START = re.compile(
    r"^(?=\d{1,4}(?:\.\d\d:| ?d(?:ays?)?,? \d))"  # days of a duration
    r"|(?:(?<=\d)T|,? +(?:at |um |- )?|_|^)(?=\d{1,5}:\d|\d\d? ?[ap]\.?m)"
    r"|(?<=\d) +(?=\d\d?\.\d\d(?:\.\d\d)?$)",
    re.I,
)


def split_moment(cell: str) -> tuple[str, str]:
    """Its date and its time of day, either of which may be empty."""
    match = _CLOCK_START.search(cell)
    return (cell[: match.start()], cell[match.end() :]) if match else (cell, "")


def moment_kind(cell: str) -> Literal["date", "clock", "stamp"] | None:
    day, clock = split_moment(cell)
    if clock and not _CLOCK.fullmatch(clock):
        return None
    if not day:
        return "clock"
    if _DATE.fullmatch(day) or _COMPACT_DATE.fullmatch(day):
        return "stamp" if clock else "date"
    return None


@lru_cache(maxsize=100_000)
def clock_seconds(text: str) -> float:
    """Since midnight, in UTC where a zone is given. Hours may exceed 24."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return np.nan
    days, hours, _, minutes, seconds, fraction, half, zone, sign, zone_hours, zone_minutes = match.groups()
    part = float(f"0.{fraction[1:]}") if fraction else 0
    if fraction and seconds is None:  # 12:30.5 can only be minutes and seconds
        return int(hours) * 60 + int(minutes) + part
    if int(minutes or 0) > 59 or int(seconds or 0) > 60:
        return np.nan
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half and int(hours) <= 12 else int(hours)
    offset = _ZONES.get((zone or "").lower(), 0) * 3600
    if sign:
        offset = int(f"{sign}1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60)
    hour += 24 * int(days or 0)
    return hour * 3600 + int(minutes or 0) * 60 + int(seconds or 0) + part - offset


def day_seconds(year: float, month: float, day: float) -> float:
    try:
        year = int(year) + (year < 100) * (2000 if year < 70 else 1900)
        return (date(int(year), int(month), int(day)).toordinal() - date(2000, 1, 1).toordinal()) * DAY
    except (ValueError, OverflowError):
        return np.nan


def _date_seconds(text: str, order: str) -> float:
    if compact := _COMPACT_DATE.fullmatch(text):
        return day_seconds(*map(int, compact.groups()))
    match = _DATE.fullmatch(text)
    if not match:
        return np.nan
    parts = [match[1], match[3], match[4]]
    for place, part in enumerate(parts):
        if not part.isdigit():  # a named month leaves no doubt
            order = "mdy" if place == 0 else "dmy"
            parts[place] = str(next(n for n, names in enumerate(_MONTHS, 1) if re.match(names, part, re.I)))
    named = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
    return day_seconds(*(int(named[key]) for key in "ymd")) if len(named["y"]) in (2, 4) else np.nan


def read_dates(days: list[str], order: str) -> Floats:
    seconds = {text: _date_seconds(text, order) for text in set(days)}
    return np.fromiter(map(seconds.__getitem__, days), float, len(days))
