"""Drawings that measure a gap: its own mark, or something left at the old width after rounding."""

from __future__ import annotations

from collections.abc import Iterator

from redactlint.locate.lines.cuts import holes_left
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.mark import Kind
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Page

_SAME = 0.05
"""Points."""


def trace_of(page: Page, line: Line, gap: Gap) -> str | None:
    """What, if anything, keeps the exact width of the text that was removed from a gap."""
    if gap.scanned:
        return None
    if gap.stamp is None:
        drawn = [mark.patch.within(line.frame) for mark in gap.marks if mark.kind is not Kind.BLANK]
        return "the mark" if drawn and abs(Box.joining(drawn).width - (gap.end - gap.start)) < gap.size else None
    band, slack = gap.stamp.band, gap.stamp.cell * gap.stamp.em * max(1, gap.stamp.step)
    for what, on_page in _drawings(page, band.transformed(line.frame.to_page)):
        box = on_page.transformed(line.frame.from_page)
        spans = abs(box.x0 - gap.start) < slack and abs(box.x1 - gap.end) < slack and box.height < 2 * gap.size
        on_the_line = abs(box.centre[1] - band.centre[1]) < 0.75 * gap.size
        if spans and on_the_line and gap.start + _SAME < box.x1 < gap.end - _SAME:
            return what
    return "a hole in a clip or a fill" if any(holes_left(page, line, gap)) else None


def _drawings(page: Page, near: Box) -> Iterator[tuple[str, Box]]:
    yield from (("an underline or a box", subpath.box) for _, subpath in page.subpath_index.near(near))
    yield from (("a clip", clip.box) for clip in page.clip_index.near(near))
    yield from (
        ("a link's rectangle", each.box) for each in page.annotation_index.near(near) if each.subtype == "/Link"
    )
