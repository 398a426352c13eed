"""The graphics state, and the reading of operands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from redactlint.pdf.colour import BLACK, Colour, Space, device
from redactlint.pdf.geometry import IDENTITY, Matrix
from redactlint.pdf.objects import number
from redactlint.pdf.reading.model import Context, TextState

Operands = Sequence[Any]  # a list of floats, or pikepdf's own sequence of objects

_LONGEST_NUMERIC_LINE_BYTES = 120  # longer numbers could overflow


@dataclass
class State:
    ctm: Matrix
    context: Context
    text: TextState = TextState()  # noqa: RUF009 - it is immutable
    fill: Colour | None = BLACK
    stroke: Colour | None = BLACK
    fill_space: Space = device
    stroke_space: Space = device
    pattern: Any = None  # the fill pattern, if there is one
    line_width: float = 1.0
    capped: bool = False
    group: Context | None = None  # the alpha, blend mode and mask of the enclosing transparency groups
    # The standard keeps these two out of the graphics state, but viewers save and restore them with it.
    text_matrix: Matrix = IDENTITY
    line_matrix: Matrix = IDENTITY

    def copy(self) -> State:
        twin = State.__new__(State)
        twin.__dict__.update(self.__dict__)
        return twin

    def effective(self) -> Context:
        """The context, combined with that of the enclosing transparency groups."""
        context, group = self.context, self.group
        if group is None:
            return context
        return context._replace(
            fill_alpha=context.fill_alpha * group.fill_alpha,
            stroke_alpha=context.stroke_alpha * group.fill_alpha,
            blend=context.blend if group.blend == "/Normal" else group.blend,
            masked=context.masked or group.masked,
        )


def numeric_operands(line: bytes) -> list[float] | None:
    """The operands in a line of content, if all are numbers. Several times quicker than reading pikepdf's objects."""
    try:
        return list(map(float, line.split()[:-1])) if len(line) < _LONGEST_NUMERIC_LINE_BYTES else None
    except ValueError:
        return None


def floats(operands: Operands, count: int) -> list[float]:
    """The last `count` operands as numbers. As in viewers, one that is missing or is no number counts as 0."""
    values = operands if type(operands) is list else [number(operand) for operand in operands]
    return values if len(values) == count else ([0.0] * count + values)[-count:]


def last(operands: Operands) -> Any:
    return operands[len(operands) - 1] if len(operands) else None


def matrix_of(operands: Operands) -> Matrix:
    a, b, c, d, e, f = floats(operands, 6)
    return (a, b, c, d, e, f)
