"""Turn repaired pages into pictures, keeping their text as an invisible, searchable layer."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from contextlib import closing

import numpy as np
import pikepdf

from redactlint.pdf import syntax
from redactlint.pdf.drawing.raster import Raster, render
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.writing.edit import DocumentEditor, PageEditor
from redactlint.pdf.writing.save import saved


def rasterized(document: Document, dpi_by_page: Mapping[int, int]) -> bytes:
    """The document, which must be freshly opened, with those pages (from 0) as pictures."""
    shared = DocumentEditor(document.pdf)
    for index, dpi in sorted(dpi_by_page.items()):
        page = interpret(document, index)
        with closing(document.view(index)) as view:
            raster = render(view, page.box, dpi / 72, annotations=False)
        editor = PageEditor(shared, page)
        editor.unpaint_text()
        for path in page.paths:
            for subpath in path.subpaths:
                editor.delete_subpath(path, subpath)
        for picture in page.pictures:
            editor.replace_picture(picture, None)
        height, width = raster.pixels.shape[:2]
        box = raster.box_of(0, 0, width, height)
        name = syntax.name(editor.resource("/XObject", _image(document.pdf, raster)))
        editor.draw(
            b"q %b cm %b Do Q" % (syntax.matrix((box.width, 0, 0, box.height, box.x0, box.y0)), name), under=True
        )
        editor.commit()
    shared.finish()
    return saved(document.pdf)


def _image(pdf: pikepdf.Pdf, raster: Raster) -> pikepdf.Object:
    pixels = raster.pixels[..., 2::-1]
    grey = bool((pixels == pixels[..., :1]).all())
    image = pdf.make_stream(b"", Subtype=pikepdf.Name.Image, Width=pixels.shape[1], Height=pixels.shape[0])
    image.ColorSpace, image.BitsPerComponent = pikepdf.Name("/DeviceGray" if grey else "/DeviceRGB"), 8
    samples = np.ascontiguousarray(pixels[..., 0] if grey else pixels)
    image.write(zlib.compress(samples.tobytes()), filter=pikepdf.Name.FlateDecode)
    return image
