"""Join the two answers for a page: what is unseen at a sure mark is that mark's leak, and the rest is merely unseen."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from redactlint.locate.buried import Buried, find_buried, unseen_shapes
from redactlint.locate.giveaways import GiveawayFinder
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
from redactlint.locate.wording import Sought, is_placeholder, spell
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Glyph, Painted, Path, Picture, Subpath

_ONE_WORD = 16


def join(document: Document, renderer: Renderer, unseen: Unseen, burned: list[Patch], sought: Sought) -> PageSurvey:
    page, placeholders = renderer.page, sought.placeholders
    found = find_marks(renderer, unseen, burned, placeholders)
    covered = {*unseen.text.unseen, *(glyph for mark in found.sure for glyph in mark.hidden)}
    occurrences = on_page(page, sought.terms) if sought.terms else []
    out_of_sight = [each for each in occurrences if all(glyph.blank or glyph in covered for glyph in each.glyphs)]
    asked = [mark for each in occurrences if sought.redacting and each not in out_of_sight for mark in each.marks()]
    marks = sorted([*found.sure, *asked], key=lambda m: (-round(m.box.y1 * page.unit / 6), m.box.x0, m.patch.order))
    searched = {run for run in page.runs if unseen.stands_for_print(run)} if marks else set()
    index = BoxIndex((mark.box, mark) for mark in marks)
    for number, mark in enumerate(marks, 1):
        mark.number = number
        if mark.kind is Kind.DRAWN and searched:
            _take_search_text(renderer, unseen, mark, placeholders)
        mark.annotated = [glyph for glyph in mark.hidden if glyph.run.layer.annotation]
        mark.hidden = [glyph for glyph in mark.hidden if not glyph.run.layer.annotation]
        mark.leaks = mark.leaks and bool(mark.hidden)
        mark.fixed = mark.fixed or is_entangled(renderer, mark, index)
    at_marks = {glyph for mark in marks for glyph in (*mark.hidden, *mark.annotated)}
    gone = {*unseen.text.unseen, *at_marks, *(glyph for mark in marks for glyph in mark.patch.blocks)}

    pixels = {mark: scan_pixel(page, mark) for mark in marks}
    lines = GapFinder(page, gone, searched, {mark for mark in marks if pixels[mark]}).lines(marks)
    gaps = {mark: gap for line in lines for gap in line.gaps for mark in gap.marks}
    for mark, gap in gaps.items():
        mark.number, gap.pixel = gap.mark.number, pixels[mark]
    beneath = (find_buried(renderer, unseen, m, in_live_text=m in gaps and not gaps[m].scanned) for m in marks)
    buried = [each for each in beneath if each]
    survey = PageSurvey(
        *(document, renderer, page, marks, found.doubtful, lines),
        lone_gaps=[lone for mark in marks if mark not in gaps and (lone := lone_gap(mark, pixels[mark]))],
        hidden=_text_elsewhere(unseen, at_marks, marks),
        unseen=gone,
        obscured=unseen.text.obscured,
        searched=searched,
        buried=buried,
        unseen_parts=list(_pictures_elsewhere(renderer, unseen, marks)),
        unseen_art=_art_elsewhere(renderer, unseen, marks, buried),
    )
    survey.occurrences, survey.unseen_occurrences = occurrences, out_of_sight
    _find_giveaways(survey)
    return survey


def _take_search_text(renderer: Renderer, unseen: Unseen, mark: Mark, placeholders: tuple[str, ...]) -> None:
    """Whatever strokes show on a drawn mark, they are not the print that the text beneath it stands for."""
    inside = [glyph for glyph in renderer.page.glyphs_in(mark.box) if not glyph.blank and mark.patch.holds(glyph)]
    more = [glyph for glyph in inside if unseen.stands_for_print(glyph.run) and glyph not in mark.hidden]
    if more and (not mark.label or any(each.detail(within=mark.box) for each in unseen.pictures)):
        mark.hidden = sorted([*mark.hidden, *more], key=lambda glyph: (glyph.run.order, glyph.position))
        mark.leaks = mark.leaks or (
            is_reading(mark.hidden, renderer.page) and not is_placeholder(spell(mark.hidden), placeholders)
        )


def _text_elsewhere(unseen: Unseen, at_marks: set[Glyph], marks: list[Mark]) -> dict[Cause, list[Glyph]]:
    misread = {
        g.run
        for mark in marks
        if not mark.leaks
        for g in mark.hidden
        if unseen.stands_for_print(g.run) and len(g.run.glyphs) < _ONE_WORD
    }
    groups: dict[Cause, list[Glyph]] = defaultdict(list)
    for glyph, cause in unseen.text.unseen.items():
        # An engine places a word only roughly, so the end of one that a mark took may lie beyond the mark.
        if glyph not in at_marks and glyph.run not in misread:
            groups[cause].append(glyph)
    return {
        cause: sorted(glyphs, key=lambda glyph: (glyph.run.order, glyph.position))
        for cause, glyphs in sorted(groups.items())
        if any(glyph.text.isalnum() or not glyph.text.isascii() or not glyph.text for glyph in glyphs)
    }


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


def _find_giveaways(survey: PageSurvey) -> None:
    if not survey.marks:
        return
    finder = GiveawayFinder(survey.document.pdf, survey.page, survey.unseen, survey.marks)
    gone: dict[Mark, set[Painted]] = {
        each.mark: {*each.pictures, *(path for path, _ in each.art)} for each in survey.buried
    }
    for mark in survey.marks:
        line, _ = survey.gap_of.get(mark, (None, None))
        survey.giveaways += finder.find(mark, survey.place(mark), line, gone.get(mark, set()))
