"""A page's text as pieces with places, and the orders in which a reader may take them."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.geometry import Box, Frame

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph

_SAME_ROW_EMS = 0.5  # between the baselines of one row
_CELL_GAP_EMS = 1.5  # a wider space parts cells or columns
_NEXT_LINE_EMS = 3.2  # the furthest down that a wrapped line goes on, as in a double-spaced transcript
_NEXT_ROWS = 12  # in which that line is sought, since other columns have rows of their own
_RAISED_EMS, _SMALLER_RATIO = 0.2, 0.85  # of a footnote mark
_LONGEST_LINE_NUMBER_FIGURES = 3
_TOP_ROWS, _BOTTOM_ROWS = 8, 14  # within which the body of a page begins and ends, among its headers and footnotes


class Piece(NamedTuple):
    """One glyph, or one word that OCR read. Positions are in `frame`."""

    text: str
    frame: Frame
    baseline: float
    size: float
    start: float
    end: float
    glyph: Glyph | None = None
    ink: Box | None = None  # for a word from OCR

    @classmethod
    def of(cls, glyph: Glyph) -> Piece:
        run = glyph.run
        return cls(glyph.text or " ", run.frame, run.baseline, abs(run.size) or 1.0, glyph.start, glyph.end, glyph)

    @property
    def from_ocr(self) -> bool:
        """Whether it may be misread, and is only roughly in its place."""
        return self.glyph is None or self.glyph.run.invisible

    @property
    def band(self) -> Box:
        band = self.glyph.band() if self.glyph else self.ink
        assert band is not None
        return band


Pieces = Sequence[Piece]


def has_text(glyph: Glyph) -> bool:
    """Whether its font says which character it is."""
    return bool(glyph.text) and unicodedata.category(glyph.text[0]) not in ("Cc", "Co", "Cn")


def separator(one: Piece, other: Piece) -> str:
    size = max(one.size, other.size)
    if one.frame != other.frame or abs(one.baseline - other.baseline) > _SAME_ROW_EMS * size:
        return "\n"
    gap = max(other.start - one.end, one.start - other.end)
    if gap > _CELL_GAP_EMS * size:
        return "\t"
    is_word = one.glyph is None or other.glyph is None
    return " " if is_word or gap > WORD_GAP_EMS * one.size or _is_raised(other, one) or _is_raised(one, other) else ""


def in_one_word(one: Piece, other: Piece) -> bool:
    """Chinese and Japanese have no spaces, so only letters that have a case, and figures, make a longer word."""
    cased = all(each.isdigit() or each.lower() != each.upper() for each in (one.text[-1], other.text[0]))
    return cased and not separator(one, other)


def box_of(pieces: Pieces) -> Box:
    """On the page."""
    return Box.joining(piece.band.transformed(piece.frame.to_page) for piece in pieces)


def texts_of(pieces: Pieces) -> list[str]:
    """Each piece's text, after what parts it from the piece before."""
    return [
        *(each.text for each in pieces[:1]),
        *(separator(one, other) + other.text for one, other in pairwise(pieces)),
    ]


class ReadingOrders:
    def __init__(self, pieces: Pieces) -> None:
        """`pieces` are in paint order."""
        self._pieces, self._rows = pieces, rows_of_pieces(pieces)
        self._cells = [cells for row in self._rows if (cells := _cells_of(row))]

    def orders(self) -> Iterator[Pieces]:
        """As painted; row by row; the same without line numbers and footnote marks; and down each column."""
        yield self._pieces
        yield [piece for row in self._rows for piece in row]
        yield [piece for cells in self._cells for cell in cells for piece in cell]
        yield from self._columns()

    def edge(self, *, top: bool) -> list[Pieces]:
        """The cells in which the text may go on from the page before, or on to the next."""
        frames = Counter(piece.frame for piece in self._pieces).most_common(1)
        rows = [cells for cells in self._cells if cells[0][0].frame == frames[0][0]]
        return [cell for cells in (rows[:_TOP_ROWS] if top else rows[-_BOTTOM_ROWS:]) for cell in cells]

    def _columns(self) -> Iterator[Pieces]:
        """A column that runs into an earlier one follows it only as far as a name could reach."""
        taken: set[tuple[int, int]] = set()
        for first in ((row, index) for row, cells in enumerate(self._cells) for index in range(len(cells))):
            column, repeated = [first], 0
            while first not in taken and repeated < 2 and (below := self._below(*column[-1])):
                column.append(below)
                repeated += below in taken
            taken.update(column)
            if len(column) > 1:
                yield [piece for row, index in column for piece in self._cells[row][index]]

    def _below(self, row: int, index: int) -> tuple[int, int] | None:
        first, last = self._cells[row][index][0], self._cells[row][index][-1]
        for number, cells in enumerate(self._cells[row + 1 : row + 1 + _NEXT_ROWS], row + 1):
            if cells[0][0].frame != first.frame or first.baseline - cells[0][0].baseline > _NEXT_LINE_EMS * first.size:
                break
            for place, cell in enumerate(cells):
                if cell[0].start < last.end and cell[-1].end > first.start:
                    return number, place
        return None


def _is_raised(piece: Piece, beside: Piece) -> bool:
    return piece.size < _SMALLER_RATIO * beside.size and piece.baseline - beside.baseline > _RAISED_EMS * beside.size


def rows_of_pieces(pieces: Pieces) -> list[list[Piece]]:
    """From the top down. Live text, an OCR layer and our own OCR have separate rows, since one may repeat another."""
    rows: list[list[Piece]] = []
    layered = [((piece.from_ocr, piece.glyph is None), piece) for piece in pieces]
    before = None
    for layer, piece in sorted(layered, key=lambda each: (each[0], each[1].frame, -each[1].baseline)):
        top = rows[-1][0] if before == (layer, piece.frame) else None
        if top and top.baseline - piece.baseline < _SAME_ROW_EMS * min(max(top.size, piece.size), 2 * piece.size):
            rows[-1].append(piece)
        else:
            rows.append([piece])
        before = layer, piece.frame
    return [sorted(row, key=lambda piece: piece.start) for row in rows]


def _cells_of(row: list[Piece]) -> list[list[Piece]]:
    """A row's pieces between wide spaces, without its line number and its footnote marks."""
    inked = [piece for piece in row if not piece.text.isspace()]
    usual = max(inked, key=lambda piece: (round(piece.size), -piece.baseline), default=None)
    inked = [piece for piece in inked if usual and not _is_raised(piece, usual)]
    figures = next((at for at, piece in enumerate(inked) if not piece.text.isdigit()), len(inked))
    is_number = 0 < sum(len(piece.text) for piece in inked[:figures]) <= _LONGEST_LINE_NUMBER_FIGURES
    if is_number and (figures == len(inked) or separator(inked[figures - 1], inked[figures])):
        inked = inked[figures:]
    cells = [inked[:1]] if inked else []
    for one, other in pairwise(inked):
        if separator(one, other) == "\t":
            cells.append([])
        cells[-1].append(other)
    return cells
