"""The new positions of the glyphs and gaps of lines that are typeset again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from redactlint.locate.lines.line import Gap, Item, Line
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.style import Grid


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
    old_spans: list[OldSpan] = field(default_factory=list)  # empty for a space or a dot that the repair adds
    lead: float = 0.0  # the distance from the end of the item before it
    stretches: bool = False  # whether justification adds to its lead
    over: PlacedItem | None = None  # for an accent, its letter; `lead` is then from that letter's start
    advances: bool = True  # false for an accent, or a letter's second copy, that takes no room of its own
    start: float = 0.0
    rise: float = 0.0
    monospace: bytes | None = None  # its text in the monospace font, if it is set in that
    cells: int = 0
    grid: Grid | None = None  # for a gap that is rounded
    condensed: float = 1.0  # the horizontal scaling that it keeps

    @property
    def end(self) -> float:
        return self.start + self.width

    @property
    def blank(self) -> bool:
        return isinstance(self.item, Glyph) and self.item.blank


@dataclass(eq=False)
class Layout:
    """One new line."""

    line: Line  # the old text, which gives the frame, the size and the colour
    items: list[PlacedItem]
    baseline: float
    pitch: float
    squeeze: float
    em: float
    stretch: float
    bare: float
    shifts_stripped: bool

    @property
    def ends(self) -> tuple[float, float]:
        inked = [placed for placed in self.items if not placed.blank]
        return inked[0].start, max(placed.end for placed in inked)

    @property
    def gaps(self) -> Iterator[tuple[PlacedItem, Gap]]:
        return ((placed, placed.item) for placed in self.items if isinstance(placed.item, Gap))


@dataclass(eq=False)
class Block:
    """What is typeset as one: a line, or a paragraph that is reflowed. It holds the old lines and their new layouts."""

    lines: list[Line]
    layouts: list[Layout]
    reflowed: bool = False
    breaks_show: bool = True  # whether the file still tells where the old lines were broken
    column: bool = False  # whether a table column was sized to the old line
    unmoved: bool = False  # whether what follows the line stays at a place that may depend on the secret
    align: Align | None = None  # of a single redacted line: the end that it is aligned to did not depend on the secret

    @cached_property
    def items(self) -> list[tuple[Layout, PlacedItem]]:
        return [(layout, placed) for layout in self.layouts for placed in layout.items]

    @property
    def gaps(self) -> Iterator[Gap]:
        """The gaps of the old lines."""
        return (gap for line in self.lines for gap in line.gaps)

    @property
    def ends(self) -> tuple[float, float]:
        return min(layout.ends[0] for layout in self.layouts), max(layout.ends[1] for layout in self.layouts)

    def area_of(self, line: Line) -> Box:
        """The part of an old line's row that may change, in its frame."""
        start, end = self.ends
        return Box(min(start, line.start), line.band.y0, max(end, line.end), line.band.y1).grown(0.6 * line.size)

    @property
    def moved(self) -> float:
        glyphs = (placed for _, placed in self.items if isinstance(placed.item, Glyph))
        return max((abs(placed.start - old.start) for placed in glyphs for old in placed.old_spans), default=0.0)
