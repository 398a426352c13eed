"""The drawing around a patch, from pixels. A chart's bar joins an axis, and a diagram's box joins arrows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from redactlint.locate.marks.pixel_stats import Tones, spread_of, square
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels, Raster
from redactlint.pdf.geometry import Box

_REACH_POINTS = 40.0  # beyond the patch, to which a drawing is followed
_INK_LEVELS = 40  # by which ink is darker than the paper
_EDGE_POINTS = 1.5  # beyond a patch, where its own outline or blurred edge may lie
_CONTACT_POINTS = 3.0  # beyond a patch, where the lines that leave it are counted
_SOLID_POINTS = 4.0  # print and lines are thinner


class NearbyDrawing(NamedTuple):
    reach_x: float = 0.0
    """The points by which the ink that is joined to the patch extends to its left or right."""
    reach_y: float = 0.0
    """The same, above or below it."""
    contacts: int = 0
    """The number of places at which that ink leaves the patch."""


def drawing_around(raster: Raster, box: Box, tones: Tones, pixels_per_point: float) -> NearbyDrawing:
    point = pixels_per_point / raster.scale
    near = raster.part(box.grown(_REACH_POINTS * point))
    own = rows, columns = near.window(box.grown(_EDGE_POINTS * point))
    if not near.pixels[own].size:
        return NearbyDrawing()
    ink = np.asarray(near.pixels < tones.paper - _INK_LEVELS, np.uint8)
    ink[own] = 1
    labels = cv2.connectedComponents(ink)[1]
    own_label = labels[own][0, 0]
    ink[own] = 0
    ink[_solids_in_tone(near.pixels, ink, tones.tone, pixels_per_point) > 0] = 0  # they may be other marks

    joined = ink & (labels == own_label)
    left, top, width, height = cv2.boundingRect(joined)
    reach_x = max(0, columns.start - left, left + width - columns.stop) if width else 0
    reach_y = max(0, rows.start - top, top + height - rows.stop) if height else 0
    contacts = _runs_on_border(joined[near.window(box.grown(_CONTACT_POINTS * point))])
    return NearbyDrawing(reach_x / pixels_per_point, reach_y / pixels_per_point, contacts)


def _solids_in_tone(pixels: Pixels, ink: Pixels, tone: int, pixels_per_point: float) -> Pixels:
    """A mask of the solid areas that have this tone, with their edges."""
    solid = cv2.morphologyEx(ink, cv2.MORPH_OPEN, square(round(_SOLID_POINTS * pixels_per_point / 2)))
    alike = np.asarray(solid, np.uint8) & (cv2.absdiff(pixels, np.full_like(pixels, tone)) <= spread_of(tone))
    return np.asarray(cv2.dilate(alike, square(round(_EDGE_POINTS * pixels_per_point))))


def _runs_on_border(mask: Pixels) -> int:
    """How many separate runs of ink lie on a mask's outermost rows and columns."""
    border = np.concatenate((mask[0], mask[:, -1], mask[-1, ::-1], mask[::-1, 0]))
    return int((border > np.roll(border, 1)).sum())
