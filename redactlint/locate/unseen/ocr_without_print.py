"""Find the OCR words whose print is gone. Ink in a box may be a label, so there it must also resemble the word."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from redactlint.locate.text.glyph_text import spell
from redactlint.locate.text.labels import PLACEHOLDERS, is_label
from redactlint.locate.unseen.ocr_words import EDGE_LEVELS, SHORT_WORD_LETTERS, OcrWord
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex

if TYPE_CHECKING:
    from redactlint.locate.unseen.ocr_matching import WordMatcher

_INSET_EMS, _OUTSET_EMS = 0.5, 1.5  # by which a box that was drawn over words may fall short of them, or exceed them
_SIDE_PIXELS = 4  # the depth within which a box's side is sought
_UNBROKEN_SHARE = 0.95  # of a side's length, which must be inked
_PARTLY_BLANK_SHARE = 0.35  # a label may leave more of a word blank, but the word's own print does not
_UNCOMPARED_BLANK_SHARE = 0.2  # the same, where the ink cannot be compared and so cannot show that the word is there
_NARROWEST_LETTER_EMS = 0.25  # on average; narrower text stands for print that runs in another direction
_WELL_FORMED = re.compile(r"[^\W\d_]{4}|^(?:[a-z]{3}|[A-Z]{3}|\d{3})[-.,;:]?$|\d[\d,./-]{2}\d|[A-Z\d]{5}")


def lost_words(
    raster: Raster, words: list[OcrWord], boxes: Sequence[Box], matcher: WordMatcher
) -> Iterator[list[OcrWord]]:
    """The words whose print is gone, in groups: the words of one box, or else consecutive words of a line."""
    for word in words:
        word.lost = word.is_mostly_blank
    index = BoxIndex((word.core, word) for word in words)
    held = {box: [word for word in index.near(box) if word.is_in(box)] for box in boxes}
    fitted = {box for box, own in held.items() if own and is_fitted(box, own) and _has_straight_sides(raster, box)}
    # The paper beside a label may be a smaller box within the real one, so the largest fitted box goes first.
    for box in sorted(held, key=lambda box: -box.area if box in fitted else 0):
        inside = [word for word in held[box] if not word.box]
        unlike = [word for word in inside if word.lost or (box in fitted and _is_unlike(word, matcher))]
        for word in inside if box in fitted else ():
            word.uncompared = _is_well_formed(word) and matcher.matches(word.glyphs) is None
        compared = [word for word in inside if word in unlike or not word.uncompared]
        if unlike and 2 * sum(len(word.glyphs) for word in unlike) >= sum(len(word.glyphs) for word in compared):
            # Short words match any ink by chance. They count as lost too, unless the box has real print in it.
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
    """Where no box was found, a word that adjoins lost words and is unlike its ink lies under their label."""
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
    margins = (text.x0 - own.x0, own.x1 - text.x1)
    return all(-_INSET_EMS * run.size < margin < _OUTSET_EMS * run.size for margin in margins)


def _has_straight_sides(raster: Raster, box: Box) -> bool:
    """Whether ink runs unbroken along both long sides of a box. Heavy print can pass for a box, but has gaps there."""
    pixels = raster.crop(box.grown(_SIDE_PIXELS / 2 / raster.scale))
    pixels = pixels if box.width >= box.height else pixels.T
    if min(pixels.shape) <= 2 * _SIDE_PIXELS:
        return False
    paper = int(np.percentile(raster.crop(box.grown(box.height)), 90))
    inner = pixels[:, _SIDE_PIXELS:-_SIDE_PIXELS]
    sides = (inner[:_SIDE_PIXELS].min(axis=0), inner[-_SIDE_PIXELS:].min(axis=0))
    inked = (side < min(paper - EDGE_LEVELS, (paper + np.median(side)) / 2) for side in sides)
    return all(each.mean() > _UNBROKEN_SHARE for each in inked)


def _is_well_formed(word: OcrWord) -> bool:
    """Whether it is a word, a number or an identifier such as X4K21. Other text may be a misreading of a label."""
    first, last = word.glyphs[0], word.glyphs[-1]
    squeezed = last.end - first.start < _NARROWEST_LETTER_EMS * first.run.size * len(word.glyphs)
    return not squeezed and _WELL_FORMED.search(spell(word.glyphs)) is not None


def _is_unlike(word: OcrWord, matcher: WordMatcher) -> bool:
    if not _is_well_formed(word):
        return False
    blank_share = len(word.blank) / len(word.glyphs)
    if blank_share > _PARTLY_BLANK_SHARE:
        return True
    matches = matcher.matches(word.glyphs)
    return matches is False or (matches is None and blank_share > _UNCOMPARED_BLANK_SHARE)


def _is_printed(word: OcrWord, matcher: WordMatcher) -> bool:
    """Whether an OCR word is a whole word that closely matches its ink, and is not the box's label."""
    text = spell(word.glyphs)
    whole = len(text) > SHORT_WORD_LETTERS and not word.blank and not is_label(text, PLACEHOLDERS)
    return whole and bool(matcher.matches(word.glyphs, closely=True))
