"""Holes and notches that a redaction tool cut out of clips and fills. They keep a mark's old place and width."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.model import Mark
from redactlint.locate.marks.overlaps import is_hole
from redactlint.pdf.geometry import Box, Point
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Page, Path, Subpath

_SAME_CORNER_POINTS = 0.05
_FEWEST_CORNERS = 3  # of a hole that lie at marks; its others may be at a neighbouring mark that was not found


class Cut(NamedTuple):
    path: Path
    subpath: Subpath
    hole: bool
    """Whether the subpath is the cut itself. If not, it is a rectangle with notches in it."""
    areas: tuple[Box, ...]  # where closing the cut may change the page's appearance


class Cuts:
    """The cuts on one page. The cuts of marks that touch are often merged into one."""

    def __init__(self, page: Page, marks: Sequence[Mark]) -> None:
        self._page = page
        self._reaches = BoxIndex((mark.reach, mark.reach) for mark in marks)

    def at(self, line: Line, gap: Gap) -> Iterator[Cut]:
        yield from holes_left(self._page, line, gap)
        for reach in (mark.reach for mark in gap.marks):
            for path, subpath in _outlines(self._page, reach):
                if any(map(reach.holds, subpath.points)) and (cut := self._cut(path, subpath)):
                    yield cut

    def _cut(self, path: Path, subpath: Subpath) -> Cut | None:
        reached = {point: self._reaches.near(Box(*point, *point)) for point in subpath.points}
        areas = tuple({area for each in reached.values() for area in each})
        rest = [point for point, each in reached.items() if not each]
        if len(reached) - len(rest) >= _FEWEST_CORNERS and is_hole(path, subpath):
            return Cut(path, subpath, True, areas)
        notched = rest and len(reached) > 4 and all(_at_corner(point, subpath.box) for point in rest)
        return Cut(path, subpath, False, areas) if notched else None


def holes_left(page: Page, line: Line, gap: Gap) -> Iterator[Cut]:
    """The holes that stayed behind when a gap was rounded and its mark drawn again."""
    if (gap_tag := gap.gap_tag) is None:
        return
    slack = gap_tag.cell * gap_tag.em * gap_tag.step + gap.size / 2
    for path, subpath in _outlines(page, gap_tag.band.transformed(line.frame.to_page)):
        box = line.frame.box_of(subpath.points)
        on_the_line = box.height < 2 * gap.size and abs(box.centre[1] - gap_tag.band.centre[1]) < gap.size / 2
        near_its_width = not gap_tag.step or abs(box.width - (gap.end - gap.start)) < slack
        if on_the_line and near_its_width and is_hole(path, subpath):
            yield Cut(path, subpath, True, (subpath.box,))


def _outlines(page: Page, near: Box) -> Iterator[tuple[Path, Subpath]]:
    clipping = {clip.path for clip in page.clips}
    return ((path, each) for path, each in outlines_near(page, near) if path.filled or path in clipping)


def _at_corner(point: Point, box: Box) -> bool:
    return any(abs(point[0] - x) + abs(point[1] - y) < _SAME_CORNER_POINTS for x, y in box.corners)


def outlines_near(page: Page, near: Box) -> Iterator[tuple[Path, Subpath]]:
    """The straight-sided subpaths, painted or clipping, that reach a box."""
    clips = (clip.path for clip in page.clips if clip.path and clip.path.box.meets(near))
    clipping = ((path, each) for path in clips for each in path.subpaths if each.box.meets(near))
    shapes = (*clipping, *page.subpath_index.near(near))
    return ((path, each) for path, each in shapes if not each.curved and not path.stream.annotation)
