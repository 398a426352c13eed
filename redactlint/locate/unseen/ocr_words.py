"""The words of an OCR layer, and whether there are strokes in the place of each letter."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.geometry import Box

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph

EDGE, _EDGE_ON_DARK = 20, 45
"""Grey levels by which the side of a printed stroke differs from its ground, at the least."""
DARK = 90
"""The grey level below which a ground is dark."""
CORE, _SLACK = (0.08, 0.45), 0.1
"""Ems: the heights at which strokes are sought, and how far a letter may be off."""
MOSTLY_BLANK, MOSTLY_INSIDE = 0.6, 0.5
"""The share of a word that is blank if its print is gone, and that lies in a box if it goes with the box."""
SHORT_WORD = 3
"""Letters."""


@dataclass(eq=False)
class OcrWord:
    glyphs: list[Glyph]
    blank: list[Glyph]
    """Those with no stroke in their place."""
    lost: bool = False
    box: Box | None = None
    """The box under which it is lost."""

    @property
    def core(self) -> Box:
        return Box.joining((self.glyphs[0].core, self.glyphs[-1].core))

    def follows(self, other: OcrWord) -> bool:
        first, last = self.glyphs[0], other.glyphs[-1]
        return max(abs(first.start - last.end) / 2, abs(first.run.baseline - last.run.baseline)) < first.run.size


def blank_glyphs(raster: Raster, word: list[Glyph], rise: float = 0.0) -> Iterator[Glyph]:
    run = word[0].run
    band = Box.joining(glyph.band(CORE[0] + rise, CORE[1] + rise) for glyph in (word[0], word[-1]))
    box, level = band.transformed(run.frame.to_page), abs(run.frame.cos) > abs(run.frame.sin)
    if run.context.off or not box.meets(run.context.clip.box):
        yield from word
        return
    steps = np.flatnonzero(strokes_in(raster, box, level)) + 1.5
    rows, columns = raster.window(box)
    x, y = (
        (raster.box.x0 + (columns.start + steps) / raster.scale, box.centre[1])
        if level
        else (box.centre[0], raster.box.y1 - (rows.start + steps) / raster.scale)
    )
    along = sorted(np.ravel(x * run.frame.cos + y * run.frame.sin).tolist())
    # An engine places a word well, and its letters only roughly.
    slack = _SLACK * run.size
    yield from (g for g in word if bisect(along, g.start - slack) == bisect(along, g.end + slack))


def strokes_in(raster: Raster, box: Box, level: bool) -> np.ndarray:
    """Where along a box the tone changes sharply. A rule or the top of a bar runs along it, and does not count."""
    pixels = raster.crop(box) if not box.empty else raster.pixels[:0, :0]
    pixels = (pixels if level else pixels.T).astype(np.int16)
    if not pixels.size or pixels.shape[1] < 3:
        return np.zeros(0, bool)
    left, right = pixels[:, :-2], pixels[:, 2:]
    sharp: np.ndarray = np.abs(left - right) > np.where(np.maximum(left, right) < DARK, _EDGE_ON_DARK, EDGE)
    return np.asarray(sharp.any(axis=0))
