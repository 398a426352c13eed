"""Which of the listed words a word of text may stand for: with a case ending, or as OCR misread it."""

# ruff: noqa: RUF001
# The endings include Cyrillic and Greek letters, which look like Latin ones.

from __future__ import annotations

import enum
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from redactlint.withheld.words import keys_of

_ENDINGS = (
    "s a e i o u y n en in ens "  # Germanic genitives, and the short endings of many languages
    "ova ove ovi ovou ovu om em ou ym eho emu ego owi iem ej ie ovom ovog "  # Slavic
    "lla lle lta ssa sta na ksi ta an hin ille illa ilta issa ista ia ga st lt "  # Finnish and Estonian
    "t ot et at nak nek val vel hoz hez tol rol ban ben nal nel ne "  # Hungarian
    "а я у ю е и ы ой ей ом ем ым им ого ому ої ою ові "
    "ς ου ο α η ης ας ων"
)
_LAST_VOWELS = re.compile(r"(?:[aeiouyаяоеиыь]|ии|ыи|ая|[οαη]σ)$")
_SHORTEST_STEM_LETTERS = 3
_SHAPES = str.maketrans("015i8c", "olslbe")  # what OCR confuses, and the one shape that stands for each group
_PAIRS = (("rn", "m"), ("vv", "w"), ("cl", "d"))
_FIGURES = str.maketrans("oOlIiSsB|", "001115581")
_MOSTLY_FIGURES = re.compile(r"(?<![^\W_])[\dOolIiSsB|]+(?:[-/.][\dOolIiSsB|]+)*(?![^\W_])")
_SHORTEST_EDITED_LETTERS = 5


class Reading(enum.IntEnum):
    EXACT = enum.auto()
    ENDING = enum.auto()  # it has an ending of one letter
    LONG_ENDING = enum.auto()
    CONFUSED = enum.auto()  # it differs by letters of like shape, as "rn" from "m"
    EDITED = enum.auto()  # it differs by any one letter


def with_figures_mended(text: str) -> str:
    """Read letters as the figures that they resemble, in any word that is at least half figures. The length stays."""

    def mended(word: re.Match[str]) -> str:
        return word[0].translate(_FIGURES) if 2 * sum(map(str.isdigit, word[0])) >= len(word[0]) else word[0]

    return _MOSTLY_FIGURES.sub(mended, text)


class Vocabulary:
    """The words of all terms, as keys."""

    def __init__(self, words: Collection[str], names: Collection[str]) -> None:
        """`names` are those that may take an ending."""
        self._words, self._names = [word for word in words if not word.isdigit()], names
        self._endings = frozenset(keys_of(_ENDINGS))
        self._longest_ending = max(map(len, self._endings))

    def with_ending(self, key: str) -> Iterator[tuple[str, Reading]]:
        for length in range(1, self._longest_ending + 1):
            if key[-length:] in self._endings:
                reading = Reading.LONG_ENDING if length > 1 or not key.isascii() else Reading.ENDING
                yield from ((name, reading) for name in self._stems.get(key[:-length], ()) if name != key)

    def misread_as(self, key: str) -> Iterator[tuple[str, Reading]]:
        from redactlint.leakage.vocabulary import is_common_word

        shape = _shape(key)
        yield from ((word, Reading.CONFUSED) for word in self._shapes.get(shape, ()) if word != key)
        near = {word for each in _less_one_letter(key) for word in self._near.get(each, ())}
        if near and not is_common_word(key):
            yield from ((word, Reading.EDITED) for word in sorted(near) if _shape(word) != shape)

    @cached_property
    def _stems(self) -> dict[str, list[str]]:
        stems = defaultdict(list)
        for name in self._names:
            finnish = name.removesuffix("nen")
            forms = {name, _LAST_VOWELS.sub("", name), *((f"{finnish}se", f"{finnish}s") if finnish != name else ())}
            for stem in (each for each in forms if len(each) >= _SHORTEST_STEM_LETTERS):
                stems[stem].append(name)
        return stems

    @cached_property
    def _shapes(self) -> dict[str, list[str]]:
        shapes = defaultdict(list)
        for word in self._words:
            shapes[_shape(word)].append(word)
        return shapes

    @cached_property
    def _near(self) -> dict[str, list[str]]:
        near = defaultdict(list)
        for word in (word for word in self._words if len(word) >= _SHORTEST_EDITED_LETTERS):
            for each in _less_one_letter(word):
                near[each].append(word)
        return near


def _shape(key: str) -> str:
    for pair, letter in _PAIRS:
        key = key.replace(pair, letter)
    return key.translate(_SHAPES)


def _less_one_letter(key: str) -> set[str]:
    """A word's shapes, whole and with each letter left out. Words that differ by one letter share one of these."""
    shapes = (_shape(key), key.translate(_SHAPES))
    return {each[:at] + each[at + 1 :] for each in shapes for at in range(len(each) + 1)}
