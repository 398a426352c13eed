"""Search all that a file holds besides its pages: strings, signatures, metadata, old content and attachments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import pikepdf

from redactlint.errors import LimitError, ReadError
from redactlint.locate.search.page import search_page
from redactlint.locate.search.pieces import Piece, texts_of
from redactlint.locate.text.labels import WordOptions
from redactlint.locate.unseen.orphans import find_orphans
from redactlint.pdf.drawing.renderer import opened
from redactlint.pdf.parts.attachment_text import attached_texts
from redactlint.pdf.parts.attachments import attached_pdfs
from redactlint.pdf.parts.binary_text import image_texts, signature_texts
from redactlint.pdf.parts.content_strings import content_slots
from redactlint.pdf.parts.incremental_updates import revision_ends
from redactlint.pdf.parts.strings import slots_of, text_slots
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.streams import page_content, read_stream
from redactlint.why import Why
from redactlint.withheld.matches import Finder, Source

_NOT_EDITABLE = "only plain text can be edited; `foia` removes the attachment"


class Found(NamedTuple):
    source: Source | None  # None for an attachment that could not be searched in full
    where: str
    shown: bool = False  # whether it is the source of text that a reader sees on a page
    reason: str | None = None  # why `fix` cannot remove it


def off_the_page(document: Document, words: WordOptions, depth: int = 0) -> Iterator[Found]:
    """`words` has one search. The PDFs that are attached directly are checked as files of their own."""
    finder, pdf = words.searches[0].finder, document.pdf
    for slot in (*text_slots(pdf), *content_slots(pdf)):
        where = f"the text of {slot.kind}" if slot.shown else slot.kind
        yield from (each._replace(shown=slot.shown) for each in _found(finder, slot.texts, where))
    yield from _found(finder, signature_texts(pdf), "a digital signature")
    yield from _found(finder, (text for _, texts in image_texts(pdf) for text in texts), "an image's metadata")
    yield from _in_orphans(document, finder)
    yield from _in_earlier_revisions(document, finder)
    for attached in attached_texts(pdf):
        where, reason = f"attachment {attached.number}", None if attached.plain else _NOT_EDITABLE
        sources = [each.source for each in _found(finder, attached.texts or (), where)]
        sources += (source for data in attached.pdfs for source in _in_packed_pdf(document, data, words, depth + 1))
        sources += [] if attached.complete else [None]
        yield from (Found(source, where, reason=reason) for source in sources)


def _in_packed_pdf(outer: Document, data: bytes, words: WordOptions, depth: int) -> Iterator[Source | None]:
    """The matches in a PDF that lies in an attached archive or email, and None for each part that was not searched."""
    try:
        outer.limits.require("attachment_depth", depth, "the nesting of attached PDFs")
        with Document(data, outer.password, outer.limits) as document:
            for index in range(len(document.pages)):
                with opened(document, index) as renderer:
                    occurrences, unplaced, unsearched = search_page(document, renderer, words)
                yield from (*(each.source for each in occurrences), *unplaced)
                if unsearched and unsearched.why is Why.NOT_SEARCHED:
                    yield None
            yield from (each.source for each in off_the_page(document, words, depth))
            for _, _, inner in attached_pdfs(document.pdf):
                yield from _in_packed_pdf(document, inner, words, depth + 1)
    except (ReadError, pikepdf.PikepdfError):
        yield None


def _in_orphans(document: Document, finder: Finder) -> Iterator[Found]:
    orphans = find_orphans(document.pdf)
    for page in orphans.pages:
        yield from _found(finder, _drawn_by(document, page_content(page), page), "a deleted page")
    for stray in (*orphans.objects, *orphans.annotations):
        texts = [str(stray)] if isinstance(stray, pikepdf.String) else [t for s in slots_of(stray) for t in s.texts]
        if isinstance(stray, pikepdf.Stream) and stray.get("/Subtype") != "/Image":
            with suppress(ReadError):
                content = read_stream(stray)
                has_text = b"BT" in content
                texts += _drawn_by(document, content, stray) if has_text else [content.decode("utf-8", "replace")]
        yield from _found(finder, texts, "an unused object")


def _in_earlier_revisions(document: Document, finder: Finder) -> Iterator[Found]:
    ends = list(revision_ends(document))
    now = _all_texts(document) if ends else set()
    for end in ends:
        try:
            with Document(document.data()[:end], document.password, document.limits) as old:
                then = _all_texts(old)
        except LimitError:
            raise
        except ReadError:  # a revision that cannot be opened is searched as raw bytes
            then = {document.data()[:end].decode("latin-1")}
        yield from _found(finder, sorted(then - now), "an earlier revision")


def _all_texts(document: Document) -> set[str]:
    return {text for slot in text_slots(document.pdf) for text in slot.texts} | set(document.page_texts())


def _drawn_by(document: Document, content: bytes, owner: pikepdf.Object) -> list[str]:
    page = interpret(document, 0, content, owner.get("/Resources"))
    return ["".join(texts_of([Piece.of(g) for run in page.runs if not run.stream.annotation for g in run.glyphs]))]


def _found(finder: Finder, texts: Iterable[str], where: str) -> Iterator[Found]:
    return (Found(match.source, where) for text in dict.fromkeys(texts) for match in finder.find(text))
