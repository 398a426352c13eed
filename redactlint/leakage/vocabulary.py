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
_UNLISTED_WORDS = frozenset(f"{_DAYS} {_MONTHS} {_ABBREVIATIONS}".split())


def is_common_word(word: str) -> bool:
    """Whether a lower-case word is ordinary English."""
    if word in _UNLISTED_WORDS:
        return True
    if not word.isascii():
        return False
    words, wanted = _sorted_words(), word.encode()
    position = bisect.bisect_left(words, wanted)
    return position < len(words) and bool(words[position] == wanted)


@functools.cache
def _sorted_words() -> NDArray[np.bytes_]:
    stored = stored_list("words")
    letters = np.array([min(ord(letter), 255) for letter in stored.alphabet], np.uint8)
    table = np.zeros((len(stored), len(stored.columns)), np.uint8)
    for position, column in enumerate(stored.columns):
        table[: len(column), position] = letters[column]
    return np.sort(table.view(f"S{table.shape[1]}").ravel())
