"""The path construction operators."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from redactlint.pdf.geometry import Box, Matrix, Point
from redactlint.pdf.reading.model import Segment, StreamUse, Subpath, sides_of
from redactlint.pdf.reading.state import floats, numeric_operands

OPERAND_COUNTS = {"m": 2, "l": 2, "c": 6, "v": 4, "y": 4, "re": 4, "h": 0}
PAINTING = {  # whether each painting operator fills, and whether it strokes
    **dict.fromkeys(("f", "F", "f*"), (True, False)),
    **dict.fromkeys(("S", "s"), (False, True)),
    **dict.fromkeys(("B", "B*", "b", "b*"), (True, True)),
    "n": (False, False),
}
_LARGEST_OPERAND_SUM = 1e30  # beyond this, operands are read one by one, which clamps them


def subpaths_of(stream: StreamUse, steps: list[int], ctm: Matrix) -> list[Subpath]:
    """The subpaths that the instructions at `steps` build, in page coordinates. A lone `m` is left out.

    As in viewers, the CTM at the painting operator applies. Segments are read lazily: most callers need only the box.
    """
    operators = stream.operators
    starts = [number for number, index in enumerate(steps) if operators[index] in ("m", "re")]
    groups = (steps[first:last] for first, last in pairwise([*starts, len(steps)]))
    return [
        Subpath(own[0], own[-1], _box(stream, own, ctm), stream, ctm, _segments_between)
        for own in groups
        if len(own) > 1 or operators[own[0]] == "re"
    ]


def _box(stream: StreamUse, steps: list[int], ctm: Matrix) -> Box:
    """The box around a subpath's points, including control points."""
    values = _plain_numbers(stream, steps)
    if values is None:
        return Box.around(point for segment in _segments(stream, steps, ctm) for point in segment.points)
    if stream.operators[steps[0]] == "re":
        x, y, width, height = values[:4]
        values[2:4] = x + width, y, x + width, y + height, x, y + height
    a, b, c, d, _, _ = ctm
    if (b or c) and (a or d):
        return Box.around(_placed(values, ctm))
    xs, ys = values[::2], values[1::2]
    return Box(min(xs), min(ys), max(xs), max(ys)).transformed(ctm)


def _plain_numbers(stream: StreamUse, steps: list[int]) -> list[float] | None:
    """All the instructions' operands, read at once; None unless they are numbers, and as many as expected."""
    lines, operators = stream.lines, stream.operators
    words = b" ".join([lines[index] for index in steps]).translate(None, b"mlcvyreh").split()
    try:
        values = list(map(float, words))
    except ValueError:
        return None
    complete = len(values) == sum([OPERAND_COUNTS[operators[index]] for index in steps])
    return values if complete and -_LARGEST_OPERAND_SUM < sum(values) < _LARGEST_OPERAND_SUM else None


def _segments_between(stream: StreamUse, ctm: Matrix, first: int, last: int) -> list[Segment]:
    return _segments(stream, [at for at in range(first, last + 1) if stream.operators[at] in OPERAND_COUNTS], ctm)


def _segments(stream: StreamUse, steps: list[int], ctm: Matrix) -> list[Segment]:
    segments: list[Segment] = []
    pen: Point = (0.0, 0.0)
    for index in steps:
        operator = stream.operators[index]
        operands = numeric_operands(stream.lines[index]) or stream.instructions[index].operands
        values = floats(operands, OPERAND_COUNTS[operator]) if operator != "h" else []
        if operator == "re":
            x, y, width, height = values
            segments += sides_of(list(_placed([x, y, x + width, y, x + width, y + height, x, y + height], ctm)))
        else:
            points = list(_placed(values, ctm))
            if operator == "v":
                points.insert(0, pen)
            elif operator == "y":
                points.append(points[-1])
            segments.append(Segment("c" if len(points) == 3 else operator, tuple(points)))
        pen = (segments[-1].points or segments[0].points)[-1]
    return segments


def _placed(values: list[float], ctm: Matrix) -> Iterator[Point]:
    a, b, c, d, e, f = ctm
    return ((a * x + c * y + e, b * x + d * y + f) for x, y in zip(values[::2], values[1::2], strict=True))
