"""The whole words in a box, and the box on the grid of reports that stands for some words."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

from redactlint.findings import BBOX_GRID, Bbox, on_grid
from redactlint.locate.search.pieces import Piece, Pieces, box_of, in_one_word, rows_of_pieces
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Page


class PageWords:
    def __init__(self, page: Page) -> None:
        self._page = page

    @cached_property
    def _rows(self) -> list[list[Piece]]:
        return rows_of_pieces([Piece.of(glyph) for run in self._page.runs for glyph in run.glyphs])

    @cached_property
    def _places(self) -> dict[Glyph | None, tuple[int, int]]:
        return {piece.glyph: (row, at) for row, pieces in enumerate(self._rows) for at, piece in enumerate(pieces)}

    def within(self, box: Box) -> Iterator[Pieces]:
        """For each row, its words that have the middle of a glyph in `box`, with the spaces between them."""
        found: dict[int, list[int]] = {}
        for row, at in (self._places[glyph] for glyph in self._page.glyphs_in(box) if not glyph.blank):
            found.setdefault(row, []).append(at)
        for row, places in sorted(found.items()):
            pieces, first, last = self._rows[row], min(places), max(places)
            while first and in_one_word(pieces[first - 1], pieces[first]):
                first -= 1
            while last + 1 < len(pieces) and in_one_word(pieces[last], pieces[last + 1]):
                last += 1
            yield pieces[first : last + 1]

    def box_for(self, pieces: Pieces) -> Bbox:
        """The box of a decision about these words of one line: it takes them all, and as little else as it can."""
        exact = box_of(pieces)
        if any(piece.from_ocr for piece in pieces):  # print is erased from the whole box, so it must all be inside
            return on_grid(exact)
        x0, y0, x1, y1 = (edge / BBOX_GRID for edge in exact)
        nearest = (round(x0), round(y0), round(x1), round(y1))
        inward = (math.ceil(x0), math.ceil(y0), math.floor(x1), math.floor(y1))
        boxes = [*(Box(*(BBOX_GRID * edge for edge in each)) for each in (nearest, inward)), Box(*on_grid(exact))]
        wanted = {piece.glyph for piece in pieces if piece.text.strip()}
        taken = {box: {piece.glyph for row in self.within(box) for piece in row} for box in boxes if box.area}
        enough = (box for box, glyphs in taken.items() if wanted <= glyphs)
        return on_grid(min(enough, key=lambda box: len(taken[box]), default=exact))
