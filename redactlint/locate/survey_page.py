"""Survey one page in two tiers: cheap tests on every page, and interpretation only if they find something."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from redactlint.decisions import Decision, on_page
from redactlint.errors import ReadError
from redactlint.locate.covered.labelled_values import may_hold_labelled_values
from redactlint.locate.marks.prefilter import may_hold_marks
from redactlint.locate.search.page import search_page
from redactlint.locate.text.labels import GAP_TAG_NAME, WordOptions
from redactlint.locate.unseen.find import Unseen, find_unseen
from redactlint.pdf.drawing.renderer import Renderer, opened
from redactlint.pdf.reading.document import Document

if TYPE_CHECKING:
    from redactlint.locate.marks.model import Patch
    from redactlint.locate.survey import PageSurvey
    from redactlint.pdf.geometry import Box


@contextmanager
def surveyed(
    document: Document,
    index: int,
    words: WordOptions,
    decisions: Sequence[Decision] = (),
    *,
    always: bool = False,
    spared: set[int] | None = None,
) -> Iterator[PageSurvey | None]:
    """The survey of a page, counting from 0; or None if all of it is visible and nothing on it could be a mark.

    Given `spared`, the work that matters only in a file with a redaction is left out: testing graphics that can only be
    cropped or masked, and seeking marks on other pages. If any was left out, `index` is added to it.
    """
    try:
        with opened(document, index) as renderer:
            decided = on_page(decisions, index + 1)
            survey, unseen = _survey(document, renderer, words, decided, always, spared)
            if spared is not None and unseen.spared:
                spared.add(index)
            yield survey
    except ReadError as error:
        raise type(error)(f"page {index + 1}: {error}") from None


def _survey(
    document: Document,
    renderer: Renderer,
    words: WordOptions,
    decisions: Sequence[Decision],
    always: bool,
    spared: set[int] | None,
) -> tuple[PageSurvey | None, Unseen]:
    # Some imports are made here, so that a file of plain pages loads neither OpenCV nor the interpreter.
    burned: list[Patch] = []
    boxes: list[Box] = []
    if renderer.display.images:
        from redactlint.locate.marks.from_images import find_burned

        burned, boxes = find_burned(renderer)
    unseen = find_unseen(renderer, [*boxes, *(patch.box for patch in burned)], all_graphics=spared is None)
    tagged = GAP_TAG_NAME.encode() in renderer.content
    marked = decisions or tagged or any(each.subtype == "/Redact" for each in renderer.annotations)
    search = search_page(document, renderer, words)
    found = always or marked or unseen or burned or any(search) or may_hold_marks(renderer.display, words.placeholders)
    if not (found or may_hold_labelled_values(renderer, "/StructTreeRoot" in document.pdf.Root, words.placeholders)):
        return None, unseen
    from redactlint.locate.verdict import join

    return join(document, renderer, unseen, burned, words, search, decisions, spared), unseen
