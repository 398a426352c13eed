"""The text in a document's binary parts: its signatures with their certificates, and its images' metadata."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pikepdf

from redactlint.pdf.objects import entries, entry, listed, name, text
from redactlint.pdf.parts import jpeg
from redactlint.pdf.parts.signatures import signatures_of
from redactlint.pdf.streams import read_stream

_WIDE_TEXT = re.compile(rb"(?:[\x20-\x7e\xa0-\xff]\0){3,}")  # UTF-16 of either byte order
_TEXT = re.compile(r"[^\x00-\x08\x0e-\x1f\x7f\ufffd]{3,}")
_DER_STRING = re.compile(rb"(?=[\x0c\x13\x14\x16]([\x02-\x7f]))")  # the tag and the length of a short string


def signature_texts(pdf: pikepdf.Pdf) -> Iterator[str]:
    """The signer's name, place and reason, and the names in the certificates."""
    certificates = [
        read_stream(each) for each in listed(entry(pdf.Root, "/DSS", "/Certs")) if isinstance(each, pikepdf.Stream)
    ]
    for signature in signatures_of(pdf):
        for key, value in entries(signature):
            strings = [each for each in listed(value) if isinstance(each, pikepdf.String)]
            if key in ("/Contents", "/Cert"):
                certificates += map(bytes, strings)
            elif key != "/M":
                yield from map(text, strings)
    for data in certificates:
        spans = ((found.end(1), found.end(1) + found[1][0]) for found in _DER_STRING.finditer(data))
        yield from (each for start, end in spans for each in _texts(data[start:end]))
        yield from _wide_texts(data)


def image_texts(pdf: pikepdf.Pdf) -> Iterator[tuple[pikepdf.Object, list[str]]]:
    """Each JPEG image, with the text of its EXIF, XMP, IPTC and comment segments."""
    images = (
        each for each in pdf.objects if isinstance(each, pikepdf.Stream) and name(each.get("/Subtype")) == "/Image"
    )
    for image in images:
        yield image, [each for data in jpeg.metadata_of(image) for each in (*_texts(data), *_wide_texts(data))]


def _texts(data: bytes) -> list[str]:
    return [each for encoding in ("utf-8", "cp1252") for each in _TEXT.findall(data.decode(encoding, "replace"))]


def _wide_texts(data: bytes) -> list[str]:
    return [each[::2].decode("latin-1") for each in _WIDE_TEXT.findall(data + b"\0")]
