"""The spellings of a password. Before revision 5 of the encryption, it is bytes in whatever code its writer used."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from contextlib import suppress

import pikepdf

_FIRST_UNICODE_REVISION = 5
_CODES = ("utf-8", "pdfdoc", "latin-1", "cp1252")


def spellings(password: str) -> list[bytes]:
    """The last is empty: a file that only restricts editing opens with that, whatever other files need."""

    def each() -> Iterator[bytes]:
        for text in (password, *(unicodedata.normalize(form, password) for form in ("NFC", "NFKC", "NFD"))):
            for code in _CODES:
                with suppress(UnicodeError):
                    yield text.encode(code)

    return list(dict.fromkeys([*each(), b""]))


def for_other_readers(spelling: bytes, pdf: pikepdf.Pdf) -> str:
    """PDFium and pdfminer take text, which they turn into Latin-1 for the older revisions."""
    is_unicode = pdf.is_encrypted and pdf.encryption.R >= _FIRST_UNICODE_REVISION
    return spelling.decode("utf-8" if is_unicode else "latin-1", "replace")
