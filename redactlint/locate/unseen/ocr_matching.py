"""How much the ink in an OCR word's place resembles that word. This compares shapes, and recognises no text."""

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

_PIXELS_PER_EM = 20
_SMALLEST_EM_PIXELS = 13  # of the rendering; the letters of smaller type run together there
_FONT_PIXELS = 48
_BELOW_EMS, _ABOVE_EMS = 0.3, 0.9  # a word's extent from its baseline
_SLACK_ALONG_EMS = 0.15
_SLACK_ACROSS_EMS = 0.3
_BODY_MARGIN_PIXELS = 8
"""Less this above and below, a word's place is mostly background. Bold type can fill more than half of a lower band."""
_HEIGHT_RATIOS = (0.85, 1.0, 1.15)  # an OCR engine knows a word's ends well, and its size only roughly
_BLUR_ALONG_PIXELS = 1.6  # blurring evens out typefaces
_BLUR_ACROSS_PIXELS = 1.0
_BACKGROUND_PIXELS = 25  # the length of line over which the background is averaged
_FEWEST_SAMPLE_WORDS, _SAMPLE_WORDS = 4, 16
_SHORTEST_SAMPLE_LETTERS = 4
_TRUSTED_CORRELATION = 0.5  # with a lower median, a page's words cannot be compared at all
_MATCH_SHARE = 0.6  # of the page's median correlation
_CLOSE_MATCH_SHARE = 0.75  # the same, where the ink is likely to be a label
_CHANCE_CORRELATION = 0.3  # nine in ten words correlate less with the print of another word
_LONGEST_WORD_EMS = 100
_LAST_CYRILLIC_CODE_POINT = 0x52F  # later scripts need shaping, or a font that is not loaded here


class WordMatcher:
    """Compares OCR words with their ink. The page's words that have print show what correlation to expect."""

    def __init__(self, raster: Raster, printed: Sequence[list[Glyph]]) -> None:
        self._raster, self._printed = raster, printed
        self._known: dict[tuple[tuple[Glyph, ...], float], float] = {}

    @cached_property
    def _usual(self) -> float | None:
        """The median correlation. None if too few words can be drawn for comparison, and are large enough for it."""
        long = (word for word in self._printed if len(word) >= _SHORTEST_SAMPLE_LETTERS)
        words = [word for word in long if spell(word).isascii() and not self._is_too_small(word)]
        sample = words[:: max(1, len(words) // _SAMPLE_WORDS)]
        if len(sample) < _FEWEST_SAMPLE_WORDS:
            return None
        return statistics.median(self._correlation(word, 0.0) for word in sample)

    @property
    def is_off_its_print(self) -> bool:
        """Whether the page's words look no more like the ink in their places than any other words would."""
        return self._usual is not None and self._usual < _CHANCE_CORRELATION

    def matches(self, word: list[Glyph], rise: float = 0.0, *, closely: bool = False) -> bool | None:
        """Whether a word's print is `rise` ems above it. None if the page's script or print cannot be compared."""
        usual = self._usual
        if usual is None or usual < _TRUSTED_CORRELATION or max(map(ord, spell(word))) > _LAST_CYRILLIC_CODE_POINT:
            return None
        if self._is_too_small(word) and not closely:
            return None
        return self._correlation(word, rise) >= (_CLOSE_MATCH_SHARE if closely else _MATCH_SHARE) * usual

    def is_other_ink(self, word: list[Glyph]) -> bool:
        """Whether the ink in a word's place is no more like the word than any other word's ink would be."""
        return self.matches(word) is False and self._correlation(word, 0.0) < _CHANCE_CORRELATION

    def _is_too_small(self, word: list[Glyph]) -> bool:
        return word[0].run.size * self._raster.scale < _SMALLEST_EM_PIXELS

    def _correlation(self, word: list[Glyph], rise: float) -> float:
        if (key := (tuple(word), rise)) not in self._known:
            self._known[key] = self._correlated(word, rise)
        return self._known[key]

    def _correlated(self, word: list[Glyph], rise: float) -> float:
        length = (word[-1].end - word[0].start) / word[0].run.size
        if not 0.1 < length < _LONGEST_WORD_EMS:
            return 0.0
        ink, best = _strokes(self._place(word, length, rise)), 0.0
        for monospace in (False, True):
            drawn = _drawn(spell(word), monospace=monospace)
            for height in _HEIGHT_RATIOS:
                size = (int(length * _PIXELS_PER_EM), int((_ABOVE_EMS + _BELOW_EMS) * height * _PIXELS_PER_EM))
                template = _strokes(cv2.resize(drawn, size, interpolation=cv2.INTER_AREA))
                best = max(best, float(cv2.matchTemplate(ink, template, cv2.TM_CCOEFF_NORMED).max()))
        return best

    def _place(self, word: list[Glyph], length: float, rise: float) -> Any:
        """The page around a word, rotated to the horizontal and scaled, with the ink dark."""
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
        line = pixels[_BODY_MARGIN_PIXELS:-_BODY_MARGIN_PIXELS]
        return pixels if np.median(line) >= line.mean() else 255 - pixels


def _strokes(pixels: Any) -> Any:
    """Keep only what varies along the line, since the rest is common to any row of print, rule or edge of a box."""
    blurred = cv2.GaussianBlur(pixels, (0, 0), _BLUR_ALONG_PIXELS, sigmaY=_BLUR_ACROSS_PIXELS)
    return blurred - cv2.blur(blurred, (_BACKGROUND_PIXELS, 1))


def _drawn(text: str, *, monospace: bool) -> Any:
    font = _font(monospace)
    image = Image.new("L", (int(font.getlength(text)) + 1, round((_ABOVE_EMS + _BELOW_EMS) * _FONT_PIXELS)), 255)
    ImageDraw.Draw(image).text((0, _ABOVE_EMS * _FONT_PIXELS), text, 0, font, anchor="ls")
    return np.asarray(image, np.float32)


@cache
def _font(monospace: bool) -> ImageFont.FreeTypeFont:
    program = io.BytesIO(packaged_font(monospace=monospace))
    return ImageFont.truetype(program, _FONT_PIXELS, layout_engine=ImageFont.Layout.BASIC)
