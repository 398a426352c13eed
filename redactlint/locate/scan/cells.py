"""Tell whether a mark on a scan fills a table's cell, so that its width is the cell's and not the secret's."""

from __future__ import annotations

import numpy as np

from redactlint.locate.marks.model import Mark
from redactlint.locate.marks.pixel_stats import ink_of
from redactlint.pdf.drawing.renderer import Renderer

_AT_END_POINTS = 2.5  # the furthest that a rule may be from the end of a mark
_RUN_ON_POINTS = 14.0  # how far it must go on above or below the mark, which is further than a letter's stem does
_BESIDE_POINTS = 4.0  # this far to either side of it there must be paper
_RULE_SHARE = 0.7  # of that stretch, which even a dashed rule inks
_PAPER_SHARE = 0.5  # the most that is inked beside it


def fills_scanned_cell(renderer: Renderer, mark: Mark) -> bool:
    raster = renderer.render
    point = raster.scale / renderer.print_unit
    reach, near, beside = (round(points * point) for points in (_RUN_ON_POINTS, _AT_END_POINTS, _BESIDE_POINTS))
    around = raster.part(mark.box.grown(reach / raster.scale))
    ink, (rows, columns) = ink_of(around.pixels), around.window(mark.box)
    if mark.box.height > mark.box.width:
        ink, rows, columns = ink.T, columns, rows

    def has_rule(end: int) -> bool:
        for side in (ink[: rows.start], ink[rows.stop :]):
            inked = np.pad(side.sum(axis=0) / reach, beside)
            rules = (inked[beside:-beside] > _RULE_SHARE) & (
                np.maximum(inked[: -2 * beside], inked[2 * beside :]) < _PAPER_SHARE
            )
            if rules[max(0, end - near) : end + near].any():
                return True
        return False

    return beside > 0 and has_rule(columns.start) and has_rule(columns.stop)
