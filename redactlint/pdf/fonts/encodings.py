# ruff: noqa: RUF001
"""The glyph names that a simple font's codes stand for."""

from functools import cache

from redactlint.pdf.fonts.values import is_number, items, name_of, number

_COLUMNS = {"StandardEncoding": 1, "MacRomanEncoding": 2, "WinAnsiEncoding": 3, "PDFDocEncoding": 4}
_DUPLICATES = {"WinAnsiEncoding": {160: "space", 173: "hyphen"}, "MacRomanEncoding": {202: "space"}}

# Runs of consecutive codes, keyed by first code. Symbol lists characters, ZapfDingbats the numbers in its glyph names.
_SYMBOL = {
    32: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧ∆ΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥς\u2126ΞΨΖ[∴]⊥_\uf8e5",
    97: "αβχδεφγηιϕκλ\u00b5νοπθρστυϖωξψζ{|}∼",
    160: "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…\uf8e6\uf8e7↵",
    192: "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇\uf6da\uf6d9\uf6db∏√⋅¬∧∨⇔⇐⇑⇒⇓◊\u2329",
    226: "\uf8e8\uf8e9\uf8ea∑" + "".join(map(chr, range(0xF8EB, 0xF8F5))),
    241: "\u232a∫⌠\uf8f5⌡" + "".join(map(chr, range(0xF8F6, 0xF8FF))),
}
_DINGBATS = {
    33: (1, 2, 202, 3, 4, 5, 119, 118, 117, *range(11, 17), 105, *range(17, 29), 6, 7, 8, 9, 10, *range(29, 75)),
    112: (203, 75, 204, 76, 77, 78, 79, 81, 82, 83, 84, 97, 98, 99, 100),
    128: (89, 90, 93, 94, 91, 92, 205, 85, 206, 86, 87, 88, 95, 96),
    161: (101, 102, 103, 104, 106, 107, 108, 112, 111, 110, 109, *range(120, 162), 163, 164, 196, 165, 192),
    219: (*range(166, 174), 162, *range(174, 180), 193, 180, 199, 181, 200, 182),
    241: (201, 183, 184, 197, 185, 194, 198, 186, 195, 187, 188, 189, 190, 191),
}


@cache
def named_encoding(name: str) -> dict[int, str]:
    """Glyph names by code in a predefined encoding; empty for one that is not known."""
    if name == "Symbol":
        texts = {first + index: text for first, run in _SYMBOL.items() for index, text in enumerate(run)}
        return {code: f"uni{ord(text):04X}" for code, text in texts.items()}
    if name == "ZapfDingbats":
        numbers = {first + index: glyph for first, run in _DINGBATS.items() for index, glyph in enumerate(run)}
        return {32: "space"} | {code: f"a{glyph}" for code, glyph in numbers.items()}
    if name not in _COLUMNS:
        return {}
    from pdfminer.latin_enc import ENCODING

    names = {code: row[0] for row in ENCODING if isinstance(code := row[_COLUMNS[name]], int)}
    return names | {32: "space"} | _DUPLICATES.get(name, {})


def cff_encoding(encoding: str | list[str]) -> dict[int, str]:
    """Glyph names by code in a CFF program's encoding, which fontTools gives as a name or as a list."""
    if isinstance(encoding, str):
        return named_encoding(encoding)
    return {code: name for code, name in enumerate(encoding) if name != ".notdef"}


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
