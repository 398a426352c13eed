"""A weighted list of entries, laid out so that NumPy can measure all of them in a few passes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class WordList:
    """Entries from longest to shortest, stored by letter position, with no Python object for an entry."""

    alphabet: tuple[str, ...]
    columns: tuple[NDArray[np.unsignedinteger[Any]], ...]
    """Column j indexes the alphabet for letter j of every entry that has one: these are always the first entries."""
    weights: Floats

    @classmethod
    def of(cls, weights: Mapping[str, float]) -> WordList:
        """Build a list from entries and their weights. No entry may be empty."""
        entries = sorted(sorted(weights), key=len, reverse=True)
        points = np.frombuffer("".join(entries).encode("utf-32-le"), np.uint32)
        alphabet = np.flatnonzero(np.bincount(points))
        codes = np.searchsorted(alphabet, points).astype(np.min_scalar_type(len(alphabet) - 1))
        lengths = np.array([len(entry) for entry in entries])
        starts = np.cumsum(lengths) - lengths
        columns = tuple(codes[starts[lengths > position] + position] for position in range(lengths[0]))
        return cls(tuple(map(chr, alphabet.tolist())), columns, np.array([weights[entry] for entry in entries], float))

    @classmethod
    def load(cls, path: Path) -> WordList:
        """Read a list that `scripts/build_dictionaries.py` saved."""
        with np.load(path) as stored:
            columns = np.split(stored["codes"], np.cumsum(stored["heights"])[:-1])
            return cls(tuple(map(chr, stored["alphabet"].tolist())), tuple(columns), stored["weights"].astype(float))

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        return f"<WordList of {len(self)}>"

    def in_capitals(self) -> WordList:
        return replace(self, alphabet=tuple(char.upper() for char in self.alphabet))

    def uniform(self) -> WordList:
        """The same entries, all equally likely."""
        return replace(self, weights=np.ones(len(self)))

    def take(self, indexes: Integers) -> WordList:
        """The entries at `indexes`, which ascend and may repeat."""
        columns = tuple(column[indexes[: np.searchsorted(indexes, len(column))]] for column in self.columns)
        return replace(self, columns=columns, weights=self.weights[indexes])

    def totals(self, values: Integers) -> Integers:
        """For each entry, the sum of its letters' values, which are given in the alphabet's order."""
        totals, narrow = np.zeros(len(self), np.int32), values.astype(np.int32)
        for column in self.columns:
            totals[: len(column)] += narrow.take(column, mode="clip")  # No code is out of range, so skip the check.
        return totals.astype(np.int64)
