"""What an annotation draws: its appearance stream, or what viewers make up for one that has none."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import pikepdf

from redactlint.pdf import objects, syntax
from redactlint.pdf.colour import BLACK, Colour, device
from redactlint.pdf.geometry import IDENTITY, Box, Matrix, multiply
from redactlint.pdf.objects import entry, listed, name, number, numbers
from redactlint.pdf.reading.annots import Annotation, points_of, regions
from redactlint.pdf.streams import read_stream

_PAINTS = re.compile(rb"(?<![\w/])(?:[fFBbSs]\*?|T[jJ]|Do|sh|BI|['\"])(?![\w*])")
_DA_COLOUR = re.compile(r"(?<!\S)((?:(?:\d+\.?\d*|\.\d+)\s+){1,4})(?:g|rg|k)\b", re.IGNORECASE | re.ASCII)
_THIN_BORDER_POINTS = 2.0  # a border no wider than this hides nothing, and is left out
_ARC_RADII = 0.5523  # how far a quarter circle's control points lie from its ends


class Appearance(NamedTuple):
    form: pikepdf.Object | None  # None if the appearance is left to the viewer
    content: bytes
    resources: Any
    matrix: Matrix  # places the form on the page, after the form's own matrix


def appearance_of(annotation: Annotation) -> Appearance | None:
    """An annotation's normal appearance, even if the annotation is hidden. None if it paints nothing."""
    if annotation.subtype in ("/Popup", "/Redact"):
        return None
    if is_left_to_viewer(annotation) or (form := normal_form(annotation.obj)) is None:
        return _implied(annotation)
    rectangle, content = objects.box(annotation.obj.get("/Rect")), read_stream(form)
    fit = fitting(form, rectangle) if rectangle and _PAINTS.search(content) else None
    return fit and Appearance(form, content, form.get("/Resources"), multiply(fit, annotation.turn))


def is_left_to_viewer(annotation: Annotation) -> bool:
    """Whether the annotation has no appearance stream, or an empty one under `/NeedAppearances`."""
    form = normal_form(annotation.obj)
    return form is None or (annotation.redrawn and not _PAINTS.search(read_stream(form)))


def normal_form(annotation: pikepdf.Object) -> pikepdf.Object | None:
    normal = entry(annotation, "/AP", "/N")
    if objects.is_dictionary(normal):
        normal = entry(normal, name(annotation.get("/AS")) or "/Off")
    return normal if isinstance(normal, pikepdf.Stream) else None


def fitting(form: pikepdf.Object, target: Box) -> Matrix | None:
    """The matrix that fits a form to a rectangle."""
    bounds = objects.box(form.get("/BBox"))
    if bounds is None or not (bounds := bounds.transformed(objects.matrix(form.get("/Matrix")))).area:
        return None
    sx, sy = target.width / bounds.width, target.height / bounds.height
    return (sx, 0.0, 0.0, sy, target.x0 - bounds.x0 * sx, target.y0 - bounds.y0 * sy)


def _implied(annotation: Annotation) -> Appearance | None:
    """The shapes that viewers draw by default. Text is left out, since how a viewer would typeset it is not known."""
    obj, subtype, box = annotation.obj, annotation.subtype, annotation.box
    stroke, fill = device(numbers(obj.get("/C"))), device(numbers(obj.get("/IC")))
    width = number(entry(obj, "/BS", "/W"), (numbers(obj.get("/Border"))[2:] or [1.0])[0])
    if "/C" not in obj and not fill and subtype != "/Highlight":  # viewers then draw in black
        stroke = BLACK
    if subtype == "/Highlight":
        path, fill, stroke = b" ".join(map(syntax.polygon, regions(annotation))), stroke, None
    elif subtype in ("/FreeText", "/Widget"):
        fill, stroke = _box_colours(annotation)
        stroke = stroke if width > _THIN_BORDER_POINTS else None
        path = syntax.polygon((box.grown(-width / 2) if stroke else box).corners)
    elif subtype in ("/Square", "/Circle"):
        box, stroke = (box.grown(-width / 2), stroke) if stroke and stroke != fill else (box, None)
        path = syntax.polygon(box.corners) if subtype == "/Square" else _ellipse(box)
    elif subtype == "/Polygon" and (points := points_of(obj.get("/Vertices"))):
        path = syntax.polygon(points)
    elif subtype in ("/Ink", "/Line", "/PolyLine"):
        strokes = [*listed(obj.get("/InkList")), obj.get("/L"), obj.get("/Vertices")]
        path, fill = b" ".join(syntax.polyline(points_of(each)) for each in strokes), None
    else:
        return None
    stroke = stroke if width > 0 else None
    if not (fill or stroke):
        return None
    parts, painting = [b"/State gs"], b"f"
    if fill:
        parts.append(syntax.colour(fill))
    if stroke:
        parts += [syntax.colour(stroke, stroke=True), syntax.real(width), b"w"]
        painting = b"B" if fill else b"S"
    alpha = number(obj.get("/CA"), 1.0)
    blend = pikepdf.Name("/Multiply" if subtype == "/Highlight" else "/Normal")
    state = pikepdf.Dictionary(ca=alpha, CA=alpha, BM=blend)
    content = b" ".join([*parts, path, painting])
    return Appearance(None, content, pikepdf.Dictionary(ExtGState=pikepdf.Dictionary(State=state)), IDENTITY)


def _box_colours(annotation: Annotation) -> tuple[Colour | None, Colour | None]:
    """The background and the border of a widget or a free text annotation, whose border has its text's colour."""
    obj = annotation.obj
    if annotation.subtype == "/Widget":
        return device(numbers(entry(obj, "/MK", "/BG"))), device(numbers(entry(obj, "/MK", "/BC")))
    stated = _DA_COLOUR.search(objects.text(obj.get("/DA")))
    return device(numbers(obj.get("/C"))), device([float(v) for v in stated[1].split()]) if stated else BLACK


def _ellipse(box: Box) -> bytes:
    (x, y), across, up = box.centre, box.width / 2, box.height / 2
    parts = [syntax.reals((box.x1, y)) + b" m"]
    for cos, sin in ((1, 0), (0, 1), (-1, 0), (0, -1)):
        turned = ((u * cos - v * sin, u * sin + v * cos) for u, v in ((1, _ARC_RADII), (_ARC_RADII, 1), (0, 1)))
        parts.append(syntax.reals(value for u, v in turned for value in (x + u * across, y + v * up)) + b" c")
    return b" ".join(parts)
