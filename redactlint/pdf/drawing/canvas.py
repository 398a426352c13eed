"""A page drawn on the pixel grid of one of its pictures, so that a scan's pixels come out as they are."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_float
from dataclasses import dataclass
from functools import cached_property

from redactlint.pdf.drawing import native
from redactlint.pdf.drawing.display_list import IMAGE, PageObject, own_matrix
from redactlint.pdf.drawing.raster import MOST_PIXELS, Pixels, render_onto, without
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import IDENTITY, Box, Frame, Matrix, Point, apply, invert, multiply
from redactlint.pdf.reading.model import Image

_INWARD = 0.02
"""Pixels."""
_SQUARE = 1.1
"""The ratio of a pixel's sides beyond which it is drawn as several square ones."""


@dataclass(frozen=True)
class Canvas:
    """Columns run along the print, and rows down the page."""

    from_page: Matrix
    width: int
    height: int

    @classmethod
    def over(cls, image: Image, page: Box, along: Frame) -> Canvas | None:
        """None if the page would be too large to draw so finely."""
        a, b, c, d, e, f = from_pixels(image.ctm, image.pixels)
        steps = [(a, b), (-a, -b), (c, d), (-c, -d)]
        right = max(steps, key=lambda step: (step[0] * along.cos + step[1] * along.sin) / (math.hypot(*step) or 1))
        down = max(steps, key=lambda step: (step[0] * along.sin - step[1] * along.cos) / (math.hypot(*step) or 1))
        finest = min(math.hypot(*right), math.hypot(*down))
        if not finest:
            return None
        if max(math.hypot(*right), math.hypot(*down)) > _SQUARE * finest:
            right, down = ((x * finest / math.hypot(x, y), y * finest / math.hypot(x, y)) for x, y in (right, down))
        if (from_page := invert((*right, *down, e, f))) is None:
            return None
        sheet = page.transformed(from_page)
        left, top = round(sheet.x0), round(sheet.y0)
        canvas = cls(multiply(from_page, (1, 0, 0, 1, -left, -top)), round(sheet.x1) - left, round(sheet.y1) - top)
        return canvas if 0 < canvas.width * canvas.height <= 2 * MOST_PIXELS else None

    @cached_property
    def to_page(self) -> Matrix:
        return invert(self.from_page) or IDENTITY

    @property
    def pixel(self) -> float:
        """Its size on the page."""
        return math.hypot(*self.to_page[:2])

    def point(self, column: float, row: float) -> Point:
        return apply(self.to_page, column, row)

    def part(self, left: int, top: int, right: int, bottom: int) -> Canvas:
        return Canvas(multiply(self.from_page, (1, 0, 0, 1, -left, -top)), right - left, bottom - top)

    def draw(self, renderer: Renderer, *, images_only: bool) -> Pixels:
        """Rows of blue, green, red and a byte that means nothing."""
        display = renderer.display
        with without(each for each in (*display.texts, *display.paths) if images_only), _drawn_in(display.images):
            return render_onto(display.page, self.from_page, self.width, self.height, annotations=False)


def inward(width: int, height: int) -> Matrix:
    """Draws an image's edges in a little. PDFium rounds them outward, and so stretches it for the least error."""
    across, down = _INWARD / max(width, 1), _INWARD / max(height, 1)
    return (1 - 2 * across, 0, 0, 1 - 2 * down, across, down)


@contextmanager
def _drawn_in(images: list[PageObject]) -> Iterator[None]:
    placed = {each: own_matrix(each.handle) for each in images if each.kind == IMAGE}
    for each, matrix in placed.items():
        native.set_matrix(each.handle, (c_float * 6)(*multiply(inward(*each.pixels()), matrix)))
    try:
        yield
    finally:
        for each, matrix in placed.items():
            native.set_matrix(each.handle, (c_float * 6)(*matrix))


def from_pixels(ctm: Matrix, size: tuple[int, int]) -> Matrix:
    """From an image's columns and rows to the page."""
    return multiply((1 / size[0], 0, 0, -1 / size[1], 0, 1), ctm)
