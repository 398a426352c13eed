"""Read PDF objects the way viewers do: a value of the wrong type counts as absent."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, TypeGuard

import pikepdf

from redactlint.pdf.geometry import IDENTITY, Box, Matrix

_NUMBER = (int, Decimal, float)
_CONTAINERS = (pikepdf.Dictionary, pikepdf.Stream, pikepdf.Array)
_LARGEST_REAL = 3.4e38  # the standard's limit


def number(value: Any, default: float = 0.0) -> float:
    return max(-_LARGEST_REAL, min(_LARGEST_REAL, float(value))) if type(value) in _NUMBER else default


def numbers(value: Any) -> list[float]:
    return [number(item) for item in value] if isinstance(value, pikepdf.Array) else []


def listed(value: Any) -> list[Any]:
    """An array's items, or a lone value as a list of one."""
    if value is None:
        return []
    return list(value) if isinstance(value, pikepdf.Array) else [value]


def entry(value: Any, *keys: str) -> Any:
    """The value at a path of keys through dictionaries and streams, or None."""
    for key in keys:
        if not isinstance(value, (pikepdf.Dictionary, pikepdf.Stream)):
            return None
        try:  # Testing with `in` is several times quicker than a `get` that misses.
            value = value[key] if key in value else None  # noqa: SIM401
        except TypeError:  # a name that is not UTF-8, as in many files from China and Japan
            value = dict(value.items()).get(key)
    return value


def entries(value: Any) -> list[tuple[str, Any]]:
    """A dictionary's or stream's items, or none. An entry that is null, or refers to a missing object, is absent."""
    items = value.items() if isinstance(value, (pikepdf.Dictionary, pikepdf.Stream)) else ()
    return [(key, each) for key, each in items if each is not None]


def name(value: Any) -> str:
    """A name with its slash, spelt as pikepdf spells dictionary keys, or an empty string."""
    return bytes(value).decode("utf-8", "surrogateescape") if isinstance(value, pikepdf.Name) else ""


def text(value: Any) -> str:
    """A text string, or an empty one."""
    if not isinstance(value, pikepdf.String):
        return ""
    try:
        return str(value)
    except UnicodeError:
        return bytes(value).decode("latin-1")


def box(value: Any) -> Box | None:
    values = numbers(value)
    return Box.around([(values[0], values[1]), (values[2], values[3])]) if len(values) >= 4 else None


def matrix(value: Any) -> Matrix:
    values = numbers(value)
    return (values[0], values[1], values[2], values[3], values[4], values[5]) if len(values) == 6 else IDENTITY


def image_size(image: Any) -> tuple[int, int]:
    return (int(number(entry(image, "/Width"))), int(number(entry(image, "/Height"))))


def is_dictionary(value: Any) -> TypeGuard[pikepdf.Dictionary]:
    return isinstance(value, pikepdf.Dictionary)


def is_new(obj: object, seen: set[tuple[int, int]]) -> bool:
    """Whether a container is met for the first time. A direct object always is: only its owner leads to it."""
    if not isinstance(obj, _CONTAINERS) or obj.objgen in seen:
        return False
    if obj.is_indirect:
        seen.add(obj.objgen)
    return True


def tree_nodes(roots: list[Any]) -> Iterator[pikepdf.Object]:
    """The nodes of a field tree or a name tree, in order and once each."""
    seen: set[tuple[int, int]] = set()
    pending = roots[::-1]
    while pending:
        if is_new(node := pending.pop(), seen):
            yield node
            if is_new(kids := entry(node, "/Kids"), seen):
                pending += listed(kids)[::-1]


def name_tree_items(tree: Any) -> Iterator[tuple[Any, Any]]:
    """Each key of a name tree with its value. Unlike pikepdf's reader, this accepts a damaged or unsorted tree."""
    for node in tree_nodes([tree]):
        items = listed(entry(node, "/Names"))
        yield from zip(items[::2], items[1::2], strict=False)


def reachable(start: pikepdf.Object, *, skip: frozenset[str] = frozenset()) -> Iterator[pikepdf.Object]:
    """Every dictionary, stream and array that `start` leads to, once each, without following the keys in `skip`."""
    seen: set[tuple[int, int]] = set()
    pending = [start]
    while pending:
        if is_new(obj := pending.pop(), seen):
            yield obj
            children = list(obj) if isinstance(obj, pikepdf.Array) else [v for k, v in entries(obj) if k not in skip]
            pending += reversed(children)
