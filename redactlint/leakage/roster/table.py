"""Split a file into rows of tidy cells, whatever separates them."""

import csv
import html
import io
import re
from collections import Counter
from typing import NamedTuple

_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'\A"?sep=(.)"?[^\n]*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_COMMENT = re.compile(r"^[ \t]*(?:#(?![\t;|,])|```).*$", re.MULTILINE)
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060]")
_SPREADSHEET_TEXT = re.compile(r'="(.*)"')
_PASTED_MARKUP = re.compile(r"</?(?:b|i|u|em|strong|span)>|\*\*")
_LINE_BREAKS = re.compile(r"\s*\n\s*")
_SAMPLE_LINES = 200


class Row(NamedTuple):
    """The cells of one line, without empty ones at its end."""

    line: int
    cells: tuple[str, ...]
    delimiter: str
    spaced: bool  # whether a comma and a space separate the cells, as in a typed `Last, First`
    from_workbook: bool = False  # a workbook stores numbers as numbers, so a point in one of them always marks decimals

    def cell(self, column: int | None) -> str:
        """The text in a column; empty if the row is short or the table has no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def comment_lines(text: str) -> list[int]:
    return [number for number, line in enumerate(text.split("\n"), 1) if _COMMENT.match(line)]


def read_rows(text: str, *, literally: bool = False) -> list[Row]:
    """The rows that hold anything. With `literally`, no line is a comment, and the lines of a cell stay apart."""
    declared = _DECLARED_DELIMITER.match(text)
    text = _INVISIBLE.sub("", text[declared.end() if declared else 0 :])
    text = text if literally else _COMMENT.sub("", text)
    lines = text.split("\n")
    delimiter = declared[1] if declared else _find_delimiter(lines)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for raw in reader:
            if any(cell.count("\n") for cell in raw) and "".join(lines[start - 1 : reader.line_num]).count('"') % 2:
                raise ValueError(f"line {start} opens a quotation mark that is never closed")
            cells = [tidy(cell, literally=literally) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(start, tuple(cells), delimiter, delimiter == "," and ", " in lines[start - 1]))
            start = reader.line_num + 1
    except csv.Error:
        raise ValueError(f"line {start} is not valid CSV; check its length and quotation marks") from None
    return rows


def _find_delimiter(lines: list[str]) -> str:
    """The first delimiter found in at least half the lines. Commas come last: names and numbers hold them too."""
    sample = [_QUOTED.sub("x", line) for line in lines if line.strip()][:_SAMPLE_LINES]
    seen = Counter(delimiter for line in sample for delimiter in _DELIMITERS if delimiter in line)
    return next((delimiter for delimiter in _DELIMITERS if 2 * seen[delimiter] >= max(len(sample), 1)), ",")


def tidy(cell: str, *, literally: bool = False) -> str:
    cell = html.unescape(_PASTED_MARKUP.sub("", _INVISIBLE.sub("", cell))).strip()
    cell = " ".join((_LINE_BREAKS.sub("; ", cell) if literally else cell).split())
    guarded = _SPREADSHEET_TEXT.fullmatch(cell)
    return guarded[1] if guarded else cell
