"""The size of the boxes that `fix` draws, by which a rounded gap is still known once its tag is gone.

Ghostscript, Cairo and most other programs that rewrite a PDF keep its geometry, perhaps scaled a little, and drop its
marked content. So a box's height is a whole number of tenths of an em, plus a remainder that stands for the gap's step.
A box is taken for one of ours if it has such a height, and is also a whole number of those steps wide.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable

from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph

_HEIGHT_PERIOD_EMS = 0.1
_REMAINDER_EMS = {1: 0.087, 0: 0.073, 2: 0.061, 4: 0.046, 8: 0.032}  # by step; 0 stands for one fixed width
_SAME_LENGTH_POINTS = 0.006  # Cairo rounds each edge to 1/256 of a point
_HEIGHT_EMS = (0.85, 1.9)
_SMALLEST_EM_POINTS, _LARGEST_EM_POINTS = 6, 30  # a box in larger type would be seen to change its height
_UNITS_TO_AN_EM = 8
_LEAST_SCAN_UNIT_POINTS = 1.9
_SCAN_UNIT_EMS = 0.4


def with_step(box: Box, em: float, step: int | None) -> Box:
    """The box, lowered by under a tenth of an em so that it shows a step. With None it shows none."""
    if em > _LARGEST_EM_POINTS:
        return box
    if step:
        step = max(each for each in _REMAINDER_EMS if each and not step % each)
    excess = round(box.height / em - (0.0 if step is None else _REMAINDER_EMS[step]), 6) % _HEIGHT_PERIOD_EMS
    return box if step is None else Box(box.x0, box.y0, box.x1, box.y1 - excess * em)


def step_of(box: Box, em: float, cell: float) -> int | None:
    """The step that a box shows, if its size is one of ours. `cell` is in ems."""
    remainder, cells = box.height % (_HEIGHT_PERIOD_EMS * em), round(box.width / (cell * em))
    steps = (step for step, ems in _REMAINDER_EMS.items() if abs(remainder - ems * em) < _SAME_LENGTH_POINTS)
    whole = cells and abs(box.width - cells * cell * em) < _SAME_LENGTH_POINTS
    return next((step for step in steps if whole and not cells % (step or 1)), None)


def em_unit(glyphs: Iterable[Glyph]) -> float:
    """A box with no text on its line is drawn to a multiple of this, which follows the page if that is scaled."""
    ems = Counter[float]()
    for run, count in Counter(glyph.run for glyph in glyphs if not glyph.blank).items():
        if run.em >= 1:
            ems[round(run.em, 5)] += count
    return max(ems, key=lambda em: (ems[em], em), default=_UNITS_TO_AN_EM) / _UNITS_TO_AN_EM


def ems_for_height(height: float, unit: float) -> list[float]:
    """The ems that such a box may have been drawn to. Each makes a false match likelier, so they are few."""
    low, high = max(_SMALLEST_EM_POINTS, height / _HEIGHT_EMS[1]), height / _HEIGHT_EMS[0]
    return [count * unit for count in range(math.ceil(low / unit), math.floor(high / unit) + 1)]


def with_step_on_scan(box: Box, pixel: float, step: int | None) -> Box:
    """A scan has no exact em, so its pixels are the measure, and the box is made a little shorter too."""
    unit = _scan_unit(pixel)
    whole = Box(box.x0, box.y0, box.x0 + max(1, math.floor(box.width / unit)) * unit, box.y1)
    return with_step(whole, unit / _SCAN_UNIT_EMS, step and 1)


def step_on_scan(box: Box, pixel: float) -> int | None:
    step = step_of(box, _scan_unit(pixel) / _SCAN_UNIT_EMS, _SCAN_UNIT_EMS)
    return step if step in (0, 1) else None


def _scan_unit(pixel: float) -> float:
    return pixel * math.ceil(_LEAST_SCAN_UNIT_POINTS / pixel)
