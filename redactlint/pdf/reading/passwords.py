"""Encode a password. Before revision 5 of the security handler, it is in whatever encoding the file's writer used."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from contextlib import suppress

import pikepdf

_FIRST_UNICODE_REVISION = 5
_CODECS = ("utf-8", "pdfdoc", "latin-1", "cp1252")


def encodings(password: str) -> list[bytes]:
    """The byte strings to try. The last is empty, to open a file that only restricts editing whatever was given."""

    def each() -> Iterator[bytes]:
        for text in (password, *(unicodedata.normalize(form, password) for form in ("NFC", "NFKC", "NFD"))):
            for codec in _CODECS:
                with suppress(UnicodeError):
                    yield text.encode(codec)

    return list(dict.fromkeys([*each(), b""]))


def for_other_readers(encoded: bytes, pdf: pikepdf.Pdf) -> str:
    """PDFium and pdfminer take text, which they turn into Latin-1 for the older revisions."""
    is_unicode = pdf.is_encrypted and pdf.encryption.R >= _FIRST_UNICODE_REVISION
    return encoded.decode("utf-8" if is_unicode else "latin-1", "replace")
