"""Text that paints nothing but stands for ink in the same place: OCR, a drawing's search text, a logo's word.

It is seen while that ink is. Only whether there is print in a word's place is known, not what the print says.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from redactlint.locate.wording import is_legible, spell, words_of
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box

if TYPE_CHECKING:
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
_SAMPLE, _FEWEST_SPACES, _INKED_SPACES = 400, 30, 0.5
"""The words whose spaces are tried, how many spaces it takes to judge, and the share that may fall on print."""
_DRIFT, _FEWEST_DRIFTED, _DRIFTED = 0.42, 8, 0.3
"""Ems by which a layer may lie off its print; and the number and the share of its blank words that must show it."""


@dataclass
class SearchText:
    runs: set[Run] = field(default_factory=set)
    """Those that stand for print."""
    inkless: set[Glyph] = field(default_factory=set)
    """The glyphs of words whose print is gone."""
    partly: set[Glyph] = field(default_factory=set)
    """Glyphs with no print, in words that still have some."""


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


def judge_search_text(renderer: Renderer, runs: Iterable[Run]) -> SearchText:
    words = list(words_of(glyph for run in runs for glyph in run.glyphs))
    blanks = [list(_blank(renderer.look_without_text, word)) for word in words] if words else []
    if 2 * sum(map(len, blanks)) > sum(map(len, words)):  # an OCR layer may have been laid over live text
        blanks = [list(_blank(renderer.look, word)) for word in words]
    blanks = _allowing_for_drift(renderer.look_without_text, words, blanks) if any(blanks) else blanks
    found, on_scan = SearchText(), 2 * sum(map(len, blanks)) < sum(map(len, words))
    for word, blank in zip(words, blanks, strict=True):
        guessed = on_scan or bool(renderer.page.picture_index.near(word[0].box))
        if not blank or (guessed and not is_reading(word, renderer.page)):
            continue
        if len(blank) >= _MOSTLY_BLANK * len(word):
            found.inkless.update(word)
        else:
            found.partly.update(blank)
    standing = {glyph.run for word in words for glyph in word if glyph not in found.inkless}
    found.runs = {glyph.run for word in words for glyph in word} if on_scan else standing
    return found


def is_reading(glyphs: list[Glyph], page: Page) -> bool:
    """Whether OCR text is a reading of words. Engines read specks, rules and the edges of a box as text too."""
    text = "".join(spell(glyphs).split())
    if not is_legible(spell(glyphs)) or sum(char.isalnum() or not char.isascii() for char in text) < _LETTERS * len(
        text
    ):
        return False
    size = max(glyph.run.size for glyph in glyphs)
    starts_a_heading = text[:3].isalnum() and not text[0].islower()
    if size > _LARGEST * page.usual_size and not starts_a_heading:
        return False
    return size * page.unit >= _SMALLEST and sum(glyph.width for glyph in glyphs) < _WIDEST * size * len(glyphs)


def _allowing_for_drift(look: Raster, words: list[list[Glyph]], blanks: list[list[Glyph]]) -> list[list[Glyph]]:
    """Some layers lie well off their print. Bare paper under a word then says nothing, and only a dark blank does."""
    if _is_level(look, words, blanks) and _spaces_agree(look, words):
        return blanks
    return [[glyph for glyph in blank if look.crop(glyph.core).max(initial=0) < _DARK] for blank in blanks]


def _is_level(look: Raster, words: list[list[Glyph]], blanks: list[list[Glyph]]) -> bool:
    """In a layer that is too high or too low, many blank words have print just above or below them."""
    bare = [word for word, blank in zip(words, blanks, strict=True) if len(blank) == len(word)]
    moved = sum(any(2 * len(list(_blank(look, word, rise))) < len(word) for rise in (-_DRIFT, _DRIFT)) for word in bare)
    return moved <= max(_FEWEST_DRIFTED, _DRIFTED * len(bare))


def _spaces_agree(look: Raster, words: list[list[Glyph]]) -> bool:
    """In a layer that is off to one side, the spaces between words fall on print."""
    spaces = [
        Box((one.end + other.start) / 2, one.middle[1], (one.end + other.start) / 2, one.middle[1])
        .grown(_SLACK * one.run.size)
        .transformed(one.run.frame.to_page)
        for (*_, one), (other, *_) in pairwise(words[:_SAMPLE])
        if 0 < other.start - one.end < one.run.size
        and abs(one.run.baseline - other.run.baseline) < _MARGIN * one.run.size
    ]
    inked = sum(int(np.ptp(pixels)) > _DARK for space in spaces if (pixels := look.crop(space)).size)
    return len(spaces) < _FEWEST_SPACES or inked < _INKED_SPACES * len(spaces)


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
