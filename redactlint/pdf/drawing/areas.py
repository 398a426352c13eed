"""A part of an image, as a mask over its pixels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.geometry import IDENTITY, Point, apply, invert
from redactlint.pdf.objects import entry, image_size
from redactlint.pdf.reading.model import Image


class Area(NamedTuple):
    mask: NDArray[np.bool_]  # spans the whole image, at any resolution
    keep_tone: bool = False  # fill the area with its own commonest tone, as for a marker stroke, not with the paper's
    generous: bool = False  # whether the area includes the pixels that its edge cuts


def area_of(image: Image, polygon: Sequence[Point], *, keep_tone: bool = False, generous: bool = False) -> Area:
    """The part of an image that lies within a polygon on the page."""
    width, height = max(image.pixels, *(image_size(entry(image.xobject, key)) for key in ("/SMask", "/Mask")))
    inverse = invert(image.ctm) or IDENTITY
    points = np.array([(x * width - 0.5, (1 - y) * height - 0.5) for x, y in (apply(inverse, *p) for p in polygon)])
    mask: Any = np.zeros((height, width), np.uint8)
    cv2.fillPoly(mask, [points.clip(-1e7, 1e7).round().astype(np.int32)], (1,))
    mask = (cv2.dilate if generous else cv2.erode)(mask, np.ones((3, 3), np.uint8))
    return Area(mask > 0, keep_tone, generous)
