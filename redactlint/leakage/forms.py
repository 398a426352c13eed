"""The forms in which a document may write a dictionary's entries, and whether one could fill a gap."""

from __future__ import annotations

import functools
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from redactlint.leakage.catalog import Dictionary, load_spellings
from redactlint.leakage.dictionaries import DictionarySource
from redactlint.leakage.histogram import histogram_of
from redactlint.leakage.metrics import Metrics
from redactlint.leakage.wordlist import WordList

_NAMES = frozenset({"surnames", "given-names", "initial-surnames", "full-names"})
_LONG_TAILED = _NAMES | {"words", "regions"}  # some rare entry fits nearly any width, so only usual widths count
_FIXED_CASE = frozenset({"acronyms", "strings"})
_TITLES = ("Mr. ", "Mrs. ", "Ms. ", "Dr. ", "Prof. ", "Miss ", "Mr ", "Mrs ", "Ms ", "Dr ")
_TAIL_SHARE = 0.001  # of a long-tailed dictionary's weight, at each end, is too narrow or too wide to be usual
_CAPITALS_TAIL_SHARE = 0.02  # capitals are rarer, and long names in capitals are as wide as many phrases
_SHORTEST_WORD_LETTERS = 2.4  # in widths of an `n`


class WidthRange(NamedTuple):
    """The widths, in thousandths of an em, that the removed text may have had."""

    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Form:
    """One way to write a dictionary, measured in one font. Widths are in thousandths of an em."""

    dictionary: Dictionary
    widths: Sequence[float]
    running_counts: Sequence[float]  # how many entries are narrower than each width, and last, how many there are
    titles: tuple[float, ...]
    usual: WidthRange | None

    def could_fill(self, window: WidthRange) -> bool:
        """Whether this form is a plausible content for the gap."""
        if self.usual is None:
            return self.count(window) > 0
        return window.high >= self.usual.low and window.low <= self.usual.high

    def count(self, window: WidthRange) -> float:
        """How many entries fit as they stand or, if none does, after a title."""
        return self._between(*window) or sum(self._between(window.low - t, window.high - t) for t in self.titles)

    def _between(self, low: float, high: float) -> float:
        return self.running_counts[bisect_right(self.widths, high)] - self.running_counts[bisect_left(self.widths, low)]


def holds_names(source: DictionarySource) -> bool:
    """Whether a dictionary lists names. The user's own list is assumed to."""
    return not source.built_in or source.name in _NAMES


@functools.lru_cache(maxsize=64)
def forms_of(source: DictionarySource, metrics: Metrics) -> tuple[Form, ...]:
    """The forms of a dictionary, the usual ones first."""
    return tuple(_measured(source, dictionary, capitals, metrics) for dictionary, capitals in _spellings(source))


@functools.lru_cache(maxsize=32)
def _spellings(source: DictionarySource) -> tuple[tuple[Dictionary, bool], ...]:
    """Each spelling, and whether it is in capitals."""
    plain = load_spellings(source)
    capitals = [] if source.built_in and source.name in _FIXED_CASE else [each.map(_in_capitals) for each in plain]
    return (*((each, False) for each in plain), *((each, True) for each in capitals))


@functools.lru_cache(maxsize=32)
def _in_capitals(words: WordList) -> WordList:
    """Cached so that `surnames` and `full-names` share one list, and so its histogram."""
    return words.in_capitals()


def _measured(source: DictionarySource, dictionary: Dictionary, capitals: bool, metrics: Metrics) -> Form:
    histogram = histogram_of(dictionary, metrics)
    titles = sorted({metrics.width(title.upper() if capitals else title) for title in _TITLES if holds_names(source)})
    usual = None
    if source.built_in and source.name in _LONG_TAILED:
        tail = _CAPITALS_TAIL_SHARE if capitals else _TAIL_SHARE
        low, high = (histogram.quantile(share) * metrics.unit for share in (tail, 1 - tail))
        if titles and not capitals:
            high += titles[-1]
        usual = WidthRange(max(low, _SHORTEST_WORD_LETTERS * metrics.width("n")), high)
    # A memoryview bisects as quickly as a list, in a quarter of the space.
    widths = (histogram.widths * metrics.unit).data.cast("B").cast("d")
    running_counts = np.concatenate(([0.0], np.cumsum(histogram.counts))).data.cast("B").cast("d")
    return Form(dictionary, widths, running_counts, tuple(titles), usual)
