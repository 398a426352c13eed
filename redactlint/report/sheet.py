"""A rendering of one page, with everything that its findings would give away masked."""

from __future__ import annotations

import io
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from redactlint.engine import Job
from redactlint.findings import Confidence, Finding, Severity
from redactlint.locate.survey import PageSurvey
from redactlint.pdf.drawing.raster import render_onto, show_fields, upright
from redactlint.pdf.fonts.shaping import packaged_font
from redactlint.pdf.geometry import Box, apply
from redactlint.pdf.reading.document import Document

_LONGEST_SIDE_PIXELS = 1200
_FONT_SIZE_PIXELS = 13  # of redrawn words
_PAD_PIXELS = 4  # between redrawn words and a box
_ROW_PIXELS = 9  # the rows that a repair changed are rounded to this
_CHANGED_LEVELS = 48  # a pixel that differs by more was changed
_BAND_RGB = (232, 236, 242)
_BOX_RGB = (40, 44, 52)
_TEXT_RGB = (60, 70, 86)
_OUTLINE_RGB = (224, 40, 28)
_READABLE_RGB = (255, 255, 255)
_DOUBTFUL_RGB = (250, 200, 90)
_READABLE = "readable"


class _Spot(NamedTuple):
    """A redaction on a line, in pixels."""

    baseline: int
    left: int
    right: int
    before: str
    after: str


class Sheet:
    """A masked rendering, rotated so that the redacted lines are horizontal."""

    def __init__(self, job: Job, document: Document, page: int, findings: Sequence[Finding]) -> None:
        self.findings = findings
        # A rounded gap's width does not depend on the secret, and the reviewer needs to see how its line came out.
        leaking = [each for each in findings if each.leakage is None or each.leakage.scheme != "quantized"]
        with job.surveyed(document, page - 1) as survey:
            turn = _direction(survey)
            words = list(_words(survey, leaking))
        with closing(document.view(page - 1)) as view:
            show_fields(view)
            self._matrix, width, height = upright(view, _LONGEST_SIDE_PIXELS, turn)
            self._pixels = render_onto(view, self._matrix, width, height)[..., 2::-1]
        self.masked = Image.fromarray(self._pixels)
        self.redrawn = [(box[1] - 2, box[3] + 2) for box in map(self._place, leaking)]
        draw = ImageDraw.Draw(self.masked)
        for top, bottom in self.redrawn:
            draw.rectangle((0, top, width, bottom), fill=_BAND_RGB)
        for left, top, right, bottom in map(self._place, leaking):
            if bottom - top > 3 * (right - left):  # the line may run down the page
                draw.rectangle((left - 2, 0, right + 2, height), fill=_BAND_RGB)
        spots = set()
        for finding, point, before, after in words:
            left, _, right, _ = self._place(finding)
            baseline = round(apply(self._matrix, *point)[1])
            spots.add(_Spot(baseline, left, right, job.policy.masked(before), job.policy.masked(after)))
        for _, line in groupby(sorted(spots), lambda spot: spot.baseline):
            _draw_words(draw, list(line), width)
        for finding in leaking:
            _draw_box(draw, self._place(finding), finding)

    def rows(self, findings: Iterable[Finding]) -> list[tuple[int, int]]:
        """The top and bottom pixel rows of each finding."""
        return [(top, bottom) for _, top, _, bottom in map(self._place, findings) if bottom > top]

    def rows_unlike(self, other: Sheet) -> list[tuple[int, int]]:
        if self._pixels.shape != other._pixels.shape:
            return [(0, len(self._pixels))]
        changed = (np.abs(self._pixels.astype(np.int16) - other._pixels) > _CHANGED_LEVELS).any(axis=(1, 2))
        bands = np.unique(np.flatnonzero(changed) // _ROW_PIXELS)
        return [(int(band) * _ROW_PIXELS, (int(band) + 1) * _ROW_PIXELS) for band in bands]

    def _place(self, finding: Finding) -> tuple[int, int, int, int]:
        assert finding.bbox is not None
        box = Box(*finding.bbox).transformed(self._matrix)
        height, width = self._pixels.shape[:2]
        left, right = (min(max(0, edge), width) for edge in (math.floor(box.x0), math.ceil(box.x1)))
        top, bottom = (min(max(0, edge), height) for edge in (math.floor(box.y0), math.ceil(box.y1)))
        return left, top, right, bottom


def _direction(survey: PageSurvey | None) -> int | None:
    """The `/Rotate` value, in degrees, that would make most of the redacted lines horizontal."""
    angles = (math.atan2(line.frame.to_page[1], line.frame.to_page[0]) for line in survey.lines) if survey else ()
    turns = Counter(90 * round(angle / (math.pi / 2)) % 360 for angle in angles)
    return max(turns, key=turns.__getitem__, default=None)


def _words(
    survey: PageSurvey | None, findings: Sequence[Finding]
) -> Iterator[tuple[Finding, tuple[float, float], str, str]]:
    """For each finding on a line: a point of the baseline, and the visible words on either side."""
    gaps = {gap.mark.number: (line, gap) for line, gap in survey.gaps() if line} if survey else {}
    for finding in findings:
        if finding.redaction in gaps and finding.bbox is not None:
            line, gap = gaps.pop(finding.redaction)
            along, _ = apply(line.frame.from_page, *finding.bbox[:2])
            yield finding, apply(line.frame.to_page, along, line.baseline), gap.before, gap.after


def _draw_box(draw: ImageDraw.ImageDraw, box: tuple[int, int, int, int], finding: Finding) -> None:
    """A term that is still readable must not look redacted, though it cannot be shown either."""
    centre = ((box[0] + box[2]) // 2, (box[1] + box[3]) // 2)
    if finding.lines:
        draw.rectangle(box, _READABLE_RGB, _OUTLINE_RGB, 2)
        fits = _font().getlength(_READABLE) < box[2] - box[0]
        draw.text(centre if fits else (box[2] + 2, centre[1]), _READABLE, _OUTLINE_RGB, _font(), "mm" if fits else "lm")
    elif finding.confidence is Confidence.DOUBTFUL:
        draw.rectangle(box, _DOUBTFUL_RGB, _BOX_RGB, 1)
        draw.text(centre, "?", _BOX_RGB, _font(), "mm")
    else:
        draw.rectangle(box, _BOX_RGB, _OUTLINE_RGB if finding.severity > Severity.LOW else None, 2)


def _draw_words(draw: ImageDraw.ImageDraw, line: list[_Spot], width: int) -> None:
    """Draw the words that fit before each box, and those after the last."""
    font = _font()
    start = 0
    for spot in line:
        words = spot.before.split()
        while words and font.getlength(" ".join(words)) > spot.left - start - 2 * _PAD_PIXELS:
            del words[0]
        draw.text((spot.left - _PAD_PIXELS, spot.baseline), " ".join(words), _TEXT_RGB, font, "rs")
        start = spot.right
    after = " ".join(line[-1].after.split())
    draw.text((min(start + _PAD_PIXELS, width), line[-1].baseline), after, _TEXT_RGB, font, "ls")


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(packaged_font()), _FONT_SIZE_PIXELS)
