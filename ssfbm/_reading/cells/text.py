"""Text files: their encoding, their lines and their separator."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..._text import encoding_of
from ..._validation import InputError
from .clocks import PLAIN_MARKS
from .grid import Grid, Row, filled, refuse_size, sample_of
from .kinds import DATA, kind_of

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
# AM, PM and a zone belong to the time before them, as does a unit in brackets to its name.
_INNER_SPACE = re.compile(
    rf" (?!\d)(?: *(?=[ap]m\b|[\[(])|(?:(?<=:\d\d )|(?<=[ap]m ))(?=(?:{'|'.join(PLAIN_MARKS)})\b))", re.I
)
# A spreadsheet that opened a file with the wrong separator saves each line as one quoted cell.
_WRAPPED = re.compile(r'"(?=[^;\t]*[;\t]|(?:[^,]*,){2})((?:[^"]|"")*+)"')


def _split(lines: list[str], separator: str) -> list[Row]:
    if separator == "space":
        lines = [_INNER_SPACE.sub("\xa0", line.replace("\t", " ").strip()) for line in lines]
    options: dict[str, Any] = {"delimiter": SEPARATORS[separator], "skipinitialspace": True}
    with suppress(csv.Error):
        if len(rows := list(map(tuple, csv.reader(lines, **options)))) == len(lines):
            return rows
    return list(_split_warily(lines, options))


def _split_warily(lines: list[str], options: dict[str, Any]) -> Iterator[Row]:
    """Where a quote runs past the end of its line."""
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
        yield tuple(lines[start].replace('"', "").split(options["delimiter"]))
        start += 1


def _fit_of(rows: list[Row]) -> tuple[float, float]:
    """How many rows hold values, and how much text is left over in them. A preamble's rows hardly count."""
    leads = Counter(row[0] for row in rows if row)
    count = leftovers = 0.0
    for row in rows:
        kinds = Counter(map(kind_of, row))
        values = sum(kinds[kind] for kind in DATA)
        if values >= 2 or (values and not row[0] and not kinds["text"]):
            labelled = kinds["stamp"] or (values > kinds["text"] and leads[row[0]] > 1)
            weight = 1 if labelled or kind_of(filled(row)[0]) != "text" else 0.02
            count, leftovers = count + weight, leftovers + weight * kinds["text"]
    return count, leftovers / (count or 1)


def _guess_separator(lines: list[str]) -> str:
    """The one that gives rows of numbers and dates, with the least text left over."""
    sample = [line[:3000] for line in sample_of(lines)]
    fits = {separator: _fit_of(_split(sample, separator)) for separator in SEPARATORS}
    most = max(rows for rows, _ in fits.values())
    if not most:
        return max(("tab", "semicolon", "comma"), key=lambda name: "".join(sample).count(SEPARATORS[name]))
    return min((name for name in fits if fits[name][0] >= 0.6 * most), key=lambda name: round(fits[name][1]))


def _unwrapped(line: str) -> str:
    match = _WRAPPED.fullmatch(line)
    return match[1].replace('""', '"') if match else line


def lines_grid(lines: list[str], separator: str | None, encoding: str | None) -> Grid:
    if any(map(_WRAPPED.fullmatch, sample_of(lines))):
        lines = list(map(_unwrapped, lines))
    separator = separator or _guess_separator(lines)
    refuse_size(len(lines), "".join(lines).count(SEPARATORS[separator]) * (separator != "space"))
    return Grid(_split(lines, separator), separator, encoding, lines if separator == "space" else None)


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
    refuse_size(text.count("\n"), 0)
    return lines_grid(text.split("\n"), separator, encoding)
