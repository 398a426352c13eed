"""A redaction mark."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.locate.marks.patch import Patch
from redactlint.pdf.colour import Colour
from redactlint.pdf.geometry import Box
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.marks.stamp import Stamp
    from redactlint.pdf.reading.model import Glyph, Tag

OUTLINE_REACH = 1.6
"""Points beyond a mark's edge within which its outline, its hatching or a second coat may lie."""


class Kind(enum.Enum):
    DRAWN = enum.auto()
    PENDING = enum.auto()
    """A `/Redact` annotation that was never applied, or a place that is to be redacted."""
    BURNED = enum.auto()
    """Part of a scan's pixels."""
    BLANK = enum.auto()
    """A hole in a line, with nothing drawn on it."""


@dataclass(eq=False)
class Mark:
    """Something that says "redacted" over a place on the page, or may."""

    patch: Patch
    kind: Kind = Kind.DRAWN
    hidden: list[Glyph] = field(default_factory=list)
    """The page's glyphs at it that cannot be read."""
    annotated: list[Glyph] = field(default_factory=list)
    """The same for those of fields, stamps and typed comments."""
    leaks: bool = False
    """Whether `hidden` says anything, as opposed to being a placeholder."""
    label: list[Glyph] = field(default_factory=list)
    """Text printed on it."""
    coded: bool = False
    """Whether the label is an exemption code or a word such as REDACTED."""
    outline: tuple[Colour, float] | None = None
    coat: Box | None = None
    """Its like in the picture beneath it, which a redaction tool paints too. The two seldom match exactly."""
    stamp: Stamp | None = None
    tag: Tag | None = None
    """The marked content that holds the stamp."""
    fixed: bool = False
    """Whether its paint is part of something larger, and so cannot be moved."""
    lettered: bool = False
    """Whether its paint is its own hidden text, in a font of blocks. A box must take the place of that text."""
    number: int = 0
    """0 for a place with covered content where no mark is sure."""
    why: tuple[Why, ...] = ()
    """The evidence that it is a mark; or, where none is sure, that its content is covered."""

    @property
    def box(self) -> Box:
        return self.patch.box

    @property
    def reach(self) -> Box:
        return self.patch.box.grown(OUTLINE_REACH)

    @property
    def pending(self) -> bool:
        return self.kind is Kind.PENDING

    @property
    def asked(self) -> bool:
        """Whether `fix` is making it, over a withheld term."""
        return self.pending and self.patch.annotation is None

    @property
    def bare(self) -> bool:
        """Whether it is covered text of which the page gives no sign: there is no cover, and no hole in a line."""
        return not self.number and self.kind is Kind.BLANK and {Why.FITTED_COVER, Why.HOLE_IN_LINE}.isdisjoint(self.why)

    @property
    def burned(self) -> bool:
        return self.kind is Kind.BURNED
