"""Find a document's secrets outside the marks that hide them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field

import pypdfium2

from redactlint.locate.survey import DocumentSurvey, digest
from redactlint.locate.text.secret_matcher import RedactionSite
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.parts.attachment_text import attached_texts
from redactlint.pdf.parts.strings import TextSlot, text_slots


@dataclass(frozen=True)
class Echo:
    place: RedactionSite
    where: str
    visible: bool
    context: str
    text: str = field(repr=False)
    editable: bool = True  # False in an attachment that is not plain text


def learn_from_context(survey: DocumentSurvey) -> list[TextSlot]:
    """Learn the secret of a gap from any string that holds its whole line. Returns all the file's text slots."""
    slots = list(text_slots(survey.pdf)) if survey.secrets else []
    for text in (text for slot in slots if not slot.shown for text in slot.texts):
        for (start, end), place in survey.secrets.find(text):
            survey.secrets.learn(place, text[start:end])
    return slots


def find_echoes(survey: DocumentSurvey) -> Iterator[Echo]:
    """One echo for each redaction and kind of place."""
    echoes: dict[tuple[int, int, str], Echo] = {}
    marked = {each for page in survey.pages for each in page.marked_annotations}
    for slot in (slot for slot in learn_from_context(survey) if not (slot.shown and slot.holder in marked)):
        where = f"in {slot.kind}" if slot.shown else slot.kind
        for text in slot.texts:
            for (start, end), place in survey.secrets.find(text, by_context=not slot.shown):
                echo = Echo(place, where, slot.shown, digest(slot.kind), text[start:end])
                echoes.setdefault((place.page, place.redaction, where), echo)
    if survey.secrets:
        for echo in _in_attachments(survey):
            echoes.setdefault((echo.place.page, echo.place.redaction, echo.where), echo)
    if survey.secrets.known:
        for echo in _on_pages(survey):
            echoes.setdefault((echo.place.page, echo.place.redaction, "a page"), echo)
    yield from echoes.values()


def _in_attachments(survey: DocumentSurvey) -> Iterator[Echo]:
    for attached in attached_texts(survey.pdf):
        where, editable = f"attachment {attached.number}", attached.editable
        for text in attached.texts or ():
            for (start, end), place in survey.secrets.find(text):
                yield Echo(place, where, False, digest("an attachment"), text[start:end], editable)


def _on_pages(survey: DocumentSurvey) -> Iterator[Echo]:
    reported: set[RedactionSite] = set()
    for index, summary in enumerate(survey.pages):
        covered = BoxIndex((box, box) for box in (*(p.box for p in summary.places), *(h.box for h in summary.hidden)))
        with closing(survey.document.view(index)) as view, closing(view.get_textpage()) as textpage:
            text = textpage.get_text_range()
            for (start, end), place in survey.secrets.find(text, by_context=False):
                if place in reported or (middle := (start + end) // 2) >= textpage.count_chars():
                    continue
                spot = Box(*textpage.get_charbox(max(0, _char_index(textpage, middle)))).centre
                if not covered.near(Box(*spot, *spot)):
                    reported.add(place)
                    yield Echo(place, f"on page {index + 1}", True, digest("a page"), text[start:end])


def _char_index(textpage: pypdfium2.PdfTextPage, position: int) -> int:
    return int(pypdfium2.raw.FPDFText_GetCharIndexFromTextIndex(textpage.raw, position))
