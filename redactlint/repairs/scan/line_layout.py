"""Lay out a scanned line in whole pixels from what does not depend on the secret: words, an anchor and gaps' cells."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.line import ScanLine, ScanWord
from redactlint.locate.scan.page import LineExtent
from redactlint.locate.thresholds import RAGGED_EMS
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.style import WHOLE_CELLS, Grid, LineStyle

_NO_ROOM = "its line in the scan has no room for the new gap"

_HARDEST_SQUEEZE_RATIO = 0.3
_SQUEEZE_STEP_RATIO = 0.05
_SPACE_EMS = 0.3  # the word space that is set beside a mark
_TIGHTEST_SPACE_EMS, _LOOSEST_SPACE_EMS = 0.2, 0.8
_ABUTTING_EMS = 0.14  # print nearer to a mark than this is part of the same word
_ABUTTING_SPACE_EMS = 0.08  # the space that such print is given
_TAB_EMS = 0.6  # a wider space is a tab, and keeps its width
_TYPED_SPACE_EMS = 3.0  # the length of a wider space cannot be guessed, so it gives no width away
_WIPE_MARGIN_EMS = 0.6  # wiped beyond the ends of the line
_SAME_EDGE_EMS = 0.5
_SAME_MIDDLE_EMS = 0.8
_FLUSH_EMS = 0.2  # between the ends of justified lines
_OVERRUN_EMS = 2.0  # by which a line may run into the margin
_PAGE_EDGE_EMS = 1.5  # kept clear at the edge of the page
_CLEARANCE_EMS = 0.15  # kept clear beside other ink
_NEARBY_EMS = 8.0  # up or down, within which lines are neighbours
_FEWEST_FULL_LINES = 3
_SHORTEST_FULL_LINE_EMS = 14.0  # a shorter line is neither wrapped nor justified


@dataclass(eq=False)
class Placed:
    word: ScanWord
    start: int
    end: int
    cells: int = 0
    grid: Grid = WHOLE_CELLS
    widened: bool = False


@dataclass
class ScanLayout:
    line: ScanLine
    words: list[Placed]
    low: int  # `low` and `high` bound the columns that are redrawn. They do not depend on where the words stood.
    high: int
    wraps: bool  # whether the line may have been broken because it was full
    left_aligned: bool
    unmoved: bool  # whether print follows the line closely, at a place where no other line starts


def laid_out(line: ScanLine, style: LineStyle, widen: Mapping[Mark, int | None]) -> ScanLayout | None:
    """None if there is no room. `widen` gives the words to cover on either side of a mark, or None for its line."""
    em, words = line.em, _widened(line.words, widen)
    anchor = _Anchor(line)
    lengths = {word: (word.end - word.start) / em for word in words if word.marks}
    grids = {word: (style.grid_of(word.marks[0]) or WHOLE_CELLS).for_length(ems) for word, ems in lengths.items()}
    counts = {word: grid.cells(lengths[word]) for word, grid in grids.items()}
    spaces = _spaces(words, em, anchor)

    def width_of(word: ScanWord) -> int:
        return round(counts[word] * grids[word].cell * em) if word.marks else word.end - word.start

    spare_cells = {word: grid.spare_cells(counts[word]) for word, grid in grids.items()}
    spacing = sum(_SPACE_EMS * em if anchor.align is Align.JUSTIFY else space for space in spaces)
    while sum(map(width_of, words)) + spacing > min(anchor.room, anchor.edge) and any(spare_cells.values()):
        widest = max(spare_cells, key=spare_cells.__getitem__)
        spare_cells[widest] -= 1
        counts[widest] -= 1
    cells, widths = [counts.get(word, 0) for word in words], list(map(width_of, words))
    elastic = [index for index, space in enumerate(spaces) if _TIGHTEST_SPACE_EMS * em <= space < anchor.widest_space]
    spare = anchor.room - sum(widths) - sum(spaces)
    if elastic and (anchor.align is Align.JUSTIFY or spare < 0):
        even = (sum(spaces[index] for index in elastic) + spare) / len(elastic)
        even = _SPACE_EMS * em if even > _LOOSEST_SPACE_EMS * em else max(_TIGHTEST_SPACE_EMS * em, even)
        spaces = [even if index in elastic else space for index, space in enumerate(spaces)]
    if (over := sum(widths) + sum(spaces) - anchor.room) > em / 2:  # narrow the gaps, since print cannot be squeezed
        gaps = sum(width for width, count in zip(widths, cells, strict=True) if count)
        squeeze = max(_HARDEST_SQUEEZE_RATIO, math.floor((1 - over / gaps) / _SQUEEZE_STEP_RATIO) * _SQUEEZE_STEP_RATIO)
        widths = [round(width * squeeze) if count else width for width, count in zip(widths, cells, strict=True)]
    length = sum(widths) + sum(spaces)
    pen = anchor.align.start_of(anchor.at, length)
    if pen < anchor.low - 1 or pen + length > anchor.high + 1:
        return None
    placed = []
    for word, width, count, space in zip(words, widths, cells, [*spaces, 0.0], strict=True):
        placed.append(
            Placed(word, round(pen), round(pen) + width, count, grids.get(word, WHOLE_CELLS), word not in line.words)
        )
        pen += width + space
    fixed_start = anchor.align in (Align.LEFT, Align.JUSTIFY)
    low = max(line.low, min(anchor.at if fixed_start else anchor.low, line.words[0].start) - _WIPE_MARGIN_EMS * em)
    high = min(line.high, max(anchor.high, line.words[-1].end) + _WIPE_MARGIN_EMS * em)
    return ScanLayout(line, placed, int(low), int(high), anchor.wraps, anchor.align is Align.LEFT, anchor.unmoved)


def why_unmovable(line: ScanLine | str, style: LineStyle, widen: Mapping[Mark, int | None]) -> str | None:
    """Why a mark's line cannot be typeset again, if it cannot. A string in place of the line is already the reason."""
    if isinstance(line, str):
        return line
    return None if laid_out(line, style, widen) else _NO_ROOM


def _widened(words: list[ScanWord], widen: Mapping[Mark, int | None]) -> list[ScanWord]:
    taken: set[int] = set()
    for index, word in enumerate(words):
        for reach in (widen[mark] or len(words) for mark in word.marks if mark in widen):
            taken |= set(range(max(0, index - reach), min(len(words), index + reach + 1)))
    result: list[ScanWord] = []
    for index, word in enumerate(words):
        if index in taken and index - 1 in taken:
            result[-1] = ScanWord(result[-1].start, word.end, result[-1].marks + word.marks)
        else:
            result.append(word)
    return result


def _spaces(words: list[ScanWord], em: float, anchor: _Anchor) -> list[float]:
    """The spaces between words. One beside a mark depends on the secret, so it is given a standard width."""
    spaces, first = [], next(word for word in words if word.marks)
    for left, right in pairwise(words):
        space: float = right.start - left.end
        tab = right is first and space > _TAB_EMS * em and anchor.align is Align.LEFT
        if (left.marks or right.marks) and not tab:
            space = (_ABUTTING_SPACE_EMS if space < _ABUTTING_EMS * em else _SPACE_EMS) * em
        spaces.append(round(space) if anchor.align is not Align.JUSTIFY else space)
    return spaces


class _Anchor:
    """How a line is aligned, judged by the lines around it. Its own ends only select among their edges."""

    def __init__(self, line: ScanLine) -> None:
        scan, em, first, last = line.scan, line.em, line.words[0], line.words[-1]
        drift = scan.slope * line.row_at(first.start)
        others = [LineExtent(each.start - drift, each.end - drift, each.height) for each in scan.extents]
        nearby = [each for each in others if abs(each.height - line.baseline) < _NEARBY_EMS * em]
        lefts = [each.start for each in others if abs(each.start - first.start) < _SAME_EDGE_EMS * em]
        body = (min((e.start for e in others), default=0.0), max((e.end for e in others), default=scan.canvas.width))
        margin = max(body[1], scan.canvas.width - body[0] if body[0] < scan.canvas.width / 4 else 0)
        low = line.low + _CLEARANCE_EMS * em if line.low < first.start else line.low
        high = line.high - _CLEARANCE_EMS * em if line.high > last.end else line.high
        self.low = min(max(low, body[0] - _OVERRUN_EMS * em, _PAGE_EDGE_EMS * em), first.start)
        self.high = max(min(high, margin + _OVERRUN_EMS * em, scan.canvas.width - _PAGE_EDGE_EMS * em), last.end)
        self.align, self.at = Align.LEFT, _median(lefts) if first.marks and lefts else float(first.start)
        self.at = max(self.at, self.low)
        self.room, self.widest_space = min(self.high, max(margin, self.at) + em) - self.at, _TAB_EMS * em
        full = sum(each.end > margin - 2 * RAGGED_EMS * em for each in others) >= _FEWEST_FULL_LINES
        self.edge = body[1] - self.at if full else math.inf  # the length at which it would pass the other lines
        following = line.next_print
        self.unmoved = following - last.end < _TYPED_SPACE_EMS * em and all(
            abs(each.start - following) > _SAME_EDGE_EMS * em for each in others
        )
        long = last.end - first.start > _SHORTEST_FULL_LINE_EMS * em
        self.wraps = (
            long
            and any(each.end < last.end + RAGGED_EMS * em for each in nearby)
            and last.end > min(margin, line.high) - 2 * RAGGED_EMS * em
        )
        level = (each for each in nearby if abs(each.end - last.end) < _FLUSH_EMS * em)
        flush = [each.end for each in level if each.end - each.start > _SHORTEST_FULL_LINE_EMS * em]
        reach = (each.end for each in nearby if each.start < last.end)
        if long and len(flush) > 1 and max(reach) < last.end + _SAME_EDGE_EMS * em:
            self.align, self.room = Align.JUSTIFY, _median(flush) - self.at
            self.widest_space = 2 * _LOOSEST_SPACE_EMS * em
        elif not lefts and first.start > body[0] + RAGGED_EMS * em / 2:
            middles = (scan.canvas.width / 2, sum(body) / 2, (line.low + line.high) / 2)
            if near := [each for each in middles if abs(2 * each - first.start - last.end) < 2 * _SAME_MIDDLE_EMS * em]:
                self.align, self.at, self.edge = Align.CENTRE, near[0], math.inf
                self.room = 2 * min(self.at - self.low, self.high - self.at)
            elif any(abs(edge - last.end) < _SAME_EDGE_EMS * 2 * em for edge in (margin, body[1])):
                self.align, self.at, self.room = Align.RIGHT, last.end, last.end - self.low
                self.edge = math.inf


def _median(values: list[float]) -> float:
    return float(round(statistics.median_high(values)))
