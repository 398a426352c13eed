"""Where the characters of a page's copied text stand."""

from __future__ import annotations

import ctypes
import math

import pypdfium2

from redactlint.pdf.drawing import native
from redactlint.pdf.geometry import Box, Matrix, Point


class Letters:
    """Each method takes a position in the text that `layer` gives."""

    def __init__(self, layer: pypdfium2.PdfTextPage) -> None:
        self._layer, self._numbers = layer.raw, (ctypes.c_float * 6)()

    def matrix(self, position: int) -> Matrix:
        """From its ems to the page; all zeros for a character that the viewer added."""
        index = native.letter_index(self._layer, position)
        size = native.letter_size(self._layer, index) * native.letter_matrix(self._layer, index, self._numbers)
        a, b, c, d, e, f = self._numbers[:]
        return (a * size, b * size, c * size, d * size, e, f)

    def size(self, position: int) -> float:
        return math.hypot(*self.matrix(position)[2:4])

    def origin(self, position: int) -> Point:
        x, y = ctypes.c_double(), ctypes.c_double()
        native.letter_origin(self._layer, native.letter_index(self._layer, position), ctypes.byref(x), ctypes.byref(y))
        return x.value, y.value

    def box(self, position: int) -> Box:
        """Its advance, over the font's whole height."""
        native.letter_box(self._layer, native.letter_index(self._layer, position), self._numbers)
        left, top, right, bottom = self._numbers[:4]
        return Box(left, bottom, right, top)
