"""Find personal identifiers by their form, their check digits and the words that introduce them."""

from __future__ import annotations

import importlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from redactlint.errors import LimitError
from redactlint.withheld.dates import date_at
from redactlint.withheld.kinds import BIRTH_DATE, KINDS, IdentifierKind
from redactlint.withheld.matches import Match, Source, apart
from redactlint.withheld.readings import with_figures_mended
from redactlint.withheld.words import normalised

_FILLER = r"is|was|no|nos|nr|num|numbers?|as|ending|mm|dd|yy|yyyy|(?:of|for)(?: [\w.'\u2019-]+){1,4} (?:is|was)"
_AFTER_LABEL = rf"(?![^\W\d_])[\W_]{{0,16}}?(?:(?:{_FILLER})(?![^\W\d_])[\W_]{{0,8}}?){{0,4}}(?=[^\W_]|\+|\(\d)"
_NEXT_VALUE = re.compile(r"[ \t]*(?:\n|[,;]|and |or )\s*(?:and )?")  # in a list, or in the column under a heading
_BEFORE, _AFTER = r"(?<![^\W_])(?<!\d[-./,])", r"(?![^\W_]|[-./,]\d)"  # so that it is no part of a longer number
_DASHES = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u00ad", "-------")
_PATTERN_SECONDS = 2.0  # for one of the user's patterns on one page or string


@dataclass(frozen=True)
class Identifiers:
    kinds: tuple[str, ...] = ()
    patterns: tuple[str, ...] = ()
    keep_last: int = 0
    """This many final characters of a number are no part of its match. If it is above 0, nor is the year of a date."""

    def __bool__(self) -> bool:
        return bool(self.kinds or self.patterns)

    def find(self, text: str, *, misread: bool = False) -> list[Match]:
        text = normalised(text).translate(_DASHES)
        text = with_figures_mended(text) if misread else text
        whole = {match: kept for name in self.kinds for match, kept in self._of_kind(KINDS[name], text)}
        whole |= {match: match for match in self._of_patterns(text)}
        return [whole[match] for match in apart(whole)]

    def may_span(self, text: str) -> bool:
        return False

    def _of_kind(self, kind: IdentifierKind, text: str) -> Iterator[tuple[Match, Match]]:
        """Each identifier whole, and the part of it that must go."""
        source = Source(kind.title, 0)
        introduction = rf"(?<![^\W\d_])(?i:(?:{kind.label}){_AFTER_LABEL})"
        for label in _compiled(introduction).finditer(text) if kind.label else ():
            position: int | None = label.end()
            while position is not None and (found := self._value_at(kind, text, position, source)):
                yield found
                following = _NEXT_VALUE.match(text, found[0].end)
                position = following.end() if following else None
        for match in _compiled(f"{_BEFORE}(?:{kind.form}){_AFTER}").finditer(text) if kind.form else ():
            if not kind.checks or any(_is_valid(check, match[0]) for check in kind.checks):
                yield self._number(kind, match, source)

    def _value_at(self, kind: IdentifierKind, text: str, position: int, source: Source) -> tuple[Match, Match] | None:
        if kind is KINDS[BIRTH_DATE]:
            date = date_at(text, position)
            if date is None:
                return None
            whole = Match(date.start, date.end, source)
            return whole, Match(*date.without_year, source) if self.keep_last else whole
        match = _compiled(f"(?:{kind.value}){_AFTER}").match(text, position)
        is_blank = match is not None and not match[0].strip("0- ")  # as a form shows what to write
        return self._number(kind, match, source) if match and not is_blank else None

    def _number(self, kind: IdentifierKind, match: re.Match[str], source: Source) -> tuple[Match, Match]:
        places = [at for at in range(*match.span()) if match.string[at].isalnum()]
        kept = self.keep_last if kind.has_last_digits and self.keep_last < len(places) else 0
        end = places[-kept - 1] + 1 if kept else match.end()
        return Match(*match.span(), source), Match(match.start(), end, source)

    def _of_patterns(self, text: str) -> Iterator[Match]:
        for number, pattern in enumerate(self.patterns, 1):
            import regex

            source = Source(f"text that matches pattern {number}", 0)
            try:
                spans = [match.span() for match in regex.finditer(pattern, text, timeout=_PATTERN_SECONDS)]
            except TimeoutError:
                raise LimitError(f"pattern {number} of personal-identifier took too long; make it simpler") from None
            yield from (Match(start, end, source) for start, end in spans if text[start:end].strip())


def require_sound(patterns: tuple[str, ...]) -> None:
    """Raises ValueError for a pattern that cannot be used. It is not quoted, since it may spell out a secret."""
    for number, pattern in enumerate(patterns, 1):
        import regex

        if any(int(count) > 1000 for count in re.findall(r"(?<=[{,])\d+(?=[,}])", pattern)):
            raise ValueError(f"pattern {number} repeats something more than 1,000 times")
        try:
            matches_nothing = regex.compile(pattern).fullmatch("", timeout=_PATTERN_SECONDS)
        except (regex.error, RecursionError, TimeoutError):
            raise ValueError(f"pattern {number} is not a valid regular expression") from None
        if matches_nothing:
            raise ValueError(f"pattern {number} matches empty text")


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern)


def _is_valid(check: str, number: str) -> bool:
    return bool(importlib.import_module(f"stdnum.{check}").is_valid(re.sub(r"[\s.-]", "", number)))
