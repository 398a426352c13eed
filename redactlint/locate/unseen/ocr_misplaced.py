"""Recognise OCR words that lie on bare paper only because they were placed badly: their print is elsewhere."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import is_legible
from redactlint.locate.unseen.ocr_words import (
    DARK_LEVEL,
    SHORT_WORD_LETTERS,
    OcrWord,
    blank_glyphs,
    core_band,
)
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

if TYPE_CHECKING:
    from redactlint.locate.unseen.ocr_matching import WordMatcher
    from redactlint.pdf.reading.model import Glyph

_BETWEEN_LINES_EMS = 0.42  # how far a word that lies between two lines is from the print of either
_RISES_EMS = (0.5, -0.5, 1.0, -1.0, 1.5, -1.5)  # where, above and below a blank word, its print is sought
_MATCH_SLACK_EMS = 0.25  # print this far above or below such a place matches too
_CLAIMED_SHARE = 0.3  # if other words take up more of a place, the print there is theirs
_MOST_BLANK_SHARE = 0.2  # of the letters of words that are printed in a place
_FEWEST_PHRASES = 5
_FEWEST_BARE_PLACES = 3  # a layer that lies off its print leaves words on bare paper all over the page


def is_second_layer(groups: list[list[OcrWord]], words: list[OcrWord]) -> bool:
    """Whether the page has a second, misaligned OCR layer: many phrases lack print, and most are printed elsewhere.

    Rows of dots and other noise recur on any form, so they are no phrases.
    """
    printed = " ".join(spell(word.glyphs) for word in words if not word.lost)
    texts = (" ".join(spell(word.glyphs) for word in group) for group in groups if len(group) > 1)
    phrases = list(filter(is_legible, texts))
    return len(phrases) >= _FEWEST_PHRASES and 2 * sum(phrase in printed for phrase in phrases) > len(phrases)


def is_amid_print(group: list[OcrWord], words: list[OcrWord]) -> bool:
    """Whether words that lie on their print run up to the group on both sides, so that its line is not misplaced."""
    first, last = words.index(group[0]), words.index(group[-1])
    if first == 0 or last == len(words) - 1:
        return False
    before, after = words[first - 1], words[last + 1]
    return not (before.blank or after.blank) and group[0].follows(before) and after.follows(group[-1])


def is_between_lines(raster: Raster, group: list[OcrWord], matcher: WordMatcher) -> bool:
    """Whether the words lie on the paper between two lines, so that print runs all along just above or below them."""
    beneath = raster.crop(group[0].core.grown(1))  # empty if the word is off the page
    if beneath.size and np.median(beneath) < DARK_LEVEL:
        return False
    longest = max(group, key=lambda word: len(word.glyphs))
    return any(
        _has_strokes(raster, group, rise) and matcher.matches(longest.glyphs, rise) is not False
        for rise in (-_BETWEEN_LINES_EMS, _BETWEEN_LINES_EMS)
    )


def _has_strokes(raster: Raster, words: list[OcrWord], rise: float) -> bool:
    """Whether there is ink all along the words, `rise` ems above their place."""
    blank = sum(len(list(blank_glyphs(raster, word.glyphs, rise))) for word in words)
    return blank < _MOST_BLANK_SHARE * sum(len(word.glyphs) for word in words)


def has_print_nearby(raster: Raster, group: list[OcrWord], others: BoxIndex[Box], matcher: WordMatcher) -> bool:
    """Whether the words are printed a line or so away, where none of the `others`, which have their print, lie.

    A correlation takes no account of contrast, so the grain of bare paper can match a word. There must be strokes too.
    """
    long = [word for word in group if len(word.glyphs) > SHORT_WORD_LETTERS]
    if not long:
        return False

    def is_printed(word: OcrWord, rise: float) -> bool:
        reach = (core_band(word.glyphs, rise + slack) for slack in (-_MATCH_SLACK_EMS, 0, _MATCH_SLACK_EMS))
        claimed = any(sum(map(there.share_in, others.near(there))) > _CLAIMED_SHARE for there in reach)
        return not claimed and _has_strokes(raster, [word], rise) and bool(matcher.matches(word.glyphs, rise))

    return any(all(is_printed(word, rise) for word in long) for rise in _RISES_EMS)


def allow_for_drift(raster: Raster, words: list[OcrWord], boxes: Sequence[Box]) -> list[Glyph]:
    """For an OCR layer that lies well off its print: keep as blank only the glyphs in a box or on a dark background.

    Bare paper under a word proves nothing in such a layer. Returns the glyphs of the words that are no longer blank.
    Words are unlike their ink in handwriting too, or if their size is wrong. So several places must be bare as well.
    """
    unboxed = [word for word in words if not any(map(word.is_in, boxes))]
    bare = [word for word in unboxed if word.is_mostly_blank]
    if sum(is_bare for is_bare, _ in groupby(words, set(bare).__contains__)) < _FEWEST_BARE_PLACES:
        return []

    def is_covered(glyph: Glyph) -> bool:
        return any(box.contains(glyph.core) for box in boxes) or raster.crop(glyph.core).max(initial=0) < DARK_LEVEL

    for word in unboxed:
        word.blank = list(filter(is_covered, word.blank))
    return [glyph for word in bare if not word.blank for glyph in word.glyphs]
