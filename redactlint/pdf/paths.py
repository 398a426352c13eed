"""The path construction operators."""

from __future__ import annotations

from redactlint.pdf.geometry import Box, Matrix, Point, apply
from redactlint.pdf.model import Segment, Subpath
from redactlint.pdf.state import Operands, floats

OPERAND_COUNTS = {"m": 2, "l": 2, "c": 6, "v": 4, "y": 4, "re": 4, "h": 0}
PAINTING = {
    **dict.fromkeys(("f", "F", "f*"), (True, False)),
    **dict.fromkeys(("S", "s"), (False, True)),
    **dict.fromkeys(("B", "B*", "b", "b*"), (True, True)),
    "n": (False, False),
}
"""Whether each painting operator fills, and whether it strokes."""


class PathBuilder:
    """Gathers subpaths, in page coordinates, until an operator paints them."""

    def __init__(self) -> None:
        self._subpaths: list[Subpath] = []
        self._pen: Point = (0.0, 0.0)

    def add(self, operator: str, operands: Operands, ctm: Matrix, index: int) -> None:
        if operator == "h":
            if self._subpaths:
                self._extend(Segment("h", ()), index)
                self._pen = self._subpaths[-1].segments[0].points[0]
            return
        values = floats(operands, OPERAND_COUNTS[operator])
        if operator == "re":
            x, y, width, height = values
            corners = [
                apply(ctm, *point) for point in ((x, y), (x + width, y), (x + width, y + height), (x, y + height))
            ]
            sides = [Segment("l", (corner,)) for corner in corners[1:]]
            self._subpaths.append(Subpath(index, index, [Segment("m", (corners[0],)), *sides, Segment("h", ())]))
            self._pen = corners[0]
            return
        points = tuple(apply(ctm, values[i], values[i + 1]) for i in range(0, len(values), 2))
        if operator == "m":
            self._subpaths.append(Subpath(index, index, [Segment("m", points)]))
        elif self._subpaths:
            if operator != "l":
                points = {"c": points, "v": (self._pen, *points), "y": (*points, points[-1])}[operator]
            self._extend(Segment("l" if operator == "l" else "c", points), index)
        self._pen = points[-1]

    def take(self) -> list[Subpath]:
        """The subpaths that draw something. The builder starts afresh."""
        subpaths = [subpath for subpath in self._subpaths if len(subpath.segments) > 1]
        self._subpaths = []
        for subpath in subpaths:
            subpath.box = Box.around(subpath.points)
        return subpaths

    def _extend(self, segment: Segment, index: int) -> None:
        self._subpaths[-1].segments.append(segment)
        self._subpaths[-1].end = index
