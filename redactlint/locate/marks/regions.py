"""The whole area of one tone that a patch belongs to. A patch may be only a slice of a banner, a logo or a chart."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from redactlint.locate.marks.pixel_stats import spread_of, square
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box

_REACH_POINTS = 40.0  # beyond the patch, to which its region is followed
_THINNEST_POINTS = 2.5  # print and rules are thinner, and are no part of a region
_ROUGHNESS_POINTS = 0.9  # by which a straight edge may stray
_SHORTEST_EDGE_POINTS = 4.0
_LEVEL_SLOPE_RATIO = 0.06  # the most at which an edge counts as level or upright
_EDGE_POINTS = 1.5  # on either side of a patch's edge, where its tone may be blurred


class Region(NamedTuple):
    beyond: float = 0.0
    """The area outside the patch, as a multiple of the patch's own."""
    holes_beyond: float = 0.0
    """The share of that area which is taken by letters or other holes."""
    square_edges: float = 1.0
    """The share of its outline that is level or upright. Marks that touch keep theirs so."""
    open_edge: float = 0.0
    """The greatest share of one side of the patch across which the region goes on."""


def region_of(raster: Raster, box: Box, tone: int, pixels_per_point: float) -> Region:
    rows, columns = raster.window(box.grown(_REACH_POINTS * pixels_per_point / raster.scale))
    down, across = raster.window(box)
    top, bottom = down.start - rows.start, down.stop - rows.start
    left, right = across.start - columns.start, across.stop - columns.start
    edge = max(1, round(_EDGE_POINTS * pixels_per_point))
    if min(bottom - top, right - left) <= 2 * edge:
        return Region()
    same = np.asarray(np.abs(raster.pixels[rows, columns].astype(np.int16) - tone) <= spread_of(tone), np.uint8)
    same[top + edge : bottom - edge, left + edge : right - edge] = 1  # whatever its label is
    thick = cv2.morphologyEx(same, cv2.MORPH_OPEN, square(round(_THINNEST_POINTS * pixels_per_point / 2)))
    cv2.floodFill(thick, None, ((left + right) // 2, (top + bottom) // 2), (2,))
    region = np.asarray(thick == 2, np.uint8)
    outline = max(cv2.findContours(region, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=len)
    filled = cv2.drawContours(np.zeros_like(region), [outline], -1, (1,), cv2.FILLED)
    above, before = max(0, top - edge), max(0, left - edge)
    strips = (
        *(filled[row : row + 1, left:right] for row in (above, bottom + edge)),
        *(filled[top:bottom, column : column + 1] for column in (before, right + edge)),
    )
    open_edge = max((float(strip.mean()) for strip in strips if strip.size), default=0.0)
    filled[above : bottom + edge, before : right + edge] = 0
    beyond, holes = int(filled.sum()), int((filled > region).sum())

    corners = cv2.approxPolyDP(outline, _ROUGHNESS_POINTS * pixels_per_point, closed=True)[:, 0]
    short, long = np.sort(np.abs(corners - np.roll(corners, 1, axis=0)), axis=1).T
    level = (short <= 1 + _LEVEL_SLOPE_RATIO * long) & (long >= _SHORTEST_EDGE_POINTS * pixels_per_point)
    square_edges = float(long[level].sum() / max(1, (short + long).sum()))
    return Region(beyond / ((bottom - top) * (right - left)), holes / max(1, beyond), square_edges, open_edge)
