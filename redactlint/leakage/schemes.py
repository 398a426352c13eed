"""Tell how a page was typeset from its glyph shifts, which unlike a Producer string survive later tools."""

import enum
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_WORD_DPI = 600  # Word lays a line out in whole pixels at this resolution
_ROUNDING_MILLIEMS = 1.05  # thousandths of an em that rounding a width or a position can add
_STRAY_SHARE = 0.005  # of the glyphs on an unadjusted page may be shifted
_MONOSPACE_SHARE = 0.98  # of the letters on a monospace page have one width
_FEWEST_WORD_GLYPHS = 100
_FEWEST_WORD_SHIFTS = 8
_ON_GRID_SHARE = 0.75  # of the shifts must land on Word's pixel grid
_GRID_SLACK_MILLIEMS = 1.2
_FINEST_PIXEL_MILLIEMS = 5.0  # in large type a pixel is so small that any position lies near one
_NARROW = frozenset("fijlrtI")
_BROAD = frozenset("abdeghmnopquwABCDEGHMNOQRUW")
_MONOSPACE_DISTINCT_LETTERS = 30  # this many different letters of one width show a monospace font in any script


class Scheme(enum.StrEnum):
    """How a line was typeset, which decides what a gap in it reveals."""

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
    shift: float  # measured before this glyph, positive to the right
    size: float


def identify(lines: Sequence[Sequence[Step]]) -> Scheme:
    """Monospace, unadjusted, Word or unknown, for lines that are each a stretch of glyphs with no gap in it."""
    if _is_monospace(lines):
        return Scheme.MONOSPACE
    # The shift before a line's first glyph places the line, and says nothing of how it was set.
    shifts = [step.shift for line in lines for step in line[1:]]
    if not shifts:
        return Scheme.UNKNOWN
    if sum(abs(shift) > _ROUNDING_MILLIEMS for shift in shifts) <= _STRAY_SHARE * len(shifts):
        return Scheme.UNADJUSTED
    return Scheme.WORD if _follows_word_grid(lines) else Scheme.UNKNOWN


def word_pixel(size: float) -> float:
    """One of Word's pixels in thousandths of an em. Word rounds the type size to whole pixels too."""
    return 1000 / max(1, round(size * _WORD_DPI / 72))


def _is_monospace(lines: Sequence[Sequence[Step]]) -> bool:
    """Whether nearly all letters have one width, narrow and broad ones alike. Digits always do, so they are ignored."""
    letters = [(step.text, round(step.width)) for line in lines for step in line if step.text.isalpha()]
    if not letters:
        return False
    common, count = Counter(width for _, width in letters).most_common(1)[0]
    equal = {text for text, width in letters if width == common}
    conclusive = bool(equal & _NARROW and equal & _BROAD) or len(equal) >= _MONOSPACE_DISTINCT_LETTERS
    return conclusive and count >= _MONOSPACE_SHARE * len(letters)


def _follows_word_grid(lines: Sequence[Sequence[Step]]) -> bool:
    """Each of Word's shifts puts the text back on a pixel, so shifts are a whole number of pixels apart."""
    glyphs = agreeing = tested = 0
    for line in lines:
        glyphs += len(line)
        travelled: float | None = None
        for previous, step in pairwise(line):
            if travelled is not None:
                travelled += previous.width + step.shift
            if abs(step.shift) <= _ROUNDING_MILLIEMS:
                continue
            pixel = word_pixel(step.size)
            if travelled is not None and pixel >= _FINEST_PIXEL_MILLIEMS:
                tested += 1
                if (travelled + _GRID_SLACK_MILLIEMS) % pixel <= 2 * _GRID_SLACK_MILLIEMS:
                    agreeing += 1
            travelled = 0.0
    return glyphs > _FEWEST_WORD_GLYPHS and tested >= _FEWEST_WORD_SHIFTS and agreeing >= _ON_GRID_SHARE * tested
