"""Find the image pixels and paths under a mark, including print that shows through a marker stroke on a scan."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from redactlint.locate.marks.from_paths import PEN_POINTS
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.marks.overlaps import paths_under
from redactlint.locate.marks.pixel_stats import square
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.images import DETAIL_LEVELS, OBSCURED_LEVELS, PRINT_CONTRAST_LEVELS
from redactlint.locate.unseen.render_diff import UNCHANGED_LEVELS
from redactlint.old_names import with_old_names
from redactlint.pdf.drawing.areas import Area, area_of
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Point, apply
from redactlint.pdf.reading.model import Image, Path, Subpath

_FEWEST_SEGMENTS = 8  # fewer make a corner of a frame or a tick, not a letter or a drawing

# Print that shows through a marker stroke.
_PIXELS_PER_POINT = 3.0
_STROKE_RATIO = 3  # of length to thickness; the print under such a mark runs along it, whichever way the page does
_RIM_POINTS = 1.5  # ignored inside the stroke's edge
_PALEST_MARKER_LEVEL = 135  # a label on the mark is lighter
_FAINT_PRINT_LEVELS = 9  # the least by which print is darker than the marker over it
_PALEST_MARKED_LEVEL = _PALEST_MARKER_LEVEL + 2 * _FAINT_PRINT_LEVELS  # of a pixel in the stroke, with its grain
_SPECK_WINDOW_PIXELS = 5  # a median over this many removes the specks of paper that a dry marker leaves
_UPRIGHT_SHARE = 0.25  # of the dark pixels, which are in upright strokes; grain has fewer
_FEWEST_CROSSINGS = 8  # of the sides of upright strokes, along one row of pixels
_SPAN_SHARE = 0.5  # of the mark's width, which print spans; an exemption code is shorter
_BACKGROUND_PERCENTILE = 90  # of the levels in a column of pixels
_FULL_COLUMN_SHARE = 0.3  # of a column, which must be in the mark for its background to be measured


@with_old_names(art="paths", pictures="images")
@dataclass(eq=False)
class CoveredGraphics:
    """What lies under one mark."""

    mark: Mark
    images: dict[Image, Area] = field(default_factory=dict)
    paths: list[tuple[Path, Subpath]] = field(default_factory=list)
    faint: bool = False  # whether it is print showing through a scan's marker stroke


def graphics_under(renderer: Renderer, unseen: Unseen, mark: Mark, *, in_live_text: bool) -> CoveredGraphics | None:
    """`in_live_text` says that the mark sits in a line of live text, whose background is no secret."""
    page, found = renderer.page, CoveredGraphics(mark)
    images = [each for each in page.image_index.near(mark.box) if min(each.pixels) > 0 and each.box.meets(mark.box)]
    if mark.kind is Kind.BURNED and (strokes := _strokes_over_print(renderer, mark.patch)):
        for image in images:
            masks = [area_of(image, outline).mask for outline in strokes]
            found.images[image] = Area(np.logical_or.reduce(masks), keep_tone=True)
        found.faint = True
    elif mark.pending:
        contrast = DETAIL_LEVELS if in_live_text else UNCHANGED_LEVELS
        if any(_has_detail(renderer, each, mark, contrast) for each in images):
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
    edges = [Box.around(side).grown(0.5) for side in pairwise((*corners, *corners[:1]))]  # not a secret
    hidden_images = {renderer.records.get(each.image): each for each in unseen.images}
    for image in (image for image in images if image in hidden_images):
        backdrop = in_live_text and image.box.contains(mark.box.grown(2))
        if hidden_images[image].detail(
            OBSCURED_LEVELS, PRINT_CONTRAST_LEVELS if backdrop else DETAIL_LEVELS, within=reach, outside=edges
        ):
            areas[image] = Area(hidden_images[image].region_under(reach))
    if areas and mark.patch.solid and not mark.patch.freehand:  # a scan may be made of several images
        others = (each for each in images if each not in areas and each.order < mark.patch.begun)
        areas |= {each: area for each in others if (area := area_of(each, mark.patch.corners)).mask.any()}
    return areas


def _covered_paths(renderer: Renderer, unseen: Unseen, mark: Mark) -> list[tuple[Path, Subpath]]:
    """The unseen subpaths at a mark; and, under a plain box, the subpaths that run on beyond it."""
    patch, reach = mark.patch, mark.box.grown(1 / renderer.page.unit)
    crossing = list(paths_under(renderer.page, patch)) if patch.solid and not patch.freehand else []
    enough = sum(segments for _, _, segments in crossing) >= _FEWEST_SEGMENTS
    shapes = [(path, subpath) for path, subpath, _ in crossing] if enough else []
    for path, subpath in unseen.subpaths(renderer).near(reach):
        own = patch.freehand and path.stroked and path.line_width > PEN_POINTS  # a pen's strokes cover each other
        if reach.contains(subpath.box) and not own:
            shapes.append((path, subpath))
    return list(dict.fromkeys(shapes))


def _has_detail(renderer: Renderer, image: Image, mark: Mark, contrast: int) -> bool:
    own, spot = renderer.objects.get(image), image.box.clipped(mark.box)
    if own is None or not image.context.clip.box.contains(spot) or image.context.off:
        return True
    others = (each for each in renderer.display.near(spot.grown(2)) if each is not own)
    pixels = renderer.draw(spot, min(3.0, 600 / max(spot.width, spot.height, 1)), leaving=others, grey=True).pixels
    return min(pixels.shape) < 4 or int(np.ptp(pixels[1:-1, 1:-1])) > contrast


def _strokes_over_print(renderer: Renderer, patch: Patch) -> list[list[Point]]:
    """The outlines of a patch's solid parts, if print shows through it. They leave out handwriting that touches it."""
    if patch.hollow or patch.colour is None or len(patch.colour) > 1 or 255 * patch.colour[0] > _PALEST_MARKER_LEVEL:
        return []
    drawn = renderer.draw(patch.box, _PIXELS_PER_POINT * renderer.display.unit, grey=True)
    inside = np.zeros_like(drawn.pixels)
    cv2.fillPoly(inside, [np.array([apply(drawn.from_page, *point) for point in patch.outline], np.int32)], (1,))
    rim, grey = square(round(_RIM_POINTS * _PIXELS_PER_POINT)), cv2.blur(drawn.pixels, (2, 2))
    if not _shows_print(grey, cv2.erode(inside, rim, borderValue=(0,)) > 0, renderer.sideways):
        return []
    marked = inside & (cv2.medianBlur(drawn.pixels, _SPECK_WINDOW_PIXELS) <= _PALEST_MARKED_LEVEL)
    solid = cv2.morphologyEx(marked, cv2.MORPH_OPEN, rim, borderValue=(0,))
    edges = cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return [list(drawn.pixel_middles(edge[:, 0].tolist())) for edge in edges] or [list(patch.outline)]


def _shows_print(grey: Any, within: Any, sideways: bool) -> bool:
    is_stroke = max(grey.shape) > _STROKE_RATIO * min(grey.shape)
    if grey.shape[0] > grey.shape[1] if is_stroke else sideways:
        grey, within = grey.T, within.T
    if within.sum() < 200 or min(grey.shape) < 9:
        return False
    return _has_letters(grey, within) and _has_letters(_without_streaks(grey, within), within)


def _without_streaks(grey: Any, within: Any) -> Any:
    """Remove a printer's streaks. A streak crosses the whole mark, while a letter leaves some of each column clear."""
    clear = np.percentile(np.where(within, grey, 0), _BACKGROUND_PERCENTILE, axis=0)
    lift = np.percentile(grey[within], _BACKGROUND_PERCENTILE) - clear
    return grey + np.where(within.mean(axis=0) > _FULL_COLUMN_SHARE, lift, 0).clip(0)


def _has_letters(grey: Any, within: Any) -> bool:
    low, background, high = np.percentile(grey[within], (3, 60, 97))
    if background - low < _FAINT_PRINT_LEVELS or high > _PALEST_MARKED_LEVEL:
        return False
    strokes = within & (grey < (low + background) / 2)
    vertical = strokes[:-4] & strokes[2:-2] & strokes[4:]
    columns = np.flatnonzero(vertical.any(axis=0))
    wide = len(columns) > 0 and np.ptp(columns) > _SPAN_SHARE * grey.shape[1]
    upright = wide and vertical.sum() > _UPRIGHT_SHARE * strokes.sum()
    return bool(upright and np.diff(vertical, axis=1).sum(axis=1).max() >= _FEWEST_CROSSINGS)
