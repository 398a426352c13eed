"""The places with covered content where no mark is sure, and the values that give any place away."""

from __future__ import annotations

from redactlint.locate.excuses.covers import Covers
from redactlint.locate.excuses.for_graphics import HiddenPart, judge_graphics
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.excuses.stretches import Stretch
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.unseen.find import Unseen
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

_AT_MARKS_SHARE = 0.9
"""The share of a hidden part that marks must take for it to be theirs."""


def text_places(stretches: list[Stretch], at_marks: set[Glyph]) -> list[Mark]:
    """One place for each cover, or for each stretch that has none, where no mark has taken the glyphs."""
    places: dict[Box, Mark] = {}
    for stretch in (each for each in stretches if each.excuse is None):
        if not (glyphs := [glyph for glyph in stretch.glyphs if glyph not in at_marks]):
            continue
        box = stretch.cover or Box.joining(glyph.box for glyph in glyphs)
        place = places.setdefault(box, place_at(box, Kind.DRAWN if stretch.cover else Kind.BLANK))
        place.why = tuple(dict.fromkeys((*place.why, *stretch.why)))
        for glyph in glyphs:
            (place.annotated if glyph.run.layer.annotation else place.hidden).append(glyph)
    for place in places.values():
        place.hidden.sort(key=lambda glyph: (glyph.run.order, glyph.position))
        place.leaks = bool(place.hidden)
    return list(places.values())


def place_at(box: Box, kind: Kind, why: tuple[Why, ...] = ()) -> Mark:
    return Mark(Patch(box.corners, 0, None, solid=False), kind, fixed=True, why=why)


def graphics_at_no_mark(
    renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours, marks: list[Mark]
) -> list[HiddenPart]:
    drawn = BoxIndex((mark.box, mark.reach) for mark in marks if not mark.burned)
    parts = judge_graphics(renderer, unseen, covers, neighbours)
    return [part for part in parts if sum(map(part.box.share_in, drawn.near(part.box))) < _AT_MARKS_SHARE]
