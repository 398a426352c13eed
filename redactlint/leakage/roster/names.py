"""A person's name, and the ways in which a document may write it."""

from __future__ import annotations

import re
from typing import NamedTuple

_PARTICLES = frozenset({"al", "bin", "da", "de", "del", "della", "der", "di", "dos", "du", "la", "le", "van", "von"})
_SUFFIX = re.compile(r",? (?:[JS]r\.?|II|III|IV|Esq\.?|Ph\.?D\.?|M\.?D\.?|Inc\.?|LLC|Ltd\.?)$", re.IGNORECASE)
_TITLE = re.compile(r"(?:Mrs?|Ms|Mx|Miss|Dr|Prof)\.? (?=.)", re.IGNORECASE)


class Name(NamedTuple):
    """An entry in reading order, and its parts. An entry of one word is all `family`."""

    full: str
    given: str
    family: str

    @classmethod
    def parse(cls, text: str) -> Name:
        """Parse `First Last` or `Last, First`."""
        suffix = _SUFFIX.search(text)
        bare = text[: suffix.start()] if suffix else text
        if bare.count(",") == 1 and not any(map(str.isdigit, bare)):  # not a date, a sum or an address
            family, given = (part.strip() for part in bare.split(","))
            return cls(f"{given} {family}".strip() + text[len(bare) :], given, family)
        title = _TITLE.match(bare)
        words = bare[title.end() if title else 0 :].split()
        start = next((i for i, word in enumerate(words) if i and word.lower() in _PARTICLES), len(words) - 1)
        return cls(text, " ".join(words[:start]), " ".join(words[start:]))

    def spellings(self) -> tuple[str, ...]:
        """As listed; `First Last`; `Last`; `First`; `F. Last`; `Last, First`."""
        given, family = restore_case(self.given), restore_case(self.family)
        if not given or not family:
            return (self.full, *[given or family or self.full] * 5)
        first = given.split()[0]
        return (self.full, f"{first} {family}", family, first, f"{first[0]}. {family}", f"{family}, {first}")


def restore_case(name: str) -> str:
    """`MCCARTHY` or `mccarthy` as running text writes it. A name in mixed case is left alone."""
    if not (name.isupper() or name.islower()):
        return name
    return re.sub(r"\bMc(\w)(?=\w)", lambda match: "Mc" + match[1].upper(), name.title())
