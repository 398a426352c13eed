"""Find the terms of a list in text, as a reader would know them."""

from __future__ import annotations

import bisect
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from redactlint.leakage.roster.names import Name
from redactlint.withheld.dates import Day, as_date, dates_in
from redactlint.withheld.matches import Match, Source, apart
from redactlint.withheld.readings import Reading, Vocabulary, with_figures_mended
from redactlint.withheld.words import Word, keys_of, normalised, words_in

_WITHIN_A_WORD = re.compile(r"[-\u00ad\u2010\u2011\x02\ufffe]\s*|['\u2019\u200b-\u200d]|")
_WITHIN_A_NUMBER = re.compile(r"[\s.,/()'\u2010-\u2015-]{1,4}")
_BETWEEN_WORDS = re.compile(r"[^.!?]{0,40}|[\s\W]{0,3}", re.DOTALL)
_AROUND_MIDDLE_NAME = re.compile(r"[\s\"'()\u2018\u2019\u201c\u201d]{1,6}")
_ATTACHED_PREFIXES = {"R": "ובלמהשכ", "AL": "ولبفك"}  # in Hebrew and Arabic, by bidirectional class
_LONGEST_NAME_WORDS = 5
_MOST_MIDDLE_WORDS = 3  # of which one may be more than an initial
_SPACED_OUT_SHARE = 0.6  # of the letters of a letter-spaced word, which stand alone
_FEWEST_SPLIT_LETTERS = 10  # a term this long still matches with one stray space in it
_FEWEST_LETTERS = {Reading.ENDING: 7, Reading.LONG_ENDING: 4, Reading.CONFUSED: 5, Reading.EDITED: 8}
_CACHED_WORDS = 2**15


class _Spelling(NamedTuple):
    """One way to write a term. Offsets are into its keys, joined."""

    source: Source
    breaks: frozenset[int]
    is_name: bool = False
    middle: int = 0  # where a middle name may stand, if anywhere


class _Step(NamedTuple):
    """One word of text, as a part of a spelling."""

    position: int
    offset: int
    reading: Reading
    apart: bool = False  # whether it is a new word, and not the rest of the one before
    after_middle: bool = False


class Matcher:
    def __init__(self, entries: Iterable[tuple[Name, Source]]) -> None:
        self._spellings: dict[str, list[_Spelling]] = defaultdict(list)
        self._days: dict[tuple[int, int], list[tuple[Day, Source]]] = defaultdict(list)
        self._in_phrases: set[str] = set()
        self._given: set[str] = set()
        words, names = set[str](), set[str]()
        for name, source in entries:
            if date := as_date(name.full):
                for day in date.readings:
                    self._days[day[1:]].append((day, source))
                continue
            is_name = _is_name(name)
            for keys, middle in _spellings(name, is_name=is_name):
                breaks = frozenset(accumulate(map(len, keys[:-1])))
                self._spellings["".join(keys)].append(_Spelling(source, breaks, is_name, middle))
                self._given.add("".join(keys)[:middle])
                self._in_phrases.update(keys if len(keys) > 1 else ())
                words.update(keys)
                names.update(keys if is_name else ())
        self._sorted = sorted(self._spellings)
        self._vocabulary = Vocabulary(words, names)
        self._readings = lru_cache(_CACHED_WORDS)(self._readings_of)

    def find(self, text: str, *, misread: bool) -> list[Match]:
        text = with_figures_mended(normalised(text)) if misread else normalised(text)
        found = list(self._dates(text)) if self._days else []
        words = words_in(text, misread=misread)
        for first in range(len(words)):
            found += self._matches(text, words, _Step(first, 0, Reading.EXACT), "", (), misread)
        return apart(found)

    def may_span(self, text: str) -> bool:
        return bool(self._days) or text.rstrip().endswith("-") or not self._in_phrases.isdisjoint(keys_of(text))

    def _dates(self, text: str) -> Iterator[Match]:
        for date in dates_in(text):
            for day in date.readings:
                sources = (source for listed, source in self._days.get(day[1:], ()) if listed.may_be(day))
                yield from (Match(date.start, date.end, source) for source in sources)

    def _readings_of(self, key: str, capital: bool, misread: bool) -> list[tuple[str, Reading]]:
        endings = self._vocabulary.with_ending(key) if capital else ()
        return [(key, Reading.EXACT), *endings, *(self._vocabulary.misread_as(key) if misread else ())]

    def _matches(
        self, text: str, words: Sequence[Word], step: _Step, joined: str, before: tuple[_Step, ...], misread: bool
    ) -> Iterator[Match]:
        """The matches that go on from the words `before`, whose keys are `joined`, with the word at `step`."""
        word = words[step.position]
        for key, reading in self._readings(word.key, not text[word.start].islower(), misread):
            grown = joined + key
            at = bisect.bisect_left(self._sorted, grown)
            if at == len(self._sorted) or not self._sorted[at].startswith(grown):
                continue
            steps = (*before, step._replace(offset=len(joined), reading=reading))
            for spelling in self._spellings.get(grown, ()):
                if _fits(spelling, steps, len(grown)):
                    yield Match(words[steps[0].position].start, word.end, spelling.source)
                    break
            may_skip = grown in self._given and not any(each.after_middle for each in steps)
            for following in _next_steps(text, words, step.position, may_skip=may_skip):
                yield from self._matches(text, words, following, grown, steps, misread)


def _next_steps(text: str, words: Sequence[Word], position: int, *, may_skip: bool) -> Iterator[_Step]:
    """The next word; and with `may_skip`, those that follow a middle name or initials."""
    near = words[position : position + _MOST_MIDDLE_WORDS + 2]
    if len(near) < 2:
        return
    if (joined := _is_one_word(text, near[0], near[1])) or _BETWEEN_WORDS.fullmatch(text, near[0].end, near[1].start):
        yield _Step(position + 1, 0, Reading.EXACT, apart=not joined)
    for count, (one, other) in enumerate(pairwise(near if may_skip else ())):
        between = text[one.end : other.start]
        between = between.replace(".", " ", 1) if len(one.key) == 1 else between
        if not _AROUND_MIDDLE_NAME.fullmatch(between) or (count and not text[one.start].isupper()):
            return
        spanned = text[near[0].end : other.start]
        if spanned.count("\n") + ("\t" in spanned) > 1:  # a cell on another row is no middle name
            return
        if count and sum(len(each.key) > 1 for each in near[1 : count + 1]) <= 1:
            yield _Step(position + count + 1, 0, Reading.EXACT, apart=True, after_middle=True)


def _is_one_word(text: str, before: Word, after: Word) -> bool:
    between = text[before.end : after.start]
    if before.key.isdigit() and after.key.isdigit():
        return _WITHIN_A_NUMBER.fullmatch(between) is not None
    spaced_out = len(before.key) == len(after.key) == 1 and between.isspace()
    return spaced_out or _WITHIN_A_WORD.fullmatch(between) is not None


def _fits(spelling: _Spelling, steps: Sequence[_Step], letters: int) -> bool:
    """Whether words that have a spelling's letters are also divided and inflected as it may be."""
    if any(step.after_middle and step.offset != spelling.middle for step in steps):
        return False
    if any(letters < _FEWEST_LETTERS.get(step.reading, 0) for step in steps):
        return False
    # Where a first name takes an ending, so does the surname. With the first alone changed, it is another person.
    inflected = [step.reading in (Reading.ENDING, Reading.LONG_ENDING) for step in steps]
    if any(inflected) and not (spelling.is_name and inflected[-1]):
        return False
    if not spelling.breaks and steps[-1].reading is Reading.ENDING:
        return False
    stray = sum(step.apart and step.offset not in spelling.breaks for step in steps)
    spaced_out = len(steps) > max(3, _SPACED_OUT_SHARE * letters)
    return not stray or spaced_out or (stray == 1 and letters >= _FEWEST_SPLIT_LETTERS and not any(inflected))


def _is_name(name: Name) -> bool:
    """A list may be typed all in lower case, so only figures and length tell a phrase from a name."""
    return len(keys_of(name.full)) <= _LONGEST_NAME_WORDS and not any(map(str.isdigit, name.full))


def _spellings(name: Name, *, is_name: bool) -> Iterator[tuple[list[str], int]]:
    """Each spelling's keys, and the offset at which a middle name may stand in it."""
    keys, given, family = keys_of(name.full), keys_of(name.given), keys_of(name.family)
    yield keys, 0
    is_phrase = len(keys) > 2 and name.family.rpartition(" ")[2].islower()
    if is_name and given and family and not is_phrase:
        first = keys_of(name.given.split()[0]) or given[:1]
        for each in (given, first):
            yield [*each, *family], len("".join(each))
            yield [*family, *each], 0
    if prefixes := next(filter(None, (_ATTACHED_PREFIXES.get(unicodedata.bidirectional(c)) for c in name.full)), None):
        for prefixed in (keys, *([prefix + keys[0], *keys[1:]] for prefix in prefixes)):
            yield prefixed, 0
            yield [key[::-1] for key in reversed(prefixed)], 0  # a page stores right-to-left text in visual order
