"""Other paint at a mark: the paths beneath it, and the paths and images that lie over its hidden text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from redactlint.locate.marks.model import OUTLINE_REACH_POINTS, Kind, Mark, Patch
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Page, Painted, Path, Subpath

_ENTANGLED_SHARE = 0.25  # of a mark, which other paint must cover
_WIDEST_FRAME_POINTS = 4.0  # a hole with less than this around it is the inside of a border


def paths_under(page: Page, patch: Patch, *, pending: bool = False) -> Iterator[tuple[Path, Subpath, int]]:
    """Subpaths beneath a mark, with the number of their segments that lie wholly within it."""
    frame = patch.frame
    box = patch.within(frame).grown(0.5 if pending else 0.0)
    for path, subpath in page.subpath_index.near(patch.box):
        if path.order >= patch.begun or (path, subpath) in patch.shapes:
            continue
        own = subpath.box
        if subpath.corners() and (own.share_in(patch.box.grown(1)) < 1 or own.area > patch.box.area / 4):
            continue  # a background, a rule or another layer of the mark's paint
        reach = path.line_width / 2 if path.stroked and not pending else 0.0
        within = [box.contains(frame.box_of(each.points).grown(reach)) for each in subpath.segments if each.points]
        count = sum(one and other for one, other in pairwise(within))
        if count > 2 or (count and all(within) and (pending or len(path.subpaths) > 2 or own.width * own.height > 0)):
            yield path, subpath, count


def has_hole_beneath(page: Page, patch: Patch) -> bool:
    """Whether an earlier fill has a hole of the patch's size at it. Acrobat cuts one wherever it redacts."""
    return any(
        path.order < patch.begun
        and patch.reach.contains(subpath.box)
        and subpath.box.grown(OUTLINE_REACH_POINTS).contains(patch.box)
        and is_hole(path, subpath)
        for path, subpath in page.subpath_index.near(patch.box)
    )


def is_hole(path: Path, subpath: Subpath) -> bool:
    framed = subpath.box.grown(_WIDEST_FRAME_POINTS)
    return any(other.box.contains(subpath.box) and not framed.contains(other.box) for other in path.subpaths)


def is_entangled(renderer: Renderer, mark: Mark, marks: BoxIndex[Mark]) -> bool:
    """Whether paint that would stay when the mark is taken away lies over its text, so that no word can move there."""
    if not mark.hidden or mark.kind in (Kind.PENDING, Kind.BURNED):
        return False
    page, reach, first = renderer.page, mark.reach, min(glyph.run.order for glyph in mark.hidden)
    own = {subpath for other in marks.near(reach) for _, subpath in other.patch.shapes}
    others: list[tuple[Painted, Box]] = [(p, s.box) for p, s in page.subpath_index.near(mark.box) if s not in own]
    others += [(image, image.box) for image in page.image_index.near(mark.box)]
    staying = {item for item, box in others if not reach.contains(box.clipped(item.context.clip.box))}
    staying = {item for item in staying if not isinstance(item, Path) or own.isdisjoint(item.subpaths)}
    later = {renderer.objects[item] for item in staying if item.order > first and item in renderer.objects}
    box = mark.box.clipped(page.box)
    if not (later and box.area):
        return False
    return float((renderer.ink(later, box, renderer.scale).pixels > 128).mean()) > _ENTANGLED_SHARE
