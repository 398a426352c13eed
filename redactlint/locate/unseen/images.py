"""The parts of an image that are covered, cropped or masked away, and whether they hold any detail."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pikepdf
from numpy.typing import NDArray

from redactlint.locate.unseen.render_diff import UNCHANGED_LEVELS
from redactlint.pdf.drawing import bitmaps
from redactlint.pdf.drawing.display_list import PageObject
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels, Raster, without
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Matrix, invert, multiply
from redactlint.pdf.objects import entry

Mask = NDArray[np.bool_]  # spans a whole image, at any resolution, with its first row at the top

DETAIL_LEVELS = 28  # more local contrast than grain and compression leave
PRINT_CONTRAST_LEVELS = 110  # of local contrast that print has
OBSCURED_LEVELS = 40  # an image that changes the page by no more cannot be made out
_RIM_POINTS = 2.0  # ignored inside an unseen part's edge, since blanking and compression both blur there
_LEAST_DETAIL_SQUARE_POINTS = 6.0
_SEARCH_PIXELS_PER_POINT = 1.5  # to find the unseen parts
_DETAIL_PIXELS_PER_POINT = 2.0  # to look for detail in them
_EDGE_PIXELS_PER_POINT = 4.0  # to follow the edge of a mark
_MOST_PIXELS = 3_000_000


@dataclass(eq=False)
class HiddenImage:
    """One use of an image, in which some part with detail is unseen or obscured."""

    image: PageObject
    shown: Raster
    """How much of the image reaches the page at each point, up to 255. Nothing does outside this raster."""
    contrast: Pixels  # the local contrast of the image's own pixels, over the whole image
    unit: float
    shown_in: Callable[[Box, float], Raster]  # gives `shown` for a part of the page, at another scale

    def region(self, outside: Iterable[Box]) -> Mask:
        """The pixels that can be overwritten, since none of them changes the page."""
        return self._in_image(self._hidden(UNCHANGED_LEVELS, None, outside), 0.5 * self._pixel, beyond=True)

    def region_under(self, box: Box) -> Mask:
        """The obscured pixels in a box, as near to its edge as the image's own resolution allows."""
        width, height = self.image.pixels()
        shrink = min(1.0, math.sqrt(4 * _MOST_PIXELS / (width * height)))
        shape = max(self.contrast.shape, (math.ceil(height * shrink), math.ceil(width * shrink)))
        shown = self.shown_in(box, _EDGE_PIXELS_PER_POINT * self.unit)
        close = replace(self, shown=shown, contrast=np.empty(shape, np.uint8))
        return close._in_image(close._hidden(OBSCURED_LEVELS, box, ()), 0.5 * close._pixel, beyond=False)

    def detail(
        self,
        most: int = UNCHANGED_LEVELS,
        least: int = DETAIL_LEVELS,
        *,
        within: Box | None = None,
        outside: Iterable[Box] = (),
    ) -> Box | None:
        """The page box around the pixels that `detailed` gives, or None if there are too few of them."""
        detailed = self.detailed(most, least, within=within, outside=outside).astype(np.uint8)
        if cv2.countNonZero(detailed) < max(8, _LEAST_DETAIL_SQUARE_POINTS / (self._pixel * self.unit) ** 2):
            return None
        left, top, width, height = cv2.boundingRect(detailed)
        return Box(left, top, left + width, top + height).transformed(self._to_page)

    def area_of_detail(self, least: int, within: Box) -> float:
        """The square points, in an obscured part, at which the image has more local contrast than `least`."""
        a, b, c, d, _, _ = self._to_page
        return float(self.detailed(OBSCURED_LEVELS, least, within=within).sum()) * abs(a * d - b * c) * self.unit**2

    def detailed(
        self, most: int, least: int = DETAIL_LEVELS, *, within: Box | None = None, outside: Iterable[Box] = ()
    ) -> Mask:
        """The pixels with more contrast than `least`, well inside the parts that change the page by at most `most`."""
        rim = max(_RIM_POINTS / self.unit, 2 * self._pixel)
        return self._in_image(self._hidden(most, within, outside), rim, beyond=within is None) & (self.contrast > least)

    def spots(self) -> Iterator[Box]:
        """Each separate obscured part on the page."""
        return iter(self._spots)

    @cached_property
    def _spots(self) -> list[Box]:
        inside = np.zeros_like(self.shown.pixels)
        inside[self.shown.window(self.image.box.clipped(self.image.clip.box))] = 1
        side = max(1, round(2 * _RIM_POINTS * self.shown.scale / self.unit))
        obscured = (self.shown.pixels <= OBSCURED_LEVELS).astype(np.uint8)
        thick = cv2.morphologyEx(obscured, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
        _, _, components, _ = cv2.connectedComponentsWithStats(cv2.bitwise_and(thick, inside))
        return [self.shown.box_of(x, y, x + width, y + height) for x, y, width, height, _ in components[1:].tolist()]

    @property
    def _to_page(self) -> Matrix:
        height, width = self.contrast.shape
        return multiply((1 / width, 0.0, 0.0, -1 / height, 0.0, 1.0), self.image.matrix())

    @property
    def _pixel(self) -> float:
        a, b, c, d, _, _ = self._to_page
        return max(math.hypot(a, b), math.hypot(c, d))

    def _hidden(self, most: int, within: Box | None, outside: Iterable[Box]) -> Pixels:
        hidden = np.zeros_like(self.shown.pixels)
        window = self.shown.window(within or self.shown.box.grown(1))
        hidden[window] = self.shown.pixels[window] <= most
        for box in outside:
            hidden[self.shown.window(box)] = 0
        return hidden

    def _in_image(self, hidden: Pixels, margin: float, *, beyond: bool) -> Mask:
        a, b, c, d, e, f = multiply(multiply((1, 0, 0, 1, 0.5, 0.5), self._to_page), self.shown.from_page)
        inner = _eroded(hidden, margin * self.shown.scale)
        flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
        warp = np.array([[a, c, e - 0.5], [b, d, f - 0.5]])
        return cv2.warpAffine(inner, warp, self.contrast.shape[::-1], flags=flags, borderValue=(int(beyond),)) > 0


def find_hidden_images(
    renderer: Renderer, images: list[PageObject], ignored: Sequence[PageObject]
) -> list[HiddenImage]:
    """`ignored` are unseen paths, left out so that an image and paths that match it do not each explain the other."""
    found, unit = [], renderer.display.unit
    for image in images:
        if min(image.pixels()) < 1 or max(image.pixels()) < 4 or invert(image.matrix()) is None:
            continue
        shown_in = partial(_shown, renderer, image, ignored)
        shown = shown_in(image.box, _SEARCH_PIXELS_PER_POINT * unit)
        if _may_hide_something(image, shown, unit) and (contrast := _contrast(renderer, image)) is not None:
            hidden_image = HiddenImage(image, shown, contrast, unit, shown_in)
            if hidden_image.detail(OBSCURED_LEVELS):
                found.append(hidden_image)
    return found


def _may_hide_something(image: PageObject, shown: Raster, unit: float) -> bool:
    if not image.clip.box.grown(_RIM_POINTS / unit).contains(image.box):
        return True
    thick = _eroded((shown.pixels <= OBSCURED_LEVELS).astype(np.uint8), _RIM_POINTS / unit * shown.scale)
    return bool(thick[shown.window(image.box)].any())


def _shown(renderer: Renderer, image: PageObject, ignored: Sequence[PageObject], part: Box, scale: float) -> Raster:
    """How much of a part of an image reaches the page."""
    if (box := part.clipped(image.clip.box)).empty:
        return Raster(np.zeros((1, 1), np.uint8), Box(0, 0, 1, 1), 1.0)
    box = box.grown(3 * _RIM_POINTS / renderer.display.unit)
    scale = min(scale, math.sqrt(_MOST_PIXELS / box.area))
    later = [each for each in renderer.display.near(box) if each.order > image.order and each.alpha]
    with without(ignored):
        if later:
            through = renderer.transmission(image.order, box, scale)
        else:
            shape = (math.ceil(box.height * scale), math.ceil(box.width * scale))
            through = Raster(np.full(shape, 255, np.uint8), box, scale)
        pixels: Any = cv2.multiply(through.pixels, _opacity(renderer, image, through), scale=1 / 255)
        if any(each.blended for each in later):  # a blend may treat black and white alike, and not the tones between
            change = renderer.draw(box, scale).difference(renderer.draw(box, scale, leaving=[image]))
            pixels = cv2.max(pixels, change.pixels)
    return Raster(pixels, box, through.scale)


def _opacity(renderer: Renderer, image: PageObject, like: Raster) -> Pixels:
    """An image's own opacity. The area beyond its edge counts as shown, so that a thin image is not all rim."""
    own = np.zeros_like(like.pixels)
    own[like.window(image.clip.box.grown(0.5 / like.scale))] = 255
    if not (image.opaque and image.clip.exact) or renderer.display.traits.mask_of(image.pixels()):
        window = like.window(image.box.grown(1 / like.scale))
        own[window] = renderer.ink({image}, like.box, like.scale).pixels[window]
    return own


def _contrast(renderer: Renderer, image: PageObject) -> Pixels | None:
    """The range of levels around each pixel, in its colours or in its mask."""
    (width, height), (a, b, c, d, _, _) = image.pixels(), image.matrix()
    fine, mask = _DETAIL_PIXELS_PER_POINT * renderer.display.unit, renderer.display.traits.mask_of((width, height))
    # Colours that are far coarser than their mask only tint what the mask draws.
    coloured = mask is None or mask[0] <= 2 * width
    width, height = max((width, height), mask or (0, 0))
    shrink = min(1.0, math.sqrt(_MOST_PIXELS / (width * height)))
    size = (
        max(1, round(min(width * shrink, fine * math.hypot(a, b)))),
        max(1, round(min(height * shrink, fine * math.hypot(c, d)))),
    )
    found = [bitmaps.colours_of(image) if coloured else None, _mask_of(renderer, image, size) if mask else None]
    planes: list[Any] = [cv2.resize(each, size, interpolation=cv2.INTER_AREA) for each in found if each is not None]
    if not planes:
        return None
    kernel = np.ones((3, 3), np.uint8)
    ranges = (cv2.morphologyEx(cv2.blur(each, (2, 2)), cv2.MORPH_GRADIENT, kernel) for each in planes)
    contrast: Pixels = np.maximum.reduce([channel for each in ranges for channel in cv2.split(each)])
    return contrast


def _mask_of(renderer: Renderer, image: PageObject, size: tuple[int, int]) -> Pixels | None:
    if (opacity := bitmaps.opacity_of(renderer.display.page, image, size)) is not None:
        return opacity
    xobject = getattr(renderer.records.get(image), "xobject", None)
    masks = (entry(xobject, key) for key in ("/SMask", "/Mask"))
    return next((bitmaps.grey_of(mask) for mask in masks if isinstance(mask, pikepdf.Stream)), None)


def _eroded(mask: Pixels, radius: float) -> Any:
    side = 2 * min(math.ceil(radius), 200) + 1
    return cv2.erode(mask, np.ones((side, side), np.uint8))
