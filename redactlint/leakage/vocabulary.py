"""Tell everyday words from names, using the shipped word list."""

import bisect
import functools

import numpy as np
from numpy.typing import NDArray

from redactlint.leakage.catalog import stored_list

# The shipped list has no capitalised entries, but these are no one's secret either.
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_MONTHS = "january february april june july september october november december"
_ABBREVIATIONS = "mrs pdf www http https com org gov"
_COMMON_NAMES = 1000  # of each list
_UNLISTED_WORDS = frozenset(f"{_DAYS} {_MONTHS} {_ABBREVIATIONS}".split())


def is_common_word(word: str) -> bool:
    """Whether a lower-case word is ordinary English."""
    return word in _UNLISTED_WORDS or _is_listed("words", word)


def is_given_name(word: str) -> bool:
    return _is_listed("given-names", word.capitalize())


def is_surname(word: str) -> bool:
    return _is_listed("surnames", word.capitalize())


def is_common_name(word: str) -> bool:
    """Whether it is among the commonest given names or surnames. Nearly any short word is somebody's name."""
    return any(_is_listed(name, word.capitalize(), _COMMON_NAMES) for name in ("given-names", "surnames"))


def _is_listed(name: str, word: str, most: int | None = None) -> bool:
    if not word.isascii():
        return False
    words, wanted = _sorted_words(name, most), word.encode()
    position = bisect.bisect_left(words, wanted)
    return position < len(words) and bool(words[position] == wanted)


@functools.cache
def _sorted_words(name: str, most: int | None) -> NDArray[np.bytes_]:
    """A list's entries, or only the `most` that are commonest."""
    stored = stored_list(name)
    if most:
        stored = stored.take(np.sort(np.argsort(stored.weights, kind="stable")[-most:]))
    letters = np.array([min(ord(letter), 255) for letter in stored.alphabet], np.uint8)
    table = np.zeros((len(stored), len(stored.columns)), np.uint8)
    for position, column in enumerate(stored.columns):
        table[: len(column), position] = letters[column]
    return np.sort(table.view(f"S{table.shape[1]}").ravel())
