"""Read one page in two tiers: a quick look at every page, and the full model only where that finds cause."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from redactlint.errors import ReadError
from redactlint.locate.triage import scanned_area, suspect
from redactlint.locate.wording import STAMP_TAG
from redactlint.pdf.drawing.display_list import DisplayList
from redactlint.pdf.objects import listed
from redactlint.pdf.reading.annots import read_annotations
from redactlint.pdf.reading.document import Document
from redactlint.pdf.streams import page_content

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey


@contextmanager
def surveyed(
    document: Document, index: int, placeholders: tuple[str, ...], *, always: bool = False
) -> Iterator[PageSurvey | None]:
    """The survey of a page, counting from 0; or None if triage finds nothing that could be a mark or hidden text."""
    try:
        obj = document.pages[index]
        content = page_content(obj)
        if document.damaged and ("/Contents" not in obj or None in listed(obj["/Contents"])):
            raise ReadError("the file is damaged and this page's content is missing")
        document.preflight.check(content, obj.get("/Resources"))
        with closing(document.view(index)) as view:
            display = DisplayList(view)
            if not content.strip() and (display.texts or display.pictures):
                raise ReadError("the file is damaged: readers disagree on what the page holds")
            always = always or STAMP_TAG.encode() in content or document.optional_content.any_off
            always = always or suspect(display, read_annotations(obj, document.optional_content), placeholders)
            scan = scanned_area(display) is not None
            yield _survey(document, index, content, display, placeholders, scan, always) if always or scan else None
    except ReadError as error:
        raise type(error)(f"page {index + 1}: {error}") from None


def _survey(
    document: Document,
    index: int,
    content: bytes,
    display: DisplayList,
    placeholders: tuple[str, ...],
    scan: bool,
    always: bool,
) -> PageSurvey | None:
    # Imported here so that a file with only plain pages never loads NumPy or the interpreter.
    from redactlint.locate.marks.scans import burned_boxes
    from redactlint.locate.page import locate
    from redactlint.pdf.drawing.renderer import Renderer
    from redactlint.pdf.reading.interpret import interpret

    renderer = Renderer(display, lambda: interpret(document, index, content))
    burned = burned_boxes(renderer.overview, outlined=bool(display.texts)) if scan else []
    return locate(document, renderer, burned, placeholders) if always or burned else None
