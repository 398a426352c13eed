"""Where a re-set line is held, and how much room it has there."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from redactlint.locate.lines.line import Line, rules_across
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import CORE_HEIGHT, Page
from redactlint.repairs.alignment import Align, Evidence, Rules

_NEARBY = 8
"""Ems up or down within which lines are of one block of text."""
_COLUMN_GAP = 0.9
"""Ems."""
_RULE_GAP, _PAGE_EDGE = 1.0, 6.0
"""Points."""


@dataclass(frozen=True)
class Anchor:
    align: Align
    at: float
    """The line's start, end or middle; a justified line's start."""
    room: float
    """The length that the line should keep within; a justified line fills it."""
    most: float
    """The length at which it would run into something."""
    pitch: float
    """The distance to the nearest line above or below."""

    def start_of(self, length: float) -> float:
        return self.at - length * {Align.RIGHT: 1.0, Align.CENTRE: 0.5}.get(self.align, 0.0)


class Anchors:
    """Anchors for the redacted lines of one page."""

    def __init__(self, page: Page, plain: Sequence[Line], redacted: Sequence[Line], obstacles: Sequence[Box]) -> None:
        self._page, self._plain, self._obstacles = page, plain, BoxIndex((box, box) for box in obstacles)
        self._marks = [mark for line in redacted for gap in line.gaps for mark in gap.marks]
        self._index = BoxIndex((line.band.transformed(line.frame.to_page), line) for line in (*plain, *redacted))
        self._settled: dict[Line, tuple[float, float]] = {}

    def settle(self, line: Line, start: float, end: float) -> None:
        """Record a line's new ends, which are public, for its neighbours to keep clear of."""
        self._settled[line] = (start, end)

    def of(self, line: Line) -> Anchor:
        sheet = line.frame.box_of(self._page.box.corners)
        reach = _NEARBY * line.size
        around = self._near(line, Box(sheet.x0, line.baseline - reach, sheet.x1, line.baseline + reach))
        around.sort(key=lambda other: (bool(other.gaps), round(abs(other.baseline - line.baseline)), other.baseline))
        beside = [other for other in around if abs(other.baseline - line.baseline) < 0.7 * line.size]
        block = [other for other in around if other not in beside and other.start < line.end and line.start < other.end]
        peers = list(dict.fromkeys([*block, *(other for other in self._plain if other.frame == line.frame)]))
        rules = self._rules(line, sheet)
        margins = self._margins(line, peers, sheet)
        middles = [sheet.centre[0]]
        middles += [(rules[0] + rules[1]) / 2] if rules[0] is not None and rules[1] is not None else []
        evidence = Evidence(line, block, peers, margins, middles)
        align = evidence.align(rules, sheet)
        at = {Align.RIGHT: evidence.end, Align.CENTRE: evidence.centre}.get(align, evidence.start)()
        low, high = self._limits(line, beside, rules, sheet)
        pitch = round(min((abs(other.baseline - line.baseline) for other in block), default=reach), 1)
        if align is Align.JUSTIFY:
            return Anchor(align, at, evidence.end() - at, evidence.end() - at, pitch)
        public = [other for other in peers if not other.gaps]
        soft_low = min((other.start for other in public), default=low) - line.size
        soft_high = max([*(other.end for other in public), *margins], default=high) + line.size
        spans = []
        for left, right in ((max(low, soft_low), min(high, soft_high)), (low, high)):
            reaches = {Align.LEFT: right - at, Align.RIGHT: at - left, Align.CENTRE: 2 * min(at - left, right - at)}
            spans.append(reaches[align])
        return Anchor(align, at, spans[0], spans[1], pitch)

    def _near(self, line: Line, box: Box) -> list[Line]:
        near = self._index.near(box.transformed(line.frame.to_page))
        return [other for other in near if other is not line and other.frame == line.frame]

    def _rules(self, line: Line, sheet: Box) -> Rules:
        """The nearest rules before and after the line."""
        band = Box(sheet.x0, line.baseline, sheet.x1, line.baseline + CORE_HEIGHT * line.size)
        on_page = band.transformed(line.frame.to_page)
        rules = rules_across(self._page, line.frame, band, [mark for mark in self._marks if mark.box.meets(on_page)])
        before, after = (r for r in rules if r < line.start + 1), (r for r in rules if r > line.end - 1)
        return max(before, default=None), min(after, default=None)

    def _margins(self, line: Line, peers: list[Line], sheet: Box) -> list[float]:
        """Where the right margin is if it mirrors the left."""
        starts = [round(other.start, 2) for other in peers if not other.gaps]
        lefts = {min(starts), Counter(sorted(starts)).most_common(1)[0][0]} if starts else set()
        return [sheet.x1 - (left - sheet.x0) for left in sorted(lefts) if left < sheet.x0 + sheet.width / 3]

    def _limits(self, line: Line, beside: list[Line], rules: Rules, sheet: Box) -> tuple[float, float]:
        lows, highs = [sheet.x0 + _PAGE_EDGE], [sheet.x1 - _PAGE_EDGE]
        lows += [rules[0] + _RULE_GAP] if rules[0] is not None else []
        highs += [rules[1] - _RULE_GAP] if rules[1] is not None else []
        clearance = _COLUMN_GAP * line.size
        for other in (other for other in beside if other.gaps or other.words(0, None).strip("_ ")):
            coarse = (6 * math.floor(other.start / 6), 6 * math.ceil(other.end / 6))
            start, end = self._settled.get(other, coarse if other.gaps else (other.start, other.end))
            if other.start > line.end - 1 and (rules[1] is None or other.start < rules[1]):
                highs.append(start - clearance)
            elif other.end < line.start + 1 and (rules[0] is None or other.end > rules[0]):
                lows.append(end + clearance)
        strip = Box(sheet.x0, line.baseline, sheet.x1, line.baseline + CORE_HEIGHT * line.size)
        for obstacle in self._obstacles.near(strip.transformed(line.frame.to_page)):
            box = obstacle.transformed(line.frame.from_page)
            highs += [box.x0 - _RULE_GAP] if box.x0 > line.end - 1 else []
            lows += [box.x1 + _RULE_GAP] if box.x1 < line.start + 1 else []
        for clip in {glyph.run.context.clip for glyph in line.glyphs if not glyph.blank}:
            box = clip.box.transformed(line.frame.from_page)
            if not hugs(box, line):
                lows.append(box.x0)
                highs.append(box.x1)
        return max(lows), min(highs)


def hugs(box: Box, line: Line) -> bool:
    """Whether a box, in the line's frame, was fitted to the line or to a part of it."""
    return box.x0 > line.start - line.size / 2 and box.x1 < line.end + line.size / 2 and box.height < 2 * line.size
