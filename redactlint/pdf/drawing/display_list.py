"""A page as PDFium sees it: a flat list of what it paints. Reading it costs a fraction of interpreting the page."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium

from redactlint.pdf.geometry import Box, Matrix, Point, apply, multiply

Rgb = tuple[int, int, int]


def _bare(function: Any, result: Any = ctypes.c_int) -> Any:
    """The same C function without ctypes' argument conversion, which would be most of the time spent here."""
    bare: Any = ctypes.cast(function, ctypes.PYFUNCTYPE(result))
    bare.argtypes = None
    return bare


class _Handle(ctypes.c_void_p):
    """A subclass, so that ctypes hands the pointer back as it is and not as an int."""


_page_object = _bare(pdfium.FPDFPage_GetObject, _Handle)
_form_object = _bare(pdfium.FPDFFormObj_GetObject, _Handle)
_clip_path = _bare(pdfium.FPDFPageObj_GetClipPath, _Handle)
_clip_segment = _bare(pdfium.FPDFClipPath_GetPathSegment, _Handle)
_count_form = _bare(pdfium.FPDFFormObj_CountObjects)
_count_clips = _bare(pdfium.FPDFClipPath_CountPaths)
_count_clip_segments = _bare(pdfium.FPDFClipPath_CountPathSegments)
_count_segments = _bare(pdfium.FPDFPath_CountSegments)
_segment_point = _bare(pdfium.FPDFPathSegment_GetPoint)
_kind = _bare(pdfium.FPDFPageObj_GetType)
_bounds = _bare(pdfium.FPDFPageObj_GetBounds)
_matrix = _bare(pdfium.FPDFPageObj_GetMatrix)
_fill = _bare(pdfium.FPDFPageObj_GetFillColor)
_stroke = _bare(pdfium.FPDFPageObj_GetStrokeColor)
_stroke_width = _bare(pdfium.FPDFPageObj_GetStrokeWidth)
_font_size = _bare(pdfium.FPDFTextObj_GetFontSize)
_letter = _bare(pdfium.FPDFText_GetUnicode)
_letter_object = _bare(pdfium.FPDFText_GetTextObject, _Handle)
_draw_mode = _bare(pdfium.FPDFPath_GetDrawMode)
_text_mode = _bare(pdfium.FPDFTextObj_GetTextRenderMode)
_set_active = _bare(pdfium.FPDFPageObj_SetIsActive)


@dataclass(eq=False, slots=True)
class PageObject:
    """One of PDFium's page objects."""

    order: int
    handle: _Handle
    placement: Matrix | None
    """From the form that holds it to the page."""
    box: Box
    colour: Rgb = (0, 0, 0)
    alpha: int = 255
    """0 also for text that paints nothing."""
    clip: Box | None = None
    """The clip that cuts this text, if one does."""
    filled: bool = True
    stroked: bool = False

    def origin(self) -> Point:
        """Where a text object's first glyph stands."""
        x, y = _own_matrix(self.handle)[4:]
        return (x, y) if self.placement is None else apply(self.placement, x, y)

    def segments(self) -> int:
        return int(_count_segments(self.handle))

    def line_width(self) -> float:
        return self._on_page(_stroke_width)

    def font_size(self) -> float:
        return self._on_page(_font_size)

    def _on_page(self, measure: Any) -> float:
        length = ctypes.c_float()
        measure(self.handle, ctypes.byref(length))
        matrix = _own_matrix(self.handle)
        a, b, c, d, _, _ = matrix if self.placement is None else multiply(matrix, self.placement)
        return float(abs(length.value) * abs(a * d - b * c) ** 0.5)

    def show(self, shown: bool) -> None:
        """Include it in, or leave it out of, later renderings."""
        _set_active(self.handle, int(shown))


def _own_matrix(handle: _Handle) -> Matrix:
    values = (ctypes.c_float * 6)()
    _matrix(handle, values)
    return (values[0], values[1], values[2], values[3], values[4], values[5])


class DisplayList:
    """The text, paths and pictures of an open PDFium page, each in paint order."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self.page = page
        self.box = Box(*page.get_bbox())
        self.texts: list[PageObject] = []
        self.paths: list[PageObject] = []
        self.pictures: list[PageObject] = []
        self._order = 0
        self._clips: dict[int | None, Box] = {}
        self._read(page.raw, _page_object, pdfium.FPDFPage_CountObjects(page.raw), None, None)

    @cached_property
    def _letters(self) -> pypdfium2.PdfTextPage:
        return self.page.get_textpage()

    def text(self) -> str:
        return str(self._letters.get_text_range())

    def text_in(self, box: Box) -> str:
        """The text whose letters have their middles in a box, or nearly."""
        inset = min(box.width, box.height) / 4
        return str(self._letters.get_text_bounded(*box.grown(-inset)))

    def inked_box(self, text: PageObject) -> Box:
        """A text object's box without the spaces that pad its ends."""
        ends = self._ends.get(text.handle.value)
        return Box.joining(Box(*self._letters.get_charbox(index)) for index in ends) if ends else text.box

    @cached_property
    def _ends(self) -> dict[int | None, list[int]]:
        """The first and the last letter of each text object."""
        letters, ends = self._letters.raw, dict[int | None, list[int]]()
        for index in range(self._letters.count_chars()):
            if _letter(letters, index) > ord(" "):
                ends.setdefault(_letter_object(letters, index).value, [index, index])[1] = index
        return ends

    def _read(self, holder: Any, get: Any, count: int, placement: Matrix | None, outer: Box | None) -> None:
        edges, channels, modes = (ctypes.c_float * 4)(), (ctypes.c_uint * 4)(), (ctypes.c_int * 2)()
        left, bottom, right, top = (ctypes.byref(edges, 4 * i) for i in range(4))
        red, green, blue, alpha = (ctypes.byref(channels, 4 * i) for i in range(4))
        fills, strokes = ctypes.byref(modes), ctypes.byref(modes, 4)
        for position in range(count):
            handle = get(holder, position)
            kind = _kind(handle)
            if kind == pdfium.FPDF_PAGEOBJ_FORM:
                own = _own_matrix(handle)
                inner = own if placement is None else multiply(own, placement)
                self._read(handle, _form_object, _count_form(handle), inner, self._clip(handle, placement, outer))
                continue
            _bounds(handle, left, bottom, right, top)
            box = Box(*edges[:]) if placement is None else Box(*edges[:]).transformed(placement)
            self._order += 1
            if kind == pdfium.FPDF_PAGEOBJ_TEXT:
                mode = _text_mode(handle) % 4
                (_stroke if mode == 1 else _fill)(handle, red, green, blue, alpha)
                r, g, b, a = channels[:]
                clip = self._clip(handle, placement, outer)
                cut = None if clip is None or clip.contains(box) else clip
                self.texts.append(
                    PageObject(self._order, handle, placement, box, (r, g, b), 0 if mode == 3 else a, cut)
                )
            elif kind == pdfium.FPDF_PAGEOBJ_PATH:
                _draw_mode(handle, fills, strokes)
                filled, stroked = modes[0] > 0, modes[1] > 0
                (_fill if filled else _stroke)(handle, red, green, blue, alpha)
                r, g, b, a = channels[:]
                self.paths.append(PageObject(self._order, handle, placement, box, (r, g, b), a, None, filled, stroked))
            else:
                self.pictures.append(PageObject(self._order, handle, placement, box))

    def _clip(self, handle: _Handle, placement: Matrix | None, outer: Box | None) -> Box | None:
        """The box around what an object's clips let through, or None if it has none."""
        clip = _clip_path(handle)
        for path in range(_count_clips(clip)):
            # Objects under one clip share its points, so the first point's address names it.
            key = _clip_segment(clip, path, 0).value
            if key not in self._clips:
                box = Box.around(_clip_points(clip, path) or [(0.0, 0.0)])
                self._clips[key] = box if placement is None else box.transformed(placement)
            outer = self._clips[key] if outer is None else outer.clipped(self._clips[key])
        return outer


def _clip_points(clip: _Handle, path: int) -> list[Point]:
    x, y, points = ctypes.c_float(), ctypes.c_float(), []
    for segment in range(_count_clip_segments(clip, path)):
        _segment_point(_clip_segment(clip, path, segment), ctypes.byref(x), ctypes.byref(y))
        points.append((x.value, y.value))
    return points
