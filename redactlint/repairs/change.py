"""The record of what a repair did to one page."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from redactlint.findings import Repair
from redactlint.locate.lines.line import OldEdges
from redactlint.old_names import with_old_names
from redactlint.pdf.fonts.subset import FontKey
from redactlint.pdf.geometry import Box
from redactlint.repairs.style import LineStyle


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
    ink: list[tuple[Box, Box]] = field(default_factory=list, repr=False)  # old and new box of each word moved in a scan
    old_edges: list[OldEdges] = field(default_factory=list, repr=False)
