"""Decode streams and parse content, within limits. Damage is an error and is never skipped."""

from __future__ import annotations

import re
from contextvars import ContextVar
from typing import Any

import pikepdf

from redactlint.errors import ReadError
from redactlint.limits import Limits
from redactlint.pdf import expansion
from redactlint.pdf.objects import entries, listed, name

Instruction = Any  # a `pikepdf.ContentStreamInstruction` or `pikepdf.ContentStreamInlineImage`

_limits: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 - it is frozen
_REPEATED_KEY = re.compile(r"duplicated key /(?:Subtype|Type|Attached|BBox);")
"""Some producers write a key of an artifact twice. qpdf warns and drops the first value, which holds no text."""


def enforce(limits: Limits) -> None:
    """Bound every later decompression. qpdf keeps its limits for the whole process."""
    _limits.set(limits)
    if expansion.QPDF_HAS_LIMITS:
        most = min(limits.stream_bytes, 2**32 - 1)
        pikepdf.settings.set_qpdf_limits(
            flate_max_memory=most, png_max_memory=most, run_length_max_memory=most, tiff_max_memory=most
        )


def read_stream(stream: pikepdf.Object) -> bytes:
    """A stream's decoded bytes."""
    limits = _limits.get()
    try:
        expansion.bound(stream, limits)
        data = stream.read_bytes(pikepdf.StreamDecodeLevel.specialized)
    except (pikepdf.PikepdfError, RuntimeError) as error:
        if "memory limit" in str(error):
            raise limits.exceeded("stream_bytes", "a stream's size") from None
        raise ReadError("a stream is damaged and cannot be decoded") from None
    limits.require("stream_bytes", len(data), "a stream's size")
    return data


def packed_image(image: pikepdf.Object) -> bytes:
    """An image's data with every filter but its last undone."""
    filters, parameters = listed(image["/Filter"]), listed(image.get("/DecodeParms"))
    if len(filters) == 1:
        return image.read_raw_bytes()
    with pikepdf.new() as scratch:
        outer = pikepdf.Stream(scratch, image.read_raw_bytes())
        outer["/Filter"] = pikepdf.Array([pikepdf.Name(name(each) or "/None") for each in filters[:-1]])
        if len(parameters) == len(filters):
            numbers = ({key: v for key, v in entries(each) if isinstance(v, int)} for each in parameters[:-1])
            outer["/DecodeParms"] = pikepdf.Array([pikepdf.Dictionary(each) for each in numbers])
        return read_stream(outer)


def page_content(page: pikepdf.Object) -> bytes:
    """A page's content streams, joined."""
    parts, size = [], 0
    for stream in listed(page.get("/Contents")):
        if isinstance(stream, pikepdf.Stream):
            parts.append(read_stream(stream))
            size += len(parts[-1])
            _limits.get().require("stream_bytes", size, "a page's content")
    return b"\n".join(parts)


def parse_content(data: bytes) -> list[Instruction]:
    """A content stream's instructions. qpdf skips what it cannot parse and only warns, so a warning is an error."""
    with pikepdf.new() as scratch:
        try:
            # The added EX consumes any trailing operands, which viewers ignore.
            instructions = pikepdf.parse_content_stream(pikepdf.Stream(scratch, data + b"\nEX"))
        except (pikepdf.PikepdfError, RuntimeError, TypeError, ValueError, IndexError):
            raise ReadError("its content cannot be parsed") from None
        skipped = any(not _REPEATED_KEY.search(str(each)) for each in scratch.get_warnings())
        if skipped or not instructions or str(instructions[-1].operator) != "EX":
            raise ReadError("its content cannot be parsed")
        return list(instructions[:-1])


def unparsed(instructions: list[Instruction]) -> list[bytes]:
    """Each instruction as qpdf writes it: its operands and its operator, with one space between each."""
    lines = pikepdf.unparse_content_stream(instructions).split(b"\n") if instructions else []
    if len(lines) == len(instructions):
        return lines
    return [pikepdf.unparse_content_stream([instruction]) for instruction in instructions]  # an inline image


def operator_of(line: bytes) -> str:
    """The operator in a line from `unparsed`: `BI` for an inline image."""
    return "BI" if line[:3] == b"BI\n" else line.rpartition(b" ")[2].decode("latin-1")
