"""The audit of a gap: what in the file still stands at a place that the removed text decided."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from redactlint.locate.audit.coordinates import DESTINATION, destinations_at, positions_in
from redactlint.locate.lines.clip_holes import holes_left
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.model import Kind
from redactlint.pdf.geometry import Box, apply

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey

_SAME = 0.05
"""Points."""
_ON_THE_LINE, _LINE_HIGH = 0.75, 2.0
"""Ems from the middle of a line to that of something on it, and the height of such a thing at the most."""
_BAND = (0.5, 1.15)
"""Ems below and above a baseline."""


class StaleEdge(NamedTuple):
    line: Line
    gap: Gap
    what: str
    movable: bool = True
    """Whether re-setting the line takes it away."""


def stale_edges(survey: PageSurvey) -> Iterator[StaleEdge]:
    """At most one for each gap."""
    found: dict[Gap, StaleEdge] = {}
    for line in survey.lines:
        for gap in (gap for gap in line.gaps if not gap.scanned):
            if what := _left_by_rounding(survey, line, gap) if gap.gap_tag else _own_mark(line, gap):
                found[gap] = StaleEdge(line, gap, what)
            elif gap.gap_tag and gap.gap_tag.column:
                found[gap] = StaleEdge(line, gap, "its table column, which was sized to its contents,", movable=False)
    for edge in _at_old_edges(survey):
        found.setdefault(edge.gap, edge)
    return iter(found.values())


def _own_mark(line: Line, gap: Gap) -> str | None:
    drawn = [mark.patch.within(line.frame) for mark in gap.marks if mark.kind is not Kind.BLANK]
    return "the mark" if drawn and abs(Box.joining(drawn).width - (gap.end - gap.start)) < gap.size else None


def _left_by_rounding(survey: PageSurvey, line: Line, gap: Gap) -> str | None:
    """With the old width unknown: anything on the line that ends where the old gap may have."""
    assert gap.gap_tag is not None
    gap_tag, frame = gap.gap_tag, line.frame
    if any(holes_left(survey.page, line, gap)):
        return "a hole in a clip or a fill"
    if any(x > max(gap.start - gap.size, line.start + 1) for _, (x, _) in destinations_at(survey, line)):
        return DESTINATION
    low = max(gap.start, gap.end - gap_tag.cell * gap_tag.em * (gap_tag.step or math.inf))
    own = {subpath for mark in survey.marks for _, subpath in mark.patch.shapes}
    area = Box(
        low + _SAME, gap_tag.baseline - _BAND[0] * gap.size, gap.end - _SAME, gap_tag.baseline + _BAND[1] * gap.size
    )
    for position in positions_in(survey, area.transformed(frame.to_page)):
        whole = position.whole.transformed(frame.from_page)
        on_line = abs(whole.centre[1] - gap_tag.band.centre[1]) < _ON_THE_LINE * gap.size
        within = area.holds(apply(frame.from_page, *position.point)) and position.shape not in own
        if within and on_line and whole.height < _LINE_HIGH * gap.size < 8 * whole.width:
            return position.what
    return None


def _at_old_edges(survey: PageSurvey) -> Iterator[StaleEdge]:
    """During `fix`, which knows the old places: anything that still stands at one."""
    own = {subpath for mark in survey.marks for _, subpath in mark.patch.shapes}
    gaps = [(line, gap) for line in survey.lines for gap in line.gaps if gap.gap_tag]
    for frame, baseline, size, edges in survey.old_edges if gaps else ():
        low, high = baseline - _BAND[0] * size, baseline + _BAND[1] * size
        area = Box(min(edges)[0] - size, low, max(edges)[0] + size, high)
        for position in positions_in(survey, area.transformed(frame.to_page)):
            x, y = apply(frame.from_page, *position.point)
            whole = position.whole.transformed(frame.from_page)
            of_another = (
                0 < whole.height < _LINE_HIGH * size and not low < whole.centre[1] < baseline + _ON_THE_LINE * size
            )
            if (
                position.shape not in own
                and not of_another
                and low <= y <= high
                and any(abs(x - at) < near for at, near in edges)
            ):
                nearest = min(gaps, key=lambda each: math.dist(each[1].box.centre, position.point))
                yield StaleEdge(*nearest, position.what, movable=False)
