"""Boxes, matrices and the frame of a line of text."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

Point = tuple[float, float]
Matrix = tuple[float, float, float, float, float, float]
IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


def multiply(first: Matrix, then: Matrix) -> Matrix:
    """The matrix that applies `first` and then `then`."""
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return (a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m)


def invert(matrix: Matrix) -> Matrix | None:
    """The inverse, or None for a matrix that flattens the plane."""
    a, b, c, d, e, f = matrix
    det = a * d - b * c
    if abs(det) < 1e-18:
        return None
    return (d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det)


def apply(matrix: Matrix, x: float, y: float) -> Point:
    """Where the matrix takes a point."""
    a, b, c, d, e, f = matrix
    return (a * x + c * y + e, b * x + d * y + f)


class Box(NamedTuple):
    """An upright rectangle. It is empty when a side is negative."""

    x0: float
    y0: float
    x1: float
    y1: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> Box:
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def joining(cls, boxes: Iterable[Box]) -> Box:
        x0, y0, x1, y1 = zip(*boxes, strict=True)
        return cls(min(x0), min(y0), max(x1), max(y1))

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def empty(self) -> bool:
        return self.x1 < self.x0 or self.y1 < self.y0

    @property
    def area(self) -> float:
        x0, y0, x1, y1 = self
        return 0.0 if x1 < x0 or y1 < y0 else (x1 - x0) * (y1 - y0)

    @property
    def centre(self) -> Point:
        return ((self.x0 + self.x1) / 2, (self.y0 + self.y1) / 2)

    @property
    def corners(self) -> tuple[Point, ...]:
        return ((self.x0, self.y0), (self.x1, self.y0), (self.x1, self.y1), (self.x0, self.y1))

    def clipped(self, other: Box) -> Box:
        (x0, y0, x1, y1), (a, b, c, d) = self, other
        return _box((a if a > x0 else x0, b if b > y0 else y0, c if c < x1 else x1, d if d < y1 else y1))

    def grown(self, margin: float) -> Box:
        x0, y0, x1, y1 = self
        return _box((x0 - margin, y0 - margin, x1 + margin, y1 + margin))

    def meets(self, other: Box) -> bool:
        return self.x0 < other.x1 and other.x0 < self.x1 and self.y0 < other.y1 and other.y0 < self.y1

    def holds(self, point: Point) -> bool:
        return self.x0 <= point[0] <= self.x1 and self.y0 <= point[1] <= self.y1

    def contains(self, other: Box) -> bool:
        return self.x0 <= other.x0 and self.y0 <= other.y0 and other.x1 <= self.x1 and other.y1 <= self.y1

    def share_in(self, other: Box) -> float:
        """The part of this box's area that lies inside `other`."""
        area = self.area
        return self.clipped(other).area / area if area else float(other.holds(self.centre))

    def transformed(self, matrix: Matrix) -> Box:
        a, b, c, d, e, f = matrix
        if b == 0 and c == 0:
            x0, x1, y0, y1 = a * self.x0 + e, a * self.x1 + e, d * self.y0 + f, d * self.y1 + f
            if x1 < x0:
                x0, x1 = x1, x0
            return _box((x0, y1, x1, y0) if y1 < y0 else (x0, y0, x1, y1))
        return Box.around(apply(matrix, x, y) for x, y in self.corners)


_box: Callable[[tuple[float, float, float, float]], Box] = partial(tuple.__new__, Box)
"""Half the cost of `Box(...)`, for the methods that run for every object. Those avoid `min` and `max` for speed too."""

UNIT = Box(0.0, 0.0, 1.0, 1.0)


class Frame(NamedTuple):
    """The page turned so that a line of text runs along x."""

    cos: float
    sin: float

    @classmethod
    def along(cls, dx: float, dy: float) -> Frame:
        """The frame whose x axis points along (dx, dy). Nearly equal directions give equal frames."""
        if dy == 0 and dx >= 0:
            return UPRIGHT
        angle = math.radians(round(math.degrees(math.atan2(dy, dx)), 2))
        return cls(round(math.cos(angle), 12) + 0.0, round(math.sin(angle), 12) + 0.0)

    @property
    def square(self) -> bool:
        """Whether the frame's axes lie along the page's."""
        return self.cos == 0 or self.sin == 0

    @property
    def from_page(self) -> Matrix:
        return (self.cos, -self.sin, self.sin, self.cos, 0.0, 0.0)

    @property
    def to_page(self) -> Matrix:
        return (self.cos, self.sin, -self.sin, self.cos, 0.0, 0.0)

    def box_of(self, points: Iterable[Point]) -> Box:
        """The box, in this frame, around points on the page."""
        matrix = self.from_page
        return Box.around(apply(matrix, x, y) for x, y in points)

    def corners_of(self, box: Box) -> tuple[Point, ...]:
        """The corners, on the page, of a box in this frame."""
        return tuple(apply(self.to_page, x, y) for x, y in box.corners)


UPRIGHT = Frame(1.0, 0.0)
