"""The places with covered content where no mark is sure, and the values that give any place away."""

from __future__ import annotations

from dataclasses import replace

from redactlint.locate.covered.builds import Neighbours
from redactlint.locate.covered.covers import Covers
from redactlint.locate.covered.graphics import HiddenPart, judge_graphics
from redactlint.locate.covered.stretches import Stretch
from redactlint.locate.covered.values import labelled_places
from redactlint.locate.giveaways import GiveawayFinder, overlaps
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.marks.patch import Patch
from redactlint.locate.survey import PageSurvey
from redactlint.locate.unseen.page import Unseen
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Glyph, Painted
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


def find_giveaways(survey: PageSurvey, placeholders: tuple[str, ...]) -> None:
    """A label with no box is a place with covered content only if something there says more than the label."""
    withheld, labelled = BoxIndex((mark.box, mark) for mark in survey.withheld), list[Mark]()
    for box, label in labelled_places(survey.page, survey.unseen, placeholders):
        if not any(overlaps(mark.box, box) for mark in (*withheld.near(box), *labelled)):
            labelled.append(replace(place_at(box, Kind.BLANK, (Why.NO_EXCUSE,)), label=label))
    if not (places := [*survey.withheld, *labelled]):
        return
    finder = GiveawayFinder(survey.document.pdf, survey.page, survey.unseen, places)
    gone: dict[Mark, set[Painted]] = {
        each.mark: {*each.pictures, *(path for path, _ in each.art)} for each in survey.buried
    }
    for mark in places:
        line, _ = survey.gap_of.get(mark, (None, None))
        found = list(finder.find(mark, survey.place(mark), line, gone.get(mark, set())))
        if mark in labelled:
            found = [each for each in found if each.is_behind(mark)]
            survey.covered += [mark] if found else []
        survey.giveaways += found
