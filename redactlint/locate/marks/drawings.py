"""The drawing around a patch, from pixels.

A mark stands among print and other marks. A chart's bar stands among other bars and joins an axis, a table's cell joins
rules, and a dark part of a photograph joins a ragged area. "Along" is the direction of the print.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from redactlint.locate.marks.pixel_stats import ONE_TONE_LEVELS, Surroundings, Tones, square
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.geometry import Box

_CLOSE_POINTS, _FAR_POINTS = 15.0, 60.0  # beyond the patch, to which the drawing is measured
_TINT_LEVELS, _INK_LEVELS = 25, 40  # by which a tint, and ink, is darker than the paper
_EDGE_POINTS = 1.5  # beyond a patch or a solid area, where its own outline or blurred edge may lie
_SOLID_POINTS = 4.0  # print and lines are thinner
_SHORTEST_RULE_POINTS = 20.0
_SPECK_SQUARE_POINTS, _CELL_SQUARE_POINTS = 10.0, 60.0  # the largest speck and the smallest cell


class Coverage(NamedTuple):
    """The shares of the area around a patch that each kind of drawing takes."""

    shapeless: float = 0.0
    """Solid areas that are no plain box."""
    other_tone: float = 0.0
    """Solid areas in another tone than the patch."""
    rules_along: float = 0.0
    rules_across: float = 0.0
    strokes: float = 0.0
    """Print, and lines that are short, curved or slanted."""


class JoinedInk(NamedTuple):
    """The connected component of ink that a patch is part of."""

    along: float = 0.0
    """The points by which it goes on past both ends of the patch."""
    across: float = 0.0
    """The same, both above and below it."""
    specks: int = 0
    """The number of its tiny holes, which a photograph has."""
    cells: int = 0
    """The number of its large holes, which a table or a diagram has."""
    solid: float = 0.0
    """Its solid area outside the patch, as a multiple of the patch's own."""
    vertices: int = 0
    """The number of vertices in the outline of that area."""


class NearbyDrawing(NamedTuple):
    close: Coverage
    far: Coverage
    joined: JoinedInk


def drawing_around(around: Surroundings, box: Box, tones: Tones, page_paper: int, *, sideways: bool) -> NearbyDrawing:
    masks = _Masks(around, box, tones, page_paper, sideways=sideways)
    return NearbyDrawing(masks.coverage(_CLOSE_POINTS), masks.coverage(_FAR_POINTS), masks.joined())


class _Masks:
    """The ink around one patch. A page may have thousands of patches, so only the measures are kept."""

    def __init__(self, around: Surroundings, box: Box, tones: Tones, page_paper: int, *, sideways: bool) -> None:
        self._box, self._tone, self._sideways = box, tones.tone, sideways
        self._point = around.pixels_per_point
        self._unit = self._point / around.raster.scale
        reach = box.grown(_FAR_POINTS * self._unit)
        self._near, self._boxes = around.raster.part(reach), around.taken[around.raster.window(reach)]
        self._own = self._window(_EDGE_POINTS)
        self._paper = max(tones.paper, page_paper)

    def joined(self) -> JoinedInk:
        ink, (rows, columns) = self._darker(_INK_LEVELS), self._own
        if not (own_area := ink[self._own].size):
            return JoinedInk()
        ink[self._own] = 1
        cv2.floodFill(ink, None, (columns.start, rows.start), (2,), flags=8)
        joined = ink >> 1
        left, top, width, height = cv2.boundingRect(joined)
        reach_x = min(columns.start - left, left + width - columns.stop) / self._point
        reach_y = min(rows.start - top, top + height - rows.stop) / self._point
        contours, nesting = cv2.findContours(joined, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
        holes = [cv2.contourArea(contours[index]) / self._point**2 for index in np.flatnonzero(nesting[0, :, 3] >= 0)]
        solid = joined & self._solid
        solid[self._own] = 0
        return JoinedInk(
            along=reach_y if self._sideways else reach_x,
            across=reach_x if self._sideways else reach_y,
            specks=sum(area < _SPECK_SQUARE_POINTS for area in holes),
            cells=sum(area > _CELL_SQUARE_POINTS for area in holes),
            solid=cv2.countNonZero(solid) / own_area,
            vertices=sum(map(len, cv2.findContours(solid, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0])),
        )

    def coverage(self, points: float) -> Coverage:
        window = self._window(points)
        area = self._near.pixels[window].size - self._near.pixels[self._own].size
        return Coverage(*(np.count_nonzero(mask[window]) / area for mask in self._kinds)) if area else Coverage()

    @cached_property
    def _kinds(self) -> list[Any]:
        """A mask for each field of `Coverage`, with the patch itself left out."""
        pixels, solid = self._near.pixels, self._solid
        thin = cv2.subtract(self._darker(_TINT_LEVELS), cv2.dilate(solid, square(round(_EDGE_POINTS * self._point))))
        rule = np.ones((1, round(_SHORTEST_RULE_POINTS * self._point) | 1), np.uint8)
        level, upright = (cv2.morphologyEx(thin, cv2.MORPH_OPEN, each) for each in (rule, rule.T))
        masks = [
            solid > self._boxes,
            solid & (cv2.absdiff(pixels, np.full_like(pixels, self._tone)) > ONE_TONE_LEVELS),
            *((upright, level) if self._sideways else (level, upright)),
            thin > cv2.max(level, upright),
        ]
        for mask in masks:
            mask[self._own] = 0
        return masks

    @cached_property
    def _solid(self) -> Any:
        kernel = square(round(_SOLID_POINTS * self._point / 2))
        return cv2.morphologyEx(self._darker(_TINT_LEVELS), cv2.MORPH_OPEN, kernel)

    def _darker(self, levels: int) -> Any:
        return np.asarray(self._near.pixels < self._paper - levels, np.uint8)

    def _window(self, points: float) -> tuple[slice, slice]:
        return self._near.window(self._box.grown(points * self._unit))
