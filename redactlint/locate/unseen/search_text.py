"""Text that paints nothing but stands for ink in the same place: OCR, a drawing's search text, a logo's word.

It is seen while that ink is. In a box the ink must also look like the word, since it may be the box's label.
"""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.locate.wording import is_exemption, is_legible, spell, words_of
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.unseen.likeness import Likeness
    from redactlint.pdf.reading.model import Glyph, Page, Run

_EDGE, _EDGE_ON_DARK = 20, 45
"""Grey levels by which the side of a printed stroke differs from its ground, at the least."""
_DARK = 90
_LONGEST_BLANK = 0.9
"""A stretch of text this long, in its own heights, with no stroke in it may be a word that has lost its ink."""
_CORE, _MARGIN, _SLACK = (0.08, 0.45), 0.3, 0.1
"""Ems: the heights at which strokes are sought, what lies above and below those, and how far a letter may be off."""
_MOSTLY_BLANK = 0.6
_LARGEST = 1.7
"""The size of running text, at the most, beside the page's usual size."""
_LETTERS, _SMALLEST, _WIDEST = 0.6, 4.0, 1.1
"""Of a real word: the share that is letters or figures, its least size in points, and its letters' width in ems."""
_DRIFT = 0.42
"""Ems by which a word that lies between two lines is off the print of one."""
_MOSTLY_INSIDE, _CLAIMED = 0.5, 0.3
"""The share of a word that lies in a box if it goes with the box, and that other words take if the place is theirs."""
_INSET, _OUTSET = 0.5, 1.5
"""Ems by which a box that was drawn over words may fall short of them, and may exceed them."""
_SCAN_SHARE = 0.5
"""The share of the page that a scan fills."""
_SHORT_WORD = 3
"""Letters."""
_RISES = (0.5, -0.5, 1.0, -1.0, 1.5, -1.5)
"""The ems above and below a blank word at which its print is sought."""
_BAR_LETTERS, _BAR_SHARE, _LONG_BAR = frozenset("EHIMN1l|"), 0.9, 8
"""What engines take a solid bar for; their share of such a reading; and a length that no word of them has."""
_WELL_FORMED = re.compile(r"[^\W\d_]{4}|\d[\d,./-]{2}\d")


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


@dataclass(eq=False)
class _Word:
    glyphs: list[Glyph]
    blank: list[Glyph]
    """Those with no stroke in their place."""
    lost: bool = False
    box: Box | None = None
    """The box under which it is lost."""

    @property
    def core(self) -> Box:
        return Box.joining((self.glyphs[0].core, self.glyphs[-1].core))

    def follows(self, other: _Word) -> bool:
        first, last = self.glyphs[0], other.glyphs[-1]
        return max(abs(first.start - last.end) / 2, abs(first.run.baseline - last.run.baseline)) < first.run.size


def all_have_ink(renderer: Renderer, texts: list[PageObject]) -> bool:
    """Whether there are strokes all along each object, so that the page need not be interpreted on their account."""
    look = renderer.look_without_text
    for text in texts:
        a, b, *_ = text.matrix()
        level, box = abs(a) >= abs(b), text.box
        if not box.area or not text.window.box.grown(2).contains(box) or text.blended:
            return False
        dx, dy = (0, _MARGIN * box.height) if level else (_MARGIN * box.width, 0)
        strokes = np.flatnonzero(_strokes(look, Box(box.x0 + dx, box.y0 + dy, box.x1 - dx, box.y1 - dy), level))
        length, height = (look.scale * side for side in ((box.width, box.height) if level else (box.height, box.width)))
        if len(strokes) < 2 or np.diff(strokes, prepend=0, append=length).max() > _LONGEST_BLANK * height:
            return False
    return True


def judge_search_text(renderer: Renderer, runs: Iterable[Run], boxes: Sequence[Box]) -> SearchText:
    """`boxes` are the rectangles in the page's pictures, whose labels and outlines are ink but not print."""
    page, look = renderer.page, renderer.look_without_text
    words = [_Word(each, list(_blank(look, each))) for each in words_of(g for run in runs for g in run.glyphs)]
    if not _mostly_printed(words):  # an OCR layer may have been laid over live text
        look = renderer.look
        words = [_Word(each.glyphs, list(_blank(look, each.glyphs))) for each in words]
    if not any(word.blank for word in words) and not boxes:
        return SearchText({glyph.run for word in words for glyph in word.glyphs})
    from redactlint.locate.unseen.likeness import Likeness

    likeness = Likeness(look, [word.glyphs for word in words if not word.blank])
    found = SearchText()
    drifted = _allow_for_drift(look, words, boxes) if page.pictures and likeness.is_off_its_print else []
    on_scan = _mostly_printed(words) or _is_all_search_text(page)
    for group in _lost(words, boxes, likeness):
        glyphs = [glyph for word in group for glyph in word.glyphs]
        guessed = on_scan or bool(page.picture_index.near(group[0].core))
        if guessed and not any(is_reading(each, page) for each in (glyphs, *(word.glyphs for word in group))):
            found.excused |= dict.fromkeys(glyphs if is_legible(spell(glyphs)) else (), Why.OCR_NOISE)
        elif guessed and (_is_between_lines(look, group) or _has_print_nearby(group, words, likeness)):
            found.excused |= dict.fromkeys(glyphs, Why.OFF_ITS_PRINT)
        else:
            found.inkless.update(glyphs)
            found.boxed.update(glyphs if group[0].box and _is_fitted(group[0].box, group) else ())
    found.excused |= {glyph: Why.OFF_ITS_PRINT for glyph in drifted if glyph not in found.inkless}
    partly = (word for word in words if word.blank and not word.lost and is_reading(word.glyphs, page))
    found.partly = {glyph for word in partly for glyph in word.blank}
    found.runs = {glyph.run for word in words for glyph in word.glyphs if on_scan or glyph not in found.inkless}
    return found


def is_reading(glyphs: list[Glyph], page: Page) -> bool:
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
    pictured = sum(picture.box.clipped(page.box).area for picture in page.pictures) > _SCAN_SHARE * page.box.area
    return pictured and 2 * sum(run.invisible for run in page.runs) > len(page.runs)


def _mostly_printed(words: list[_Word]) -> bool:
    return 2 * sum(len(word.blank) for word in words) < sum(len(word.glyphs) for word in words)


def _lost(words: list[_Word], boxes: Sequence[Box], likeness: Likeness) -> Iterator[list[_Word]]:
    """The words whose print is gone: those of each box together, and the others by their runs along a line."""
    for word in words:
        word.lost = len(word.blank) >= _MOSTLY_BLANK * len(word.glyphs)
    index = BoxIndex((word.core, word) for word in words)
    for box in boxes:
        inside = [word for word in index.near(box) if not word.box and word.core.share_in(box) > _MOSTLY_INSIDE]
        fitted = bool(inside) and _is_fitted(box, inside)
        unlike = [word for word in inside if word.lost or (fitted and _is_unlike(word, likeness))]
        if unlike and 2 * sum(len(word.glyphs) for word in unlike) >= sum(len(word.glyphs) for word in inside):
            group = [word for word in inside if word in unlike or not _is_label_read(word, likeness)]
            for word in group:
                word.lost, word.box = True, box
            yield group
    rows: list[list[_Word]] = []
    for position, word in enumerate(words):
        if word.lost and not word.box:
            if rows and words[position - 1] is rows[-1][-1] and word.follows(rows[-1][-1]):
                rows[-1].append(word)
            else:
                rows.append([word])
    yield from rows


def _is_fitted(box: Box, words: list[_Word]) -> bool:
    """Whether a box begins and ends with the words, as a shaded cell or a banner does not."""
    run = words[0].glyphs[0].run
    own, text = (each.transformed(run.frame.from_page) for each in (box, Box.joining(word.core for word in words)))
    return all(-_INSET * run.size < margin < _OUTSET * run.size for margin in (text.x0 - own.x0, own.x1 - text.x1))


def _is_unlike(word: _Word, likeness: Likeness) -> bool:
    """A misreading of a label is unlike its ink too, so the text must have the form of a word or a number."""
    return _WELL_FORMED.search(spell(word.glyphs)) is not None and likeness.matches(word.glyphs) is False


def _is_label_read(word: _Word, likeness: Likeness) -> bool:
    """Short words match any ink by chance."""
    text = spell(word.glyphs)
    return is_exemption(text) or (len(text) > _SHORT_WORD and not word.blank and bool(likeness.matches(word.glyphs)))


def _is_between_lines(look: Raster, group: list[_Word]) -> bool:
    """Whether the words lie on the paper between two lines, so that print runs all along just above or below them."""
    if group[0].box or np.median(look.crop(group[0].core.grown(1))) < _DARK:
        return False
    letters = sum(len(word.glyphs) for word in group)
    blank = (sum(len(list(_blank(look, word.glyphs, rise))) for word in group) for rise in (-_DRIFT, _DRIFT))
    return min(blank) < (1 - _MOSTLY_BLANK) * letters / 2


def _has_print_nearby(group: list[_Word], words: list[_Word], likeness: Likeness) -> bool:
    """Whether the words are printed a line or so away, where the layer has no words of its own."""
    long = [word for word in group if len(word.glyphs) > _SHORT_WORD]
    if not long or group[0].box:
        return False
    others = BoxIndex((word.core, word.core) for word in words if not word.lost)

    def is_printed(word: _Word, rise: float) -> bool:
        there = Box.joining(glyph.band(_CORE[0] + rise, _CORE[1] + rise) for glyph in word.glyphs)
        there = there.transformed(word.glyphs[0].run.frame.to_page)
        claimed = sum(there.share_in(box) for box in others.near(there)) > _CLAIMED
        return not claimed and bool(likeness.matches(word.glyphs, rise))

    return any(all(is_printed(word, rise) for word in long) for rise in _RISES)


def _allow_for_drift(look: Raster, words: list[_Word], boxes: Sequence[Box]) -> list[Glyph]:
    """In a layer that lies well off its print, bare paper under a word says nothing. Only a box or a dark blank does.

    Returns the glyphs of the blank words that this lets off.
    """
    loose = [word for word in words if not any(word.core.share_in(box) > _MOSTLY_INSIDE for box in boxes)]
    bare = [word for word in loose if len(word.blank) >= _MOSTLY_BLANK * len(word.glyphs)]
    for word in loose:
        word.blank = [glyph for glyph in word.blank if look.crop(glyph.core).max(initial=0) < _DARK]
    return [glyph for word in bare if not word.blank for glyph in word.glyphs]


def _blank(look: Raster, word: list[Glyph], rise: float = 0.0) -> Iterator[Glyph]:
    run = word[0].run
    band = Box.joining(glyph.band(_CORE[0] + rise, _CORE[1] + rise) for glyph in (word[0], word[-1]))
    box, level = band.transformed(run.frame.to_page), abs(run.frame.cos) > abs(run.frame.sin)
    if run.context.off or not box.meets(run.context.clip.box):
        yield from word
        return
    steps = np.flatnonzero(_strokes(look, box, level)) + 1.5
    rows, columns = look.window(box)
    x, y = (
        (look.box.x0 + (columns.start + steps) / look.scale, box.centre[1])
        if level
        else (box.centre[0], look.box.y1 - (rows.start + steps) / look.scale)
    )
    along = sorted(np.ravel(x * run.frame.cos + y * run.frame.sin).tolist())
    # An engine places a word well, and its letters only roughly.
    slack = _SLACK * run.size
    yield from (g for g in word if bisect(along, g.start - slack) == bisect(along, g.end + slack))


def _strokes(look: Raster, box: Box, level: bool) -> np.ndarray:
    """Where along a box the tone changes sharply. A rule or the top of a bar runs along it, and does not count."""
    pixels = look.crop(box) if not box.empty else look.pixels[:0, :0]
    pixels = (pixels if level else pixels.T).astype(np.int16)
    if not pixels.size or pixels.shape[1] < 3:
        return np.zeros(0, bool)
    left, right = pixels[:, :-2], pixels[:, 2:]
    sharp: np.ndarray = np.abs(left - right) > np.where(np.maximum(left, right) < _DARK, _EDGE_ON_DARK, _EDGE)
    return np.asarray(sharp.any(axis=0))
