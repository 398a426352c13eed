"""An approximation of Word's line layout: enough to measure what its shifts leak, not to recover a name.

Word places glyphs on whole pixels, while the PDF advances by widths rounded to thousandths of an em. Word adds up
the difference, and when that passes a threshold it writes a shift and starts the sum again.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from redactlint.leakage.catalog import Dictionary, Pattern
from redactlint.leakage.metrics import Metrics
from redactlint.leakage.schemes import word_pixel
from redactlint.leakage.wordlist import Floats, Integers, WordList

_SHIFT_THRESHOLD_MILLIEMS = 3.0  # thousandths of an em
_HASH_MULTIPLIER = 0x2545F4914F6CDD1D
_STATE_STEPS_PER_UNIT = 4096  # pen positions are rounded to this fraction before they are hashed
_SEED = 0


class Traces(NamedTuple):
    """For each simulated candidate: the number of the trace that it leaves, its share, and its own probability."""

    groups: Integers
    masses: Floats
    probabilities: Floats
    draws: int | None  # how many were drawn, if they are a sample


class _Font(NamedTuple):
    metrics: Metrics
    pixel: float

    def advances(self, letters: tuple[str, ...] | str) -> tuple[Floats, Floats]:
        """Each letter's true width in pixels, and the width in thousandths that the PDF states."""
        design = self.metrics.design or self.metrics
        true = design.units(letters) * design.unit
        return true / self.pixel, np.floor(true + 0.5)


@dataclass
class _Pens:
    """The pen position on each candidate's line."""

    exact: Floats  # the running total of true widths, in pixels
    settled: Floats
    """Where the PDF's pen would be if shifts were not rounded. Word's sum is the distance from here to its own pen."""
    written: Floats  # where the PDF's pen is

    @classmethod
    def join(cls, parts: list[_Pens]) -> _Pens:
        return cls(
            np.concatenate([part.exact for part in parts]),
            np.concatenate([part.settled for part in parts]),
            np.concatenate([part.written for part in parts]),
        )

    def states(self) -> Integers:
        """A hash of each line's state. Lines in the same state get the same shifts from here on."""
        keys = np.zeros(len(self.exact), np.int64)
        for values in (self.exact, self.settled, self.written):
            keys *= _HASH_MULTIPLIER
            keys += np.rint(values * _STATE_STEPS_PER_UNIT).astype(np.int64)
        return keys

    def select(self, indexes: Integers) -> _Pens:
        return _Pens(self.exact[indexes], self.settled[indexes], self.written[indexes])

    def advance(self, count: int, true: Floats | float, stated: Floats | float, pixel: float) -> Floats:
        """Set one glyph on the first `count` lines, and return the shift after it on each."""
        exact, settled, written = self.exact[:count], self.settled[:count], self.written[:count]
        exact += true
        settled += stated
        drift: Floats = np.rint(exact)
        drift *= pixel
        drift -= settled
        drift *= np.abs(drift) > _SHIFT_THRESHOLD_MILLIEMS  # a mask: drift up to the threshold gives no shift
        settled += drift
        shifts: Floats = np.rint(drift, out=drift)
        written += stated
        written += shifts
        return shifts


def simulate(dictionary: Dictionary, metrics: Metrics, size: float, before: str, after: str, draws: int) -> Traces:
    """Typeset each entry between two texts. A product of lists is represented by `draws` of its entries."""
    font = _Font(metrics, word_pixel(size))
    start = _Pens(np.zeros(1), np.zeros(1), np.zeros(1))
    for true, stated in zip(*font.advances(before), strict=True):
        start.advance(1, true, stated, font.pixel)
    total = dictionary.masses.sum()
    if len(dictionary.patterns) == 1 and len(dictionary.patterns[0]) == 1:
        words = dictionary.patterns[0][0]
        pens = start.select(np.zeros(len(words), np.int64))
        _set_words(pens, words, font)
        return Traces(_trace(pens, after, font), words.weights / total, words.weights / total, None)
    random = np.random.default_rng(_SEED)
    samples = [
        _set_sample(start, pattern, round(draws * mass / total), font, random)
        for pattern, mass in zip(dictionary.patterns, dictionary.masses, strict=True)
    ]
    groups = _trace(_Pens.join([pens for pens, _ in samples]), after, font)
    probabilities = np.concatenate([weights for _, weights in samples]) / total
    return Traces(groups, np.full(len(groups), 1 / len(groups)), probabilities, len(groups))


def _set_words(pens: _Pens, words: WordList, font: _Font) -> None:
    true, stated = font.advances(words.alphabet)
    for column in words.columns:
        pens.advance(len(column), true.take(column), stated.take(column), font.pixel)


def _set_sample(
    start: _Pens, pattern: Pattern, count: int, font: _Font, random: np.random.Generator
) -> tuple[_Pens, Floats]:
    """Draw each part at even steps through its weights, and shuffle the lines between parts to pair them freely."""
    pens, weights = start.select(np.zeros(count, np.int64)), np.ones(count)
    for part in pattern:
        order = random.permutation(count)
        cumulative = np.cumsum(part.weights)
        drawn = part.take(np.searchsorted(cumulative, (np.arange(count) + 0.5) / max(count, 1) * cumulative[-1]))
        pens, weights = pens.select(order), weights[order] * drawn.weights
        _set_words(pens, drawn, font)
    return pens, weights


def _trace(pens: _Pens, after: str, font: _Font) -> Integers:
    """A group number for each line. Lines share one if the gap's width and every shift after it are the same."""
    # Most candidates leave the gap in the same state as some other, so the rest is set once for each state.
    distinct, states = np.unique(pens.states(), return_inverse=True)
    examples = np.empty(len(distinct), np.int64)
    examples[states] = np.arange(len(states))
    pens = pens.select(examples)
    keys = pens.written.astype(np.int64)
    for true, stated in zip(*font.advances(after), strict=True):
        keys *= _HASH_MULTIPLIER
        keys += pens.advance(len(keys), true, stated, font.pixel).astype(np.int64)
    return np.unique(keys, return_inverse=True)[1][states]
