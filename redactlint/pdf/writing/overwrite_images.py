"""Overwrite part of an image in the image itself, keeping its colour space and, where it can, its compression."""

from __future__ import annotations

import io
import math
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pikepdf
import PIL.Image
import pypdfium2
from numpy.typing import NDArray
from PIL.TiffImagePlugin import ROWSPERSTRIP, STRIPBYTECOUNTS, STRIPOFFSETS, TiffImageFile

from redactlint.errors import RepairError
from redactlint.pdf.drawing.areas import Area
from redactlint.pdf.drawing.bitmaps import ink_of
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels
from redactlint.pdf.objects import entries, entry, image_size, listed, name, number, numbers
from redactlint.pdf.parts import jpeg
from redactlint.pdf.reading.model import Image
from redactlint.pdf.streams import packed_image, read_stream
from redactlint.pdf.writing.edit import copy_stream
from redactlint.pdf.writing.jbig2 import embed as jbig2
from redactlint.pdf.writing.lossy import Edit, Samples, recompressed

_OLD_COPIES = ("/Alternates", "/OPI", "/Metadata", "/PieceInfo")
_LOSSY = ("/DCTDecode", "/DCT", "/JPXDecode")


def overwritten(pdf: pikepdf.Pdf, image: Image | pikepdf.Object, areas: Sequence[Area]) -> pikepdf.Object:
    """A new image that is the old one with the areas made one flat tone."""
    with decoding():
        xobject = _xobject_of(pdf, image)
        return _overwritten(pdf, xobject, areas, is_mask=bool(xobject.get("/ImageMask")))


def edited(pdf: pikepdf.Pdf, image: Image, edit: Edit) -> pikepdf.Object:
    """A new image with other samples."""
    with decoding():
        return _edited(pdf, _xobject_of(pdf, image), edit, blanks=False)


def image_of(pdf: pikepdf.Pdf, pixels: Pixels) -> pikepdf.Object:
    """A lossless image of what PDFium drew, in grey or in one bit if that holds it."""
    samples = pixels[..., 2::-1]
    grey = bool((samples == samples[..., :1]).all())
    bits = grey and bool(np.isin(samples, (0, 255)).all())
    xobject = pdf.make_stream(b"", Subtype=pikepdf.Name.Image, Width=samples.shape[1], Height=samples.shape[0])
    xobject.ColorSpace = pikepdf.Name("/DeviceGray" if grey else "/DeviceRGB")
    xobject.BitsPerComponent = depth = 1 if bits else 8
    samples = np.ascontiguousarray(samples[..., :1] if grey else samples)
    _write_samples(xobject, samples // 255 if bits else samples, depth, samples.size)
    return xobject


def is_lossy(image: Image) -> bool:
    return any(name(each) in _LOSSY for each in listed(entry(image.xobject, "/Filter")))


def stencil_of(pdf: pikepdf.Pdf, mask: NDArray[np.bool_]) -> pikepdf.Object:
    """An image that paints the fill colour where a mask is set."""
    height, width = mask.shape
    xobject = pdf.make_stream(b"", Subtype=pikepdf.Name.Image, Width=width, Height=height, ImageMask=True)
    _write_bits(xobject, (~mask).astype(np.uint8))
    return xobject


@contextmanager
def decoding() -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError, SyntaxError, pypdfium2.PdfiumError, PIL.Image.DecompressionBombError):
        raise RepairError("an image could not be decoded, so its hidden pixels cannot be overwritten") from None


def _xobject_of(pdf: pikepdf.Pdf, image: Image | pikepdf.Object) -> pikepdf.Object:
    if isinstance(image, Image):
        return image.xobject if image.xobject is not None else _inline(pdf, image)
    return image


def overwrite_in_place(pdf: pikepdf.Pdf, xobject: pikepdf.Object, areas: Sequence[Area]) -> None:
    """Make the areas one flat tone in the XObject itself, and so in all its uses."""
    new: Any = overwritten(pdf, xobject, areas)
    xobject.write(new.read_raw_bytes(), filter=new.get("/Filter"), decode_parms=new.get("/DecodeParms"))
    for key in set(xobject.keys()) - set(new.keys()):
        del xobject[key]
    for key in {"/SMask", "/Mask"} & set(new.keys()):
        xobject[key] = new[key]


def _inline(pdf: pikepdf.Pdf, image: Image) -> pikepdf.Object:
    inline = image.stream.instructions[image.index].iimage
    xobject = pdf.make_stream(inline.unparse().partition(b"\nID\n")[2].removesuffix(b"EI"))
    for key, value in entries(inline.obj):
        named = entry(image.stream.resources, "/ColorSpace", name(value) or "/") if key == "/ColorSpace" else None
        xobject[key] = value if named is None else named
    xobject["/Subtype"] = pikepdf.Name.Image
    return xobject


def _edited(pdf: pikepdf.Pdf, xobject: pikepdf.Object, edit: Edit, *, blanks: bool) -> pikepdf.Object:
    filters = [name(each) for each in listed(xobject.get("/Filter"))]
    codec = filters[-1] if filters else ""
    copy = copy_stream(pdf, xobject, b"", leaving=_OLD_COPIES)
    if codec in _LOSSY:
        data = packed_image(xobject)
        if any(entry(each, "/ColorTransform") == 0 for each in listed(xobject.get("/DecodeParms"))):
            data = jpeg.declared_rgb(data)
        copy.write(recompressed(data, edit, blanks=blanks), filter=listed(xobject["/Filter"])[-1])
    elif codec == "/JBIG2Decode":
        jbig2.write(pdf, copy, edit(_bits(xobject), 1)[..., 0] == 0)
    elif codec in ("/CCITTFaxDecode", "/CCF"):
        _write_bits(copy, edit(_bits(xobject), 1)[..., 0])
    else:
        depth = 1 if xobject.get("/ImageMask") else int(number(xobject.get("/BitsPerComponent"), 8))
        samples = edit(_samples(xobject, depth), 1 if depth < 8 else 255)
        _write_samples(copy, samples, depth, len(xobject.read_raw_bytes()))
    return copy


def _overwritten(pdf: pikepdf.Pdf, xobject: pikepdf.Object, areas: Sequence[Area], *, is_mask: bool) -> pikepdf.Object:
    # A mask's areas become transparent. That is a soft mask's lowest value and a stencil's highest, unless inverted.
    clear = bool(xobject.get("/ImageMask")) != (numbers(xobject.get("/Decode"))[:1] == [1]) if is_mask else None
    copy = _edited(pdf, xobject, partial(_flatten, areas, clear), blanks=True)
    for key in ("/SMask", "/Mask"):
        if isinstance(mask := xobject.get(key), pikepdf.Stream):
            if "/SMask" in mask or "/Mask" in mask:
                raise ValueError("a mask that has a mask could lead back to itself")
            copy[key] = _overwritten(pdf, mask, areas, is_mask=True)
    return copy


def _flatten(areas: Sequence[Area], clear: bool | None, samples: Samples, highest: int) -> Samples:
    """Fill the areas. `clear` is None except for a mask, where it says whether the highest value is transparent."""
    if not areas:
        return samples
    height, width = samples.shape[:2]
    masks = [_resized(area, width, height) for area in areas]
    stride = max(1, round(math.sqrt(width * height / 20_000)))
    outside = ~np.logical_or.reduce([mask[::stride, ::stride] for mask in masks])
    transparent = highest if clear else 0
    paper = _commonest(samples[::stride, ::stride][outside]) if clear is None else transparent
    samples = samples.copy()
    for area, mask in zip(areas, masks, strict=True):
        samples[mask] = _commonest(samples[mask][::7]) if area.keep_tone and clear is None else paper
    return samples


def _resized(area: Area, width: int, height: int) -> NDArray[np.bool_]:
    if area.mask.shape == (height, width):
        return area.mask
    share = cv2.resize(area.mask.astype(np.uint8) * 255, (width, height), interpolation=cv2.INTER_AREA)
    return np.asarray(share > (0 if area.generous else 250))


def _commonest(pixels: Samples) -> Samples:
    if not len(pixels):
        return np.zeros(pixels.shape[1:], pixels.dtype)
    values, counts = np.unique(pixels, axis=0, return_counts=True)
    return np.asarray(values[counts.argmax()])


def _bits(xobject: pikepdf.Object) -> Samples:
    return (~ink_of(xobject)).astype(np.uint8)[..., None]


def _write_bits(xobject: pikepdf.Object, bits: Samples) -> None:
    """Group 4 fax or Flate, whichever is smaller."""
    height, width = bits.shape
    tiff = io.BytesIO()
    PIL.Image.fromarray(bits == 0).save(tiff, "TIFF", compression="group4", tiffinfo={ROWSPERSTRIP: height})
    tags = TiffImageFile(io.BytesIO(tiff.getvalue())).tag_v2
    fax = tiff.getvalue()[tags[STRIPOFFSETS][0] :][: tags[STRIPBYTECOUNTS][0]]
    flate = zlib.compress(np.packbits(bits, axis=1).tobytes())
    if len(fax) < len(flate):
        parameters = pikepdf.Dictionary(K=-1, Columns=width, Rows=height)
        xobject.write(fax, filter=pikepdf.Name.CCITTFaxDecode, decode_parms=parameters)
    else:
        xobject.write(flate, filter=pikepdf.Name.FlateDecode)


def _samples(xobject: pikepdf.Object, depth: int) -> Samples:
    width, height = image_size(xobject)
    if depth not in (1, 2, 4, 8, 16) or min(width, height) < 1:
        raise ValueError("not an image")
    components = _components(xobject.get("/ColorSpace"))
    stride = (width * components * depth + 7) // 8
    rows = np.frombuffer(read_stream(xobject)[: stride * height].ljust(stride * height, b"\xff"), np.uint8)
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


def _write_samples(xobject: pikepdf.Object, samples: Samples, depth: int, old_size: int) -> None:
    height, width, parts = samples.shape
    if depth < 8 and parts == 1:
        _write_bits(xobject, samples[..., 0])
        return
    rows = np.packbits(samples.reshape(height, -1), axis=1) if depth < 8 else samples.reshape(height, -1)
    plain = zlib.compress(rows.tobytes())
    xobject.write(plain, filter=pikepdf.Name.FlateDecode)
    if depth == 8 and len(plain) > 1.1 * old_size:  # photographs need a predictor: each row less the one above
        predicted = np.hstack([np.full((height, 1), 2, np.uint8), np.diff(rows, axis=0, prepend=np.uint8(0))])
        if len(packed := zlib.compress(predicted.tobytes())) < len(plain):
            parameters = pikepdf.Dictionary(Predictor=12, Colors=parts, Columns=width)
            xobject.write(packed, filter=pikepdf.Name.FlateDecode, decode_parms=parameters)
