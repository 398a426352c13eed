"""A quick test, on PDFium's display list, of whether a page may have a drawn mark with nothing under it."""

from __future__ import annotations

from collections.abc import Iterator

from redactlint.locate.marks.from_filler_glyphs import may_hold_fillers
from redactlint.locate.text.labels import has_typed_placeholder, is_label
from redactlint.locate.thresholds import (
    BACKGROUND_PAGE_SHARE,
    LONGEST_PSEUDONYM_LETTERS,
    PREFILTER_GREY_SPREAD_LEVELS,
    PREFILTER_PALEST_LEVEL,
    THINNEST_MARK_POINTS,
)
from redactlint.pdf.drawing.display_list import LABEL_INSET_SHARES, TEXT, DisplayList, PageObject
from redactlint.pdf.geometry import Box

_TALLEST_POINTS = 72.0
_SHORTEST_POINTS = 6.0
_NEIGHBOUR_HEIGHTS = 1.5  # how far from a mark, in its own heights, the text of its line may begin
_LEAST_OPACITY_LEVEL = 140
_LABEL_SHARE = 0.6  # of a text object, which lies on the mark that it labels
_ROUNDED_BOX_VERTICES = 30  # a curved subpath with more is no box
_MOST_SEGMENTS = 400
_MOST_LABEL_OBJECTS = 40


def may_hold_marks(display: DisplayList, placeholders: tuple[str, ...]) -> bool:
    boxed = any(_may_be_mark(display, *each, placeholders) for each in _boxes(display))
    return boxed or may_hold_fillers(display) or has_typed_placeholder(display.text)


def _boxes(display: DisplayList) -> Iterator[tuple[PageObject, Box]]:
    thinnest, shortest = THINNEST_MARK_POINTS / display.unit, _SHORTEST_POINTS / display.unit
    for each in (*display.paths, *display.images):
        box = each.box.clipped(each.clip.box)
        too_small = min(box.width, box.height) < thinnest or max(box.width, box.height) < shortest
        if too_small or each.alpha < _LEAST_OPACITY_LEVEL:
            continue
        segments = each.segments()
        if segments <= 6 or (each.stroked and each.line_width() >= thinnest):
            yield each, box
        elif each.filled and segments < _MOST_SEGMENTS:
            for piece in each.subpaths():
                if not piece.curved or len(piece.points) < _ROUNDED_BOX_VERTICES:
                    part = piece.box.clipped(box)
                    if min(part.width, part.height) >= thinnest and part.area > 4 * thinnest**2:
                        yield each, part


def _may_be_mark(display: DisplayList, paint: PageObject, box: Box, placeholders: tuple[str, ...]) -> bool:
    thickness = min(box.width, box.height)
    around = box.grown(_NEIGHBOUR_HEIGHTS * min(thickness, _TALLEST_POINTS / 2))
    near = [each for each in display.near(around) if each.kind == TEXT]
    later = (text for text in near if text.alpha and text.order > paint.order)
    on_it = [text for text in later if text.box.area and text.box.share_in(box) > _LABEL_SHARE]
    if on_it:
        area = Box.joining(text.box for text in on_it)  # the box itself may reach over the words beside it
        readings = [display.text_in(area, depth) for depth in LABEL_INSET_SHARES if len(on_it) <= _MOST_LABEL_OBJECTS]
        if any(is_label(each, placeholders) for each in readings):
            return True
        short = bool(readings) and len("".join(readings[0].split())) <= LONGEST_PSEUDONYM_LETTERS
        return short and _is_inked(paint, box) and box.area < BACKGROUND_PAGE_SHARE * display.box.area
    if paint.colour is None:
        return thickness * display.unit < _TALLEST_POINTS and bool(near)
    if _is_inked(paint, box):
        return box.area < BACKGROUND_PAGE_SHARE * display.box.area
    flanked = thickness * display.unit <= _TALLEST_POINTS and all(_words_beside(box, near))
    return flanked and not display.text_in(box).strip()


def _is_inked(paint: PageObject, box: Box) -> bool:
    """Whether it is filled in black or grey."""
    if paint.colour is None or not (paint.filled or paint.line_width() > min(box.width, box.height) / 3):
        return False
    grey = max(paint.colour) - min(paint.colour) < PREFILTER_GREY_SPREAD_LEVELS
    return grey and min(paint.colour) < PREFILTER_PALEST_LEVEL


def _words_beside(box: Box, texts: list[PageObject]) -> tuple[bool, bool]:
    """Whether text on a box's line begins before it, and whether any ends after it."""
    low, high = (0, 2) if box.width >= box.height else (1, 3)
    in_line = [text.box for text in texts if box[1 - low] < text.box.centre[1 - low] < box[3 - low]]
    return any(text[low] < box[low] for text in in_line), any(text[high] > box[high] for text in in_line)
