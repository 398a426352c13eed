"""The art that a patch was painted over."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Page, Painted, Path, Subpath

_ENTANGLED = 0.25
"""The share of a mark that other paint must take."""


def paths_under(page: Page, patch: Patch, *, pending: bool = False) -> Iterator[tuple[Path, Subpath, int]]:
    """Subpaths beneath a mark, with the number of their segments that lie wholly within it."""
    frame = patch.frame
    box = patch.within(frame).grown(0.5 if pending else 0.0)
    for path, subpath in page.subpath_index.near(patch.box):
        if path.order >= patch.begun or (path, subpath) in patch.shapes:
            continue
        if subpath.corners() and (
            subpath.box.share_in(patch.box.grown(1)) < 1 or subpath.box.area > patch.box.area / 4
        ):
            continue  # a background, a rule or another coat of the mark
        reach = path.line_width / 2 if path.stroked and not pending else 0.0
        within = [
            box.contains(frame.box_of(segment.points).grown(reach)) for segment in subpath.segments if segment.points
        ]
        count = sum(one and other for one, other in pairwise(within))
        if count > 2 or (
            count and all(within) and (pending or len(path.subpaths) > 2 or subpath.box.width * subpath.box.height > 0)
        ):
            yield path, subpath, count


def is_entangled(renderer: Renderer, mark: Mark, marks: BoxIndex[Mark]) -> bool:
    """Whether paint that would stay when the mark is taken away lies over its text, so that no word can move there."""
    if not mark.hidden or mark.kind in (Kind.PENDING, Kind.BURNED):
        return False
    page, reach, first = renderer.page, mark.reach, min(glyph.run.order for glyph in mark.hidden)
    own = {subpath for other in marks.near(reach) for _, subpath in other.patch.shapes}
    near = page.subpath_index.near(mark.box)
    staying: set[Painted] = {
        p for p, s in near if s not in own and not reach.contains(s.box.clipped(p.context.clip.box))
    }
    staying |= {p for p in page.image_index.near(mark.box) if not reach.contains(p.box.clipped(p.context.clip.box))}
    later = {
        renderer.objects[item]
        for item in staying
        if item.order > first
        and item in renderer.objects
        and not (isinstance(item, Path) and not own.isdisjoint(item.subpaths))
    }
    box = mark.box.clipped(page.box)
    return (
        bool(later and box.area) and float((renderer.ink(later, box, renderer.scale).pixels > 128).mean()) > _ENTANGLED
    )
