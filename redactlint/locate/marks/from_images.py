"""Find the patches that are part of an image: boxes and marker strokes of one tone, and outlined blanks."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from redactlint.locate.marks.classify import LEAST_FLAT_SHARE
from redactlint.locate.marks.from_masks import THINNEST_POINTS, patches_of
from redactlint.locate.marks.model import Patch
from redactlint.locate.marks.pixel_stats import (
    Surroundings,
    Tones,
    colour_of,
    interior_of,
    lines_running_on,
    paper_of,
    tone_of,
)
from redactlint.locate.thresholds import DARKEST_PAPER_LEVEL, OCR_PAGE_SHARE, SCANNED_GREY_SPREAD_LEVELS
from redactlint.pdf.colour import WHITE, Colour
from redactlint.pdf.drawing.display_list import DisplayList
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels, Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box

_THIN_BAR_POINTS = (3.0, 14.0)  # the least height and length of a black bar over small print
_LABEL_LETTER_POINTS = 14.0  # the largest letter of a label
_SMALLEST_SHEET_SQUARE_POINTS = 1500
_DARK_SHARE = 0.55  # ink is darker than this share of the paper's level
_TINTED_SHARE = 0.9  # a grey box is darker than this share of the paper's level
_OUTLINE_SHARE = 0.8  # of its bounding box, which an outline encloses
_CLEAR_SHARE = 0.52  # of the surroundings of a patch in a picture, which must be paper or other patches
_CLEAR_ON_SCAN_SHARE = 0.3
_TALLEST_LABEL_POINTS = 24.0  # an outline with more lines of print in it is a frame
_STRAY_INK_SHARE = 0.02  # of an outline that only specks or the pointers from its codes cross
_CELL_ENDS = 4  # an outline whose sides run on at this many ends is a table's cell
_REMEMBERED_SHEETS = 64


def find_burned(renderer: Renderer) -> tuple[list[Patch], list[Box]]:
    """The patches in a page's images that have one tone and lie on paper. Only a scan's may be coloured or outlined.

    Also, on a scan with an OCR layer, the other boxes in which a label may stand for words: each rectangle that is
    darker than the paper, and each cell with one line of ink. A box that touches a table's rules looks like a cell.
    """
    if not renderer.display.images:
        return [], []
    searchable = _is_searchable(renderer.display)
    found, boxes = [], []
    for sheet in _sheets(renderer):
        point = sheet.scale / renderer.print_unit
        is_scan = searchable or sheet.box.area > OCR_PAGE_SHARE * renderer.display.box.area
        on_paper, cells = _on_paper(_Digested(sheet), point, renderer.sideways, is_scan)
        for patch in map(replace, on_paper):
            hue = _hue_of(renderer, patch)
            if is_scan or not hue:
                patch.colour = hue or patch.colour
                found.append(patch)
        if searchable:
            tinted = _darker(sheet, _TINTED_SHARE * paper_of(sheet.pixels))
            solid = _with_labels_filled(tinted, _LABEL_LETTER_POINTS * point)
            solid = cv2.morphologyEx(solid, cv2.MORPH_OPEN, _kernel(THINNEST_POINTS * point, THINNEST_POINTS * point))
            patches = patches_of(sheet, solid, point, renderer.sideways)
            boxes += [*(each.box for each in patches if not each.freehand), *cells]
    return found, boxes


class _Digested:
    """A rendering as a key: equal to another with the same place and pixels."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self._key = (raster.box, raster.scale, hashlib.sha256(np.ascontiguousarray(raster.pixels).data).digest())

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Digested) and self._key == other._key


@lru_cache(maxsize=_REMEMBERED_SHEETS)
def _on_paper(digested: _Digested, point: float, sideways: bool, is_scan: bool) -> tuple[list[Patch], list[Box]]:
    """The patches that may be marks, and the other outlines with one line of ink, such as a table's cells.

    A deck's background or a letterhead is the same on every page. The patches are shared, so copy them.
    """
    sheet = digested.raster
    del digested.raster  # The cache keeps the key, and must not keep the pixels.
    paper = paper_of(sheet.pixels)
    patches = [each for each in _solids(sheet, paper, point, sideways) if tone_of(sheet, each)[1] > LEAST_FLAT_SHARE]
    outlines = dict(_outlines(sheet, paper, point, sideways)) if is_scan else {}
    patches += [each for each in outlines if lines_running_on(sheet, each.box, paper, point) < _CELL_ENDS]
    surroundings = Surroundings(sheet, point, patches)
    patches = [each for each in patches if _lies_on_paper(surroundings.of(each), is_scan)]
    lettered = (each for each, printed in outlines.items() if 0 < printed < _LABEL_LETTER_POINTS * point)
    return patches, [each.box for each in lettered if each not in patches]


def _lies_on_paper(tones: Tones, is_scan: bool) -> bool:
    """A picture is full of bars and panels. On a scan, a mark may touch print, rules or the page's edge."""
    clear = tones.clear > _CLEAR_ON_SCAN_SHARE if is_scan else tones.clear > _CLEAR_SHARE and not tones.at_edge
    return clear and tones.paper > DARKEST_PAPER_LEVEL


def _is_searchable(display: DisplayList) -> bool:
    """Whether most of the text is invisible or beneath an image, as an OCR text layer is."""
    unseen = sum(not text.alpha or text.order < display.images[-1].order for text in display.texts)
    return 2 * unseen > len(display.texts)


def _darker(raster: Raster, level: float) -> Any:
    return cv2.threshold(raster.pixels, math.ceil(level) - 1, 1, cv2.THRESH_BINARY_INV)[1]


def _sheets(renderer: Renderer) -> Iterator[Raster]:
    """The rendering of each image, or group of images that touch, that is large enough and has paper in it."""
    display, rough = renderer.display, renderer.scale / 4
    shape = (math.ceil(display.box.height * rough), math.ceil(display.box.width * rough))
    taken = Raster(np.zeros(shape, np.uint8), display.box, rough)
    images = (each for each in display.images if max(each.pixels()) > 1)
    boxes = [box for each in images if (box := each.box.clipped(each.clip.box)).area]
    for box in boxes:
        taken.pixels[taken.window(box.grown(0.6 / rough))] = 1
    for left, top, width, height, _ in cv2.connectedComponentsWithStats(taken.pixels)[2][1:].tolist():
        group = taken.box_of(left, top, left + width, top + height)
        box = Box.joining([each for each in boxes if group.holds(each.centre)] or [group])
        thick = min(box.width, box.height) * display.unit > 2 * THINNEST_POINTS
        if thick and box.area * display.unit**2 > _SMALLEST_SHEET_SQUARE_POINTS:
            sheet = renderer.render_images_only.part(box)
            if sheet.pixels.size and paper_of(sheet.pixels) >= DARKEST_PAPER_LEVEL:
                yield sheet


def _hue_of(renderer: Renderer, patch: Patch) -> Colour | None:
    """A patch's colour, unless it is black, grey or an outline."""
    if patch.hollow:
        return None
    pixels = renderer.draw(patch.box, 8 / min(patch.box.width, patch.box.height)).pixels[..., :3]
    return colour_of(pixels) if float(np.median(np.ptp(pixels, axis=2))) >= SCANNED_GREY_SPREAD_LEVELS else None


def _solids(raster: Raster, paper: int, point: float, sideways: bool) -> list[Patch]:
    """`point`, here and below, is the length of one point in pixels."""
    square = _kernel(THINNEST_POINTS * point, THINNEST_POINTS * point)
    dark, tinted = (_darker(raster, share * paper) for share in (_DARK_SHARE, _TINTED_SHARE))
    greys = cv2.morphologyEx(tinted, cv2.MORPH_OPEN, square)
    blacks = cv2.morphologyEx(_with_labels_filled(dark, _LABEL_LETTER_POINTS * point), cv2.MORPH_OPEN, square)
    bar = _kernel(*(side * point for side in _THIN_BAR_POINTS))
    thin = cv2.morphologyEx(cv2.subtract(dark, cv2.dilate(blacks, square)), cv2.MORPH_OPEN, bar.T if sideways else bar)
    blacks = cv2.max(blacks, thin)
    if cv2.hasNonZero(blacks) and cv2.hasNonZero(greys):
        greys = cv2.morphologyEx(cv2.subtract(greys, cv2.dilate(blacks, square)), cv2.MORPH_OPEN, square)
    return [patch for mask in (blacks, greys) for patch in patches_of(raster, mask, point, sideways)]


def _kernel(height: float, width: float) -> Pixels:
    return np.ones((max(1, round(height)) | 1, max(1, round(width)) | 1), np.uint8)


def _with_labels_filled(dark: Any, letter: float) -> Any:
    contours, nesting = cv2.findContours(dark, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    holes = [contours[index] for index in np.flatnonzero(nesting[0, :, 3] >= 0).tolist()] if contours else []
    small = [hole for hole in holes if min(size := cv2.boundingRect(hole)[2:]) < letter and max(size) < 3 * letter]
    return cv2.drawContours(dark.copy(), small, -1, (1,), cv2.FILLED) if small else dark


def _outlines(raster: Raster, paper: int, point: float, sideways: bool) -> Iterator[tuple[Patch, float]]:
    """Rectangles of thin lines, with paper and at most a label inside. Each comes with the height of its ink."""
    side, ink = 1.6 * THINNEST_POINTS * point, _darker(raster, (_TINTED_SHARE if paper > 200 else _DARK_SHARE) * paper)
    level, upright = (cv2.morphologyEx(ink, cv2.MORPH_OPEN, each) for each in (_kernel(0, side), _kernel(side, 0)))
    contours, nesting = cv2.findContours(cv2.max(level, upright), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    for index in np.flatnonzero(nesting[0, :, 3] >= 0).tolist() if contours else ():
        x, y, width, height = cv2.boundingRect(contours[index])
        whole = cv2.contourArea(contours[index]) > _OUTLINE_SHARE * (width - 1) * (height - 1)
        if whole and min(width, height) > 1.4 * THINNEST_POINTS * point:
            box = raster.box_of(x - 0.5, y - 0.5, x + width + 0.5, y + height + 0.5)
            inside = interior_of(raster, box, paper, point)
            printed = inside.columns * width if sideways else inside.rows * height
            if printed < _TALLEST_LABEL_POINTS * point or inside.ink < _STRAY_INK_SHARE:
                yield Patch(box.corners, 0, WHITE, solid=False, hollow=True, outline=box.corners), printed
