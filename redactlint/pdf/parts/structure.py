"""From marked content to the structure elements (tags) that own it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed
from redactlint.pdf.reading.model import Tag

_DEEPEST = 64


def elements_of(pdf: pikepdf.Pdf, tag: Tag) -> Iterator[pikepdf.Object]:
    """The element that owns a marked-content sequence, and then its ancestors."""
    identifier, key = entry(tag.properties, "/MCID"), entry(tag.layer.owner, "/StructParents")
    if not isinstance(identifier, int) or not isinstance(key, int):
        return
    owners = _look_up(entry(pdf.Root, "/StructTreeRoot", "/ParentTree"), key)
    element = owners[identifier] if isinstance(owners, pikepdf.Array) and 0 <= identifier < len(owners) else None
    for _ in range(_DEEPEST):
        if not is_dictionary(element) or "/S" not in element:
            return
        yield element
        element = element.get("/P")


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
