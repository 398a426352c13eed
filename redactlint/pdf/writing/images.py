"""Overwrite part of an image in the image itself, keeping its colour space and, where it can, its compression."""

from __future__ import annotations

import io
import math
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, JpegImagePlugin
from PIL.Jpeg2KImagePlugin import Jpeg2KImageFile
from PIL.TiffImagePlugin import TiffImageFile

from redactlint.errors import RepairError
from redactlint.pdf.geometry import IDENTITY, Point, apply, invert
from redactlint.pdf.objects import entries, entry, listed, name, number
from redactlint.pdf.reading.model import Picture
from redactlint.pdf.streams import packed_image, read_stream
from redactlint.pdf.writing.edit import copy_stream

Samples = NDArray[Any]
"""Rows, columns and components."""

_OLD_COPIES = ("/Alternates", "/OPI", "/Metadata", "/PieceInfo")
_TIFF_STRIP_OFFSETS, _TIFF_STRIP_SIZES, _TIFF_ROWS_PER_STRIP = 273, 279, 278


class Region(NamedTuple):
    corners: Sequence[Point]
    keep_tone: bool = False
    """Fill it with its own commonest tone, as for a marker stroke, and not with that of the paper."""


def overwritten(pdf: pikepdf.Pdf, picture: Picture, regions: Sequence[Region]) -> pikepdf.Object:
    """A new image that is the picture's with the regions, given on the page, made one flat tone."""
    inverse = invert(picture.ctm) or IDENTITY
    unit = [Region([apply(inverse, *point) for point in corners], keep_tone) for corners, keep_tone in regions]
    try:
        return _overwritten(pdf, picture.image if picture.image is not None else _inline(pdf, picture), unit)
    except (OSError, ValueError, SyntaxError, pypdfium2.PdfiumError, Image.DecompressionBombError):
        raise RepairError("an image under a mark could not be decoded, so its pixels cannot be overwritten") from None


def _inline(pdf: pikepdf.Pdf, picture: Picture) -> pikepdf.Object:
    inline = picture.layer.instructions[picture.index].iimage
    image = pdf.make_stream(inline.read_raw_bytes())
    for key, value in entries(inline.obj):
        named = entry(picture.layer.resources, "/ColorSpace", name(value) or "/") if key == "/ColorSpace" else None
        image[key] = value if named is None else named
    image["/Subtype"] = pikepdf.Name.Image
    return image


def _overwritten(pdf: pikepdf.Pdf, image: pikepdf.Object, regions: Sequence[Region]) -> pikepdf.Object:
    filters = [name(each) for each in listed(image.get("/Filter"))]
    codec = filters[-1] if filters else ""
    copy = copy_stream(pdf, image, b"", leaving=_OLD_COPIES)
    if codec in ("/DCTDecode", "/DCT", "/JPXDecode"):
        copy.write(_recompressed(packed_image(image), regions), filter=listed(image["/Filter"])[-1])
    elif codec in ("/CCITTFaxDecode", "/CCF", "/JBIG2Decode"):
        _write_bits(copy, _flatten(_bits(image), regions)[..., 0])
    else:
        depth = 1 if image.get("/ImageMask") else int(number(image.get("/BitsPerComponent"), 8))
        _write_samples(copy, _flatten(_samples(image, depth), regions), depth, len(image.read_raw_bytes()))
    for key in ("/SMask", "/Mask"):
        if isinstance(mask := image.get(key), pikepdf.Stream):
            if "/SMask" in mask or "/Mask" in mask:
                raise ValueError("a mask that has a mask could lead back to itself")
            copy[key] = _overwritten(pdf, mask, regions)
    return copy


def _flatten(samples: Samples, regions: Sequence[Region]) -> Samples:
    height, width = samples.shape[:2]
    windows = []
    for corners, keep_tone in regions:
        points = [(x * width, (1 - y) * height) for x, y in corners]
        xs, ys = zip(*points, strict=True)
        left, top = max(0, math.floor(min(xs))), max(0, math.floor(min(ys)))
        right, bottom = min(width, math.ceil(max(xs))), min(height, math.ceil(max(ys)))
        if left < right and top < bottom:
            shape = Image.new("L", (right - left, bottom - top))
            ImageDraw.Draw(shape).polygon([(x - left, y - top) for x, y in points], fill=255, outline=255)
            inside = np.asarray(shape.filter(ImageFilter.MaxFilter(3))) > 0
            windows.append(((slice(top, bottom), slice(left, right)), inside, keep_tone))
    outside = np.ones((height, width), bool)
    for window, inside, _ in windows:
        outside[window] &= ~inside
    stride = max(1, round(math.sqrt(width * height / 20_000)))
    paper = _commonest(samples[::stride, ::stride][outside[::stride, ::stride]])
    samples = samples.copy()
    for window, inside, keep_tone in windows:
        samples[window][inside] = _commonest(samples[window][inside][::7]) if keep_tone else paper
    return samples


def _commonest(pixels: Samples) -> Samples:
    if not len(pixels):
        return np.zeros(pixels.shape[1:], pixels.dtype)
    values, counts = np.unique(pixels, axis=0, return_counts=True)
    commonest: Samples = values[counts.argmax()]
    return commonest


def _recompressed(data: bytes, regions: Sequence[Region]) -> bytes:
    """JPEG keeps its own tables, so that untouched blocks hardly change. JPEG 2000 gets a little more room."""
    # Not Image.open: the policy's own limit on pixels has been applied already.
    is_jpeg = data.lstrip()[:2] == b"\xff\xd8"
    old = (JpegImagePlugin.JpegImageFile if is_jpeg else Jpeg2KImageFile)(
        io.BytesIO(data.lstrip() if is_jpeg else data)
    )
    samples = _flatten(np.asarray(old).reshape(old.height, old.width, -1), regions)
    new = Image.frombytes("L" if old.mode == "P" else old.mode, old.size, samples.tobytes())
    output = io.BytesIO()
    if isinstance(old, JpegImagePlugin.JpegImageFile):
        sampling = JpegImagePlugin.get_sampling(old)
        new.save(output, "JPEG", qtables=old.quantization, subsampling=sampling, optimize=True)
    else:
        rate = max(1.0, samples.nbytes / (1.3 * len(data)))
        new.save(
            output, "JPEG2000", irreversible=rate > 4, quality_mode="rates", quality_layers=[rate if rate > 4 else 0]
        )
    return output.getvalue()


def _bits(image: pikepdf.Object) -> Samples:
    """A fax or JBIG2 image's samples, decoded by PDFium as if it were plain grey."""
    saved = io.BytesIO()
    with pikepdf.new() as scratch:
        plain = scratch.copy_foreign(image)
        for key in set(plain.keys()) - {"/Subtype", "/Width", "/Height", "/Length", "/Filter", "/DecodeParms"}:
            del plain[key]
        plain.ColorSpace, plain.BitsPerComponent = pikepdf.Name.DeviceGray, 1
        page = scratch.add_blank_page()
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Im=plain))
        page.Contents = scratch.make_stream(b"/Im Do")
        scratch.save(saved)
    with pypdfium2.PdfDocument(saved.getvalue()) as document:
        grey = next(document[0].get_objects()).get_bitmap().to_pil().convert("L")
        return (np.asarray(grey) > 127).astype(np.uint8)[..., None]


def _write_bits(image: pikepdf.Object, bits: Samples) -> None:
    """Group 4 fax or Flate, whichever is smaller."""
    height, width = bits.shape
    tiff = io.BytesIO()
    Image.fromarray(bits == 0).save(tiff, "TIFF", compression="group4", tiffinfo={_TIFF_ROWS_PER_STRIP: height})
    tags = TiffImageFile(io.BytesIO(tiff.getvalue())).tag_v2
    fax = tiff.getvalue()[tags[_TIFF_STRIP_OFFSETS][0] :][: tags[_TIFF_STRIP_SIZES][0]]
    flate = zlib.compress(np.packbits(bits, axis=1).tobytes())
    if len(fax) < len(flate):
        parameters = pikepdf.Dictionary(K=-1, Columns=width, Rows=height)
        image.write(fax, filter=pikepdf.Name.CCITTFaxDecode, decode_parms=parameters)
    else:
        image.write(flate, filter=pikepdf.Name.FlateDecode)


def _samples(image: pikepdf.Object, depth: int) -> Samples:
    width, height = int(number(image.get("/Width"))), int(number(image.get("/Height")))
    if depth not in (1, 2, 4, 8, 16) or min(width, height) < 1:
        raise ValueError("not an image")
    components = _components(image.get("/ColorSpace"))
    stride = (width * components * depth + 7) // 8
    rows = np.frombuffer(read_stream(image)[: stride * height].ljust(stride * height, b"\xff"), np.uint8)
    rows = rows.reshape(height, stride)
    if depth < 8:
        bits = np.unpackbits(rows, axis=1)[:, : width * components * depth]
        return bits.reshape(height, width, components * depth)
    return rows.reshape(height, width, components * depth // 8)


def _components(space: Any) -> int:
    family, *parameters = listed(space) or [None]
    if name(family) == "/ICCBased" and parameters:
        return int(number(entry(parameters[0], "/N"), 3))
    if name(family) == "/DeviceN" and parameters:
        return len(listed(parameters[0]))
    return {"/DeviceRGB": 3, "/CalRGB": 3, "/Lab": 3, "/DeviceCMYK": 4}.get(name(family), 1)


def _write_samples(image: pikepdf.Object, samples: Samples, depth: int, old_size: int) -> None:
    height, width, parts = samples.shape
    if depth < 8 and parts == 1:
        _write_bits(image, samples[..., 0])
        return
    rows = np.packbits(samples.reshape(height, -1), axis=1) if depth < 8 else samples.reshape(height, -1)
    plain = zlib.compress(rows.tobytes())
    image.write(plain, filter=pikepdf.Name.FlateDecode)
    if depth == 8 and len(plain) > 1.1 * old_size:  # photographs need a predictor: each row less the one above
        predicted = np.hstack([np.full((height, 1), 2, np.uint8), np.diff(rows, axis=0, prepend=np.uint8(0))])
        if len(packed := zlib.compress(predicted.tobytes())) < len(plain):
            parameters = pikepdf.Dictionary(Predictor=12, Colors=parts, Columns=width)
            image.write(packed, filter=pikepdf.Name.FlateDecode, decode_parms=parameters)
