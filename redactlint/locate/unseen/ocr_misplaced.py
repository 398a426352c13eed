"""The signs that OCR words on bare paper were placed badly, and that their print is elsewhere on the page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell
from redactlint.locate.unseen.ocr_words import (
    CORE,
    DARK,
    MOSTLY_BLANK,
    MOSTLY_INSIDE,
    SHORT_WORD,
    OcrWord,
    blank_glyphs,
)
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

if TYPE_CHECKING:
    from redactlint.locate.unseen.ocr_matching import WordMatcher
    from redactlint.pdf.reading.model import Glyph

_DRIFT = 0.42
"""Ems by which a word that lies between two lines is off the print of one."""
_RISES = (0.5, -0.5, 1.0, -1.0, 1.5, -1.5)
"""The ems above and below a blank word at which its print is sought."""
_CLAIMED = 0.3
"""The share of a place that other words take if the print there is theirs."""
_FEWEST_PHRASES = 5


def is_second_layer(groups: list[list[OcrWord]], words: list[OcrWord]) -> bool:
    """Whether many phrases have no print, and most are printed elsewhere: the page was read twice, once askew."""
    printed = " ".join(spell(word.glyphs) for word in words if not word.lost)
    phrases = [" ".join(spell(word.glyphs) for word in group) for group in groups if len(group) > 1]
    return len(phrases) >= _FEWEST_PHRASES and 2 * sum(phrase in printed for phrase in phrases) > len(phrases)


def is_between_lines(raster: Raster, group: list[OcrWord], matcher: WordMatcher) -> bool:
    """Whether the words lie on the paper between two lines, so that print runs all along just above or below them."""
    if np.median(raster.crop(group[0].core.grown(1))) < DARK:
        return False
    letters, longest = sum(len(word.glyphs) for word in group), max(group, key=lambda word: len(word.glyphs))
    return any(
        sum(len(list(blank_glyphs(raster, word.glyphs, rise))) for word in group) < (1 - MOSTLY_BLANK) * letters / 2
        and matcher.matches(longest.glyphs, rise) is not False
        for rise in (-_DRIFT, _DRIFT)
    )


def has_print_nearby(group: list[OcrWord], words: list[OcrWord], matcher: WordMatcher) -> bool:
    """Whether the words are printed a line or so away, where the layer has no words of its own."""
    long = [word for word in group if len(word.glyphs) > SHORT_WORD]
    if not long:
        return False
    others = BoxIndex((word.core, word.core) for word in words if not word.lost)

    def is_printed(word: OcrWord, rise: float) -> bool:
        there = Box.joining(glyph.band(CORE[0] + rise, CORE[1] + rise) for glyph in word.glyphs)
        there = there.transformed(word.glyphs[0].run.frame.to_page)
        claimed = sum(there.share_in(box) for box in others.near(there)) > _CLAIMED
        return not claimed and bool(matcher.matches(word.glyphs, rise))

    return any(all(is_printed(word, rise) for word in long) for rise in _RISES)


def allow_for_drift(raster: Raster, words: list[OcrWord], boxes: Sequence[Box]) -> list[Glyph]:
    """In a layer that lies well off its print, bare paper under a word says nothing. Only a box or a dark blank does.

    Returns the glyphs of the blank words that this lets off.
    """
    loose = [word for word in words if not any(word.core.share_in(box) > MOSTLY_INSIDE for box in boxes)]
    bare = [word for word in loose if len(word.blank) >= MOSTLY_BLANK * len(word.glyphs)]
    for word in loose:
        word.blank = [glyph for glyph in word.blank if raster.crop(glyph.core).max(initial=0) < DARK]
    return [glyph for word in bare if not word.blank for glyph in word.glyphs]
