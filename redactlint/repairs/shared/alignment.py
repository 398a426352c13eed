"""Tell how a line is aligned, and find a public value for the edge that it is aligned to.

A line's own ends may only *select* among public values: another line's edge, a margin, or a point on a coarse grid.
Even the rounding noise in an end's exact position carries the secret's width.
"""

from __future__ import annotations

import enum
import math
import statistics
from collections.abc import Callable, Collection, Iterable

from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.lines.paragraphs import is_right_to_left, is_stretched
from redactlint.locate.thresholds import STRETCHED_EMS
from redactlint.pdf.geometry import Box

_SAME_START, _SAME_END, _SAME_MIDDLE = 0.06, 0.6, 0.4
"""Points. A start is written in the file; an end or a middle carries the error of every glyph before it."""
_FLUSH, _BOX_PADDING, _CELL_PADDING, _WIDEST_MARGIN = 1.5, 2.5, 6.5, 76.0
_INDENT = 6.0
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


def public_edge(end: float, margins: Iterable[float], ends: Iterable[float], slack: float = _FLUSH) -> float | None:
    """The margin that a line ends at, or else the middle one of the other lines that end about there."""
    ends = list(ends)
    nearest = min(
        (other for other in ends if abs(other - end) < slack), key=lambda other: abs(other - end), default=None
    )
    shared = None if nearest is None else statistics.median_low(e for e in ends if abs(e - nearest) < 2 * _FLUSH)
    return next((margin for margin in margins if abs(margin - (shared or end)) < slack), shared)


class AlignmentCues:
    """What the other lines, the margins and the rules around a line say about its alignment."""

    def __init__(
        self,
        line: Line,
        block: list[Line],
        peers: list[Line],
        secret: Collection[Line],
        margins: list[float],
        middles: list[float],
    ) -> None:
        """`secret` are the lines whose ends may depend on a secret."""
        self.line, self.block = line, block
        self.backwards = is_right_to_left(line)
        self.start_slack = _slack(line, 0, _SAME_END if self.backwards else _SAME_START)
        end_slack = _slack(line, -1, _SAME_END)
        self.middle = (line.start + line.end) / 2
        middle_slack = max(_SAME_MIDDLE, (self.start_slack + end_slack) / 2 - _SAME_MIDDLE)
        self.lefts = [o for o in peers if abs(o.start - line.start) < _slack(o, 0, self.start_slack)]
        public = [other for other in peers if other not in secret]

        def holds(other: Line, edge: Callable[[Line], float]) -> bool:
            """A ragged line ends anywhere, and so may end where this one does."""
            rest = [each for each in public if each is not other]
            ragged = any(abs(each.start - other.start) < _SAME_START for each in rest)
            return bool(other.gaps) or (
                other in public and (not ragged or any(abs(edge(e) - edge(other)) < _SAME_END for e in rest))
            )

        self.rights = [o for o in peers if abs(o.end - line.end) < _slack(o, -1, end_slack) and holds(o, _end)]
        self.centred = [o for o in peers if abs(_middle(o) - self.middle) < middle_slack and holds(o, _middle)]
        self.margins = [margin for margin in margins if abs(margin - line.end) < end_slack]
        self.indented = line.start > min((other.start for other in public), default=0.0) + _INDENT * line.size
        self.middles = [middle for middle in middles if abs(middle - self.middle) < middle_slack]

    def align(self, rules: Rules, sheet: Box) -> Align:
        if self._justified():
            return Align.JUSTIFY
        line, (before, after) = self.line, rules
        level = [other for other in self.lefts if not other.gaps and self.start_slack == _SAME_START]
        level = [other for other in level if abs(other.end - line.end) > _FLUSH]
        if len(level) > 1 or any(other in self.block for other in level):  # whatever its end may agree with
            return Align.LEFT
        # A line of the same length agrees with every alignment, and so speaks for none.
        neutral = {o for o in self.centred if o in self.lefts or o in self.rights} | {*self.lefts} & {*self.rights}
        left, right, centre = (self._votes(each, neutral) for each in (self.lefts, self.rights, self.centred))
        padded = after is not None and after - line.end < _CELL_PADDING
        padded = padded and (before is None or line.start - before > 2 * _CELL_PADDING)
        backwards = self.backwards
        votes = {
            # An exact start is far less often a coincidence than an end or a middle is.
            Align.LEFT: 0.2 + (2 * left + 1 if left and not backwards else left),
            Align.RIGHT: right
            + 1.5 * bool(self.margins and (self.indented or backwards))
            + 0.9 * padded
            + 0.4 * backwards,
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
        return public_edge(self.line.end, self.margins, public, math.inf) or snap(self.line.end)

    def centre(self) -> float:
        public = (_middle(other) for other in self.centred if not other.gaps)
        return public_edge(self.middle, self.middles, public, math.inf) or snap(self.middle)

    def _votes(self, agreeing: list[Line], neutral: set[Line]) -> float:
        near = [other in self.block for other in agreeing if other not in neutral]
        return sum(near) + min(1.0, 0.25 * near.count(False))

    def _justified(self) -> bool:
        """Ends may agree by chance, so its word gaps must show it too. With no space character, other lines tell."""
        line = self.line
        flush = self.margins or any(abs(other.end - line.end) < _slack(line, -1, _FLUSH) for other in self.block)
        if not flush or len(line.spacing.samples) < 2 or _spaced(line):
            return bool(flush) and is_stretched(line)
        gaps = (other.spacing.bare / other.size for other in self.block if other.spacing.samples and not _spaced(other))
        return bool(self.lefts) and any(abs(gap - line.spacing.bare / line.size) > STRETCHED_EMS for gap in gaps)


def _spaced(line: Line) -> bool:
    return any(glyph.blank for glyph in line.glyphs)


def _end(line: Line) -> float:
    return line.end


def _middle(line: Line) -> float:
    return (line.start + line.end) / 2


def _slack(line: Line, position: int, usual: float) -> float:
    """An end that is known only from a mark's edge is known less well."""
    item = line.inked[position]
    return (
        max(usual, 0.25 * line.size, _BOX_PADDING)
        if isinstance(item, Gap) and item.tolerance > 0.1 * item.size
        else usual
    )
