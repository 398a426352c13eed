"""Objects that hold page content, but that no page in the page tree draws."""

from __future__ import annotations

import re
from dataclasses import dataclass

import pikepdf

from redactlint.errors import LimitError, ReadError
from redactlint.pdf.objects import entry, is_dictionary, listed, name, text
from redactlint.pdf.parts.incremental_updates import unreachable
from redactlint.pdf.parts.uses import Uses
from redactlint.pdf.streams import read_stream

_TEXT = re.compile(rb"(?<!\w)BT\s.*?[)>\]]\s*T[jJ](?!\w)", re.DOTALL)
_BOOKKEEPING_KEYS = frozenset(
    {"/T", "/M", "/NM", "/DA", "/DS", "/Subj", "/CreationDate", "/OverlayText", "/TU", "/TM", "/Lang"}
)


@dataclass
class Orphans:
    pages: list[pikepdf.Object]
    """Deleted and replaced pages, whether or not a bookmark, a link or a structure element still leads to them."""
    annotations: list[pikepdf.Object]  # the annotations that are on no page
    objects: list[pikepdf.Object]
    """Unreferenced objects, a hybrid PDF's source, and the XObjects and patterns that nothing draws."""
    with_alternates: list[pikepdf.Object]  # the images that carry other versions of themselves


def find_orphans(pdf: pikepdf.Pdf) -> Orphans:
    shown = {page.obj.objgen for page in pdf.pages}
    placed = {each.objgen for page in pdf.pages for each in listed(page.obj.get("/Annots")) if is_dictionary(each)}
    undrawn = [table[key] for table, key in Uses(pdf).undrawn()]
    sources = [each for each in listed(pdf.trailer.get("/AdditionalStreams")) if isinstance(each, pikepdf.Stream)]
    unused = {each.objgen: each for each in (*unreachable(pdf), *undrawn, *sources)}
    found = Orphans(pages=[], annotations=[], objects=list(unused.values()), with_alternates=[])
    for obj in pdf.objects:
        if isinstance(obj, pikepdf.Stream):
            if "/Alternates" in obj:
                found.with_alternates.append(obj)
        elif not is_dictionary(obj):
            continue
        elif "/Rect" in obj and "/Subtype" in obj and obj.objgen not in placed:
            if name(obj.get("/Subtype")) not in ("/Widget", "/Link") and (annotation_texts(obj) or "/AP" in obj):
                found.annotations.append(obj)
        elif ("/Contents" in obj or "/Annots" in obj) and _is_page(obj) and obj.objgen not in shown:
            found.pages.append(obj)
    return found


def _is_page(obj: pikepdf.Object) -> bool:
    streams = [each for each in listed(obj.get("/Contents")) if isinstance(each, pikepdf.Stream)]
    return bool(streams) or (name(obj.get("/Type")) == "/Page" and bool(listed(obj.get("/Annots"))))


def annotation_texts(annotation: pikepdf.Object) -> list[str]:
    """An annotation's texts under any key, since tools keep what they redacted under keys of their own."""
    values = [value for key, value in annotation.items() if key not in _BOOKKEEPING_KEYS]
    return [words for words in map(text, [*values, entry(annotation, "/A", "/URI")]) if words.strip()]


def is_office_document(data: bytes) -> bool:
    """A hybrid PDF carries the file that it was exported from, as a ZIP archive or an OLE compound file."""
    return data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


def holds_text(obj: pikepdf.Object) -> bool:
    """Whether an object is a content stream that shows text, an office document, or an annotation with text."""
    if is_dictionary(obj):
        return "/Rect" in obj and name(obj.get("/Subtype")) != "/Link" and bool(annotation_texts(obj))
    if not isinstance(obj, pikepdf.Stream) or name(obj.get("/Subtype")) not in ("", "/Form") or "/Length1" in obj:
        return False
    try:
        data = read_stream(obj)
    except LimitError:
        raise
    except ReadError:
        return False
    if is_office_document(data):
        return True
    return b"Tf" in data and (start := data.find(b"BT")) >= 0 and _TEXT.search(data, start, start + 2**16) is not None
