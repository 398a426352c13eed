"""Read the text of attachments that are not PDFs: plain text, markup, office documents, archives and email."""

from __future__ import annotations

import html
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import pikepdf

from redactlint.pdf.parts.attachments import attached_streams, is_pdf
from redactlint.pdf.streams import read_stream
from redactlint.textfile import decode_text

_LARGEST_UNZIPPED_BYTES = 1 << 26  # for one attachment, with all that is nested in it
_DEEPEST_NESTING = 5
_BLOCK_END = re.compile(r"</(?:\w+:)?(?:p|si|c|td|div|h\d|title|creator)>|<(?:\w+:)?(?:br|tab)\b")
_TAG = re.compile(r"<[^<>]*>")
_ATTRIBUTE = re.compile(r"\s(?:\w+:)?(?:author|alt|title|descr|name|Target|href)=\"([^\"]+)\"")
_ENCODED_MAIL = re.compile(rb"content-transfer-encoding:|=\?[\w-]+\?[bq]\?", re.IGNORECASE)
_WORDLESS_MEMBER = re.compile(r"/$|printerSettings\d*\.bin$|\.odttf$|(?:^|/)thumbnail\.\w+$")  # in office documents


@dataclass
class Attached:
    """An attachment that is not a PDF."""

    number: int
    stream: pikepdf.Object
    texts: Sequence[str] | None  # None if no text can be read from it
    plain: bool  # whether it is UTF-8 text without markup
    editable: bool = False  # whether it is UTF-8 text, with or without markup
    pdfs: Sequence[bytes] = ()  # those that are packed in it
    complete: bool = True  # whether `texts` and `pdfs` are all that it holds


def attached_texts(pdf: pikepdf.Pdf) -> Iterator[Attached]:
    for number, stream in enumerate(attached_streams(pdf), 1):
        if is_pdf(data := read_stream(stream)):
            continue
        contents = _Contents()
        contents.read(data, 0)
        is_text = bool(contents.texts) and not contents.packed
        editable = is_text and contents.texts[0].encode() == data.replace(b"\r\n", b"\n")
        plain = editable and len(contents.texts) == 1
        yield Attached(number, stream, contents.texts or None, plain, editable, contents.pdfs, contents.complete)


@dataclass
class _Contents:
    texts: list[str] = field(default_factory=list)
    pdfs: list[bytes] = field(default_factory=list)
    complete: bool = True
    packed: bool = False  # whether any of it had to be unpacked or decoded
    room: int = _LARGEST_UNZIPPED_BYTES

    def read(self, data: bytes, depth: int) -> None:
        self.packed |= depth > 0
        if depth > _DEEPEST_NESTING:
            self.complete = False
        elif is_pdf(data):
            self.pdfs.append(data)
        elif zipfile.is_zipfile(io.BytesIO(data)):
            self._read_archive(data, depth)
        elif (text := _decoded(data)) is None:
            self.complete = False
        else:
            is_markup = "</" in text
            self.texts += [] if is_markup and depth else [text]
            if is_markup:
                self.texts += [_untagged(text), *map(html.unescape, _ATTRIBUTE.findall(text))]
            if _ENCODED_MAIL.search(data):
                self._read_message(data, depth)

    def _read_archive(self, data: bytes, depth: int) -> None:
        self.packed = True
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                self.texts += archive.namelist()
                for member in (each for each in archive.infolist() if not _WORDLESS_MEMBER.search(each.filename)):
                    self.room -= member.file_size
                    if self.room < 0:
                        self.complete = False
                    else:
                        self.read(archive.read(member), depth + 1)
        except Exception:  # each compression method has errors of its own
            self.complete = False

    def _read_message(self, data: bytes, depth: int) -> None:
        """An email's headers and parts are often encoded for transport."""
        import email
        import email.policy

        self.packed = True
        try:
            for part in email.message_from_bytes(data, policy=email.policy.default).walk():
                self.texts += [*map(str, part.values()), part.get_filename() or ""]
                payload, charset = part.get_payload(decode=True), part.get_content_charset()
                if isinstance(payload, bytes) and payload != data:
                    self.read(payload.decode(charset, "replace").encode() if charset else payload, depth + 1)
        except Exception:  # the parser raises errors of many types on a malformed header
            self.complete = False


def _decoded(data: bytes) -> str | None:
    try:
        return decode_text(data, code_page="latin-1")
    except ValueError:
        return None


def _untagged(markup: str) -> str:
    return html.unescape(_TAG.sub("", _BLOCK_END.sub(lambda match: "\n" + match[0], markup)))
