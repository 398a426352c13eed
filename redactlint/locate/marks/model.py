"""The three stages of a mark: a `Patch` is an area, a `Candidate` adds the facts about it, and a `Mark` is judged."""

from __future__ import annotations

import enum
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from itertools import pairwise
from typing import TYPE_CHECKING

from redactlint.old_names import with_old_names
from redactlint.pdf.colour import Colour, lightness, rgb
from redactlint.pdf.geometry import Box, Frame, Point
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.marks.gap_tag import GapTag
    from redactlint.pdf.reading.annots import Annotation
    from redactlint.pdf.reading.model import Glyph, Image, MarkedContent, Path, Subpath

_DARK_LIGHTNESS, _WHITE_LIGHTNESS = 0.35, 0.97  # out of 1
_BLACK_CHANNEL_SHARE = 0.2  # black has less than this of red, of green and of blue
OUTLINE_REACH_POINTS = 1.6  # beyond a mark's edge, where its outline, hatching or a second layer of paint may lie


@with_old_names(picture="image")
@dataclass(eq=False, slots=True)
class Patch:
    corners: tuple[Point, ...]
    order: int
    colour: Colour | None
    solid: bool
    """Whether it is known to be opaque within all its corners."""
    shapes: list[tuple[Path, Subpath]] = field(default_factory=list)
    image: Image | None = None
    annotation: Annotation | None = None
    hollow: bool = False
    """An outline with no fill."""
    partial: bool = False
    """One band of a larger shape, which cannot be removed without the others."""
    freehand: bool = False
    """Whether it is no rectangle, so that its corners only enclose it."""
    outline: tuple[Point, ...] = ()
    """Its exact edge, if it was found in pixels."""
    blocks: Sequence[Glyph] = ()
    """The block characters that it is typed in."""
    box: Box = field(init=False)

    def __post_init__(self) -> None:
        self.box = Box.around(self.corners)

    @property
    def reach(self) -> Box:
        """Its box, with room for a border or a second layer of paint."""
        return self.box.grown(OUTLINE_REACH_POINTS)

    @property
    def dark(self) -> bool:
        return self.colour is not None and lightness(self.colour) < _DARK_LIGHTNESS

    @property
    def black(self) -> bool:
        return self.colour is not None and max(rgb(self.colour)) < _BLACK_CHANNEL_SHARE

    @property
    def white(self) -> bool:
        return self.colour is not None and lightness(self.colour) > _WHITE_LIGHTNESS

    def within(self, frame: Frame) -> Box:
        return self.box if frame.cos == 1 else frame.box_of(self.corners)

    @property
    def frame(self) -> Frame:
        """The frame in which it is an upright box."""
        (x0, y0), (x1, y1) = self.corners[:2]
        return Frame.along(x1 - x0, y1 - y0)

    @property
    def begun(self) -> int:
        """The paint order of its first piece. Each piece's label may come before the next piece."""
        return min((path.order for path, _ in self.shapes), default=self.order)

    def holds(self, glyph: Glyph) -> bool:
        """Whether the middle of a glyph's core lies in it."""
        return self.within(glyph.run.frame).holds(glyph.middle)

    def fills(self, frame: Frame) -> bool:
        """Whether it is opaque all over its box in this frame."""
        return self.solid and area(self.corners) > 0.9 * self.within(frame).area


def area(points: tuple[Point, ...] | list[Point]) -> float:
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise([*points, points[0]]))) / 2


PAINTED_LAST = 2**31  # the paint order of a mark that is yet to be drawn


class Kind(enum.Enum):
    DRAWN = enum.auto()
    PENDING = enum.auto()
    """A `/Redact` annotation that was never applied, or a place that is to be redacted."""
    BURNED = enum.auto()
    """Part of a scan's pixels."""
    BLANK = enum.auto()
    """A hole in a line, with nothing drawn on it."""


@dataclass(eq=False, slots=True)
class Candidate:
    """A patch that may be a mark. `candidates.py` gathers these facts, and `find.py` makes a `Mark` of it."""

    patch: Patch
    kind: Kind = Kind.DRAWN
    hidden: list[Glyph] = field(default_factory=list)
    leaks: bool = False
    label: list[Glyph] = field(default_factory=list)
    has_exemption_label: bool = False
    outline: tuple[Colour, float] | None = None
    raster_copy: Box | None = None
    immovable: bool = False

    @property
    def box(self) -> Box:
        return self.patch.box

    @property
    def burned(self) -> bool:
        return self.kind is Kind.BURNED

    def as_mark(self, why: tuple[Why, ...], *, counted_only: bool = False) -> Mark:
        facts = {each.name: getattr(self, each.name) for each in fields(self)}
        return Mark(**facts, why=why, counted_only=counted_only)


@with_old_names(coat="raster_copy", coded="has_exemption_label", fixed="immovable", lettered="in_block_font")
@with_old_names(annotated="hidden_in_annotations", asked="requested", bare="leaves_no_sign")
@with_old_names(stamp="gap_tag", tag="marked_content")
@dataclass(frozen=True, eq=False)
class Mark:
    """A redaction mark, or a place with covered content, once it has been judged."""

    patch: Patch
    kind: Kind = Kind.DRAWN
    hidden: Sequence[Glyph] = ()
    """The glyphs of the page's own content that lie at it and cannot be read."""
    hidden_in_annotations: Sequence[Glyph] = ()
    leaks: bool = False
    """Whether `hidden` is real text, and not just a placeholder."""
    label: Sequence[Glyph] = ()
    """The visible text that is printed on it."""
    has_exemption_label: bool = False
    """Whether the label is an exemption code or a word such as REDACTED."""
    outline: tuple[Colour, float] | None = None
    """The colour and the line width of its border."""
    raster_copy: Box | None = None
    """Where the redaction tool also painted the box into the image beneath. The two seldom match exactly."""
    gap_tag: GapTag | None = None
    marked_content: MarkedContent | None = None
    """The sequence that holds `gap_tag`."""
    immovable: bool = False
    """Whether its paint is part of a larger drawing or image."""
    in_block_font: bool = False
    """Whether it is its own hidden text, in a font that draws a block for each letter. A repair draws a box there."""
    number: int = 0
    """Its number on the page, in reading order. 0 for covered content where no mark is sure."""
    why: tuple[Why, ...] = ()
    """The evidence that it is a mark; or, where none is sure, that its content is covered."""
    counted_only: bool = False
    """Whether it is sure enough to be counted and measured, but not to be moved."""
    sought_by: str = ""
    """The rule for whose match `fix` is about to draw it."""
    new_label: str = ""
    """The exemption code that `fix` is to print on it."""

    @property
    def box(self) -> Box:
        return self.patch.box

    @property
    def reach(self) -> Box:
        return self.patch.reach

    @property
    def pending(self) -> bool:
        return self.kind is Kind.PENDING

    @property
    def requested(self) -> bool:
        """Whether `fix` is about to draw it over a match or by a person's decision, with no annotation to go by."""
        return self.pending and self.patch.annotation is None

    @property
    def left_alone(self) -> bool:
        """Whether a person has decided that it is not to change."""
        return Why.LEFT_BY_REVIEWER in self.why

    @property
    def leaves_no_sign(self) -> bool:
        """Whether it is covered text with no cover and no hole in a line, so that the page gives no hint of it."""
        return not self.number and self.kind is Kind.BLANK and {Why.FITTED_COVER, Why.HOLE_IN_LINE}.isdisjoint(self.why)

    @property
    def burned(self) -> bool:
        return self.kind is Kind.BURNED
