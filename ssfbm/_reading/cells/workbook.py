"""Excel workbooks. Calamine reads the values; what it does not tell of their formats comes from the XML."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from xml.etree import ElementTree

from ..._validation import InputError, suggestion
from .grid import Grid, refuse_size
from .text import lines_grid

MAX_UNPACKED_BYTES = 300_000_000

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"} | dict.fromkeys(["18", "19", "20", "21", "45", "47"], "h:mm")
_EMPTY = rb"<(?:\w+:)?%b\b[^<>]*(?:/>|>\s*(?:<v ?/>|<v></v>)?</(?:\w+:)?%b>)"
_LONGEST_DURATION = 10_000  # in days; a larger number is a date, of which only the time of day is shown


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@contextmanager
def _refusing(reason: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # the Rust reader's panics are not Exceptions
        raise InputError(reason) from None


def _place(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _check(archive: zipfile.ZipFile) -> None:
    """Refuse what would not fit into memory."""
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this archive is not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV")
    for name in archive.namelist():
        # A sheet is read as a full rectangle, so one stray value far away can cost gigabytes.
        xml = re.sub(_EMPTY % (b"row", b"row"), b"", re.sub(_EMPTY % (b"c", b"c"), b"", archive.read(name)))
        columns = {match[1] for match in re.finditer(rb"""\sr=["']([A-Z]{1,7})\d""", xml)}
        rows = max(
            (int(match[1]) for match in re.finditer(rb"""\sr=["'][A-Z]*(\d{3,12})""", xml)), default=99
        )
        refuse_size(rows, rows * (max(map(_place, columns), default=0) + 1))


def _elements(archive: zipfile.ZipFile, part: str, path: str) -> list[dict[str, str]]:
    """Their attributes, without namespaces."""
    found = ElementTree.fromstring(archive.read(part)).iterfind(path) if part in archive.namelist() else ()
    return [{name.rpartition("}")[2]: value for name, value in element.items()} for element in found]


def _formatted(archive: zipfile.ZipFile, sheet: str, wanted: str) -> Iterator[tuple[int, int, float]]:
    """The line, place and stored number of each cell whose format matches."""
    own = _elements(archive, "xl/styles.xml", "{*}numFmts/*")
    codes = _BUILT_IN_FORMATS | {each["numFmtId"]: each["formatCode"] for each in own}
    styles = "|".join(
        str(style)
        for style, each in enumerate(_elements(archive, "xl/styles.xml", "{*}cellXfs/*"))
        # What is quoted or escaped, as in 0.0"%", is only printed.
        if re.fullmatch(
            wanted, re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", codes.get(each.get("numFmtId", ""), ""))
        )
    )
    if not styles:
        return
    ids = {each["name"]: each["id"] for each in _elements(archive, "xl/workbook.xml", "{*}sheets/*")}
    parts = {each["Id"]: each["Target"] for each in _elements(archive, "xl/_rels/workbook.xml.rels", "*")}
    xml = archive.read("xl/" + parts[ids[sheet]].lstrip("/").removeprefix("xl/"))
    cell = (
        rf"""<(?:\w+:)?c(?=[^<>]*\ss=["'](?:{styles})["'])(?![^<>]*\st=["'][^n])[^<>]*\sr=["']([A-Z]+)(\d+)"""
        r"[^<>]*(?<!/)>\s*(?:<(?:\w+:)?f\b[^<]*(?:</[\w:]+>\s*)?)?<(?:\w+:)?v>([-+.\deE]+)<"
    )
    for match in re.finditer(cell.encode(), xml):
        yield int(match[2]), _place(match[1]), float(match[3])


def _as_text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 is never a thousand
    return str(value)


class Workbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook

        with _refusing("the workbook is damaged or protected by a password"):
            self._archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
            if self._archive:
                _check(self._archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheets = self._book.sheet_names

    def grid(self, sheet: str, separator: str | None) -> Grid:
        if sheet not in self.sheets:
            reason = f"{sheet!r} is not in the workbook: {suggestion(sheet, self.sheets)}"
            raise InputError({("sheet",): reason})
        percentages: dict[int, set[int]] = {}
        with _refusing(f"sheet {sheet!r} is damaged, or holds no cells"):
            values = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
            if self._archive:
                for line, place, _ in _formatted(self._archive, sheet, ".*%.*"):
                    percentages.setdefault(place, set()).add(line)
                for line, place, days in _formatted(self._archive, sheet, "(?i)[^dy]*:[^dy]*"):
                    if 1 <= days < _LONGEST_DURATION:  # a clock past 24 h would be a date in 1900
                        values[line - 1][place] = timedelta(days)
        rows = [tuple(map(_as_text, row)) for row in values]
        if rows and len(rows[0]) == 1 and not percentages:  # a CSV file, opened with the wrong separator
            return lines_grid([row[0] for row in rows], separator, None)
        return Grid(rows, percentages=percentages)
