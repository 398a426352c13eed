"""Empty the pages and annotations that only a bookmark, a link or a structure element still refers to."""

from __future__ import annotations

import pikepdf

from redactlint.locate.unseen.orphans import Orphans
from redactlint.pdf.objects import entries, entry, is_dictionary, listed, reachable

_TEXT_KEYS = ("/ActualText", "/Alt", "/E", "/T")  # of a structure element


def remove_orphans(pdf: pikepdf.Pdf, orphans: Orphans) -> None:
    """Empty each orphan in place, whatever refers to it. A bookmark or a link to such a page then leads nowhere."""
    pages = {page.objgen for page in orphans.pages}

    def is_gone(page: object) -> bool:
        return is_dictionary(page) and page.objgen in pages

    dictionaries = [each for each in reachable(pdf.Root) if is_dictionary(each)] if pages else []
    for obj in dictionaries:
        for key, target in (("/Dest", obj.get("/Dest")), ("/A", entry(obj, "/A", "/D"))):
            if isinstance(target, pikepdf.Array) and len(target) and is_gone(target[0]):
                del obj[key]
        if is_gone(obj.get("/Pg")) and not any(
            is_dictionary(kid) and not is_gone(kid.get("/Pg", obj.Pg)) for kid in listed(obj.get("/K"))
        ):
            for key in set(_TEXT_KEYS) & set(obj.keys()):
                del obj[key]
    for orphan in (*orphans.pages, *orphans.annotations):
        for key, _ in entries(orphan):
            del orphan[key]
    for image in orphans.with_alternates:
        if "/Alternates" in image:
            del image["/Alternates"]
