"""Decode the text files that people write by hand or export: policies and lists of names."""

import codecs
import re

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile(r"\r*\n|\r")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"


class CodePageError(ValueError):
    """The bytes are not Unicode and nothing in them says what they are."""


def decode_text(data: bytes, *, code_page: str | None = None) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, without byte-order marks and with `\\n` ending each line.

    A file that is none of those is read in `code_page`, if that is given and has all of its bytes.
    Raises ValueError, naming the line and the cause but never quoting the file.
    """
    marked = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _unmarked_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(_LINE_END.findall(data[: error.start].decode(encoding, "replace"))) + 1
        if marked is None and b"\0" in data:
            raise ValueError("it is binary data or damaged UTF-16, not text; save it as UTF-8") from None
        if marked is None and code_page and "\ufffd" not in (text := data.decode(code_page, "replace")):
            return decode_text(text.encode())
        if marked is None:
            raise CodePageError(f"line {line} is not UTF-8, and may be in a code page; save it as UTF-8") from None
        raise ValueError(f"line {line} is not the {encoding.upper()} that its byte-order mark declares") from None
    # Files that were joined together carry a byte-order mark at each join.
    text = _LINE_END.sub("\n", text.replace("\ufeff", "")).rstrip(_DOS_END_OF_FILE)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(f"line {line} holds binary data, not text; save it as UTF-8")
    return text


def _unmarked_encoding(data: bytes) -> str:
    """Guess UTF-16 if zero bytes gather at the even or the odd offsets. UTF-8 text has only a few stray ones."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    rest = data.replace(b"\0", b"").decode("utf-8", "replace")
    stray = even + odd < len(data) / 4 and "\ufffd" not in rest and not _CONTROL.search(rest)
    if len(data) % 2 == 0 and not stray and max(even, odd) > max(4 * min(even, odd), len(data) // 64):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
