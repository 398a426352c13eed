"""An area of the page that may be a mark."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from redactlint.pdf.colour import Colour, lightness, rgb
from redactlint.pdf.geometry import Box, Frame, Point
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.marks.gap_tag import Stamp
    from redactlint.pdf.reading.annots import Annotation
    from redactlint.pdf.reading.model import Glyph, Path, Picture, Subpath, Tag

_DARK, _BLACK, _WHITE = 0.35, 0.2, 0.97
OUTLINE_REACH = 1.6
"""Points beyond a mark's edge within which its outline, its hatching or a second coat may lie."""


@dataclass(eq=False)
class Patch:
    corners: tuple[Point, ...]
    order: int
    colour: Colour | None
    solid: bool
    """Whether it is known to be opaque within all its corners."""
    shapes: list[tuple[Path, Subpath]] = field(default_factory=list)
    picture: Picture | None = None
    annotation: Annotation | None = None
    hollow: bool = False
    """An outline with no fill."""
    partial: bool = False
    """One band of a larger shape, which cannot be removed without the others."""
    freehand: bool = False
    """Whether it is no rectangle, so that its corners only enclose it."""
    outline: tuple[Point, ...] = ()
    """Its exact edge, if it was found in pixels."""
    blocks: list[Glyph] = field(default_factory=list)
    """The block characters that it is typed in."""
    box: Box = field(init=False)

    def __post_init__(self) -> None:
        self.box = Box.around(self.corners)

    @property
    def dark(self) -> bool:
        return self.colour is not None and lightness(self.colour) < _DARK

    @property
    def black(self) -> bool:
        return self.colour is not None and max(rgb(self.colour)) < _BLACK

    @property
    def white(self) -> bool:
        return self.colour is not None and lightness(self.colour) > _WHITE

    def within(self, frame: Frame) -> Box:
        return self.box if frame.cos == 1 else frame.box_of(self.corners)

    @property
    def frame(self) -> Frame:
        """The frame in which it is an upright box."""
        (x0, y0), (x1, y1) = self.corners[:2]
        return Frame.along(x1 - x0, y1 - y0)

    @property
    def begun(self) -> int:
        """When the first of its pieces was painted. Each piece's label may come before the next piece."""
        return min((path.order for path, _ in self.shapes), default=self.order)

    def holds(self, glyph: Glyph) -> bool:
        """Whether the middle of a glyph's core lies in it."""
        return self.within(glyph.run.frame).holds(glyph.middle)

    def fills(self, frame: Frame) -> bool:
        """Whether it is opaque all over its box in this frame."""
        return self.solid and area(self.corners) > 0.9 * self.within(frame).area


def area(points: tuple[Point, ...] | list[Point]) -> float:
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise([*points, points[0]]))) / 2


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
