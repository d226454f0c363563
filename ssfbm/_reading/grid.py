"""Turns a text file or a workbook into rows of text cells."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from .._text import encoding_of
from .._validation import InputError, suggestion
from .cells import DATA, kind_of

MAX_BYTES = 64_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 20_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 2000

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
Row = tuple[str, ...]
Item = TypeVar("Item")


@dataclass
class Grid:
    rows: list[Row]  # row i begins on line i + 1
    separator: str | None = None
    encoding: str | None = None
    lines: list[str] | None = None  # kept where spaces separate, since names may hold spaces too
    has_percent_format: bool = False


def sample_of(items: list[Item], head: int = 300, spread: int = 300) -> list[Item]:
    return items[:head] + items[head :: max(len(items) // spread, 1)]


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == "space":
        # AM and PM belong to the time before them, as does a unit in brackets to its name.
        lines = [
            re.sub(r" +(?=[ap]m\b|[\[(])", "\xa0", line.replace("\t", " ").strip(), flags=re.I)
            for line in lines
        ]
    options: dict[str, Any] = {"delimiter": SEPARATORS[separator], "skipinitialspace": True}
    start = 0
    while start < len(lines):
        reader = csv.reader(map(lines.__getitem__, range(start, len(lines))), **options)
        first = start
        try:
            for row in reader:
                spanned = first + reader.line_num - start
                # A name may run over a line or two, but a stray quote must not swallow the data below it.
                if spanned > 1 and (
                    spanned > 4 or not any(line.count('"') % 2 for line in lines[start + 1 : start + spanned])
                ):
                    break
                yield tuple(row)
                if spanned > 1:
                    yield from [()] * (spanned - 1)
                start += spanned
            else:
                return
        except csv.Error:
            pass
        yield tuple(lines[start].replace('"', "").split(SEPARATORS[separator]))
        start += 1


def _guess_separator(lines: list[str]) -> str:
    """The one that gives rows of numbers and dates, with the least text left over."""
    sample, scores = [line[:3000] for line in sample_of(lines)], {}
    for separator in SEPARATORS:
        tallies = [Counter(map(kind_of, row)) for row in _split(sample, separator)]
        leftovers = [tally["text"] for tally in tallies if sum(tally[kind] for kind in DATA) >= 2]
        scores[separator] = len(leftovers), sum(leftovers) / max(len(leftovers), 1)
    most = max(rows for rows, _ in scores.values())
    if not most:
        return max(("tab", "semicolon", "comma"), key=lambda name: "".join(sample).count(SEPARATORS[name]))
    return min(
        (name for name in scores if scores[name][0] >= 0.6 * most), key=lambda name: round(scores[name][1])
    )


def _lines_grid(lines: list[str], separator: str | None, encoding: str | None) -> Grid:
    separator = separator or _guess_separator(lines)
    _refuse_size(
        len(lines), sum(line.count(SEPARATORS[separator]) for line in lines) * (separator != "space")
    )
    return Grid(list(_split(lines, separator)), separator, encoding, lines if separator == "space" else None)


def text_grid(data: bytes, separator: str | None, encoding: str | None) -> Grid:
    encoding = encoding or encoding_of(data)
    try:
        codecs.lookup(encoding)
        text = data.decode(encoding, errors="replace").strip("\0\x1a\ufeff")
    except (LookupError, ValueError):
        raise InputError({("encoding",): f"{encoding!r} is not a known text encoding"}) from None
    if not text.strip():
        raise InputError("the file is empty")
    if text.startswith("%PDF") or len(re.findall(r"[\0-\x08\x0e-\x19]", text[:4000])) > 0.02 * len(
        text[:4000]
    ):
        raise InputError("this is not a text table or an Excel workbook. Export it as CSV")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    _refuse_size(text.count("\n"), 0)
    return _lines_grid(text.split("\n"), separator, encoding)


def _refuse_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(f"the table is larger than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _check_archive(data: bytes) -> bool:
    """Refuse what would not fit into memory. Returns whether any cell is formatted as a percentage."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
            )
        names = archive.namelist()
        if "xl/workbook.xml" not in names:
            raise InputError("this archive is not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV")
        for name in names:
            # A sheet is read as a full rectangle, so one stray cell far away can cost gigabytes.
            xml = archive.read(name)
            columns = {match[1] for match in re.finditer(rb"""\br=["']([A-Z]+)\d""", xml)}
            rows = max(
                (int(match[1]) for match in re.finditer(rb"""\br=["'][A-Z]*(\d{3,12})""", xml)), default=99
            )
            width = max(
                (sum((c - 64) * 26**p for p, c in enumerate(column[::-1])) for column in columns), default=0
            )
            _refuse_size(rows, rows * width)
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in names else b""
    return bool(
        re.search(
            rb'<xf [^>]*numFmtId="(9|10)"|formatCode="[^"]*0%', styles.partition(b"<cellXfs")[2] or styles
        )
    )


def _as_text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 is never a thousand
    return str(value)


class Workbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook

        try:
            self._percent = data.startswith(b"PK") and _check_archive(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException:  # the Rust reader's panics are not Exceptions
            raise InputError("the workbook is damaged or protected by a password") from None
        self.sheets = self._book.sheet_names

    def grid(self, sheet: str) -> Grid:
        if sheet not in self.sheets:
            raise InputError(
                {("sheet",): f"{sheet!r} is not in the workbook: {suggestion(sheet, self.sheets)}"}
            )
        try:
            values = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        except KeyboardInterrupt:
            raise
        except BaseException:
            raise InputError(f"sheet {sheet!r} is damaged, or holds no cells") from None
        rows = [tuple(map(_as_text, row)) for row in values]
        if rows and len(rows[0]) == 1:  # a CSV file that was opened with the wrong separator and saved
            return _lines_grid([row[0] for row in rows], None, None)
        return Grid(rows, has_percent_format=self._percent)
