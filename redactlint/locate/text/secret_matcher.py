"""Recognise what was redacted when it turns up somewhere else."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from redactlint.locate.text.labels import PLACEHOLDERS, is_placeholder, suggests_name
from redactlint.pdf.geometry import Box

Span = tuple[int, int]

_CONTEXT_WORDS = 3
_LONGEST_PHRASE_WORDS = 12
_WORD = re.compile(r"[^\W\d_]+|\d+")
_NUMBER = re.compile(r"\d(?:[ ./()-]{0,2}\d){4,}")
_SHORTEST_PART_DIGITS = 7  # fewer turn up in a longer number by chance
_LONGEST_NUMBER_DIGITS = 40
_HYPHENS = "\N{SOFT HYPHEN}\N{HYPHEN}-"
_LINE_BREAK = re.compile(rf"(?<=\w)[{_HYPHENS}]\s+(?=\w)")
_APART = r"[\W_]*"
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
_LETTER_START, _LETTER_END = r"(?<![^\W\d_])", r"(?![^\W\d_])"


@dataclass(frozen=True)
class RedactionSite:
    """One redaction, in a form that can be kept after its page is closed."""

    page: int
    box: Box
    redaction: int  # 0 for covered content at no sure mark
    before: str = ""
    after: str = ""
    ems: float = 0.0  # the gap's width, if it is on a line
    secret: str = field(default="", repr=False)  # the text under it, where that is known
    grain: float = 0.0  # the ems to which its gap has been rounded

    @cached_property
    def context(self) -> tuple[list[str], list[str]]:
        """The nearest words on either side."""
        return _WORD.findall(fold(self.before))[-_CONTEXT_WORDS:], _WORD.findall(fold(self.after))[:_CONTEXT_WORDS]

    def completed_by(self, text: str) -> Iterator[Span]:
        """The spans of `text` that fill the gap, wherever it holds the words on both sides. They are the secret."""
        before, after = self.context
        folded = fold(text)
        if len(before) + len(after) < 2 or not all(word in folded for word in (*before, *after)):
            return
        opening = _START + r"[\W_]+".join(before) + r"[\W_]+" if before else r"^\W*"
        closing = r"[\W_]+" + r"[\W_]+".join(after) + _END if after else r"\W*$"
        for match in re.finditer(f"{opening}(.{{1,{int(4 * self.ems) + 4}}}?){closing}", folded, re.DOTALL | re.M):
            filling = text[match.start(1) : match.end(1)]
            if len(filling) >= 0.5 * self.ems - 1 and not is_placeholder(filling, PLACEHOLDERS):
                yield match.span(1)


def by_page(places: Iterable[RedactionSite]) -> dict[int, list[RedactionSite]]:
    pages: dict[int, list[RedactionSite]] = {}
    for place in places:
        pages.setdefault(place.page, []).append(place)
    return pages


def fold(text: str) -> str:
    """Lower case without accents, one character for each of the original's, so that positions carry over."""
    if text.isascii():
        return text.lower()
    return "".join(unicodedata.normalize("NFD", char)[0].lower()[0] for char in text)


class Secrets:
    """Finds a document's secrets in other text, whatever the letter case, but takes no common word for one."""

    def __init__(self, places: Iterable[RedactionSite]) -> None:
        self._by_first_word: dict[str, list[tuple[re.Pattern[str], bool, RedactionSite]]] = {}
        self._rare: dict[str, RedactionSite] = {}
        self._numbers: dict[str, RedactionSite] = {}
        self._by_context: dict[str, dict[tuple[object, ...], RedactionSite]] = {}
        self._seen: set[str] = set()
        previous = None
        for place in places:
            self.learn(place, place.secret)
            self.learn(place, _LINE_BREAK.sub("", _with_first_half(previous, place)))
            previous = place
            before, after = place.context
            if place.ems and len(before) + len(after) >= 2:
                key = (*before, "", *after, round(place.ems))
                self._by_context.setdefault(max((*before, *after), key=len), {}).setdefault(key, place)

    def __bool__(self) -> bool:
        return self.known or bool(self._by_context)

    @property
    def known(self) -> bool:
        """Whether any secret's own text is known."""
        return bool(self._by_first_word or self._rare or self._numbers)

    def learn(self, place: RedactionSite, secret: str) -> None:
        secret = unicodedata.normalize("NFKC", secret)
        if not secret or secret in self._seen:
            return
        self._seen.add(secret)
        for number in _NUMBER.findall(secret):
            self._numbers.setdefault(re.sub(r"\D", "", number), place)
        words = _WORD.findall(secret)
        named = suggests_name(place.before, place.after)
        for word in words:
            if word.isdigit() or (len(word) < 3 and word.isascii()):
                continue
            if not _common(fold(word)) and (len(word) > 3 or len(words) <= 3):
                self._rare.setdefault(fold(word), place)
            elif named and len(words) <= 3 and word[0].isupper():
                self._add([word], place, capitalised=True)
        long_words = sum(len(word) > 3 for word in words)
        if 1 < len(words) <= _LONGEST_PHRASE_WORDS and (long_words > 1 or all(word[0].isupper() for word in words)):
            self._add(words, place, capitalised=False)

    def find(self, text: str, *, by_context: bool = True) -> list[tuple[Span, RedactionSite]]:
        """Each span of `text` that holds a secret, with the redaction that it belongs to."""
        folded = fold(text)
        found: list[tuple[Span, RedactionSite]] = []
        words = set()
        for match in _WORD.finditer(folded):
            words.add(match[0])
            found += self._within(match)
        for word in words:
            for pattern, capitalised, place in self._by_first_word.get(word, ()):
                matches = pattern.finditer(folded)
                found += [(m.span(), place) for m in matches if not capitalised or text[m.start()].isupper()]
            if by_context:
                for place in self._by_context.get(word, {}).values():
                    found += [(span, place) for span in place.completed_by(text)]
        if self._numbers:
            for match in _NUMBER.finditer(folded):
                if place_of := self._number_in(re.sub(r"\D", "", match[0])):
                    found.append((match.span(), place_of))
        return sorted(found, key=lambda hit: hit[0])

    def _number_in(self, digits: str) -> RedactionSite | None:
        """The redaction whose number is in `digits`. A box often hides only part of a number, and a copy is whole."""
        if digits in self._numbers or len(digits) > _LONGEST_NUMBER_DIGITS:
            return self._numbers.get(digits)
        count = len(digits)
        parts = (digits[at:end] for at in range(count) for end in range(at + _SHORTEST_PART_DIGITS, count + 1))
        return next((self._numbers[part] for part in parts if part in self._numbers), None)

    def _within(self, word: re.Match[str]) -> Iterator[tuple[Span, RedactionSite]]:
        """Match a rare word alone, and a long one also at either end of another word, as in an address or file name."""
        text = word[0]
        if place := self._rare.get(text):
            yield word.span(), place
        elif self._rare and 6 < len(text) < 64 and not _common(text):
            parts = (part for cut in range(6, len(text)) for part in (text[:cut], text[-cut:]))
            if place := next((self._rare[part] for part in parts if part in self._rare), None):
                yield word.span(), place

    def _add(self, words: list[str], place: RedactionSite, *, capitalised: bool) -> None:
        pattern = re.compile(_LETTER_START + _APART.join(map(fold, words)) + _LETTER_END)
        self._by_first_word.setdefault(fold(words[0]), []).append((pattern, capitalised, place))


def _with_first_half(previous: RedactionSite | None, place: RedactionSite) -> str:
    """A secret, joined to the previous one if that ends a line with a hyphen and this one starts the next line."""
    if previous is None or place.before.strip():
        return place.secret
    first = previous.secret.rstrip() + previous.after.strip()
    return f"{first} {place.secret}" if previous.secret and first.endswith(tuple(_HYPHENS)) else place.secret


def _common(word: str) -> bool:
    from redactlint.leakage.vocabulary import is_common_word

    return is_common_word(word)


def replace_spans(text: str, spans: Iterable[Span], replacement: str) -> str:
    """Text with each span, or run of spans with only spaces between, replaced."""
    parts: list[str] = []
    position = 0
    for start, end in sorted(spans):
        if start > position and (text[position:start].strip() or not parts):
            parts += [text[position:start], replacement]
        elif not parts:
            parts.append(replacement)
        position = max(position, end)
    return "".join(parts) + text[position:]
