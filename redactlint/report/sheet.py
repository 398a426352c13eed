"""One page's picture, with all that its findings would give away taken out."""

from __future__ import annotations

import io
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from redactlint.engine import Job
from redactlint.findings import Finding, Severity
from redactlint.locate.survey import PageSurvey
from redactlint.locate.survey_page import surveyed
from redactlint.pdf.drawing.raster import render_onto, show_fields, upright
from redactlint.pdf.fonts.shaping import packaged_font
from redactlint.pdf.geometry import Box, apply
from redactlint.pdf.reading.document import Document

_LONGEST_SIDE = 1200
_TYPE, _PAD, _ROW = 13, 4, 9
"""Pixels: the size of words that are drawn anew, the room around them, and the step in which a change is placed."""
_CHANGED = 48
"""Levels."""
_PAPER, _BOX, _WORDS, _OUTLINE = (232, 236, 242), (40, 44, 52), (60, 70, 86), (224, 40, 28)


class _Spot(NamedTuple):
    """A redaction on a line, in pixels."""

    baseline: int
    left: int
    right: int
    before: str
    after: str


class Sheet:
    """It is turned so that the redacted lines run across."""

    def __init__(self, job: Job, document: Document, page: int, findings: Sequence[Finding]) -> None:
        self._findings = findings
        # A rounded gap's width is public already, and the reviewer needs to see how its line came out.
        leaking = [each for each in findings if each.leakage is None or each.leakage.scheme != "quantized"]
        with surveyed(document, page - 1, job.word_options()) as survey:
            turn, words = _direction(survey), list(_words(survey, leaking))
        with closing(document.view(page - 1)) as view:
            show_fields(view)
            self._matrix, width, height = upright(view, _LONGEST_SIDE, turn)
            self._pixels = render_onto(view, self._matrix, width, height)[..., 2::-1]
        self.masked = Image.fromarray(self._pixels)
        self.redrawn = [(box[1] - 2, box[3] + 2) for box in map(self._place, leaking)]
        draw, mask = ImageDraw.Draw(self.masked), job.policy.terms.masked
        for top, bottom in self.redrawn:
            draw.rectangle((0, top, width, bottom), fill=_PAPER)
        for left, top, right, bottom in map(self._place, leaking):
            if bottom - top > 3 * (right - left):  # the line may run down the page
                draw.rectangle((left - 2, 0, right + 2, height), fill=_PAPER)
        spots = {
            _Spot(round(apply(self._matrix, *point)[1]), *self._place(finding)[::2], mask(before), mask(after))
            for finding, point, before, after in words
        }
        for _, line in groupby(sorted(spots), lambda spot: spot.baseline):
            _write(draw, list(line), width)
        for finding in leaking:
            draw.rectangle(self._place(finding), _BOX, _OUTLINE if finding.severity > Severity.LOW else None, 2)

    def rows(self) -> list[tuple[int, int]]:
        """Those of the findings above low."""
        boxes = (self._place(each) for each in self._findings if each.severity > Severity.LOW)
        return [(top, bottom) for _, top, _, bottom in boxes if bottom > top]

    def rows_unlike(self, other: Sheet) -> list[tuple[int, int]]:
        if self._pixels.shape != other._pixels.shape:
            return [(0, len(self._pixels))]
        changed = (np.abs(self._pixels.astype(np.int16) - other._pixels) > _CHANGED).any(axis=(1, 2))
        return [(int(row) * _ROW, (int(row) + 1) * _ROW) for row in np.unique(np.flatnonzero(changed) // _ROW)]

    def _place(self, finding: Finding) -> tuple[int, int, int, int]:
        assert finding.bbox is not None
        box, (height, width) = Box(*finding.bbox).transformed(self._matrix), self._pixels.shape[:2]
        left, right = (min(max(0, edge), width) for edge in (math.floor(box.x0), math.ceil(box.x1)))
        top, bottom = (min(max(0, edge), height) for edge in (math.floor(box.y0), math.ceil(box.y1)))
        return left, top, right, bottom


def _direction(survey: PageSurvey | None) -> int | None:
    """In degrees, as `/Rotate` would give it to make most of the redacted lines run across."""
    angles = (math.atan2(*line.frame.to_page[1::-1]) for line in survey.lines) if survey else ()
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


def _write(draw: ImageDraw.ImageDraw, line: list[_Spot], width: int) -> None:
    """The words that fit before each box, and after the last."""
    font, start = _font(), 0
    for spot in line:
        words = spot.before.split()
        while words and font.getlength(" ".join(words)) > spot.left - start - 2 * _PAD:
            del words[0]
        draw.text((spot.left - _PAD, spot.baseline), " ".join(words), _WORDS, font, "rs")
        start = spot.right
    draw.text((min(start + _PAD, width), line[-1].baseline), " ".join(line[-1].after.split()), _WORDS, font, "ls")


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(packaged_font()), _TYPE)
