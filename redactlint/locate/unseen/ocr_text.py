"""Judge invisible text that stands for ink in the same place: OCR, a drawing's searchable text, a logo's word.

Such text counts as seen as long as that ink is there.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell, words_of
from redactlint.locate.text.labels import PLACEHOLDERS, is_label, is_legible
from redactlint.locate.thresholds import OCR_PAGE_SHARE, USUAL_PRINT_POINTS
from redactlint.locate.unseen.ocr_misplaced import (
    allow_for_drift,
    has_print_nearby,
    is_amid_print,
    is_between_lines,
    is_second_layer,
)
from redactlint.locate.unseen.ocr_without_print import is_fitted, lost_words
from redactlint.locate.unseen.ocr_words import OcrWord, blank_glyphs, strokes_in
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph, Page, Run

_LONGEST_BLANK_RATIO = 0.9  # to the text's height: a longer span with no stroke may be a word that has lost its ink
_MARGIN_SHARE = 0.3  # of a line's height, above and below, in which no strokes are sought
_LARGEST_SIZE_RATIO = 1.7  # of running text to the page's usual size
_LETTERS_SHARE = 0.6  # of a real word's characters, which are letters or digits
_SMALLEST_WORD_POINTS = 4.0
_WIDEST_LETTER_EMS = 1.1  # on average, in a real word
_INVISIBLE_MODE = 3  # the text rendering mode that OCR engines use; a slide hides later builds with an opacity of 0
_BAR_CHARACTERS = frozenset("EHIMN1l|")  # what OCR engines read in a solid bar
_BAR_SHARE = 0.9  # of the letters in such a misreading
_LEADER = re.compile(r"[._]{4,}")
_LONG_TEXT_LETTERS = 12  # what an engine reads in a large graphic is shorter
_VARIED_LETTERS = 6  # and has fewer different letters
_LONG_BAR_LETTERS = 8  # no real word of those characters is this long


@dataclass
class OcrVerdict:
    runs: set[Run] = field(default_factory=set)  # the runs that stand for print
    without_print: set[Glyph] = field(default_factory=set)  # the glyphs of words whose print is gone
    obscured: set[Glyph] = field(default_factory=set)  # glyphs with no print, in words that still have some
    excused: dict[Glyph, Why] = field(default_factory=dict)
    """Glyphs whose print was not shown to be in their place, but that are taken to hide nothing, with the reason."""
    boxed: set[Glyph] = field(default_factory=set)  # the glyphs without print that lie in a box that was fitted to them


def all_have_ink(renderer: Renderer, texts: list[PageObject]) -> bool:
    """Whether there are strokes all along each text object. If so, the page need not be interpreted to judge them."""
    raster = renderer.render_without_text
    for text in texts:
        a, b, *_ = text.matrix()
        horizontal, box = abs(a) >= abs(b), text.box
        if not box.area or not text.clip.box.grown(2).contains(box) or text.blended:
            return False
        dx, dy = (0, _MARGIN_SHARE * box.height) if horizontal else (_MARGIN_SHARE * box.width, 0)
        middle = Box(box.x0 + dx, box.y0 + dy, box.x1 - dx, box.y1 - dy)
        strokes = np.flatnonzero(strokes_in(raster, middle, horizontal))
        along, across = (box.width, box.height) if horizontal else (box.height, box.width)
        length, height = raster.scale * along, raster.scale * across
        if len(strokes) < 2 or np.diff(strokes, prepend=0, append=length).max() > _LONGEST_BLANK_RATIO * height:
            return False
    return True


def judge_ocr_text(renderer: Renderer, runs: Iterable[Run], boxes: Sequence[Box]) -> OcrVerdict:
    """`boxes` are the rectangles in the page's images, whose labels and outlines are ink but not print."""
    page, raster = renderer.page, renderer.render_without_text
    whole = words_of(glyph for run in runs for glyph in run.glyphs)
    split = (part for word in whole for part in _apart_from_leaders(word))
    words = [OcrWord(each, list(blank_glyphs(raster, each))) for each in split]
    if not _mostly_printed(words):  # an OCR layer may have been laid over live text
        raster = renderer.render
        words = [OcrWord(each.glyphs, list(blank_glyphs(raster, each.glyphs))) for each in words]
    if not any(word.blank for word in words) and not boxes:
        return OcrVerdict({glyph.run for word in words for glyph in word.glyphs})
    from redactlint.locate.unseen.ocr_matching import WordMatcher

    matcher = WordMatcher(raster, [word.glyphs for word in words if not word.blank])
    found = OcrVerdict()
    drifted = allow_for_drift(raster, words, boxes) if page.images and matcher.is_off_its_print else []
    on_scan = _mostly_printed(words) or _is_scan_with_ocr(page)
    groups = list(lost_words(raster, words, boxes, matcher))
    second_layer = is_second_layer([group for group in groups if not group[0].box], words)
    printed = BoxIndex((word.core, word.core) for word in words if groups and not word.lost)

    def is_misplaced(group: list[OcrWord]) -> bool:
        if group[0].box or is_amid_print(group, words):
            return False
        elsewhere = second_layer or is_between_lines(raster, group, matcher)
        return elsewhere or has_print_nearby(raster, group, printed, matcher)

    for group in groups:
        glyphs = [glyph for word in group for glyph in word.glyphs]
        from_ocr = on_scan or bool(page.image_index.near(group[0].core))
        if from_ocr and not any(is_real_words(each, page) for each in (glyphs, *(word.glyphs for word in group))):
            if is_legible(spell(glyphs)):
                found.excused |= dict.fromkeys(glyphs, Why.OCR_NOISE)
        elif from_ocr and is_misplaced(group):
            found.excused |= dict.fromkeys(glyphs, Why.OFF_ITS_PRINT)
        else:
            found.without_print.update(glyphs)
            if group[0].box and is_fitted(group[0].box, group):
                found.boxed.update(glyphs)
    found.excused |= {glyph: Why.OFF_ITS_PRINT for glyph in drifted if glyph not in found.without_print}
    guessed = (word.glyphs for word in words if word.uncompared and not word.lost)
    found.excused |= {g: Why.NOT_COMPARED for own in guessed if not is_label(spell(own), PLACEHOLDERS) for g in own}
    partly = (word for word in words if word.blank and not word.lost and is_real_words(word.glyphs, page))
    found.obscured = {glyph for word in partly for glyph in word.blank}
    found.runs = {glyph.run for word in words for glyph in word.glyphs if on_scan or glyph not in found.without_print}
    return found


def _apart_from_leaders(word: list[Glyph]) -> list[list[Glyph]]:
    """The dots of a leader lie below where strokes are sought, so they would make the word before them seem blank."""
    text = "".join(glyph.text[:1] or " " for glyph in word)
    cuts = sorted({0, len(word), *(end for leader in _LEADER.finditer(text) for end in leader.span())})
    return [word[start:end] for start, end in pairwise(cuts)]


def is_real_words(glyphs: Sequence[Glyph], page: Page) -> bool:
    """Whether OCR text is real words. Engines also read specks, rules and the edges of a box as text."""
    text = _LEADER.sub("", "".join(spell(glyphs).split()))
    letters = sum(char.isalnum() or not char.isascii() for char in text)
    if not is_legible(spell(glyphs)) or letters < _LETTERS_SHARE * len(text):
        return False
    like_a_bar = sum(char in _BAR_CHARACTERS for char in text) >= _BAR_SHARE * letters
    if like_a_bar and len(text) >= _LONG_BAR_LETTERS:
        return False
    size = max(glyph.run.size for glyph in glyphs)
    long = letters >= _LONG_TEXT_LETTERS or len(set(filter(str.isalnum, text))) >= _VARIED_LETTERS
    is_heading = (long or (text[:3].isalnum() and not text[0].islower())) and not like_a_bar
    if size > max(_LARGEST_SIZE_RATIO * page.usual_size, USUAL_PRINT_POINTS / page.unit) and not is_heading:
        return False
    width = sum(glyph.width for glyph in glyphs)
    return size * page.unit >= _SMALLEST_WORD_POINTS and width < _WIDEST_LETTER_EMS * size * len(glyphs)


def _is_scan_with_ocr(page: Page) -> bool:
    """Whether a page is an image with an invisible OCR layer, even if most of its print has been blacked out."""
    mostly_images = sum(image.box.clipped(page.box).area for image in page.images) > OCR_PAGE_SHARE * page.box.area
    return mostly_images and 2 * sum(run.state.mode == _INVISIBLE_MODE for run in page.runs) > len(page.runs)


def _mostly_printed(words: list[OcrWord]) -> bool:
    return 2 * sum(len(word.blank) for word in words) < sum(len(word.glyphs) for word in words)
