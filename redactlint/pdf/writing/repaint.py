"""Make a page's images show other pixels in some places, leaving no copy of the old ones."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from redactlint.pdf import syntax
from redactlint.pdf.drawing.areas import area_of
from redactlint.pdf.drawing.canvas import Canvas, from_pixels, inward
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels
from redactlint.pdf.geometry import Box, multiply
from redactlint.pdf.objects import entry
from redactlint.pdf.reading.model import Image
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.lossy import Samples
from redactlint.pdf.writing.overwrite_images import edited, image_of, overwritten

_GREY_SPREAD_LEVELS = 12  # the most by which the channels of a grey may differ
_MISMATCH_LEVELS = 1.5  # an image shows as it is if its samples differ from the rendering by less, on average
_MISMATCH_DETAIL_SHARE = 0.3  # of the image's detail, allowed on top of that: a viewer may stretch a tile by a pixel
_COMPARED_PIXELS = 50_000  # enough for that comparison


class _NotShownDirectly(Exception):
    """An image's samples are not what the page shows: it is masked, indexed or part of a mixed-raster scan."""


def repaint(editor: PageEditor, canvas: Canvas, old: Pixels, new: Pixels, changed: Any) -> None:
    """Write `new` into the images, which render as `old`. Failing that, blank them there and draw patches on top."""
    outlines, _ = cv2.findContours(changed.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    spots = map(cv2.boundingRect, outlines)
    boxes = _merged([Box(x, y, x + width, y + height).grown(2) for x, y, width, height in spots])
    boxes = [box.clipped(Box(0, 0, canvas.width, canvas.height)) for box in boxes]
    near = (each for box in boxes for each in editor.page.image_index.near(box.transformed(canvas.to_page)))
    images = [each for each in dict.fromkeys(near) if min(each.pixels) > 0 and each not in editor.undrawn]
    patches: list[Box] = []
    try:
        if any(entry(each.xobject, key) is not None for each in images for key in ("/SMask", "/Mask")):
            raise _NotShownDirectly
        pdf = editor.document.pdf
        xobjects = [edited(pdf, each, partial(_written, each, canvas, old, new, changed)) for each in images]
    except _NotShownDirectly:
        xobjects = []
        for each in images:
            polygons = ([canvas.point(x, y) for x, y in box.grown(-1).corners] for box in boxes)
            areas = [area_of(each, polygon, keep_tone=True, generous=True) for polygon in polygons]
            xobjects.append(overwritten(editor.document.pdf, each, [area for area in areas if area.mask.any()]))
        patches = boxes
    for each, xobject in zip(images, xobjects, strict=True):
        editor.replace_image(each, xobject)
    for box in patches:
        _patch(editor, canvas, new, box, images)


def _merged(boxes: list[Box]) -> list[Box]:
    found: list[Box] = []
    for box in boxes:
        while met := [other for other in found if other.meets(box)]:
            found, box = [other for other in found if other not in met], Box.joining([box, *met])
        found.append(box)
    return found


def _written(
    image: Image, canvas: Canvas, old: Pixels, new: Pixels, changed: Any, samples: Samples, highest: int
) -> Samples:
    height, width, parts = samples.shape
    a, b, c, d, e, f = multiply(from_pixels(image.ctm, (width, height)), canvas.from_page)
    # From a pixel's index in the image to the index of the canvas's pixel that holds its middle.
    matrix = np.array([[a, c, e + (a + c - 1) / 2], [b, d, f + (b + d - 1) / 2]])
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    inside = cv2.warpAffine(changed.view(np.uint8), matrix, (width, height), flags=flags).view(bool)
    y, x = np.nonzero(inside)
    if not len(y):
        return samples
    if parts not in (1, 3) or (highest == 1 and parts == 3) or samples.dtype != np.uint8:
        raise _NotShownDirectly
    before, after = (cv2.warpAffine(each, matrix, (width, height), flags=flags) for each in (old, new))
    some = y[:: 1 + len(y) // _COMPARED_PIXELS], x[:: 1 + len(y) // _COMPARED_PIXELS]
    before, held = before[some][:, 2::-1].astype(int), samples[some].astype(int) * (255 // highest)
    blue, green, red, _ = cv2.split(after)
    hue = cv2.subtract(cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue))
    if parts == 1 and hue[inside].max() > _GREY_SPREAD_LEVELS:
        raise _NotShownDirectly
    detail = np.abs(before - np.median(before, axis=0)).mean()
    for inverted in (False, True):
        mismatch = np.abs((255 - held if inverted else held) - before).mean()
        if mismatch < _MISMATCH_LEVELS + _MISMATCH_DETAIL_SHARE * detail:
            values: Any = np.dstack((red, green, blue)[:parts])
            values = ~values if inverted else values
            return np.where(inside[..., None], values if highest > 1 else values > 127, samples)
    raise _NotShownDirectly


def _patch(editor: PageEditor, canvas: Canvas, pixels: Pixels, box: Box, images: list[Image]) -> None:
    xobject = image_of(editor.document.pdf, pixels[int(box.y0) : int(box.y1), int(box.x0) : int(box.x1)])
    place = multiply((box.width, 0, 0, -box.height, box.x0, box.y1), canvas.to_page)
    place = multiply(inward(int(box.width), int(box.height)), place)
    area = box.transformed(canvas.to_page)
    top = max(images, key=lambda each: each.order)
    last = top if top.context.clip.box.contains(area.grown(-1)) else None
    name = editor.resource("/XObject", xobject, last.stream if last else None)
    editor.draw(b"q %b cm %b Do Q" % (syntax.matrix(place), syntax.name(name)), after=last)
