"""Could a page's drawn shapes hold a mark with nothing under it? Answered from PDFium's list of objects."""

from __future__ import annotations

from collections.abc import Iterator

from redactlint.locate.marks.from_filler_glyphs import may_hold_fillers
from redactlint.locate.text.labels import is_label
from redactlint.locate.thresholds import PREFILTER_GREY_SPREAD_LEVELS, PREFILTER_PALEST_LEVEL, THINNEST_MARK_POINTS
from redactlint.pdf.drawing.display_list import LABEL_DEPTHS, TEXT, DisplayList, PageObject
from redactlint.pdf.geometry import Box

_TALLEST, _SHORTEST = 72.0, 6.0
"""Points."""
_NEIGHBOUR = 1.5
"""How far from a mark, in its own heights, the text of its line may begin."""
_LEAST_OPACITY_LEVEL = 140
_ON_IT, _WHOLE_PAGE = 0.6, 0.9
_ROUNDED_BOX = 30
"""Points on its outline, at the most."""
_MOST_SEGMENTS, _MOST_LABEL_OBJECTS = 400, 40


def may_hold_marks(display: DisplayList, placeholders: tuple[str, ...]) -> bool:
    return any(_may_be_mark(display, *each, placeholders) for each in _boxes(display)) or may_hold_fillers(display)


def _boxes(display: DisplayList) -> Iterator[tuple[PageObject, Box]]:
    thinnest, shortest = THINNEST_MARK_POINTS / display.unit, _SHORTEST / display.unit
    for each in (*display.paths, *display.images):
        box = each.box.clipped(each.window.box)
        if (
            each.alpha < _LEAST_OPACITY_LEVEL
            or min(box.width, box.height) < thinnest
            or max(box.width, box.height) < shortest
        ):
            continue
        segments = each.segments()
        if segments <= 6 or (each.stroked and each.line_width() >= thinnest):
            yield each, box
        elif each.filled and segments < _MOST_SEGMENTS:
            parts = (
                piece.box.clipped(box)
                for piece in each.pieces()
                if not piece.curved or len(piece.points) < _ROUNDED_BOX
            )
            yield from (
                (each, part)
                for part in parts
                if min(part.width, part.height) >= thinnest and part.area > 4 * thinnest**2
            )


def _may_be_mark(display: DisplayList, paint: PageObject, box: Box, placeholders: tuple[str, ...]) -> bool:
    thickness = min(box.width, box.height)
    near = [each for each in display.near(box.grown(_NEIGHBOUR * min(thickness, _TALLEST / 2))) if each.kind == TEXT]
    on_it = [
        text
        for text in near
        if text.alpha and text.order > paint.order and text.box.area and text.box.share_in(box) > _ON_IT
    ]
    if on_it:
        readings = (display.text_in(box, depth) for depth in LABEL_DEPTHS)
        return len(on_it) <= _MOST_LABEL_OBJECTS and any(is_label(each, placeholders) for each in readings)
    if paint.colour is None:
        return thickness * display.unit < _TALLEST and bool(near)
    thick = paint.filled or paint.line_width() > thickness / 3
    if (
        thick
        and max(paint.colour) - min(paint.colour) < PREFILTER_GREY_SPREAD_LEVELS
        and min(paint.colour) < PREFILTER_PALEST_LEVEL
    ):
        return box.area < _WHOLE_PAGE * display.box.area
    if thickness * display.unit > _TALLEST:
        return False
    level = box.width >= box.height
    low, high = (0, 2) if level else (1, 3)
    in_line = [text.box for text in near if box[1 - low] < text.box.centre[1 - low] < box[3 - low]]
    flanked = any(text[low] < box[low] for text in in_line) and any(text[high] > box[high] for text in in_line)
    return flanked and not display.text_in(box).strip()
