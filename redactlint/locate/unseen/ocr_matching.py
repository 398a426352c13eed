"""How much the ink in a word's place looks like that word. This compares shapes, and reads nothing."""

from __future__ import annotations

import io
import statistics
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from redactlint.locate.text.glyph_text import spell
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.fonts.shaping import packaged_font
from redactlint.pdf.geometry import multiply
from redactlint.pdf.reading.model import Glyph

_PIXELS_PER_EM, _FONT_PIXELS = 20, 48
_ABOVE_EMS, _BELOW_EMS = 0.9, 0.3
_SLACK_ALONG_EMS, _SLACK_ACROSS_EMS = 0.15, 0.3
_HEIGHTS = (0.85, 1.0, 1.15)
"""An engine knows a word's ends well, and its size only roughly."""
_BLUR_PIXELS, _GROUND_PIXELS = (1.6, 1.0), 25
"""The blur, along and across the line, that evens out typefaces; and the length over which the ground is averaged."""
_SAMPLE_WORDS, _FEWEST_WORDS, _SAMPLE_LETTERS = 16, 4, 4
_TRUSTED, _MATCH_SHARE = 0.5, 0.6
"""The median correlation at which a page's words can be compared at all, and the share of it that is a match."""
_CLOSE_SHARE = 0.75
"""The share that a match needs where a label is likely."""
_CHANCE = 0.3
"""Nine in ten words correlate less than this with the print of another word."""
_LONGEST_WORD_EMS = 100
_LAST_CYRILLIC = 0x52F
"""Later scripts need shaping, or a font that is not loaded here."""


class WordMatcher:
    """The words of one page that have print set the standard for the others."""

    def __init__(self, raster: Raster, printed: Sequence[list[Glyph]]) -> None:
        self._raster, self._printed = raster, printed

    @cached_property
    def _usual(self) -> float | None:
        """The median correlation. None if too few words can be drawn for comparison."""
        words = [word for word in self._printed if len(word) >= _SAMPLE_LETTERS and spell(word).isascii()]
        sample = words[:: max(1, len(words) // _SAMPLE_WORDS)]
        if len(sample) < _FEWEST_WORDS:
            return None
        return statistics.median(self._correlation(word, 0.0) for word in sample)

    @property
    def is_off_its_print(self) -> bool:
        """Whether the page's words look no more like the ink in their places than any other words would."""
        return self._usual is not None and self._usual < _CHANCE

    def matches(self, word: list[Glyph], rise: float = 0.0, *, closely: bool = False) -> bool | None:
        """Whether its print is there, `rise` ems higher. None if the page's script or print cannot be compared."""
        if self._usual is None or self._usual < _TRUSTED or max(map(ord, spell(word))) > _LAST_CYRILLIC:
            return None
        return self._correlation(word, rise) >= (_CLOSE_SHARE if closely else _MATCH_SHARE) * self._usual

    def is_other_ink(self, word: list[Glyph]) -> bool:
        """Whether the ink in its place is no more like it than any other word's would be."""
        return self.matches(word) is False and self._correlation(word, 0.0) < _CHANCE

    def _correlation(self, word: list[Glyph], rise: float) -> float:
        length = (word[-1].end - word[0].start) / word[0].run.size
        if not 0.1 < length < _LONGEST_WORD_EMS:
            return 0.0
        ink, best = _strokes(self._place(word, length, rise)), 0.0
        for monospace in (False, True):
            drawn = _drawn(spell(word), monospace=monospace)
            for height in _HEIGHTS:
                size = (int(length * _PIXELS_PER_EM), int((_ABOVE_EMS + _BELOW_EMS) * height * _PIXELS_PER_EM))
                model = _strokes(cv2.resize(drawn, size, interpolation=cv2.INTER_AREA))
                best = max(best, float(cv2.matchTemplate(ink, model, cv2.TM_CCOEFF_NORMED).max()))
        return best

    def _place(self, word: list[Glyph], length: float, rise: float) -> Any:
        """The page around a word, turned level and scaled, with the ink dark."""
        run = word[0].run
        step = run.size / _PIXELS_PER_EM
        left = word[0].start - _SLACK_ALONG_EMS * run.size + step / 2
        top = run.baseline + (_ABOVE_EMS + _SLACK_ACROSS_EMS + rise) * run.size - step / 2
        a, b, c, d, e, f = multiply(multiply((step, 0, 0, -step, left, top), run.frame.to_page), self._raster.from_page)
        ems = (length + 2 * _SLACK_ALONG_EMS, _ABOVE_EMS + _BELOW_EMS + 2 * _SLACK_ACROSS_EMS)
        pixels = cv2.warpAffine(
            self._raster.pixels,
            np.array([[a, c, e - 0.5], [b, d, f - 0.5]]),
            (int(ems[0] * _PIXELS_PER_EM), int(ems[1] * _PIXELS_PER_EM)),
            flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
            borderMode=cv2.BORDER_REPLICATE,
        ).astype(np.float32)
        third = pixels.shape[0] // 3
        line = pixels[third:-third]
        return pixels if np.median(line) >= line.mean() else 255 - pixels


def _strokes(pixels: Any) -> Any:
    """What varies along the line. Any row of print, a rule or the edge of a box has the rest in common."""
    blurred = cv2.GaussianBlur(pixels, (0, 0), _BLUR_PIXELS[0], sigmaY=_BLUR_PIXELS[1])
    return blurred - cv2.blur(blurred, (_GROUND_PIXELS, 1))


def _drawn(text: str, *, monospace: bool) -> Any:
    font = _font(monospace)
    image = Image.new("L", (int(font.getlength(text)) + 1, round((_ABOVE_EMS + _BELOW_EMS) * _FONT_PIXELS)), 255)
    ImageDraw.Draw(image).text((0, _ABOVE_EMS * _FONT_PIXELS), text, 0, font, anchor="ls")
    return np.asarray(image, np.float32)


@cache
def _font(monospace: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        io.BytesIO(packaged_font(monospace=monospace)), _FONT_PIXELS, layout_engine=ImageFont.Layout.BASIC
    )
