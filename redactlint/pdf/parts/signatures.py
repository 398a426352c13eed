"""A file's digital signatures, which any change to its bytes breaks."""

from __future__ import annotations

import pikepdf

from redactlint.pdf.objects import box, entries, entry, is_dictionary, listed, name, reachable


def count_signatures(pdf: pikepdf.Pdf) -> int:
    """The signed fields, and the signature that grants usage rights."""
    return len(_signed_fields(pdf)) + any(entry(pdf.Root, "/Perms", key) is not None for key in ("/UR", "/UR3"))


def signatures_of(pdf: pikepdf.Pdf) -> list[pikepdf.Object]:
    """The signature dictionaries."""
    permissions = (each for _, each in entries(pdf.Root.get("/Perms")) if is_dictionary(each))
    return [*(field["/V"] for field in _signed_fields(pdf)), *permissions]


def pages_showing_signatures(pdf: pikepdf.Pdf) -> list[int]:
    """The numbers of the pages on which a signed field has an appearance, such as "Digitally signed by"."""

    def shows(widget: pikepdf.Object) -> bool:
        rectangle = box(entry(widget, "/Rect"))
        signed = _is_signed(widget) or _is_signed(entry(widget, "/Parent"))
        return signed and entry(widget, "/AP") is not None and bool(rectangle and rectangle.area)

    return [number for number, page in enumerate(pdf.pages, 1) if any(map(shows, _widgets(page)))]


def remove_signatures(pdf: pikepdf.Pdf) -> None:
    """Leave each field unsigned. Its appearance stays, since that is a part of the page as a reader knows it."""
    for field in _signed_fields(pdf):
        del field["/V"]
    for holder, key in ((pdf.Root, "/Perms"), (pdf.Root, "/DSS"), (pdf.Root.get("/AcroForm"), "/SigFlags")):
        if holder is not None and entry(holder, key) is not None:
            del holder[key]


def _signed_fields(pdf: pikepdf.Pdf) -> list[pikepdf.Object]:
    # A page that was taken from a signed file keeps the widget, and often loses the form.
    widgets = (each for page in pdf.pages for each in _widgets(page))
    roots = pikepdf.Array([*listed(entry(pdf.Root, "/AcroForm", "/Fields")), *widgets])
    return list(filter(_is_signed, reachable(roots, skip=frozenset({"/P", "/AP", "/V", "/A", "/AA", "/DR"}))))


def _widgets(page: pikepdf.Page) -> list[pikepdf.Object]:
    return [each for each in listed(page.obj.get("/Annots")) if name(entry(each, "/Subtype")) == "/Widget"]


def _is_signed(field: pikepdf.Object | None) -> bool:
    return is_dictionary(field) and entry(field, "/V", "/ByteRange") is not None
