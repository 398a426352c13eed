"""What a search of text gives back."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol


class Source(NamedTuple):
    """Where a term is listed. For an identifier, `name` is its kind and `line` is 0."""

    name: str
    line: int
    sheet: int = 0  # counting from 1, in a workbook that has several
    label: str = ""  # the exemption code that the list gives it

    def __str__(self) -> str:
        sheet = f"sheet {self.sheet} of " if self.sheet else ""
        return f"line {self.line} of {sheet}{self.name}" if self.line else self.name


class Match(NamedTuple):
    start: int
    end: int
    source: Source


class Finder(Protocol):
    def find(self, text: str, *, misread: bool = False) -> list[Match]:
        """Matches that do not overlap, in order. With `misread`, allow for the usual mistakes of OCR."""

    def may_span(self, text: str) -> bool:
        """Whether a match could begin or end in these few words, and go on beyond them."""


class Search(NamedTuple):
    """What one rule seeks."""

    rule: str
    finder: Finder
    redacting: bool = False  # whether a visible match counts as marked for redaction
    label: str = ""  # for its box, unless its source has one


def apart(matches: Iterable[Match]) -> list[Match]:
    """In order, without those that overlap an earlier or a longer one."""
    kept: list[Match] = []
    for match in sorted(matches, key=lambda each: (each.start, -each.end)):
        if not kept or match.start >= kept[-1].end:
            kept.append(match)
    return kept


def masked(finder: Finder, text: str, mask: str) -> str:
    """`mask` may hold `{source}`."""
    for start, end, source in reversed(finder.find(text)):
        text = text[:start] + mask.replace("{source}", str(source)) + text[end:]
    return text
