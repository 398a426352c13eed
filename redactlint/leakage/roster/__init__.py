"""Read the user's own list of names, as people and spreadsheets save it.

Errors are ValueErrors that give a line and a cause. They never quote the file, which may itself be confidential.
"""

from typing import NamedTuple

from redactlint.leakage.roster.columns import find_columns, find_header
from redactlint.leakage.roster.encoding import decode_roster
from redactlint.leakage.roster.left_out import LeftOut
from redactlint.leakage.roster.names import Name
from redactlint.leakage.roster.table import Row, comment_lines, read_rows
from redactlint.leakage.roster.weights import parse_weights
from redactlint.leakage.roster.workbook import is_workbook, sheets_of

MOST_ENTRY_LETTERS = 120
_SUMMARY_ROWS = frozenset({"total", "totals", "grand total", "subtotal", "sum"})


class RosterEntry(NamedTuple):
    """One name on the list, and how likely it is relative to the others."""

    name: Name
    weight: float


def parse_roster(data: bytes, left_out: LeftOut | None = None) -> tuple[RosterEntry, ...]:
    """The distinct entries of a text, CSV or Excel file, sorted. The weights of a repeated entry add up.

    The lines that give no entry, other than the header, are added to `left_out`.
    """
    left_out = left_out or LeftOut("")
    rows = _rows(data, left_out)
    header, (columns, body) = find_header(rows), find_columns(rows)
    names = {row: columns.name_in(row) for row in body}
    named = {row: name for row, name in names.items() if name.full.lower().rstrip(":") not in ("", *_SUMMARY_ROWS)}
    if not named:
        raise ValueError("it has no entries")
    for row in (row for row in rows if row not in named and not (header and row.cells == header.cells)):
        left_out.line(row.line, "no name, or a total" if row in names else "above the table")
    weights = [1.0] * len(named) if columns.weight is None else parse_weights(list(named), columns.weight)
    totals: dict[Name, float] = {}
    for (row, name), weight in zip(named.items(), weights, strict=True):
        if len(name.full) > MOST_ENTRY_LETTERS:
            raise ValueError(f"line {row.line} is longer than {MOST_ENTRY_LETTERS} characters; give one entry a line")
        totals[name] = totals.get(name, 0.0) + weight
    return tuple(RosterEntry(name, weight) for name, weight in sorted(totals.items()))


def _rows(data: bytes, left_out: LeftOut) -> list[Row]:
    """Of a workbook, those of its one visible sheet. A second is an error, so that no entry is missed."""
    if not is_workbook(data):
        text = decode_roster(data)
        for line in comment_lines(text):
            left_out.line(line, "a comment")
        return read_rows(text)
    sheets = sheets_of(data)
    if len(visible := [sheet for sheet in sheets if sheet.visible]) > 1:
        raise ValueError(f"the workbook has {len(visible)} sheets with entries; hide or remove all but one")
    for sheet in (sheet for sheet in sheets if not sheet.visible):
        for row in sheet.rows:
            left_out.line(row.line, f"sheet {sheet.number}, which is hidden")
    return visible[0].rows if visible else []
