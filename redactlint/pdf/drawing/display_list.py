"""A page as PDFium sees it: a flat list of what it paints. Reading it costs a fraction of interpreting the page."""

from __future__ import annotations

import ctypes
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

from redactlint.pdf.drawing import native
from redactlint.pdf.drawing.letters import Letters
from redactlint.pdf.drawing.native import Handle
from redactlint.pdf.geometry import Box, Matrix, Point, apply, multiply
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.traits import Traits

Rgb = tuple[int, int, int]
TEXT, PATH, IMAGE = pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_IMAGE

LABEL_INSET_SHARES = (0.25, 0.05)
"""Insets for `text_in`: the first leaves out neighbours that a box overlaps, the second finds a label that fills it."""
_PATTERN_COLOURS = ((191, 191, 191), (255, 255, 255))  # what PDFium may give as the colour of a pattern
_SKEW_POINTS = 0.2  # by which a side may be off horizontal or vertical
_ROUND_CHARACTERS = "aeouOS03"  # curved in any typeface
_RECTANGLE_SEGMENTS = 6  # the most that a rectangle takes


class ClipRegion(NamedTuple):
    """What an object's clips let through."""

    box: Box
    exact: bool = True  # whether they let all of `box` through


class DisplaySubpath(NamedTuple):
    box: Box
    points: list[Point]
    curved: bool

    @property
    def plain(self) -> bool:
        """Whether it is an upright rectangle or rule."""
        return not self.curved and _is_upright(self.points)


@dataclass(eq=False, slots=True)
class PageObject:
    order: int
    kind: int
    address: int  # of PDFium's own object, in a quarter of the memory of a `Handle`
    placement: Matrix | None  # from the form that holds it to the page
    box: Box
    clip: ClipRegion
    colour: Rgb | None = None  # None for an image or a shading, and for what may be a pattern
    alpha: int = 255  # also 0 for text that paints nothing
    blended: bool = False  # whether it may have a blend mode or a soft mask, or be in optional content that is off
    filled: bool = True
    stroked: bool = False
    shown: bool = True

    @property
    def handle(self) -> Handle:
        return Handle(self.address)

    @property
    def opaque(self) -> bool:
        return self.alpha == 255 and not self.blended

    def matrix(self) -> Matrix:
        own = own_matrix(self.handle)
        return own if self.placement is None else multiply(own, self.placement)

    def segments(self) -> int:
        return int(native.count_segments(self.handle))

    def subpaths(self) -> list[DisplaySubpath]:
        """A path's subpaths, on the page, without the width of their strokes."""
        x, y = ctypes.c_float(), ctypes.c_float()
        x_out, y_out = ctypes.byref(x), ctypes.byref(y)
        a, b, c, d, e, f = self.matrix()
        points: list[list[Point]] = []
        curved, handle = set(), self.handle
        for position in range(self.segments()):
            kind = native.segment_kind(segment := native.path_segment(handle, position))
            native.segment_point(segment, x_out, y_out)
            if kind == pdfium.FPDF_SEGMENT_MOVETO or not points:
                points.append([])
            elif kind == pdfium.FPDF_SEGMENT_BEZIERTO:
                curved.add(len(points))
            points[-1].append((a * x.value + c * y.value + e, b * x.value + d * y.value + f))
        return [DisplaySubpath(Box.around(own), own, n in curved) for n, own in enumerate(points, 1) if len(own) > 1]

    def line_width(self) -> float:
        return self._on_page(native.stroke_width) if self.stroked else 0.0

    def font_size(self) -> float:
        return self._on_page(native.font_size)

    def pixels(self) -> tuple[int, int]:
        """An image's size; (0, 0) for a shading."""
        size = (ctypes.c_uint * 2)()
        native.pixel_size(self.handle, ctypes.byref(size), ctypes.byref(size, 4))
        return (size[0], size[1])

    def show(self, shown: bool) -> None:
        """Include it in, or leave it out of, later renderings."""
        self.shown = shown
        native.set_active(self.handle, int(shown))

    def _on_page(self, measure: Any) -> float:
        length = ctypes.c_float()
        measure(self.handle, ctypes.byref(length))
        a, b, c, d, _, _ = self.matrix()
        return abs(length.value) * math.sqrt(abs(a * d - b * c))


def own_matrix(handle: Handle) -> Matrix:
    values = (ctypes.c_float * 6)()
    native.matrix(handle, values)
    return (values[0], values[1], values[2], values[3], values[4], values[5])


class DisplayList:
    """The text, paths and images of an open PDFium page, in paint order. `images` includes shadings."""

    def __init__(self, page: pypdfium2.PdfPage, traits: Traits, unit: float = 1.0) -> None:
        self.page, self.traits, self.unit = page, traits, unit
        self.box = Box(*page.get_bbox())
        self.objects: list[PageObject] = []
        self._clips: dict[tuple[int | None, Matrix | None], ClipRegion] = {}
        self._block_fonts: dict[int | None, bool] = {}
        self._text_clips = False
        count = pdfium.FPDFPage_CountObjects(page.raw)
        self._read(page.raw, native.page_object, count, None, ClipRegion(self.box), traits.layers_off)
        self.texts = [each for each in self.objects if each.kind == TEXT]
        self.paths = [each for each in self.objects if each.kind == PATH]
        self.images = [each for each in self.objects if each.kind not in (TEXT, PATH)]

    @cached_property
    def index(self) -> BoxIndex[PageObject]:
        """An object's position in it is its `order`."""
        return BoxIndex((each.box, each) for each in self.objects)

    def near(self, box: Box) -> list[PageObject]:
        """The objects whose boxes touch `box`."""
        return self.index.near(box)

    def may_have_odd_glyphs(self, text: PageObject) -> bool:
        """Whether its font may draw something other than letters in the text's colour, such as a block for each."""
        if self.traits.odd_glyphs:
            return True
        font = native.font(text.handle)
        if font.value not in self._block_fonts:
            outlines = (native.glyph_path(font, ord(each), ctypes.c_float(1)) for each in _ROUND_CHARACTERS)
            counts = [count for each in outlines if each.value and (count := native.count_glyph_segments(each)) > 0]
            self._block_fonts[font.value] = any(count <= _RECTANGLE_SEGMENTS for count in counts)
        return self._block_fonts[font.value]

    @cached_property
    def _text_page(self) -> pypdfium2.PdfTextPage:
        return self.page.get_textpage()

    @cached_property
    def text(self) -> str:
        """The page's text, as a viewer would copy it."""
        return str(self._text_page.get_text_range()) if self.texts else ""

    def text_in(self, box: Box, depth: float = 0.25) -> str:
        """The text whose glyphs reach into a box by `depth`, a share of the box's shorter side."""
        inset = min(box.width, box.height) * depth
        return str(self._text_page.get_text_bounded(*box.grown(-inset)))

    def steps_in(self, pattern: re.Pattern[str]) -> Iterator[list[float]]:
        """For each match in the page's text, the ems from each of its characters to the next, leaving out spaces."""
        for match in pattern.finditer(self.text):
            letters = Letters(self._text_page)
            places = [match.start() + offset for offset, each in enumerate(match[0]) if each != " "]
            em = math.hypot(*letters.matrix(places[0])[:2]) or 1.0
            yield [math.dist(one, other) / em for one, other in pairwise(map(letters.origin, places))]

    def _read(
        self, holder: Any, get: Any, count: int, placement: Matrix | None, outer: ClipRegion, blended: bool
    ) -> None:
        edges, channels, modes = (ctypes.c_float * 4)(), (ctypes.c_uint * 4)(), (ctypes.c_int * 2)()
        sides = [ctypes.byref(edges, 4 * i) for i in range(4)]
        colour = [ctypes.byref(channels, 4 * i) for i in range(4)]
        fills, strokes = ctypes.byref(modes), ctypes.byref(modes, 4)
        for position in range(count):
            kind = native.kind(handle := get(holder, position))
            clip = self._clip_region(handle, placement, outer)
            mixed = blended or (self.traits.blends and bool(native.transparent(handle)))
            mode, filled, stroked = 0, True, False
            if kind == TEXT:
                self._text_clips |= (mode := native.text_mode(handle)) > 3
                filled, stroked = mode % 4 != 1, mode % 4 in (1, 2)
            elif kind == PATH:
                native.draw_mode(handle, fills, strokes)
                filled, stroked = modes[0] > 0, modes[1] > 0
            known = (native.fill if filled else native.stroke)(handle, *colour)
            red, green, blue, alpha = channels[:] if known else (0, 0, 0, 255)
            if kind == pdfium.FPDF_PAGEOBJ_FORM:
                own = own_matrix(handle)
                inner = own if placement is None else multiply(own, placement)
                self._read(handle, native.form_object, native.count_form(handle), inner, clip, mixed or alpha < 255)
                continue
            native.bounds(handle, *sides)
            box = Box(*edges[:]) if placement is None else Box(*edges[:]).transformed(placement)
            rgb: Rgb | None = (red, green, blue)
            if kind not in (TEXT, PATH) or not known or (self.traits.patterns and rgb in _PATTERN_COLOURS):
                rgb = None
            if mode % 4 == 3 and not stroked:
                alpha = 0
            order = len(self.objects)
            found = PageObject(order, kind, handle.value, placement, box, clip, rgb, alpha, mixed, filled, stroked)
            self.objects.append(found)

    def _clip_region(self, handle: Handle, placement: Matrix | None, outer: ClipRegion) -> ClipRegion:
        clip = native.clip_path(handle)
        for path in range(native.count_clips(clip)):
            # Objects under one clip share its points, so the first point's address identifies it.
            key = (native.clip_segment(clip, path, 0).value, placement)
            if (own := self._clips.get(key)) is None:
                points = _clip_points(clip, path) or [(0.0, 0.0)]
                points = [apply(placement, *point) for point in points] if placement else points
                own = self._clips[key] = ClipRegion(Box.around(points), len(points) > 3 and _is_upright(points))
            outer = ClipRegion(outer.box.clipped(own.box), outer.exact and own.exact)
        return ClipRegion(outer.box, exact=False) if self._text_clips else outer  # PDFium does not list a clip to text


def _clip_points(clip: Handle, path: int) -> list[Point]:
    x, y = ctypes.c_float(), ctypes.c_float()
    points = []
    for segment in range(native.count_clip_segments(clip, path)):
        native.segment_point(native.clip_segment(clip, path, segment), ctypes.byref(x), ctypes.byref(y))
        points.append((x.value, y.value))
    return points


def _is_upright(points: list[Point]) -> bool:
    """Whether points make a horizontal or vertical line, or go once round an upright rectangle."""
    box = Box.around(points)
    cornered = all(min(x - box.x0, box.x1 - x) + min(y - box.y0, box.y1 - y) < _SKEW_POINTS for x, y in points)
    skews = (min(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in pairwise([*points, points[0]]))
    return len(points) <= _RECTANGLE_SEGMENTS and cornered and all(skew < _SKEW_POINTS for skew in skews)
