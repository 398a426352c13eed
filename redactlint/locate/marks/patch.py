"""An area of the page that may be a mark."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from redactlint.pdf.colour import Colour, lightness, rgb
from redactlint.pdf.geometry import Box, Frame, Point

if TYPE_CHECKING:
    from redactlint.pdf.reading.annots import Annotation
    from redactlint.pdf.reading.model import Glyph, Path, Picture, Subpath

_DARK, _BLACK, _WHITE = 0.35, 0.2, 0.97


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
