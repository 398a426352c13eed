"""Find the patch at each place where words or print cannot be seen: a drawn shape, or else whatever shows there."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from redactlint.locate.excuses.stretches import in_stretches
from redactlint.locate.marks.from_paths import PEN
from redactlint.locate.marks.model import Candidate, Kind, Patch
from redactlint.locate.marks.pixel_stats import colour_of
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.glyphs import is_block
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import CORE_HEIGHT, Glyph, Painted

_HELD_WIDTH, _HELD_HEIGHT, _HELD_GLYPHS = 0.4, 0.7, 0.8
"""The shares of a glyph's core that a shape must take to hold it, and of a stretch's glyphs that shapes must hold."""
_WITHIN, _OVERLAPPING, _LOOSE = 0.6, 0.3, 0.25
"""The share of a patch that lies in another if it is part of it, and if they are one; a loose shape's of the page."""
_PRINT_SIZE, _SMALLEST_PRINT = 11.0, 3.0
"""Points."""
_MOST_MADE, _MOST_SPOTS = 300, 40
_REACH, _STROKE, _MARGIN = 1.5, 0.3, 0.1
"""Ems: how far around a place its paint is followed, what is too thin to hide a word, and a slanted mark's margin."""
_PAINTED, _PAPER = 24, 245
"""The levels by which paint differs from its paper, and the level of bare paper."""
_BARE, _COVERED, _RECTANGLE = 0.6, 0.5, 0.95
"""The share of a place that is paper if it is a hole, that paint must take, and that a rectangle fills of its box."""
_CORE = (0.25, 0.3)
"""The shares of a line's band that lie below and above its letters' cores."""


def attach_hidden_text(
    renderer: Renderer, unseen: Unseen, candidates: list[Candidate], watermark: Container[Glyph]
) -> list[Candidate]:
    """Give each candidate the glyphs that it hides, and add candidates where none accounts for hidden content."""
    page, holders = renderer.page, _Holders(renderer, candidates)
    for certain, glyphs in ((True, unseen.text.unseen), (False, unseen.text.obscured)):
        on_page = (g for g in glyphs if page.box.holds(g.core.centre) and g.run.size * page.unit >= _SMALLEST_PRINT)
        for stretch in in_stretches(glyph for glyph in on_page if glyph not in watermark):
            holders.hold_text(stretch, certain=certain)
    for hidden_image in unseen.images:
        for spot in islice(hidden_image.spots(), _MOST_SPOTS):
            if hidden_image.detail(within=spot):
                holders.hold_spot(spot)
    for candidate in holders.made:
        candidate.patch.blocks = [g for g in page.glyphs_in(candidate.box) if g in unseen.text.blocks or is_block(g)]
        candidate.hidden = [glyph for glyph in candidate.hidden if glyph not in candidate.patch.blocks]
    drawn = BoxIndex(
        (candidate.box, candidate.box.grown(1)) for candidate in holders.made if candidate.kind is Kind.DRAWN
    )
    own = (m for m in candidates if m.hidden or not any(m.box.share_in(box) > _WITHIN for box in drawn.near(m.box)))
    return [*own, *holders.made]


class _Holders:
    def __init__(self, renderer: Renderer, candidates: list[Candidate]) -> None:
        self.renderer, self.index = renderer, BoxIndex((candidate.box, candidate) for candidate in candidates)
        self.made: list[Candidate] = []
        self.overpainted = cache(partial(_overpainted, renderer))

    def hold_text(self, stretch: list[Glyph], *, certain: bool) -> None:
        """`certain` is False for glyphs of which a sliver or a shade shows."""
        box, run = Box.joining(glyph.core for glyph in stretch), stretch[0].run
        near = [
            candidate
            for candidate in self.index.near(box)
            if _may_hold(candidate, stretch[0]) and not self.overpainted(candidate)
        ]
        near.sort(key=lambda candidate: (not candidate.patch.dark, not candidate.patch.solid, candidate.box.area))
        if not certain:  # the letters that a mark only half covers go with those that it hides
            stretch = _adopted(
                stretch,
                [candidate for candidate in (*near, *self.made) if candidate.hidden and candidate.box.meets(box)],
            )
        holders = [next((candidate for candidate in near if _holds(candidate.patch, glyph)), None) for glyph in stretch]
        if sum(map(bool, holders)) >= _HELD_GLYPHS * len(stretch):
            for glyph, own in zip(stretch, holders, strict=True):
                if holder := own or next(
                    (candidate for candidate in holders if candidate and candidate.box.meets(glyph.core)), None
                ):
                    holder.hidden.append(glyph)
        elif len(self.made) < _MOST_MADE and (certain or len(stretch) > 2):
            candidate = _candidate_at(
                self.renderer, run.frame, Box.joining(glyph.band() for glyph in stretch), run.size
            )
            candidate.hidden, candidate.patch.order = stretch, max(candidate.patch.order, run.order)
            if certain or candidate.kind is Kind.DRAWN:
                self._add(candidate)

    def hold_spot(self, spot: Box) -> None:
        """`spot` is an unseen part of a picture."""
        drawn = (candidate for candidate in (*self.index.near(spot), *self.made) if candidate.kind is Kind.DRAWN)
        fitting = (
            candidate for candidate in drawn if candidate.box.area < 4 * spot.area and not self.overpainted(candidate)
        )
        if not any(spot.share_in(candidate.box.grown(1)) > _WITHIN for candidate in fitting):
            candidate = _candidate_at(self.renderer, UPRIGHT, spot, _PRINT_SIZE / self.renderer.page.unit)
            if candidate.kind is Kind.DRAWN:
                self._add(candidate)

    def _add(self, candidate: Candidate) -> None:
        """One stroke of a pen may cross several stretches."""
        for other in (other for other in self.made if other.kind is candidate.kind is Kind.DRAWN):
            if max(candidate.box.share_in(other.box), other.box.share_in(candidate.box)) > _OVERLAPPING:
                corners, order = (
                    Box.joining((other.box, candidate.box)).corners,
                    max(other.patch.order, candidate.patch.order),
                )
                other.patch = replace(other.patch, corners=corners, order=order)
                other.hidden += candidate.hidden
                other.immovable |= candidate.immovable
                return
        self.made.append(candidate)


def _adopted(glyphs: list[Glyph], candidates: list[Candidate]) -> list[Glyph]:
    """Give marks the glyphs that lie in them, and return the rest."""
    rest: list[Glyph] = []
    for glyph in glyphs:
        owner = next((candidate for candidate in candidates if glyph.core.share_in(candidate.box) > _HELD_WIDTH), None)
        (rest if owner is None else owner.hidden).append(glyph)
    return rest


def _may_hold(candidate: Candidate, glyph: Glyph) -> bool:
    """White paint beneath the text is only the paper."""
    patch = candidate.patch
    return candidate.burned or (not patch.hollow and (patch.order > glyph.run.order or not patch.white))


def _holds(patch: Patch, glyph: Glyph) -> bool:
    box, core = patch.within(glyph.run.frame), glyph.band(0, CORE_HEIGHT)
    shared = core.clipped(box)
    return shared.height >= _HELD_HEIGHT * core.height and shared.width >= _HELD_WIDTH * core.width


def _overpainted(renderer: Renderer, candidate: Candidate) -> bool:
    """Whether a shape is only one stroke of a mark, or may show less than its corners enclose."""
    patch, reach = candidate.patch, candidate.patch.reach
    if candidate.burned:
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


def _candidate_at(renderer: Renderer, frame: Frame, band: Box, em: float) -> Candidate:
    """The paint that shows over a band, as far as it goes; or the band itself, if there is only paper."""
    on_page = band.transformed(frame.to_page)
    within = _within(renderer, on_page)
    order = max((item.order for item in within), default=0)
    hole = Candidate(Patch(frame.corners_of(band), order, None, solid=False, hollow=True), Kind.BLANK)
    if (glance := renderer.render.crop(on_page)).size and (glance > _PAPER).mean() > _BARE:
        return hole
    drawn = renderer.render_in_colour.part(on_page.grown(_REACH * em))
    if min(drawn.pixels.shape[:2]) < 3:
        return hole
    pixels = cv2.cvtColor(drawn.pixels, cv2.COLOR_BGRA2BGR)
    paper = np.median(np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]), axis=0)
    painted = (cv2.inRange(pixels, np.floor(paper) - _PAINTED, np.floor(paper) + _PAINTED) == 0).view(np.uint8)
    side = max(2, round(_STROKE * em * drawn.scale))
    painted = cv2.morphologyEx(painted, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    _, labels = cv2.connectedComponents(painted, connectivity=4)
    inset = Box(band.x0, band.y0 + _CORE[0] * band.height, band.x1, band.y1 - _CORE[1] * band.height)
    inside = labels[drawn.window(inset.transformed(frame.to_page))]
    if not inside.size or (inside > 0).mean() < _COVERED / (1 if frame.square else 2):
        return hole
    blob = np.isin(labels, np.unique(inside[inside > 0]))
    left, top, width, height = cv2.boundingRect(blob.astype(np.uint8))
    box = drawn.box_of(left, top, left + width, top + height)
    endless = left == 0 or top == 0 or left + width == blob.shape[1] or top + height == blob.shape[0]
    corners = box.corners if frame.square else frame.corners_of(band.grown(_MARGIN * em))
    patch = Patch(
        corners, order, colour_of(pixels[blob]), solid=False, freehand=blob.sum() < _RECTANGLE * width * height
    )
    patch.annotation = next((item.stream.annotation for item in within if item.order == order), None)
    return Candidate(patch, immovable=endless or not frame.square)


def _within(renderer: Renderer, box: Box) -> list[Painted]:
    page = renderer.page
    return [*(path for path, _ in page.subpath_index.near(box)), *page.image_index.near(box)]
