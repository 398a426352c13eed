"""The path construction operators."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from redactlint.pdf.geometry import Box, Matrix, Point
from redactlint.pdf.reading.model import Segment, StreamUse, Subpath, sides_of
from redactlint.pdf.reading.state import floats, numeric_operands

OPERAND_COUNTS = {"m": 2, "l": 2, "c": 6, "v": 4, "y": 4, "re": 4, "h": 0}
PAINTING = {
    **dict.fromkeys(("f", "F", "f*"), (True, False)),
    **dict.fromkeys(("S", "s"), (False, True)),
    **dict.fromkeys(("B", "B*", "b", "b*"), (True, True)),
    "n": (False, False),
}
"""Whether each painting operator fills, and whether it strokes."""
_LARGEST = 1e30


def subpaths_of(layer: StreamUse, steps: list[int], ctm: Matrix) -> list[Subpath]:
    """Those that these instructions build and that draw something, in page coordinates.

    As in viewers, it is the transformation at the painting that counts. Most subpaths are asked only for their boxes.
    """
    operators = layer.operators
    starts = [number for number, index in enumerate(steps) if operators[index] in ("m", "re")]
    groups = (steps[first:last] for first, last in pairwise([*starts, len(steps)]))
    return [
        Subpath(own[0], own[-1], _box(layer, own, ctm), partial(_segments, layer, own, ctm))
        for own in groups
        if len(own) > 1 or operators[own[0]] == "re"
    ]


def _box(layer: StreamUse, steps: list[int], ctm: Matrix) -> Box:
    """Around its points, control points too."""
    values = _plain_numbers(layer, steps)
    if values is None:
        return Box.around(point for segment in _segments(layer, steps, ctm) for point in segment.points)
    if layer.operators[steps[0]] == "re":
        x, y, width, height = values[:4]
        values[2:4] = x + width, y, x + width, y + height, x, y + height
    xs, ys, (a, b, c, d, _, _) = values[::2], values[1::2], ctm
    if (b or c) and (a or d):
        return Box.around(_placed(values, ctm))
    return Box(min(xs), min(ys), max(xs), max(ys)).transformed(ctm)


def _plain_numbers(layer: StreamUse, steps: list[int]) -> list[float] | None:
    """All the instructions' operands, read at once; None unless they are just the numbers that are due."""
    lines, operators = layer.lines, layer.operators
    words = b" ".join([lines[index] for index in steps]).translate(None, b"mlcvyreh").split()
    try:
        values = list(map(float, words))
    except ValueError:
        return None
    due = len(values) == sum([OPERAND_COUNTS[operators[index]] for index in steps])
    return values if due and -_LARGEST < sum(values) < _LARGEST else None


def _segments(layer: StreamUse, steps: list[int], ctm: Matrix) -> list[Segment]:
    segments: list[Segment] = []
    pen: Point = (0.0, 0.0)
    for index in steps:
        operator = layer.operators[index]
        operands = numeric_operands(layer.lines[index]) or layer.instructions[index].operands
        values = floats(operands, OPERAND_COUNTS[operator]) if operator != "h" else []
        if operator == "re":
            x, y, width, height = values
            segments += sides_of(list(_placed([x, y, x + width, y, x + width, y + height, x, y + height], ctm)))
        else:
            points = list(_placed(values, ctm))
            points = [pen, *points] if operator == "v" else [*points, points[-1]] if operator == "y" else points
            segments.append(Segment("c" if len(points) == 3 else operator, tuple(points)))
        pen = (segments[-1].points or segments[0].points)[-1]
    return segments


def _placed(values: list[float], ctm: Matrix) -> Iterator[Point]:
    a, b, c, d, e, f = ctm
    return ((a * x + c * y + e, b * x + d * y + f) for x, y in zip(values[::2], values[1::2], strict=True))
