"""Join a page's three answers: what is unseen, which of that is covered content, and where the marks are."""

from __future__ import annotations

from dataclasses import replace

from redactlint.locate.covered.data import GiveawayFinder, overlaps
from redactlint.locate.covered.graphics import find_buried
from redactlint.locate.covered.labelled_values import labelled_places
from redactlint.locate.covered.unmarked import graphics_at_no_mark, place_at, text_places
from redactlint.locate.covered.withheld_terms import on_page
from redactlint.locate.excuses.covers import Covers
from redactlint.locate.excuses.for_text import judge_text
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.excuses.stretches import Stretch
from redactlint.locate.lines.gaps import GapFinder
from redactlint.locate.marks.find import find_marks
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.marks.overlaps import is_entangled
from redactlint.locate.scan.find_lines import lone_gap, scan_pixel
from redactlint.locate.survey import PageSurvey
from redactlint.locate.text.glyph_text import spell, words_of
from redactlint.locate.text.labels import Sought, is_placeholder
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.ocr_text import is_reading
from redactlint.locate.unseen_elsewhere import art_elsewhere, harmless_text, pictures_elsewhere, text_elsewhere
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Painted
from redactlint.why import Why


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
    covered = text_places(stretches, at_marks)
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
    parts = graphics_at_no_mark(renderer, unseen, covers, neighbours, [*marks, *(each.mark for each in buried)])
    places = (place_at(part.box, Kind.DRAWN, (Why.NO_EXCUSE,)) for part in parts if part.excuse is None)
    under_covers = [each for place in places if (each := find_buried(renderer, unseen, place, in_live_text=False))]
    covered += (each.mark for each in under_covers)
    buried += under_covers
    survey = PageSurvey(
        *(document, renderer, page, marks, found.doubtful, lines),
        lone_gaps=[lone for mark in marks if mark not in gaps and (lone := lone_gap(mark, pixels[mark]))],
        hidden=text_elsewhere(unseen, stretches, taken),
        unseen=gone,
        obscured=unseen.text.obscured,
        searched=searched,
        buried=buried,
        unseen_parts=list(pictures_elsewhere(renderer, unseen, [*marks, *(each.mark for each in buried)])),
        unseen_art=art_elsewhere(renderer, unseen, marks, buried),
        graphics_excuses=tuple(dict.fromkeys(part.excuse for part in parts if part.excuse)),
        covered=covered,
        stretches={glyph: each for each in stretches for glyph in each.glyphs},
        harmless=harmless_text(unseen, stretches, taken),
    )
    survey.occurrences, survey.unseen_occurrences = occurrences, out_of_sight
    find_giveaways(survey, placeholders)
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
