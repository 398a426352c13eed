"""Tell how a line is aligned, and find a public value for the edge that it is aligned to.

A value is public if it does not depend on the secret: another line's edge, a margin, or a point on a coarse grid.
A line's own ends may only *select* among those, since even the rounding noise in them carries the secret's width.
"""

from __future__ import annotations

import enum
import math
import statistics
from collections.abc import Callable, Collection, Iterable

from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.lines.paragraphs import is_right_to_left, is_stretched
from redactlint.locate.thresholds import BOX_PADDING_POINTS, STRETCHED_EMS
from redactlint.pdf.geometry import Box

_SAME_START_POINTS = 0.06  # a line's start is written in the file, so it is nearly exact
_SAME_END_POINTS = 0.6  # its end and its middle carry the error of every glyph before them
_SAME_MIDDLE_POINTS = 0.4
_FLUSH_POINTS = 1.5  # a line that ends this near an edge is flush with it
_CELL_PADDING_POINTS = 6.5  # the most between a table's rule and text that is aligned to it
_WIDEST_MARGIN_POINTS = 76.0
_INDENT_EMS = 6.0  # a line that starts further in may be aligned right

Rules = tuple[float | None, float | None]  # the nearest vertical rules before and after a line


class Align(enum.Enum):
    LEFT = enum.auto()
    RIGHT = enum.auto()
    CENTRE = enum.auto()
    JUSTIFY = enum.auto()

    def start_of(self, at: float, length: float) -> float:
        """Where a line of this length starts if it is aligned to `at`."""
        return at - length * {Align.RIGHT: 1.0, Align.CENTRE: 0.5}.get(self, 0.0)


def snap(position: float) -> float:
    """Round to an even number of points. The boundaries lie where neither inches nor centimetres put a margin."""
    return 2.0 * math.floor((position + 0.63) / 2)


def public_edge(
    end: float, margins: Iterable[float], ends: Iterable[float], slack: float = _FLUSH_POINTS
) -> float | None:
    """The margin that a line ends at, or else the median end of the other lines that end about there."""
    ends = list(ends)
    nearest = min((e for e in ends if abs(e - end) < slack), key=lambda e: abs(e - end), default=None)
    shared = None if nearest is None else statistics.median_low(e for e in ends if abs(e - nearest) < 2 * _FLUSH_POINTS)
    return next((margin for margin in margins if abs(margin - (shared or end)) < slack), shared)


class AlignmentCues:
    """What the other lines, the margins and the rules around a line say about its alignment."""

    def __init__(
        self,
        line: Line,
        nearby: list[Line],
        peers: list[Line],
        secret: Collection[Line],
        margins: list[float],
        middles: list[float],
    ) -> None:
        """`nearby` are the lines just above and below. `secret` are the lines whose ends may depend on a secret."""
        self.line, self.nearby = line, nearby
        self.backwards = is_right_to_left(line)
        self.start_slack = _slack(line, 0, _SAME_END_POINTS if self.backwards else _SAME_START_POINTS)
        end_slack = _slack(line, -1, _SAME_END_POINTS)
        self.middle = _middle(line)
        middle_slack = max(_SAME_MIDDLE_POINTS, (self.start_slack + end_slack) / 2 - _SAME_MIDDLE_POINTS)
        self.lefts = [o for o in peers if abs(o.start - line.start) < _slack(o, 0, self.start_slack)]
        public = [other for other in peers if other not in secret]

        def is_evidence(other: Line, edge: Callable[[Line], float]) -> bool:
            """A ragged line may end where this one does by chance, so it counts only if a third line agrees."""
            rest = [each for each in public if each is not other]
            ragged = any(abs(each.start - other.start) < _SAME_START_POINTS for each in rest)
            return bool(other.gaps) or (
                other in public and (not ragged or any(abs(edge(e) - edge(other)) < _SAME_END_POINTS for e in rest))
            )

        same_end = (other for other in peers if abs(other.end - line.end) < _slack(other, -1, end_slack))
        self.rights = [other for other in same_end if is_evidence(other, lambda each: each.end)]
        self.centred = [o for o in peers if abs(_middle(o) - self.middle) < middle_slack and is_evidence(o, _middle)]
        self.margins = [margin for margin in margins if abs(margin - line.end) < end_slack]
        self.indented = line.start > min((other.start for other in public), default=0.0) + _INDENT_EMS * line.size
        self.middles = [middle for middle in middles if abs(middle - self.middle) < middle_slack]

    def align(self, rules: Rules, sheet: Box) -> Align:
        if self._justified():
            return Align.JUSTIFY
        line, (before, after) = self.line, rules
        level = [other for other in self.lefts if not other.gaps and self.start_slack == _SAME_START_POINTS]
        level = [other for other in level if abs(other.end - line.end) > _FLUSH_POINTS]
        # Shared starts outweigh whatever the end may agree with.
        if len(level) > 1 or any(other in self.nearby for other in level):
            return Align.LEFT
        # A line of the same length agrees with every alignment, so it gets no vote.
        neutral = {o for o in self.centred if o in self.lefts or o in self.rights} | {*self.lefts} & {*self.rights}
        left, right, centre = (self._votes(each, neutral) for each in (self.lefts, self.rights, self.centred))
        padded = after is not None and after - line.end < _CELL_PADDING_POINTS
        padded = padded and (before is None or line.start - before > 2 * _CELL_PADDING_POINTS)
        # An exact start is far less often a coincidence than an end or a middle is.
        left = 2 * left + 1 if left and not self.backwards else left
        right += 1.5 if self.margins and (self.indented or self.backwards) else 0.0
        right += 0.9 if padded else 0.0
        right += 0.4 if self.backwards else 0.0
        centre += 1.5 if self.middles else 0.0
        if before is None and after is None and line.start > sheet.x0 + sheet.width / 4 and len(line.glyphs) > 3:
            # Margins may be uneven, so a line far from the left gets a small vote for where it roughly stands.
            right += 0.3 if sheet.x1 - line.end < _WIDEST_MARGIN_POINTS else 0.0
            centre += 0.3 if abs(self.middle - sheet.centre[0]) < _WIDEST_MARGIN_POINTS / 4 else 0.0
        votes = {Align.LEFT: 0.2 + left, Align.RIGHT: right, Align.CENTRE: centre}
        return max(votes, key=votes.__getitem__)

    def start(self) -> float:
        exact = self.lefts and self.start_slack == _SAME_START_POINTS
        public = (other.start for other in self.lefts if not other.gaps)
        return next(public, self.line.start if exact else snap(self.line.start))

    def end(self) -> float:
        public = (other.end for other in self.rights if not other.gaps)
        return public_edge(self.line.end, self.margins, public, math.inf) or snap(self.line.end)

    def centre(self) -> float:
        public = (_middle(other) for other in self.centred if not other.gaps)
        return public_edge(self.middle, self.middles, public, math.inf) or snap(self.middle)

    def _votes(self, agreeing: list[Line], neutral: set[Line]) -> float:
        near = [other in self.nearby for other in agreeing if other not in neutral]
        return sum(near) + min(1.0, 0.25 * near.count(False))

    def _justified(self) -> bool:
        """Ends may agree by chance, so word gaps must be stretched too, or differ between lines that have no spaces."""
        line = self.line
        flush = self.margins or any(abs(o.end - line.end) < _slack(line, -1, _FLUSH_POINTS) for o in self.nearby)
        if not flush or len(line.spacing.samples) < 2 or _spaced(line):
            return bool(flush) and is_stretched(line)
        gaps = (o.spacing.bare / o.size for o in self.nearby if o.spacing.samples and not _spaced(o))
        return bool(self.lefts) and any(abs(gap - line.spacing.bare / line.size) > STRETCHED_EMS for gap in gaps)


def _spaced(line: Line) -> bool:
    return any(glyph.blank for glyph in line.glyphs)


def _middle(line: Line) -> float:
    return (line.start + line.end) / 2


def _slack(line: Line, position: int, usual: float) -> float:
    """The tolerance for one end of a line. It is wider where that end is known only from a mark's edge."""
    item = line.inked[position]
    if isinstance(item, Gap) and item.tolerance > 0.1 * item.size:
        return max(usual, 0.25 * line.size, BOX_PADDING_POINTS)
    return usual
