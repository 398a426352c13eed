"""Read a list of withheld terms literally: each line and column is sought, or is named as left out.

Errors are ValueErrors that give a line and a cause. Like the sentences on what was left out, they quote nothing.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from redactlint.leakage.roster import MOST_ENTRY_LETTERS
from redactlint.leakage.roster.encoding import decode_roster
from redactlint.leakage.roster.left_out import LeftOut
from redactlint.leakage.roster.names import Name
from redactlint.leakage.roster.table import Row, read_rows, tidy
from redactlint.leakage.roster.workbook import is_workbook, sheets_of
from redactlint.withheld.columns import (
    Holds,
    column_holds,
    find_header,
    holds_day_counts,
    is_heading,
    is_too_short,
    whose,
)
from redactlint.withheld.entries import Ambiguous, stands_alone, terms_in
from redactlint.withheld.matches import Source
from redactlint.withheld.words import keys_of

Entry = tuple[Name, Source]

_COMMENT = re.compile(r"[ \t]*(?:#+(?: |$)|```|[-=_|: ]{3,}$)")
_BARE_COMMA = re.compile(r"(?<=\D),(?! )|,(?=[^\d ])|,(?!\d{2,3}\b)(?=\d)")
_NOT_GIVEN = frozenset({"n a", "na", "none", "null", "unknown", "tbd", "total", "totals", ""})
_LONGEST_LABEL_LETTERS = 40


def read_terms(data: bytes, name: str) -> tuple[list[Entry], list[str]]:
    """The terms of the file called `name`, and sentences on what was left out."""
    if is_workbook(data):
        sheets = sheets_of(data, as_shown=True)
        readers = [_ListReader(name, sheet.number if len(sheets) > 1 else 0) for sheet in sheets]
        for reader, sheet in zip(readers, sheets, strict=True):
            reader.read_table(sheet.rows)
    else:
        readers = [_ListReader(name, 0)]
        readers[0].read_text(decode_roster(data))
    if not any(reader.entries for reader in readers):
        raise ValueError("it has no entries")
    entries = [entry for reader in readers for entry in reader.entries]
    return entries, [sentence for reader in readers for sentence in reader.left_out.sentences()]


class _ListReader:
    """Reads one text file, or one sheet."""

    def __init__(self, name: str, sheet: int) -> None:
        self._name, self._sheet = name, sheet
        self.entries: list[Entry] = []
        self.left_out = LeftOut(f"Not sought from {f'sheet {sheet} of ' if sheet else ''}{name}")

    def read_text(self, text: str) -> None:
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            if _COMMENT.match(line):
                lines[number - 1] = ""
                if keys_of(line):
                    self.left_out.line(number, "a comment")
        typed = [Row(number, (tidy(line),), "", spaced=False) for number, line in enumerate(lines, 1) if tidy(line)]
        try:
            rows = read_rows("\n".join(lines), literally=True)
        except ValueError:
            if not self._name.lower().endswith((".csv", ".tsv")):  # a stray quotation mark in a typed list
                rows = typed
            else:
                raise
        self.read_table(rows if _is_table(rows, lines) else [_with_tabs_parted(row, lines) for row in typed])

    def read_table(self, rows: Sequence[Row]) -> None:
        if len({index for row in rows for index, cell in enumerate(row.cells) if cell}) <= 1:
            self._read_lines([row._replace(cells=row.cells[-1:]) for row in rows])
            return
        header = find_header(rows)
        if header:
            self._read_lines([row._replace(cells=("; ".join(row.cells),)) for row in rows if row.line < header.line])
            self.left_out.line(header.line, "a header")
            for row in (row for row in rows if row.line > header.line and row.cells == header.cells):
                self.left_out.line(row.line, "a header")
            rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
            if long := next((row for row in rows if row.spaced and len(row.cells) > len(header.cells)), None):
                raise self._error(long, "has more cells than the header; put a name with a comma in quotes")
        self._read_columns(header, rows)

    def _read_lines(self, rows: Sequence[Row]) -> None:
        header = find_header(rows)
        for row in rows:
            line = row.cells[0]
            if row is header or (line.endswith(":") and (is_heading(line) or not stands_alone(line))):
                self.left_out.line(row.line, "a heading")
            elif not self._add(row, line):
                raise self._error(row, "has no letter or figure to look for")

    def _read_columns(self, header: Row | None, rows: Sequence[Row]) -> None:
        columns: dict[Holds, list[int]] = defaultdict(list)
        people: dict[str, dict[Holds, int]] = defaultdict(dict)
        for index in sorted({index for row in rows for index, cell in enumerate(row.cells) if cell}):
            heading = header.cell(index) if header else ""
            cells = [row.cell(index) for row in rows if row.cell(index)]
            if holds_day_counts(heading, cells):
                raise ValueError(f"column {index + 1} has counts of days for dates; format it as dates and save again")
            holds = column_holds(heading, cells)
            if isinstance(holds.value, str):
                self.left_out.column(index, holds.value)
            elif holds in (Holds.TERMS, Holds.LABEL) or people[whose(heading)].setdefault(holds, index) != index:
                columns[Holds.LABEL if holds is Holds.LABEL else Holds.TERMS].append(index)
        if len(columns[Holds.LABEL]) > 1:
            raise ValueError("two columns are headed as labels; rename or remove one")
        if header:
            _complete_names(header, rows, people, columns[Holds.TERMS])
        for row in rows:
            label = row.cell(next(iter(columns[Holds.LABEL]), None))
            if len(label) > _LONGEST_LABEL_LETTERS:
                raise self._error(row, f"has a label of more than {_LONGEST_LABEL_LETTERS} characters")
            before = len(self.entries)
            for parts in people.values():
                self._add_person(row, parts, label)
            for index in (index for index in columns[Holds.TERMS] if row.cell(index)):
                cell = row.cell(index)
                if " ".join(keys_of(cell)) in _NOT_GIVEN or is_too_short(cell) or not self._add(row, cell, label):
                    self.left_out.line(row.line, "a cell that is too short or says nothing")
            if len(self.entries) == before:
                self.left_out.line(row.line, "no term in the columns that are sought")

    def _add_person(self, row: Row, parts: dict[Holds, int], label: str) -> None:
        cells = (row.cell(parts.get(part)) for part in (Holds.GIVEN, Holds.MIDDLE, Holds.FAMILY))
        first, middle, family = cells
        if not (first and family) or re.search(r"[;(\[]| / ", first + middle + family):
            self._add(row, " ".join(filter(None, (first, middle, family))), label)
        else:
            given = f"{first} {middle}".strip()
            self._append(row, Name(f"{given} {family}", given, family), label)

    def _add(self, row: Row, text: str, label: str = "") -> bool:
        """Returns whether the text had a term."""
        try:
            terms, has_note = terms_in(text)
        except Ambiguous as error:
            raise self._error(row, str(error)) from None
        if has_note:
            self.left_out.line(row.line, "only a note or a weight beside the term")
        for term in terms:
            self._append(row, Name.parse(term), label)
        return bool(terms)

    def _append(self, row: Row, name: Name, label: str) -> None:
        if len(name.full) > MOST_ENTRY_LETTERS:
            raise self._error(row, f"is longer than {MOST_ENTRY_LETTERS} characters; give one term a line")
        self.entries.append((name, Source(self._name, row.line, self._sheet, label)))

    def _error(self, row: Row, cause: str) -> ValueError:
        return ValueError(f"line {row.line}{f' of sheet {self._sheet}' if self._sheet else ''} {cause}")


def _is_table(rows: Sequence[Row], lines: Sequence[str]) -> bool:
    """A typed line has commas too, but with a space after them or inside a sum."""
    wide = [row for row in rows if len(row.cells) > 1]
    if not wide:  # a table of one column has quotation marks around the cells that hold a comma
        return any(line.startswith('"') for line in lines) and all("\t" not in line for line in lines)
    if find_header(rows) and 2 * len(wide) > len(rows) - 3:
        return True
    exported = [row for row in wide if row.delimiter != "," or _BARE_COMMA.search(lines[row.line - 1])]
    return len(exported) == len(wide) and 2 * len(wide) > len(rows)


def _with_tabs_parted(row: Row, lines: Sequence[str]) -> Row:
    """In a typed list, a tab follows a bullet or parts a term from what is said of it."""
    first, *others = filter(None, map(tidy, lines[row.line - 1].split("\t")))
    is_marker = bool(others) and not any(map(str.isalpha, first)) and is_too_short(first)
    return row._replace(cells=(" - ".join(others if is_marker else (first, *others)),))


def _complete_names(header: Row, rows: Sequence[Row], people: dict[str, dict[Holds, int]], terms: list[int]) -> None:
    """A column headed "Name" beside "Surname" or "First name" is the other half of the name, unless it holds both."""
    plain = next((index for index in terms if keys_of(header.cell(index)) in (["name"], ["nom"], ["nombre"])), None)
    parts = people.get("", {})
    if plain is None or (Holds.GIVEN in parts) == (Holds.FAMILY in parts):
        return
    present, absent = (Holds.GIVEN, Holds.FAMILY) if Holds.GIVEN in parts else (Holds.FAMILY, Holds.GIVEN)
    if all(row.cell(parts[present]) in row.cell(plain) for row in rows):
        del people[""]
    else:
        parts[absent] = terms.pop(terms.index(plain))
