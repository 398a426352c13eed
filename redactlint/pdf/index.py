"""Find the things near a box without looking at all of them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

from redactlint.pdf.arrays import np
from redactlint.pdf.geometry import Box

if TYPE_CHECKING:
    from numpy.typing import NDArray

T = TypeVar("T")
Positions: TypeAlias = "NDArray[np.intp]"

_FEWEST_ARRAY_BOXES = 48  # with fewer, a Python loop is quicker than NumPy
_FEWEST_TILED_BOXES = 4096  # with fewer, testing the whole array is quicker than tiles
_TILE_BOXES = 64
_MOST_SWEPT_BOXES = 200  # up to this many, overlaps are found without NumPy


class BoxIndex(Generic[T]):
    """Boxes in an array. A large set is packed into tiles of neighbours, so that a query searches only a few tiles."""

    def __init__(self, items: Iterable[tuple[Box, T]]) -> None:
        self._boxes, self._items = list[Box](), list[T]()
        for box, item in items:
            self._boxes.append(box)
            self._items.append(item)

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    @cached_property
    def _edges(self) -> NDArray[np.float64]:
        """A column for each box, with its far edges negated, so that one comparison tests all four."""
        numbers = np.fromiter(chain.from_iterable(self._boxes), np.float64, 4 * len(self._items))
        return np.ascontiguousarray(numbers.reshape(-1, 4).T * [[1], [1], [-1], [-1]])

    @cached_property
    def _tiles(self) -> tuple[list[Positions], NDArray[np.float64]]:
        tiles = list(self._packed(np.arange(len(self._items))))
        return tiles, np.stack([np.fmin.reduce(self._edges[:, tile], axis=1) for tile in tiles], axis=1)

    def near(self, box: Box) -> list[T]:
        """The things whose boxes touch `box`, in the order they were given."""
        x0, y0, x1, y1 = box
        if len(self._items) < _FEWEST_ARRAY_BOXES:
            pairs = zip(self._boxes, self._items, strict=False)
            return [item for (a, b, c, d), item in pairs if a <= x1 and x0 <= c and b <= y1 and y0 <= d]
        return [self._items[position] for position in self._touching(np.array([[x1], [y1], [-x0], [-y0]])).tolist()]

    def overlapping(self, positions: Iterable[int], most: int) -> Iterator[tuple[int, list[int]]]:
        """Each of `positions` whose box overlaps others, with the positions of the first `most` of those."""
        if len(self._items) <= _MOST_SWEPT_BOXES:
            pairs = self._swept()
            yield from ((each, sorted(pairs[each])[:most]) for each in positions if each in pairs)
            return
        for tile in self._packed(np.fromiter(positions, np.intp)):
            reach = -self._edges[:, tile][[2, 3, 0, 1]]
            around = self._touching(np.fmax.reduce(reach, axis=1)[:, None])
            overlaps = (self._edges[:, None, around] < reach[..., None]).all(axis=0) & (around != tile[:, None])
            for row in np.flatnonzero(overlaps.any(axis=1)).tolist():
                yield int(tile[row]), around[overlaps[row]][:most].tolist()

    def _swept(self) -> dict[int, list[int]]:
        """Every overlap, found by sweeping up the page."""
        pairs, reaching = defaultdict[int, list[int]](list), list[tuple[Box, int]]()
        for position, box in sorted(enumerate(self._boxes), key=lambda each: each[1].y0):
            reaching = [each for each in reaching if each[0].y1 > box.y0]
            for other in (other for its, other in reaching if box.meets(its)):
                pairs[position].append(other)
                pairs[other].append(position)
            reaching.append((box, position))
        return pairs

    def _touching(self, reach: NDArray[np.float64]) -> Positions:
        if len(self._items) < _FEWEST_TILED_BOXES:
            return np.flatnonzero((self._edges <= reach).all(axis=0))
        tiles, bounds = self._tiles
        met = np.flatnonzero((bounds <= reach).all(axis=0)).tolist()
        inside = np.concatenate([tiles[each] for each in met] or [tiles[0]])
        return np.sort(inside[(self._edges[:, inside] <= reach).all(axis=0)])

    def _packed(self, positions: Positions) -> Iterator[Positions]:
        """Sort the boxes into horizontal strips, and cut each strip into tiles."""
        across, up = self._edges[:2, positions] - self._edges[2:, positions]
        by_height, strip = np.argsort(up), _TILE_BOXES * max(1, math.isqrt(len(positions) // _TILE_BOXES))
        for start in range(0, len(positions), strip):
            own = by_height[start : start + strip]
            own = positions[own[np.argsort(across[own])]]
            yield from (own[first : first + _TILE_BOXES] for first in range(0, len(own), _TILE_BOXES))
