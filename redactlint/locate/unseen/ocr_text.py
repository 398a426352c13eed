"""Text that paints nothing but stands for ink in the same place: OCR, a drawing's search text, a logo's word.

It is seen while that ink is.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell, words_of
from redactlint.locate.text.labels import is_legible
from redactlint.locate.thresholds import OCR_PAGE_SHARE
from redactlint.locate.unseen.ocr_misplaced import allow_for_drift, has_print_nearby, is_between_lines, is_second_layer
from redactlint.locate.unseen.ocr_without_print import is_fitted, lost_words
from redactlint.locate.unseen.ocr_words import (
    OcrWord,
    blank_glyphs,
    strokes_in,
)
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph, Page, Run

_LONGEST_BLANK = 0.9
"""A stretch of text this long, in its own heights, with no stroke in it may be a word that has lost its ink."""
_MARGIN = 0.3
"""The share of a line's height, above and below, in which no strokes are sought."""
_LARGEST = 1.7
"""The size of running text, at the most, beside the page's usual size."""
_LETTERS, _SMALLEST, _WIDEST = 0.6, 4.0, 1.1
"""Of a real word: the share that is letters or figures, its least size in points, and its letters' width in ems."""
_UNPAINTED_MODE = 3
"""OCR engines use this text rendering mode. A slide hides its later builds with an opacity of 0."""
_BAR_LETTERS, _BAR_SHARE, _LONG_BAR = frozenset("EHIMN1l|"), 0.9, 8
"""What engines take a solid bar for; their share of such a reading; and a length that no word of them has."""


@dataclass
class SearchText:
    runs: set[Run] = field(default_factory=set)
    """Those that stand for print."""
    inkless: set[Glyph] = field(default_factory=set)
    """The glyphs of words whose print is gone."""
    partly: set[Glyph] = field(default_factory=set)
    """Glyphs with no print, in words that still have some."""
    excused: dict[Glyph, Why] = field(default_factory=dict)
    """Glyphs with no print in their place that are taken to hide nothing, with the reason."""
    boxed: set[Glyph] = field(default_factory=set)
    """The inkless glyphs that lie in a box that was cut to them."""


def all_have_ink(renderer: Renderer, texts: list[PageObject]) -> bool:
    """Whether there are strokes all along each object, so that the page need not be interpreted on their account."""
    raster = renderer.render_without_text
    for text in texts:
        a, b, *_ = text.matrix()
        level, box = abs(a) >= abs(b), text.box
        if not box.area or not text.window.box.grown(2).contains(box) or text.blended:
            return False
        dx, dy = (0, _MARGIN * box.height) if level else (_MARGIN * box.width, 0)
        strokes = np.flatnonzero(strokes_in(raster, Box(box.x0 + dx, box.y0 + dy, box.x1 - dx, box.y1 - dy), level))
        length, height = (
            raster.scale * side for side in ((box.width, box.height) if level else (box.height, box.width))
        )
        if len(strokes) < 2 or np.diff(strokes, prepend=0, append=length).max() > _LONGEST_BLANK * height:
            return False
    return True


def judge_search_text(renderer: Renderer, runs: Iterable[Run], boxes: Sequence[Box]) -> SearchText:
    """`boxes` are the rectangles in the page's pictures, whose labels and outlines are ink but not print."""
    page, raster = renderer.page, renderer.render_without_text
    words = [
        OcrWord(each, list(blank_glyphs(raster, each))) for each in words_of(g for run in runs for g in run.glyphs)
    ]
    if not _mostly_printed(words):  # an OCR layer may have been laid over live text
        raster = renderer.render
        words = [OcrWord(each.glyphs, list(blank_glyphs(raster, each.glyphs))) for each in words]
    if not any(word.blank for word in words) and not boxes:
        return SearchText({glyph.run for word in words for glyph in word.glyphs})
    from redactlint.locate.unseen.ocr_matching import WordMatcher

    matcher = WordMatcher(raster, [word.glyphs for word in words if not word.blank])
    found = SearchText()
    drifted = allow_for_drift(raster, words, boxes) if page.images and matcher.is_off_its_print else []
    on_scan = _mostly_printed(words) or _is_all_search_text(page)
    groups = list(lost_words(raster, words, boxes, matcher))
    second_layer = is_second_layer([group for group in groups if not group[0].box], words)
    for group in groups:
        glyphs = [glyph for word in group for glyph in word.glyphs]
        guessed = on_scan or bool(page.image_index.near(group[0].core))
        if guessed and not any(is_reading(each, page) for each in (glyphs, *(word.glyphs for word in group))):
            found.excused |= dict.fromkeys(glyphs if is_legible(spell(glyphs)) else (), Why.OCR_NOISE)
        elif (
            guessed
            and not group[0].box
            and (second_layer or is_between_lines(raster, group, matcher) or has_print_nearby(group, words, matcher))
        ):
            found.excused |= dict.fromkeys(glyphs, Why.OFF_ITS_PRINT)
        else:
            found.inkless.update(glyphs)
            found.boxed.update(glyphs if group[0].box and is_fitted(group[0].box, group) else ())
    found.excused |= {glyph: Why.OFF_ITS_PRINT for glyph in drifted if glyph not in found.inkless}
    partly = (word for word in words if word.blank and not word.lost and is_reading(word.glyphs, page))
    found.partly = {glyph for word in partly for glyph in word.blank}
    found.runs = {glyph.run for word in words for glyph in word.glyphs if on_scan or glyph not in found.inkless}
    return found


def is_reading(glyphs: Sequence[Glyph], page: Page) -> bool:
    """Whether OCR text is a reading of words. Engines read specks, rules and the edges of a box as text too."""
    text = "".join(spell(glyphs).split())
    letters = sum(char.isalnum() or not char.isascii() for char in text)
    if not is_legible(spell(glyphs)) or letters < _LETTERS * len(text):
        return False
    like_a_bar = sum(char in _BAR_LETTERS for char in text) >= _BAR_SHARE * letters
    if like_a_bar and len(text) >= _LONG_BAR:
        return False
    size = max(glyph.run.size for glyph in glyphs)
    is_heading = text[:3].isalnum() and not text[0].islower() and not like_a_bar
    if size > _LARGEST * page.usual_size and not is_heading:
        return False
    return size * page.unit >= _SMALLEST and sum(glyph.width for glyph in glyphs) < _WIDEST * size * len(glyphs)


def _is_all_search_text(page: Page) -> bool:
    """Whether a page is a picture with an unpainted layer, even if most of its print has been blacked out."""
    pictured = sum(image.box.clipped(page.box).area for image in page.images) > OCR_PAGE_SHARE * page.box.area
    return pictured and 2 * sum(run.state.mode == _UNPAINTED_MODE for run in page.runs) > len(page.runs)


def _mostly_printed(words: list[OcrWord]) -> bool:
    return 2 * sum(len(word.blank) for word in words) < sum(len(word.glyphs) for word in words)
