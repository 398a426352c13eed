"""Decide what each column of a table of withheld terms holds, by its heading or else by its cells."""

from __future__ import annotations

import enum
import re
from collections.abc import Sequence

from redactlint.leakage.roster.columns import role_of
from redactlint.leakage.roster.table import Row
from redactlint.leakage.roster.weights import is_number
from redactlint.withheld.words import keys_of

_HEADER_SEARCH_ROWS = 20
_LONGEST_HEADING_WORDS = 5
_FEWEST_JUDGED_CELLS = 3  # fewer are sought, whatever they look like
_SAMPLE_CELLS = 500
FEWEST_FIGURES = 4  # a shorter number would match all through any document
_LABEL = re.compile(r"label|exemptions?(?: code)?")
_SOUGHT = re.compile(
    r"\b(?:(?:sur|nick|user)?names?|alias(?:es)?|aka|ssn|sin|tin|ein|iban|dob|birth(?:day|date)?|born|e ?mail"
    r"|(?:tele)?phone|mobile|cell|fax|address|ids?|identifier|number|account|passport|licen[cs]e|badge|plate"
    r"|witness(?:es)?|terms?)\b"
)
_BIRTH = re.compile(r"\b(?:dob|birth(?:day|date)?|born)\b")
_NOT_SOUGHT = re.compile(
    r"\b(?:department|dept|division|team|unit|office|title|role|position|job|rank|grade|status|type|category|gender|sex"
    r"|age|salary|city|state|country|notes?|comments?|remarks?|reason|date|hired|started|row)\b"
)
_PARTS = {
    "given": r"\b(?:first|given|fore)\b",
    "middle": r"\bmiddle\b",
    "family": r"\b(?:last|family|sur)\b|\bsur(?=name)",
}


class Holds(enum.Enum):
    TERMS = enum.auto()
    GIVEN = enum.auto()
    MIDDLE = enum.auto()
    FAMILY = enum.auto()
    LABEL = enum.auto()
    WEIGHTS = "weights or short numbers"
    COMMON_WORDS = "common words"
    OTHER = "by its heading, no names or identifiers"


def find_header(rows: Sequence[Row]) -> Row | None:
    """In a list of one column only the first line can be a header, since "Person" is a surname too."""
    if all(len(row.cells) == 1 for row in rows):
        return rows[0] if rows and is_heading(rows[0].cells[0]) else None
    for row in (row for row in rows[:_HEADER_SEARCH_ROWS] if sum(map(bool, row.cells)) > 1):
        if not any(sum(map(str.isdigit, cell)) > 1 or "@" in cell for cell in row.cells):
            known = [_by_heading(cell) for cell in row.cells if cell]
            if any(each not in (None, Holds.OTHER, Holds.WEIGHTS) for each in known):
                return row if all(len(keys_of(cell)) <= _LONGEST_HEADING_WORDS for cell in row.cells) else None
    return None


def is_heading(line: str) -> bool:
    """Whether a line of a typed list is no more than a word such as "Names"."""
    words = " ".join(keys_of(line))
    return role_of(line) in ("whole", "given", "family") or _SOUGHT.fullmatch(words) is not None


def whose(heading: str) -> str:
    """What is left of a heading such as "Guardian's first name", by which the parts of one name are matched."""
    words = re.sub("|".join(_PARTS.values()), "", " ".join(keys_of(heading)))
    return "".join(re.sub(r"names?|initial", "", words).split()) if role_of(heading) is None else ""


def column_holds(heading: str, cells: Sequence[str]) -> Holds:
    holds, cells = _by_heading(heading), cells[:_SAMPLE_CELLS]
    if holds in (None, Holds.TERMS) and all(is_number(cell) and is_too_short(cell) for cell in cells):
        return Holds.WEIGHTS
    if holds is None and len(cells) >= (1 if heading else _FEWEST_JUDGED_CELLS) and all(map(_is_common, cells)):
        return Holds.COMMON_WORDS
    return holds or Holds.TERMS


def holds_day_counts(heading: str, cells: Sequence[str]) -> bool:
    """Whether a column of dates of birth has lost its format, so that it gives a spreadsheet's counts of days."""
    return bool(_BIRTH.search(" ".join(keys_of(heading)))) and all(re.fullmatch(r"\d{5}(?:\.\d+)?", c) for c in cells)


def is_too_short(cell: str) -> bool:
    whole = re.split(r"[.,]\d{1,2}$", cell)[0] if is_number(cell) else cell
    letters = "".join(keys_of(whole))
    return len(letters) < (FEWEST_FIGURES if letters.isdigit() else 2 if letters.isascii() else 1)


def _by_heading(heading: str) -> Holds | None:
    words, role = " ".join(keys_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", heading))), role_of(heading)
    parts = [part for part, pattern in _PARTS.items() if "name" in words and re.search(pattern, words)]
    role = role or (parts[0] if len(parts) == 1 else None)
    if role:
        return {"whole": Holds.TERMS, "weight": Holds.WEIGHTS}.get(role) or Holds[role.upper()]
    if _LABEL.fullmatch(words):
        return Holds.LABEL
    sought, other = _SOUGHT.search(words), _NOT_SOUGHT.search(words)
    if other and (not sought or sought[0] in ("name", "names")):  # "Department name", but not "Office phone"
        return Holds.OTHER
    return Holds.TERMS if sought else None


def _is_common(cell: str) -> bool:
    """Whether it is all ordinary words. "Mark Brown" is too, so a cell that may be a name is not."""
    from redactlint.leakage.vocabulary import is_common_word, is_given_name, is_surname

    keys = keys_of(cell)
    is_capitalised = len(keys) > 1 and not any(word[0].islower() for word in cell.split())
    may_be_name = is_capitalised and any(map(is_given_name, keys)) and any(map(is_surname, keys))
    return all(map(is_common_word, keys)) and not may_be_name
