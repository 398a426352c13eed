"""Read a column of weights, in which a comma or a point may mark either decimals or thousands."""

import re
import statistics

from redactlint.leakage.roster.table import Row

_PADDING = re.compile("[ '\u2019%]")
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_BY_DECIMAL_MARK = {
    ".": re.compile(rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{2,3}})*,\d{{3}})(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"),
}
_NOT_GIVEN = frozenset({"", "n/a", "na", "n.a", "none", "null", "unknown", "?", "-", "\u2013", "\u2014"})
_SMALLEST_WEIGHT, _LARGEST_WEIGHT = 1e-30, 1e30


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either convention."""
    return any(_value(cell, mark) is not None for mark in _BY_DECIMAL_MARK)


def parse_weights(rows: list[Row], column: int) -> list[float]:
    """Each row's weight, under the one convention that reads the whole column. A missing weight is the median."""
    given = [row for row in rows if row.cell(column).lower().strip("#.") not in _NOT_GIVEN]
    weights = dict(zip(given, _given_weights(given, column), strict=True)) if given else {}
    usual = statistics.median(weights.values()) if weights else 1.0
    return [weights.get(row, usual) for row in rows]


def _given_weights(rows: list[Row], column: int) -> list[float]:
    readings: dict[str, list[float]] = {mark: [] for mark in _BY_DECIMAL_MARK}
    for row in rows:
        if not is_number(row.cell(column)):
            raise ValueError(f"line {row.line} has a weight that is no number; leave it blank if it is not known")
        for mark in list(readings):
            value = _value(row.cell(column), mark)
            if value is None:
                del readings[mark]
            elif not _SMALLEST_WEIGHT <= value <= _LARGEST_WEIGHT:
                raise ValueError(f"line {row.line} has a weight that is zero, negative or out of range")
            else:
                readings[mark].append(value)
        if not readings:
            raise ValueError(f"line {row.line} writes its weight with another decimal mark than the lines above")
    # Where the comma marks decimals, spreadsheets do not use it to separate cells.
    if len(readings) == 2 and rows[0].delimiter != "," and not rows[0].from_workbook:
        for row, with_point, with_comma in zip(rows, readings["."], readings[","], strict=True):
            if with_point != with_comma:
                raise ValueError(f"line {row.line} has a weight whose mark may be for decimals or for thousands")
    return next(iter(readings.values()))


def _value(cell: str, decimal_mark: str) -> float | None:
    digits = _PADDING.sub("", cell)
    if not _BY_DECIMAL_MARK[decimal_mark].fullmatch(digits):
        return None
    value = float(digits.replace("," if decimal_mark == "." else ".", "").replace(",", "."))
    return value / 100 if cell.endswith("%") else value
