"""The images and paths that could be covered content. Any other hidden graphics are only cropped or masked.

Each test here takes in all that `excuses/for_graphics.py` and the named rules for marks could call covered.
"""

from __future__ import annotations

from redactlint.locate.thresholds import THINNEST_MARK_POINTS
from redactlint.locate.unseen.visibility_proof import is_solid_rectangle
from redactlint.pdf.drawing.display_list import PATH, TEXT, DisplayList, PageObject
from redactlint.pdf.index import BoxIndex

_DARKEST_LEVEL = 110  # paint with no lighter channel may be a black box


def may_be_covered(display: DisplayList, image: PageObject) -> bool:
    """Whether anything but plain letters is painted over it, or a dark box could show through a hole in it."""
    shown = image.box.clipped(image.clip.box)
    for other in display.near(image.box):
        if other is image or not other.alpha or not other.box.clipped(other.clip.box).meets(image.box):
            continue
        if other.order > image.order and (other.kind != TEXT or display.may_have_odd_glyphs(other)):
            return True
        if other.kind == PATH and _is_dark(display, other) and not other.box.contains(shown):
            return True
    return False


def paths_under_boxes(display: DisplayList, paths: list[PageObject]) -> list[PageObject]:
    """Those that meet a later rectangle or a dark shape, which could be a box over lettering."""
    thinnest = THINNEST_MARK_POINTS / display.unit
    thick = (each for each in display.paths if min(each.box.width, each.box.height) >= thinnest)
    boxes = BoxIndex((each.box.grown(1), each) for each in thick if _is_dark(display, each) or is_solid_rectangle(each))

    def is_under(path: PageObject, box: PageObject) -> bool:
        return box is not path and (box.order > path.order or (_is_dark(display, box) and _is_dark(display, path, 0)))

    return [path for path in paths if any(is_under(path, box) for box in boxes.near(path.box))]


def _is_dark(display: DisplayList, path: PageObject, thinnest: float = THINNEST_MARK_POINTS) -> bool:
    is_broad = path.filled or path.line_width() * display.unit >= thinnest
    return is_broad and (path.colour is None or max(path.colour) <= _DARKEST_LEVEL)
