"""Evaluate the mark model: a sum of small decision trees, which `benchmarks/fit_marks.py` writes to `trees.json`.

Measures, thresholds and values are all whole numbers, so a score is the same on every machine. A score is in
thousandths of the natural logarithm of the odds that a patch is a mark.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from redactlint.locate.marks.measures import MEASURES
from redactlint.why import Why

LEAF = -1
_MOST_REASONS = 3


class Score(NamedTuple):
    total: int
    reasons: tuple[Why, ...]
    """The groups of measures that raised it most, the heaviest first."""


class Trees:
    def __init__(self, trees: Sequence[Sequence[Sequence[int]]]) -> None:
        """A tree is a list of nodes, its root first. A node is `[value, measure, threshold, low, high]`.

        From a node, a patch goes to the node numbered `high` if its measure exceeds the threshold, or else to `low`.
        A leaf has `LEAF` for a measure. An inner node's value is the mean of those below it.
        """
        sizes = [len(tree) for tree in trees]
        self._roots = np.cumsum([0, *sizes[:-1]])
        self._value, self._measure, self._threshold, low, high = np.array([n for tree in trees for n in tree]).T
        self._low, self._high = low + np.repeat(self._roots, sizes), high + np.repeat(self._roots, sizes)

    def score(self, measures: Sequence[int]) -> Score:
        """Each step down a tree changes the value, and that change is credited to the measure that decided it."""
        own, nodes = np.array(measures), self._roots
        credit = np.zeros(len(own), np.int64)
        while len(nodes := nodes[self._measure[nodes] != LEAF]):
            asked = self._measure[nodes]
            below = np.where(own[asked] > self._threshold[nodes], self._high[nodes], self._low[nodes])
            np.add.at(credit, asked, self._value[below] - self._value[nodes])
            nodes = below
        by_group: Counter[Why] = Counter()
        for measure, amount in zip(MEASURES.values(), credit.tolist(), strict=True):
            by_group[measure.group] += amount
        reasons = tuple(group for group, amount in by_group.most_common(_MOST_REASONS) if amount > 0)
        return Score(int(self._value[self._roots].sum() + credit.sum()), reasons)


@cache
def shipped_trees() -> Trees:
    model = json.loads(files(__package__).joinpath("trees.json").read_text(encoding="utf-8"))
    if model["measures"] != list(MEASURES):
        raise RuntimeError("trees.json was fitted to other measures; run benchmarks/fit_marks.py")
    return Trees(model["trees"])
