"""Recognise the gaps that `fix` rounded in a file that has since lost its gap tags."""

from __future__ import annotations

from dataclasses import replace

from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.box_size import ems_for_height, step_of, step_on_scan
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Kind

_SAME_WIDTH_EMS = 0.25  # a program that rewrites text may give its glyphs other widths


def tag_by_geometry(line: Line | None, gap: Gap, cell: float, unit: float) -> GapTag | None:
    """The tag that a gap must have had. `line` is None on a scan with no text, and `unit` is the page's `em_unit`."""
    mark = gap.mark
    if len(gap.marks) > 1 or mark.gap_tag or mark.leaks or mark.kind is not Kind.DRAWN:
        return None
    if line is None or gap.scanned:
        return _on_scan(line, gap, cell)
    box = mark.patch.within(line.frame)
    if abs(gap.width - box.width) > gap.tolerance + _SAME_WIDTH_EMS * gap.size or not all(g.blank for g in gap.inside):
        return None
    for size, em in _sizes(line, box.height, unit):
        if em and (step := step_of(box, em, cell)) is not None:
            cells = round(box.width / (cell * em))
            return GapTag(line.frame, box.x0, line.baseline, size, em, cell, cells, step, 0.0, 0.0, inferred=True)
    return None


def _sizes(line: Line, height: float, unit: float) -> list[tuple[float, float]]:
    """The type size and the em of a line's text. With no text, those that a box of this height may have."""
    if line.main_run and not all(glyph.blank for glyph in line.glyphs):
        return [(line.main_run.size, line.main_run.em)]
    return [(em, em) for em in ems_for_height(height, unit)]


def _on_scan(line: Line | None, gap: Gap, cell: float) -> GapTag | None:
    """Nothing tells whether print was moved, so the gap is taken to leak as much as one that was."""
    patch = gap.mark.patch
    frame = line.frame if line and line.frame.square and patch.frame.square else patch.frame
    box = patch.within(frame)
    if not gap.pixel or (step := step_on_scan(box, gap.pixel)) is None:
        return None
    cells = max(1, round(box.width / (cell * gap.size)))
    tag = GapTag(frame, box.x0, box.y0, gap.size, box.width / cells / cell, cell, cells, step, 0.0, 0.0, inferred=True)
    return replace(tag, phased=True, wraps=True, period=gap.pixel)
