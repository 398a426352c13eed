"""Form fields: their values, in the AcroForm and in XFA."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed, name, text
from redactlint.pdf.streams import read_stream

VALUE_KEYS = ("/V", "/DV", "/RV")
_MOST_NESTED_FIELDS = 32


def lineage(widget: pikepdf.Object) -> Iterator[pikepdf.Object]:
    """A widget and the fields above it, from which it inherits."""
    for _ in range(_MOST_NESTED_FIELDS):
        if not is_dictionary(widget):
            return
        yield widget
        widget = widget.get("/Parent")  # type: ignore[assignment]


def kind_of(field: pikepdf.Object) -> str:
    """A field's own or inherited type, such as `/Tx`."""
    return next(filter(None, (name(each.get("/FT")) for each in lineage(field))), "")


def holds_value(widget: pikepdf.Object, *, default: bool = False) -> bool:
    """Whether a widget's field is filled in, ticked or signed. `default` counts default and rich values too."""
    keys = VALUE_KEYS if default else ("/V",)
    return any(_is_filled(each) for field in lineage(widget) for key in keys for each in listed(field.get(key)))


def _is_filled(value: Any) -> bool:
    if isinstance(value, pikepdf.Name):
        return name(value) not in ("/Off", "/")
    return bool(text(value).strip()) or isinstance(value, (pikepdf.Stream, pikepdf.Dictionary))


def values_of(pdf: pikepdf.Pdf, widget: pikepdf.Object) -> list[str]:
    """Every text that a widget's field holds."""
    values = []
    for field in lineage(widget):
        values += [_as_text(each) for key in VALUE_KEYS for each in listed(field.get(key)) if _is_filled(each)]
    if pattern := _xfa_element(widget):
        for packet in _xfa_packets(pdf):
            matches = pattern.finditer(read_stream(packet))
            values += [html.unescape(match[2].decode("utf-8", "replace")) for match in matches]
    return [value for value in values if value.strip()]


def _as_text(value: Any) -> str:
    if isinstance(value, pikepdf.Stream):
        return read_stream(value).decode("utf-8", "replace")
    if is_dictionary(value):
        return text(entry(value, "/Name")) or "signed"
    return text(value) or name(value)[1:]


def empty(pdf: pikepdf.Pdf, field: pikepdf.Object) -> None:
    """Take away a field's value, in XFA too."""
    if pattern := _xfa_element(field):
        for packet in _xfa_packets(pdf):
            packet.write(pattern.sub(rb"\1\3", read_stream(packet)))
    for key in {*VALUE_KEYS, "/I"} & set(field.keys()):
        del field[key]


def clear_value(pdf: pikepdf.Pdf, widget: pikepdf.Object) -> None:
    """Empty a widget's field, unless another widget shows it, and take the widget out of the form."""
    siblings = [kid for kid in listed(entry(widget, "/Parent", "/Kids")) if "/T" not in widget and kid != widget]
    if not siblings:
        for field in list(lineage(widget))[: 1 if "/T" in widget else 2]:
            empty(pdf, field)
    for holder, key in ((widget.get("/Parent"), "/Kids"), (entry(pdf.Root, "/AcroForm"), "/Fields")):
        if is_dictionary(holder) and key in holder:
            holder[key] = pikepdf.Array([kid for kid in listed(holder[key]) if not _same(kid, widget)])


def _same(one: pikepdf.Object, other: pikepdf.Object) -> bool:
    return is_dictionary(one) and one.is_indirect and one.objgen == other.objgen


def _xfa_packets(pdf: pikepdf.Pdf) -> list[pikepdf.Object]:
    return [packet for packet in listed(entry(pdf.Root, "/AcroForm", "/XFA")) if isinstance(packet, pikepdf.Stream)]


def _xfa_element(widget: pikepdf.Object) -> re.Pattern[bytes] | None:
    """XFA keeps a field's value in an element of the field's name."""
    title = next(filter(None, (text(field.get("/T")) for field in lineage(widget))), "")
    element = re.escape(re.sub(r"\[\d+\]$", "", title).encode())
    return re.compile(rb"(<%b(?:\s[^<>/]*)?>)([^<]+)(</%b\s*>)" % (element, element)) if element else None
