"""Mend the fills, rules and clips that a redaction tool cut at a mark. The ends of such a cut keep the old width."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise

from redactlint.locate.lines.clip_holes import outlines_near
from redactlint.locate.marks.model import OUTLINE_REACH_POINTS
from redactlint.locate.thresholds import THICKEST_RULE_POINTS
from redactlint.pdf.geometry import Box, Frame, Point, apply
from redactlint.pdf.reading.model import Path, Segment, Subpath
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.text.model import Block

_LEVEL_POINTS = 0.6  # a side that rises less than this is level


def mend_cuts(editor: PageEditor, block: Block, done: Collection[Subpath]) -> None:
    """Make the ends of each cut meet where the new mark starts. `done` are the subpaths that have moved already."""
    frame = block.lines[0].frame
    for placed, gap in (each for layout in block.layouts for each in layout.gaps):
        reach = gap.box.grown(OUTLINE_REACH_POINTS)
        for path, subpath in dict.fromkeys(outlines_near(editor.page, reach)):
            if subpath not in done and not editor.is_deleted(path, subpath):
                _mend(editor, path, subpath, frame, reach.transformed(frame.from_page), placed.start)


def _mend(editor: PageEditor, path: Path, subpath: Subpath, frame: Frame, mark: Box, start: float) -> None:
    """`mark` and `start` are in the line's frame."""
    segments = editor.segments_of(subpath)
    points = [point for segment in segments for point in segment.points]
    level = {point: apply(frame.from_page, *point) for point in points}
    closed = path.filled or not path.stroked or subpath.closed
    sides = pairwise([*points, points[0]] if closed else points)
    upright = [ends for ends in sides if abs(level[ends[0]][1] - level[ends[1]][1]) > _LEVEL_POINTS]
    # The corner of a cell or a frame has an upright side that leads out of the mark, and the end of a cut has none.
    cut = {point for point in points if mark.holds(level[point])}
    while corners := {point for ends in upright if not cut.issuperset(ends) for point in cut.intersection(ends)}:
        cut -= corners
    box = Box.around(level.values())
    if not cut or box.width < min(THICKEST_RULE_POINTS, box.height):
        return
    leftmost = min((level[point][0] for point in points if point not in cut), default=start)
    x = max(start, leftmost) if leftmost < mark.centre[0] else start

    def moved(point: Point) -> Point:
        return apply(frame.to_page, x, level[point][1]) if point in cut else point

    editor.reshape_subpath(path, subpath, [Segment(name, tuple(map(moved, own))) for name, own in segments])
