"""Find the patches that are part of a picture: boxes and marker strokes of one tone, and outlined blanks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from redactlint.locate.marks.classify import LEAST_FLAT, could_be_burned
from redactlint.locate.marks.model import Patch
from redactlint.locate.marks.pixel_stats import Surroundings, median_of, paper_of, tone_of
from redactlint.locate.thresholds import DARKEST_PAPER_LEVEL, SCANNED_GREY_SPREAD_LEVELS
from redactlint.pdf.colour import WHITE
from redactlint.pdf.drawing.display_list import DisplayList
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels, Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, apply, invert

_THINNEST, _SHORTEST, _LARGEST_LETTER, _STEP = 5.0, 9.0, 14.0, 4.0
"""Points: a patch's least thickness and length, a label's largest letter, and a step from one box to the next."""
_DARK, _TINTED = 0.55, 0.9
"""Ink, and a grey box, are darker than this share of the paper."""
_RECTANGLE, _STROKE = 0.9, 0.55
"""The share of the box around it that a rectangle fills, and that a stroke of a pen does."""
_SMALLEST_SHEET = 1500
"""Square points."""
_NEARLY, _MOST = 0.8, 0.7
"""The share of its due size that a line's box or an outline must have; and of a blob, that its lines must make up."""
_MOST_PATCHES = 300


def find_burned(renderer: Renderer) -> list[Patch]:
    """The patches in a page's pictures that are black or grey, of one tone, and lie on paper."""
    display = renderer.display
    # An outline alone could be any frame, so those are sought only where a text layer can say more.
    found, searchable = [], _is_searchable(display)
    for sheet in _sheets(renderer):
        point = sheet.scale / display.unit
        patches = _candidates(sheet, point, sideways=renderer.sideways, outlined=searchable)
        patches = [each for each in patches if each.hollow or tone_of(sheet, each)[1] > LEAST_FLAT]
        surroundings = Surroundings(sheet, point, patches)
        found += [each for each in patches if could_be_burned(surroundings.of(each)) and _is_hueless(renderer, each)]
    return found


def tinted_boxes(renderer: Renderer) -> Iterator[Box]:
    """On a scan with a text layer, each rectangle that is darker than the paper, whatever its colour or label."""
    for sheet in _sheets(renderer) if _is_searchable(renderer.display) else ():
        point = sheet.scale / renderer.display.unit
        tinted = _darker(sheet, _TINTED * paper_of(sheet.pixels))
        solid = _with_labels_filled(tinted, _LARGEST_LETTER * point)
        solid = cv2.morphologyEx(solid, cv2.MORPH_OPEN, _kernel(_THINNEST * point, _THINNEST * point))
        yield from (each.box for each in _patches(sheet, solid, point, renderer.sideways) if not each.freehand)


def _is_searchable(display: DisplayList) -> bool:
    layer = sum(not text.alpha or text.order < display.images[-1].order for text in display.texts)
    return 2 * layer > len(display.texts)


def _darker(raster: Raster, level: float) -> Any:
    return cv2.threshold(raster.pixels, math.ceil(level) - 1, 1, cv2.THRESH_BINARY_INV)[1]


def _sheets(renderer: Renderer) -> Iterator[Raster]:
    """The look of each picture, or of each group of pictures that touch, that is large enough and has paper in it."""
    display, rough = renderer.display, renderer.scale / 4
    taken = Raster(
        np.zeros((math.ceil(display.box.height * rough), math.ceil(display.box.width * rough)), np.uint8),
        display.box,
        rough,
    )
    boxes = [
        box for each in display.images if (box := each.box.clipped(each.window.box)).area and max(each.pixels()) > 1
    ]
    for box in boxes:
        taken.pixels[taken.window(box.grown(0.6 / rough))] = 1
    for left, top, width, height, _ in cv2.connectedComponentsWithStats(taken.pixels)[2][1:].tolist():
        group = taken.box_of(left, top, left + width, top + height)
        box = Box.joining([each for each in boxes if group.holds(each.centre)] or [group])
        if min(box.width, box.height) * display.unit > 2 * _THINNEST and box.area * display.unit**2 > _SMALLEST_SHEET:
            sheet = renderer.render_images_only.part(box)
            if sheet.pixels.size and paper_of(sheet.pixels) >= DARKEST_PAPER_LEVEL:
                yield sheet


def _is_hueless(renderer: Renderer, patch: Patch) -> bool:
    pixels = renderer.draw(patch.box, 8 / min(patch.box.width, patch.box.height)).pixels[..., :3]
    return patch.hollow or float(np.median(np.ptp(pixels, axis=2))) < SCANNED_GREY_SPREAD_LEVELS


def _candidates(raster: Raster, point: float, *, sideways: bool, outlined: bool) -> list[Patch]:
    """`point` is the pixels in one."""
    paper = paper_of(raster.pixels)
    square = _kernel(_THINNEST * point, _THINNEST * point)
    dark, tinted = (_darker(raster, share * paper) for share in (_DARK, _TINTED))
    greys = cv2.morphologyEx(tinted, cv2.MORPH_OPEN, square)
    blacks = cv2.morphologyEx(_with_labels_filled(dark, _LARGEST_LETTER * point), cv2.MORPH_OPEN, square)
    if cv2.hasNonZero(blacks) and cv2.hasNonZero(greys):
        greys = cv2.morphologyEx(cv2.subtract(greys, cv2.dilate(blacks, square)), cv2.MORPH_OPEN, square)
    patches = [patch for mask in (blacks, greys) for patch in _patches(raster, mask, point, sideways)]
    return patches + (list(_outlines(raster, tinted if paper > 200 else dark, point, sideways)) if outlined else [])


def _kernel(height: float, width: float) -> Pixels:
    return np.ones((max(1, round(height)) | 1, max(1, round(width)) | 1), np.uint8)


def _with_labels_filled(dark: Any, letter: float) -> Any:
    contours, nesting = cv2.findContours(dark, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    holes = [contours[index] for index in np.flatnonzero(nesting[0, :, 3] >= 0).tolist()] if contours else []
    small = [hole for hole in holes if min(size := cv2.boundingRect(hole)[2:]) < letter and max(size) < 3 * letter]
    return cv2.drawContours(dark.copy(), small, -1, (1,), cv2.FILLED) if small else dark


def _patches(raster: Raster, mask: Any, point: float, sideways: bool) -> Iterator[Patch]:
    contours, nesting = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    outer = [contours[index] for index in np.flatnonzero(nesting[0, :, 3] < 0).tolist()] if contours else []
    for contour in outer[::-1] if len(outer) < _MOST_PATCHES else ():
        left, top, width, height = cv2.boundingRect(contour)
        if max(width, height) >= _SHORTEST * point:
            blob = mask[top : top + height, left : left + width].copy()
            cv2.floodFill(blob, None, (int(contour[0, 0, 0]) - left, int(contour[0, 0, 1]) - top), (2,), flags=8)
            for part in _by_line(blob >> 1, point, sideways):
                if patch := _patch(raster, part, left, top):
                    yield patch


def _by_line(blob: Any, point: float, sideways: bool) -> list[Any]:
    """Boxes on neighbouring lines often touch. They are cut apart at the rows where their edges step."""
    rows = blob.T.copy() if sideways else blob.copy()
    steps = np.count_nonzero(rows[1:] != rows[:-1], axis=1) > _STEP * point
    if not steps.any():
        return [blob]
    rows[1:][steps] = 0
    count, labels, stats, _ = cv2.connectedComponentsWithStats(rows, connectivity=4)
    lines = [label for label in range(1, count) if min(stats[label, 2:4]) >= _NEARLY * _THINNEST * point]
    if len(lines) < 2 or stats[lines, 4].sum() < _MOST * cv2.countNonZero(blob):
        return [blob]
    parts = ((labels == label).astype(np.uint8) for label in lines)
    return [np.ascontiguousarray(part.T) if sideways else part for part in parts]


def _patch(raster: Raster, mask: Any, left: int, top: int) -> Patch | None:
    edge = max(cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=cv2.contourArea)
    size, (x, y, width, height) = cv2.countNonZero(mask), cv2.boundingRect(edge)
    to_page = invert(raster.from_page) or raster.from_page
    if size > _RECTANGLE * width * height:
        filled, corners = 1.0, raster.box_of(left + x, top + y, left + x + width, top + y + height).corners
    else:
        centre, (across, down), skew = cv2.minAreaRect(edge)
        turned = cv2.boxPoints((centre, (across + 1, down + 1), skew)).tolist()
        filled = size / ((across + 1) * (down + 1))
        corners = tuple(apply(to_page, left + u + 0.5, top + v + 0.5) for u, v in turned)
    if filled < _STROKE:
        return None
    tone = median_of(raster.pixels[top : top + mask.shape[0], left : left + mask.shape[1]], mask) / 255
    outline = tuple(apply(to_page, left + u + 0.5, top + v + 0.5) for u, v in edge[:, 0].tolist())
    return Patch(corners, 0, (round(tone, 2),), solid=False, freehand=filled < _RECTANGLE, outline=outline)


def _outlines(raster: Raster, ink: Any, point: float, sideways: bool) -> Iterator[Patch]:
    """Rectangles of thin lines that stand alone. A table's cells share their lines, and are left out."""
    sizes = [(0, 3 * _THINNEST * point), (1.6 * _THINNEST * point, 0)]
    level, upright = (cv2.morphologyEx(ink, cv2.MORPH_OPEN, _kernel(*size[:: -1 if sideways else 1])) for size in sizes)
    contours, nesting = cv2.findContours(cv2.max(level, upright), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    parents = nesting[0, :, 3] if contours else np.zeros(0, int)
    for index in np.flatnonzero(parents >= 0).tolist():
        x, y, width, height = cv2.boundingRect(contours[index])
        length, thickness = (height, width) if sideways else (width, height)
        whole = cv2.contourArea(contours[index]) > _NEARLY * (width - 1) * (height - 1)
        alone = cv2.boundingRect(contours[parents[index]])[2 if sideways else 3] < 3.5 * thickness
        if whole and alone and thickness > 1.2 * _THINNEST * point and length > 1.5 * thickness:
            box = raster.box_of(x - 0.5, y - 0.5, x + width + 0.5, y + height + 0.5)
            yield Patch(box.corners, 0, WHITE, solid=False, hollow=True, outline=box.corners)
