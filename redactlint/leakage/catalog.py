"""Load dictionaries. Those too large to list, such as every given name with every surname, stay as products."""

from __future__ import annotations

import functools
import math
import string
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from redactlint.leakage.dictionaries import DictionarySource
from redactlint.leakage.tables import DATA
from redactlint.leakage.wordlist import Floats, WordList

Pattern = tuple[WordList, ...]
"""Lists whose entries are joined, one from each in turn, in every combination. The weights multiply."""

_PRONOUNS = "he him his himself she her hers herself they them their theirs themselves"


@dataclass(frozen=True, eq=False)
class Dictionary:
    """The entries of some patterns. It hashes by identity, so that it is a cheap cache key."""

    patterns: tuple[Pattern, ...]

    @property
    def entries(self) -> int:
        return sum(math.prod(map(len, pattern)) for pattern in self.patterns)

    @property
    def masses(self) -> Floats:
        """Each pattern's total weight."""
        return np.array([math.prod(part.weights.sum() for part in pattern) for pattern in self.patterns])

    @property
    def entropy(self) -> float:
        """The entropy in bits, which is the most that any gap can leak."""
        within = [sum(entropy(part.weights) for part in pattern) for pattern in self.patterns]
        return entropy(self.masses) + float(np.average(within, weights=self.masses))

    def map(self, change: Callable[[WordList], WordList]) -> Dictionary:
        """A copy with `change` applied to each list. Lists that patterns share stay shared."""
        changed = functools.cache(change)
        return Dictionary(tuple(tuple(map(changed, pattern)) for pattern in self.patterns))


def entropy(weights: Floats) -> float:
    """The entropy in bits of weights that need not add up to one."""
    shares = weights[weights > 0] / weights.sum()
    return max(0.0, float(-(shares * np.log2(shares)).sum()))


@functools.lru_cache(maxsize=32)
def load(source: DictionarySource) -> Dictionary:
    """A source's entries, as they are listed."""
    if source.built_in:
        return Dictionary(_built_in(source.name))
    return _weighted([name.full for name, _ in source.entries], source)


def load_spellings(source: DictionarySource) -> list[Dictionary]:
    """The dictionary as listed and, for the user's own list, in each other spelling, such as by surname alone."""
    if source.built_in:
        return [load(source)]
    spellings = dict.fromkeys(zip(*(name.spellings() for name, _ in source.entries), strict=True))
    return [_weighted(texts, source) for texts in spellings]


def _weighted(texts: Sequence[str], source: DictionarySource) -> Dictionary:
    """A dictionary of `texts`, one for each of the source's entries. The weights of equal texts add up."""
    weights: defaultdict[str, float] = defaultdict(float)
    for text, entry in zip(texts, source.entries, strict=True):
        weights[text] += entry.weight
    return Dictionary(((WordList.of(weights),),))


def _built_in(name: str) -> tuple[Pattern, ...]:
    match name:
        case "initial-surnames":
            return ((_listed(*(f"{letter}. " for letter in string.ascii_uppercase)), stored_list("surnames")),)
        case "full-names":
            return ((stored_list("given-names"), _listed(" "), stored_list("surnames")),)
        case "acronyms":
            capital = _listed(*string.ascii_uppercase)
            return tuple((capital,) * length for length in range(2, 6))
        case "strings":
            first, rest = _listed(*string.ascii_letters), _listed(*string.ascii_lowercase)
            return tuple((first,) + (rest,) * (length - 1) for length in range(3, 17))
        case "pronouns":
            return ((_listed(*_PRONOUNS.split(), *_PRONOUNS.title().split()),),)
        case "nationalities":
            lines = (DATA / "nationalities.txt").read_text(encoding="utf-8").splitlines()
            return ((_listed(*(entry for line in lines for entry in line.split(", "))),),)
        case _:
            return ((stored_list(name),),)


@functools.cache
def stored_list(name: str) -> WordList:
    """One of the lists that ship in `data`."""
    return WordList.load(DATA / f"{name}.npz")


def _listed(*entries: str) -> WordList:
    return WordList.of(dict.fromkeys(entries, 1.0))
