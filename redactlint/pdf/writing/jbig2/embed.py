"""Write bitmaps into image XObjects as JBIG2, and read them back to verify them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pikepdf

from redactlint.errors import RepairError
from redactlint.heartbeat import beat
from redactlint.pdf.drawing.bitmaps import ink_of
from redactlint.pdf.writing.jbig2.arithmetic import Ink
from redactlint.pdf.writing.jbig2.segments import SymbolDictionary

_MOST_SHARING_IMAGES = 64  # every shape in them is held in memory while their dictionary is made


def write(pdf: pikepdf.Pdf, image: pikepdf.Object, ink: Ink) -> None:
    _write_together(pdf, [image], [lambda: ink])


def share_anew(pdf: pikepdf.Pdf, images: Sequence[pikepdf.Object]) -> None:
    """Code some JBIG2 images again, pixel for pixel, with dictionaries of only the shapes that they show."""
    for first in range(0, len(images), _MOST_SHARING_IMAGES):
        group = images[first : first + _MOST_SHARING_IMAGES]
        _write_together(pdf, group, [partial(ink_of, image) for image in group])


def _write_together(pdf: pikepdf.Pdf, images: Sequence[pikepdf.Object], bitmaps: Sequence[Callable[[], Ink]]) -> None:
    dictionary = SymbolDictionary(bitmaps)
    shared = dictionary.segments()
    parameters = pikepdf.Dictionary(JBIG2Globals=pdf.make_stream(shared)) if shared else None
    for image, bitmap in zip(images, bitmaps, strict=True):
        ink = bitmap()
        image.write(dictionary.page(ink), filter=pikepdf.Name.JBIG2Decode, decode_parms=parameters)
        if not np.array_equal(ink_of(image), ink):
            raise RepairError("a JBIG2 image did not read back as it was written")
        beat()
