"""Join the marked-content sequences of one structure element, drop those left empty, and number the rest in order.

Producers start a new sequence on every line, so their count and their bounds tell where the lines were broken.
"""

from __future__ import annotations

import re
from typing import Any

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed
from redactlint.pdf.parts.structure import owners_on
from redactlint.pdf.writing.tidy import BEGINS_MARKED, Op, only_sets

_IDENTIFIER = re.compile(rb"/MCID\s+(\d+)")


def retagged(pdf: pikepdf.Pdf, page: pikepdf.Object, ops: list[Op]) -> list[Op]:
    """Edits the structure tree to match. A page whose tree and content do not agree is left as it is."""
    owners = owners_on(pdf, page)
    numbers = [number for op in ops if (number := _identifier(op)) is not None]
    if owners is None or sorted(numbers) != list(range(len(owners))) or not all(map(is_dictionary, owners)):
        return ops
    elements = {element.objgen: element for element in listed(owners)}
    claimed = (_number(kid, each, page) for each in elements.values() for kid in listed(each.get("/K")))
    if sorted(number for number in claimed if number is not None) != sorted(numbers):
        return ops
    ops = _joined(ops, [element.objgen for element in listed(owners)])
    kept = [number for op in ops if (number := _identifier(op)) is not None]
    new = {number: position for position, number in enumerate(kept)}
    for element in elements.values():
        kids = ((kid, _number(kid, element, page)) for kid in listed(element.K))
        element.K = [
            kid if old is None else _renumbered(kid, new[old]) for kid, old in kids if old is None or old in new
        ]
    staying = [owners[number] for number in kept]
    while len(owners):
        del owners[0]
    owners.extend(staying)
    return [
        op if (n := _identifier(op)) is None else Op("BDC", _IDENTIFIER.sub(b"/MCID %d" % new[n], op.data))
        for op in ops
    ]


def _joined(ops: list[Op], elements: list[tuple[int, int]]) -> list[Op]:
    """An element keeps its first sequence even if that is empty, since it may still mean something."""
    kept: list[Op] = []
    opened: list[int] = []
    met: set[tuple[int, int]] = set()
    closed: tuple[int, int] | None = None  # where in `kept` the latest whole sequence began and ended

    def meaning(op: Op) -> object:
        number = _identifier(op)
        return op if number is None else (elements[number], _IDENTIFIER.sub(b"", op.data))

    for op in ops:
        if op.name in BEGINS_MARKED:
            again = closed and _identifier(op) is not None and meaning(kept[closed[0]]) == meaning(op)
            if closed and again and only_sets(kept[closed[1] + 1 :]):
                del kept[closed[1]]
                opened.append(closed[0])
            else:
                opened.append(len(kept))
                kept.append(op)
            closed = None
        elif op.name != "EMC":
            kept.append(op)
        elif (
            (number := _identifier(kept[start := opened.pop()])) is not None
            and elements[number] in met
            and only_sets(kept[start + 1 :])
        ):
            del kept[start]
        else:
            if number is not None:
                met.add(elements[number])
            closed = (start, len(kept))
            kept.append(op)
    return kept


def _identifier(op: Op) -> int | None:
    return int(match[1]) if op.name == "BDC" and (match := _IDENTIFIER.search(op.data)) else None


def _number(kid: Any, element: pikepdf.Object, page: pikepdf.Object) -> int | None:
    """The MCID that an element's kid refers to, if that is in this page's own content stream."""
    number = kid if isinstance(kid, int) else entry(kid, "/MCID")
    if (on := entry(kid, "/Pg")) is None:
        on = element.get("/Pg")
    here = is_dictionary(on) and on.objgen == page.objgen and entry(kid, "/Stm") is None
    return number if here and isinstance(number, int) else None


def _renumbered(kid: Any, number: int) -> Any:
    if isinstance(kid, int):
        return number
    kid.MCID = number
    return kid
