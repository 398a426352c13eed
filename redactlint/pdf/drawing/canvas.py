"""A page drawn on the pixel grid of one of its images, so that a scan's pixels come out as they are."""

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

_INSET_PIXELS = 0.02
_SQUARE_PIXEL_RATIO = 1.1  # a pixel whose sides differ by more is drawn as several square ones


@dataclass(frozen=True)
class Canvas:
    """A pixel grid whose x axis runs along the print and whose y axis runs down the page."""

    from_page: Matrix
    width: int
    height: int

    @classmethod
    def over(cls, image: Image, page: Box, along: Frame) -> Canvas | None:
        """The image's pixel grid, extended over the page. None if it is degenerate or would be too large."""
        a, b, c, d, e, f = from_pixels(image.ctm, image.pixels)
        steps = [(a, b), (-a, -b), (c, d), (-c, -d)]
        right = max(steps, key=lambda step: (step[0] * along.cos + step[1] * along.sin) / (math.hypot(*step) or 1))
        down = max(steps, key=lambda step: (step[0] * along.sin - step[1] * along.cos) / (math.hypot(*step) or 1))
        finest = min(math.hypot(*right), math.hypot(*down))
        if not finest:
            return None
        if max(math.hypot(*right), math.hypot(*down)) > _SQUARE_PIXEL_RATIO * finest:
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
        """The size of a pixel on the page."""
        return math.hypot(*self.to_page[:2])

    def point(self, column: float, row: float) -> Point:
        return apply(self.to_page, column, row)

    def part(self, left: int, top: int, right: int, bottom: int) -> Canvas:
        return Canvas(multiply(self.from_page, (1, 0, 0, 1, -left, -top)), right - left, bottom - top)

    def draw(self, renderer: Renderer, *, images_only: bool) -> Pixels:
        """Rows of blue, green, red and an unused byte."""
        display = renderer.display
        with without([*display.texts, *display.paths] if images_only else []), _inset(display.images):
            return render_onto(display.page, self.from_page, self.width, self.height, annotations=False)


def inward(width: int, height: int) -> Matrix:
    """A matrix that shrinks an image slightly. PDFium rounds edges outward, so any rounding error would stretch it."""
    across, down = _INSET_PIXELS / max(width, 1), _INSET_PIXELS / max(height, 1)
    return (1 - 2 * across, 0, 0, 1 - 2 * down, across, down)


@contextmanager
def _inset(images: list[PageObject]) -> Iterator[None]:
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
