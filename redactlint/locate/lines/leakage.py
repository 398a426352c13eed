"""Describe a gap, and what its paragraph's line breaks give away, to the estimator in `redactlint.leakage`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from redactlint.leakage import score
from redactlint.leakage.dictionaries import DictionarySource
from redactlint.leakage.metrics import Metrics, document_metrics, named_metrics
from redactlint.leakage.schemes import Scheme
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.lines.paragraphs import Paragraph
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.text.labels import suggests_number
from redactlint.pdf.fonts import Font

_SCAN_FONT = "times"  # an OCR text layer's font says nothing of the print, so the commonest office face is assumed
_SCAN_PIXEL_POINTS = 72 / 200
_NEAR_WORDS = 3  # on either side of a line break, which a longer or a shorter name could have moved across it
_SPACE_EMS = 0.25
_SHORT_WORD_EMS = 1.0
_LONG_NAME_EMS = 6.0


def assess_gap(
    gap: Gap, scheme: Scheme, grain: float, breaks: Breaks, period: float, dictionaries: Sequence[DictionarySource]
) -> score.Assessment:
    """`scheme` is the page's; `grain` is the ems to which the gap is rounded; `period` is a scan's pixel in ems."""
    printed = gap.run is not None and not (gap.scanned and gap.run.invisible)
    em = gap.run.em if gap.run and printed and gap.run.em else gap.size
    metrics = _metrics(gap.run.font) if gap.run and printed else named_metrics(_SCAN_FONT)
    width, tolerance, resolution = gap.width / em, gap.tolerance / em, grain
    if grain:
        scheme, tolerance = Scheme.QUANTIZED, 0.0
        width = width if math.isinf(grain) else math.ceil(width / grain - 0.02) * grain
    elif gap.scanned:
        scheme, resolution = Scheme.OCR if gap.run else Scheme.RASTER, (gap.pixel or _SCAN_PIXEL_POINTS) / em
        tolerance = max(tolerance, 0.15)
    measure = score.GapMeasure(
        metrics,
        scheme,
        gap.size,
        width=1000 * width,
        tolerance=1000 * tolerance,
        resolution=1000 * resolution,
        after=gap.after,
        numeric=suggests_number(gap.before, gap.after),
        break_grain=1000 * breaks.grain,
        counted=breaks.counted,
        period=1000 * period,
    )
    return score.assess(measure, dictionaries)


def worst_score(gap: Gap, grain: float, breaks: Breaks, dictionaries: Sequence[DictionarySource]) -> float:
    """For a gap in live text. Whether a line is nearly full depends on the secret, so it is always taken to be."""
    if suggests_number(gap.before, gap.after):
        return 0.0
    metrics = _metrics(gap.run.font) if gap.run else named_metrics(_SCAN_FONT)
    measure = score.GapMeasure(
        metrics, Scheme.QUANTIZED, gap.size, 0, 0, 1000 * grain, break_grain=1000 * breaks.grain, counted=True
    )
    return score.worst(measure, dictionaries)


@lru_cache(maxsize=64)
def _metrics(font: Font) -> Metrics:
    em = font.em or 1.0
    return document_metrics(font.name, {char: width / em for char, width in font.character_widths().items()})


class Breaks(NamedTuple):
    grain: float = math.inf  # a name this many ems wider might have broken the line elsewhere
    counted: bool = False  # whether another name might have made the paragraph a line longer or shorter


def breaks_of(paragraph: Paragraph, line: Line, *, reflowed: bool) -> Breaks:
    """`reflowed` says that the breaks were made again, so that only their number can depend on the secret."""
    position, last = paragraph.lines.index(line), line is paragraph.lines[-1]
    if reflowed or (last and not paragraph.runs_on):
        nearly_full = line.end + _LONG_NAME_EMS * line.size > paragraph.reach > line.end + line.size / 2
        return Breaks(counted=reflowed or position > 0 or nearly_full)
    following = [] if last else list(paragraph.lines[position + 1].word_widths())
    words = [*list(line.word_widths())[-_NEAR_WORDS:], *following[:_NEAR_WORDS]]
    return Breaks(min(map(sum, pairwise(words)), default=0.0) / 2 / line.size + _SPACE_EMS)


def breaks_on_scan(gap_tag: GapTag | None) -> Breaks:
    return Breaks(_SHORT_WORD_EMS) if gap_tag and gap_tag.wraps else Breaks()
