"""Find stale edges: objects at a gap whose position still depends on the width of the removed text."""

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

_SAME_PLACE_POINTS = 0.05
_NARROWEST_GAP_EMS = 0.5  # what ends nearer a gap's start than this is the edge of its cell or its field
_OFF_MIDDLE_EMS = 0.75  # the most between the middle of a line and the middle of an object on it
_HIGHEST_MIDDLE_EMS = 0.75  # above the baseline, for the middle of an object on an old line
_TALLEST_ON_LINE_EMS = 2.0
_BELOW_EMS, _ABOVE_EMS = 0.5, 1.15  # the band around a baseline that is searched


class StaleEdge(NamedTuple):
    line: Line
    gap: Gap
    what: str
    movable: bool = True  # whether typesetting the line again removes the edge


def stale_edges(survey: PageSurvey) -> Iterator[StaleEdge]:
    """At most one stale edge for each gap."""
    found: dict[Gap, StaleEdge] = {}
    for line in survey.lines:
        for gap in (gap for gap in line.gaps if not gap.scanned):
            if what := _left_by_rounding(survey, line, gap) if gap.gap_tag else _own_mark(line, gap):
                found[gap] = StaleEdge(line, gap, what)
            elif gap.gap_tag and gap.gap_tag.column:
                found[gap] = StaleEdge(line, gap, "its table column, which was sized to its contents,", movable=False)
        for gap in (gap for gap in line.gaps if gap.gap_tag and gap.gap_tag.unmoved):
            found.setdefault(gap, StaleEdge(line, gap, "what follows it, which is in no column,", movable=False))
    for edge in _at_old_edges(survey):
        found.setdefault(edge.gap, edge)
    return iter(found.values())


def _own_mark(line: Line, gap: Gap) -> str | None:
    drawn = [mark.patch.within(line.frame) for mark in gap.marks if mark.kind is not Kind.BLANK]
    return "the mark" if drawn and abs(Box.joining(drawn).width - (gap.end - gap.start)) < gap.size else None


def _left_by_rounding(survey: PageSurvey, line: Line, gap: Gap) -> str | None:
    """For a rounded gap, whose old width is unknown: any object on the line that ends where the old gap may have."""
    assert gap.gap_tag is not None
    gap_tag, frame = gap.gap_tag, line.frame
    if any(holes_left(survey.page, line, gap)):
        return "a hole in a clip or a fill"
    if any(x > max(gap.start - gap.size, line.start + 1) for _, (x, _) in destinations_at(survey, line)):
        return DESTINATION
    low = max(
        gap.start + _NARROWEST_GAP_EMS * gap.size, gap.end - gap_tag.cell * gap_tag.em * (gap_tag.step or math.inf)
    )
    own = {subpath for mark in survey.marks for _, subpath in mark.patch.shapes}
    bottom, top = gap_tag.baseline - _BELOW_EMS * gap.size, gap_tag.baseline + _ABOVE_EMS * gap.size
    area = Box(low + _SAME_PLACE_POINTS, bottom, gap.end - _SAME_PLACE_POINTS, top)
    for position in positions_in(survey, area.transformed(frame.to_page)):
        whole = position.whole.transformed(frame.from_page)
        on_line = abs(whole.centre[1] - gap_tag.band.centre[1]) < _OFF_MIDDLE_EMS * gap.size
        within = area.holds(apply(frame.from_page, *position.point)) and position.shape not in own
        if within and on_line and whole.height < _TALLEST_ON_LINE_EMS * gap.size < 8 * whole.width:
            return position.what
    return None


def _at_old_edges(survey: PageSurvey) -> Iterator[StaleEdge]:
    """The objects that still stand at an edge from which text was moved. Only `fix` knows those edges."""
    own = {subpath for mark in survey.marks for _, subpath in mark.patch.shapes}
    gaps = [(line, gap) for line in survey.lines for gap in line.gaps if gap.gap_tag]
    if not gaps:
        return
    for frame, baseline, size, edges in survey.old_edges:
        low, high = baseline - _BELOW_EMS * size, baseline + _ABOVE_EMS * size
        area = Box(min(edges)[0] - size, low, max(edges)[0] + size, high)
        for position in positions_in(survey, area.transformed(frame.to_page)):
            x, y = apply(frame.from_page, *position.point)
            whole = position.whole.transformed(frame.from_page)
            on_line = low < whole.centre[1] < baseline + _HIGHEST_MIDDLE_EMS * size
            on_other_line = 0 < whole.height < _TALLEST_ON_LINE_EMS * size and not on_line
            at_edge = low <= y <= high and any(abs(x - at) < near for at, near in edges)
            if at_edge and position.shape not in own and not on_other_line:
                nearest = min(gaps, key=lambda each: math.dist(each[1].box.centre, position.point))
                yield StaleEdge(*nearest, position.what, movable=False)
