"""Tell how a line is aligned, and find a public value for the edge that it is aligned to.

A line's own ends may only *select* among public values: another line's edge, a margin, or a point on a coarse grid.
Even the rounding noise in an end's exact position carries the secret's width.
"""

from __future__ import annotations

import enum
import math
import unicodedata
from collections import Counter

from redactlint.locate.lines.line import Gap, Line
from redactlint.pdf.geometry import Box

_SAME_START, _SAME_END, _SAME_MIDDLE = 0.06, 0.6, 0.4
"""Points. A start is written in the file; an end or a middle carries the error of every glyph before it."""
_CELL_PADDING, _WIDEST_MARGIN = 6.5, 76.0
_INDENT, _STRETCHED = 6.0, 0.01
"""Ems."""

Rules = tuple[float | None, float | None]
"""The nearest rules before and after a line."""


class Align(enum.Enum):
    LEFT = enum.auto()
    RIGHT = enum.auto()
    CENTRE = enum.auto()
    JUSTIFY = enum.auto()


def snap(position: float) -> float:
    """To an even point. The boundaries lie where neither inches nor centimetres put a margin."""
    return 2.0 * math.floor((position + 0.63) / 2)


class Evidence:
    """What the other lines, the margins and the rules around a line say about its alignment."""

    def __init__(
        self, line: Line, block: list[Line], peers: list[Line], margins: list[float], middles: list[float]
    ) -> None:
        self.line, self.block = line, block
        self.backwards = _right_to_left(line)
        self.start_slack = _slack(line, 0, _SAME_END if self.backwards else _SAME_START)
        end_slack = _slack(line, -1, _SAME_END)
        self.middle = (line.start + line.end) / 2
        middle_slack = max(_SAME_MIDDLE, (self.start_slack + end_slack) / 2 - _SAME_MIDDLE)
        self.lefts = [o for o in peers if abs(o.start - line.start) < _slack(o, 0, self.start_slack)]
        self.rights = [o for o in peers if abs(o.end - line.end) < _slack(o, -1, end_slack)]
        self.centred = [o for o in peers if abs((o.start + o.end) / 2 - self.middle) < middle_slack]
        self.margins = [margin for margin in margins if abs(margin - line.end) < end_slack]
        self.middles = [middle for middle in middles if abs(middle - self.middle) < middle_slack]

    def align(self, rules: Rules, sheet: Box) -> Align:
        if self._justified():
            return Align.JUSTIFY
        line, (before, after) = self.line, rules
        # A line of the same length agrees with every alignment, and so speaks for none.
        neutral = {o for o in self.centred if o in self.lefts or o in self.rights} | {*self.lefts} & {*self.rights}
        left, right, centre = (self._votes(each, neutral) for each in (self.lefts, self.rights, self.centred))
        padded = after is not None and after - line.end < _CELL_PADDING
        padded = padded and (before is None or line.start - before > 2 * _CELL_PADDING)
        backwards = self.backwards
        votes = {
            # An exact start is far less often a coincidence than an end or a middle is.
            Align.LEFT: 0.2 + (2 * left + 1 if left and not backwards else left),
            Align.RIGHT: right + 1.5 * bool(self.margins) + 0.9 * padded + 0.4 * backwards,
            Align.CENTRE: centre + 1.5 * bool(self.middles),
        }
        if before is None and after is None and line.start > sheet.x0 + sheet.width / 4 and len(line.glyphs) > 3:
            # With nothing else to go by, a line far from the left is taken at its look: margins may be uneven.
            votes[Align.RIGHT] += 0.3 * (sheet.x1 - line.end < _WIDEST_MARGIN)
            votes[Align.CENTRE] += 0.3 * (abs(self.middle - sheet.centre[0]) < _WIDEST_MARGIN / 4)
        return max(votes, key=votes.__getitem__)

    def start(self) -> float:
        exact = self.lefts and self.start_slack == _SAME_START
        public = (other.start for other in self.lefts if not other.gaps)
        return next(public, self.line.start if exact else snap(self.line.start))

    def end(self) -> float:
        public = (other.end for other in self.rights if not other.gaps)
        return next(public, self.margins[0] if self.margins else snap(self.line.end))

    def centre(self) -> float:
        public = ((other.start + other.end) / 2 for other in self.centred if not other.gaps)
        return self.middles[0] if self.middles else next(public, snap(self.middle))

    def _votes(self, agreeing: list[Line], neutral: set[Line]) -> float:
        near = [other in self.block for other in agreeing if other not in neutral]
        return sum(near) + min(1.0, 0.25 * near.count(False))

    def _justified(self) -> bool:
        line = self.line
        if len(line.spacing.samples) < 2:
            return False
        flush = [other for other in self.rights if other in self.block]
        starts = Counter(round(other.start, 1) for other in flush if len(other.spacing.samples) > 3)
        if any(count > 1 and -1 < line.start - start < _INDENT * line.size for start, count in starts.items()):
            return True
        if any(other in self.lefts and self._stretched(other) for other in flush):
            return True
        return self._stretched(line) and bool(flush or self.margins) and (_spaced(line) or bool(self.lefts))

    def _stretched(self, line: Line) -> bool:
        """Whether word gaps were adjusted to fill a line. With no space character, only other lines can tell."""
        if len(line.spacing.samples) < 2 or _spaced(line):
            return len(line.spacing.samples) > 1 and abs(line.spacing.stretch) > _STRETCHED * line.size
        others = (other for other in (self.line, *self.block) if other.spacing.samples and not _spaced(other))
        return any(
            abs(other.spacing.bare / other.size - line.spacing.bare / line.size) > _STRETCHED for other in others
        )


def _spaced(line: Line) -> bool:
    return any(glyph.blank for glyph in line.glyphs)


def _slack(line: Line, position: int, usual: float) -> float:
    """An end that is known only from a mark's edge is known less well."""
    item = line.inked[position]
    return max(usual, 0.25 * line.size) if isinstance(item, Gap) and item.tolerance > 0.1 * item.size else usual


def _right_to_left(line: Line) -> bool:
    kinds = Counter(unicodedata.bidirectional(glyph.text[0]) for glyph in line.glyphs if glyph.text)
    return kinds["R"] + kinds["AL"] > kinds["L"]
