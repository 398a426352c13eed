"""The metadata inside a JPEG image, which can name a camera, a place or an author, and hold an unedited thumbnail."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pikepdf

from redactlint.errors import ReadError
from redactlint.pdf.objects import listed, name
from redactlint.pdf.streams import packed_image

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
"""Any marker but those that stand within a scan's data or begin the image."""
_END, _COMMENT, _APPLICATION = 0xD9, 0xFE, range(0xE0, 0xF0)
_NEEDED = {0xE0: b"JFIF\0", 0xE2: b"ICC_PROFILE\0", 0xEE: b"Adobe"}
"""The application segments that bear on the image's colours."""


def has_metadata(image: pikepdf.Object) -> bool:
    return next(_metadata(_jpeg(image)), None) is not None


def remove_metadata(image: pikepdf.Object) -> None:
    """Cut it out, leaving the compressed pixels as they are."""
    data = _jpeg(image)
    if cuts := list(_metadata(data)):
        starts, ends = zip(*cuts, strict=True)
        kept = b"".join(data[start:end] for start, end in zip((0, *ends), (*starts, len(data)), strict=True))
        filters, parameters = listed(image["/Filter"]), listed(image.get("/DecodeParms"))
        own = parameters[-1] if len(parameters) == len(filters) else None
        image.write(kept, filter=filters[-1], decode_parms=own if isinstance(own, pikepdf.Dictionary) else None)


def _jpeg(image: pikepdf.Object) -> bytes:
    """A stream's JPEG data; none if it holds something else, or is too damaged to tell."""
    if [name(each) for each in listed(image.get("/Filter"))[-1:]] not in (["/DCTDecode"], ["/DCT"]):
        return b""
    try:
        return packed_image(image)
    except ReadError:
        return b""


def _metadata(data: bytes) -> Iterator[tuple[int, int]]:
    """The start and end of each segment of metadata, and of whatever follows the image, such as a second picture."""
    position = 0
    while found := _MARKER.search(data, position):
        start, kind = found.start(), found[0][1]
        if kind == _END:
            if data[found.end() :].strip(b"\0\t\n\f\r \xff"):
                yield found.end(), len(data)
            return
        position = found.end() + max(2, int.from_bytes(data[start + 2 : start + 4]))
        needed = kind in _NEEDED and data.startswith(_NEEDED[kind], start + 4)
        if (kind == _COMMENT or kind in _APPLICATION) and not needed and position <= len(data):
            yield start, position
