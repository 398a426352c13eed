"""Remove annotations from a page, or strip one down to its appearance."""

from __future__ import annotations

from typing import Any

import pikepdf

from redactlint.pdf.objects import is_dictionary, listed
from redactlint.pdf.parts import fields

_APPEARANCE_KEYS = frozenset({"/Type", "/Rect", "/F", "/P", "/OC", "/CA", "/BM", "/StructParent"})


def leave_only_appearance(pdf: pikepdf.Pdf, annotation: pikepdf.Object, form: pikepdf.Object) -> None:
    """Turn an annotation into a /Stamp that draws `form` and holds no other data."""
    if annotation.get("/Subtype") == "/Widget":
        fields.clear_value(pdf, annotation)
    for key in set(annotation.keys()) - _APPEARANCE_KEYS:
        del annotation[key]
    annotation["/Subtype"] = pikepdf.Name.Stamp
    annotation["/AP"] = pikepdf.Dictionary(N=form)


def remove_annotations(pdf: pikepdf.Pdf, page: pikepdf.Object, annotations: list[pikepdf.Object]) -> None:
    """Remove annotations with their pop-ups and replies, and empty them, since tags may still point to them."""
    if not annotations:
        return
    for widget in (each for each in annotations if each.get("/Subtype") == "/Widget"):
        fields.clear_value(pdf, widget)
    present: list[Any] = [each for each in listed(page.get("/Annots")) if is_dictionary(each)]
    gone = {annotation.objgen for annotation in annotations if annotation.is_indirect}
    direct = [annotation for annotation in annotations if not annotation.is_indirect]

    def follows(annotation: pikepdf.Object) -> bool:
        owners = (annotation.get("/IRT"), annotation.get("/Parent") if annotation.get("/Subtype") == "/Popup" else None)
        return any(is_dictionary(owner) and owner.objgen in gone for owner in owners)

    while more := {each.objgen for each in present if each.is_indirect and each.objgen not in gone and follows(each)}:
        gone |= more
    page["/Annots"] = pikepdf.Array([each for each in present if each.objgen not in gone and each not in direct])
    for annotation in present:
        if annotation.objgen in gone:
            for key in set(annotation.keys()) - {"/Type", "/Subtype"}:
                del annotation[key]
