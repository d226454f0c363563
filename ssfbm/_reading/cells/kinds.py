"""What a single cell holds, and the number in it."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

import numpy as np

from ..._result import Floats
from .dates import moment_kind

Kind = Literal["empty", "missing", "number", "date", "clock", "stamp", "text"]
MOMENTS: tuple[Kind, ...] = "date", "clock", "stamp"
DATA: tuple[Kind, ...] = "number", *MOMENTS

_MISSING = re.compile(
    r"[-–—*?./_#]+|#?n[./]?[av]\.?|#\w+[!?]|#div/0!|[+-]?(nan|inf)|null|none|k\.?a\.?|missing", re.I
)
_NUMBER = re.compile(
    r"""(?:=?["'])?                                                  # a spreadsheet's mark for text
    (?P<digits> [+-]?
        (?: \d{1,3} (?:[ '’]\d{3})+ (?:[.,]\d*)?                     # 1 234,5
          | \d{1,3} (?:,\d{3})+ \.\d* | \d{1,3} (?:,\d{3}){2,}       # 1,234.5
          | \d{1,3} (?:\.\d{3})+ ,\d* | \d{1,3} (?:\.\d{3}){2,}      # 1.234,5
          | \d+ (?:[.,]\d*)? | [.,]\d+ )
        (?:e[+-]?\d+)? ) "?
    \ ? (?P<unit> %\ ?[a-z.]{0,5} | r\.?[hf]\.?\ ?%? | pct | percent | pro[cz]ent | ‰ | °[cf]
        | [kmg]?pa | n/mm2 | [kp]si | k?n | lbf | [μum]m (?:/mm?)? | [μu][εe] | (?:micro|[μu])strain
        | ms | s | secs? | mins? | h | hrs? | hours? | d | days? )?""",
    re.I | re.X,
)
_COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SENTINELS = -99.9, -99.99, -888.88, -999, -999.9, -999.99, -9999, -9999.9, -99999, -32768
_HIGH_SENTINELS = 999.9, 9999, 9999.9, 99999


def tidy(cell: str) -> str:
    cell = cell.strip()
    if cell.isascii():
        return cell
    return re.sub("[\ufeff\u200b-\u200f]", "", unicodedata.normalize("NFKC", cell)).replace("−", "-").strip()


@lru_cache(maxsize=20_000)
def kind_of(cell: str) -> Kind:
    cell = tidy(cell)
    if not cell:
        return "empty"
    if len(cell) > 60:
        return "text"
    if _NUMBER.fullmatch(cell):
        return "number"
    return "missing" if _MISSING.fullmatch(cell) else moment_kind(cell) or "text"


def unit_in(cell: str) -> str:
    """The unit of a cell such as "45.2 %"."""
    match = _NUMBER.fullmatch(tidy(cell))
    return (match and match["unit"]) or ""


def decimal_mark_shown(cell: str) -> str | None:
    """The decimal mark that a cell proves: "1,234" proves none."""
    match = _NUMBER.fullmatch(tidy(cell))
    return _evident_mark(match["digits"]) if match else None


def is_ambiguous(cell: str) -> bool:
    return bool(_COULD_BE_THOUSANDS.fullmatch(tidy(cell)))


def _evident_mark(digits: str) -> str | None:
    last = max(".", ",", key=digits.rfind)
    if last not in digits or _COULD_BE_THOUSANDS.fullmatch(digits):
        return None
    return last if digits.count(last) == 1 else ",."[last == ","]


def to_number(cell: str, decimal: str) -> float:
    """NaN if there is none. `decimal` settles only what the cell itself leaves open."""
    match = _NUMBER.fullmatch(tidy(cell))
    if not match:
        return np.nan
    decimal = _evident_mark(match["digits"]) or decimal
    return float(re.sub(rf"[^\deE+\-{decimal}]", "", match["digits"]).replace(",", "."))


def to_numbers(cells: list[str], decimal: str, usual_marks: bool = True) -> Floats:
    """With `usual_marks`, those that loggers write for a missing value become NaN."""

    def quickly(cell: str) -> float:
        try:
            if decimal == ".":
                return float(cell)
            if "." not in cell:
                return float(cell.replace(",", "."))
        except ValueError:
            pass
        return to_number(cell, decimal) if cell else np.nan

    try:
        if decimal == ".":
            numbers = np.fromiter(map(float, cells), float, len(cells))
        else:  # all at once; a point among decimal commas is made to fail
            pointed = "\0".join(cells).replace(".", "?").replace(",", ".").split("\0")
            numbers = np.fromiter(map(float, pointed), float, len(cells))
    except ValueError:
        numbers = np.fromiter(map(quickly, cells), float, len(cells))
    numbers[~(np.abs(numbers) < 1e30)] = np.nan  # loggers write 9.9e37 for "over range"
    if not usual_marks:
        return numbers
    # A mark such as −999 is a real value only where its neighbours in value are present too.
    marked = np.isin(numbers, _SENTINELS + _HIGH_SENTINELS)
    others = numbers[~marked]
    for mark in np.unique(numbers[marked]):
        if not (np.abs(others - mark) < 0.25 * abs(mark)).any():
            numbers[numbers == mark] = np.nan
    return numbers
