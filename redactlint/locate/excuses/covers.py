"""The paint that lies over or behind a place, and whether other content has taken that place."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from redactlint.locate.text.glyph_text import letters_in, spell
from redactlint.locate.text.labels import gives_a_reason, is_label, mentions_placeholder
from redactlint.locate.unseen.glyphs import UnseenText
from redactlint.locate.unseen.visibility_proof import footprint
from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import PATH, TEXT, PageObject
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph

PASSAGE_LETTERS = 40  # more text on a cover is content, not a label
_LONGEST_NOTICE_LETTERS = 400
_COVERING_SHARE = 0.3  # of a place, which one shape must take to count as its cover
_BACKGROUND_SHARE = 0.7  # the same, to count as its background
_DRAWN_ON_SHARE = 0.7  # of a graphic, which must lie on a cover to be part of it
_OPAQUE_ALPHA_LEVEL = 128
_COVER_PIXELS = 160  # the longer side of a cover's rendering
_EDGE_LEVELS = 12  # the step between two pixels that is an edge
_DETAILED_SHARE = 0.01  # a cover with more of its pixels at edges is not flat paint
_STROKE_LEVELS = 40  # the step at the side of a stroke
_RIM_SHARE = 0.16  # of a cover, on each side, which may be its outline or the paper around an oval


class Cover(NamedTuple):
    """One subpath, or one image."""

    paint: PageObject
    box: Box


class Covers:
    def __init__(self, renderer: Renderer, text: UnseenText, placeholders: tuple[str, ...]) -> None:
        self._renderer, self.placeholders = renderer, placeholders
        self.hidden = dict.fromkeys((*text.unseen, *text.obscured))
        self._footprint = cache(footprint)
        self.has_graphics, self.text_on = cache(self._has_graphics), cache(self._text_on)

    def over(self, place: Box, order: int) -> list[Cover]:
        """The covers of a place that are painted after `order`, smallest first."""
        return sorted((each for each in self._at(place) if each.paint.order > order), key=lambda each: each.box.area)

    def behind(self, place: Box, order: int) -> list[Cover]:
        """The background of a place: the last shape that is painted there before `order`, if there is one."""
        earlier = [each for each in self._at(place) if each.paint.order < order]
        earlier = [each for each in earlier if place.share_in(each.box) > _BACKGROUND_SHARE]
        return [max(earlier, key=lambda each: each.paint.order)] if earlier else []

    def is_labelled(self, place: Box) -> bool:
        """Whether the visible text in a place says that something was withheld."""
        return self._says_withheld(self._visible_in(place))

    def _at(self, place: Box) -> Iterator[Cover]:
        for paint in self._renderer.display.near(place):
            if paint.kind != TEXT and paint.alpha >= _OPAQUE_ALPHA_LEVEL:
                parts = self._footprint(paint).near(place) if paint.kind == PATH else [paint.box]
                boxes = (part.clipped(paint.clip.box) for part in parts)
                yield from (Cover(paint, box) for box in boxes if place.share_in(box) >= _COVERING_SHARE)

    def _has_graphics(self, cover: Cover) -> bool:
        """Whether the cover, with the graphics that are painted on it, shows more than flat paint."""
        box = cover.box.clipped(self._renderer.display.box)
        if not box.area or not cover.paint.filled:  # a pen's strokes are not a figure
            return False
        on_it = {each for each in self._renderer.display.near(box) if _is_drawn_on(each, cover)}
        others = [each for each in self._renderer.display.near(box) if each not in on_it]
        scale = _COVER_PIXELS / max(box.width, box.height)
        pixels = self._renderer.draw(box, scale, leaving=others, grey=True).pixels.astype(np.int16)
        rows, columns = (max(2, round(_RIM_SHARE * side)) for side in pixels.shape)
        inner = pixels[rows:-rows, columns:-columns]
        if min(inner.shape) < 2:
            return False
        edges = (np.abs(np.diff(inner, axis=0))[:, 1:] > _EDGE_LEVELS) | (np.abs(np.diff(inner))[1:] > _EDGE_LEVELS)
        return bool(edges.mean() > _DETAILED_SHARE)

    def _text_on(self, cover: Cover) -> list[Glyph] | None:
        """The visible text that is printed on a cover. None if it says that something was withheld."""
        objects, order = self._renderer.objects, cover.paint.order
        paints = ((glyph, objects.get(glyph.run)) for glyph in self._visible_in(cover.box))
        glyphs = [glyph for glyph, own in paints if own and own.order > order and own.alpha >= _OPAQUE_ALPHA_LEVEL]
        return None if self._says_withheld(glyphs) else glyphs

    def _visible_in(self, box: Box) -> list[Glyph]:
        return [g for g in self._renderer.page.glyphs_in(box) if g not in self.hidden and not g.run.invisible]

    def _says_withheld(self, glyphs: list[Glyph]) -> bool:
        said = spell(glyphs)
        notice = mentions_placeholder(said, self.placeholders) or gives_a_reason(said)
        return is_label(said, self.placeholders) or (notice and letters_in(glyphs) < _LONGEST_NOTICE_LETTERS)


def is_rectangle(cover: Cover) -> bool:
    paint = cover.paint
    return paint.kind == PATH and paint.filled and all(piece.plain for piece in paint.subpaths())


def has_strokes(raster: Raster, place: Box) -> bool:
    """Whether lettering or a drawing shows along most of a place, and not just flat paint or a line across it."""
    pixels = raster.crop(place).astype(np.int16)
    along = pixels if place.width >= place.height else pixels.T
    if min(along.shape) < 1 or along.shape[1] < 2:
        return False
    edges = np.asarray((np.abs(np.diff(along)) > _STROKE_LEVELS).any(axis=0))
    cells = np.array_split(edges, max(1, len(edges) // (2 * along.shape[0])))
    return 2 * sum(bool(cell.any()) for cell in cells) > len(cells)


def is_detailed(raster: Raster, place: Box) -> bool:
    """Whether an area has strokes in at least three of its four horizontal bands."""
    step = place.height / 4
    bands = (Box(place.x0, place.y0 + n * step, place.x1, place.y0 + (n + 1) * step) for n in range(4))
    return sum(has_strokes(raster, band) for band in bands) > 2


def _is_drawn_on(paint: PageObject, cover: Cover) -> bool:
    """Whether paint is part of a cover. A watermark or a stamp that runs across the cover is not."""
    own = paint.kind != TEXT and paint.order > cover.paint.order and paint.box.share_in(cover.box) > _DRAWN_ON_SHARE
    return paint is cover.paint or own
