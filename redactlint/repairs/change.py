"""The record of what a repair did to one page."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from redactlint.findings import Repair
from redactlint.locate.lines.line import OldEdges
from redactlint.old_names import with_old_names
from redactlint.pdf.fonts.subset import FontKey
from redactlint.pdf.geometry import Box, Frame
from redactlint.repairs.style import LineStyle


class Move(NamedTuple):
    old: Box
    new: Box


@dataclass(frozen=True)
class TypesetText:
    """What a repair says that it did to one line, or to a paragraph that it reflowed. Boxes are in `frame`."""

    frame: Frame
    size: float
    area: Box  # all that may have changed
    marks: tuple[Box, ...]  # the old ones, with their labels
    moves: tuple[Move, ...]  # each visible glyph, or each word of a scan
    gaps: tuple[Move, ...]  # each old mark and its new box
    replaced: tuple[Box, ...] = ()  # ink that was removed on purpose or drawn in another shape, as an underline is
    places: tuple[Box, ...] = ()  # its marks' boxes on the page, by which another attempt knows it
    reflowed: bool = False

    def is_near(self, box: Box) -> bool:
        """`box` is on the page."""
        return self.area.grown(self.size / 2).meets(box.transformed(self.frame.from_page))


@with_old_names(vacated="old_edges")
@dataclass
class PageChange:
    """What a repair did to one page. The verifier checks the output against it."""

    index: int
    repairs: list[Repair] = field(default_factory=list)
    areas: list[Box] = field(default_factory=list)  # outside these the page must render the same
    kept: Counter[str] = field(default_factory=Counter, repr=False)  # the characters that must still be extracted
    removed: Counter[str] = field(default_factory=Counter, repr=False)
    labels: Counter[str] = field(default_factory=Counter)
    """The characters of old labels, dot leaders and hyphens at line ends. The output may have fewer of them."""
    adds_text: bool = False  # whether labels or words that the page's content did not have may have been drawn
    redrawn: bool = False  # whether words were moved or boxes drawn, either of which could hide something
    fonts: set[FontKey] = field(default_factory=set)
    style: LineStyle | None = None  # set if a redacted line was typeset again
    typeset: list[TypesetText] = field(default_factory=list, repr=False)
    old_edges: list[OldEdges] = field(default_factory=list, repr=False)

    @property
    def ink(self) -> list[tuple[Box, Box]]:
        """The old box and the new one, on the page, of each glyph or scanned word that was moved."""
        moves = ((move, each.frame.to_page) for each in self.typeset for move in each.moves)
        return [(old.transformed(to_page), new.transformed(to_page)) for (old, new), to_page in moves]
