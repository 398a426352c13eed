"""The strings in the property lists that content streams hold inline, such as the `/Alt` of a figure."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pikepdf

from redactlint.pdf.parts.strings import Change, TextSlot, slots_of
from redactlint.pdf.reading.preflight import is_form
from redactlint.pdf.streams import page_content, parse_content, read_stream

_KIND = "a description in a page's content"
_MAY_HAVE_TEXT = re.compile(rb"/(?!Lang\b)[\w#]+\s*(?:\(|<[0-9A-Fa-f\s])")


def content_slots(pdf: pikepdf.Pdf) -> Iterator[TextSlot]:
    """In the pages and in all form XObjects."""
    for holder in (*(page.obj for page in pdf.pages), *filter(is_form, pdf.objects)):
        content = read_stream(holder) if is_form(holder) else page_content(holder)
        if b"<<" not in content or not _MAY_HAVE_TEXT.search(content):
            continue
        instructions = list(parse_content(content))
        operands = (
            operand for each in instructions if str(each.operator) in ("BDC", "DP") for operand in each.operands
        )
        lists = (each for each in operands if isinstance(each, pikepdf.Dictionary))
        for slot in (slot for each in lists for slot in slots_of(each, kind=_KIND)):
            yield replace(slot, change=partial(_change, pdf, holder, instructions, slot))


def _change(
    pdf: pikepdf.Pdf, holder: pikepdf.Object, instructions: list[Any], slot: TextSlot, function: Change
) -> None:
    slot.change(function)
    content = pikepdf.unparse_content_stream(instructions)
    if is_form(holder):
        holder.write(content)
    else:
        holder["/Contents"] = pdf.make_stream(content)
