"""Render a page, or a part of it, with PDFium."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import pypdfium2
import pypdfium2.raw as pdfium

from redactlint.pdf.arrays import np
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.geometry import IDENTITY, Box, Frame, Matrix, Point, apply, invert, multiply

if TYPE_CHECKING:
    from numpy.typing import NDArray

Pixels: TypeAlias = "NDArray[np.uint8]"

MOST_PIXELS = 24_000_000
_LONGEST_SIDE_PIXELS = 16_000
_STAMP = ctypes.create_string_buffer("Stamp\0".encode("utf-16-le"))


@dataclass(frozen=True)
class Raster:
    """An upright rendering of `box`: rows of grey levels, or of blue, green, red and an unused byte."""

    pixels: Pixels
    box: Box
    scale: float

    def window(self, box: Box) -> tuple[slice, slice]:
        """The rows and columns whose middles lie in `box`."""
        rows = ((self.box.y1 - box.y1) * self.scale, (self.box.y1 - box.y0) * self.scale)
        columns = ((box.x0 - self.box.x0) * self.scale, (box.x1 - self.box.x0) * self.scale)
        return slice(*(max(0, round(v)) for v in rows)), slice(*(max(0, round(v)) for v in columns))

    def crop(self, box: Box) -> Pixels:
        return self.pixels[self.window(box)]

    def part(self, box: Box) -> Raster:
        rows, columns = self.window(box)
        pixels = self.pixels[rows, columns].copy()
        left, top = columns.start, rows.start
        return Raster(pixels, self.box_of(left, top, left + pixels.shape[1], top + pixels.shape[0]), self.scale)

    def box_of(self, left: float, top: float, right: float, bottom: float) -> Box:
        """The part of the page between these pixel edges."""
        x, y, scale = self.box.x0, self.box.y1, self.scale
        return Box(x + left / scale, y - bottom / scale, x + right / scale, y - top / scale)

    @property
    def from_page(self) -> Matrix:
        """From the page to columns and rows."""
        return (self.scale, 0.0, 0.0, -self.scale, -self.box.x0 * self.scale, self.box.y1 * self.scale)

    @property
    def to_page(self) -> Matrix:
        return invert(self.from_page) or IDENTITY

    def pixel_middles(self, pixels: Iterable[Sequence[float]]) -> tuple[Point, ...]:
        """Where on the page the middles of some pixels lie. Each is given as its column and row."""
        to_page = self.to_page
        return tuple(apply(to_page, column + 0.5, row + 0.5) for column, row in pixels)

    def difference(self, other: Raster, *, overwrite: bool = False) -> Raster:
        """How far each pixel differs from the same pixel of `other`, in the channel that differs most.

        `overwrite` saves memory by working in the pixels of `other`, which are then lost.
        """
        from redactlint.pdf.drawing.opencv import cv2

        channels = cv2.absdiff(self.pixels, other.pixels, dst=other.pixels if overwrite else None)
        return Raster(lightest(channels), self.box, self.scale)


def lightest(pixels: Any) -> Pixels:
    """The highest of each pixel's channels."""
    if pixels.ndim == 2:
        return np.asarray(pixels)
    return np.asarray(np.maximum(np.maximum(pixels[..., 0], pixels[..., 1]), pixels[..., 2]))


def render(
    page: pypdfium2.PdfPage,
    box: Box,
    scale: float,
    *,
    grey: bool = False,
    annotations: bool = True,
    background: int | None = 255,
) -> Raster:
    """Draw part of a page, ignoring its rotation, at `scale` pixels a point or as near as memory allows.

    `background` is the background's grey level. With None it is transparent, and the fourth byte is the opacity.
    """
    scale = affordable(box, scale)
    width, height = max(1, math.ceil(box.width * scale)), max(1, math.ceil(box.height * scale))
    wanted = (scale, 0.0, 0.0, -scale, -box.x0 * scale, box.y1 * scale)
    pixels = render_onto(page, wanted, width, height, grey=grey, annotations=annotations, background=background)
    return Raster(pixels, box, scale)


def render_turned(page: pypdfium2.PdfPage, frame: Frame, box: Box, scale: float) -> Raster:
    """Draw a page in grey and without its annotations, turned so that `frame` is level. `box` is in that frame."""
    matrix = multiply(frame.from_page, (scale, 0.0, 0.0, -scale, -box.x0 * scale, box.y1 * scale))
    width, height = (max(1, math.ceil(side * scale)) for side in (box.width, box.height))
    return Raster(render_onto(page, matrix, width, height, grey=True, annotations=False), box, scale)


def render_onto(
    page: pypdfium2.PdfPage,
    from_page: Matrix,
    width: int,
    height: int,
    *,
    grey: bool = False,
    annotations: bool = True,
    background: int | None = 255,
) -> Pixels:
    """Draw a page as `render` does, but with any matrix from the page to columns and rows."""
    matrix = multiply(invert(_display_matrix(page)) or IDENTITY, from_page)
    shape = (height, width) if grey else (height, width, 4)
    pixels = np.full(shape, background, np.uint8) if background else np.zeros(shape, np.uint8)
    opaque_layout = pdfium.FPDFBitmap_Gray if grey else pdfium.FPDFBitmap_BGRx
    layout = pdfium.FPDFBitmap_BGRA if background is None else opaque_layout
    bitmap = pdfium.FPDFBitmap_CreateEx(width, height, layout, ctypes.c_void_p(pixels.ctypes.data), pixels.strides[0])
    try:
        area = pdfium.FS_RECTF(0, 0, width, height)
        flags = pdfium.FPDF_ANNOT if annotations else 0
        pdfium.FPDF_RenderPageBitmapWithMatrix(bitmap, page.raw, pdfium.FS_MATRIX(*matrix), area, flags)
    finally:
        pdfium.FPDFBitmap_Destroy(bitmap)
    return pixels


def without(objects: Iterable[PageObject]) -> AbstractContextManager[None]:
    """Leave some of a page's objects out of the renderings made meanwhile."""
    return _switched([each for each in objects if each.shown], to=False)


def including(objects: Iterable[PageObject]) -> AbstractContextManager[None]:
    return _switched([each for each in objects if not each.shown], to=True)


@contextmanager
def _switched(objects: list[PageObject], *, to: bool) -> Iterator[None]:
    for each in objects:
        each.show(to)
    try:
        yield
    finally:
        for each in objects:
            each.show(not to)


def upright(page: pypdfium2.PdfPage, longest: int, turn: int | None = None) -> tuple[Matrix, int, int]:
    """The matrix, width and height of a rendering of the whole page, as shown or with `turn` for its `/Rotate`."""
    box, matrix = Box(*page.get_bbox()), _display_matrix(page, turn)
    scale = longest / max(box.width, box.height, 1)
    matrix = multiply(matrix, (scale, 0.0, 0.0, scale, 0.0, 0.0))
    shown = box.transformed(matrix)
    return matrix, max(1, round(shown.width)), max(1, round(shown.height))


def show_fields(page: pypdfium2.PdfPage) -> None:
    """PDFium leaves form fields to its caller, so make them /Stamp annotations, which it draws."""
    for annotation in annotations_of(page):
        if pdfium.FPDFAnnot_GetSubtype(annotation) == pdfium.FPDF_ANNOT_WIDGET:
            pdfium.FPDFAnnot_SetStringValue(annotation, b"Subtype", ctypes.cast(_STAMP, pdfium.FPDF_WIDESTRING))


def annotations_of(page: pypdfium2.PdfPage) -> Iterator[object]:
    for index in range(pdfium.FPDFPage_GetAnnotCount(page.raw)):
        yield (annotation := pdfium.FPDFPage_GetAnnot(page.raw, index))
        pdfium.FPDFPage_CloseAnnot(annotation)


def affordable(box: Box, scale: float) -> float:
    return min(scale, math.sqrt(MOST_PIXELS / max(box.area, 1)), _LONGEST_SIDE_PIXELS / max(box.width, box.height, 1))


def _display_matrix(page: pypdfium2.PdfPage, turn: int | None = None) -> Matrix:
    """From the page's coordinates to PDFium's: points from the top left of the page as it is shown."""
    x0, y0, x1, y1 = page.get_bbox()
    turns: dict[int, Matrix] = {
        90: (0.0, 1.0, 1.0, 0.0, -y0, -x0),
        180: (-1.0, 0.0, 0.0, 1.0, x1, -y0),
        270: (0.0, -1.0, -1.0, 0.0, y1, x1),
    }
    return turns.get(page.get_rotation() if turn is None else turn, (1.0, 0.0, 0.0, -1.0, -x0, y1))
