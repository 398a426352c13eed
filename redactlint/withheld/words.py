"""Split text into words, each with a key that ignores its case, its accents and its compatibility forms."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

# Scripts in which any letter may start or end a word: they put no space between words, or attach particles to them.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff"
_COMBINING_MARKS = "\u0300-\u036f\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0900-\u0903\u093a-\u094f\u0951-\u0957"
_SPACING_ACCENTS = "\u00a8\u00af\u00b4\u00b8\u02c6-\u02dd`"  # TeX sets these as separate glyphs beside their letters
_LETTER = rf"[^\W\d_{_UNSPACED}]|[{_COMBINING_MARKS}{_SPACING_ACCENTS}]"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:{_LETTER})+|\d+")
_MISREAD_WORD = re.compile(rf"[{_UNSPACED}]|(?:{_LETTER}|\d|[|!$](?=\w)|(?<=\w)\|)+")
_PLAIN_LETTERS = str.maketrans("øłđðħıþ|!$", "olddhitlls") | {ord("æ"): "ae", ord("œ"): "oe"}


class Word(NamedTuple):
    start: int
    end: int
    key: str


class _PlainForms(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letter = chr(code)
        plain = (
            " " if unicodedata.decomposition(letter).startswith("<super>") else unicodedata.normalize("NFKC", letter)
        )
        self[code] = plain if len(plain) == 1 else letter
        return self[code]


_PLAIN_FORMS = _PlainForms()


def normalised(text: str) -> str:
    """The text in NFKC, as far as that keeps its length. A superscript, such as a footnote mark, becomes a space."""
    return text if text.isascii() else text.translate(_PLAIN_FORMS)


def words_in(text: str, *, misread: bool = False) -> list[Word]:
    """`text` must be normalised. With `misread`, a word may hold figures and signs that OCR mistook its letters for."""
    found = (_MISREAD_WORD if misread else _WORD).finditer(text)
    return [Word(each.start(), each.end(), key) for each in found if (key := key_of(each[0]))]


def keys_of(text: str) -> list[str]:
    return [word.key for word in words_in(normalised(text))]


def key_of(word: str) -> str:
    if word.isascii() and word.isalnum():
        return word.lower()
    letters = unicodedata.normalize("NFKD", word).casefold().translate(_PLAIN_LETTERS)
    kept = (each for each in letters if unicodedata.category(each) in ("Ll", "Lu", "Lo", "Nd", "Mc"))
    return "".join(str(unicodedata.decimal(each, each)) for each in kept)
