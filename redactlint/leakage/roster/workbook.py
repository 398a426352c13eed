"""The rows of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time
from typing import Any, NamedTuple

from redactlint.leakage.roster.table import Row, tidy

_LARGEST_UNPACKED_BYTES = 1 << 28
_MOST_CELLS = 5_000_000  # counting the empty ones before a row's last
_QUOTED_OR_BRACKETED = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


class Worksheet(NamedTuple):
    number: int
    visible: bool
    rows: list[Row]


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheets_of(data: bytes, *, as_shown: bool = False) -> list[Worksheet]:
    """The sheets that hold anything. With `as_shown`, numbers are rounded as their cells show them."""
    try:
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _LARGEST_UNPACKED_BYTES:
            raise MemoryError
        with warnings.catch_warnings(action="ignore"), closing(_opened(data, values=True)) as book:
            sheets = [
                Worksheet(number, sheet.sheet_state == "visible", list(_rows(sheet, as_shown=as_shown)))
                for number, sheet in enumerate(book.worksheets, 1)
            ]
            uncalculated = next(_uncalculated(data, book), None)
    except MemoryError:
        raise ValueError("the workbook is too large; save the sheet as CSV UTF-8") from None
    except Exception:  # openpyxl raises errors of every type, and they may quote a cell
        raise ValueError("the workbook is damaged; save the sheet again, or as CSV UTF-8") from None
    if uncalculated:
        raise ValueError(f"{uncalculated} has a formula with no stored result; open the workbook and save it again")
    return [sheet for sheet in sheets if sheet.rows]


def _opened(data: bytes, *, values: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), data_only=values, read_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # or else one far cell makes every row as long as its own
    return book


def _rows(sheet: Any, *, as_shown: bool) -> Iterator[Row]:
    count = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        if (count := count + len(row)) > _MOST_CELLS:
            raise MemoryError
        cells = ("" if each.value is None else _text(each.value, each.number_format, as_shown=as_shown) for each in row)
        if text := "\t".join(cells).rstrip("\t"):
            yield Row(line, tuple(text.split("\t")), "\t", spaced=False, from_workbook=True)


def _uncalculated(data: bytes, values: Any) -> Iterator[str]:
    """The places of formulas that a program wrote and no spreadsheet has worked out. They would read as empty."""
    with closing(_opened(data, values=False)) as book:
        for number, (one, other) in enumerate(zip(book.worksheets, values.worksheets, strict=True), 1):
            for line, (formulas, results) in enumerate(zip(one.iter_rows(), other.iter_rows(), strict=True), 1):
                pairs = zip(formulas, results, strict=True)
                if any(a.data_type == "f" and b.value is None and b.data_type == "n" for a, b in pairs):
                    yield f"line {line} of sheet {number}"


def _text(value: object, number_format: str, *, as_shown: bool) -> str:
    """A cell's text. A number keeps the leading zeros of its format, since it may be an identifier."""
    whole, _, decimals = _QUOTED_OR_BRACKETED.sub("", number_format.split(";")[0]).partition(".")
    if isinstance(value, datetime) and (as_shown or value.time() == time()):
        value = value.date()
    if isinstance(value, float) and as_shown and ("0" in whole or "#" in whole) and not value.is_integer():
        return f"{value:.{decimals.count('0')}f}"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and not isinstance(value, bool) and not decimals:
        return str(value).zfill(whole.count("0"))
    return tidy(str(value), literally=as_shown)
