"""The pixels and the art that lie under a mark."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from redactlint.locate.marks.from_paths import PEN
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.marks.overlaps import paths_under
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.images import DETAIL, OBSCURED, PRINT
from redactlint.locate.unseen.render_diff import UNCHANGED
from redactlint.old_names import with_old_names
from redactlint.pdf.drawing.areas import Area, area_of
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, apply
from redactlint.pdf.reading.model import Image, Path, Subpath

_FEWEST_SEGMENTS = 8
"""Less than this is a corner of a frame or a tick, not a letter or a drawing."""
_SCALE, _RIM = 3.0, 1.5
"""Pixels a point; and points inside the stroke's edge that are not looked at."""
_LIGHTEST, _LEAST_CONTRAST = 135, 9
"""Grey levels: that of the palest marker, and that by which print under it is darker still. A label is lighter."""
_UPRIGHT, _CROSSINGS, _SPAN = 0.25, 8, 0.5
"""Of print, as against grain or a code: its share of upright strokes, their number, and its share of the mark."""
_CLEAR_PERCENTILE, _FULL_COLUMN = 90, 0.3
"""Where a column's own ground lies among its levels, and the share of it that must be in the mark to tell."""


@with_old_names(art="paths", pictures="images")
@dataclass(eq=False)
class CoveredGraphics:
    """What lies under one mark."""

    mark: Mark
    images: dict[Image, Area] = field(default_factory=dict)
    paths: list[tuple[Path, Subpath]] = field(default_factory=list)
    faint: bool = False
    """Whether it is print showing through a scan's marker stroke."""


def graphics_under(renderer: Renderer, unseen: Unseen, mark: Mark, *, in_live_text: bool) -> CoveredGraphics | None:
    """`in_live_text` says that the mark sits in a line of real text, whose background is no secret."""
    page, found = renderer.page, CoveredGraphics(mark)
    images = [each for each in page.image_index.near(mark.box) if min(each.pixels) > 0 and each.box.meets(mark.box)]
    if mark.kind is Kind.BURNED and shows_print(renderer, mark.patch):
        found.images = {each: area_of(each, mark.patch.outline, keep_tone=True) for each in images}
        found.faint = True
    elif mark.pending:
        if any(_has_detail(renderer, each, mark, DETAIL if in_live_text else UNCHANGED) for each in images):
            found.images = {each: area_of(each, mark.patch.corners, generous=True) for each in images}
        found.paths = [(path, subpath) for path, subpath, _ in paths_under(page, mark.patch, pending=True)]
    elif mark.kind is Kind.DRAWN:
        found.images = _covered_images(renderer, unseen, mark, images, in_live_text)
        found.paths = _covered_paths(renderer, unseen, mark)
    return found if found.images or found.paths else None


def _covered_images(
    renderer: Renderer, unseen: Unseen, mark: Mark, images: list[Image], in_live_text: bool
) -> dict[Image, Area]:
    reach, areas = mark.box.grown(1 / renderer.page.unit), {}
    corners = mark.raster_copy.corners if mark.raster_copy else ()
    edges = [Box.around(side).grown(0.5) for side in pairwise((*corners, *corners[:1]))]  # which are no secret
    hidden_image = {renderer.records.get(each.image): each for each in unseen.images}
    for image in (image for image in images if image in hidden_image):
        backdrop = in_live_text and image.box.contains(mark.box.grown(2))
        if hidden_image[image].detail(OBSCURED, PRINT if backdrop else DETAIL, within=reach, outside=edges):
            areas[image] = Area(hidden_image[image].region_under(reach))
    if areas and mark.patch.solid and not mark.patch.freehand:  # a scan's other strips and layers go with them
        others = (each for each in images if each not in areas and each.order < mark.patch.begun)
        areas |= {each: area for each in others if (area := area_of(each, mark.patch.corners)).mask.any()}
    return areas


def _covered_paths(renderer: Renderer, unseen: Unseen, mark: Mark) -> list[tuple[Path, Subpath]]:
    """What is unseen at the mark; and, under a plain box, the stretches of strokes that run on beyond it."""
    patch, reach = mark.patch, mark.box.grown(1 / renderer.page.unit)
    crossing = list(paths_under(renderer.page, patch)) if patch.solid and not patch.freehand else []
    shapes = [(path, subpath) for path, subpath, _ in crossing] * (sum(n for _, _, n in crossing) >= _FEWEST_SEGMENTS)
    for path, subpath in unseen_shapes(renderer, unseen):
        own = patch.freehand and path.stroked and path.line_width > PEN  # a pen's strokes cover each other
        shapes += [(path, subpath)] * (reach.contains(subpath.box) and not own)
    return list(dict.fromkeys(shapes))


def unseen_shapes(renderer: Renderer, unseen: Unseen) -> Iterator[tuple[Path, Subpath]]:
    """The model's subpaths for the pieces of art that are unseen."""
    for each, pieces in unseen.paths.items():
        if isinstance(path := renderer.records.get(each), Path):
            boxes = np.array([piece.box for piece in pieces])
            yield from ((path, s) for s in path.subpaths if (np.abs(boxes - np.array(s.box)).max(axis=1) < 0.02).any())


def _has_detail(renderer: Renderer, image: Image, mark: Mark, contrast: int) -> bool:
    own, spot = renderer.objects.get(image), image.box.clipped(mark.box)
    if own is None or not image.context.clip.box.contains(spot) or image.context.off:
        return True
    others = (each for each in renderer.display.near(spot.grown(2)) if each is not own)
    pixels = renderer.draw(spot, min(3.0, 600 / max(spot.width, spot.height, 1)), leaving=others, grey=True).pixels
    return min(pixels.shape) < 4 or int(np.ptp(pixels[1:-1, 1:-1])) > contrast


def shows_print(renderer: Renderer, patch: Patch) -> bool:
    if patch.hollow or patch.colour is None or 255 * patch.colour[0] > _LIGHTEST:
        return False
    drawn = renderer.draw(patch.box, _SCALE * renderer.display.unit, grey=True)
    inside = np.zeros_like(drawn.pixels)
    cv2.fillPoly(inside, [np.array([apply(drawn.from_page, *point) for point in patch.outline], np.int32)], (1,))
    side = 2 * round(_RIM * _SCALE) + 1
    within = cv2.erode(inside, np.ones((side, side), np.uint8), borderValue=(0,)) > 0
    grey = cv2.blur(drawn.pixels, (2, 2))
    if renderer.sideways:
        grey, within = grey.T, within.T
    if within.sum() < 200 or min(grey.shape) < 9:
        return False
    return _has_letters(grey, within) and _has_letters(_without_streaks(grey, within), within)


def _without_streaks(grey: Any, within: Any) -> Any:
    """A printer's streak crosses the whole mark, where a letter leaves some of each column clear."""
    clear = np.percentile(np.where(within, grey, 0), _CLEAR_PERCENTILE, axis=0)
    lift = np.percentile(grey[within], _CLEAR_PERCENTILE) - clear
    return grey + np.where(within.mean(axis=0) > _FULL_COLUMN, lift, 0).clip(0)


def _has_letters(grey: Any, within: Any) -> bool:
    low, ground, high = np.percentile(grey[within], (3, 60, 97))
    if ground - low < _LEAST_CONTRAST or high > _LIGHTEST + 2 * _LEAST_CONTRAST:
        return False
    strokes = within & (grey < (low + ground) / 2)
    lasting = strokes[:-4] & strokes[2:-2] & strokes[4:]
    columns = np.flatnonzero(lasting.any(axis=0))
    wide = len(columns) > 0 and np.ptp(columns) > _SPAN * grey.shape[1]
    return bool(
        wide and lasting.sum() > _UPRIGHT * strokes.sum() and np.diff(lasting, axis=1).sum(axis=1).max() >= _CROSSINGS
    )
