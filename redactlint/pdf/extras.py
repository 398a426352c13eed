"""Data that travels with a document but is not on its pages: finding each kind, and removing it."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import pikepdf

from redactlint.pdf.attachments import attached_streams
from redactlint.pdf.objects import entries, entry, is_dictionary, listed, name, number, reachable, text
from redactlint.pdf.streams import read_stream

_NOTES = frozenset({"/Text", "/Sound", "/Popup"})
_NOT_COMMENTS = frozenset({"/Link", "/Widget", "/Redact", "/FileAttachment", "/Watermark", "/PrinterMark", "/TrapNet"})
_COMMENT_KEYS = ("/T", "/Contents", "/RC", "/Subj", "/CreationDate", "/M", "/NM", "/Popup", "/IRT")
_APPLICATION_KEYS = ("/PieceInfo", "/SpiderInfo")
_XMP_PROPERTY = re.compile(rb"[<\s](?!(?:rdf|x|xml|xmlns|pdfaid|pdfuaid|pdfa[A-Z]\w*):|dc:(?:title|language)\b)\w+:\w+")
_XMP_VALUE = re.compile(rb">[^<]*<")
_XMP_CLAIM = re.compile(r"\b(pdf(?:a|ua)id:(?:part|conformance|rev|amd))(?:>|\s*=\s*[\"'])\s*(\w+)")
_XMP_TITLE = re.compile(r"<dc:title>.*?<rdf:li[^>]*>([^<]*)<", re.DOTALL)
_XMP_SCHEMAS = re.compile(r"<pdfaExtension:schemas>.*?</pdfaExtension:schemas>", re.DOTALL)
_NAMESPACES = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "pdfaid": "http://www.aiim.org/pdfa/ns/id/",
    "pdfuaid": "http://www.aiim.org/pdfua/ns/id/",
    **{f"pdfa{part.title()}": f"http://www.aiim.org/pdfa/ns/{part}#" for part in ("schema", "property")},
    "pdfaExtension": "http://www.aiim.org/pdfa/ns/extension/",
}


class Extra(NamedTuple):
    description: str
    present: Callable[[Holders], bool]
    remove: Callable[[pikepdf.Pdf], object]


class Holders:
    """The objects on which extra data hangs, gathered in one pass over the pages."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self.pdf = pdf
        self.pages = [page.obj for page in pdf.pages]
        self.annotations = [each for page in self.pages for each in listed(page.get("/Annots")) if is_dictionary(each)]
        self.xobjects = list(_xobjects(self.pages))

    def any_has(self, *keys: str) -> bool:
        return any(key in holder for holder in (*self.pages, *self.xobjects) for key in keys)


def _xobjects(holders: list[pikepdf.Object]) -> Iterator[pikepdf.Object]:
    seen, pending = set(), list(holders)
    while pending:
        resources = pending.pop().get("/Resources")
        table = entry(resources, "/XObject")
        shared = next((each.objgen for each in (table, resources) if is_dictionary(each) and each.is_indirect), None)
        if shared is None or shared not in seen:
            seen.add(shared)
            for _, xobject in entries(table):
                if isinstance(xobject, pikepdf.Stream) and xobject.objgen not in seen:
                    seen.add(xobject.objgen)
                    pending.append(xobject)
                    yield xobject


def _strip(pdf: pikepdf.Pdf, keys: tuple[str, ...]) -> None:
    for obj in list(reachable(pdf.Root)):
        if not isinstance(obj, pikepdf.Array):
            for key in keys:
                if key in obj:
                    del obj[key]


def _has_metadata(holders: Holders) -> bool:
    if any(key != "/Title" for key, _ in entries(holders.pdf.trailer.get("/Info"))) or holders.any_has("/Metadata"):
        return True
    xmp = holders.pdf.Root.get("/Metadata")
    return isinstance(xmp, pikepdf.Stream) and bool(_XMP_PROPERTY.search(_XMP_VALUE.sub(b"><", read_stream(xmp))))


def _remove_metadata(pdf: pikepdf.Pdf) -> None:
    """Keep the title, which screen readers announce, and the claims to PDF/A and PDF/UA."""
    stream = pdf.Root.get("/Metadata")
    xmp = read_stream(stream).decode("utf-8", "replace") if isinstance(stream, pikepdf.Stream) else ""
    stated = _XMP_TITLE.search(xmp)
    title = html.unescape(stated[1]) if stated else text(entry(pdf.trailer, "/Info", "/Title"))
    _strip(pdf, ("/Metadata",))
    if "/Info" in pdf.trailer:
        del pdf.trailer["/Info"]
    if title:
        pdf.trailer["/Info"] = pdf.make_indirect(pikepdf.Dictionary(Title=title))
    kept = [f"<{key}>{value}</{key}>" for key, value in dict(_XMP_CLAIM.findall(xmp)).items()]
    kept += [schemas for schemas in _XMP_SCHEMAS.findall(xmp) if "pdfuaid" in schemas and "pdfaType" not in schemas]
    if title and xmp:
        kept.append(
            f'<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{html.escape(title)}</rdf:li></rdf:Alt></dc:title>'
        )
    if kept:
        declared = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in _NAMESPACES.items())
        packet = (
            '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">'
            '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
            f'<rdf:Description rdf:about="" {declared}>{"".join(kept)}</rdf:Description>'
            '</rdf:RDF></x:xmpmeta><?xpacket end="w"?>'
        )
        pdf.Root.Metadata = pdf.make_stream(packet.encode(), Type=pikepdf.Name.Metadata, Subtype=pikepdf.Name.XML)


def _has_attachments(holders: Holders) -> bool:
    """A portfolio's parts are the document itself, so they do not count."""
    return "/Collection" not in holders.pdf.Root and next(attached_streams(holders.pdf), None) is not None


def _remove_attachments(pdf: pikepdf.Pdf) -> None:
    _remove_annotations(pdf, lambda annotation: name(annotation.get("/Subtype")) == "/FileAttachment")
    pikepdf.sanitize.remove_attachments(pdf)
    _strip(pdf, ("/AF", "/EF", "/EmbeddedFiles"))


def _has_scripts(holders: Holders) -> bool:
    root = holders.pdf.Root
    if listed(entry(root, "/Names", "/JavaScript", "/Names")) or listed(entry(root, "/Names", "/JavaScript", "/Kids")):
        return True
    owners = (root, *holders.pages, *holders.annotations, *listed(entry(root, "/AcroForm", "/Fields")))
    actions = [root.get("/OpenAction"), *(entry(owner, "/A") for owner in holders.annotations)]
    actions += [action for owner in owners for _, action in entries(entry(owner, "/AA"))]
    actions += [chained for action in actions for chained in listed(entry(action, "/Next"))]
    return any(name(entry(action, "/S")) == "/JavaScript" for action in actions)


def _is_comment(annotation: pikepdf.Object) -> bool:
    subtype = name(annotation.get("/Subtype"))
    keys = set(_COMMENT_KEYS) - ({"/Contents"} if subtype == "/FreeText" else set())
    return subtype not in _NOT_COMMENTS and (_is_note(annotation) or any(key in annotation for key in keys))


def _is_note(annotation: pikepdf.Object) -> bool:
    subtype = name(annotation.get("/Subtype"))
    hidden = int(number(annotation.get("/F"))) & 0b10
    return subtype in _NOTES or (bool(hidden) and subtype not in _NOT_COMMENTS)


def _remove_comments(pdf: pikepdf.Pdf) -> None:
    """Notes go. Stamps, typed text and shapes are part of how the page looks, so they lose only author and remarks."""
    _remove_annotations(pdf, _is_note)
    for annotation in filter(_is_comment, Holders(pdf).annotations):
        for key in _COMMENT_KEYS:
            if key in annotation and (key != "/Contents" or name(annotation.get("/Subtype")) != "/FreeText"):
                del annotation[key]


def _remove_annotations(pdf: pikepdf.Pdf, unwanted: Callable[[pikepdf.Object], bool]) -> None:
    from redactlint.pdf.edit import remove_annotations

    for page in pdf.pages:
        present = filter(is_dictionary, listed(page.obj.get("/Annots")))
        remove_annotations(page.obj, [annotation for annotation in present if unwanted(annotation)])


def _has_application_data(holders: Holders) -> bool:
    return holders.any_has("/PieceInfo") or any(key in holders.pdf.Root for key in _APPLICATION_KEYS)


EXTRAS = {
    "metadata": Extra(
        "metadata, such as its author, dates or the program that made it", _has_metadata, _remove_metadata
    ),
    "attachments": Extra("attached files", _has_attachments, _remove_attachments),
    "scripts": Extra("scripts", _has_scripts, pikepdf.sanitize.remove_javascript),
    "thumbnails": Extra("page thumbnails", lambda found: found.any_has("/Thumb"), pikepdf.sanitize.remove_thumbnails),
    "comments": Extra("comments", lambda found: any(map(_is_comment, found.annotations)), _remove_comments),
    # pikepdf's own remover misses the data on forms.
    "application-data": Extra(
        "a program's private data", _has_application_data, lambda pdf: _strip(pdf, _APPLICATION_KEYS)
    ),
}
