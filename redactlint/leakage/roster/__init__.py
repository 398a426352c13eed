"""Read the user's own list of names, as people and spreadsheets save it.

Errors are ValueErrors that give a line and a cause. They never quote the file, which may itself be confidential.
"""

from typing import NamedTuple

from redactlint.leakage.roster.columns import Columns, ColumnsError, find_columns
from redactlint.leakage.roster.encoding import decode_roster
from redactlint.leakage.roster.names import Name
from redactlint.leakage.roster.table import Row, read_rows
from redactlint.leakage.roster.weights import parse_weights
from redactlint.leakage.roster.workbook import is_workbook, sheet_rows

_MAX_ENTRY_LENGTH = 120
_SUMMARY_ROWS = frozenset({"total", "totals", "grand total", "subtotal", "sum"})


class Entry(NamedTuple):
    """One candidate, and how likely it is beside the others."""

    name: Name
    weight: float


def listed_lines(data: bytes) -> list[tuple[int, Name]]:
    """Each entry with its line. With no header, commas that part no columns belong to a phrase or a number."""
    rows = _rows(data)
    try:
        _, named = _named(rows)
    except ColumnsError:
        if rows[0].delimiter != ",":
            raise
        named = [(row, Name.parse(", ".join(row.cells))) for row in rows]
    return [(row.line, name) for row, name in named]


def _rows(data: bytes) -> list[Row]:
    return sheet_rows(data) if is_workbook(data) else read_rows(decode_roster(data))


def _named(rows: list[Row]) -> tuple[Columns, list[tuple[Row, Name]]]:
    columns, rows = find_columns(rows)
    named = [(row, columns.name_in(row)) for row in rows]
    named = [(row, name) for row, name in named if name.full and name.full.lower().rstrip(":") not in _SUMMARY_ROWS]
    if not named:
        raise ValueError("it has no entries")
    return columns, named


def parse_roster(data: bytes) -> tuple[Entry, ...]:
    """The distinct entries of a text, CSV or Excel file, sorted. One that is listed twice has both weights."""
    columns, named = _named(_rows(data))
    weights = [1.0] * len(named) if columns.weight is None else parse_weights([row for row, _ in named], columns.weight)
    totals: dict[Name, float] = {}
    for (row, name), weight in zip(named, weights, strict=True):
        if len(name.full) > _MAX_ENTRY_LENGTH:
            raise ValueError(f"line {row.line} is longer than {_MAX_ENTRY_LENGTH} characters; give one entry a line")
        totals[name] = totals.get(name, 0.0) + weight
    return tuple(Entry(name, weight) for name, weight in sorted(totals.items()))
