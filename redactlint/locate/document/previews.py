"""Preview images that a program stored for file browsers, and that an edit of the page does not bring up to date."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pikepdf

from redactlint.locate.survey import DocumentSurvey
from redactlint.pdf.objects import image_size, name
from redactlint.pdf.parts import jpeg
from redactlint.pdf.streams import read_stream

_XMP_IMAGE = re.compile(rb"<((?:xmp|xap)GImg:image)>[^<]+</\1\s*>|\s(?:xmp|xap)GImg:image\s*=\s*(?:\"[^\"]+\"|'[^']+')")


def stale_previews(survey: DocumentSurvey) -> Iterator[pikepdf.Object]:
    """The JPEG images at a redaction that hold a preview, and the XMP packets that hold any preview."""
    sizes = {size for page in survey.pages for size in page.marked_images}
    for stream in (each for each in survey.pdf.objects if isinstance(each, pikepdf.Stream)):
        if name(stream.get("/Subtype")) == "/XML":
            if _XMP_IMAGE.search(read_stream(stream)):
                yield stream
        elif image_size(stream) in sizes and jpeg.has_preview(stream):
            yield stream


def remove_preview(stream: pikepdf.Object) -> None:
    if name(stream.get("/Subtype")) == "/XML":
        stream.write(_XMP_IMAGE.sub(b"", read_stream(stream)))
    else:
        jpeg.remove_metadata(stream)
