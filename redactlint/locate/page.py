"""Locate everything on one page: covers, then hidden glyphs, then marks, then their lines."""

from __future__ import annotations

import math
from collections.abc import Iterator

from redactlint.locate.giveaways import GiveawayFinder, overlaps
from redactlint.locate.lines.gaps import ON_A_SCAN, GapFinder
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.graphics import Buried, find_buried
from redactlint.locate.marks.lookalikes import Lookalikes
from redactlint.locate.marks.mark import Kind, Mark, MarkFinder
from redactlint.locate.marks.scans import BurnedBox
from redactlint.locate.marks.stamp import Stamp
from redactlint.locate.survey import PageSurvey
from redactlint.locate.unseen.concealment import Cause, Concealment, find_concealed, is_scan
from redactlint.locate.unseen.covers import Cover, find_covers
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.parts import fields
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.model import Glyph, Page, Painted

_ONE_LINE = (7.0, 30.0)
"""The heights, in points, of a box over one line of print."""
_BOX_TO_TYPE = 1.15


def locate(
    document: Document, renderer: Renderer, burned: list[BurnedBox], placeholders: tuple[str, ...]
) -> PageSurvey:
    page = renderer.page
    covers = find_covers(page)
    concealment = find_concealed(page, covers, renderer)
    finder = MarkFinder(page, covers, concealment, renderer, placeholders)
    marks = [*finder.hiding(), *finder.pending()]
    candidates = list(finder.candidates())
    for mark in finder.burned(_in_scans(page, covers, burned)):
        (marks if mark.leaks else candidates).append(mark)
    over_data = [mark for mark in candidates if _covers_data(document, page, mark, concealment)]
    marks, candidates = marks + over_data, [mark for mark in candidates if mark not in over_data]
    marks += _stamped(page, marks, candidates)
    candidates = [mark for mark in candidates if mark.stamp is None]

    gaps = GapFinder(page, finder.unseen, concealment.recognised, Lookalikes(page, covers))
    lines = gaps.lines(marks, candidates)
    seated = {mark: gap for line in lines for gap in line.gaps for mark in gap.marks}
    buried = []
    for mark in (*marks, *candidates):
        known, on_scan = mark in gaps.confirmed, _scan_pixel(page, mark) > 0
        if known or _could_bury(page, mark, on_scan):
            live = mark in seated and not seated[mark].scanned
            if found := find_buried(page, mark, renderer, in_live_text=live):
                buried.append(found)
            if found or (on_scan and mark.cover.dark and _one_line(mark)):
                gaps.confirmed.add(mark)

    every = sorted(
        gaps.confirmed | set(seated), key=lambda mark: (-round(mark.box.y1 / 6), mark.box.x0, mark.cover.order)
    )
    for number, mark in enumerate(every, 1):
        mark.number = number
    for mark, gap in seated.items():
        mark.number, gap.pixel = gap.mark.number, _scan_pixel(page, mark)
    marks = [mark for mark in every if mark in gaps.confirmed]
    lone = list(_lone_gaps(page, [mark for mark in marks if mark not in seated]))
    survey = PageSurvey(
        document, page, renderer, covers, marks, lines, lone, _hidden(concealment, marks), finder.unseen, buried
    )
    _find_giveaways(survey, buried)
    return survey


def _in_scans(page: Page, covers: list[Cover], boxes: list[BurnedBox]) -> list[BurnedBox]:
    """Leave out the boxes that are drawn over a scan, as they are found as covers."""
    drawn = BoxIndex((cover.box, cover) for cover in covers if not is_scan(cover, page))
    return [
        found
        for found in boxes
        if page.picture_index.near(found.box)
        and not any(
            found.box.share_in(cover.box.grown(1.5)) > 0.5 and cover.box.area < 0.5 * page.box.area
            for cover in drawn.near(found.box)
        )
    ]


def _stamped(page: Page, marks: list[Mark], candidates: list[Mark]) -> Iterator[Mark]:
    """Give each stamp to the box that lies on its gap; yield those that are not yet among `marks`."""
    stamps = [(tag, stamp) for tag in page.tags if (stamp := Stamp.read(tag))]
    index = BoxIndex((mark.box, mark) for mark in (*marks, *candidates))
    for tag, stamp in stamps:
        corners = stamp.frame.corners_of(stamp.band)
        blank = Cover(corners, 0, None, solid=False, hollow=True)
        near = (mark for mark in index.near(blank.box) if mark.stamp is None and mark.kind is not Kind.PENDING)
        mark = min((mark for mark in near if _fits(mark, stamp)), key=lambda mark: mark.box.area, default=None)
        if mark is None:
            mark = Mark(
                blank, Kind.BLANK, label=[g for g in page.glyphs_in(blank.box) if not g.blank and blank.holds(g)]
            )
        mark.stamp, mark.tag = stamp, tag
        if mark not in marks:
            yield mark


def _fits(mark: Mark, stamp: Stamp) -> bool:
    """Whether a box is the one that was drawn on a stamp's gap, and not a shaded cell or a panel beneath it."""
    box = mark.cover.within(stamp.frame)
    return stamp.band.share_in(box) > 0.6 and box.width < stamp.band.width + max(4.0, stamp.size / 2)


def _covers_data(document: Document, page: Page, mark: Mark, concealment: Concealment) -> bool:
    """Whether a box hides what a field or a typed comment shows, or would show in a viewer that draws it."""
    cover = mark.cover
    if mark.burned or (cover.annotation and cover.annotation.subtype == "/Widget" and not cover.black):
        return False
    if any(glyph.text.isalnum() for glyph in concealment.annotated.get(cover, ())):
        return cover.dark or cover.annotation is not None
    widgets = (each for each in page.annotation_index.near(cover.box) if each.subtype == "/Widget")
    undrawn = (each for each in widgets if not each.drawn and overlaps(each.box, cover.box))
    return cover.black and any(fields.values_of(document.pdf, widget.obj) for widget in undrawn)


def _could_bury(page: Page, mark: Mark, on_scan: bool) -> bool:
    """Whether a box that hides no text would be a redaction if there were graphics under it."""
    cover = mark.cover
    if mark.burned:
        return cover.dark
    if cover.hollow or not cover.solid or min(cover.box.width, cover.box.height) < 5:
        return False
    near = page.subpath_index.near(cover.box.grown(-1))
    if any(
        path.order > cover.order and subpath.curved and subpath.box.share_in(cover.box) > 0.5 for path, subpath in near
    ):
        return False  # the ground of a logo, or of lettering
    if cover.dark:
        return max(cover.box.width, cover.box.height) > 12 and (on_scan or cover.black)
    return on_scan and (mark.outline is not None or not cover.white or _one_line(mark))


def _one_line(mark: Mark) -> bool:
    thickness, length = sorted((mark.box.width, mark.box.height))
    return _ONE_LINE[0] <= thickness <= _ONE_LINE[1] and length > 1.5 * thickness


def _scan_pixel(page: Page, mark: Mark) -> float:
    """The size of a pixel in the finest scan under a mark, or 0 if there is none."""
    sizes = [
        math.sqrt(picture.box.area / (picture.pixels[0] * picture.pixels[1]))
        for picture in page.picture_index.near(mark.box)
        if min(picture.pixels) > 1
        and picture is not mark.cover.picture
        and max(picture.box.width / page.box.width, picture.box.height / page.box.height) > 0.7
    ]
    return min(sizes, default=0.0)


def _lone_gaps(page: Page, marks: list[Mark]) -> Iterator[Gap]:
    for mark in marks:
        if _one_line(mark) and not mark.hidden and (pixel := _scan_pixel(page, mark)):
            thickness, length = sorted((mark.box.width, mark.box.height))
            size = thickness / _BOX_TO_TYPE
            yield Gap([mark], 0, length, None, size, width=length, stuck=ON_A_SCAN, scanned=True, pixel=pixel)


def _hidden(concealment: Concealment, marks: list[Mark]) -> dict[Cause, list[Glyph]]:
    marked = {glyph for mark in marks for glyph in mark.hidden}
    groups = {
        cause: [glyph for glyph in glyphs if glyph not in marked] for cause, glyphs in concealment.elsewhere.items()
    }
    return {
        cause: sorted(glyphs, key=lambda glyph: (glyph.run.order, glyph.position))
        for cause, glyphs in sorted(groups.items())
        if sum(glyph.text.isalnum() or not glyph.text for glyph in glyphs) > 1
    }


def _find_giveaways(survey: PageSurvey, buried: list[Buried]) -> None:
    if not survey.marks:
        return
    finder = GiveawayFinder(survey.document.pdf, survey.page, survey.unseen, survey.marks)
    gone: dict[Mark, set[Painted]] = {
        found.mark: {*found.pictures, *(path for path, _ in found.art)} for found in buried
    }
    for mark in survey.marks:
        line: Line | None = survey.gap_of.get(mark, (None, None))[0]
        survey.giveaways += finder.find(mark, survey.place(mark), line, gone.get(mark, set()))
