"""A dictionary's entries grouped by their width in one font."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from redactlint.leakage.catalog import Dictionary, Pattern
from redactlint.leakage.metrics import Metrics
from redactlint.leakage.wordlist import Floats, Integers, WordList

_MOST_DIRECT_WIDTHS = 128  # a histogram with more is convolved by FFT
_HEAVIEST_WIDTHS = 128  # of each histogram are tried when looking for a group's heaviest pair
_FFT_NOISE_SHARE = 1e-13  # of the greatest mass


@dataclass(frozen=True, eq=False)
class Histogram:
    """The widths that occur, ascending, with the number, total weight and greatest weight of the entries of each."""

    widths: Integers
    counts: Floats
    masses: Floats
    heaviest: Floats

    @classmethod
    def group(cls, widths: Integers, counts: Floats | None, masses: Floats, heaviest: Floats) -> Histogram:
        """Merge the rows that have the same width. Without `counts`, each row is one entry."""
        totals = np.bincount(widths, masses).astype(float)
        greatest = np.zeros(len(totals))
        np.maximum.at(greatest, widths, heaviest)
        present = np.flatnonzero(totals)
        return cls(present, np.bincount(widths, counts)[present].astype(float), totals[present], greatest[present])

    def followed_by(self, other: Histogram) -> Histogram:
        """The histogram of every entry here joined to every entry of `other`, by convolution."""
        few, many = sorted((self, other), key=lambda histogram: len(histogram.widths))
        if len(few.widths) <= _MOST_DIRECT_WIDTHS:
            return Histogram.group(
                np.add.outer(few.widths, many.widths).ravel(),
                np.outer(few.counts, many.counts).ravel(),
                np.outer(few.masses, many.masses).ravel(),
                np.outer(few.heaviest, many.heaviest).ravel(),
            )
        counts = np.rint(_convolve(few._dense(few.counts), many._dense(many.counts)))
        masses = _convolve(few._dense(few.masses), many._dense(many.masses))
        present = np.flatnonzero((counts > 0) & (masses > _FFT_NOISE_SHARE * masses.max()))
        counts, masses = counts[present], masses[present]
        # There is no fast convolution for a maximum. A group's heaviest pair nearly always has one heavy half,
        # and elsewhere the group's mean weight is a lower bound that is exact for uniform weights.
        heaviest = np.maximum(few._heaviest_pairs(many), many._heaviest_pairs(few))[present]
        return Histogram(present, counts, masses, np.maximum(heaviest, masses / counts))

    def quantile(self, share: float) -> int:
        """The width that this share of the weight does not exceed."""
        cumulative = np.cumsum(self.masses)
        return int(self.widths[np.searchsorted(cumulative, share * cumulative[-1])])

    def _dense(self, values: Floats) -> Floats:
        dense = np.zeros(self.widths[-1] + 1)
        dense[self.widths] = values
        return dense

    def _heaviest_pairs(self, other: Histogram) -> Floats:
        dense = other._dense(other.heaviest)
        result = np.zeros(self.widths[-1] + len(dense))
        for index in np.argsort(self.heaviest, kind="stable")[-_HEAVIEST_WIDTHS:]:
            window = result[self.widths[index] : self.widths[index] + len(dense)]
            np.maximum(window, dense * self.heaviest[index], out=window)
        return result


@functools.lru_cache(maxsize=256)
def histogram_of(dictionary: Dictionary, metrics: Metrics) -> Histogram:
    """The widths of a whole dictionary, in the font's units."""
    known: dict[Pattern, Histogram] = {}
    for pattern in dictionary.patterns:
        # A pattern often extends the one before it, as the lengths of `strings` do.
        for end, part in enumerate(pattern, 1):
            if pattern[:end] not in known:
                last = list_histogram(part, metrics)
                known[pattern[:end]] = known[pattern[: end - 1]].followed_by(last) if end > 1 else last
    parts = [known[pattern] for pattern in dictionary.patterns]
    if len(parts) == 1:
        return parts[0]
    return Histogram.group(
        np.concatenate([part.widths for part in parts]),
        np.concatenate([part.counts for part in parts]),
        np.concatenate([part.masses for part in parts]),
        np.concatenate([part.heaviest for part in parts]),
    )


@functools.lru_cache(maxsize=64)
def list_histogram(words: WordList, metrics: Metrics) -> Histogram:
    """The widths of one list, which several dictionaries may share."""
    return Histogram.group(words.totals(metrics.units(words.alphabet)), None, words.weights, words.weights)


def _convolve(first: Floats, second: Floats) -> Floats:
    length = len(first) + len(second) - 1
    padded = 1 << length.bit_length()
    return np.fft.irfft(np.fft.rfft(first, padded) * np.fft.rfft(second, padded), padded)[:length]
