"""The places with covered content where no mark is sure."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from redactlint.locate.covered.glyphs import split_by_stream
from redactlint.locate.excuses.covers import Covers
from redactlint.locate.excuses.for_graphics import HiddenPart, judge_graphics
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.excuses.stretches import Stretch
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.text.glyph_text import in_paint_order
from redactlint.locate.unseen.find import Unseen
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

_AT_MARKS_SHARE = 0.9  # a hidden part with this much of itself under marks belongs to them


def text_places(stretches: list[Stretch], at_marks: set[Glyph]) -> list[Mark]:
    """One place for each cover, or for each stretch that has none, where no mark has taken the glyphs."""
    groups: dict[Box, list[Stretch]] = defaultdict(list)
    for stretch in (each for each in stretches if each.excuse is None):
        if glyphs := [glyph for glyph in stretch.glyphs if glyph not in at_marks]:
            groups[stretch.cover or Box.joining(glyph.box for glyph in glyphs)].append(stretch)
    places = []
    for box, group in groups.items():
        hidden = in_paint_order(glyph for each in group for glyph in each.glyphs if glyph not in at_marks)
        why = tuple(dict.fromkeys(name for each in group for name in each.why))
        place = place_at(box, Kind.DRAWN if group[0].cover else Kind.BLANK)
        places.append(split_by_stream(replace(place, hidden=hidden, leaks=True, why=why)))
    return places


def place_at(box: Box, kind: Kind) -> Mark:
    """A `Mark` with no number, so that the repairs for marks delete covered content here too."""
    return Mark(Patch(box.corners, 0, None, solid=False), kind, immovable=True, why=(Why.NO_EXCUSE,))


def graphics_at_no_mark(
    renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours, marks: list[Mark]
) -> list[HiddenPart]:
    drawn = BoxIndex((mark.box, mark.reach) for mark in marks if not mark.burned)
    parts = judge_graphics(renderer, unseen, covers, neighbours)
    return [part for part in parts if sum(map(part.box.share_in, drawn.near(part.box))) < _AT_MARKS_SHARE]
