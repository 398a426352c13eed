"""Tell whether text that follows a gap stands in a column, and so at a place that does not depend on the secret."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from redactlint.locate.marks.model import Mark
from redactlint.locate.thresholds import BOX_PADDING_POINTS, COLUMN_GAP_EMS
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import Glyph, Page

_APART_EMS = 0.5  # a wider space may start a column
_SAME_START_POINTS = 0.3
_NEARBY_EMS = 4.0  # a mark gives the start of its words only roughly, so only rows this near count for it
_NEXT_ROW_EMS = 2.0
_SAME_END_POINTS = 0.6
_OTHER_WIDTH_EMS = 1.0  # marks whose ends differ by more did not hold the same words
_TAB_STOPS_POINTS = (36.0, 1.25 * 72 / 2.54)  # the default steps of word processors
_AT_TAB_STOP_POINTS = 0.1
_FEWEST_AT_MARGIN = 2


class _Piece(NamedTuple):
    """The words and marks between two wide spaces of a row."""

    start: float
    end: float
    row: int
    first: bool
    opens_with_mark: bool
    marked: bool
    after_mark: float | None  # where the nearest mark before it on its row ends


class ColumnEdges:
    def __init__(self, page: Page, marks: Sequence[Mark], unseen: Collection[Glyph]) -> None:
        self._page, self._marks = page, marks
        self._left_out = {*unseen, *(glyph for mark in marks for glyph in mark.label)}
        self._pieces = cache(lambda frame: list(self._find_pieces(frame)))

    def starts_column(self, frame: Frame, start: float, baseline: float, size: float) -> bool:
        """Whether another row starts something here, with no mark before it or after a mark of another width."""
        level = [each for each in self._pieces(frame) if abs(each.start - start) < _SAME_START_POINTS]
        own = next((each.after_mark for each in level if abs(each.row - baseline) < size / 2), None)
        others = [each.after_mark for each in level if abs(each.row - baseline) >= size / 2]
        if any(each.opens_with_mark for each in level if abs(each.row - baseline) < size / 2):
            near = (each for each in self._pieces(frame) if size / 2 <= abs(each.row - baseline) < _NEARBY_EMS * size)
            others += (each.after_mark for each in near if abs(each.start - start) < BOX_PADDING_POINTS)
        return any(end is None or (own is not None and abs(end - own) > _OTHER_WIDTH_EMS * size) for end in others)

    def is_public(self, frame: Frame, start: float, end: float, baseline: float, size: float) -> bool:
        """Whether these ends are those of a column, a tab stop, the right margin or the middle of the page."""
        clear = [each for each in self._pieces(frame) if each.after_mark is None and not each.marked]
        lefts = [each.start for each in clear if each.first]
        margins = {
            left for left in lefts if sum(abs(left - o) < _AT_TAB_STOP_POINTS for o in lefts) >= _FEWEST_AT_MARGIN
        }
        stops = (abs(start - left + step / 2) % step - step / 2 for left in margins for step in _TAB_STOPS_POINTS)
        sheet = frame.box_of(self._page.box.corners)
        inner = [each for each in clear if not each.first and abs(each.row - baseline) >= size / 2]
        ends = [*(each.end for each in inner), *(sheet.x1 - (left - sheet.x0) for left in margins)]
        middles = [*((each.start + each.end) / 2 for each in inner), sheet.centre[0]]
        return (
            self.starts_column(frame, start, baseline, size)
            or any(abs(off) < _AT_TAB_STOP_POINTS for off in stops)
            or any(abs(each - end) < _SAME_END_POINTS for each in ends)
            or any(abs(each - (start + end) / 2) < _SAME_END_POINTS for each in middles)
        )

    def spans_columns(self, frame: Frame, box: Box, size: float) -> bool:
        """Whether a box lies under two entries of the row above it, such as a table's headings."""
        above = (each for each in self._pieces(frame) if 0 < each.row - box.y1 + size / 2 < _NEXT_ROW_EMS * size)
        over = sorted((each.row, each.start, each.end) for each in above if not each.marked)
        over = [(row, start, end) for row, start, end in over if box.x0 < (start + end) / 2 < box.x1]
        return any(one[0] == other[0] and other[1] - one[2] > COLUMN_GAP_EMS * size for one, other in pairwise(over))

    def _find_pieces(self, frame: Frame) -> Iterator[_Piece]:
        """A mark with no text beside it has a row of its own."""
        rows: dict[int, list[tuple[float, float, float, bool]]] = defaultdict(list)
        for run in (run for run in self._page.runs if run.frame == frame and not run.invisible):
            shown = (glyph for glyph in run.glyphs if not glyph.blank and glyph not in self._left_out)
            rows[round(run.baseline)] += ((glyph.start, glyph.end, run.size, False) for glyph in shown)
        for box in (mark.patch.within(frame) for mark in self._marks):
            through = [row for row in rows if box.y0 - 1 <= row < box.y1 - min(box.height, 12) / 2]
            for row in through or [round(box.y0 + box.height / 4)]:
                rows[row].append((box.x0, box.x1, min(box.height, 12), True))
        for row, spans in rows.items():
            piece, mark_end = None, None
            for start, end, size, is_mark in sorted(spans):
                if piece and start - piece.end < _APART_EMS * size:
                    piece = piece._replace(end=max(piece.end, end), marked=piece.marked or is_mark)
                else:
                    if piece:
                        yield piece
                    piece = _Piece(start, end, row, piece is None, is_mark, is_mark, mark_end)
                mark_end = end if is_mark else mark_end
            if piece:
                yield piece
