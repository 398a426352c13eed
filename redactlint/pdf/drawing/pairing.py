"""Pair the interpreter's records of a page with PDFium's objects. Tests of pixels use one, and repairs the other."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import filterfalse
from typing import TypeVar

from redactlint.errors import ReadError
from redactlint.pdf.drawing.display_list import PATH, DisplayList, PageObject
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Image, Page, Painted, Path, Run

R = TypeVar("R", bound=Painted)
_LOOK_AHEAD_RECORDS = 1000
_SAME_BOX_UNITS = 2.0  # in user space: the distance between two boxes, taken as points in four dimensions
_DISAGREEMENT = "two PDF readers disagree on what it holds, so it cannot be checked; print it to a new PDF"


def paired(page: Page, display: DisplayList) -> dict[Painted, PageObject]:
    """Raises `ReadError` if text, or anything that PDFium paints, is known to only one of the two readers."""
    runs = [run for run in page.runs if not run.empty]
    pairs = _in_order(runs, display.texts, _same_origin)
    if any(run not in pairs for run in runs):
        raise ReadError(_DISAGREEMENT)
    pairs |= _in_order(page.paths, display.paths, _same_path)
    return pairs | _in_order(page.images, display.images, _same_image)


def _in_order(
    records: Sequence[R], objects: Sequence[PageObject], agree: Callable[[R, PageObject], bool]
) -> dict[Painted, PageObject]:
    """Both readers list objects in paint order, but each leaves out a few that paint nothing."""
    if len(records) == len(objects) and all(map(agree, records, objects)):
        return dict(zip(records, objects, strict=True))
    pairs, start = dict[Painted, PageObject](), 0
    for each in filterfalse(_is_dot, objects):
        for position in range(start, min(start + _LOOK_AHEAD_RECORDS, len(records))):
            if agree(records[position], each):
                pairs[records[position]], start = each, position + 1
                break
        else:
            if each.box.area:
                raise ReadError(_DISAGREEMENT)
    return pairs


def _is_dot(each: PageObject) -> bool:
    """PDFium keeps a path of one point, which the interpreter drops."""
    return each.kind == PATH and all(len(set(subpath.points)) == 1 for subpath in each.subpaths())


def _same_origin(run: Run, text: PageObject) -> bool:
    return math.dist(run.first_origin, text.matrix()[4:]) < 0.25 + 0.1 * run.size


def _same_path(path: Path, other: PageObject) -> bool:
    """PDFium's box allows for mitre joins of any length, so where the boxes differ the paths' points are compared."""
    if math.dist(path.box, other.box) < _SAME_BOX_UNITS * (1 + 6 * other.line_width()):
        return True
    own, theirs = ([each.box for each in subpaths] for subpaths in (path.subpaths, other.subpaths()))
    return bool(own and theirs) and math.dist(Box.joining(own), Box.joining(theirs)) < _SAME_BOX_UNITS


def _same_image(image: Image, other: PageObject) -> bool:
    """A shading has no bounds of its own. The interpreter gives it those of its clip, and PDFium may give others."""
    return other.pixels() == (0, 0) if image.pixels == (0, 0) else math.dist(image.box, other.box) < _SAME_BOX_UNITS
