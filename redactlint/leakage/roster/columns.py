"""Decide which columns hold the names and the weights, from the header or, without one, from the cells."""

import re
import unicodedata
from typing import NamedTuple

from redactlint.leakage.roster.names import Name
from redactlint.leakage.roster.table import Row
from redactlint.leakage.roster.weights import is_number

_WHOSE = "(?:employee|staff|person|member|contact|student|patient|officer|client|legal)?"
_HEADINGS = {
    "whole": re.compile(
        f"{_WHOSE}(?:full|display)?names?(?:lastfirst)?|(?:last|sur)(?:name)?first(?:name)?"
        "|employees?|staff(?:member)?|person|people|entry|entries|words?|terms?|nom|nomcomplet|nombre|naam"
    ),
    "given": re.compile(f"{_WHOSE}(?:first(?:names?)?|given(?:names?)?|forenames?|fname|vorname|prenom|voornaam)"),
    "middle": re.compile(f"{_WHOSE}(?:middle(?:names?|initial)?)"),
    "family": re.compile(f"{_WHOSE}(?:last(?:names?)?|family(?:names?)?|surnames?|lname|nachname|apellidos?)"),
    "weight": re.compile("weights?|counts?|freq|frequency|probability|occurrences|mentions|anzahl|gewicht"),
}
_HEADER_SEARCH_ROWS = 20
_ADD_HEADER = "add a header row that says `name`, or `first name` and `last name`, and `weight` if there is one"


class Columns(NamedTuple):
    """The index of each column that matters."""

    whole: int | None = None
    given: int | None = None
    middle: int | None = None
    family: int | None = None
    weight: int | None = None
    split_at_comma: bool = False
    """The entries are typed without quotation marks, so a comma in an entry has split it into cells."""

    def name_in(self, row: Row) -> Name:
        """The row's entry, which is empty if its name cells are."""
        if self.split_at_comma:
            return Name.parse(", ".join(filter(None, row.cells[self.whole : self.weight])))
        if self.whole is not None:
            return Name.parse(row.cell(self.whole))
        given = f"{row.cell(self.given)} {row.cell(self.middle)}".strip()
        family = row.cell(self.family)
        return Name(f"{given} {family}".strip(), given, family)


def find_header(rows: list[Row]) -> Row | None:
    """The row that names the columns, if there is one."""
    headers = [row for row in rows[:_HEADER_SEARCH_ROWS] if _names_a_name_column(row)]
    # A title such as "Staff" may stand above the real header.
    header = max(headers, key=lambda row: len(row.cells), default=None)
    if header is None or header is rows[0] or re.search("name", "".join(header.cells), re.IGNORECASE):
        return header
    # In a file of one column, the row is an entry that happens to read as a heading, such as the surname Person.
    return header if any(len(row.cells) > 1 for row in rows) else None


def find_columns(rows: list[Row]) -> tuple[Columns, list[Row]]:
    """The columns, and the rows below any title and header."""
    if (header := find_header(rows)) is None:
        return _without_header(rows)
    body = [row for row in rows if row.line > header.line and row.cells != header.cells]
    return _from_header(header, body), body


def role_of(cell: str) -> str | None:
    """What a heading says that its column holds: the name of a field of `Columns`."""
    letters = re.sub("[^a-z0-9]", "", unicodedata.normalize("NFD", cell.lower()))
    return next((role for role, pattern in _HEADINGS.items() if pattern.fullmatch(letters)), None)


def _names_a_name_column(row: Row) -> bool:
    return any(role_of(cell) in ("whole", "given", "family") for cell in row.cells)


def _from_header(header: Row, body: list[Row]) -> Columns:
    found: dict[str, list[int]] = {}
    for index, cell in enumerate(header.cells):
        role = role_of(cell)
        # "Employee" may head a column of staff numbers.
        if role and (role == "weight" or 2 * sum(is_number(row.cell(index)) for row in body) <= len(body)):
            found.setdefault(role, []).append(index)
    if "given" in found and "family" in found:
        found.pop("whole", None)
    elif "whole" in found and len(found["whole"]) == 1 and ("given" in found) != ("family" in found):
        # "Name" beside "Surname" or "First name" is the other half of the name, unless its cells hold both halves.
        present, absent = ("given", "family") if "given" in found else ("family", "given")
        if not all(row.cell(found[present][0]) in row.cell(found["whole"][0]) for row in body):
            found[absent] = found.pop("whole")
    for role, indexes in found.items():
        if len(indexes) > 1:
            what = "weights" if role == "weight" else "names"
            raise ValueError(f"line {header.line} heads two columns as {what}; rename or remove one")
    whole, given, middle, family, weight = (found[role][0] if role in found else None for role in _HEADINGS)
    overlong = next((row for row in body if len(row.cells) > len(header.cells)), None)
    if overlong and overlong.spaced and whole is not None and not any(header.cells[:whole] + header.cells[whole + 1 :]):
        return Columns(whole, split_at_comma=True)
    if overlong:
        raise ValueError(f"line {overlong.line} has more cells than the header; put a name with a comma in quotes")
    return Columns(whole, given, middle, family, weight)


def _without_header(rows: list[Row]) -> tuple[Columns, list[Row]]:
    """The columns of an unambiguous layout: entries, `Last, First`, or entries followed by weights."""
    used = sorted({index for row in rows for index, cell in enumerate(row.cells) if cell})
    if len(used) <= 1:
        return Columns(used[0] if used else 0), rows
    first, last = used[0], used[-1]
    wide = [row for row in rows if len(row.cells) > first + 1]
    weighted = 2 * sum(is_number(row.cell(last)) for row in wide) > len(wide)
    if weighted and len(used) == 2 and not all(is_number(row.cell(first)) for row in wide):
        start = next(index for index, row in enumerate(rows) if is_number(row.cell(last)))
        # A row of two text cells above the weights is an unrecognised header, so the numbers may not be weights.
        if rows[start] is wide[0] and 2 * len(wide) > len(rows):
            return Columns(first, weight=last), rows[start:]
    # "Jane Roe, Finance" is two columns; "Roe, Jane" and the odd "Jane Roe, Jr." are not.
    whole_names = sum(" " in row.cell(first) for row in wide)
    typed = all(row.spaced and not any(is_number(cell) for cell in row.cells) for row in wide)
    if typed and 2 * whole_names <= len(rows) and 2 * sum(len(row.cells) > 2 for row in wide) <= len(rows):
        return Columns(first, split_at_comma=True), rows
    raise ValueError(f"line {wide[0].line} has several columns and none is marked as the names; {_ADD_HEADER}")
