"""The drawn shapes that may be marks, with their exact edges. Whether they look like marks is judged elsewhere."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from redactlint.locate.marks.model import Patch, area
from redactlint.pdf.colour import Colour, distance, lightness
from redactlint.pdf.geometry import UNIT, Box, Frame, Point, apply
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.objects import entry
from redactlint.pdf.reading.model import Image, Page, Painted, Path, Subpath

_LEAST_OPACITY_SHARE = 0.55  # fainter paint is a tint, not a mark
_THINNEST_POINTS = 3.0  # of a patch
PEN_POINTS = 1.5  # a thicker stroke may be part of a patch
_STRIP_POINTS = 7.0  # thinner shapes that lie side by side are taken as one
_TOUCHING_POINTS = 0.3
_SAME_COLOUR_DISTANCE = 0.05
_BLACK_LIGHTNESS = 0.05  # out of 1
_ROUNDED_BOX_SHARE = 0.93  # of its bounding box, which a box with rounded corners fills
_TILE_OVERLAP_SHARE = 0.3  # images that overlap by less lie edge to edge
_DARKENING = ("/Multiply", "/Darken")


def drawn_patches(page: Page) -> list[Patch]:
    """The patches that a page's paths and images make, in paint order."""
    thinnest = _THINNEST_POINTS / page.unit
    pieces: list[Patch] = []
    for path in page.paths:
        box = path.box
        if max(box.width, box.height) > thinnest:
            pieces += _path_patches(path, thinnest)
            for subpath in path.subpaths:
                subpath.release()
    patches = _joined(_joined(pieces, across=False), across=True)
    patches += [patch for image in page.images if not _is_tile(page, image) and (patch := _image_patch(image))]
    return sorted((each for each in patches if min(each.box.width, each.box.height) > thinnest), key=lambda c: c.order)


def _patch(item: Painted, corners: tuple[Point, ...], colour: Colour | None, alpha: float, whole: bool) -> Patch | None:
    context, box = item.context, Box.around(corners)
    if alpha < _LEAST_OPACITY_SHARE or context.off or not box.clipped(context.clip.box).area:
        return None
    if not context.clip.box.contains(box):
        corners = box.clipped(context.clip.box).corners
    black = colour is not None and lightness(colour) <= _BLACK_LIGHTNESS
    covers = context.blend == "/Normal" or (context.blend in _DARKENING and black)
    solid = whole and alpha > 0.99 and not context.masked and covers and context.clip.exact
    return Patch(corners, item.order, colour, solid, annotation=item.stream.annotation)


def _is_tile(page: Page, image: Image) -> bool:
    """Whether an image is one of several that lie edge to edge, as the strips of a scan do."""
    around = page.image_index.near(image.box.grown(_TOUCHING_POINTS))
    return any(max(image.box.share_in(o.box), o.box.share_in(image.box)) < _TILE_OVERLAP_SHARE for o in around)


def _image_patch(image: Image) -> Patch | None:
    shading = image.pixels == (0, 0)
    corners = image.box.corners if shading else tuple(apply(image.ctm, *corner) for corner in UNIT.corners)
    holed = image.xobject is None or any(entry(image.xobject, key) for key in ("/ImageMask", "/SMaskInData"))
    holed = holed or any(entry(image.xobject, key) is not None for key in ("/SMask", "/Mask"))
    patch = _patch(image, corners, None, image.context.fill_alpha, not holed)
    if patch:
        patch.image = image
    return patch


def _path_patches(path: Path, thinnest: float) -> Iterator[Patch]:
    def made(corners: tuple[Point, ...], whole: bool, subpaths: list[Subpath]) -> Iterator[Patch]:
        context = path.context
        colour, alpha = (path.fill, context.fill_alpha) if path.filled else (path.stroke, context.stroke_alpha)
        if patch := _patch(path, corners, colour, alpha, whole and colour is not None):
            patch.shapes = [(path, subpath) for subpath in subpaths]
            patch.freehand = not whole and subpaths[0].corners() is None
            yield patch

    if not path.filled:
        for subpath in path.subpaths:
            if path.line_width <= PEN_POINTS and min(subpath.box.width, subpath.box.height) <= thinnest:
                continue
            if len(points := subpath.points) == 2:
                if path.line_width > PEN_POINTS:
                    yield from made(_stroke_corners(path, *points), True, [subpath])
            elif (corners := subpath.corners()) and path.line_width < min(subpath.box.width, subpath.box.height):
                for patch in made(corners, False, [subpath]):
                    patch.hollow, patch.colour = True, None
                    yield patch
            elif path.line_width > PEN_POINTS:
                yield from made(subpath.box.grown(path.line_width / 2).corners, False, [subpath])
    elif _has_holes(path):
        yield from made(path.box.corners, False, path.subpaths)
    else:
        margin = path.line_width / 2 if path.stroked and path.line_width > PEN_POINTS else 0.0
        for subpath in path.subpaths:
            if not margin and (corners := subpath.corners()):
                yield from made(corners, True, [subpath])
            elif bands := _bands(subpath):
                for patch in (patch for band in bands for patch in made(band.corners, True, [subpath])):
                    patch.partial = True
                    yield patch
            elif subpath.box.area or margin:
                boxy = len(subpath.segments) < 16 and area(subpath.points) >= _ROUNDED_BOX_SHARE * subpath.box.area
                yield from made((subpath.box.grown(margin) if margin else subpath.box).corners, boxy, [subpath])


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


def _joined(patches: list[Patch], *, across: bool) -> list[Patch]:
    """Join pieces of one colour that touch: thin strips stacked up the page, or any pieces in a row `across` it."""
    along, other = (0, 1) if across else (1, 0)
    groups: dict[tuple[object, ...], list[Patch]] = defaultdict(list)
    joined = []
    for patch in patches:
        box = patch.box
        thin = box[along + 2] - box[along] < _STRIP_POINTS
        if patch.colour is not None and patch.solid and not patch.partial and (thin or (across and patch.dark)):
            groups[round(box[other]), round(box[other + 2]), patch.annotation].append(patch)
        else:
            joined.append(patch)
    for group in groups.values():
        chains: list[list[Patch]] = []
        reach = -math.inf
        for patch in sorted(group, key=lambda patch: patch.box[along]):
            apart = patch.box[along] > reach + _TOUCHING_POINTS
            if apart or distance(patch.colour or (), chains[-1][0].colour or ()) > _SAME_COLOUR_DISTANCE:
                chains.append([])
                reach = -math.inf
            chains[-1].append(patch)
            reach = max(reach, patch.box[along + 2])
        joined += [chain[0] if len(chain) == 1 else _union(chain) for chain in chains]
    return joined


def _union(chain: list[Patch]) -> Patch:
    corners = Box.joining(patch.box for patch in chain).corners
    shapes = [shape for patch in chain for shape in patch.shapes]
    order = max(patch.order for patch in chain)
    return Patch(corners, order, chain[0].colour, True, shapes, annotation=chain[0].annotation)
