"""Image pixels and vector art that a mark only covers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from redactlint.locate.marks.mark import Kind, Mark
from redactlint.pdf.drawing.raster import Pixels
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import Page, Path, Picture, Subpath

_RIM = 1.5
"""Points inside a mark's edge that are not looked at, since blanking and compression both blur there."""
_FEWEST_SEGMENTS = 8
"""Less than this is a corner of a frame or a tick, not a letter or a drawing."""


@dataclass(eq=False)
class Buried:
    """What lies under one mark."""

    mark: Mark
    pictures: list[Picture] = field(default_factory=list)
    art: list[tuple[Path, Subpath]] = field(default_factory=list)
    faint: bool = False
    """Whether it is print showing through a scan's marker stroke."""


def find_buried(page: Page, mark: Mark, renderer: Renderer, *, in_live_text: bool) -> Buried | None:
    """`in_live_text` says that the mark sits in a line of real text, whose background is no secret."""
    inner = mark.box.grown(-_RIM) if min(mark.box.width, mark.box.height) > 4 * _RIM else mark.box.grown(-0.5)
    pictures = [picture for picture in _beneath(page, mark) if picture.box.clipped(inner).area > 4]
    if mark.kind is Kind.BURNED:
        faint = mark.cover.dark and not mark.label and _shows_through(renderer.look(inner, 3.0).pixels)
        return Buried(mark, pictures, faint=True) if faint and pictures else None
    telling = []
    for picture in pictures:
        spot = picture.box.clipped(picture.context.clip.box).clipped(inner)
        pixels = renderer.picture_alone(picture, spot, min(3.0, 600 / max(spot.width, spot.height, 1))).pixels
        backdrop = in_live_text and picture.box.contains(mark.box.grown(2))
        if spot.area and _has_detail(pixels[1:-1, 1:-1], 110 if backdrop else 28):
            telling.append(picture)
    art = list(_art(page, mark))
    if sum(count for _, _, count in art) < _FEWEST_SEGMENTS:
        art = []
    # Layers of one scan are blanked together, though only one of them may show detail.
    found = Buried(mark, pictures if telling else [], [(path, subpath) for path, subpath, _ in art])
    return found if telling or art else None


def frame_of(mark: Mark) -> tuple[Frame, Box]:
    """The frame in which a mark is an upright box, and that box."""
    (x0, y0), (x1, y1) = mark.cover.corners[:2]
    frame = Frame.along(x1 - x0, y1 - y0)
    return frame, frame.box_of(mark.cover.corners)


def _beneath(page: Page, mark: Mark) -> Iterator[Picture]:
    for picture in page.picture_index.near(mark.box):
        below = picture.order < mark.cover.order or mark.kind is Kind.BURNED
        if below and picture.pixels != (0, 0) and not picture.layer.annotation:
            yield picture


def _art(page: Page, mark: Mark) -> Iterator[tuple[Path, Subpath, int]]:
    """Subpaths beneath a mark, with the number of their segments that lie wholly within it."""
    frame, box = frame_of(mark)
    box = box.grown(0.5)
    for path, subpath in page.subpath_index.near(mark.box):
        if path.order >= mark.cover.order or path.layer.annotation or (path, subpath) in mark.cover.shapes:
            continue
        if subpath.corners() and (subpath.box.share_in(mark.box.grown(1)) < 1 or subpath.box.area > mark.box.area / 4):
            continue  # a background, a rule or another coat of the mark
        within = [box.contains(frame.box_of(segment.points)) for segment in subpath.segments if segment.points]
        count = sum(one and other for one, other in pairwise(within))
        if count > 2 or (count and all(within) and len(path.subpaths) > 2):
            yield path, subpath, count


def _has_detail(pixels: Pixels, contrast: int) -> bool:
    if pixels.size < 16:
        return False
    departs = np.abs(pixels.astype(np.int16) - int(np.median(pixels))) > contrast
    return bool(departs.sum() > max(12, 0.004 * min(pixels.size, 20_000)))


def _shows_through(pixels: Pixels) -> bool:
    """Whether a dark box holds a pattern of strokes, slightly darker than itself, as print does."""
    if min(pixels.shape) < 9 or np.percentile(pixels, 98) > 150:
        return False
    grey = pixels.astype(np.float32)
    smooth = (grey[:-1, :-1] + grey[1:, :-1] + grey[:-1, 1:] + grey[1:, 1:]) / 4
    low, ground, high = np.percentile(smooth, (3, 60, 97))
    if max(ground - low, high - ground) < 7:
        return False
    strokes = smooth < (low + ground) / 2 if ground - low > high - ground else smooth > (high + ground) / 2
    # Strokes are upright and a few pixels long; grain is not.
    lasting = (strokes[:-4] & strokes[2:-2] & strokes[4:]).sum() / max(1, int(strokes.sum()))
    crossings = np.diff(strokes, axis=1).sum(axis=1).max()
    return bool(lasting > 0.25 and crossings >= 6)
