"""A mark on a scan, where there may be no text to make lines of."""

from __future__ import annotations

import math

from redactlint.locate.lines.gaps import ON_A_SCAN
from redactlint.locate.lines.line import Gap
from redactlint.locate.marks.mark import Mark
from redactlint.pdf.reading.model import Page

_ONE_LINE = (7.0, 30.0)
"""The heights, in points, of a box over one line of print."""
_BOX_TO_TYPE = 1.15
_SCAN_SPAN = 0.7
"""The share of the page's width or height that a scan spans."""


def scan_pixel(page: Page, mark: Mark) -> float:
    """The size of a pixel in the finest scan under a mark, or 0 if there is none."""
    sizes = [
        math.sqrt(picture.box.area / (picture.pixels[0] * picture.pixels[1]))
        for picture in page.picture_index.near(mark.box)
        if min(picture.pixels) > 1
        and (picture.order < mark.patch.order or mark.burned)
        and (mark.burned or max(picture.box.width / page.box.width, picture.box.height / page.box.height) > _SCAN_SPAN)
    ]
    return min(sizes, default=0.0)


def lone_gap(mark: Mark, pixel: float) -> Gap | None:
    """The gap under a mark on a scan that has no text to make lines of."""
    own = mark.patch.within(mark.patch.frame)
    thickness, length = sorted((own.width, own.height))
    if mark.hidden or not pixel or not _ONE_LINE[0] <= thickness <= _ONE_LINE[1]:
        return None
    return Gap(
        [mark], 0, length, None, thickness / _BOX_TO_TYPE, width=length, stuck=ON_A_SCAN, scanned=True, pixel=pixel
    )
