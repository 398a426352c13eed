"""Match hidden text and hidden parts of images to candidates, and make one from the rendering where none fits."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace
from functools import cache, partial
from itertools import islice

import numpy as np

from redactlint.locate.excuses.stretches import in_stretches
from redactlint.locate.marks.from_paths import PEN_POINTS
from redactlint.locate.marks.model import Candidate, Kind, Patch
from redactlint.locate.marks.pixel_stats import colour_of
from redactlint.locate.thresholds import USUAL_PRINT_POINTS
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.glyphs import is_block
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import CORE_HEIGHT_EMS, Glyph, Painted

_HELD_WIDTH_SHARE = 0.4  # of a glyph's core, which a shape must cover to hold the glyph
_HELD_HEIGHT_SHARE = 0.7
_HELD_GLYPHS_SHARE = 0.8  # of a stretch, which the known shapes must hold
_HALF_HIDDEN_SHARE = 0.4  # of the area of an obscured glyph's core, which must lie in a mark to go with it
_WITHIN_SHARE = 0.6  # a box with this much of itself in another is part of that one
_OVERLAP_SHARE = 0.3  # two pieces of paint that overlap by this much are one mark
_LARGE_PAGE_SHARE = 0.25  # a larger shape that is not known to be opaque holds no text
_SMALLEST_PRINT_POINTS = 3.0
_MOST_NEW_CANDIDATES = 300
_MOST_SPOTS = 40  # in one image
# For a candidate that is made from the rendering.
_REACH_EMS = 1.5  # how far around the hidden text its paint is followed
_STROKE_EMS = 0.3  # thinner paint cannot hide a word
_MARGIN_EMS = 0.1  # around a slanted mark
_PAINT_LEVELS = 24  # by which paint differs from its paper
_PAPER_LEVEL = 245
_HOLE_SHARE = 0.6  # a band with more bare paper is a hole in its line
_PAINTED_SHARE = 0.5  # of the letters' cores, which paint must cover
_RECTANGLE_SHARE = 0.95  # of its bounding box, which a rectangle fills
_BELOW_CORE_SHARE, _ABOVE_CORE_SHARE = 0.25, 0.3  # of a line's band


def attach_hidden_text(
    renderer: Renderer, unseen: Unseen, candidates: list[Candidate], watermark: Container[Glyph]
) -> list[Candidate]:
    """Give each candidate the glyphs that it hides, and add candidates where none accounts for hidden content."""
    page, holders = renderer.page, _Holders(renderer, candidates)
    for certain, glyphs in ((True, unseen.text.unseen), (False, unseen.text.obscured)):
        on_page = (g for g in glyphs if page.box.holds(g.core.centre) and g not in watermark)
        for stretch in in_stretches(g for g in on_page if g.run.size * page.unit >= _SMALLEST_PRINT_POINTS):
            holders.hold_text(stretch, certain=certain)
    for hidden_image in unseen.images:
        for spot in islice(hidden_image.spots(), _MOST_SPOTS):
            if hidden_image.detail(within=spot):
                holders.hold_spot(spot)
    for candidate in holders.made:
        candidate.patch.blocks = [g for g in page.glyphs_in(candidate.box) if g in unseen.text.blocks or is_block(g)]
        candidate.hidden = [glyph for glyph in candidate.hidden if glyph not in candidate.patch.blocks]
    drawn = BoxIndex((each.box, each.box.grown(1)) for each in holders.made if each.kind is Kind.DRAWN)
    kept = (c for c in candidates if c.hidden or not any(c.box.share_in(b) > _WITHIN_SHARE for b in drawn.near(c.box)))
    return [*kept, *holders.made]


class _Holders:
    def __init__(self, renderer: Renderer, candidates: list[Candidate]) -> None:
        self.renderer = renderer
        self.index = BoxIndex((candidate.box, candidate) for candidate in candidates)
        self.made: list[Candidate] = []
        self.overpainted = cache(partial(_overpainted, renderer))

    def hold_text(self, stretch: list[Glyph], *, certain: bool) -> None:
        """`certain` is False for obscured glyphs, of which a sliver or a shade shows."""
        box, run = Box.joining(glyph.core for glyph in stretch), stretch[0].run
        near = [each for each in self.index.near(box) if _may_hold(each, stretch[0]) and not self.overpainted(each)]
        near.sort(key=lambda candidate: (not candidate.patch.dark, not candidate.patch.solid, candidate.box.area))
        if not certain:  # the letters that a mark only half covers go with those that it hides
            stretch = _hand_out(stretch, [each for each in (*near, *self.made) if each.hidden and each.box.meets(box)])
        holders = [next((candidate for candidate in near if _holds(candidate.patch, glyph)), None) for glyph in stretch]
        if sum(map(bool, holders)) >= _HELD_GLYPHS_SHARE * len(stretch):
            for glyph, own in zip(stretch, holders, strict=True):
                if holder := own or next((each for each in holders if each and each.box.meets(glyph.core)), None):
                    holder.hidden.append(glyph)
        elif len(self.made) < _MOST_NEW_CANDIDATES and (certain or len(stretch) > 2):
            band = Box.joining(glyph.band() for glyph in stretch)
            candidate = _candidate_at(self.renderer, run.frame, band, run.size)
            candidate.hidden = stretch
            candidate.patch.order = max(candidate.patch.order, run.order)
            if certain or candidate.kind is Kind.DRAWN:
                self._add(candidate)

    def hold_spot(self, spot: Box) -> None:
        """`spot` is an unseen part of an image."""
        drawn = (each for each in (*self.index.near(spot), *self.made) if each.kind is Kind.DRAWN)
        fitting = (each for each in drawn if each.box.area < 4 * spot.area and not self.overpainted(each))
        if not any(spot.share_in(each.box.grown(1)) > _WITHIN_SHARE for each in fitting):
            candidate = _candidate_at(self.renderer, UPRIGHT, spot, USUAL_PRINT_POINTS / self.renderer.page.unit)
            if candidate.kind is Kind.DRAWN:
                self._add(candidate)

    def _add(self, candidate: Candidate) -> None:
        """Keep a new candidate, or merge it into one that it overlaps: a pen's stroke may cross several stretches."""
        for other in (other for other in self.made if other.kind is candidate.kind is Kind.DRAWN):
            if max(candidate.box.share_in(other.box), other.box.share_in(candidate.box)) > _OVERLAP_SHARE:
                corners = Box.joining((other.box, candidate.box)).corners
                other.patch = replace(other.patch, corners=corners, order=max(other.patch.order, candidate.patch.order))
                other.hidden += candidate.hidden
                other.immovable |= candidate.immovable
                return
        self.made.append(candidate)


def _hand_out(glyphs: list[Glyph], candidates: list[Candidate]) -> list[Glyph]:
    """Give the candidates the glyphs that lie in them, and return the rest."""
    rest: list[Glyph] = []
    for glyph in glyphs:
        owner = next((each for each in candidates if glyph.core.share_in(each.box) > _HALF_HIDDEN_SHARE), None)
        (rest if owner is None else owner.hidden).append(glyph)
    return rest


def _may_hold(candidate: Candidate, glyph: Glyph) -> bool:
    """White paint beneath the text is only the paper."""
    patch = candidate.patch
    return candidate.burned or (not patch.hollow and (patch.order > glyph.run.order or not patch.white))


def _holds(patch: Patch, glyph: Glyph) -> bool:
    box, core = patch.within(glyph.run.frame), glyph.band(0, CORE_HEIGHT_EMS)
    shared = core.clipped(box)
    return shared.height >= _HELD_HEIGHT_SHARE * core.height and shared.width >= _HELD_WIDTH_SHARE * core.width


def _overpainted(renderer: Renderer, candidate: Candidate) -> bool:
    """Whether a shape is only one stroke of a mark, or may show less than its corners enclose."""
    patch, reach = candidate.patch, candidate.patch.reach
    if candidate.burned:
        return False
    if patch.freehand or (not patch.solid and patch.box.area > _LARGE_PAGE_SHARE * renderer.page.box.area):
        return True
    for path, subpath in renderer.page.subpath_index.near(patch.box.grown(-1)):
        painted = subpath.box.grown(path.line_width / 2 if path.stroked else 0.0).clipped(path.context.clip.box)
        colour = path.fill if path.filled else path.stroke
        alike = colour == patch.colour and (path.filled or path.line_width > PEN_POINTS)
        runs_over = alike and not reach.contains(painted) and painted.share_in(reach) > _OVERLAP_SHARE
        if runs_over and not subpath.corners() and (path, subpath) not in patch.shapes:
            return True
    return False


def _candidate_at(renderer: Renderer, frame: Frame, band: Box, em: float) -> Candidate:
    """A candidate for all the connected paint that shows over a band; or a blank one, if only paper shows there."""
    page, on_page = renderer.page, band.transformed(frame.to_page)
    within: list[Painted] = [*(path for path, _ in page.subpath_index.near(on_page)), *page.image_index.near(on_page)]
    order = max((item.order for item in within), default=0)
    hole = Candidate(Patch(frame.corners_of(band), order, None, solid=False, hollow=True), Kind.BLANK)
    if (rendering := renderer.render.crop(on_page)).size and (rendering > _PAPER_LEVEL).mean() > _HOLE_SHARE:
        return hole
    drawn = renderer.render_in_colour.part(on_page.grown(_REACH_EMS * em))
    if min(drawn.pixels.shape[:2]) < 3:
        return hole
    pixels = cv2.cvtColor(drawn.pixels, cv2.COLOR_BGRA2BGR)
    paper = np.median(np.concatenate([pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]]), axis=0)
    like_paper = cv2.inRange(pixels, np.floor(paper) - _PAINT_LEVELS, np.floor(paper) + _PAINT_LEVELS)
    side = max(2, round(_STROKE_EMS * em * drawn.scale))
    painted = cv2.morphologyEx((like_paper == 0).view(np.uint8), cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    _, labels = cv2.connectedComponents(painted, connectivity=4)
    inset = Box(band.x0, band.y0 + _BELOW_CORE_SHARE * band.height, band.x1, band.y1 - _ABOVE_CORE_SHARE * band.height)
    inside = labels[drawn.window(inset.transformed(frame.to_page))]
    if not inside.size or (inside > 0).mean() < _PAINTED_SHARE / (1 if frame.square else 2):
        return hole
    paint = np.isin(labels, np.unique(inside[inside > 0]))
    left, top, width, height = cv2.boundingRect(paint.astype(np.uint8))
    box = drawn.box_of(left, top, left + width, top + height)
    endless = left == 0 or top == 0 or left + width == paint.shape[1] or top + height == paint.shape[0]
    corners = box.corners if frame.square else frame.corners_of(band.grown(_MARGIN_EMS * em))
    freehand = paint.sum() < _RECTANGLE_SHARE * width * height
    patch = Patch(corners, order, colour_of(pixels[paint]), solid=False, freehand=freehand)
    patch.annotation = next((item.stream.annotation for item in within if item.order == order), None)
    return Candidate(patch, immovable=endless or not frame.square)
