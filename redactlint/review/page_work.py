"""The calls about one page that the review page makes. They open PDFs, so they run in a worker."""

from __future__ import annotations

import io
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from redactlint.batch.tasks import Task
from redactlint.decisions import Action, Decision
from redactlint.errors import ReadError
from redactlint.findings import Bbox, FileReport
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.pdf.drawing.raster import Pixels

_LONGEST_SIDE_PIXELS = 1700
_JPEG_QUALITY = 88
_CHANGED_LEVELS = 48  # a pixel that differs by more was changed
_JOINED_PIXELS = (41, 5)  # changes that are closer, across and down, get one outline


class PagePicture(NamedTuple):
    jpeg: bytes
    width: int
    height: int
    matrix: tuple[float, ...]  # from the page's coordinates to columns and rows
    pages: int  # in the file


class Comparison(NamedTuple):
    before: PagePicture
    after: PagePicture
    changed: list[Bbox]  # in pixels


def picture(task: Task, page: int) -> PagePicture:
    return _rendered(task, page)[0]


def comparison(original: Task, repaired: Task, page: int) -> Comparison:
    from redactlint.pdf.arrays import np
    from redactlint.pdf.drawing.opencv import cv2

    (before, old), (after, new) = _rendered(original, page), _rendered(repaired, page)
    if old.shape != new.shape:
        return Comparison(before, after, [(0, 0, after.width, after.height)])
    differs = (cv2.absdiff(old, new).max(axis=2) > _CHANGED_LEVELS).astype(np.uint8)
    joined = cv2.dilate(differs, cv2.getStructuringElement(cv2.MORPH_RECT, _JOINED_PIXELS))
    outlines, _ = cv2.findContours(joined, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return Comparison(before, after, [(x, y, x + w, y + h) for x, y, w, h in map(cv2.boundingRect, outlines)])


def check_page(task: Task, page: int) -> FileReport:
    """What can be told of one page before its file has been checked."""
    from redactlint.engine import survey_pages

    (summary,) = survey_pages(task.job(), range(page - 1, page))
    return FileReport(task.name, findings=summary.findings, redactions=summary.redactions)


def snapped(task: Task, page: int, box: Bbox) -> list[Bbox]:
    """What a decision to redact `box` comes to: a box for each line of words, or else the box itself."""
    from redactlint.locate.search.pieces import Piece
    from redactlint.locate.survey_page import surveyed
    from redactlint.locate.text.labels import WordOptions

    decision = Decision(page, box, Action.REDACT)
    job = replace(task, decisions=(decision,)).job()
    with job.open() as document, surveyed(document, page - 1, WordOptions(), job.decisions) as survey:
        assert survey is not None
        marks = [mark for mark in survey.marks if Why.REDACTED_BY_REVIEWER in mark.why]
        if not all(Why.STANDS_FOR_WORDS in mark.why for mark in marks):
            return [box]
        lines = ([*mark.hidden, *mark.hidden_in_annotations] for mark in marks)
        return [survey.words.box_for([Piece.of(glyph) for glyph in glyphs]) for glyphs in lines]


def _rendered(task: Task, page: int) -> tuple[PagePicture, Pixels]:
    from PIL import Image

    from redactlint.pdf.drawing.raster import render_onto, show_fields, upright
    from redactlint.pdf.streams import page_content

    with task.job().open() as document:
        if page > (pages := len(document.pages)):
            raise ReadError(f"it has no page {page}")
        obj = document.pages[page - 1]
        document.preflight.check(page_content(obj), obj.get("/Resources"))
        with closing(document.view(page - 1)) as view:
            show_fields(view)
            matrix, width, height = upright(view, _LONGEST_SIDE_PIXELS)
            pixels = render_onto(view, matrix, width, height)
    jpeg = io.BytesIO()
    Image.frombuffer("RGB", (width, height), pixels.tobytes(), "raw", "BGRX").save(jpeg, "JPEG", quality=_JPEG_QUALITY)
    return PagePicture(jpeg.getvalue(), width, height, matrix, pages), pixels
