"""Group a dictionary's entries by their trace (the width and shifts left in the file), and measure what that tells."""

import math
from typing import NamedTuple

import numpy as np

from redactlint.leakage.catalog import Dictionary, entropy
from redactlint.leakage.histogram import Histogram, histogram_of
from redactlint.leakage.metrics import Metrics
from redactlint.leakage.ms_word import simulate

CELL_MILLIEMS = 600.0  # a monospace character's width, in thousandths of an em
TYPICAL_BEFORE = "A copy of the letter and its enclosures was sent to "
TYPICAL_AFTER = " on the day after the meeting was held at the office."
"""A full line of 10 pt type with a gap in its middle, on which Word is simulated where no other is given."""


class Measure(NamedTuple):
    """What a trace tells of the entry that left it."""

    bits: float
    guess_probability: float


def measure_width(dictionary: Dictionary, metrics: Metrics, resolution: float = 0) -> Measure:
    """What the width tells when rounded up to `resolution` thousandths of an em. 0 means the font's own units."""
    groups = histogram_of(dictionary, metrics)
    if resolution > metrics.unit:
        grains = np.ceil(groups.widths * metrics.unit / resolution - 1e-9).astype(np.int64)
        groups = Histogram.group(grains, groups.counts, groups.masses, groups.heaviest)
    return _measure_groups(groups)


def measure_remainder(dictionary: Dictionary, metrics: Metrics, resolution: float, period: float) -> Measure:
    """What the rounded width tells together with the width modulo `period`, which is exact to the font's own unit."""
    groups, units = histogram_of(dictionary, metrics), max(1, round(period / metrics.unit))
    keys = np.ceil(groups.widths * metrics.unit / resolution - 1e-9) * units + groups.widths % units
    return _measure_groups(Histogram.group(keys.astype(np.int64), groups.counts, groups.masses, groups.heaviest))


def _measure_groups(groups: Histogram) -> Measure:
    return Measure(entropy(groups.masses), min(1.0, float(groups.heaviest.sum() / groups.masses.sum())))


def measure_word(
    dictionary: Dictionary,
    metrics: Metrics,
    size: float,
    before: str = TYPICAL_BEFORE,
    after: str = TYPICAL_AFTER,
    draws: int = 500_000,
) -> Measure:
    """What the gap's width tells together with the shifts that Word puts on the rest of the line."""
    traces = simulate(dictionary, metrics, size, before, after, draws)
    heaviest = np.zeros(traces.groups.max() + 1)
    np.maximum.at(heaviest, traces.groups, traces.probabilities)
    bits = entropy(np.bincount(traces.groups, traces.masses).astype(float))
    if traces.draws:
        # A sample misses rare groups, so its entropy runs low. This is the Miller-Madow correction.
        bits += (len(heaviest) - 1) / (2 * traces.draws * math.log(2))
    return Measure(bits, min(1.0, float(heaviest.sum())))
