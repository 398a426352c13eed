"""Find the terms in one line of a typed list, or in one cell of a table."""

from __future__ import annotations

import re
from collections.abc import Iterator

from redactlint.withheld.dates import as_date
from redactlint.withheld.words import keys_of

_MARKER = re.compile(
    r"(?:(?:[-*+>\u2013\u2014]|\[[ xX]?\]|\(?(?:\d{1,4}|[a-z]|[ivx]+)[.)]) +"
    r"|[\u00b7\u2022-\u2023\u25a0-\u2612\uf0b7] *)"
)
_TIGHT_NUMBER = re.compile(r"\d{1,4}[.)](?=[^\W\d])")
_AREA_CODE = re.compile(r"\(\d{3,4}\) \d")
_BRACKETS = re.compile(r"(?:^| )(?:\((?![\d+ ]+\))([^()]*)\)|\[([^\[\]]*)\])(?= |$|[,;.])|(?<=\D) \((\d+)\)$")
_SEVERAL = re.compile(r" ?[;|] ?| / ")
_NOTE = re.compile(r" [-\u2013\u2014#] |\u2014|: | (?:a\.?k\.?a\.?|alias|n[ée]e) ", re.IGNORECASE)
_AND = re.compile(r" (?:and|&) ")
_COMMA = re.compile(r"(?<!\d),|,(?!\d{2,3}(?!\d)|\d\b)")
_SUFFIX = re.compile(r"(?:[JS]r|II|III|IV|Esq|Ph\.?D|M\.?D|Inc|LLC|Ltd)\.?", re.IGNORECASE)
_FEWEST_IDENTIFIER_FIGURES = 5


class Ambiguous(ValueError):
    """Says what is wrong with an entry, without quoting it."""


def terms_in(entry: str) -> tuple[list[str], bool]:
    """The terms, and whether anything other than a bullet or a number in front of them is not sought.

    Where an entry can be read in two ways, the shorter terms are taken, since they also match the longer one.
    """
    terms: list[str] = []
    notes: list[str] = []
    for each in _SEVERAL.split(_without_marker(entry)):
        bracketed = ["".join(groups) for groups in _BRACKETS.findall(each)]
        bare = _BRACKETS.sub("", each).strip()
        first, *others = [*(part for part in _NOTE.split(bare) if keys_of(part)), *bracketed] or [""]
        standing = [part for part in others if stands_alone(part)]
        # In "Witness: Ada Quillfeather" the first part is the note.
        is_caption = bool(standing) and f"{first}: " in bare and not stands_alone(first)
        notes += [part for part in others if part not in standing] + ([first] if is_caption else [])
        for part in standing if is_caption else (first, *standing):
            for term, is_sought in _between_commas(part.rstrip(":,")):
                (terms if is_sought else notes).append(term)
    return [term for term in dict.fromkeys(terms) if keys_of(term)], any(map(keys_of, notes))


def stands_alone(text: str) -> bool:
    """Whether it is a full name or an identifier, and so is no note."""
    words = text.split()
    is_name = len(words) > 1 and not words[0][0].islower() and not words[-1][0].islower() and text[0].isalpha()
    return is_name or "@" in text or sum(map(str.isdigit, text)) >= _FEWEST_IDENTIFIER_FIGURES


def _without_marker(entry: str) -> str:
    """A date such as "14. März 1971" and a telephone number only seem to have one."""
    marker = _MARKER.match(entry) or _TIGHT_NUMBER.match(entry)
    return entry if marker is None or as_date(entry) or _AREA_CODE.match(entry) else entry[marker.end() :]


def _between_commas(text: str) -> Iterator[tuple[str, bool]]:
    """Each term or note in text that may have commas, and whether it is a term."""
    parts = _comma_parts(text)
    worded = [part for part in parts if not any(map(str.isdigit, part))]
    if len(parts) <= 1:
        yield from ((each, True) for part in parts for each in _couple(part))
    elif len(worded) < len(parts):  # an address, or a name with a date, a number or a weight
        if 0 < len(worded) <= 2 and parts[: len(worded)] == worded:
            yield from _between_commas(", ".join(worded))
            parts = parts[len(worded) :]
        else:
            yield parts.pop(0), True
        yield from ((part, stands_alone(part)) for part in parts)
    elif len(parts) == 2 and not all(" " in part for part in parts):  # "Roe, Jane", or else "Jane Roe, Finance"
        yield text, True
        if " " in parts[0]:
            yield parts[0], True
    elif len({" " in part for part in parts}) == 1:
        yield from ((each, True) for part in parts for each in _couple(part))
    else:
        raise Ambiguous("has commas that may part several names or one; put each name on a line of its own")


def _comma_parts(text: str) -> list[str]:
    """The commas in a date or a sum, and those before a suffix such as "Jr.", part nothing."""
    parts: list[str] = []
    for part in filter(None, (each.strip().removeprefix("and ") for each in _COMMA.split(text))):
        if parts and (_SUFFIX.fullmatch(part) or as_date(f"{parts[-1]}, {part}")):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    return parts


def _couple(text: str) -> list[str]:
    """Both names of "Jo Roe and Al Poe", or of "Jo and Al Roe"."""
    parts = _AND.split(text)
    if all(map(stands_alone, parts)):
        return parts
    if len(parts) == 2 and parts[0].istitle() and " " not in parts[0] and stands_alone(parts[1]):
        return [f"{parts[0]} {parts[1].split()[-1]}", parts[1]]
    return [text]
