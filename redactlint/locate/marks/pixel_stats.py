"""Statistics of a grey rendering: the tone of a patch and of its surroundings, and the paper and letters of a scan."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from redactlint.locate.marks.model import Patch
from redactlint.pdf.colour import Colour
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Pixels, Raster
from redactlint.pdf.geometry import Box, apply

ONE_TONE_LEVELS = 20  # paint within this many levels is of one tone
_ONE_DARK_TONE_LEVELS = 60  # dark paint within this many is of one tone
_DARK_LEVEL = 110
_RING_POINTS = (1.0, 4.0)  # from a patch's edge, where its near surroundings start and end
_AROUND_POINTS = 24.0  # from a patch's edge, where its wider surroundings end
_LABEL_CONTRAST_LEVELS = 55  # by which a label differs from its box
_BORDER_POINTS = 2.0  # inside a patch's edge, where its outline may lie
_STRIP_POINTS = 1.5  # the width of a strip beside a patch, and its distance from it
_RUN_ON_POINTS = 6.0  # a line that goes this far beyond a corner belongs to a table or a drawing
_LEVELS = np.arange(256)
_INK_SHARE_OF_PAPER = 0.68  # ink is darker than this share of the paper's level
_LETTER_HEIGHTS_POINTS = (2.5, 24.0)
_WIDEST_LETTERS_RATIO = 6  # the length of letters that have run together, to their height
_LEAST_LETTER_INK_SHARE = 0.15  # of the box around a letter
_MOST_COMPONENTS = 20_000


class Tones(NamedTuple):
    tone: int  # the patch's own grey level
    flat: float  # the share of the patch that has that tone
    grain: int  # the levels between the 10th and the 90th percentile of the pixels that have that tone
    paper: int  # the level of its surroundings
    clear: float  # the share of its near surroundings that is paper, or another patch of its tone
    clear_around: float  # the share of its wider surroundings that is paper, or another patch of its tone
    open: float  # the share of its near surroundings that is bare paper
    distinct: float  # the share of its near surroundings that is of another tone
    at_edge: bool


class Interior(NamedTuple):
    """What interrupts a patch's own tone: a label, a picture or rounded corners."""

    ink: float  # the share of its area
    columns: float  # the share of its columns of pixels that have ink
    rows: float  # the share of its rows
    square_corners: int  # from 0 to 4
    at_edge: float = 0.0  # the greatest share of one side that has ink just inside its border
    span: float = 0.0  # the share of its longer side from the first ink to the last
    off_centre: float = 0.0  # the share of that side by which the middle of the ink is off its own

    @property
    def weight(self) -> float:
        """The share of the inked rows and columns that is ink. Bold type has more."""
        return self.ink / (self.columns * self.rows) if self.columns and self.rows else 0.0


def label_ink(pixels: Pixels, tone: int, pixels_per_point: float) -> NDArray[np.bool_]:
    """Which of a patch's pixels stand out from its tone, with its border cut off."""
    border = round(_BORDER_POINTS * pixels_per_point)
    inside = pixels[border : -border or None, border : -border or None]
    return np.asarray(np.abs(inside.astype(np.int16) - tone) > _LABEL_CONTRAST_LEVELS)


def interior_of(raster: Raster, box: Box, tone: int, pixels_per_point: float) -> Interior:
    pixels = raster.crop(box)
    if not (ink := label_ink(pixels, tone, pixels_per_point)).size:
        return Interior(0.0, 0.0, 0.0, 4)
    step = min(2, round(_BORDER_POINTS * pixels_per_point))
    corners = np.abs(pixels[[step, step, -1 - step, -1 - step], [step, -1 - step, step, -1 - step]].astype(int) - tone)
    columns, rows = (float((ink.sum(axis=axis) > 1).mean()) for axis in (0, 1))
    at_edge = max(float(side.mean()) for side in (ink[0], ink[-1], ink[:, 0], ink[:, -1]))
    along = np.flatnonzero(ink.sum(axis=int(ink.shape[0] > ink.shape[1])) > 1) / max(ink.shape)
    span, off_centre = (along[-1] - along[0], abs(along[0] + along[-1] - 1) / 2) if len(along) else (0.0, 0.0)
    square_corners = int((corners < ONE_TONE_LEVELS).sum())
    return Interior(float(ink.mean()), columns, rows, square_corners, at_edge, float(span), float(off_centre))


def lines_running_on(raster: Raster, box: Box, paper: int, pixels_per_point: float) -> int:
    """At how many of their eight ends a box's sides go on as lines. Those of a table's cell do at four or more."""
    rows, columns = raster.window(box)
    reach, half = max(2, round(_RUN_ON_POINTS * pixels_per_point)), max(1, round(pixels_per_point))
    count = 0
    for pixels, across, along in ((raster.pixels, rows, columns), (raster.pixels.T, columns, rows)):
        for side in (across.start, across.stop):
            for start in (along.start - half - reach, along.stop + half):
                strip = pixels[max(0, side - half - 1) : side + half + 1, max(0, start) : max(0, start + reach)]
                count += bool(strip.size and (strip < paper - ONE_TONE_LEVELS).all(axis=1).any())
    return count


def bare_sides(raster: Raster, box: Box, paper: int, pixels_per_point: float) -> list[float]:
    """The share that is paper of a strip beside a box: at its left, at its right, above it and below it."""
    (rows, columns), width = raster.window(box), max(1, round(_STRIP_POINTS * pixels_per_point))
    strips = [
        pixels[across, max(0, start) : max(0, start + width)]
        for pixels, across, along in ((raster.pixels, rows, columns), (raster.pixels.T, columns, rows))
        for start in (along.start - 2 * width, along.stop + width)
    ]
    return [float((strip >= paper - ONE_TONE_LEVELS).mean()) if strip.size else 0.0 for strip in strips]


def spread_of(tone: int) -> int:
    """By how many levels paint of one tone may vary."""
    return _ONE_DARK_TONE_LEVELS if tone < _DARK_LEVEL else ONE_TONE_LEVELS


def tone_of(raster: Raster, patch: Patch) -> tuple[int, float, int]:
    """A patch's grey level, the share of it that has about that level, and the grain in that share."""
    window = raster.window(patch.box)
    pixels = raster.pixels[window]
    if not patch.frame.square and pixels.size:
        pixels = pixels[_mask(raster, patch, window) > 0]
    elif min(pixels.shape) > 4:
        pixels = pixels[2:-2, 2:-2] if min(pixels.shape) > 8 else pixels[1:-1, 1:-1]
    if not pixels.size:
        return 255, 0.0, 0
    counts = _histogram(pixels)
    tone = int(np.searchsorted(np.cumsum(counts), pixels.size / 2))
    spread = spread_of(tone)
    near = np.cumsum(counts[max(0, tone - spread) : tone + spread + 1])
    darker, lighter = np.searchsorted(near, (0.1 * near[-1], 0.9 * near[-1]))
    return tone, float(near[-1] / pixels.size), int(lighter - darker)


class Surroundings:
    def __init__(self, raster: Raster, pixels_per_point: float, patches: Iterable[Patch]) -> None:
        """Marks often touch, so `patches` of one tone count as clear in each other's surroundings."""
        self.raster, self.pixels_per_point = raster, pixels_per_point
        self.taken = np.zeros_like(raster.pixels)  # 1 on each of the patches
        for patch in patches:
            cv2.fillConvexPoly(self.taken, _polygon(raster, patch), (1,))

    def of(self, patch: Patch) -> Tones:
        raster, point = self.raster, self.pixels_per_point
        tone, flat, grain = tone_of(raster, patch)
        window = raster.window(patch.box.grown(_AROUND_POINTS * point / raster.scale))
        pixels = raster.pixels[window]
        if not pixels.size:
            return Tones(tone, flat, grain, 0, 0.0, 0.0, 0.0, 0.0, at_edge=True)
        own, twins = _mask(raster, patch, window), cv2.dilate(self.taken[window], square(1))
        inner, outer = (cv2.dilate(own, square(int(points * point))) for points in _RING_POINTS)
        # A pixel's zone is 0 beyond the ring, 1 in it and 2 within it, and 3 more if it lies on a patch.
        zones = cv2.scaleAdd(twins, 3, cv2.add(inner, outer))
        counts = np.asarray(cv2.calcHist([zones, pixels], [0, 1], None, [6, 256], [0, 6, 0, 256]), np.int64)
        in_ring, in_around = counts[1] + counts[4], counts[0] + counts[1] + counts[3] + counts[4]
        alike = np.abs(_LEVELS - tone) <= _ONE_DARK_TONE_LEVELS
        ring_twins, around_twins = counts[4] * alike, (counts[3] + counts[4]) * alike
        background = in_ring - ring_twins if (in_ring > ring_twins).any() else in_around
        paper = _percentile(background, 0.7) if background.any() else tone
        bare_levels, ring_size = paper - ONE_TONE_LEVELS <= _LEVELS, in_ring.sum() or 1
        near = float(np.where(bare_levels, in_ring, ring_twins).sum() / ring_size)
        wider = float(np.where(bare_levels, in_around, around_twins).sum() / (in_around.sum() or 1))
        bare = float(in_ring[bare_levels].sum() / ring_size)
        other = float(in_ring[np.abs(_LEVELS - tone) > 2 * ONE_TONE_LEVELS].sum() / ring_size)
        at_edge = not raster.box.grown(-2 * point / raster.scale).contains(patch.box)
        return Tones(tone, flat, grain, paper, near, wider, bare, other, at_edge)


def paper_of(pixels: Pixels) -> int:
    """The level of an image's paper."""
    return _percentile(_histogram(np.ascontiguousarray(pixels[::4, ::4])), 0.85)


def ink_of(pixels: Pixels) -> Pixels:
    """1 where a grey image has ink, and 0 where it has paper."""
    return np.asarray(pixels < _INK_SHARE_OF_PAPER * paper_of(pixels), np.uint8)


def letter_boxes(ink: Pixels, pixels_per_point: float, *, sideways: bool = False) -> NDArray[np.int32]:
    """The left, top, width and height of each connected component that is shaped like a letter, or a few that touch."""
    left, top, columns, rows = cv2.boundingRect(ink)
    inked = ink[top : top + max(rows, 1), left : left + max(columns, 1)]
    stats: NDArray[np.int32] = np.asarray(cv2.connectedComponentsWithStats(inked)[2][1:_MOST_COMPONENTS], np.int32)
    stats[:, :2] += np.array([left, top], np.int32)
    _, _, width, height, area = stats.T
    along, across = (height, width) if sideways else (width, height)
    lowest, highest = _LETTER_HEIGHTS_POINTS
    sized = (lowest < across / pixels_per_point) & (across / pixels_per_point < highest)
    shaped = (along < _WIDEST_LETTERS_RATIO * across) & (area > _LEAST_LETTER_INK_SHARE * width * height)
    return stats[sized & shaped, :4]


def median_of(pixels: Pixels, mask: Pixels) -> int:
    return _percentile(_histogram(pixels, mask), 0.5)


def _histogram(pixels: Pixels, mask: Any = None) -> NDArray[np.int64]:
    """How many pixels have each level."""
    return np.asarray(cv2.calcHist([pixels], [0], mask, [256], [0, 256]), np.int64).ravel()


def _percentile(counts: NDArray[np.int64], share: float) -> int:
    sums = np.cumsum(counts)
    return int(np.searchsorted(sums, share * (sums[-1] - 1), side="right"))


@cache
def square(radius: int) -> Pixels:
    return np.ones((2 * radius + 1, 2 * radius + 1), np.uint8)


def _polygon(raster: Raster, patch: Patch) -> np.ndarray:
    points = np.array([apply(raster.from_page, *corner) for corner in patch.corners]) - 0.5
    return np.asarray(points.clip(-1e6, 1e6).round(), np.int32)


def _mask(raster: Raster, patch: Patch, window: tuple[slice, slice]) -> Pixels:
    mask = np.zeros_like(raster.pixels[window])
    cv2.fillConvexPoly(mask, _polygon(raster, patch) - np.array([window[1].start, window[0].start], np.int32), (1,))
    return mask


def colour_of(pixels: Any) -> Colour:
    """The median colour of some pixels, to a tenth in each channel."""
    blue, green, red = np.median(pixels.reshape(-1, pixels.shape[-1]), axis=0)[:3]
    levels = tuple(round(float(level) / 255, 1) for level in (red, green, blue))
    return levels[:1] if len(set(levels)) == 1 else levels
