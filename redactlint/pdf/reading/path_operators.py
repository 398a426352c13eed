"""The path construction operators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from redactlint.pdf.geometry import Box, Matrix, Point
from redactlint.pdf.reading.model import Segment, StreamUse, Subpath, sides_of
from redactlint.pdf.reading.state import floats, numeric_operands

Step = tuple[int, str, bytes]  # an instruction's position, operator and line

OPERAND_COUNTS = {"m": 2, "l": 2, "c": 6, "v": 4, "y": 4, "re": 4, "h": 0}
PAINTING = {  # whether each painting operator fills, and whether it strokes
    **dict.fromkeys(("f", "F", "f*"), (True, False)),
    **dict.fromkeys(("S", "s"), (False, True)),
    **dict.fromkeys(("B", "B*", "b", "b*"), (True, True)),
    "n": (False, False),
}
_LARGEST_OPERAND_SUM = 1e30  # beyond this, operands are read one by one, which clamps them


def subpaths_of(stream: StreamUse, steps: list[Step], ctm: Matrix) -> list[Subpath]:
    """The subpaths that `steps` build, in page coordinates. A lone `m` is left out.

    As in viewers, the CTM at the painting operator applies. Segments are read lazily: most callers need only the box.
    """
    starts = [number for number, (_, operator, _) in enumerate(steps) if operator in ("m", "re")]
    groups = (steps[first:last] for first, last in pairwise([*starts, len(steps)]))
    return [
        Subpath(own[0][0], own[-1][0], _box(stream, own, ctm), stream, ctm, _segments_between)
        for own in groups
        if len(own) > 1 or own[0][1] == "re"
    ]


def _box(stream: StreamUse, steps: list[Step], ctm: Matrix) -> Box:
    """The box around a subpath's points, including control points."""
    positions, operators, lines = zip(*steps, strict=True)
    values = _plain_numbers(operators, lines)
    if values is None:
        return Box.around(point for segment in _segments(stream, positions, ctm) for point in segment.points)
    if operators[0] == "re":
        x, y, width, height = values[:4]
        values[2:4] = x + width, y, x + width, y + height, x, y + height
    a, b, c, d, _, _ = ctm
    if (b or c) and (a or d):
        return Box.around(_placed(values, ctm))
    xs, ys = values[::2], values[1::2]
    return Box(min(xs), min(ys), max(xs), max(ys)).transformed(ctm)


def _plain_numbers(operators: Sequence[str], lines: Sequence[bytes]) -> list[float] | None:
    """All the instructions' operands, read at once; None unless they are numbers, and as many as expected."""
    words = b" ".join(lines).translate(None, b"mlcvyreh").split()
    try:
        values = list(map(float, words))
    except ValueError:
        return None
    complete = len(values) == sum(map(OPERAND_COUNTS.__getitem__, operators))
    return values if complete and -_LARGEST_OPERAND_SUM < sum(values) < _LARGEST_OPERAND_SUM else None


def _segments_between(stream: StreamUse, ctm: Matrix, first: int, last: int) -> list[Segment]:
    return _segments(stream, [at for at in range(first, last + 1) if stream.operators[at] in OPERAND_COUNTS], ctm)


def _segments(stream: StreamUse, positions: Sequence[int], ctm: Matrix) -> list[Segment]:
    segments: list[Segment] = []
    pen: Point = (0.0, 0.0)
    for index in positions:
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
