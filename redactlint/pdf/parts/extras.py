"""Data that travels with a document but is not on its pages: finding each kind, and removing it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import pikepdf

from redactlint.pdf.objects import entries, entry, is_dictionary, listed, name, number, reachable, text
from redactlint.pdf.parts import jpeg, xmp
from redactlint.pdf.parts.annotation_removal import remove_annotations
from redactlint.pdf.parts.attachments import attached_streams
from redactlint.pdf.reading.annots import HIDDEN_FLAG

_NOTES = frozenset({"/Text", "/Sound", "/Popup"})
_NOT_COMMENTS = frozenset({"/Link", "/Widget", "/Redact", "/FileAttachment", "/Watermark", "/PrinterMark", "/TrapNet"})
_COMMENT_KEYS = ("/T", "/Contents", "/RC", "/Subj", "/CreationDate", "/M", "/NM", "/Popup", "/IRT")
_APPLICATION_KEYS = ("/PieceInfo", "/SpiderInfo")
_KEPT_XMP = (*xmp.CLAIMS, *map(xmp.qualified, ("dc:title", "dc:language", "pdfaExtension:schemas")))


class Extra(NamedTuple):
    description: str
    present: Callable[[Holders], bool]
    remove: Callable[[pikepdf.Pdf], object]


class Holders:
    """The objects that may hold extra data, gathered in one pass over the pages."""

    def __init__(self, pdf: pikepdf.Pdf) -> None:
        self.pdf = pdf
        self.pages = [page.obj for page in pdf.pages]
        self.annotations = [each for page in self.pages for each in listed(page.get("/Annots")) if is_dictionary(each)]
        self.xobjects = list(_xobjects(self.pages))

    def any_has(self, *keys: str) -> bool:
        return any(key in holder for holder in (*self.pages, *self.xobjects) for key in keys)


def _xobjects(holders: Sequence[pikepdf.Object]) -> Iterator[pikepdf.Object]:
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
    found = xmp.properties(holders.pdf)
    if found is None or any(not element.tag.startswith(_KEPT_XMP) for element in found):
        return True
    return any(map(jpeg.has_metadata, holders.xobjects))


def _remove_metadata(pdf: pikepdf.Pdf) -> None:
    """Keep the title and language, which screen readers announce, and the claims to PDF/A and PDF/UA."""
    xmp.keep_only(pdf, lambda tag: tag.startswith(_KEPT_XMP))
    packet, title = pdf.Root.get("/Metadata"), text(entry(pdf.trailer, "/Info", "/Title"))
    _strip(pdf, ("/Metadata",))
    for stream in [obj for obj in reachable(pdf.Root) if isinstance(obj, pikepdf.Stream)]:
        jpeg.remove_metadata(stream)
    if packet is not None:
        pdf.Root.Metadata = packet
    if "/Info" in pdf.trailer:
        del pdf.trailer["/Info"]
    if title:
        pdf.trailer["/Info"] = pdf.make_indirect(pikepdf.Dictionary(Title=title))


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
    return subtype not in _NOT_COMMENTS and (_is_note(annotation) or bool(_comment_keys(annotation)))


def _comment_keys(annotation: pikepdf.Object) -> list[str]:
    is_free_text = name(annotation.get("/Subtype")) == "/FreeText"  # its /Contents is the text that it shows
    return [key for key in _COMMENT_KEYS if key in annotation and not (is_free_text and key == "/Contents")]


def _is_note(annotation: pikepdf.Object) -> bool:
    subtype = name(annotation.get("/Subtype"))
    hidden = int(number(annotation.get("/F"))) & HIDDEN_FLAG
    return subtype in _NOTES or (bool(hidden) and subtype not in _NOT_COMMENTS)


def _remove_comments(pdf: pikepdf.Pdf) -> None:
    """Remove notes. Stamps, free text and shapes are visible on the page, so they lose only author and remarks."""
    _remove_annotations(pdf, _is_note)
    for annotation in filter(_is_comment, Holders(pdf).annotations):
        for key in _comment_keys(annotation):
            del annotation[key]


def _remove_annotations(pdf: pikepdf.Pdf, unwanted: Callable[[pikepdf.Object], bool]) -> None:
    for page in pdf.pages:
        present = filter(is_dictionary, listed(page.obj.get("/Annots")))
        remove_annotations(pdf, page.obj, [annotation for annotation in present if unwanted(annotation)])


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
