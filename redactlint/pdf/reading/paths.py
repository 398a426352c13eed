"""The path construction operators."""

from __future__ import annotations

from redactlint.pdf.geometry import Box, Matrix, Point
from redactlint.pdf.reading.model import Segment, Subpath
from redactlint.pdf.reading.state import Operands, floats

OPERAND_COUNTS = {"m": 2, "l": 2, "c": 6, "v": 4, "y": 4, "re": 4, "h": 0}
PAINTING = {
    **dict.fromkeys(("f", "F", "f*"), (True, False)),
    **dict.fromkeys(("S", "s"), (False, True)),
    **dict.fromkeys(("B", "B*", "b", "b*"), (True, True)),
    "n": (False, False),
}
"""Whether each painting operator fills, and whether it strokes."""
_CLOSE = Segment("h", ())


class PathBuilder:
    """Gathers subpaths until an operator paints them. As in viewers, it is the transformation then that counts."""

    def __init__(self) -> None:
        self._steps: list[tuple[str, Operands, int]] = []

    def add(self, operator: str, operands: Operands, index: int) -> None:
        self._steps.append((operator, operands, index))

    def take(self, ctm: Matrix) -> list[Subpath]:
        """The subpaths that draw something, in page coordinates. The builder starts afresh."""
        a, b, c, d, e, f = ctm
        steps, self._steps = self._steps, []
        if len(steps) == 1 and steps[0][0] == "re":  # most paths: a rule, a cell or a clip
            return [_rectangle(floats(steps[0][1], 4), ctm, steps[0][2])]
        subpaths: list[Subpath] = []
        pen: Point = (0.0, 0.0)
        for operator, operands, index in steps:
            values = floats(operands, OPERAND_COUNTS[operator]) if operator != "h" else []
            points = [(a * x + c * y + e, b * x + d * y + f) for x, y in zip(values[::2], values[1::2], strict=True)]
            if operator in ("m", "re"):
                start = Subpath(index, index, [Segment("m", (points[0],))], points)
                subpaths.append(start if operator == "m" else _rectangle(values, ctm, index))
                pen = points[0]
            elif subpaths:
                subpath = subpaths[-1]
                points = [pen, *points] if operator == "v" else [*points, points[-1]] if operator == "y" else points
                subpath.segments.append(Segment("c" if len(points) == 3 else operator, tuple(points)))
                subpath.points += points
                subpath.end, pen = index, points[-1] if points else subpath.points[0]
        subpaths = [subpath for subpath in subpaths if len(subpath.segments) > 1]
        for subpath in subpaths:
            subpath.box = Box.around(subpath.points)
        return subpaths


def _rectangle(values: list[float], ctm: Matrix, index: int) -> Subpath:
    (x, y, width, height), (a, b, c, d, e, f) = values, ctm
    x0, y0 = a * x + c * y + e, b * x + d * y + f
    x1, y1, x3, y3 = x0 + a * width, y0 + b * width, x0 + c * height, y0 + d * height
    x2, y2 = x1 + c * height, y1 + d * height
    points = [(x0, y0), (x1, y1), (x2, y2), (x3, y3)]
    sides = [Segment("l", (points[1],)), Segment("l", (points[2],)), Segment("l", (points[3],)), _CLOSE]
    subpath = Subpath(index, index, [Segment("m", (points[0],)), *sides], points)
    subpath.box = Box(min(x0, x1, x2, x3), min(y0, y1, y2, y3), max(x0, x1, x2, x3), max(y0, y1, y2, y3))
    return subpath
