"""Build a page's survey from what is unseen on it, which of that is covered content, and where the marks are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from redactlint.decisions import Decision
from redactlint.locate.covered.data import CoveredDataFinder, overlaps
from redactlint.locate.covered.glyphs import finish_marks, with_all_hidden_text
from redactlint.locate.covered.graphics import graphics_under
from redactlint.locate.covered.labelled_values import labelled_places
from redactlint.locate.covered.unmarked import graphics_at_no_mark, place_at, text_places
from redactlint.locate.decided import PageDecisions
from redactlint.locate.excuses.covers import Covers
from redactlint.locate.excuses.for_text import judge_text
from redactlint.locate.excuses.slide_builds import Neighbours
from redactlint.locate.lines.columns import ColumnEdges
from redactlint.locate.lines.gaps import GapFinder
from redactlint.locate.lines.line import Gap
from redactlint.locate.lines.untagged import tag_by_geometry
from redactlint.locate.marks.candidates import gather
from redactlint.locate.marks.find import find_marks
from redactlint.locate.marks.model import Kind, Mark, Patch
from redactlint.locate.scan.cells import fills_scanned_cell
from redactlint.locate.scan.find_lines import lone_gap, scan_pixel
from redactlint.locate.search.occurrences import pending_marks
from redactlint.locate.search.page import PageSearch
from redactlint.locate.survey import PageSurvey
from redactlint.locate.text.labels import WordOptions
from redactlint.locate.unseen.find import Unseen, add_spared_graphics
from redactlint.locate.unseen_elsewhere import harmless_text, images_elsewhere, paths_elsewhere, text_elsewhere
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Painted

_ROW_POINTS = 6  # marks whose tops round to the same multiple of this are numbered from left to right


def join(
    document: Document,
    renderer: Renderer,
    unseen: Unseen,
    burned: list[Patch],
    words: WordOptions,
    search: PageSearch,
    decisions: Sequence[Decision],
    spared: set[int] | None = None,
) -> PageSurvey:
    """`burned` are the patches in the page's images that may be marks. `spared` is for `find_marks`."""
    page, placeholders = renderer.page, words.placeholders
    neighbours, covers = Neighbours(document, page.number - 1), Covers(renderer, unseen.text, placeholders)
    stretches = judge_text(renderer, unseen, covers, neighbours)
    covered_glyphs = {glyph for each in stretches if each.excuse is None for glyph in each.glyphs}
    if covered_glyphs:  # The file has a redaction, so all its hidden graphics matter.
        add_spared_graphics(renderer, unseen)
    gathered = gather(renderer, unseen, stretches, burned, placeholders)
    sure, doubtful = find_marks(document, page.number - 1, gathered, placeholders, spared)
    decided = PageDecisions(renderer, unseen, decisions)
    sure, doubtful = decided.marked(sure, doubtful, gathered.features)

    # A match that can be seen becomes a pending mark, if the policy redacts such matches.
    unread = {*covered_glyphs, *unseen.text.unseen, *(glyph for mark in sure for glyph in mark.hidden)}
    out_of_sight = dict.fromkeys(each for each in search.occurrences if each.lies_in(unread))
    in_sight = [each for each in search.occurrences if each not in out_of_sight]
    marks = with_all_hidden_text(renderer, unseen, stretches, sure, placeholders)
    marks = decided.left(marks + decided.redactions(marks, in_sight), in_sight)
    marks += pending_marks(page, (each for each in in_sight if each not in decided.occurrences))
    marks.sort(key=lambda mark: (-round(mark.box.y1 * page.unit / _ROW_POINTS), mark.box.x0, mark.patch.order))
    marks = finish_marks(renderer, marks)
    at_marks = {glyph for mark in marks for glyph in (*mark.hidden, *mark.hidden_in_annotations)}

    searched = {run for run in page.runs if unseen.stands_for_print(run)} if marks else set()
    gone = {*unseen.text.unseen, *at_marks, *covered_glyphs, *(glyph for mark in marks for glyph in mark.patch.blocks)}
    on_scans = {mark for mark in marks if scan_pixel(page, mark)}
    columns = ColumnEdges(page, marks, gone)
    in_cells = {mark for mark in on_scans if not mark.gap_tag and fills_scanned_cell(renderer, mark)}
    lines = GapFinder(page, gone, searched, on_scans, columns).lines([mark for mark in marks if mark not in in_cells])
    for each_line in lines if decided.left_areas else ():
        each_line.left_alone = decided.leaves(each_line)
    measurable = [mark not in in_cells for mark in marks]
    marks = _numbered(marks, [gap for line in lines for gap in line.gaps])
    gaps = {mark: gap for line in lines for gap in line.gaps for mark in gap.marks}
    for mark, gap in gaps.items():
        gap.pixel = scan_pixel(page, mark)
    lineless = (mark for mark in compress(marks, measurable) if mark not in gaps)
    lone_gaps = [lone for mark in lineless if (lone := lone_gap(renderer, mark))]

    covered = text_places(stretches, at_marks)
    taken = at_marks | (covered_glyphs - {glyph for place in covered if place.leaves_no_sign for glyph in place.hidden})
    in_live_text = {*covered, *(mark for mark, gap in gaps.items() if not gap.scanned)}
    found = (graphics_under(renderer, unseen, mark, in_live_text=mark in in_live_text) for mark in (*marks, *covered))
    graphics = [each for each in found if each]
    parts = graphics_at_no_mark(renderer, unseen, covers, neighbours, [*marks, *(each.mark for each in graphics)])
    for place in (place_at(part.box, Kind.DRAWN) for part in parts if part.excuse is None):
        if under_cover := graphics_under(renderer, unseen, place, in_live_text=False):
            covered.append(place)
            graphics.append(under_cover)

    survey = PageSurvey(
        document=document,
        renderer=renderer,
        page=page,
        marks=marks,
        doubtful=doubtful,
        lines=lines,
        columns=columns,
        lone_gaps=lone_gaps,
        hidden=text_elsewhere(unseen, stretches, taken),
        unseen=gone,
        obscured=unseen.text.obscured,
        searched=searched,
        covered_graphics=graphics,
        unseen_parts=list(images_elsewhere(renderer, unseen, [*marks, *(each.mark for each in graphics)])),
        unseen_paths=paths_elsewhere(renderer, unseen, marks, graphics),
        graphics_excuses=tuple(dict.fromkeys(part.excuse for part in parts if part.excuse)),
        covered=covered,
        stretches={glyph: each for each in stretches for glyph in each.glyphs},
        harmless=harmless_text(unseen, stretches, taken),
        occurrences=search.occurrences,
        unseen_occurrences=list(out_of_sight),
        unplaced_terms=search.unplaced,
        unsearched=search.unsearched,
        left_occurrences=decided.left_occurrences,
        left_areas=decided.left_areas,
    )
    for line, gap in survey.gaps():
        gap.gap_tag = gap.gap_tag or tag_by_geometry(line, gap, words.cell, survey.em_unit)
    _add_covered_data(survey, placeholders)
    return survey


def _numbered(marks: list[Mark], gaps: list[Gap]) -> list[Mark]:
    """Copies of the marks with their numbers, which also replace them in the gaps. Marks on one gap share a number."""
    numbers = {mark: number for number, mark in enumerate(marks, 1)}
    gap_of = {mark: gap for gap in gaps for mark in gap.marks}
    for mark, gap in gap_of.items():
        numbers[mark] = numbers[gap.mark]
    copies = {mark: replace(mark, number=number) for mark, number in numbers.items()}
    for gap in gaps:
        gap.marks = [copies[mark] for mark in gap.marks]
    return list(copies.values())


def _add_covered_data(survey: PageSurvey, placeholders: tuple[str, ...]) -> None:
    """Add the field values and descriptions that lie at withheld places, or behind a label that has no box.

    Such a label counts as covered content only if the data there says more than the label does.
    """
    withheld = BoxIndex((mark.box, mark) for mark in survey.withheld)
    labelled: list[Mark] = []
    for box, label in labelled_places(survey.page, survey.unseen, placeholders):
        if not any(overlaps(mark.box, box) for mark in (*withheld.near(box), *labelled)):
            labelled.append(replace(place_at(box, Kind.BLANK), label=label))
    if not (places := [*survey.withheld, *labelled]):
        return
    finder = CoveredDataFinder(survey.document.pdf, survey.page, survey.unseen, places)
    gone: dict[Mark, set[Painted]] = {
        each.mark: {*each.images, *(path for path, _ in each.paths)} for each in survey.covered_graphics
    }
    for mark in places:
        line, _ = survey.gap_of.get(mark, (None, None))
        found = list(finder.find(mark, survey.place(mark), line, gone.get(mark, set())))
        if mark in labelled:
            found = [each for each in found if each.is_behind(mark)]
            if found:
                survey.covered.append(mark)
        survey.covered_data += found
