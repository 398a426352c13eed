"""Find the things near a box without looking at all of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from redactlint.pdf.geometry import Box

T = TypeVar("T")

_CELL_WIDTH, _CELL_HEIGHT = 96.0, 16.0
_MOST_CELLS = 64


class BoxIndex(Generic[T]):
    """A grid of buckets. Things that span many cells are kept apart and always looked at."""

    def __init__(self, items: Iterable[tuple[Box, T]]) -> None:
        self._items = list(items)
        self._cells: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._large: list[int] = []
        for position, (box, _) in enumerate(self._items):
            cells = _cells(box)
            if cells is None:
                self._large.append(position)
            for cell in cells or ():
                self._cells[cell].append(position)

    def near(self, box: Box) -> list[T]:
        """The things whose boxes touch `box`, in the order they were given."""
        cells = _cells(box) if len(self._items) > 8 else None
        if cells is None:
            items = self._items
        else:
            positions = set(self._large)
            for cell in cells:
                positions.update(self._cells.get(cell, ()))
            items = [self._items[position] for position in sorted(positions)]
        x0, y0, x1, y1 = box
        return [item for (a, b, c, d), item in items if a <= x1 and x0 <= c and b <= y1 and y0 <= d]


def _cells(box: Box) -> list[tuple[int, int]] | None:
    x0, y0, x1, y1 = box
    if not ((x1 - x0) / _CELL_WIDTH + 1) * ((y1 - y0) / _CELL_HEIGHT + 1) <= _MOST_CELLS or x1 < x0 or y1 < y0:
        return None
    rows = range(int(y0 // _CELL_HEIGHT), int(y1 // _CELL_HEIGHT) + 1)
    return [(column, row) for column in range(int(x0 // _CELL_WIDTH), int(x1 // _CELL_WIDTH) + 1) for row in rows]
