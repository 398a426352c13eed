"""Edit a JPEG or a JPEG 2000 image, at little cost to the rest of it and to its size."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PIL.Jpeg2KImagePlugin import Jpeg2KImageFile
from PIL.JpegImagePlugin import JpegImageFile, get_sampling

from redactlint.pdf.drawing.opencv import cv2

Samples = NDArray[Any]  # rows, columns and components
Edit = Callable[[Samples, int], Samples]  # from the old samples and their highest possible value to the new samples

_FINER_RATIOS = (1, 2, 4, 16)  # how many times finer than the original to compress, tried in turn
_ERROR_LEVELS = 20  # a sample that compression changes by more is wrong
_TOO_MANY_WRONG_SAMPLES = 200
_JPEG_2000_WRONG_SHARE = 0.002  # of all samples, allowed on top of that for its errors at edges
_AROUND = np.ones((5, 5), np.uint8)
_SAMPLING_444, _SAMPLING_420 = 0, 2  # Pillow's codes for chroma subsampling


def recompressed(data: bytes, edit: Edit, *, blanks: bool) -> bytes:
    """The edited image. JPEG keeps its tables, so that untouched blocks hardly change. JPEG 2000 may grow a little.

    Compression is made finer until it neither puts artefacts into flat areas nor spoils the untouched pixels.
    With `blanks` the edited pixels must be as accurate; otherwise they may lose as much as the original once did.
    """
    is_jpeg = data.lstrip()[:2] == b"\xff\xd8"
    # Not Image.open: the policy's own limit on pixels has been applied already.
    decode, data = (JpegImageFile, data.lstrip()) if is_jpeg else (Jpeg2KImageFile, data)
    old = decode(io.BytesIO(data))
    samples = edit(before := np.asarray(old).reshape(old.height, old.width, -1), 255)
    new = Image.frombytes("L" if old.mode == "P" else old.mode, old.size, samples.tobytes())
    flat = (cv2.morphologyEx(samples, cv2.MORPH_GRADIENT, _AROUND) == 0).reshape(samples.shape)
    kept = cv2.dilate((samples != before).any(axis=2).view(np.uint8), _AROUND) == 0
    allowance = 0 if is_jpeg else _JPEG_2000_WRONG_SHARE * samples.size
    for finer in _FINER_RATIOS:
        output = _jpeg(data, new, kept, finer) if is_jpeg else _jpeg_2000(new, samples.nbytes / (finer * len(data)))
        written = np.asarray(decode(io.BytesIO(output))).reshape(samples.shape)
        errors = (cv2.blur(cv2.absdiff(written, samples), (2, 2)) > _ERROR_LEVELS).reshape(samples.shape)
        artefacts, spoilt = np.count_nonzero(errors & flat), np.count_nonzero(errors & (kept[..., None] | blanks))
        if artefacts < _TOO_MANY_WRONG_SAMPLES and spoilt < _TOO_MANY_WRONG_SAMPLES + allowance:
            break
    return output


def _jpeg(data: bytes, new: Image.Image, kept: Samples, finer: int) -> bytes:
    old, output = JpegImageFile(io.BytesIO(data)), io.BytesIO()
    tables = [[max(1, step // finer) for step in table] for table in old.quantization.values()]
    sampling = get_sampling(old) if finer < _FINER_RATIOS[-1] else _SAMPLING_444
    if sampling == _SAMPLING_420 and old.info.get("adobe_transform") != 0 and min(old.size) > 1:
        planes = np.where(kept[..., None], _stored_planes(data), np.asarray(new.convert("YCbCr")))
        new = Image.frombytes("YCbCr", new.size, planes.tobytes())
    # Pillow fails to optimize an image that takes over two bytes a pixel, as a grainy one may.
    new.save(output, "JPEG", qtables=tables, subsampling=sampling, optimize=finer * len(data) < old.width * old.height)
    return output.getvalue()


def _stored_planes(data: bytes) -> Samples:
    """YCbCr with chroma as stored. Decoders smooth it as they upsample, so subsampling that again would blur it."""
    whole, half = JpegImageFile(io.BytesIO(data)), JpegImageFile(io.BytesIO(data))
    whole.draft("YCbCr", None)
    half.draft("YCbCr", (whole.width // 2, whole.height // 2))  # at this size it leaves colour as it is stored
    planes = np.array(whole)
    planes[..., 1:] = np.asarray(half)[..., 1:].repeat(2, axis=0).repeat(2, axis=1)[: whole.height, : whole.width]
    return planes


def _jpeg_2000(new: Image.Image, ratio: float) -> bytes:
    rate, output = max(1.0, ratio / 1.15), io.BytesIO()
    options: Any = {"irreversible": rate > 4, "mct": int(new.mode == "RGB")}
    new.save(output, "JPEG2000", quality_mode="rates", quality_layers=[rate if rate > 4 else 0], **options)
    return output.getvalue()
