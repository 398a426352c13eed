"""Find withheld terms on a page, and everywhere else in a file."""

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

_LOOSE_OCR = 0.12
"""Ems by which the print may reach beyond the text that stands for it."""


@dataclass(eq=False)
class Occurrence:
    source: Source
    glyphs: list[Glyph]

    @property
    def box(self) -> Box:
        return Box.joining(glyph.box for glyph in self.glyphs)

    def marks(self) -> Iterator[Mark]:
        """Redactions that are yet to be applied: one for each line that it is on."""
        for _, group in groupby(self.glyphs, lambda g: (g.run.frame, round(2 * g.run.baseline / (g.run.size or 1)))):
            row = list(group)
            run, box = row[0].run, Box.joining(glyph.band() for glyph in row)
            corners = run.frame.corners_of(box.grown(_LOOSE_OCR * run.size * run.invisible))
            yield Mark(
                Patch(corners, PAINTED_LAST, BLACK, solid=True), Kind.PENDING, row, leaks=True, why=(Why.WITHHELD_TERM,)
            )


def on_page(page: Page, terms: Terms) -> list[Occurrence]:
    """In the order in which the text is painted, and in that of its rows, since either may be the reader's."""
    painted = [glyph for run in page.runs for glyph in run.glyphs]
    by_row = sorted(painted, key=lambda g: (g.run.frame, -round(g.run.baseline), g.start))
    found: list[Occurrence] = []
    taken: set[Glyph] = set()
    for glyphs in (painted, by_row):
        pieces = [_between(*pair) + (pair[1].text or " ") for pair in pairwise([*glyphs[:1], *glyphs])]
        ends = list(accumulate(map(len, pieces)))
        for start, end, source in terms.find("".join(pieces)):
            own = glyphs[bisect.bisect(ends, start) : bisect.bisect_left(ends, end) + 1]
            if taken.isdisjoint(own):
                taken.update(own)
                found.append(Occurrence(source, own))
    return found


def _between(one: Glyph, other: Glyph) -> str:
    if one.run.frame != other.run.frame or abs(one.run.baseline - other.run.baseline) > one.run.size / 2:
        return "\n"
    return " " * (max(other.start - one.end, one.start - other.end) > WORD_GAP_EMS * one.run.size)
