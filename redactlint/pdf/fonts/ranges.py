"""Look-up in ranges of integers, at a cost that does not grow with how wide a file declares them."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

T = TypeVar("T")


class Ranges(Generic[T]):
    """Values for inclusive ranges of keys. Where ranges overlap, the later one wins."""

    def __init__(self, ranges: Sequence[tuple[int, int, T]]) -> None:
        self._ranges = ranges
        self._starts: list[int] = []
        self._pieces: list[tuple[int, int]] = []  # last key, index of the range that applies
        waiting = sorted(((low, index) for index, (low, high, _) in enumerate(ranges) if low <= high), reverse=True)
        active: list[int] = []
        key = 0
        while waiting or active:
            if not active:
                key = waiting[-1][0]
            while waiting and waiting[-1][0] <= key:
                heapq.heappush(active, -waiting.pop()[1])
            last = ranges[-active[0]][1]
            if waiting:
                last = min(last, waiting[-1][0] - 1)
            self._starts.append(key)
            self._pieces.append((last, -active[0]))
            key = last + 1
            while active and ranges[-active[0]][1] < key:
                heapq.heappop(active)

    def __bool__(self) -> bool:
        return bool(self._starts)

    def find(self, key: int) -> tuple[T, int] | None:
        """The value of the range that holds `key`, and how far into that range the key is."""
        position = bisect_right(self._starts, key) - 1
        if position < 0 or key > self._pieces[position][0]:
            return None
        low, _, value = self._ranges[self._pieces[position][1]]
        return value, key - low

    def __iter__(self) -> Iterator[int]:
        """Every key, in order. There may be billions, so callers take only as many as they can use."""
        for start, (last, _) in zip(self._starts, self._pieces, strict=True):
            yield from range(start, last + 1)
