"""Take annotations off a page."""

from __future__ import annotations

from typing import Any

import pikepdf

from redactlint.pdf.objects import is_dictionary, listed


def remove_annotations(page: pikepdf.Object, annotations: list[pikepdf.Object]) -> None:
    """Remove annotations with their pop-ups and replies, and empty them, since tags may still point to them."""
    if not annotations:
        return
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
