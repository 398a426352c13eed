"""Where an annotation lies."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pikepdf

from redactlint.pdf import objects
from redactlint.pdf.geometry import IDENTITY, Box, Matrix, Point
from redactlint.pdf.objects import listed, name, number, numbers
from redactlint.pdf.reading.optional_content import OptionalContent

HIDDEN_FLAG = 2
_NO_ROTATE_FLAG = 16
NO_VIEW_FLAG = 32


@dataclass(eq=False)
class Annotation:
    obj: pikepdf.Object
    subtype: str
    box: Box
    shown: bool
    turn: Matrix = IDENTITY  # keeps a NoRotate annotation upright on a rotated page; already applied to `box`
    redrawn: bool = False  # whether it is a widget of a form with `/NeedAppearances`


def read_annotations(page: pikepdf.Object, optional: OptionalContent, catalog: pikepdf.Object) -> list[Annotation]:
    found = []
    needs_appearances = objects.entry(catalog, "/AcroForm", "/NeedAppearances") is True
    for obj in filter(objects.is_dictionary, listed(page.get("/Annots"))):
        flags, box = int(number(obj.get("/F"))), objects.box(obj.get("/Rect")) or Box(0, 0, 0, 0)
        shown = not flags & (HIDDEN_FLAG | NO_VIEW_FLAG) and not optional.hides(obj.get("/OC"))
        turn = _rotation_about(box.x0, box.y1, number(page.get("/Rotate"))) if flags & _NO_ROTATE_FLAG else IDENTITY
        subtype = name(obj.get("/Subtype"))
        redrawn = needs_appearances and subtype == "/Widget"
        found.append(Annotation(obj, subtype, box.transformed(turn), shown, turn, redrawn))
    return found


def _rotation_about(x: float, y: float, degrees: float) -> Matrix:
    cos, sin = ((1, 0), (0, 1), (-1, 0), (0, -1))[int(degrees // 90) % 4]
    return (cos, sin, -sin, cos, x - cos * x + sin * y, y - sin * x - cos * y)


def regions(annotation: Annotation) -> list[tuple[Point, ...]]:
    """The quadrilaterals that an annotation marks, each with its corners in order around it."""
    points = points_of(annotation.obj.get("/QuadPoints"))
    quads = []
    for start in range(0, len(points) - 3, 4):
        a, b, c, d = points[start : start + 4]
        # Acrobat lists the corners in a Z, and the standard lists them in a ring.
        zigzag = (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]) > 0
        quads.append((a, b, d, c) if zigzag else (a, b, c, d))
    return [quad for quad in quads if Box.around(quad).area] or [annotation.box.corners]


def points_of(array: Any) -> list[Point]:
    values = numbers(array)
    return list(zip(values[::2], values[1::2], strict=False))
