"""The record of what a repair did to one page."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from redactlint.findings import Repair
from redactlint.locate.lines.old_edges import OldEdges
from redactlint.old_names import with_old_names
from redactlint.pdf.fonts.subset import FontKey
from redactlint.pdf.geometry import Box
from redactlint.repairs.style import LineStyle


@with_old_names(vacated="old_edges")
@dataclass
class PageChange:
    """What a repair did to one page, for the verifier to hold the output to."""

    index: int
    repairs: list[Repair] = field(default_factory=list)
    areas: list[Box] = field(default_factory=list)
    """Outside these the page must look the same."""
    kept: Counter[str] = field(default_factory=Counter, repr=False)
    """The characters that must still be read."""
    removed: Counter[str] = field(default_factory=Counter, repr=False)
    labels: Counter[str] = field(default_factory=Counter)
    """The characters of old labels, leaders and hyphens at line ends, which may come back fewer."""
    adds_text: bool = False
    """Whether labels or words that the page's content did not have may have been drawn."""
    redrawn: bool = False
    """Whether words were moved or boxes drawn, either of which could come to hide something."""
    fonts: set[FontKey] = field(default_factory=set)
    style: LineStyle | None = None
    """Set if a redacted line was re-set."""
    ink: list[tuple[Box, Box]] = field(default_factory=list, repr=False)
    """Where each word of a scan's re-set lines stood, and where it must now be seen."""
    old_edges: list[OldEdges] = field(default_factory=list, repr=False)
