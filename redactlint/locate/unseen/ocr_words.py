"""The words of an OCR layer, and whether there are strokes in the place of each letter."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph

EDGE_LEVELS, _EDGE_ON_DARK_LEVELS = 20, 45  # the least by which a printed stroke differs from its background
DARK_LEVEL = 90  # a background below this is dark
_CORE_LOW_EMS, _CORE_HIGH_EMS = 0.08, 0.45  # above the baseline: where strokes are sought
_SLACK_EMS = 0.1  # an OCR engine places a word well, and its letters only roughly
_MOSTLY_BLANK_SHARE = 0.6  # a word with this share of blank glyphs has lost its print
_IN_BOX_SHARE = 0.5
SHORT_WORD_LETTERS = 3


@dataclass(eq=False)
class OcrWord:
    glyphs: list[Glyph]
    blank: list[Glyph]  # the glyphs with no stroke in their place
    lost: bool = False
    box: Box | None = None  # the box that hides the word's print
    uncompared: bool = False  # whether it is in a fitted box, with ink that may be its print or may be a label

    @cached_property
    def core(self) -> Box:
        return Box.joining((self.glyphs[0].core, self.glyphs[-1].core))

    @property
    def is_mostly_blank(self) -> bool:
        return len(self.blank) >= _MOSTLY_BLANK_SHARE * len(self.glyphs)

    def is_in(self, box: Box) -> bool:
        return self.core.share_in(box) > _IN_BOX_SHARE

    def follows(self, other: OcrWord) -> bool:
        first, last = self.glyphs[0], other.glyphs[-1]
        return max(abs(first.start - last.end) / 2, abs(first.run.baseline - last.run.baseline)) < first.run.size


def core_band(glyphs: list[Glyph], rise: float) -> Box:
    """The page box in which the strokes of glyphs are sought, moved up by `rise` ems."""
    band = Box.joining(glyph.band(_CORE_LOW_EMS + rise, _CORE_HIGH_EMS + rise) for glyph in glyphs)
    return band.transformed(glyphs[0].run.frame.to_page)


def blank_glyphs(raster: Raster, word: list[Glyph], rise: float = 0.0) -> Iterator[Glyph]:
    run, box = word[0].run, core_band([word[0], word[-1]], rise)
    horizontal = abs(run.frame.cos) > abs(run.frame.sin)
    if run.context.off or not box.meets(run.context.clip.box):
        yield from word
        return
    steps = np.flatnonzero(strokes_in(raster, box, horizontal)) + 1.5
    rows, columns = raster.window(box)
    x = raster.box.x0 + (columns.start + steps) / raster.scale if horizontal else box.centre[0]
    y = box.centre[1] if horizontal else raster.box.y1 - (rows.start + steps) / raster.scale
    along = sorted(np.ravel(x * run.frame.cos + y * run.frame.sin).tolist())
    slack = _SLACK_EMS * run.size
    yield from (g for g in word if bisect(along, g.start - slack) == bisect(along, g.end + slack))


def strokes_in(raster: Raster, box: Box, horizontal: bool) -> np.ndarray:
    """Where along a box the tone changes sharply. A rule or the top of a bar runs along it, and does not count."""
    pixels = raster.crop(box) if not box.empty else raster.pixels[:0, :0]
    pixels = (pixels if horizontal else pixels.T).astype(np.int16)
    if not pixels.size or pixels.shape[1] < 3:
        return np.zeros(0, bool)
    left, right = pixels[:, :-2], pixels[:, 2:]
    edge = np.where(np.maximum(left, right) < DARK_LEVEL, _EDGE_ON_DARK_LEVELS, EDGE_LEVELS)
    return np.asarray((np.abs(left - right) > edge).any(axis=0))
