"""Tell how a page was typeset from its glyph shifts, which unlike a Producer string survive later tools."""

import enum
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

WORD_DPI = 600
"""Word lays a line out in whole pixels at this resolution."""

_NOISE = 1.05  # Thousandths of an em that rounding a width or a position can add.
_STRAY_SHARE = 0.005
_MONOSPACE_SHARE = 0.98
_WORD_MIN_GLYPHS = 100
_WORD_MIN_SHIFTS = 8
_WORD_AGREEMENT = 0.75
_GRID_SLACK = 1.2
_FINEST_TELLING_PIXEL = 5.0  # In large type a pixel is so small that any position lies near one.
_NARROW = frozenset("fijlrtI")
_BROAD = frozenset("abdeghmnopquwABCDEGHMNOQRUW")
_TELLING_VARIETY = 30


class Scheme(enum.StrEnum):
    """What a gap's trace consists of."""

    MONOSPACE = "monospace"
    UNADJUSTED = "unadjusted"
    WORD = "word"
    OCR = "ocr"
    RASTER = "raster"
    QUANTIZED = "quantized"
    UNKNOWN = "unknown"


class Step(NamedTuple):
    """One glyph of a line. `width` and `shift` are in thousandths of an em, `size` in points."""

    text: str
    width: float
    shift: float
    """Measured before this glyph, positive to the right."""
    size: float


def identify(lines: Sequence[Sequence[Step]]) -> Scheme:
    """Monospace, unadjusted, Word or unknown, for lines that are each a stretch of glyphs with no gap in it."""
    if _is_monospace(lines):
        return Scheme.MONOSPACE
    # The shift before a line's first glyph places the line, and says nothing of how it was set.
    shifts = [step.shift for line in lines for step in line[1:]]
    if not shifts:
        return Scheme.UNKNOWN
    if sum(abs(shift) > _NOISE for shift in shifts) <= _STRAY_SHARE * len(shifts):
        return Scheme.UNADJUSTED
    return Scheme.WORD if _follows_word_grid(lines) else Scheme.UNKNOWN


def word_pixel(size: float) -> float:
    """One of Word's pixels in thousandths of an em. Word rounds the type size to whole pixels too."""
    return 1000 / max(1, round(size * WORD_DPI / 72))


def _is_monospace(lines: Sequence[Sequence[Step]]) -> bool:
    """Letters that differ in any proportional font must be among the equal ones: digits always are."""
    letters = [(step.text, round(step.width)) for line in lines for step in line if step.text.isalpha()]
    if not letters:
        return False
    common, count = Counter(width for _, width in letters).most_common(1)[0]
    equal = {text for text, width in letters if width == common}
    telling = bool(equal & _NARROW and equal & _BROAD) or len(equal) >= _TELLING_VARIETY
    return telling and count >= _MONOSPACE_SHARE * len(letters)


def _follows_word_grid(lines: Sequence[Sequence[Step]]) -> bool:
    """Each of Word's shifts puts the text back on a pixel, so from one to the next is a whole number of them."""
    glyphs = agreeing = tested = 0
    for line in lines:
        glyphs += len(line)
        travelled: float | None = None
        for previous, step in pairwise(line):
            if travelled is not None:
                travelled += previous.width + step.shift
            if abs(step.shift) <= _NOISE:
                continue
            pixel = word_pixel(step.size)
            if travelled is not None and pixel >= _FINEST_TELLING_PIXEL:
                tested += 1
                agreeing += (travelled + _GRID_SLACK) % pixel <= 2 * _GRID_SLACK
            travelled = 0.0
    return glyphs > _WORD_MIN_GLYPHS and tested >= _WORD_MIN_SHIFTS and agreeing >= _WORD_AGREEMENT * tested
