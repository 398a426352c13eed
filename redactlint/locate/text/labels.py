"""What the words in and around a redaction say about it."""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from redactlint.withheld.matches import Search

PLACEHOLDERS = (
    "redacted",
    "redaction",
    "removed",
    "withheld",
    "deleted",
    "sealed",
    "confidential",
    "privileged",
    "privilege",
    "attorney-client",
    "work product",
    "under seal",
    "name redacted",
    "redacted for",
    "redacted and publicly filed",
)
GAP_TAG_NAME = "/RedactlintGap"
"""Marks a gap that `fix` has rounded. A gap with no box leaves no other trace for the prefilter to find."""
_CODE = (
    r"\(\s*b\s*\)\s*[(.-]?\s*\d\s*\)?(?:\s*\(?[a-f]\)?)?(?:\s*-\s*\d)?|b\s*\(\d\)(?:\s*\(?[a-f]\)?)?"  # (b)(6), b(7)(C)
    r"|(?-i:b[1-9][A-Fa-f]?)(?:\s*-\s*\d)?"  # b7C, but not a cell's name such as B1
    r"|\(\s*[a-k1-9]\s*\)\s*\(\s*[a-f1-9]\s*\)"  # (k)(2), (7)(C)
    r"|(?:s\.|sec\.|art\.?|ex\.|exemption|§)\s*\d[\d.]*[a-z]?(?:\s*\(\w{1,3}\))*"  # s.40(2), Ex. 6
    r"|(?-i:s\s?[1-9]\d[A-Z]?(?![\w(]))"  # s 22, s47F
    r"|(?:s|section\s*)?\d{1,3}(?:\.\d{1,2})?[a-z]?(?:\s*\(\w{1,3}\))+"  # 7(1)(b), 1.4(c), s22(1)
    r"|\(?(?:\d{1,2}\)?\.|(?:5|1[01])\)? )\(?\d\)?(?:\.\d)?[. ]?\(?(?-i:[a-j])\)?"  # 10.2.e, 5.1.2e, 10 2e; not 1 2a
    r"|\(\d{1,2}\)\(\d[a-j]\)"  # (10)(2e)
    r"|(?-i:[A-Z]{2,4})\s*§?\s*\d{2,5}\.\d{2,3}(?:\s*\(\w{1,3}\))*"  # GC 7922.000
    r"|\d+\s*u\.?s\.?c\.?\s*§?\s*\d+\w*|(?:25|50)x\d\S*"  # 50 USC 3024, 25X1
    r"|foia|pii|phi|personal privacy"
)
_EXEMPTION = re.compile(rf"(?:(?:{_CODE})[\s,;/&]*+)+", re.IGNORECASE)
_WITHHELD = re.compile(
    r"\bpages?\b[^.\n]{0,40}\b(?:withheld|redacted)\b|\bwithheld\s+in\s+(?:full|(?:its|their)\s+entirety)|\bdeleted\s+page\s+information",
    re.IGNORECASE,
)
TYPED_PLACEHOLDER = re.compile(
    r"\[[a-z\s-]{0,24}(?:redacted|withheld)[a-z\s-]{0,24}\]|\[\s*\(b\)\s*\(\d\)(?:\s*\([a-f]\))?\s*\]", re.IGNORECASE
)
"""What an editor types in place of the words, with no box."""
_REASON = re.compile(
    r"personal|priva[ct]|exempt|protected|sensitive|classified|anonym|omitted|\(b\)\s*\(", re.IGNORECASE
)
_COMMON_LABEL = re.compile(r"redacted|withheld|\(b\)\s*\(\d", re.IGNORECASE)
_RECORDS_JARGON = re.compile(
    r"redact\w*|withh\w+|exempt\w*|priv\w+|personal\w*|confidential|sealed|removed|deleted|foia|usc|pii|phi|act"
    r"|freedom|information|public|records?|section|code|under|for|text|content|name|box|black",
    re.IGNORECASE,
)
_LONGEST_EXEMPTION_LETTERS = 200
_ONE_LETTER_SHARE = 0.6  # the most of a real word that one letter makes up
UNKNOWN_CHARACTER = re.compile("[\N{REPLACEMENT CHARACTER}\ue000-\uf8ff]")  # no Unicode, or private use
LIST_MARKER = r"(?:[•·▪◦‣●○■*\u2013\ue000-\uf8ff-]|\(?(?:\d{1,3}(?:\.\d+)*|[a-zA-Z]|[ivx]{1,5})[.)])"
_TITLES = (
    "mr|mrs|ms|mx|miss|dr|prof|professor|sir|dame|madam|rev|hon|judge|justice|officer|agent|sa|detective|det|deputy"
    "|sgt|sergeant|lt|lieutenant|capt|captain|col|colonel|maj|gen|inspector|senator|sen|rep|attorney|ausa|nurse"
    "|defendant|plaintiff|witness|dear|named|signed by|interviewed by|prepared by|herr|frau|mme|sr|sra"
)
_NAME_BEFORE = re.compile(
    rf"(?:\b(?:{_TITLES})\.?|\b(?:from|to|cc|bcc|attn|name|by|author|sender|contact)\s*:|/s/|(?-i:\b[A-Z]\.))\s*$",
    re.IGNORECASE,
)
_NAME_AFTER = re.compile(
    r"['\u2019]s\b|\s*(?:said|says|stated|told|testified|wrote|replied|advised|explained)\b|,\s*(?:jr|sr|esq|who)\b",
    re.IGNORECASE,
)
_NUMBER_BEFORE = re.compile(
    r"(?:[$€£¥#]|\b(?:no\.|(?:number|ssn|ein|tel|telephone|phone|fax|ext|dob|zip|aged?|ending in|acct)\.?\s*[:#]?"
    r"|(?:account|date|date of birth|id)\s*[:#])|\d[-/])\s*$",
    re.IGNORECASE,
)
_NUMBER_AFTER = re.compile(r"\s*(?:%|percent\b|per cent\b|dollars\b|million\b|billion\b|years old\b)|[-/]\d", re.I)


class WordOptions(NamedTuple):
    """What a policy says about words."""

    placeholders: tuple[str, ...] = PLACEHOLDERS
    searches: tuple[Search, ...] = ()
    ocr_languages: tuple[str, ...] = ()  # none if OCR is off
    cell: float = 0.6  # the ems in which `fix` rounds gaps


def is_legible(text: str) -> bool:
    """Whether OCR text holds a word or a number. Engines read a bar's edge as a stray `I`, `EE` or `eee`."""
    if len(set(filter(str.isdigit, text))) >= 3:  # a date or a telephone number may be printed in pairs of digits
        return True
    for word in text.split():
        letters = [char for char in word.casefold() if char.isalnum()]
        varied = len(set(letters)) >= 3 and max(map(letters.count, letters)) <= _ONE_LETTER_SHARE * len(letters)
        is_number = len(letters) >= 3 and not any(map(str.isalpha, letters))
        if varied or is_number or (len(letters) >= 3 and word.istitle() and _is_name("".join(letters))):
            return True
    return False


def _is_name(letters: str) -> bool:
    """For the names that repeat a letter as noise does, such as Lee and Anna."""
    from redactlint.leakage.vocabulary import is_common_name

    return is_common_name(letters)


def is_exemption(text: str) -> bool:
    """Whether text is one or more legal grounds for withholding, such as `(b)(6)`."""
    return len(text) < _LONGEST_EXEMPTION_LETTERS and _EXEMPTION.fullmatch(text.strip()) is not None


def is_placeholder(text: str, placeholders: tuple[str, ...]) -> bool:
    """Whether text stands in for a secret and tells nothing of it. A lone character or a number is a secret."""
    letters = _letters(text)
    if len(set(letters)) == 1 and letters[0].isalpha() and (len(letters) > 2 or letters == "xx"):
        return True
    words = _longest_first(placeholders)
    rest = letters
    while word := next((word for word in words if rest.startswith(word)), None):
        rest = rest[len(word) :]
        # Tools repeat the word to fill the box, and cut the last one short.
        if word.startswith(rest):
            return True
    return not letters or (is_exemption(text) and "(" in text)


def is_label(text: str, placeholders: tuple[str, ...]) -> bool:
    """Whether text on a box says that it is a redaction: an exemption code, or a word such as REDACTED."""
    worded = any(map(str.isalpha, text)) and len(set(_letters(text))) > 2
    return is_exemption(text) or (worded and is_placeholder(text, placeholders))


def has_typed_placeholder(text: str) -> bool:
    return TYPED_PLACEHOLDER.search(text) is not None


def mentions_label(text: str) -> bool:
    """Whether a page's text has the commonest labels of a redaction in it."""
    return _COMMON_LABEL.search(text) is not None


def describes_redaction(text: str, secret: str = "") -> bool:
    """Whether text says that something was withheld and why, as a box's alternate description does, and no more."""
    if is_placeholder(text, PLACEHOLDERS):
        return True
    if not (mentions_placeholder(text, PLACEHOLDERS) or gives_a_reason(text)) or re.search(r"\d{5}|\d[-/]\d|@", text):
        return False
    from redactlint.leakage.vocabulary import is_common_word

    words = [word for word in re.findall(r"[^\W\d_]{3,}", text) if not _RECORDS_JARGON.fullmatch(word)]
    # Many names are common words too, so only the first word may have a capital, and only if the secret lacks it.
    names = [w for w in words if not w.islower() and (not text.startswith(w) or w.lower() in secret.lower())]
    return not names and all(is_common_word(word.lower()) for word in words)


def mentions_placeholder(text: str, placeholders: tuple[str, ...]) -> bool:
    squeezed = _letters(text)
    return any(word in squeezed for word in _longest_first(placeholders))


@functools.cache
def _longest_first(placeholders: tuple[str, ...]) -> list[str]:
    return sorted(filter(None, map(_letters, placeholders)), key=len, reverse=True)


def says_withheld(text: str) -> bool:
    """Whether text is a notice that pages have been taken out."""
    return _WITHHELD.search(text) is not None


def gives_a_reason(text: str) -> bool:
    """Whether text speaks of a reason to withhold something."""
    return _REASON.search(text) is not None


def is_list_marker(text: str) -> bool:
    """Whether text is a bullet, or the number or letter of an item."""
    return re.fullmatch(LIST_MARKER, text.strip()) is not None


def suggests_name(before: str, after: str) -> bool:
    return bool(_NAME_BEFORE.search(before[-40:]) or _NAME_AFTER.match(after))


def suggests_number(before: str, after: str) -> bool:
    return bool(_NUMBER_BEFORE.search(before[-40:]) or _NUMBER_AFTER.match(after))


def _letters(text: str) -> str:
    """Letters and digits, with a different private-use character for each glyph whose text is unknown."""
    kept = (char for char in text.casefold() if char.isalnum() or UNKNOWN_CHARACTER.match(char))
    return "".join(chr(0xE000 + i % 0x1000) if char == "\ufffd" else char for i, char in enumerate(kept))
