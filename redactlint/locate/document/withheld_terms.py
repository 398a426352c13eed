"""Find withheld terms in what no page draws, and list the pages that have no text to search."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from itertools import pairwise

import pikepdf
import pypdfium2.raw as pdfium

from redactlint.errors import LimitError, ReadError
from redactlint.locate.covered.withheld_terms import separator
from redactlint.locate.thresholds import MOST_STAMP_GLYPHS, OCR_PAGE_SHARE
from redactlint.locate.unseen.orphans import find_orphans
from redactlint.pdf.geometry import Box
from redactlint.pdf.parts.incremental_updates import revision_ends
from redactlint.pdf.parts.strings import slots_of, text_slots
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.streams import page_content, read_stream
from redactlint.withheld import Source, Terms


def in_orphans(document: Document, terms: Terms) -> Iterator[tuple[Source, str]]:
    """The terms in deleted pages, unused objects and earlier revisions, each with the kind of place."""
    orphans = find_orphans(document.pdf)
    for page in orphans.pages:
        yield from _sources(terms, _drawn_by(document, page_content(page), page), "a deleted page")
    for stray in (*orphans.objects, *orphans.annotations):
        texts = [str(stray)] if isinstance(stray, pikepdf.String) else [t for s in slots_of(stray) for t in s.texts]
        if isinstance(stray, pikepdf.Stream) and stray.get("/Subtype") != "/Image":
            with suppress(ReadError):
                content = read_stream(stray)
                has_text = b"BT" in content
                texts += _drawn_by(document, content, stray) if has_text else [content.decode("utf-8", "replace")]
        yield from _sources(terms, texts, "an unused object")
    now = {text for slot in text_slots(document.pdf) for text in slot.texts} | set(document.page_texts())
    for end in revision_ends(document):
        try:
            with Document(document.data()[:end], document.password, document.limits) as old:
                then = {text for slot in text_slots(old.pdf) for text in slot.texts} | set(old.page_texts())
        except LimitError:
            raise
        except ReadError:  # a revision that cannot be opened is searched as raw bytes
            then = {document.data()[:end].decode("latin-1")}
        yield from _sources(terms, sorted(then - now), "an earlier revision")


def _drawn_by(document: Document, content: bytes, owner: pikepdf.Object) -> list[str]:
    page = interpret(document, 0, content, owner.get("/Resources"))
    glyphs = [glyph for run in page.runs if not run.stream.annotation for glyph in run.glyphs]
    return ["".join(separator(last, glyph) + glyph.text for last, glyph in pairwise([*glyphs[:1], *glyphs]))]


def _sources(terms: Terms, texts: Iterable[str], where: str) -> Iterator[tuple[Source, str]]:
    return ((match.source, where) for text in texts for match in terms.find(text))


def unsearchable_pages(document: Document) -> list[int]:
    """The pages, from 1, that show something and have next to no text."""
    found = []
    for index in range(len(document.pages)):
        with closing(document.view(index)) as view, closing(view.get_textpage()) as textpage:
            count = sum(each.isalnum() for each in textpage.get_text_range())
            if count < MOST_STAMP_GLYPHS:
                images = view.get_objects([pdfium.FPDF_PAGEOBJ_IMAGE], max_depth=1)
                filled = sum(Box(*each.get_bounds()).area for each in images) / (Box(*view.get_bbox()).area or 1)
                drawn = not count and pdfium.FPDFPage_CountObjects(view.raw) > 0
                if drawn or filled > OCR_PAGE_SHARE:
                    found.append(index + 1)
    return found
