"""Where an annotation lies and what it draws."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pikepdf

from redactlint.pdf import objects, syntax
from redactlint.pdf.colour import device
from redactlint.pdf.geometry import Box, Matrix, Point
from redactlint.pdf.objects import entry, listed, name, number, numbers
from redactlint.pdf.reading.optional_content import OptionalContent

_HIDDEN, _NO_VIEW = 2, 32


@dataclass(eq=False)
class Annotation:
    obj: pikepdf.Object
    subtype: str
    box: Box
    shown: bool
    drawn: bool = False
    """Whether it has an appearance: its own, or one that viewers make up."""
    implied: bool = False
    """Whether that is left to the viewer."""


def read_annotations(page: pikepdf.Object, optional: OptionalContent) -> list[Annotation]:
    found = []
    for obj in listed(page.get("/Annots")):
        if objects.is_dictionary(obj):
            shown = not int(number(obj.get("/F"))) & (_HIDDEN | _NO_VIEW) and not optional.hides(obj.get("/OC"))
            box = objects.box(obj.get("/Rect")) or Box(0, 0, 0, 0)
            found.append(Annotation(obj, name(obj.get("/Subtype")), box, shown))
    return found


def regions(annotation: Annotation) -> list[tuple[Point, ...]]:
    """The quadrilaterals that it marks, each with its corners in order around it."""
    points = _points(annotation.obj.get("/QuadPoints"))
    quads = []
    for start in range(0, len(points) - 3, 4):
        a, b, c, d = points[start : start + 4]
        # Acrobat lists the corners in a Z, and the standard lists them in a ring.
        zigzag = (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]) > 0
        quads.append((a, b, d, c) if zigzag else (a, b, c, d))
    return [quad for quad in quads if Box.around(quad).area] or [annotation.box.corners]


def appearance(annotation: Annotation) -> pikepdf.Object | None:
    """The form that it shows at rest."""
    normal = entry(annotation.obj, "/AP", "/N")
    if objects.is_dictionary(normal):
        normal = normal.get(name(annotation.obj.get("/AS")) or "/Off")
    return normal if isinstance(normal, pikepdf.Stream) else None


def fitting(form: pikepdf.Object, target: Box) -> Matrix | None:
    """The matrix that fits an appearance to its annotation's rectangle."""
    bounds = objects.box(form.get("/BBox"))
    if bounds is None or not (bounds := bounds.transformed(objects.matrix(form.get("/Matrix")))).area:
        return None
    sx, sy = target.width / bounds.width, target.height / bounds.height
    return (sx, 0.0, 0.0, sy, target.x0 - bounds.x0 * sx, target.y0 - bounds.y0 * sy)


def implied_appearance(annotation: Annotation) -> tuple[bytes, Any] | None:
    """The content and resources that a viewer makes up for a shape that has no appearance of its own."""
    obj, subtype = annotation.obj, annotation.subtype
    colour, interior = device(numbers(obj.get("/C"))), device(numbers(obj.get("/IC")))
    if subtype == "/Highlight" and colour:
        content = b" ".join([syntax.colour(colour), *map(syntax.polygon, regions(annotation)), b"f"])
    elif subtype in ("/Square", "/FreeText") and (fill := interior if subtype == "/Square" else colour):
        content = b" ".join([syntax.colour(fill), syntax.polygon(annotation.box.corners), b"f"])
    elif subtype == "/Polygon" and interior and (points := _points(obj.get("/Vertices"))):
        content = b" ".join([syntax.colour(interior), syntax.polygon(points), b"f"])
    elif subtype in ("/Ink", "/Line", "/PolyLine") and colour:
        strokes = [*listed(obj.get("/InkList")), obj.get("/L"), obj.get("/Vertices")]
        lines = [syntax.polyline(_points(stroke)) for stroke in strokes]
        width = syntax.real(number(entry(obj, "/BS", "/W"), 1.0))
        content = b" ".join([syntax.colour(colour, stroke=True), width, b"w", *lines, b"S"])
    else:
        return None
    alpha = number(obj.get("/CA"), 1.0)
    blend = pikepdf.Name("/Multiply" if subtype == "/Highlight" else "/Normal")
    state = pikepdf.Dictionary(ca=alpha, CA=alpha, BM=blend)
    return b"/State gs " + content, pikepdf.Dictionary(ExtGState=pikepdf.Dictionary(State=state))


def _points(array: Any) -> list[Point]:
    values = numbers(array)
    return list(zip(values[::2], values[1::2], strict=False))
