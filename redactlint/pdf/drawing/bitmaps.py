"""An image's own pixels, whatever the page does with them."""

from __future__ import annotations

import ctypes
import io
from typing import Any

import numpy as np
import pikepdf
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from redactlint.pdf.drawing import native
from redactlint.pdf.drawing.display_list import PageObject, own_matrix
from redactlint.pdf.drawing.raster import Pixels


def opacity_of(page: pypdfium2.PdfPage, image: PageObject, size: tuple[int, int]) -> Pixels | None:
    """An image's mask, scaled to `size`. None if the image has a clip of its own, which PDFium would apply too."""
    if native.count_clips(native.clip_path(image.handle)) > 0:
        return None
    placed, floats = own_matrix(image.handle), ctypes.c_float * 6
    native.set_matrix(image.handle, floats(size[0], 0, 0, size[1], 0, 0))
    try:
        pixels = _take_pixels(pdfium.FPDFImageObj_GetRenderedBitmap(page.pdf.raw, page.raw, _typed(image)))
    finally:
        native.set_matrix(image.handle, floats(*placed))
    return None if pixels is None else np.ascontiguousarray(pixels[..., 3])


def colours_of(image: PageObject) -> Pixels | None:
    """An image's colours at its own size, even where its mask hides them."""
    return _take_pixels(pdfium.FPDFImageObj_GetBitmap(_typed(image)))


def grey_of(image: pikepdf.Object, *, as_bits: bool = False) -> Pixels | None:
    """An image XObject in grey. `as_bits` takes a one-bit image's samples as they are, whatever they stand for."""
    saved = io.BytesIO()
    with pikepdf.new() as scratch:
        plain = scratch.copy_foreign(image)
        plain.Subtype = pikepdf.Name.Image
        if as_bits:
            for key in set(plain.keys()) - {"/Subtype", "/Width", "/Height", "/Length", "/Filter", "/DecodeParms"}:
                del plain[key]
            plain.ColorSpace, plain.BitsPerComponent = pikepdf.Name.DeviceGray, 1
        page = scratch.add_blank_page()
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Im=plain))
        page.Contents = scratch.make_stream(b"/Im Do")
        scratch.save(saved)
    with pypdfium2.PdfDocument(saved.getvalue()) as document:
        view = document[0]
        pixels = _take_pixels(pdfium.FPDFImageObj_GetBitmap(pdfium.FPDFPage_GetObject(view.raw, 0)))
    return None if pixels is None else pixels[..., min(1, pixels.shape[2] - 1)]


def ink_of(image: pikepdf.Object) -> NDArray[np.bool_]:
    """Where a fax or JBIG2 image's samples are 0, which is black unless the image says otherwise."""
    grey = grey_of(image, as_bits=True)
    if grey is None:
        raise ValueError("not an image")
    return grey < 128


def _typed(image: PageObject) -> Any:
    return ctypes.cast(image.handle, pdfium.FPDF_PAGEOBJECT)


def _take_pixels(raw: Any) -> Pixels | None:
    """Copy a PDFium bitmap into an array, and destroy the bitmap."""
    if not raw:
        return None
    try:
        width, height = pdfium.FPDFBitmap_GetWidth(raw), pdfium.FPDFBitmap_GetHeight(raw)
        stride = pdfium.FPDFBitmap_GetStride(raw)
        channels = {pdfium.FPDFBitmap_Gray: 1, pdfium.FPDFBitmap_BGR: 3}.get(pdfium.FPDFBitmap_GetFormat(raw), 4)
        rows = np.frombuffer(ctypes.string_at(pdfium.FPDFBitmap_GetBuffer(raw), height * stride), np.uint8)
        unpadded = rows.reshape(height, stride)[:, : width * channels]
        return np.ascontiguousarray(unpadded.reshape(height, width, channels))
    finally:
        pdfium.FPDFBitmap_Destroy(raw)
