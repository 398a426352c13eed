"""Where the letters on a patch stand, from pixels.

A tool sets an exemption code small, and often in a corner. A table's heading or a chart's figure is centred on its box.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from redactlint.locate.marks.pixel_stats import label_ink
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels


class Lettering(NamedTuple):
    """Lengths are in points, and margins start inside the patch's border. All are 0 on a bare patch."""

    letters: int = 0
    """The number of connected components."""
    tallest: float = 0.0
    left: float = 0.0
    right: float = 0.0
    above: float = 0.0
    below: float = 0.0


def lettering_of(pixels: Pixels, tone: int, pixels_per_point: float) -> Lettering:
    """`pixels` are those of the patch, with their rows along the print."""
    ink = label_ink(pixels, tone, pixels_per_point)
    columns, rows = (np.flatnonzero(ink.sum(axis=axis) > 1).tolist() for axis in (0, 1))
    if not (columns and rows):
        return Lettering()
    heights = cv2.connectedComponentsWithStats(ink.astype(np.uint8))[2][1:, cv2.CC_STAT_HEIGHT].tolist()
    lengths = (max(heights), columns[0], ink.shape[1] - 1 - columns[-1], rows[0], ink.shape[0] - 1 - rows[-1])
    return Lettering(len(heights), *(length / pixels_per_point for length in lengths))
