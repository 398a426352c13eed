"""Everything on a page that could hide something, whatever it is made of."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from redactlint.pdf.colour import Colour, distance, lightness, rgb
from redactlint.pdf.geometry import UNIT, Box, Frame, Point, apply
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.objects import entry
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.model import CORE_HEIGHT, Glyph, Page, Painted, Path, Picture, Subpath

_FAINTEST = 0.55
"""Paint with less opacity than this cannot hide print."""
_STRIP = 7.0
"""Points. Thinner shapes that lie side by side are taken as one."""
_TOUCHING = 0.3
_DARK = 0.35
_DARKENING = ("/Multiply", "/Darken")


@dataclass(eq=False)
class Cover:
    """A painted area. `solid` ones are opaque throughout; for the rest only pixels can tell what they hide."""

    corners: tuple[Point, ...]
    order: int
    colour: Colour | None
    solid: bool
    shapes: list[tuple[Path, Subpath]] = field(default_factory=list)
    picture: Picture | None = None
    annotation: Annotation | None = None
    hollow: bool = False
    """An outline with no fill."""
    partial: bool = False
    """One band of a larger shape, which cannot be removed without the others."""
    box: Box = field(init=False)

    def __post_init__(self) -> None:
        self.box = Box.around(self.corners)

    @property
    def dark(self) -> bool:
        return self.colour is not None and lightness(self.colour) < _DARK

    @property
    def black(self) -> bool:
        return self.colour is not None and max(rgb(self.colour)) < 0.2

    @property
    def white(self) -> bool:
        return self.colour is not None and lightness(self.colour) > 0.97

    def within(self, frame: Frame) -> Box:
        return self.box if frame.cos == 1 else frame.box_of(self.corners)

    @property
    def begun(self) -> int:
        """When the first of its pieces was painted. Each piece's label may come before the next piece."""
        return min((path.order for path, _ in self.shapes), default=self.order)

    def holds(self, glyph: Glyph) -> bool:
        """Whether the middle of a glyph's core lies in it."""
        return self.within(glyph.run.frame).holds(glyph.band(0, CORE_HEIGHT).centre)

    def fills(self, frame: Frame) -> bool:
        """Whether it is opaque all over its box in this frame."""
        return self.solid and area(self.corners) > 0.9 * self.within(frame).area


def area(points: tuple[Point, ...] | list[Point]) -> float:
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise([*points, points[0]]))) / 2


def find_covers(page: Page) -> list[Cover]:
    """In paint order."""
    pieces = [cover for path in page.paths if not path.context.off for cover in _path_covers(path)]
    covers = _joined(_joined(pieces, across=False), across=True)
    covers += [cover for picture in page.pictures if (cover := _picture_cover(picture))]
    return sorted((cover for cover in covers if min(cover.box.width, cover.box.height) > 1.5), key=lambda c: c.order)


def _cover(item: Painted, corners: tuple[Point, ...], colour: Colour | None, alpha: float, whole: bool) -> Cover | None:
    context, box = item.context, Box.around(corners)
    darkens = context.blend in _DARKENING
    dark = colour is not None and lightness(colour) < _DARK
    if alpha < _FAINTEST or not box.clipped(context.clip.box).area or (darkens and colour is not None and not dark):
        return None
    if not context.clip.box.contains(box):
        corners = box.clipped(context.clip.box).corners
    opaque = alpha > 0.99 and not context.masked and (context.blend == "/Normal" or (darkens and dark))
    opaque = opaque and not (darkens and colour is not None and lightness(colour) > 0.05)
    return Cover(corners, item.order, colour, whole and opaque and context.clip.exact, annotation=item.layer.annotation)


def _picture_cover(picture: Picture) -> Cover | None:
    if picture.context.off:
        return None
    shading = picture.pixels == (0, 0)
    corners = picture.box.corners if shading else tuple(apply(picture.ctm, *corner) for corner in UNIT.corners)
    holed = picture.image is None or any(entry(picture.image, key) for key in ("/ImageMask", "/SMaskInData"))
    holed = holed or any(entry(picture.image, key) is not None for key in ("/SMask", "/Mask"))
    cover = _cover(picture, corners, None, picture.context.fill_alpha, not holed)
    if cover:
        cover.picture = picture
    return cover


def _path_covers(path: Path) -> Iterator[Cover]:
    def made(corners: tuple[Point, ...], whole: bool, subpaths: list[Subpath]) -> Iterator[Cover]:
        context = path.context
        colour, alpha = (path.fill, context.fill_alpha) if path.filled else (path.stroke, context.stroke_alpha)
        if cover := _cover(path, corners, colour, alpha, whole and colour is not None):
            cover.shapes = [(path, subpath) for subpath in subpaths]
            yield cover

    if not path.filled:
        for subpath in path.subpaths:
            if len(points := subpath.points) == 2:
                yield from made(_stroke_corners(path, *points), True, [subpath])
            elif (corners := subpath.corners()) and path.line_width < min(subpath.box.width, subpath.box.height):
                for cover in made(corners, False, [subpath]):
                    cover.hollow, cover.colour = True, None
                    yield cover
            elif path.line_width > 1.5:
                yield from made(subpath.box.grown(path.line_width / 2).corners, False, [subpath])
    elif _has_holes(path):
        yield from made(path.box.corners, False, path.subpaths)
    else:
        margin = path.line_width / 2 if path.stroked and path.line_width > 1.5 else 0.0
        for subpath in path.subpaths:
            if not margin and (corners := subpath.corners()):
                yield from made(corners, True, [subpath])
            elif bands := _bands(subpath):
                for cover in (cover for band in bands for cover in made(band.corners, True, [subpath])):
                    cover.partial = True
                    yield cover
            elif subpath.box.area or margin:
                boxy = len(subpath.segments) < 16 and area(subpath.points) >= 0.93 * subpath.box.area
                yield from made(subpath.box.grown(margin).corners, boxy, [subpath])


def _stroke_corners(path: Path, start: Point, end: Point) -> tuple[Point, ...]:
    frame, half = Frame.along(end[0] - start[0], end[1] - start[1]), path.line_width / 2
    line, cap = frame.box_of((start, end)), half if path.capped else 0.0
    return frame.corners_of(Box(line.x0 - cap, line.y0 - half, line.x1 + cap, line.y1 + half))


def _has_holes(path: Path) -> bool:
    """Whether one subpath lies within another, so that winding rules decide what is filled."""
    if len(path.subpaths) < 2:
        return False
    index = BoxIndex((subpath.box, subpath) for subpath in path.subpaths)
    return any(
        other is not subpath and subpath.box.area and other.box.contains(subpath.box)
        for subpath in path.subpaths
        for other in index.near(Box(*subpath.box.centre, *subpath.box.centre))
    )


def _bands(subpath: Subpath) -> list[Box]:
    """A stepped outline, such as a selection over several lines makes, cut into level rectangles."""
    points = subpath.points
    if not 6 <= len(points) <= 24 or subpath.curved:
        return []
    edges = list(pairwise([*points, points[0]]))
    if any(min(abs(a[0] - b[0]), abs(a[1] - b[1])) > 0.1 for a, b in edges):
        return []
    bands = []
    for low, high in pairwise(sorted({round(y, 1) for _, y in points})):
        middle = (low + high) / 2
        xs = sorted(a[0] for a, b in edges if min(a[1], b[1]) < middle < max(a[1], b[1]))
        bands += [Box(left, low, right, high) for left, right in zip(xs[::2], xs[1::2], strict=False)]
    return bands if len(bands) > 1 else []


def _joined(covers: list[Cover], *, across: bool) -> list[Cover]:
    """Join like pieces that touch: thin strips stacked up the page, or any pieces in a row `across` it."""
    along, other = (0, 1) if across else (1, 0)
    groups: dict[tuple[object, ...], list[Cover]] = defaultdict(list)
    joined = []
    for cover in covers:
        box = cover.box
        thin = box[along + 2] - box[along] < _STRIP
        if cover.colour is not None and cover.solid and not cover.partial and (thin or (across and cover.dark)):
            groups[round(box[other]), round(box[other + 2]), cover.annotation].append(cover)
        else:
            joined.append(cover)
    for group in groups.values():
        chains: list[list[Cover]] = []
        reach = -math.inf
        for cover in sorted(group, key=lambda cover: cover.box[along]):
            if cover.box[along] > reach + _TOUCHING or distance(cover.colour or (), chains[-1][0].colour or ()) > 0.05:
                chains.append([])
                reach = -math.inf
            chains[-1].append(cover)
            reach = max(reach, cover.box[along + 2])
        joined += [chain[0] if len(chain) == 1 else _union(chain) for chain in chains]
    return joined


def _union(chain: list[Cover]) -> Cover:
    corners = Box.joining(cover.box for cover in chain).corners
    shapes = [shape for cover in chain for shape in cover.shapes]
    order = max(cover.order for cover in chain)
    return Cover(corners, order, chain[0].colour, True, shapes, annotation=chain[0].annotation)
