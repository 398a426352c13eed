"""Where the glyphs and gaps of re-set lines are to stand."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from redactlint.locate.lines.line import Gap, Item, Line
from redactlint.pdf.reading.model import Glyph


class OldSpan(NamedTuple):
    """Where something stood on an old line."""

    line: Line
    start: float
    end: float


@dataclass(eq=False)
class PlacedItem:
    """One glyph or gap in its new place."""

    item: Item
    width: float
    was: list[OldSpan] = field(default_factory=list)
    """Empty for a space or a dot that the repair adds."""
    lead: float = 0.0
    """From the pen to its start."""
    stretches: bool = False
    """Whether justification adds to its lead."""
    over: PlacedItem | None = None
    """For an accent, its letter; `lead` is then from that letter's start."""
    start: float = 0.0
    rise: float = 0.0
    monospace: bytes | None = None
    """Its text in the monospace font, if it is set in that."""
    cells: int = 0
    condensed: float = 1.0
    """The horizontal scaling that it keeps."""

    @property
    def end(self) -> float:
        return self.start + self.width

    @property
    def blank(self) -> bool:
        return isinstance(self.item, Glyph) and self.item.blank


@dataclass(eq=False)
class Layout:
    """One new line."""

    line: Line
    """The text whose frame, size and ink it has."""
    slots: list[PlacedItem]
    baseline: float
    pitch: float
    squeeze: float
    em: float
    stretch: float
    bare: float

    @property
    def ends(self) -> tuple[float, float]:
        inked = [slot for slot in self.slots if not slot.blank]
        return inked[0].start, max(slot.end for slot in inked)

    @property
    def gaps(self) -> Iterator[tuple[PlacedItem, Gap]]:
        return ((slot, slot.item) for slot in self.slots if isinstance(slot.item, Gap))


@dataclass(eq=False)
class Block:
    """Old lines, and the new ones that take their place."""

    lines: list[Line]
    layouts: list[Layout]
    reflowed: bool = False
    breaks_show: bool = True
    """Whether the file still tells where its old lines were broken."""
    column: bool = False
    """Whether its table column was sized to it."""
    held: int | None = None
    """The one place on its old line that did not depend on the secret: 0 for the start, 1 for the end."""

    @cached_property
    def slots(self) -> list[tuple[Layout, PlacedItem]]:
        return [(layout, slot) for layout in self.layouts for slot in layout.slots]

    @property
    def gaps(self) -> Iterator[Gap]:
        """The old ones."""
        return (gap for line in self.lines for gap in line.gaps)

    @property
    def ends(self) -> tuple[float, float]:
        return min(layout.ends[0] for layout in self.layouts), max(layout.ends[1] for layout in self.layouts)

    @property
    def moved(self) -> float:
        glyphs = (slot for _, slot in self.slots if isinstance(slot.item, Glyph))
        return max((abs(slot.start - place.start) for slot in glyphs for place in slot.was), default=0.0)
