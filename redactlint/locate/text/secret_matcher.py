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
_LONGEST_PHRASE = 12
_WORD = re.compile(r"[^\W\d_]+|\d+")
_NUMBER = re.compile(r"\d(?:[ ./()-]{0,2}\d){4,}")
_TELLING_DIGITS, _LONGEST_NUMBER = 7, 40
"""Fewer digits turn up in a longer number by chance."""
_HYPHENS = "\N{SOFT HYPHEN}\N{HYPHEN}-"
_LINE_BREAK = re.compile(rf"(?<=\w)[{_HYPHENS}]\s+(?=\w)")
_APART = r"[\W_]*"
_START, _END = r"(?<![^\W_])", r"(?![^\W_])"
_LETTER_START, _LETTER_END = r"(?<![^\W\d_])", r"(?![^\W\d_])"


@dataclass(frozen=True)
class RedactionSite:
    """One redaction, in a form that outlives its page's model."""

    page: int
    box: Box
    redaction: int
    """0 for covered content at no sure mark."""
    before: str = ""
    after: str = ""
    ems: float = 0.0
    """The gap's width, if it is on a line."""
    secret: str = field(default="", repr=False)
    """The text under it, where that is known."""
    grain: float = 0.0
    """The ems to which its gap has been rounded."""

    @cached_property
    def context(self) -> tuple[list[str], list[str]]:
        """The nearest words on either side."""
        return _WORD.findall(fold(self.before))[-_CONTEXT_WORDS:], _WORD.findall(fold(self.after))[:_CONTEXT_WORDS]

    def completed_by(self, text: str) -> Iterator[Span]:
        """Where text gives this line with something in place of the gap: the difference is the secret."""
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
        weighty = sum(len(word) > 3 for word in words)
        if 1 < len(words) <= _LONGEST_PHRASE and (weighty > 1 or all(word[0].isupper() for word in words)):
            self._add(words, place, capitalised=False)

    def find(self, text: str, *, by_context: bool = True) -> list[tuple[Span, RedactionSite]]:
        """Where in text a secret stands, and which."""
        folded = fold(text)
        found: list[tuple[Span, RedactionSite]] = []
        words = set()
        for match in _WORD.finditer(folded):
            words.add(match[0])
            found += self._within(match)
        for word in words:
            for pattern, capitalised, place in self._by_first_word.get(word, ()):
                found += [
                    (m.span(), place) for m in pattern.finditer(folded) if not capitalised or text[m.start()].isupper()
                ]
            for place in self._by_context.get(word, {}).values() if by_context else ():
                found += [(span, place) for span in place.completed_by(text)]
        for match in _NUMBER.finditer(folded) if self._numbers else ():
            if place_of := self._number_in(re.sub(r"\D", "", match[0])):
                found.append((match.span(), place_of))
        return sorted(found, key=lambda hit: hit[0])

    def _number_in(self, digits: str) -> RedactionSite | None:
        """A box often takes only part of an account's number, and a copy has all of it."""
        if digits in self._numbers or len(digits) > _LONGEST_NUMBER:
            return self._numbers.get(digits)
        spans = (
            (start, end) for start in range(len(digits)) for end in range(start + _TELLING_DIGITS, len(digits) + 1)
        )
        return next(filter(None, (self._numbers.get(digits[start:end]) for start, end in spans)), None)

    def _within(self, word: re.Match[str]) -> Iterator[tuple[Span, RedactionSite]]:
        """A rare word counts alone, and a long one also at either end of another, as in an address or a file name."""
        text = word[0]
        if place := self._rare.get(text):
            yield word.span(), place
        elif self._rare and 6 < len(text) < 64 and not _common(text):
            parts = (part for cut in range(6, len(text)) for part in (text[:cut], text[-cut:]))
            if place := next(filter(None, map(self._rare.get, parts)), None):
                yield word.span(), place

    def _add(self, words: list[str], place: RedactionSite, *, capitalised: bool) -> None:
        pattern = re.compile(_LETTER_START + _APART.join(map(fold, words)) + _LETTER_END)
        self._by_first_word.setdefault(fold(words[0]), []).append((pattern, capitalised, place))


def _with_first_half(previous: RedactionSite | None, place: RedactionSite) -> str:
    """A secret, after the one before it if that ends its line with a hyphen and this one starts the next."""
    if previous is None or place.before.strip():
        return place.secret
    first = previous.secret.rstrip() + previous.after.strip()
    return f"{first} {place.secret}" if previous.secret and first.endswith(tuple(_HYPHENS)) else place.secret


def _common(word: str) -> bool:
    from redactlint.leakage.vocabulary import is_common_word

    return is_common_word(word)


def struck(text: str, spans: Iterable[Span], replacement: str) -> str:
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
