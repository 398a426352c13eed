"""The segments of a JPEG image. Its metadata can name a camera or an author, and hold an unedited thumbnail."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pikepdf

from redactlint.errors import ReadError
from redactlint.pdf.objects import listed, name
from redactlint.pdf.streams import packed_image

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")  # any marker but a restart or the start of the image
_PREVIEW = re.compile(rb"\xff\xd8\xff|GImg:image")
_END, _COMMENT, _JFIF, _ADOBE = 0xD9, 0xFE, 0xE0, 0xEE  # marker codes
_APPLICATION, _FRAMES = range(0xE0, 0xF0), range(0xC0, 0xC4)  # ranges of marker codes
_START = b"\xff\xd8"
_NO_TRANSFORM = b"\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0"
_NEEDED = {_JFIF: b"JFIF\0", 0xE2: b"ICC_PROFILE\0", _ADOBE: b"Adobe"}  # application segments that affect colours


def has_metadata(image: pikepdf.Object) -> bool:
    return next(_metadata(_jpeg(image)), None) is not None


def metadata_of(image: pikepdf.Object) -> list[bytes]:
    data = _jpeg(image)
    return [data[start:end] for start, end in _metadata(data)]


def has_preview(image: pikepdf.Object) -> bool:
    """Whether a JPEG holds a second image: an EXIF, Photoshop or XMP thumbnail, or one after its end marker."""
    data = _jpeg(image)
    return any(_PREVIEW.search(data, start, end) for start, end in _metadata(data))


def remove_metadata(image: pikepdf.Object) -> None:
    """Cut a JPEG's metadata out, leaving the compressed pixels as they are."""
    data = _jpeg(image)
    if cuts := list(_metadata(data)):
        kept = _without(data, cuts)
        filters, parameters = listed(image["/Filter"]), listed(image.get("/DecodeParms"))
        own = parameters[-1] if len(parameters) == len(filters) else None
        image.write(kept, filter=filters[-1], decode_parms=own if isinstance(own, pikepdf.Dictionary) else None)


def declared_rgb(data: bytes) -> bytes:
    """Add an Adobe segment that says what `/ColorTransform 0` does: that the three components are not YCbCr.

    An existing Adobe segment overrides that entry, so data that has one is left as it is.
    """
    segments = list(_segments(data))
    frames = (start for kind, start, _ in segments if kind in _FRAMES)
    if any(kind == _ADOBE for kind, _, _ in segments) or not any(data[at + 9 : at + 10] == b"\3" for at in frames):
        return data
    # Decoders take a JFIF segment to mean YCbCr, whatever else is said.
    data = _without(data, [(start, end) for kind, start, end in segments if kind == _JFIF])
    return data.replace(_START, _START + _NO_TRANSFORM, 1)


def _without(data: bytes, cuts: list[tuple[int, int]]) -> bytes:
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(data)]
    return b"".join(data[start:end] for start, end in zip(starts, ends, strict=True))


def _jpeg(image: pikepdf.Object) -> bytes:
    """A stream's JPEG data; none if it holds something else, or is too damaged to tell."""
    if [name(each) for each in listed(image.get("/Filter"))[-1:]] not in (["/DCTDecode"], ["/DCT"]):
        return b""
    try:
        return packed_image(image)
    except ReadError:
        return b""


def _metadata(data: bytes) -> Iterator[tuple[int, int]]:
    """The start and end of each segment of metadata, and of whatever follows the image, such as a second image."""
    for kind, start, end in _segments(data):
        needed = kind in _NEEDED and data.startswith(_NEEDED[kind], start + 4)
        if kind == _END and data[end:].strip(b"\0\t\n\f\r \xff"):
            yield end, len(data)
        elif (kind == _COMMENT or kind in _APPLICATION) and not needed and end <= len(data):
            yield start, end


def _segments(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Each segment's marker, start and end, as far as the end of the image."""
    position = 0
    while found := _MARKER.search(data, position):
        start, kind = found.start(), found[0][1]
        position = found.end() + (0 if kind == _END else max(2, int.from_bytes(data[start + 2 : start + 4])))
        yield kind, start, position
        if kind == _END:
            return
