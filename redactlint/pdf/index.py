"""Find the things near a box without looking at all of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Generic, TypeVar

from redactlint.pdf.geometry import Box

T = TypeVar("T")
_Cell = tuple[int, int]

_CELL_WIDTH, _CELL_HEIGHT = 96.0, 16.0
_MOST_CELLS = 64
_WORTH_A_GRID = 24
"""With fewer things or fewer questions than this, looking at all of them costs less than building the grid."""


class BoxIndex(Generic[T]):
    """A grid of buckets. Things that span many cells are kept apart and always looked at."""

    def __init__(self, items: Iterable[tuple[Box, T]]) -> None:
        self._items = list(items)
        self._asked = 0

    @cached_property
    def _grid(self) -> tuple[dict[_Cell, list[int]], list[int]]:
        """The positions of the things in each cell, and of the large ones."""
        buckets: dict[_Cell, list[int]] = defaultdict(list)
        large = []
        for position, (box, _) in enumerate(self._items):
            cells = _cells(box)
            if cells is None:
                large.append(position)
            for cell in cells or ():
                buckets[cell].append(position)
        return buckets, large

    def near(self, box: Box) -> list[T]:
        """The things whose boxes touch `box`, in the order they were given."""
        self._asked += 1
        cells = _cells(box) if min(self._asked, len(self._items)) > _WORTH_A_GRID else None
        if cells is None:
            items = self._items
        else:
            buckets, large = self._grid
            positions = set(large)
            for cell in cells:
                positions.update(buckets.get(cell, ()))
            items = [self._items[position] for position in sorted(positions)]
        x0, y0, x1, y1 = box
        return [item for (a, b, c, d), item in items if a <= x1 and x0 <= c and b <= y1 and y0 <= d]


def _cells(box: Box) -> list[_Cell] | None:
    x0, y0, x1, y1 = box
    if not ((x1 - x0) / _CELL_WIDTH + 1) * ((y1 - y0) / _CELL_HEIGHT + 1) <= _MOST_CELLS or x1 < x0 or y1 < y0:
        return None
    rows = range(int(y0 // _CELL_HEIGHT), int(y1 // _CELL_HEIGHT) + 1)
    return [(column, row) for column in range(int(x0 // _CELL_WIDTH), int(x1 // _CELL_WIDTH) + 1) for row in rows]
