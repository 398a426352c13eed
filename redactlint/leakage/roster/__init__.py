"""Read the user's own list of names, as people and spreadsheets save it.

Errors are ValueErrors that give a line and a cause. They never quote the file, which may itself be confidential.
"""

from collections.abc import Iterator
from typing import NamedTuple

from redactlint.leakage.roster.columns import Columns, find_columns, find_header
from redactlint.leakage.roster.encoding import decode_roster
from redactlint.leakage.roster.names import Name
from redactlint.leakage.roster.table import Row, read_rows
from redactlint.leakage.roster.weights import is_number, parse_weights
from redactlint.leakage.roster.workbook import is_workbook, sheet_rows

_MOST_ENTRY_LETTERS = 120
_SUMMARY_ROWS = frozenset({"total", "totals", "grand total", "subtotal", "sum"})


class RosterEntry(NamedTuple):
    """One name on the list, and how likely it is relative to the others."""

    name: Name
    weight: float


def listed_lines(data: bytes) -> list[tuple[int, Name]]:
    """Each term of a withheld list, with its line. Lines above the header are terms, unless it has several columns."""
    rows = _rows(data)
    header = find_header(rows)
    if header and len(header.cells) > 1:
        named = _named(rows)[1]
    elif all(row.delimiter == "," for row in rows):
        named = list(_whole_lines([row for row in rows if row is not header]))
    else:
        named = _named(rows)[1]
        above = [row for row in rows if row.line < named[0][0].line and row is not header]
        named = [*_whole_lines(above), *named]
    if not named:
        raise ValueError("it has no entries")
    return [(row.line, name) for row, name in named]


def _whole_lines(rows: list[Row]) -> Iterator[tuple[Row, Name]]:
    """Each whole line as a term. If a number after its last comma may be a weight, the text before it is a term too."""
    numbered = {row for row in rows if len(row.cells) > 1 and is_number(row.cells[-1])}
    for row in rows:
        cells = [cell for cell in row.cells if cell]
        yield row, Name.parse(", ".join(cells))
        entry = ", ".join(cells[:-1])
        if entry and (2 * len(numbered) > len(rows) or (row in numbered and not entry[-1].isdigit())):
            yield row, Name.parse(entry)


def _rows(data: bytes) -> list[Row]:
    return sheet_rows(data) if is_workbook(data) else read_rows(decode_roster(data))


def _named(rows: list[Row]) -> tuple[Columns, list[tuple[Row, Name]]]:
    columns, rows = find_columns(rows)
    named = [(row, columns.name_in(row)) for row in rows]
    named = [(row, name) for row, name in named if name.full and name.full.lower().rstrip(":") not in _SUMMARY_ROWS]
    if not named:
        raise ValueError("it has no entries")
    return columns, named


def parse_roster(data: bytes) -> tuple[RosterEntry, ...]:
    """The distinct entries of a text, CSV or Excel file, sorted. The weights of a repeated entry add up."""
    columns, named = _named(_rows(data))
    weights = [1.0] * len(named) if columns.weight is None else parse_weights([row for row, _ in named], columns.weight)
    totals: dict[Name, float] = {}
    for (row, name), weight in zip(named, weights, strict=True):
        if len(name.full) > _MOST_ENTRY_LETTERS:
            raise ValueError(f"line {row.line} is longer than {_MOST_ENTRY_LETTERS} characters; give one entry a line")
        totals[name] = totals.get(name, 0.0) + weight
    return tuple(RosterEntry(name, weight) for name, weight in sorted(totals.items()))
