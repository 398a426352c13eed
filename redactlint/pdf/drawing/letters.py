"""The positions and sizes of the characters in the text that PDFium extracts from a page."""

from __future__ import annotations

import ctypes
import math

import pypdfium2

from redactlint.pdf.drawing import native
from redactlint.pdf.geometry import Box, Matrix, Point


class Letters:
    """Each method takes a position in the text that `text_page` gives."""

    def __init__(self, text_page: pypdfium2.PdfTextPage) -> None:
        self._raw = text_page.raw
        self._numbers = (ctypes.c_float * 6)()

    def matrix(self, position: int) -> Matrix:
        """The matrix from a character's em square to the page; all zeros for a character that PDFium added."""
        index = native.letter_index(self._raw, position)
        found = native.letter_matrix(self._raw, index, self._numbers)
        size = native.letter_size(self._raw, index) if found else 0.0
        a, b, c, d, e, f = self._numbers[:]
        return (a * size, b * size, c * size, d * size, e, f)

    def size(self, position: int) -> float:
        return math.hypot(*self.matrix(position)[2:4])

    def origin(self, position: int) -> Point:
        x, y = ctypes.c_double(), ctypes.c_double()
        native.letter_origin(self._raw, native.letter_index(self._raw, position), ctypes.byref(x), ctypes.byref(y))
        return x.value, y.value

    def box(self, position: int) -> Box:
        """The box that spans a character's advance and the font's whole height."""
        native.letter_box(self._raw, native.letter_index(self._raw, position), self._numbers)
        left, top, right, bottom = self._numbers[:4]
        return Box(left, bottom, right, top)
