"""Running text with its words reduced to numbers, so that files can be compared without handing their text around."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

Bounds = tuple[float, float, float, float]
GAP = 0
"""Stands among the words for a redaction."""


@dataclass(frozen=True)
class Words:
    """All that can be read in one file, in order."""

    keys: array[int] = field(default_factory=lambda: array("I"))
    pages: array[int] = field(default_factory=lambda: array("I"))
    widths: array[float] = field(default_factory=lambda: array("f"))
    leads: array[float] = field(default_factory=lambda: array("f"))
    """In ems: each word's own width, and the room before it."""

    def __add__(self, other: Words) -> Words:
        return Words(
            self.keys + other.keys, self.pages + other.pages, self.widths + other.widths, self.leads + other.leads
        )


class Probe(NamedTuple):
    """The words around one redaction."""

    page: int
    redaction: int
    box: Bounds
    before: tuple[int, ...]
    after: tuple[int, ...]
    context_ems: float
    """The width of those words, by which another type is told from this one."""
    least: float
    most: float
    """The ems that the removed text may have had."""
    in_prose: bool
    """False in a header, a salutation or a form, whose words recur with other names in them."""


class Probes(NamedTuple):
    """What a file's redactions give the comparison. It holds exact widths, so it never reaches a report."""

    pages: int = 0
    marks: tuple[tuple[int, Bounds], ...] = ()
    """Each mark's page and box."""
    gaps: tuple[Probe, ...] = ()
