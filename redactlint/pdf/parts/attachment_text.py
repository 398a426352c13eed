"""Read the text of attachments that are not PDFs: plain text, markup, office documents and email."""

from __future__ import annotations

import html
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pikepdf

from redactlint.pdf.parts.attachments import attached_streams, is_pdf
from redactlint.pdf.streams import read_stream
from redactlint.textfile import decode_text

_LARGEST_UNZIPPED_BYTES = 1 << 26
_BLOCK_END = re.compile(r"</(?:\w+:)?(?:p|si|c|td|div|h\d|title|creator)>|<(?:\w+:)?(?:br|tab)\b")
_TAG = re.compile(r"<[^<>]*>")


@dataclass
class Attached:
    """An attachment that is not a PDF."""

    number: int
    stream: pikepdf.Object
    texts: Sequence[str] | None  # None if no text can be read from it
    plain: bool  # whether it is UTF-8 text without markup
    editable: bool = False  # whether it is UTF-8 text, with or without markup


def attached_texts(pdf: pikepdf.Pdf) -> Iterator[Attached]:
    for number, stream in enumerate(attached_streams(pdf), 1):
        if is_pdf(data := read_stream(stream)):
            continue
        if zipfile.is_zipfile(io.BytesIO(data)):
            yield Attached(number, stream, _office_texts(data), plain=False)
        elif (text := _decoded(data)) is None:
            yield Attached(number, stream, None, plain=False)
        else:
            parts = _message_parts(data)
            texts = [text, *parts]
            if "</" in text:
                texts.append(_untagged(text))
            editable = not parts and text.encode() == data.replace(b"\r\n", b"\n")
            yield Attached(number, stream, texts, plain=editable and len(texts) == 1, editable=editable)


def _decoded(data: bytes) -> str | None:
    try:
        return decode_text(data, code_page="latin-1")
    except ValueError:
        return None


def _untagged(markup: str) -> str:
    return html.unescape(_TAG.sub("", _BLOCK_END.sub(lambda match: "\n" + match[0], markup)))


def _office_texts(data: bytes) -> list[str] | None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > _LARGEST_UNZIPPED_BYTES:
                return None
            texts = (_decoded(archive.read(member)) for member in members)
            return [*archive.namelist(), *(_untagged(text) for text in texts if text)]
    except (zipfile.BadZipFile, RuntimeError, ValueError, EOFError, OSError):
        return None


def _message_parts(data: bytes) -> list[str]:
    """The text of an email, which is often encoded for transport."""
    if b"content-transfer-encoding:" not in data.lower():
        return []
    import email

    parts = (part.get_payload(decode=True) for part in email.message_from_bytes(data).walk())
    return [_untagged(text) for part in parts if isinstance(part, bytes) and (text := _decoded(part))]
