"""Turn repaired pages into images, keeping their text as invisible, searchable text."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing

from redactlint.pdf import syntax
from redactlint.pdf.drawing.raster import render
from redactlint.pdf.reading.document import Document
from redactlint.pdf.reading.interpret import interpret
from redactlint.pdf.writing.edit import DocumentEditor, PageEditor
from redactlint.pdf.writing.overwrite_images import image_of
from redactlint.pdf.writing.save import saved


def rasterized(document: Document, dpi_by_page: Mapping[int, int]) -> bytes:
    """Save the document, which must be freshly opened, with the given pages (from 0) as images."""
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
        for image in page.images:
            editor.replace_image(image, None)
        height, width = raster.pixels.shape[:2]
        box = raster.box_of(0, 0, width, height)
        name = syntax.name(editor.resource("/XObject", image_of(document.pdf, raster.pixels)))
        matrix = syntax.matrix((box.width, 0, 0, box.height, box.x0, box.y0))
        editor.draw(b"q %b cm %b Do Q" % (matrix, name), under=True)
        editor.commit()
    shared.finish()
    return saved(document.pdf)
