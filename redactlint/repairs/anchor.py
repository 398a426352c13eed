"""Which edge of a line did not depend on the secret, where that edge is, and how much room the line has.

A line's own ends may only *select* among public values: another line's edge, a margin, a rule, or a point on a coarse
grid. Even the rounding noise in an end's exact position carries the secret's width.
"""

from __future__ import annotations

import enum
import math
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from redactlint.locate.lines import Gap, Line, rules_across
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.model import CORE_HEIGHT, Page

_SAME_START, _SAME_END, _SAME_MIDDLE = 0.06, 0.6, 0.4
"""Points. A start is written in the file; an end or a middle carries the error of every glyph before it."""
_NEARBY = 8
"""Ems up or down within which lines are of one block of text."""
_COLUMN_GAP, _RULE_GAP, _PAGE_EDGE = 0.9, 1.0, 6.0
_CELL_PADDING = 6.5


class Align(enum.Enum):
    LEFT = enum.auto()
    RIGHT = enum.auto()
    CENTRE = enum.auto()
    JUSTIFY = enum.auto()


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


def snap(position: float) -> float:
    """To an even point. The boundaries lie where neither inches nor centimetres put a margin."""
    return 2.0 * math.floor((position + 0.63) / 2)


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
        around.sort(key=lambda other: (bool(other.gaps), abs(other.baseline - line.baseline), other.baseline))
        beside = [other for other in around if abs(other.baseline - line.baseline) < 0.7 * line.size]
        block = [other for other in around if other not in beside and other.start < line.end and line.start < other.end]
        peers = list(dict.fromkeys([*block, *(other for other in self._plain if other.frame == line.frame)]))
        rules = self._rules(line, sheet)
        margins = self._margins(line, peers, sheet)
        align, at, end = _aligned(line, block, peers, margins, rules, sheet)
        low, high = self._limits(line, beside, rules, sheet)
        pitch = min((abs(other.baseline - line.baseline) for other in block), default=math.inf)
        if align is Align.JUSTIFY:
            return Anchor(align, at, end - at, end - at, pitch)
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

    def _rules(self, line: Line, sheet: Box) -> tuple[float | None, float | None]:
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

    def _limits(
        self, line: Line, beside: list[Line], rules: tuple[float | None, float | None], sheet: Box
    ) -> tuple[float, float]:
        lows, highs = [sheet.x0 + _PAGE_EDGE], [sheet.x1 - _PAGE_EDGE]
        lows += [rules[0] + _RULE_GAP] if rules[0] is not None else []
        highs += [rules[1] - _RULE_GAP] if rules[1] is not None else []
        clearance = _COLUMN_GAP * line.size
        for other in beside:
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
        for clip in {glyph.run.context.clip for glyph in line.glyphs}:
            box = clip.box.transformed(line.frame.from_page)
            if not hugs(box, line):
                lows.append(box.x0)
                highs.append(box.x1)
        return max(lows), min(highs)


def hugs(box: Box, line: Line) -> bool:
    """Whether a box, in the line's frame, was fitted to the line or to a part of it."""
    return box.x0 > line.start - line.size / 2 and box.x1 < line.end + line.size / 2 and box.height < 3 * line.size


def _stretched(line: Line) -> bool:
    """Whether a line's word gaps may have been adjusted to fill it. Without space characters there is no telling."""
    spaced = any(glyph.blank for glyph in line.glyphs)
    return len(line.spacing.samples) > 1 and (not spaced or abs(line.spacing.stretch) > 0.01 * line.size)


def _aligned(
    line: Line,
    block: list[Line],
    peers: list[Line],
    margins: list[float],
    rules: tuple[float | None, float | None],
    sheet: Box,
) -> tuple[Align, float, float]:
    """The alignment, its position, and a justified line's end."""
    start_slack, end_slack = _slack(line, 0, _SAME_START), _slack(line, -1, _SAME_END)
    middle = (line.start + line.end) / 2
    lefts = [other for other in peers if abs(other.start - line.start) < max(start_slack, _slack(other, 0, 0))]
    rights = [other for other in peers if abs(other.end - line.end) < max(end_slack, _slack(other, -1, 0))]
    ends = [margin for margin in margins if abs(margin - line.end) < end_slack]
    middles = [sheet.centre[0], *([(rules[0] + rules[1]) / 2] if rules[0] is not None and rules[1] is not None else [])]
    middle_slack = max(_SAME_MIDDLE, (start_slack + end_slack) / 2 - _SAME_MIDDLE)
    middles = [value for value in middles if abs(value - middle) < middle_slack]
    centred = [
        o for o in peers if abs((o.start + o.end) / 2 - middle) < middle_slack and o not in lefts and o not in rights
    ]

    start = next(
        (other.start for other in lefts if not other.gaps),
        line.start if lefts and start_slack == _SAME_START else snap(line.start),
    )
    end = next((other.end for other in rights if not other.gaps), ends[0] if ends else snap(line.end))
    flush = [other for other in rights if other in block and _stretched(other) and other.start < line.start + line.size]
    full = [other for other in flush if other.start > line.start - 6 * line.size]
    spaced = any(glyph.blank for glyph in line.glyphs)
    if len(line.spacing.samples) > 1 and (
        len(full) > 1
        or (any(other in lefts for other in full) and (spaced or len(rights) > 1 or bool(ends)))
        or (_stretched(line) and (bool(ends) or len(rights) > 1) and (spaced or bool(lefts)))
        or (spaced and _stretched(line) and bool(full))
    ):
        return Align.JUSTIFY, start, end

    padded = rules[1] is not None and rules[1] - line.end < _CELL_PADDING
    padded = padded and (rules[0] is None or line.start - rules[0] > 2 * _CELL_PADDING)
    votes = {
        Align.LEFT: _votes(lefts, block) + 0.2,
        Align.RIGHT: _votes(rights, block) + 1.5 * bool(ends) + 0.9 * padded + 0.4 * _right_to_left(line),
        Align.CENTRE: _votes(centred, block) + 1.5 * bool(middles),
    }
    if lefts and not _right_to_left(line):  # an exact start is far less often a coincidence than an end is
        votes[Align.LEFT] = 2 * votes[Align.LEFT] + 1
    align = max(votes, key=votes.__getitem__)
    if align is Align.CENTRE:
        public = ((other.start + other.end) / 2 for other in centred if not other.gaps)
        return align, middles[0] if middles else next(public, snap(middle)), end
    return align, end if align is Align.RIGHT else start, end


def _votes(agreeing: list[Line], block: list[Line]) -> float:
    near = sum(other in block for other in agreeing)
    return near + min(1.0, 0.25 * (len(agreeing) - near))


def _slack(line: Line, position: int, usual: float) -> float:
    """An end that is known only from a mark's edge is known less well."""
    item = line.inked[position]
    return max(usual, 0.25 * line.size) if isinstance(item, Gap) and item.tolerance > 0.1 * item.size else usual


def _right_to_left(line: Line) -> bool:
    kinds = Counter(unicodedata.bidirectional(glyph.text[0]) for glyph in line.glyphs if glyph.text)
    return kinds["R"] + kinds["AL"] > kinds["L"]
