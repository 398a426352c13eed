"""The glyph names that a simple font's codes stand for."""

from functools import cache

from redactlint.pdf.fonts.values import is_number, items, name_of, number

_COLUMNS = {"StandardEncoding": 1, "MacRomanEncoding": 2, "WinAnsiEncoding": 3, "PDFDocEncoding": 4}
_DUPLICATES = {"WinAnsiEncoding": {160: "space", 173: "hyphen"}, "MacRomanEncoding": {202: "space"}}


@cache
def named_encoding(name: str) -> dict[int, str]:
    """Glyph names by code in a predefined encoding; empty for one that is not known."""
    if name not in _COLUMNS:
        return {}
    from pdfminer.latin_enc import ENCODING

    names = {code: row[0] for row in ENCODING if isinstance(code := row[_COLUMNS[name]], int)}
    return names | {32: "space"} | _DUPLICATES.get(name, {})


def read_differences(array: object) -> dict[int, str]:
    names = {}
    code = 0
    for item in items(array):
        if is_number(item):
            code = int(number(item))
        else:
            if 0 <= code < 256 and (name := name_of(item)):
                names[code] = name
            code += 1
    return names


def glyph_text(name: str, dingbats: bool = False) -> str:
    """The text that a glyph name stands for, by the Adobe Glyph List's rules."""
    from fontTools.agl import toUnicode

    return str(toUnicode(name, dingbats))
