"""Read one page in two tiers: a quick look at every page, and the full model only where that finds cause."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from redactlint.errors import ReadError
from redactlint.locate.covered.labelled_values import may_hold_labelled_values
from redactlint.locate.marks.prefilter import may_hold_marks
from redactlint.locate.text.labels import STAMP_TAG, Sought
from redactlint.locate.unseen.find import find_unseen
from redactlint.pdf.drawing.renderer import Renderer, opened
from redactlint.pdf.reading.document import Document

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey


@contextmanager
def surveyed(document: Document, index: int, sought: Sought, *, always: bool = False) -> Iterator[PageSurvey | None]:
    """The survey of a page, counting from 0; or None if all of it is seen and nothing on it could be a mark."""
    try:
        with opened(document, index) as renderer:
            yield _survey(document, renderer, sought, always)
    except ReadError as error:
        raise type(error)(f"page {index + 1}: {error}") from None


def _survey(document: Document, renderer: Renderer, sought: Sought, always: bool) -> PageSurvey | None:
    # Some imports are made here, so that a file of plain pages loads neither OpenCV nor the interpreter.
    burned, boxes = [], []
    if renderer.display.pictures:
        from redactlint.locate.marks.from_images import find_burned, tinted_boxes

        burned = find_burned(renderer)
        boxes = [*tinted_boxes(renderer), *(patch.box for patch in burned)]
    unseen = find_unseen(renderer, boxes)
    marked = STAMP_TAG.encode() in renderer.content or any(each.subtype == "/Redact" for each in renderer.annotations)
    named = {match.source for match in sought.terms.find(renderer.display.text)} if sought.terms else set()
    found = always or marked or unseen or burned or named or may_hold_marks(renderer.display, sought.placeholders)
    if not (found or may_hold_labelled_values(renderer, "/StructTreeRoot" in document.pdf.Root, sought.placeholders)):
        return None
    from redactlint.locate.verdict import join

    survey = join(document, renderer, unseen, burned, sought)
    survey.unplaced_terms = sorted(named - {each.source for each in survey.occurrences})
    return survey
