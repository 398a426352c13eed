"""Can a mark be taken away, or is it bound up with other paint?"""

from __future__ import annotations

from redactlint.locate.marks.mark import Kind, Mark
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Painted, Path

_ENTANGLED = 0.25
"""The share of a mark that other paint must take."""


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
    staying |= {p for p in page.picture_index.near(mark.box) if not reach.contains(p.box.clipped(p.context.clip.box))}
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
