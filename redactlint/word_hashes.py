"""Running text with its words hashed, so that files can be compared without passing their text between processes."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

Bounds = tuple[float, float, float, float]
GAP = 0  # the key that stands for a redaction among the words


@dataclass(frozen=True)
class Words:
    """All that can be read in one file, in order."""

    keys: array[int] = field(default_factory=lambda: array("I"))
    pages: array[int] = field(default_factory=lambda: array("I"))
    widths: array[float] = field(default_factory=lambda: array("f"))  # in ems
    leads: array[float] = field(default_factory=lambda: array("f"))  # the space before each word, in ems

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
    context_ems: float  # the width of those words, which shows whether a copy is set in another font
    least: float  # the narrowest that the removed text can have been, in ems
    most: float  # and the widest
    rounding: float  # how much of that range comes from `fix` having rounded the gap
    in_prose: bool  # False in a header, a salutation or a form, whose words recur with other names in them


class Probes(NamedTuple):
    """A file's redactions, for comparison with other files. This holds exact widths, so it never reaches a report."""

    pages: int = 0
    marks: tuple[tuple[int, Bounds], ...] = ()  # each mark's page and box
    gaps: tuple[Probe, ...] = ()

    def with_widths_of(self, original: Probes) -> Probes:
        """For a repaired file: each gap with the width that it had, so that rounding neither adds nor hides a match."""
        earlier: dict[object, list[Probe]] = {}
        for probe in original.gaps:
            earlier.setdefault((probe.page, probe.before, probe.after), []).append(probe)
        gaps = []
        for probe in self.gaps:
            alike = earlier.get((probe.page, probe.before, probe.after))
            gaps.append(alike.pop(0)._replace(redaction=probe.redaction, box=probe.box) if alike else probe)
        return self._replace(gaps=tuple(gaps))
