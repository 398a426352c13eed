"""The names, numbers and phrases that must appear nowhere, and finding them in any text.

No function here returns a term: a match is identified by the list's name and the line number in it.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from redactlint.errors import DictionaryError
from redactlint.leakage.dictionaries import read_list
from redactlint.leakage.roster import listed_lines
from redactlint.leakage.roster.names import Name

# Scripts that put no space between words, so that any letter may start a word.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff"
_COMBINING_MARKS = "\u0300-\u036f\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0900-\u0903\u093a-\u094f\u0951-\u0957"
_SPACING_ACCENTS = "\u00a8\u00af\u00b4\u00b8\u02c6-\u02dd`"  # TeX sets these as separate glyphs beside their letters
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W\d_{_UNSPACED}]|[{_COMBINING_MARKS}{_SPACING_ACCENTS}])+|\d+")
_WITHIN_A_WORD = re.compile(r"[-\u00ad\u2010\u2011\x02\ufffe]\s*|['\u2019\u200b-\u200d]|")
_WITHIN_A_NUMBER = re.compile(r"[\s.,/()'\u2010-\u2015-]{1,4}")
_BETWEEN_WORDS = re.compile(r"[^.!?]{0,40}|[\s\W]{0,3}", re.DOTALL)
_PLAIN_LETTERS = str.maketrans("øłđðħıþ", "olddhit") | {ord("æ"): "ae", ord("œ"): "oe"}
_LONGEST_NAME_WORDS = 4  # a term with up to one word more is also matched reordered and shortened, as a name


class Source(NamedTuple):
    """Where a term is listed."""

    name: str
    line: int

    def __str__(self) -> str:
        return f"line {self.line} of {self.name}"


class Match(NamedTuple):
    start: int
    end: int
    source: Source


@dataclass(frozen=True)
class Terms:
    paths: tuple[Path, ...] = ()
    entries: tuple[tuple[Name, Source], ...] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return bool(self.entries)

    def __reduce__(self) -> tuple[object, ...]:
        """Unpickle through a cache: a worker receives the terms with every file, and should index them only once."""
        return (_shared, (self.paths, self.entries))

    def adding(self, spec: str, base: Path) -> Terms:
        """These terms plus those in a file, which is read and validated now. Raises `DictionaryError`."""
        try:
            path = base / Path(spec).expanduser()
            lines = listed_lines(read_list(path))
        except OSError as error:
            raise DictionaryError(f"the list {spec!r} cannot be read: {error.strerror}") from None
        except (ValueError, RuntimeError) as error:
            raise DictionaryError(f"the list {spec!r}: {error}") from None
        if wordless := next((line for line, name in lines if not _keys(name.full)), None):
            raise DictionaryError(f"the list {spec!r}: line {wordless} has no letter or figure to look for")
        entries = tuple((name, Source(path.name, line)) for line, name in lines)
        return Terms((*self.paths, path), self.entries + entries)

    def find(self, text: str) -> list[Match]:
        """The longest match at each place, of whole words, whatever their case, accents and separators."""
        terms, starts = self._index
        words = [(match.start(), match.end(), key) for match in _WORD.finditer(text) if (key := _key(match[0]))]
        found: list[Match] = []
        for first, (start, _, key) in enumerate(words):
            if key not in starts or (found and start < found[-1].end):
                continue
            best, joined, word_breaks = None, "", set[int]()
            for position in range(first, len(words)):
                begins, ends, key = words[position]
                if joined and not self._is_one_word(text, words[position - 1], words[position]):
                    if not _BETWEEN_WORDS.fullmatch(text, words[position - 1][1], begins):
                        break
                    word_breaks.add(len(joined))
                if (joined := joined + key) not in starts:
                    break
                sources = (source for breaks, source in terms.get(joined, ()) if word_breaks <= breaks)
                best = Match(start, ends, source) if (source := next(sources, None)) else best
            if best:
                found.append(best)
        return found

    def masked(self, text: str, mask: str = "[withheld]") -> str:
        if not self.entries:
            return text
        for start, end, _ in reversed(self.find(text)):
            text = text[:start] + mask + text[end:]
        return text

    @staticmethod
    def _is_one_word(text: str, before: tuple[int, int, str], after: tuple[int, int, str]) -> bool:
        between = text[before[1] : after[0]]
        if before[2].isdigit() and after[2].isdigit():
            return _WITHIN_A_NUMBER.fullmatch(between) is not None
        spaced_out = len(before[2]) == len(after[2]) == 1 and between.isspace()
        return spaced_out or _WITHIN_A_WORD.fullmatch(between) is not None

    @cached_property
    def _index(self) -> tuple[dict[str, list[tuple[frozenset[int], Source]]], set[str]]:
        """Each spelling's letters, with the offsets of its word breaks and its source; and every prefix of those."""
        terms: dict[str, list[tuple[frozenset[int], Source]]] = {}
        for name, source in self.entries:
            for keys in _spellings(name):
                breaks = frozenset(len("".join(keys[:count])) for count in range(1, len(keys)))
                terms.setdefault("".join(keys), []).append((breaks, source))
        return terms, {key[:length] for key in terms for length in range(1, len(key) + 1)}


@lru_cache(maxsize=2)
def _shared(paths: tuple[Path, ...], entries: tuple[tuple[Name, Source], ...]) -> Terms:
    return Terms(paths, entries)


def _spellings(name: Name) -> Iterator[list[str]]:
    yield (keys := _keys(name.full))
    given, family = _keys(name.given), _keys(name.family)
    capitalised = all(part[:1].isupper() for part in (name.given, name.family.split()[-1] if family else ""))
    if given and family and capitalised and len(keys) <= _LONGEST_NAME_WORDS + 1:
        yield from ([*given, *family], [given[0], *family], [*family, *given], [*family, given[0]])
    if any(unicodedata.bidirectional(each) in ("R", "AL") for each in name.full):
        yield [key[::-1] for key in reversed(keys)]  # a page stores right-to-left text in visual order


def _keys(text: str) -> list[str]:
    return [key for word in _WORD.findall(text) if (key := _key(word))]


def _key(word: str) -> str:
    if word.isascii():
        return word.lower().replace("`", "")
    letters: Iterable[str] = unicodedata.normalize("NFKD", word).casefold().translate(_PLAIN_LETTERS)
    return "".join(each for each in letters if unicodedata.category(each) in ("Ll", "Lu", "Lo", "Nd", "Mc"))
