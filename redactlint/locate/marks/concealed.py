"""Find the patch at each place where words or print cannot be seen: a drawn shape, or else whatever shows there."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from redactlint.locate.covered.stretches import in_stretches
from redactlint.locate.marks.blobs import mark_at
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.marks.patch import Patch
from redactlint.locate.marks.shapes import PEN
from redactlint.locate.unseen.page import Unseen
from redactlint.locate.unseen.text import is_block
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import CORE_HEIGHT, Glyph

_HELD_WIDTH, _HELD_HEIGHT, _HELD_GLYPHS = 0.4, 0.7, 0.8
"""The shares of a glyph's core that a shape must take to hold it, and of a stretch's glyphs that shapes must hold."""
_WITHIN, _OVERLAPPING, _LOOSE = 0.6, 0.3, 0.25
"""The share of a patch that lies in another if it is part of it, and if they are one; a loose shape's of the page."""
_PRINT_SIZE, _SMALLEST_PRINT = 11.0, 3.0
"""Points."""
_MOST_MADE, _MOST_SPOTS = 300, 40


def attach_concealed(renderer: Renderer, unseen: Unseen, marks: list[Mark], watermark: Container[Glyph]) -> list[Mark]:
    """Give each of `marks` the glyphs that it conceals, and add marks for the places that none of them accounts for."""
    page, holders = renderer.page, _Holders(renderer, marks)
    for certain, glyphs in ((True, unseen.text.unseen), (False, unseen.text.obscured)):
        on_page = (g for g in glyphs if page.box.holds(g.core.centre) and g.run.size * page.unit >= _SMALLEST_PRINT)
        for stretch in in_stretches(glyph for glyph in on_page if glyph not in watermark):
            holders.hold_text(stretch, certain=certain)
    for veiled in unseen.pictures:
        for spot in islice(veiled.spots(), _MOST_SPOTS):
            if veiled.detail(within=spot):
                holders.hold_spot(spot)
    for mark in holders.made:
        mark.patch.blocks = [g for g in page.glyphs_in(mark.box) if g in unseen.text.blocks or is_block(g)]
        mark.hidden = [glyph for glyph in mark.hidden if glyph not in mark.patch.blocks]
    drawn = BoxIndex((mark.box, mark.box.grown(1)) for mark in holders.made if mark.kind is Kind.DRAWN)
    own = (m for m in marks if m.hidden or not any(m.box.share_in(box) > _WITHIN for box in drawn.near(m.box)))
    return [*own, *holders.made]


class _Holders:
    def __init__(self, renderer: Renderer, marks: list[Mark]) -> None:
        self.renderer, self.index = renderer, BoxIndex((mark.box, mark) for mark in marks)
        self.made: list[Mark] = []
        self.overpainted = cache(partial(_overpainted, renderer))

    def hold_text(self, stretch: list[Glyph], *, certain: bool) -> None:
        """`certain` is False for glyphs of which a sliver or a shade shows."""
        box, run = Box.joining(glyph.core for glyph in stretch), stretch[0].run
        near = [mark for mark in self.index.near(box) if _may_hold(mark, stretch[0]) and not self.overpainted(mark)]
        near.sort(key=lambda mark: (not mark.patch.dark, not mark.patch.solid, mark.box.area))
        if not certain:  # the letters that a mark only half covers go with those that it hides
            stretch = _adopted(stretch, [mark for mark in (*near, *self.made) if mark.hidden and mark.box.meets(box)])
        holders = [next((mark for mark in near if _holds(mark.patch, glyph)), None) for glyph in stretch]
        if sum(map(bool, holders)) >= _HELD_GLYPHS * len(stretch):
            for glyph, own in zip(stretch, holders, strict=True):
                if holder := own or next((mark for mark in holders if mark and mark.box.meets(glyph.core)), None):
                    holder.hidden.append(glyph)
        elif len(self.made) < _MOST_MADE and (certain or len(stretch) > 2):
            mark = mark_at(self.renderer, run.frame, Box.joining(glyph.band() for glyph in stretch), run.size)
            mark.hidden, mark.patch.order = stretch, max(mark.patch.order, run.order)
            if certain or mark.kind is Kind.DRAWN:
                self._add(mark)

    def hold_spot(self, spot: Box) -> None:
        """`spot` is an unseen part of a picture."""
        drawn = (mark for mark in (*self.index.near(spot), *self.made) if mark.kind is Kind.DRAWN)
        fitting = (mark for mark in drawn if mark.box.area < 4 * spot.area and not self.overpainted(mark))
        if not any(spot.share_in(mark.box.grown(1)) > _WITHIN for mark in fitting):
            mark = mark_at(self.renderer, UPRIGHT, spot, _PRINT_SIZE / self.renderer.page.unit)
            if mark.kind is Kind.DRAWN:
                self._add(mark)

    def _add(self, mark: Mark) -> None:
        """One stroke of a pen may cross several stretches."""
        for other in (other for other in self.made if other.kind is mark.kind is Kind.DRAWN):
            if max(mark.box.share_in(other.box), other.box.share_in(mark.box)) > _OVERLAPPING:
                corners, order = Box.joining((other.box, mark.box)).corners, max(other.patch.order, mark.patch.order)
                other.patch = replace(other.patch, corners=corners, order=order)
                other.hidden += mark.hidden
                other.fixed |= mark.fixed
                return
        self.made.append(mark)


def _adopted(glyphs: list[Glyph], marks: list[Mark]) -> list[Glyph]:
    """Give marks the glyphs that lie in them, and return the rest."""
    rest: list[Glyph] = []
    for glyph in glyphs:
        owner = next((mark for mark in marks if glyph.core.share_in(mark.box) > _HELD_WIDTH), None)
        (rest if owner is None else owner.hidden).append(glyph)
    return rest


def _may_hold(mark: Mark, glyph: Glyph) -> bool:
    """White paint beneath the text is only the paper."""
    patch = mark.patch
    return mark.burned or (not patch.hollow and (patch.order > glyph.run.order or not patch.white))


def _holds(patch: Patch, glyph: Glyph) -> bool:
    box, core = patch.within(glyph.run.frame), glyph.band(0, CORE_HEIGHT)
    shared = core.clipped(box)
    return shared.height >= _HELD_HEIGHT * core.height and shared.width >= _HELD_WIDTH * core.width


def _overpainted(renderer: Renderer, mark: Mark) -> bool:
    """Whether a shape is only one stroke of a mark, or may show less than its corners enclose."""
    patch, reach = mark.patch, mark.reach
    if mark.burned:
        return False
    if patch.freehand or (not patch.solid and patch.box.area > _LOOSE * renderer.page.box.area):
        return True
    for path, subpath in renderer.page.subpath_index.near(patch.box.grown(-1)):
        painted = subpath.box.grown(path.line_width / 2 * path.stroked).clipped(path.context.clip.box)
        alike = (path.fill if path.filled else path.stroke) == patch.colour and (path.filled or path.line_width > PEN)
        if (
            alike
            and not reach.contains(painted)
            and not subpath.corners()
            and (path, subpath) not in patch.shapes
            and painted.share_in(reach) > _OVERLAPPING
        ):
            return True
    return False
