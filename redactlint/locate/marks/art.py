"""The art that a patch was painted over."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from redactlint.locate.marks.mark import Mark
from redactlint.pdf.reading.model import Page, Path, Subpath


def art_under(page: Page, mark: Mark) -> Iterator[tuple[Path, Subpath, int]]:
    """Subpaths beneath a mark, with the number of their segments that lie wholly within it."""
    frame = mark.patch.frame
    box = mark.patch.within(frame).grown(0.5 if mark.pending else 0.0)
    for path, subpath in page.subpath_index.near(mark.box):
        if path.order >= mark.patch.begun or (path, subpath) in mark.patch.shapes:
            continue
        if subpath.corners() and (subpath.box.share_in(mark.box.grown(1)) < 1 or subpath.box.area > mark.box.area / 4):
            continue  # a background, a rule or another coat of the mark
        reach = path.line_width / 2 if path.stroked and not mark.pending else 0.0
        within = [
            box.contains(frame.box_of(segment.points).grown(reach)) for segment in subpath.segments if segment.points
        ]
        count = sum(one and other for one, other in pairwise(within))
        if count > 2 or (
            count
            and all(within)
            and (mark.pending or len(path.subpaths) > 2 or subpath.box.width * subpath.box.height > 0)
        ):
            yield path, subpath, count
