"""A mark made from whatever paint shows at a place, for one that no single drawn shape accounts for."""

from __future__ import annotations

from typing import Any

import numpy as np

from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.marks.patch import Patch
from redactlint.pdf.colour import Colour
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import Painted

_REACH, _STROKE, _MARGIN = 1.5, 0.3, 0.1
"""Ems: how far around a place its paint is followed, what is too thin to hide a word, and a slanted mark's margin."""
_PAINTED, _PAPER = 24, 245
"""The levels by which paint differs from its paper, and the level of bare paper."""
_BARE, _COVERED, _RECTANGLE = 0.6, 0.5, 0.95
"""The share of a place that is paper if it is a hole, that paint must take, and that a rectangle fills of its box."""
_CORE = (0.25, 0.3)
"""The shares of a line's band that lie below and above its letters' cores."""


def mark_at(renderer: Renderer, frame: Frame, band: Box, em: float) -> Mark:
    """The paint that shows over a band, as far as it goes; or the band itself, if there is only paper."""
    on_page = band.transformed(frame.to_page)
    within = _within(renderer, on_page)
    order = max((item.order for item in within), default=0)
    hole = Mark(Patch(frame.corners_of(band), order, None, solid=False, hollow=True), Kind.BLANK)
    if (glance := renderer.look.crop(on_page)).size and (glance > _PAPER).mean() > _BARE:
        return hole
    drawn = renderer.look_in_colour.part(on_page.grown(_REACH * em))
    if min(drawn.pixels.shape[:2]) < 3:
        return hole
    pixels = cv2.cvtColor(drawn.pixels, cv2.COLOR_BGRA2BGR)
    paper = np.median(np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]), axis=0)
    painted = (cv2.inRange(pixels, np.floor(paper) - _PAINTED, np.floor(paper) + _PAINTED) == 0).view(np.uint8)
    side = max(2, round(_STROKE * em * drawn.scale))
    painted = cv2.morphologyEx(painted, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    _, labels = cv2.connectedComponents(painted, connectivity=4)
    inset = Box(band.x0, band.y0 + _CORE[0] * band.height, band.x1, band.y1 - _CORE[1] * band.height)
    inside = labels[drawn.window(inset.transformed(frame.to_page))]
    if not inside.size or (inside > 0).mean() < _COVERED / (1 if frame.square else 2):
        return hole
    blob = np.isin(labels, np.unique(inside[inside > 0]))
    left, top, width, height = cv2.boundingRect(blob.astype(np.uint8))
    box = drawn.box_of(left, top, left + width, top + height)
    endless = left == 0 or top == 0 or left + width == blob.shape[1] or top + height == blob.shape[0]
    corners = box.corners if frame.square else frame.corners_of(band.grown(_MARGIN * em))
    patch = Patch(
        corners, order, colour_of(pixels[blob]), solid=False, freehand=blob.sum() < _RECTANGLE * width * height
    )
    patch.annotation = next((item.layer.annotation for item in within if item.order == order), None)
    return Mark(patch, fixed=endless or not frame.square)


def _within(renderer: Renderer, box: Box) -> list[Painted]:
    page = renderer.page
    return [*(path for path, _ in page.subpath_index.near(box)), *page.picture_index.near(box)]


def colour_of(pixels: Any) -> Colour:
    """The colour that most of some pixels have."""
    blue, green, red = np.median(pixels.reshape(-1, pixels.shape[-1]), axis=0)[:3]
    levels = tuple(round(float(level) / 255, 1) for level in (red, green, blue))
    return levels[:1] if len(set(levels)) == 1 else levels
