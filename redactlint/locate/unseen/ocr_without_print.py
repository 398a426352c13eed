"""The OCR words whose print is gone. In a box the ink must also look like the word, since it may be a label's."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import PLACEHOLDERS, is_label
from redactlint.locate.unseen.ocr_words import (
    EDGE,
    MOSTLY_BLANK,
    MOSTLY_INSIDE,
    SHORT_WORD,
    OcrWord,
)
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

if TYPE_CHECKING:
    from redactlint.locate.unseen.ocr_matching import WordMatcher

_INSET, _OUTSET = 0.5, 1.5
"""Ems by which a box that was drawn over words may fall short of them, and may exceed them."""
_SIDE_PIXELS, _UNBROKEN = 4, 0.95
"""The depth within which a box's side is sought, and the share of its length that must be inked."""
_PARTLY_BLANK = 0.35
"""The share of a word that a label, but not its own print, may leave blank."""
_NARROWEST_EMS = 0.25
"""The mean width of a word's letters. Narrower text stands for print that runs in another direction."""
_WELL_FORMED = re.compile(r"[^\W\d_]{4}|^(?:[a-z]{3}|[A-Z]{3}|\d{3})$|\d[\d,./-]{2}\d")


def lost_words(
    raster: Raster, words: list[OcrWord], boxes: Sequence[Box], matcher: WordMatcher
) -> Iterator[list[OcrWord]]:
    """The words whose print is gone: those of each box together, and the others by their runs along a line."""
    for word in words:
        word.lost = len(word.blank) >= MOSTLY_BLANK * len(word.glyphs)
    index = BoxIndex((word.core, word) for word in words)
    for box in boxes:
        inside = [word for word in index.near(box) if not word.box and word.core.share_in(box) > MOSTLY_INSIDE]
        fitted = bool(inside) and is_fitted(box, inside) and _has_straight_sides(raster, box)
        unlike = [word for word in inside if word.lost or (fitted and _is_unlike(word, matcher))]
        if unlike and 2 * sum(len(word.glyphs) for word in unlike) >= sum(len(word.glyphs) for word in inside):
            # Short words match any ink by chance. They go too, unless the box has real print in it.
            printed = any(_is_printed(word, matcher) for word in inside)
            group = [w for w in inside if w in unlike or not (printed or is_label(spell(w.glyphs), PLACEHOLDERS))]
            for word in group:
                word.lost, word.box = True, box
            yield group
    _add_labelled_neighbours(words, matcher)
    rows: list[list[OcrWord]] = []
    for position, word in enumerate(words):
        if word.lost and not word.box:
            if rows and words[position - 1] is rows[-1][-1] and word.follows(rows[-1][-1]):
                rows[-1].append(word)
            else:
                rows.append([word])
    yield from rows


def _add_labelled_neighbours(words: list[OcrWord], matcher: WordMatcher) -> None:
    """Where no box was made out, a word that is unlike its ink and runs up to lost words lies under their label."""
    for lost, row in [(lost, list(row)) for lost, row in groupby(range(len(words)), lambda at: words[at].lost)]:
        if not lost or any(words[at].box for at in row) or not any(_is_unlike(words[at], matcher) for at in row):
            continue
        for earlier, later in ((row[0] - 1, row[0]), (row[-1], row[-1] + 1)):
            if earlier >= 0 and later < len(words) and words[later].follows(words[earlier]):
                for word in (words[earlier], words[later]):
                    word.lost = word.lost or (_is_unlike(word, matcher) and matcher.is_other_ink(word.glyphs))


def is_fitted(box: Box, words: list[OcrWord]) -> bool:
    """Whether a box begins and ends with the words, as a shaded cell or a banner does not."""
    run = words[0].glyphs[0].run
    own, text = (each.transformed(run.frame.from_page) for each in (box, Box.joining(word.core for word in words)))
    return all(-_INSET * run.size < margin < _OUTSET * run.size for margin in (text.x0 - own.x0, own.x1 - text.x1))


def _has_straight_sides(raster: Raster, box: Box) -> bool:
    """Whether ink runs unbroken along both of its long sides. Heavy print passes for a box, but has gaps there."""
    pixels = raster.crop(box.grown(_SIDE_PIXELS / 2 / raster.scale))
    pixels = pixels if box.width >= box.height else pixels.T
    if min(pixels.shape) <= 2 * _SIDE_PIXELS:
        return False
    paper = int(np.percentile(raster.crop(box.grown(box.height)), 90))
    sides = (
        rows[:, _SIDE_PIXELS:-_SIDE_PIXELS].min(axis=0) for rows in (pixels[:_SIDE_PIXELS], pixels[-_SIDE_PIXELS:])
    )
    return all((side < min(paper - EDGE, (paper + np.median(side)) / 2)).mean() > _UNBROKEN for side in sides)


def _is_unlike(word: OcrWord, matcher: WordMatcher) -> bool:
    """A misreading of a label is unlike its ink too, so the text must have the form of a word or a number."""
    first, last = word.glyphs[0], word.glyphs[-1]
    squeezed = last.end - first.start < _NARROWEST_EMS * first.run.size * len(word.glyphs)
    if squeezed or not _WELL_FORMED.search(spell(word.glyphs)):
        return False
    return len(word.blank) > _PARTLY_BLANK * len(word.glyphs) or matcher.matches(word.glyphs) is False


def _is_printed(word: OcrWord, matcher: WordMatcher) -> bool:
    """Whether it is a whole word that the ink looks like, and no reading of the box's label."""
    text = spell(word.glyphs)
    whole = len(text) > SHORT_WORD and not word.blank and not is_label(text, PLACEHOLDERS)
    return whole and bool(matcher.matches(word.glyphs, closely=True))
