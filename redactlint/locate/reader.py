"""Read one page in two tiers: a quick look at every page, and the full model only where that finds cause."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from redactlint.errors import ReadError
from redactlint.locate.triage import scanned_area, suspect
from redactlint.pdf.annots import read_annotations
from redactlint.pdf.document import Document
from redactlint.pdf.objects import listed
from redactlint.pdf.scene import Scene
from redactlint.pdf.streams import page_content

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey

STAMP_TAG = "/RedactlintGap"
"""Marks a gap that `fix` has rounded. One with no box leaves no other trace for triage to find."""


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
            scene = Scene(view)
            if not content.strip() and (scene.texts or scene.pictures):
                raise ReadError("the file is damaged: readers disagree on what the page holds")
            always = always or STAMP_TAG.encode() in content or document.optional_content.any_off
            always = always or suspect(scene, read_annotations(obj, document.optional_content), placeholders)
            scan = scanned_area(scene) is not None
            yield _survey(document, index, content, scene, placeholders, scan, always) if always or scan else None
    except ReadError as error:
        raise type(error)(f"page {index + 1}: {error}") from None


def _survey(
    document: Document,
    index: int,
    content: bytes,
    scene: Scene,
    placeholders: tuple[str, ...],
    scan: bool,
    always: bool,
) -> PageSurvey | None:
    # Imported here so that a file with only plain pages never loads NumPy or the interpreter.
    from redactlint.locate.page import locate
    from redactlint.locate.scans import burned_boxes
    from redactlint.pdf.interpret import interpret
    from redactlint.pdf.sight import Sight

    sight = Sight(scene, lambda: interpret(document, index, content))
    burned = burned_boxes(sight.overview, outlined=bool(scene.texts)) if scan else []
    return locate(document, sight, burned, placeholders) if always or burned else None
