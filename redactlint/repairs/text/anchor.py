"""Find the anchor of a redacted line or paragraph: its alignment, the edge that it is aligned to, and its room.

An anchor must be public, meaning that it does not depend on the secret. This module also tells whether a clip or a
table column was fitted to the old line, and so keeps its length.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from redactlint.locate.lines.dot_leaders import leader_in
from redactlint.locate.lines.line import Gap, Line, word_gaps
from redactlint.locate.lines.paragraphs import Paragraph, is_right_to_left, is_stretched
from redactlint.locate.lines.segment import rules_across
from redactlint.locate.survey import PageSurvey
from redactlint.locate.thresholds import RAGGED_EMS, SAME_BASELINE_EMS
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import CORE_HEIGHT_EMS, Glyph
from redactlint.repairs.shared.alignment import Align, AlignmentCues, Rules, public_edge, snap

_NEARBY_EMS = 8  # up or down, within which lines are neighbours
_COLUMN_CLEARANCE_EMS = 0.9  # kept clear before the next column
_MARGIN_REACH_EMS = 6.0  # how far from a paragraph's longest line an edge is sought, where its column gives none
_SHORT_OF_EDGE_EMS = 3.0  # the most by which the longest of a column's lines falls short of its edge
_FEWEST_IN_COLUMN = 3
_SAME_COLUMN_EMS = 6.0  # between the starts of two lines of one column
_LEADER_SLACK_EMS = 1.2  # by which a dot leader may fall short of its edge
_CLEARANCE_POINTS = 2.0  # kept clear beside a rule, a mark or an image
_PAGE_EDGE_POINTS = 6.0
_COARSE_GRID_POINTS = 18.0  # for a paragraph's right edge, where nothing else gives it
_SAME_EDGE_POINTS = 0.7
_WIDEST_PADDING_EMS = 0.8  # of a table cell
_WIDEST_GUTTER_EMS = 1.3  # between the columns of a table with no rules


@dataclass(frozen=True)
class Anchor:
    align: Align
    at: float  # the line's start, end or middle; a justified line's start
    room: float  # the length that the line should keep within; a justified line fills it
    most: float  # the length at which it would run into something, or into the margin
    pitch: float  # the distance to the nearest line above or below
    has_leader: bool = False  # whether a dot leader fills the line's room
    column: bool = False  # whether its table column was sized to it
    unmoved: bool = False  # whether what follows it on its row is not shown to stand at a public place
    edge: float = math.inf  # the length at which it would pass the page's other lines
    filled: float = 0.0  # for a line of a passage, the length at which it reaches the paragraph's edge


class Anchors:
    """Anchors for the redacted lines of one page."""

    def __init__(self, survey: PageSurvey) -> None:
        self._page, self._paragraphs, self._plain = survey.page, survey.paragraphs, survey.plain_lines
        self._columns = survey.columns
        covers = {mark.patch.image for mark in survey.marks}
        obstacles = [mark.box for mark in survey.marks if mark not in survey.gap_of]
        obstacles += [image.box for image in survey.page.images if image not in covers]
        self._obstacles = BoxIndex((box, box) for box in obstacles)
        self._marks = BoxIndex((mark.box, mark) for mark in survey.gap_of)
        wrapped = (each for line in survey.lines if len((each := survey.paragraphs.of(line)).lines) > 1)
        # The lines whose ends may depend on a secret.
        self._secret = {*survey.lines, *(line for each in wrapped if each.flush_left for line in each.lines)}
        self._new_ends: dict[Line, tuple[float, float]] = {}

    def record_ends(self, line: Line, start: float, end: float) -> None:
        """Record a line's new ends, which are public, for its neighbours to keep clear of."""
        self._new_ends[line] = (start, end)

    def of(self, line: Line) -> Anchor:
        sheet, reach = self._sheet(line), _NEARBY_EMS * line.size
        around = self._around(line, reach)
        beside = [other for other in around if abs(other.baseline - line.baseline) < 0.7 * line.size]
        nearby = [o for o in around if o not in beside and o.start < line.end and line.start < o.end]
        peers = list(dict.fromkeys([*nearby, *(other for other in self._plain if other.frame == line.frame)]))
        rules, margins = self._rules(line), self._paragraphs.margins(line.frame)
        middles = [sheet.centre[0]]
        if rules[0] is not None and rules[1] is not None:
            middles.append((rules[0] + rules[1]) / 2)
        cues = AlignmentCues(line, nearby, peers, self._secret, margins, middles)
        paragraph = self._paragraphs.of(line)
        low, high = self._limits(line, beside, rules)
        pitch = round(min((abs(other.baseline - line.baseline) for other in nearby), default=reach), 1)
        if end := self._leader_end(line, cues, high):
            return Anchor(Align.LEFT, cues.start(), end - cues.start(), high - low, pitch, has_leader=True)
        align, end = cues.align(rules, sheet), cues.end()
        if len(paragraph.lines) > 1 and paragraph.flush_left and not is_right_to_left(line):
            edge = self._justified_to(paragraph, own=True)
            filled = line is not paragraph.lines[-1] or (align is Align.JUSTIFY and paragraph.runs_on)
            align, end = (Align.JUSTIFY, edge) if edge and filled else (Align.LEFT, end)
        elif len(paragraph.lines) > 1 and not paragraph.stretched:
            ends, sums = zip(*((each.end, each.start + each.end) for each in paragraph.lines), strict=True)
            off_centre = max(sums) - min(sums) > max(ends) - min(ends)
            align = Align.RIGHT if off_centre or is_right_to_left(line) else Align.CENTRE
        at = {Align.RIGHT: cues.end, Align.CENTRE: cues.centre}.get(align, cues.start)()
        if align is Align.JUSTIFY:
            return Anchor(align, at, end - at, end - at, pitch, edge=end - at)
        public = [other for other in peers if other not in self._secret]
        start = at if align is Align.LEFT else low
        text_low = min((other.start for other in public), default=start)
        text_high = max([*(other.end for other in public), *margins], default=sheet.x1 - (start - sheet.x0))

        def length(left: float, right: float) -> float:
            left, right = max(low, left), min(high, right)
            return {Align.LEFT: right - at, Align.RIGHT: at - left, Align.CENTRE: 2 * min(at - left, right - at)}[align]

        full = [other.end for other in public if other.end > text_high - 2 * RAGGED_EMS * line.size]
        margin = min(text_low - sheet.x0, sheet.x1 - text_high) - line.size
        within = sheet.x0 + margin < line.start and line.end < sheet.x1 - margin
        return Anchor(
            align,
            at,
            room=length(text_low - line.size, text_high + line.size),
            most=length(sheet.x0 + margin, sheet.x1 - margin) if within else length(low, high),
            pitch=pitch,
            column=len(paragraph.lines) == 1 and _sizes_its_column(line, around, self._rules),
            unmoved=not self._is_followed_by_column(line, beside, rules),
            edge=length(text_low, max(full) if len(full) >= _FEWEST_IN_COLUMN else text_high),
        )

    def in_passage(self, line: Line, passage: Sequence[Line]) -> Anchor:
        """For a line that a withheld passage runs on from."""
        anchor = self.of(line)
        edge = self._ragged_edge(passage, passage[-1].start) - anchor.at
        if anchor.align not in (Align.LEFT, Align.JUSTIFY) or line.end < anchor.at + edge - RAGGED_EMS * line.size:
            return anchor
        return replace(anchor, filled=anchor.room if anchor.align is Align.JUSTIFY else min(edge, anchor.room))

    def of_paragraph(self, paragraph: Paragraph) -> list[Anchor]:
        """An anchor for each line, valid wherever the lines are broken. Empty unless the paragraph is flush left."""
        lines, first = paragraph.lines, self.of(paragraph.lines[0])
        starts = [line.start for line in lines[1:] if isinstance(line.inked[0], Glyph)]
        left = statistics.median_high(starts) if starts else snap(lines[1].start)
        left = first.at if abs(left - first.at) < lines[0].size / 3 else round(left, 2)
        limit = min(self._limits(line, self._around(line, 0.7 * line.size), self._rules(line))[1] for line in lines)
        edge = self._justified_to(paragraph, own=False)
        right = edge or min(limit, self._ragged_edge(lines, left))
        if not paragraph.flush_left or max(line.end for line in lines) > limit + _COLUMN_CLEARANCE_EMS * lines[0].size:
            return []
        pitch = round(lines[0].baseline - lines[1].baseline, 1)
        rest = Anchor(Align.JUSTIFY if edge else Align.LEFT, left, right - left, right - left, pitch)
        return [replace(rest, at=first.at, room=right - first.at, most=right - first.at), *[rest] * (len(lines) - 1)]

    def _is_followed_by_column(self, line: Line, beside: Sequence[Line], rules: Rules) -> bool:
        """Whether what comes next on a line's row, if anything does, is in another cell or at a public place."""
        level = (other for other in beside if abs(other.baseline - line.baseline) < SAME_BASELINE_EMS * line.size)
        later = (other for other in level if other.start > line.end - 1 and _takes_room(other))
        following = min(later, key=lambda other: other.start, default=None)
        if following is None or (rules[1] is not None and rules[1] < following.start + 1):
            return True
        shapes = self._page.subpath_index.near(following.band.transformed(line.frame.to_page))
        cells = (subpath.box.transformed(line.frame.from_page) for _, subpath in shapes)
        if any(cell.x0 > line.end and cell.contains(following.band.grown(1)) for cell in cells):
            return True
        opening = following.inked[0]
        start = opening.mark.patch.within(line.frame).x0 if isinstance(opening, Gap) else following.start
        return self._columns.is_public(line.frame, start, following.end, line.baseline, line.size)

    def _public(self, line: Line) -> list[Line]:
        return [other for other in self._plain if other.frame == line.frame and other not in self._secret]

    def _justified_to(self, paragraph: Paragraph, *, own: bool) -> float | None:
        """The edge that a paragraph was justified to. With `own`, its own lines that have no gap count as evidence."""
        first, full = paragraph.lines[0], paragraph.lines[:-1]
        end = statistics.median_low(line.end for line in full)
        others = [other.end for other in self._public(first) if is_stretched(other) and other.spacing.stretch > 0]
        if not paragraph.flush_right or not (paragraph.stretched or public_edge(end, [], others)):
            return None
        margins = self._paragraphs.margins(first.frame)
        lines = [*self._public(first), *full] if own else self._public(first)
        plain = [line.end for line in lines if not line.gaps]
        return public_edge(end, margins, others) or public_edge(end, [], plain) or snap(end)

    def _ragged_edge(self, lines: Sequence[Line], left: float) -> float:
        """A ragged paragraph's right edge, from the column's other lines or its margin. Its own ends only select."""
        own, size, public = max(line.end for line in lines), lines[0].size, self._public(lines[0])
        column = sorted(other.end for other in public if abs(other.start - left) < _SAME_COLUMN_EMS * size)
        full = [end for end in column if column[-1] - end < RAGGED_EMS * size]
        if len(full) >= _FEWEST_IN_COLUMN and -_SHORT_OF_EDGE_EMS * size < full[-1] - own < RAGGED_EMS * size:
            return full[-1]
        beyond = (other.start - size / 2 for other in public if other.start > own and _in_table(other, public))
        before = [line.end for line in takewhile(lambda line: not line.gaps, lines)]
        too_far = min(_ends_with_next_word(lines[: len(before) + 1]), default=math.inf)
        for edges in ((*column, *self._paragraphs.margins(lines[0].frame)), before):
            if near := [edge for edge in edges if abs(edge - own) < _MARGIN_REACH_EMS * size and edge < too_far]:
                return min([max(near), *beyond])
        return _COARSE_GRID_POINTS * math.ceil(own / _COARSE_GRID_POINTS)

    def _leader_end(self, line: Line, cues: AlignmentCues, high: float) -> float | None:
        """Where a line ends if its dot leader was made to fill it. None for typed dots, which move with the words."""
        if (leader := leader_in(line)) is None:
            return None
        if leader.dots[-1] is not line.inked[-1]:
            far = line.end > max(self._paragraphs.margins(line.frame), default=high) - RAGGED_EMS * line.size
            return cues.end() if cues.rights or cues.margins or far else None
        leader_ends = [other.end for other in self._public(line) if leader_in(other)]
        edges = (high, *self._paragraphs.margins(line.frame), *sorted(leader_ends, reverse=True))
        return next((edge for edge in edges if abs(edge - line.end) < _LEADER_SLACK_EMS * line.size), None)

    def _sheet(self, line: Line) -> Box:
        return line.frame.box_of(self._page.box.corners)

    def _around(self, line: Line, reach: float) -> list[Line]:
        sheet = self._sheet(line)
        near = self._paragraphs.near(line.frame, Box(sheet.x0, line.baseline - reach, sheet.x1, line.baseline + reach))
        near = [other for other in near if other is not line and abs(other.baseline - line.baseline) < reach]
        return sorted(near, key=lambda o: (bool(o.gaps), round(abs(o.baseline - line.baseline)), o.baseline))

    def _strip(self, line: Line) -> Box:
        sheet = self._sheet(line)
        return Box(sheet.x0, line.baseline, sheet.x1, line.baseline + CORE_HEIGHT_EMS * line.size)

    def _rules(self, line: Line) -> Rules:
        strip = self._strip(line)
        rules = rules_across(self._page, line.frame, strip, self._marks.near(strip.transformed(line.frame.to_page)))
        before, after = (r for r in rules if r < line.start + 1), (r for r in rules if r > line.end - 1)
        return max(before, default=None), min(after, default=None)

    def _limits(self, line: Line, beside: list[Line], rules: Rules) -> tuple[float, float]:
        """The positions before and after the line at which it would run into something."""
        sheet = self._sheet(line)
        lows, highs = [sheet.x0 + _PAGE_EDGE_POINTS], [sheet.x1 - _PAGE_EDGE_POINTS]
        if rules[0] is not None:
            lows.append(rules[0] + _CLEARANCE_POINTS)
        if rules[1] is not None:
            highs.append(rules[1] - _CLEARANCE_POINTS)
        for other in (other for other in beside if _takes_room(other)):
            coarse = (6 * math.floor(other.start / 6), 6 * math.ceil(other.end / 6))
            old_ends = coarse if other.gaps and not other.unmovable_reason else (other.start, other.end)
            start, end = self._new_ends.get(other, old_ends)
            only_marks = other.unmovable_reason and all(isinstance(item, Gap) for item in other.items)
            clearance = _CLEARANCE_POINTS if only_marks else _COLUMN_CLEARANCE_EMS * line.size
            if other.start > line.end - 1 and (rules[1] is None or other.start < rules[1]):
                highs.append(start - clearance)
            elif other.end < line.start + 1 and (rules[0] is None or other.end > rules[0]):
                lows.append(end + clearance)
        for obstacle in self._obstacles.near(self._strip(line).transformed(line.frame.to_page)):
            box = obstacle.transformed(line.frame.from_page)
            if box.x0 > line.end - 1:
                highs.append(box.x0 - _CLEARANCE_POINTS)
            if box.x1 < line.start + 1:
                lows.append(box.x1 + _CLEARANCE_POINTS)
        for clip in {glyph.run.context.clip for glyph in line.glyphs if not glyph.blank}:
            box = clip.box.transformed(line.frame.from_page)
            if not is_fitted_to(box, line):
                lows.append(box.x0)
                highs.append(box.x1)
        return max(lows), min(highs)


def _ends_with_next_word(lines: Sequence[Line]) -> Iterator[float]:
    """Where each line would end with the first word of the next. The paragraph's edge must lie short of that."""
    for line, following in pairwise(lines):
        last = next((left for left, _, _ in word_gaps(following.items)), following.inked[-1])
        if all(gap.start > last.end for gap in following.gaps):
            yield line.end + line.size + last.end - following.start


def _in_table(line: Line, lines: Sequence[Line]) -> bool:
    """Whether it is one of several that start at one place, or of several in a row."""
    starting = sum(abs(other.start - line.start) < _SAME_EDGE_POINTS for other in lines)
    level = sum(abs(other.baseline - line.baseline) < SAME_BASELINE_EMS * line.size for other in lines)
    return max(starting, level) >= _FEWEST_IN_COLUMN


def _takes_room(line: Line) -> bool:
    """A row of underscores is a rule to write on."""
    return bool(line.gaps or line.words(0, None).strip("_ "))


def is_fitted_to(box: Box, line: Line) -> bool:
    """Whether a box, in the line's frame, was fitted to the line or to a part of it."""
    return box.x0 > line.start - line.size / 2 and box.x1 < line.end + line.size / 2 and box.height < 2 * line.size


def _sizes_its_column(line: Line, around: Sequence[Line], rules_of: Callable[[Line], Rules]) -> bool:
    """Whether a line fills its table cell to the padding, or some line does so in every column of the table."""
    if None in rules_of(line):
        rows = (other for other in around if abs(other.baseline - line.baseline) > line.size / 2)
        return _sets_gutter(line, around, [o for o in rows if o.start < line.end and line.start < o.end])
    walls = {each: (a, b) for each in (line, *around) for a, b in [rules_of(each)] if a is not None and b is not None}
    room = {each: (each.start - before, after - each.end) for each, (before, after) in walls.items()}
    padding = min(_WIDEST_PADDING_EMS * line.size, *map(min, room.values()))
    filling = [each for each in walls if max(room[each]) < padding + _SAME_EDGE_POINTS]
    columns, filled = ({round(walls[each][0]) for each in lines} for lines in (walls, filling))
    return line in filling or (len(columns) > 1 and filled == columns)


def _sets_gutter(line: Line, around: Sequence[Line], column: Sequence[Line]) -> bool:
    """With no rules: whether a line is its column's longest, and the next column starts just beyond it."""
    beyond = [other for other in around if 0 < other.start - line.end < _WIDEST_GUTTER_EMS * line.size]
    own = [other.start for other in beyond if abs(other.baseline - line.baseline) < line.size / 2]
    level = sum(abs(other.start - start) < _SAME_EDGE_POINTS for other in beyond for start in own)
    cells = [other for other in column if own and other.end < own[0]]
    return level > 1 and bool(cells) and all(other.gaps or other.end < line.end - _SAME_EDGE_POINTS for other in cells)
