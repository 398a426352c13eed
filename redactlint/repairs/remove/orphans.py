"""Let go of pages and annotations that only a bookmark, a link or a tag still holds."""

from __future__ import annotations

import pikepdf

from redactlint.locate.unseen.orphans import Orphans
from redactlint.pdf.objects import entries, entry, is_dictionary, listed, reachable

_SPOKEN = ("/ActualText", "/Alt", "/E", "/T")


def remove_orphans(pdf: pikepdf.Pdf, orphans: Orphans) -> None:
    """Each is emptied, wherever it is held from. A bookmark or a link that led to such a page then leads nowhere."""
    pages = {page.objgen for page in orphans.pages}

    def is_gone(page: object) -> bool:
        return is_dictionary(page) and page.objgen in pages

    for obj in [each for each in reachable(pdf.Root) if is_dictionary(each)] if pages else ():
        for key, target in (("/Dest", obj.get("/Dest")), ("/A", entry(obj, "/A", "/D"))):
            if isinstance(target, pikepdf.Array) and len(target) and is_gone(target[0]):
                del obj[key]
        if is_gone(obj.get("/Pg")) and not any(
            is_dictionary(kid) and not is_gone(kid.get("/Pg", obj.Pg)) for kid in listed(obj.get("/K"))
        ):
            for key in set(_SPOKEN) & set(obj.keys()):
                del obj[key]
    for orphan in (*orphans.pages, *orphans.annotations):
        for key, _ in entries(orphan):
            del orphan[key]
    for image in orphans.with_alternates:
        if "/Alternates" in image:
            del image["/Alternates"]
