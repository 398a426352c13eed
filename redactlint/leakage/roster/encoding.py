"""Decode a list of names, which spreadsheets still save in code pages that the file does not name."""

import re
import unicodedata

from redactlint.textfile import CodePageError, decode_text

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WINDOWS = "cp1252"
_OLDER_CODE_PAGES = ("mac-roman", "cp850")
_PUNCTUATION = "\xa0\xb4\u2018\u2019\u201c\u201d\u2013\u2014"
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_MOST_ADJACENT_ACCENTS = 3
_UTF8_READ_AS_WINDOWS = re.compile("[\xc3\xc5][\x80-\xbf\u0152-\u2122]")


def decode_roster(data: bytes) -> str:
    """Decode as Unicode, or else in the code page in which the accented letters read as parts of words."""
    if data.startswith(_WORKBOOK_SIGNATURES):
        raise ValueError("it is an archive, or an old or encrypted workbook; save the sheet as .xlsx or CSV UTF-8")
    try:
        text = decode_text(data)
    except CodePageError:
        decodings = _plausible_decodings(data, _WINDOWS) or _plausible_decodings(data, *_OLDER_CODE_PAGES)
        if len(decodings) != 1:
            raise
        text = decode_text(decodings.pop().encode())
    if damage := re.search("\ufffd", text) or _UTF8_READ_AS_WINDOWS.search(text):
        line = text.count("\n", 0, damage.start()) + 1
        raise ValueError(f"line {line} has accents garbled by a wrong encoding; export it again as UTF-8")
    return unicodedata.normalize("NFC", text)


def _plausible_decodings(data: bytes, *code_pages: str) -> set[str]:
    decodings = (data.decode(code_page, "replace") for code_page in code_pages)
    return {text for text in decodings if all(_is_spelling(run) for run in _BEYOND_ASCII.finditer(text))}


def _is_spelling(run: re.Match[str]) -> bool:
    """A wrong code page gives symbols, long runs of accents, or capitals in the middle of a word."""
    if len(run[0]) > _MOST_ADJACENT_ACCENTS:
        return False
    for index in range(*run.span()):
        previous, char = run.string[index - 1 : index], run.string[index]
        if char.isupper() and previous.islower():
            return False
        if not (char.isupper() or char.islower() or char in _PUNCTUATION):
            return False
    return True
