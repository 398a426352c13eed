"""PDFium's functions for page objects and characters, as cheap to call as ctypes allows."""

import ctypes
from typing import Any

import pypdfium2.raw as pdfium


def _bare(function: Any, result: Any = ctypes.c_int) -> Any:
    """The same C function without ctypes' argument conversion, which would be most of the time spent here."""
    bare: Any = ctypes.cast(function, ctypes.PYFUNCTYPE(result))
    bare.argtypes = None
    return bare


class Handle(ctypes.c_void_p):
    """A subclass, so that ctypes hands the pointer back as it is and not as an int."""

    __slots__ = ()


page_object = _bare(pdfium.FPDFPage_GetObject, Handle)
form_object = _bare(pdfium.FPDFFormObj_GetObject, Handle)
clip_path = _bare(pdfium.FPDFPageObj_GetClipPath, Handle)
clip_segment = _bare(pdfium.FPDFClipPath_GetPathSegment, Handle)
path_segment = _bare(pdfium.FPDFPath_GetPathSegment, Handle)
count_form = _bare(pdfium.FPDFFormObj_CountObjects)
count_clips = _bare(pdfium.FPDFClipPath_CountPaths)
count_clip_segments = _bare(pdfium.FPDFClipPath_CountPathSegments)
count_segments = _bare(pdfium.FPDFPath_CountSegments)
segment_point = _bare(pdfium.FPDFPathSegment_GetPoint)
segment_kind = _bare(pdfium.FPDFPathSegment_GetType)
kind = _bare(pdfium.FPDFPageObj_GetType)
bounds = _bare(pdfium.FPDFPageObj_GetBounds)
matrix = _bare(pdfium.FPDFPageObj_GetMatrix)
set_matrix = _bare(pdfium.FPDFPageObj_SetMatrix)
fill = _bare(pdfium.FPDFPageObj_GetFillColor)
stroke = _bare(pdfium.FPDFPageObj_GetStrokeColor)
stroke_width = _bare(pdfium.FPDFPageObj_GetStrokeWidth)
transparent = _bare(pdfium.FPDFPageObj_HasTransparency)
font_size = _bare(pdfium.FPDFTextObj_GetFontSize)
font = _bare(pdfium.FPDFTextObj_GetFont, Handle)
glyph_path = _bare(pdfium.FPDFFont_GetGlyphPath, Handle)
count_glyph_segments = _bare(pdfium.FPDFGlyphPath_CountGlyphSegments)
draw_mode = _bare(pdfium.FPDFPath_GetDrawMode)
text_mode = _bare(pdfium.FPDFTextObj_GetTextRenderMode)
pixel_size = _bare(pdfium.FPDFImageObj_GetImagePixelSize)
set_active = _bare(pdfium.FPDFPageObj_SetIsActive)
letter_index = _bare(pdfium.FPDFText_GetCharIndexFromTextIndex)
letter_size = _bare(pdfium.FPDFText_GetFontSize, ctypes.c_double)
letter_matrix = _bare(pdfium.FPDFText_GetMatrix)
letter_box = _bare(pdfium.FPDFText_GetLooseCharBox)
letter_origin = _bare(pdfium.FPDFText_GetCharOrigin)
