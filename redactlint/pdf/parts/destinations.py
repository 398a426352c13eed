"""Bookmarks, links and named destinations, and where they lead."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import pikepdf

from redactlint.pdf.geometry import Point
from redactlint.pdf.objects import entries, entry, is_dictionary, listed, name, name_tree_items, number, reachable, text
from redactlint.pdf.reading.document import Document
from redactlint.pdf.syntax import reals

_TOP_AT = {"/XYZ": 3, "/FitH": 2, "/FitBH": 2, "/FitR": 5}  # where each kind of destination array has its top
_NO_DESTINATIONS = frozenset({"/Resources", "/Contents", "/AP", "/DR", "/StructTreeRoot"})
_NOT_ITEMS = frozenset({"/Parent", "/Prev", "/Last", "/Dest", "/A", "/SE"})


class Destination(NamedTuple):
    """An explicit destination that gives both a left and a top coordinate."""

    array: pikepdf.Object

    @property
    def point(self) -> Point:
        return (number(self.array[2]), number(self.array[_TOP_AT[name(self.array[1])]]))

    def move_to(self, point: Point) -> None:
        zoom = listed(self.array)[4:5] if name(self.array[1]) == "/XYZ" else []
        place = pikepdf.Object.parse(b"[/XYZ %b]" % reals(point, 2))
        while len(self.array) > 1:
            del self.array[1]
        self.array.extend([*listed(place), *(zoom or [None])])


_found: WeakKeyDictionary[Document, dict[tuple[int, int], list[Destination]]] = WeakKeyDictionary()


def destinations_in(document: Document) -> dict[tuple[int, int], list[Destination]]:
    """The destinations from anywhere in the file, grouped by the page that they lead to."""
    if document not in _found:
        found = _found.setdefault(document, {})
        for each in reachable(document.pdf.Root, skip=_NO_DESTINATIONS):
            if isinstance(each, pikepdf.Array) and len(each) > 3 and is_dictionary(each[0]):
                top = _TOP_AT[kind] if (kind := name(each[1])) in ("/XYZ", "/FitR") else len(each)
                if top < len(each) and each[2] is not None and each[top] is not None:
                    found.setdefault(each[0].objgen, []).append(Destination(each))
    return _found[document]


class NamedTarget(NamedTuple):
    words: str
    page: int  # counting from 1
    top: float | None  # the y that it brings to the top of the window; None if it shows the whole page
    bookmark: pikepdf.Object | None  # None for a named destination


def named_targets(pdf: pikepdf.Pdf) -> Iterator[NamedTarget]:
    pages = {page.obj.objgen: index for index, page in enumerate(pdf.pages, 1)}
    named = _named(pdf)

    def led_to(words: str, target: Any, bookmark: pikepdf.Object | None) -> Iterator[NamedTarget]:
        target = named.get(text(target) or name(target)[1:], target)
        parts = listed(entry(target, "/D") if is_dictionary(target) else target)
        if len(parts) > 1 and is_dictionary(parts[0]) and parts[0].objgen in pages:
            top = next(iter(parts[_TOP_AT.get(name(parts[1]), len(parts)) :]), None)
            yield NamedTarget(words, pages[parts[0].objgen], None if top is None else number(top), bookmark)

    if is_dictionary(outlines := pdf.Root.get("/Outlines")):
        for item in filter(is_dictionary, reachable(outlines, skip=_NOT_ITEMS)):
            yield from led_to(text(item.get("/Title")), item.get("/Dest", entry(item, "/A", "/D")), item)
    for words, target in named.items():
        yield from led_to(words, target, None)


def _named(pdf: pikepdf.Pdf) -> dict[str, Any]:
    named = {key[1:]: target for key, target in entries(pdf.Root.get("/Dests"))}
    named |= {text(key): target for key, target in name_tree_items(entry(pdf.Root, "/Names", "/Dests"))}
    return {key: target for key, target in named.items() if key}
