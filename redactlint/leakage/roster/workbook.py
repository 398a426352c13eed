"""The rows of an Excel workbook."""

import io
import warnings
import zipfile
from datetime import datetime, time

from redactlint.leakage.roster.table import Row, tidy

_LARGEST_UNPACKED_BYTES = 1 << 28


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_rows(data: bytes) -> list[Row]:
    """The rows of the one visible sheet that has entries. A second is an error, so that no entry is silently missed."""
    import openpyxl

    try:
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _LARGEST_UNPACKED_BYTES:
            raise MemoryError
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        shown = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
        sheets = [[[_text(c.value, c.number_format) for c in row] for row in sheet.iter_rows()] for sheet in shown]
    except MemoryError:
        raise ValueError("the workbook is too large; save the sheet as CSV UTF-8") from None
    except Exception:  # openpyxl raises errors of every type, and they may quote a cell
        raise ValueError("the workbook is damaged; save the sheet again, or as CSV UTF-8") from None
    filled = [sheet for sheet in sheets if any(map(any, sheet))]
    if len(filled) > 1:
        raise ValueError(f"the workbook has {len(filled)} sheets with entries; hide or remove all but one")
    rows = ((line, "\t".join(cells).rstrip("\t")) for sheet in filled for line, cells in enumerate(sheet, 1))
    return [Row(line, tuple(text.split("\t")), "\t", spaced=False, from_workbook=True) for line, text in rows if text]


def _text(value: object, number_format: str) -> str:
    """A cell's text. A number keeps the leading zeros of its format, since it may be an identifier."""
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and not number_format.strip("0-\\ "):
        return str(value).zfill(number_format.count("0"))
    return "" if value is None else tidy(str(value))
