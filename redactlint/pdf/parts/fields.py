"""Form fields: their values, in the AcroForm and in XFA."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator

import pikepdf

from redactlint.pdf.objects import entry, is_dictionary, listed, text
from redactlint.pdf.streams import read_stream

VALUE_KEYS = ("/V", "/DV", "/RV")
_DEEPEST = 32


def lineage(widget: pikepdf.Object) -> Iterator[pikepdf.Object]:
    """A widget and the fields above it, from which it inherits."""
    for _ in range(_DEEPEST):
        if not is_dictionary(widget):
            return
        yield widget
        widget = widget.get("/Parent")  # type: ignore[assignment]


def values_of(pdf: pikepdf.Pdf, widget: pikepdf.Object) -> list[str]:
    """Every text that a widget's field holds."""
    values = []
    for field in lineage(widget):
        for value in (each for key in VALUE_KEYS for each in listed(field.get(key))):
            values.append(
                read_stream(value).decode("utf-8", "replace") if isinstance(value, pikepdf.Stream) else text(value)
            )
    if pattern := _xfa_element(widget):
        for packet in _xfa_packets(pdf):
            values += [
                html.unescape(match[2].decode("utf-8", "replace")) for match in pattern.finditer(read_stream(packet))
            ]
    return [value for value in values if value.strip()]


def clear_value(pdf: pikepdf.Pdf, widget: pikepdf.Object) -> None:
    """Empty a widget's field, unless another widget shows it, and take the widget out of the form."""
    siblings = [kid for kid in listed(entry(widget, "/Parent", "/Kids")) if "/T" not in widget and kid != widget]
    if not siblings:
        if pattern := _xfa_element(widget):
            for packet in _xfa_packets(pdf):
                packet.write(pattern.sub(rb"\1\3", read_stream(packet)))
        for field in list(lineage(widget))[: 1 if "/T" in widget else 2]:
            for key in VALUE_KEYS:
                if key in field:
                    del field[key]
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
