"""Lay a line of a scan out afresh, in whole pixels, from public facts: its words, an anchor and each gap's cells."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.line import ScanLine, ScanWord
from redactlint.locate.scan.page import LineExtent
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.style import WHOLE_CELLS, Grid

_NO_ROOM = "its line in the scan has no room for the new gap"

_HARDEST_SQUEEZE, _SQUEEZE_STEP = 0.3, 0.05
# Ems.
_SPACE, _TIGHTEST, _LOOSEST = 0.3, 0.2, 0.8
_ABUTS, _CLOSE, _TAB = 0.14, 0.08, 0.6  # a hole beside a mark: at most, as it is set anew, and at least
_SAME_EDGE, _SAME_MIDDLE, _FLUSH = 0.5, 0.8, 0.2
_OVERRUN, _PAGE_EDGE, _CLEARANCE = 2.0, 1.5, 0.15
_NEARBY, _RAGGED, _NARROWEST = 8.0, 8.0, 14.0


@dataclass
class Placed:
    word: ScanWord
    start: int
    end: int
    cells: int = 0
    widened: bool = False


@dataclass
class ScanLayout:
    line: ScanLine
    words: list[Placed]
    low: int
    high: int
    """The columns between which the line is made anew. They do not depend on where its words stood."""
    wraps: bool
    """Whether it may have been broken where it was full."""
    held_left: bool
    grid: Grid


def laid_out(line: ScanLine, grid: Grid | None, widen: Mapping[Mark, int | None]) -> ScanLayout | None:
    """None if there is no room. `widen` gives the words to take in beside a mark, or None for its whole line."""
    em, words = line.em, _widened(line.words, widen)
    anchor, grid = _Anchor(line), grid or WHOLE_CELLS
    cells = [grid.cells((word.end - word.start) / em) if word.marks else 0 for word in words]
    widths = [round(n * grid.cell * em) if n else word.end - word.start for word, n in zip(words, cells, strict=True)]
    holes = _holes(words, em, anchor)
    elastic = [index for index, hole in enumerate(holes) if _TIGHTEST * em <= hole < anchor.widest_space]
    spare = anchor.room - sum(widths) - sum(holes)
    if elastic and (anchor.align is Align.JUSTIFY or spare < 0):
        even = (sum(holes[index] for index in elastic) + spare) / len(elastic)
        even = _SPACE * em if even > _LOOSEST * em else max(_TIGHTEST * em, even)
        holes = [even if index in elastic else hole for index, hole in enumerate(holes)]
    if (over := sum(widths) + sum(holes) - anchor.room) > em / 2:  # the gaps give way, since print cannot be squeezed
        gaps = sum(width for width, count in zip(widths, cells, strict=True) if count)
        squeeze = max(_HARDEST_SQUEEZE, math.floor((1 - over / gaps) / _SQUEEZE_STEP) * _SQUEEZE_STEP)
        widths = [round(width * squeeze) if count else width for width, count in zip(widths, cells, strict=True)]
    length = sum(widths) + sum(holes)
    pen = anchor.at - length * {Align.RIGHT: 1.0, Align.CENTRE: 0.5}.get(anchor.align, 0.0)
    if pen < anchor.low - 1 or pen + length > anchor.high + 1:
        return None
    placed = []
    for word, width, count, hole in zip(words, widths, cells, [*holes, 0.0], strict=True):
        placed.append(Placed(word, round(pen), round(pen) + width, count, word not in line.words))
        pen += width + hole
    held = anchor.align in (Align.LEFT, Align.JUSTIFY)
    low = max(line.low, min(anchor.at if held else anchor.low, line.words[0].start) - _TAB * em)
    high = min(line.high, max(anchor.high, line.words[-1].end) + _TAB * em)
    return ScanLayout(line, placed, int(low), int(high), anchor.wraps, anchor.align is Align.LEFT, grid)


def why_unmovable(line: ScanLine | str, grid: Grid | None, widen: Mapping[Mark, int | None]) -> str | None:
    """Why a mark's line cannot be re-set, if it cannot."""
    return line if isinstance(line, str) else None if laid_out(line, grid, widen) else _NO_ROOM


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


def _holes(words: list[ScanWord], em: float, anchor: _Anchor) -> list[float]:
    """Between visible words they are public, unless the line was justified. Beside a mark they go by the secret."""
    holes, first = [], next(word for word in words if word.marks)
    for left, right in pairwise(words):
        hole: float = right.start - left.end
        tab = right is first and hole > _TAB * em and anchor.align is Align.LEFT
        if (left.marks or right.marks) and not tab:
            hole = (_CLOSE if hole < _ABUTS * em else _SPACE) * em
        holes.append(round(hole) if anchor.align is not Align.JUSTIFY else hole)
    return holes


class _Anchor:
    """Where a line is held, by the lines around it. Its own ends only choose among their edges."""

    def __init__(self, line: ScanLine) -> None:
        scan, em, first, last = line.scan, line.em, line.words[0], line.words[-1]
        drift = scan.slope * line.row_at(first.start)
        others = [LineExtent(each.start - drift, each.end - drift, each.height) for each in scan.extents]
        block = [each for each in others if abs(each.height - line.baseline) < _NEARBY * em]
        lefts = [each.start for each in others if abs(each.start - first.start) < _SAME_EDGE * em]
        body = (min((e.start for e in others), default=0.0), max((e.end for e in others), default=scan.canvas.width))
        margin = max(body[1], scan.canvas.width - body[0] if body[0] < scan.canvas.width / 4 else 0)
        self.low = max(line.low + _CLEARANCE * em * (line.low < first.start), body[0] - _OVERRUN * em, _PAGE_EDGE * em)
        self.high = min(
            line.high - _CLEARANCE * em * (line.high > last.end),
            margin + _OVERRUN * em,
            scan.canvas.width - _PAGE_EDGE * em,
        )
        self.low, self.high = min(self.low, first.start), max(self.high, last.end)
        self.align, self.at = Align.LEFT, _middle_one(lefts) if first.marks and lefts else float(first.start)
        self.at = max(self.at, self.low)
        self.room, self.widest_space = min(self.high, max(margin, self.at) + em) - self.at, _TAB * em
        long = last.end - first.start > _NARROWEST * em
        self.wraps = (
            long
            and any(each.end < last.end + _RAGGED * em for each in block)
            and last.end > min(margin, line.high) - 2 * _RAGGED * em
        )
        flush = [e.end for e in block if abs(e.end - last.end) < _FLUSH * em and e.end - e.start > _NARROWEST * em]
        reach = (each.end for each in block if each.start < last.end)
        if long and len(flush) > 1 and max(reach) < last.end + _SAME_EDGE * em:
            self.align, self.room, self.widest_space = Align.JUSTIFY, _middle_one(flush) - self.at, 2 * _LOOSEST * em
        elif not lefts and first.start > body[0] + _RAGGED * em / 2:
            middles = (scan.canvas.width / 2, sum(body) / 2, (line.low + line.high) / 2)
            if near := [each for each in middles if abs(2 * each - first.start - last.end) < 2 * _SAME_MIDDLE * em]:
                self.align, self.at = Align.CENTRE, near[0]
                self.room = 2 * min(self.at - self.low, self.high - self.at)
            elif any(abs(edge - last.end) < _SAME_EDGE * 2 * em for edge in (margin, body[1])):
                self.align, self.at, self.room = Align.RIGHT, last.end, last.end - self.low


def _middle_one(values: list[float]) -> float:
    return float(round(sorted(values)[len(values) // 2]))
