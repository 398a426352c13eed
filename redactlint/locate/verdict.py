"""Join a page's three answers: what is unseen, which of that is covered content, and where the marks are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from redactlint.locate.buried import Buried, find_buried, unseen_shapes
from redactlint.locate.covered.builds import Neighbours
from redactlint.locate.covered.covers import Covers
from redactlint.locate.covered.graphics import HiddenPart, judge_graphics
from redactlint.locate.covered.stretches import Stretch
from redactlint.locate.covered.text import judge_text
from redactlint.locate.covered.values import labelled_places
from redactlint.locate.giveaways import GiveawayFinder, overlaps
from redactlint.locate.lines.gaps import GapFinder
from redactlint.locate.lines.lone import lone_gap, scan_pixel
from redactlint.locate.marks.entangled import is_entangled
from redactlint.locate.marks.find import find_marks
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.marks.patch import Patch
from redactlint.locate.survey import PageSurvey, UnseenPart
from redactlint.locate.terms import on_page
from redactlint.locate.unseen.art import FEWEST_POINTS
from redactlint.locate.unseen.page import Unseen
from redactlint.locate.unseen.passes import UNCHANGED
from redactlint.locate.unseen.search_text import is_reading
from redactlint.locate.unseen.text import Cause
from redactlint.locate.wording import Sought, is_placeholder, spell, words_of
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Glyph, Painted, Path, Picture, Subpath
from redactlint.why import Why

_AT_MARKS_SHARE = 0.9
"""The share of a hidden part that marks must take for it to be theirs."""


def join(document: Document, renderer: Renderer, unseen: Unseen, burned: list[Patch], sought: Sought) -> PageSurvey:
    page, placeholders = renderer.page, sought.placeholders
    neighbours = Neighbours(document, page.number - 1)
    covers = Covers(renderer, unseen.text, placeholders)
    stretches = judge_text(renderer, unseen, covers, neighbours)
    found = find_marks(renderer, unseen, stretches, burned, placeholders)
    covered_glyphs = {glyph for each in stretches if each.excuse is None for glyph in each.glyphs}
    unread = {*covered_glyphs, *unseen.text.unseen, *(glyph for mark in found.sure for glyph in mark.hidden)}
    occurrences = on_page(page, sought.terms) if sought.terms else []
    out_of_sight = [each for each in occurrences if all(glyph.blank or glyph in unread for glyph in each.glyphs)]
    asked = [mark for each in occurrences if sought.redacting and each not in out_of_sight for mark in each.marks()]
    marks = sorted([*found.sure, *asked], key=lambda m: (-round(m.box.y1 * page.unit / 6), m.box.x0, m.patch.order))
    searched = {run for run in page.runs if unseen.stands_for_print(run)} if marks else set()
    index = BoxIndex((mark.box, mark) for mark in marks)
    _take_whole_words(unseen, stretches, found.sure)
    for number, mark in enumerate(marks, 1):
        mark.number = number
        if mark.kind is Kind.DRAWN and searched:
            _take_search_text(renderer, unseen, mark, placeholders)
        mark.annotated = [glyph for glyph in mark.hidden if glyph.run.layer.annotation]
        mark.hidden = [glyph for glyph in mark.hidden if not glyph.run.layer.annotation]
        mark.leaks = mark.leaks and bool(mark.hidden)
        mark.fixed = mark.fixed or is_entangled(renderer, mark, index)
    at_marks = {glyph for mark in marks for glyph in (*mark.hidden, *mark.annotated)}
    covered = _covered_text(stretches, at_marks)
    taken = at_marks | (covered_glyphs - {glyph for place in covered if place.bare for glyph in place.hidden})
    gone = {*unseen.text.unseen, *at_marks, *covered_glyphs, *(glyph for mark in marks for glyph in mark.patch.blocks)}

    pixels = {mark: scan_pixel(page, mark) for mark in marks}
    lines = GapFinder(page, gone, searched, {mark for mark in marks if pixels[mark]}).lines(marks)
    gaps = {mark: gap for line in lines for gap in line.gaps for mark in gap.marks}
    for mark, gap in gaps.items():
        mark.number, gap.pixel = gap.mark.number, pixels[mark]
    beneath = (find_buried(renderer, unseen, m, in_live_text=m in gaps and not gaps[m].scanned) for m in marks)
    buried = [each for each in beneath if each]
    buried += filter(None, (find_buried(renderer, unseen, place, in_live_text=True) for place in covered))
    parts = _graphics_at_no_mark(renderer, unseen, covers, neighbours, [*marks, *(each.mark for each in buried)])
    places = (_place(part.box, Kind.DRAWN, (Why.NO_EXCUSE,)) for part in parts if part.excuse is None)
    under_covers = [each for place in places if (each := find_buried(renderer, unseen, place, in_live_text=False))]
    covered += (each.mark for each in under_covers)
    buried += under_covers
    survey = PageSurvey(
        *(document, renderer, page, marks, found.doubtful, lines),
        lone_gaps=[lone for mark in marks if mark not in gaps and (lone := lone_gap(mark, pixels[mark]))],
        hidden=_text_elsewhere(unseen, stretches, taken),
        unseen=gone,
        obscured=unseen.text.obscured,
        searched=searched,
        buried=buried,
        unseen_parts=list(_pictures_elsewhere(renderer, unseen, [*marks, *(each.mark for each in buried)])),
        unseen_art=_art_elsewhere(renderer, unseen, marks, buried),
        graphics_excuses=tuple(dict.fromkeys(part.excuse for part in parts if part.excuse)),
        covered=covered,
        stretches={glyph: each for each in stretches for glyph in each.glyphs},
        harmless=_text_left(unseen, stretches, taken),
    )
    survey.occurrences, survey.unseen_occurrences = occurrences, out_of_sight
    _find_giveaways(survey, placeholders)
    return survey


def _take_whole_words(unseen: Unseen, stretches: list[Stretch], marks: list[Mark]) -> None:
    """An engine places a word only roughly, so the end of one that a mark took may lie beyond the mark."""
    owners = {glyph: mark for mark in marks for glyph in mark.hidden if unseen.stands_for_print(glyph.run)}
    for word in (word for each in stretches for word in words_of(each.glyphs)) if owners else ():
        if mark := next(filter(None, map(owners.get, word)), None):
            rest = (glyph for glyph in word if glyph not in owners and unseen.stands_for_print(glyph.run))
            mark.hidden = sorted([*mark.hidden, *rest], key=lambda glyph: (glyph.run.order, glyph.position))


def _take_search_text(renderer: Renderer, unseen: Unseen, mark: Mark, placeholders: tuple[str, ...]) -> None:
    """Whatever strokes show on a drawn mark, they are not the print that the text beneath it stands for."""
    inside = [glyph for glyph in renderer.page.glyphs_in(mark.box) if not glyph.blank and mark.patch.holds(glyph)]
    more = [glyph for glyph in inside if unseen.stands_for_print(glyph.run) and glyph not in mark.hidden]
    if more and (not mark.label or any(each.detail(within=mark.box) for each in unseen.pictures)):
        mark.hidden = sorted([*mark.hidden, *more], key=lambda glyph: (glyph.run.order, glyph.position))
        mark.leaks = mark.leaks or (
            is_reading(mark.hidden, renderer.page) and not is_placeholder(spell(mark.hidden), placeholders)
        )


def _covered_text(stretches: list[Stretch], at_marks: set[Glyph]) -> list[Mark]:
    """One place for each cover, or for each stretch that has none, where no mark has taken the glyphs."""
    places: dict[Box, Mark] = {}
    for stretch in (each for each in stretches if each.excuse is None):
        if not (glyphs := [glyph for glyph in stretch.glyphs if glyph not in at_marks]):
            continue
        box = stretch.cover or Box.joining(glyph.box for glyph in glyphs)
        place = places.setdefault(box, _place(box, Kind.DRAWN if stretch.cover else Kind.BLANK))
        place.why = tuple(dict.fromkeys((*place.why, *stretch.why)))
        for glyph in glyphs:
            (place.annotated if glyph.run.layer.annotation else place.hidden).append(glyph)
    for place in places.values():
        place.hidden.sort(key=lambda glyph: (glyph.run.order, glyph.position))
        place.leaks = bool(place.hidden)
    return list(places.values())


def _place(box: Box, kind: Kind, why: tuple[Why, ...] = ()) -> Mark:
    return Mark(Patch(box.corners, 0, None, solid=False), kind, fixed=True, why=why)


def _graphics_at_no_mark(
    renderer: Renderer, unseen: Unseen, covers: Covers, neighbours: Neighbours, marks: list[Mark]
) -> list[HiddenPart]:
    drawn = BoxIndex((mark.box, mark.reach) for mark in marks if not mark.burned)
    parts = judge_graphics(renderer, unseen, covers, neighbours)
    return [part for part in parts if sum(map(part.box.share_in, drawn.near(part.box))) < _AT_MARKS_SHARE]


def _text_elsewhere(unseen: Unseen, stretches: list[Stretch], taken: set[Glyph]) -> dict[Cause, list[Glyph]]:
    groups: dict[Cause, list[Glyph]] = defaultdict(list)
    for stretch in (each for each in stretches if each.excuse is not Why.WATERMARK):
        for glyph in stretch.glyphs:
            if glyph not in taken and glyph in unseen.text.unseen:
                groups[unseen.text.unseen[glyph]].append(glyph)
    return {
        cause: sorted(glyphs, key=lambda glyph: (glyph.run.order, glyph.position))
        for cause, glyphs in sorted(groups.items())
        if any(glyph.text.isalnum() or not glyph.text.isascii() or not glyph.text for glyph in glyphs)
    }


def _text_left(unseen: Unseen, stretches: list[Stretch], taken: set[Glyph]) -> dict[Why, list[Glyph]]:
    watermark = (glyph for each in stretches if each.excuse is Why.WATERMARK for glyph in each.glyphs)
    reasons = unseen.misplaced | {glyph: Why.WATERMARK for glyph in watermark if glyph in unseen.text.unseen}
    groups: dict[Why, list[Glyph]] = defaultdict(list)
    for glyph in (glyph for glyph in reasons if glyph not in taken):
        groups[reasons[glyph]].append(glyph)
    return dict(groups)


def _pictures_elsewhere(renderer: Renderer, unseen: Unseen, marks: list[Mark]) -> Iterator[UnseenPart]:
    boxes = [mark.reach for mark in marks if not mark.burned]
    for veiled in unseen.pictures:
        picture = renderer.records.get(veiled.picture)
        if isinstance(picture, Picture) and (box := veiled.detail(outside=boxes)):
            yield UnseenPart(picture, box, veiled.region(outside=boxes), veiled.detailed(UNCHANGED, outside=boxes))


def _art_elsewhere(
    renderer: Renderer, unseen: Unseen, marks: list[Mark], buried: list[Buried]
) -> list[tuple[Path, Subpath]]:
    taken, boxes = {shape for each in buried for shape in each.art}, [mark.reach for mark in marks]
    shapes = [
        s
        for s in unseen_shapes(renderer, unseen)
        if s not in taken and not any(box.contains(s[1].box) for box in boxes)
    ]
    return shapes if sum(len(subpath.points) for _, subpath in shapes if not subpath.corners()) >= FEWEST_POINTS else []


def _find_giveaways(survey: PageSurvey, placeholders: tuple[str, ...]) -> None:
    """A label with no box is a place with covered content only if something there says more than the label."""
    withheld, labelled = BoxIndex((mark.box, mark) for mark in survey.withheld), list[Mark]()
    for box, label in labelled_places(survey.page, survey.unseen, placeholders):
        if not any(overlaps(mark.box, box) for mark in (*withheld.near(box), *labelled)):
            labelled.append(replace(_place(box, Kind.BLANK, (Why.NO_EXCUSE,)), label=label))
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
