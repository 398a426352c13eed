"""From marked content to the structure elements (tags) that own it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed
from redactlint.pdf.reading.model import MarkedContent

_MOST_NESTED_ELEMENTS = 64


def elements_of(pdf: pikepdf.Pdf, tag: MarkedContent) -> Iterator[pikepdf.Object]:
    """The element that owns a marked-content sequence, and then its ancestors."""
    identifier = entry(tag.properties, "/MCID")
    owners = owners_on(pdf, tag.stream.owner) if isinstance(identifier, int) else None
    element: Any = owners[identifier] if owners is not None and 0 <= identifier < len(owners) else None
    for _ in range(_MOST_NESTED_ELEMENTS):
        if not is_dictionary(element) or "/S" not in element:
            return
        yield element
        element = element.get("/P")


def owners_on(pdf: pikepdf.Pdf, holder: pikepdf.Object | None) -> pikepdf.Array | None:
    """The element of each marked-content sequence in a page or a form, by its identifier."""
    key = entry(holder, "/StructParents")
    owners = _look_up(entry(pdf.Root, "/StructTreeRoot", "/ParentTree"), key) if isinstance(key, int) else None
    return owners if isinstance(owners, pikepdf.Array) else None


def attributes_of(element: pikepdf.Object) -> list[pikepdf.Object]:
    return [attributes for attributes in listed(element.get("/A")) if is_dictionary(attributes)]


def _look_up(tree: Any, key: int) -> Any:
    if not is_dictionary(tree) or not tree.is_indirect:
        pairs = listed(entry(tree, "/Nums"))
        return next((value for number, value in zip(pairs[::2], pairs[1::2], strict=False) if number == key), None)
    try:
        return pikepdf.NumberTree(tree, auto_repair=False).get(key)
    except (pikepdf.PikepdfError, RuntimeError, LookupError):
        return None
