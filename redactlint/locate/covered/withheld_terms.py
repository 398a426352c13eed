"""Find withheld terms among the glyphs of one page, and make a pending mark of each occurrence."""

from __future__ import annotations

import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from redactlint.locate.marks.model import PAINTED_LAST, Kind, Mark, Patch
from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.colour import BLACK
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Page
from redactlint.why import Why
from redactlint.withheld import Source, Terms

_OCR_MARGIN_EMS = 0.12  # by which print may reach beyond the OCR text that stands for it


@dataclass(eq=False)
class Occurrence:
    source: Source
    glyphs: list[Glyph]

    @property
    def box(self) -> Box:
        return Box.joining(glyph.box for glyph in self.glyphs)

    def marks(self) -> Iterator[Mark]:
        """The pending marks that would redact this occurrence: one for each line that it is on."""
        for _, group in groupby(self.glyphs, lambda g: (g.run.frame, round(2 * g.run.baseline / (g.run.size or 1)))):
            row = list(group)
            run, box = row[0].run, Box.joining(glyph.band() for glyph in row)
            margin = _OCR_MARGIN_EMS * run.size if run.invisible else 0.0
            patch = Patch(run.frame.corners_of(box.grown(margin)), PAINTED_LAST, BLACK, solid=True)
            yield Mark(patch, Kind.PENDING, row, leaks=True, why=(Why.WITHHELD_TERM,))


def on_page(page: Page, terms: Terms) -> list[Occurrence]:
    """Search the text both in paint order and row by row, since either may be the reading order."""
    painted = [glyph for run in page.runs for glyph in run.glyphs]
    by_row = sorted(painted, key=lambda g: (g.run.frame, -round(g.run.baseline), g.start))
    found: list[Occurrence] = []
    taken: set[Glyph] = set()
    for glyphs in (painted, by_row):
        pieces = [separator(last, glyph) + (glyph.text or " ") for last, glyph in pairwise([*glyphs[:1], *glyphs])]
        ends = list(accumulate(map(len, pieces)))
        for start, end, source in terms.find("".join(pieces)):
            own = glyphs[bisect.bisect(ends, start) : bisect.bisect_left(ends, end) + 1]
            if taken.isdisjoint(own):
                taken.update(own)
                found.append(Occurrence(source, own))
    return found


def separator(one: Glyph, other: Glyph) -> str:
    if one.run.frame != other.run.frame or abs(one.run.baseline - other.run.baseline) > one.run.size / 2:
        return "\n"
    return " " if max(other.start - one.end, one.start - other.end) > WORD_GAP_EMS * one.run.size else ""
