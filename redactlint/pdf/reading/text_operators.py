"""The text operators: from a text state and a string to a `Run`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pikepdf

from redactlint.pdf.fonts import Font
from redactlint.pdf.geometry import Box, multiply
from redactlint.pdf.objects import number
from redactlint.pdf.reading.model import ASCENT_EMS, DESCENT_EMS, Run, StreamUse
from redactlint.pdf.reading.state import State

_NOWHERE = Box(0, 0, 0, 0)


def move_line(state: State, dx: float, dy: float) -> None:
    state.text_matrix = state.line_matrix = multiply((1.0, 0.0, 0.0, 1.0, dx, dy), state.line_matrix)


def show(state: State, font: Font, operand: Any, order: int, stream: StreamUse, index: int, block: int) -> Run:
    """Record a string, or an array of strings and numbers, and move the text matrix past it."""
    text = state.text
    elements: list[Sequence[int] | float] = []
    width_of, space = font.widths.__getitem__, font.space_code
    advance = low = high = 0.0
    for item in operand if isinstance(operand, pikepdf.Array) else (operand,):
        if isinstance(item, pikepdf.String):
            codes = font.codes(bytes(item))
            elements.append(codes)
            advance += sum(map(width_of, codes)) * text.size + len(codes) * text.character_spacing
            if text.word_spacing and space is not None:
                advance += codes.count(space) * text.word_spacing
        else:
            elements.append(shift := number(item))
            advance -= shift / 1000 * text.size
        if advance < low:
            low = advance
        elif advance > high:
            high = advance
    scale = 1.0 if font.vertical else text.scale
    advance *= scale
    matrix = multiply(state.text_matrix, state.ctm)
    run = Run(
        order, stream, index, state.effective(), state.ctm, _NOWHERE, font, text,
        state.text_matrix, matrix, elements, advance, block, state.fill, state.stroke,
    )  # fmt: skip
    ends = (run.start + low * scale * run.unit, run.start + high * scale * run.unit)
    heights = (run.baseline - DESCENT_EMS * run.rising, run.baseline + ASCENT_EMS * run.rising)
    # Negative spacing pulls the pen back behind the last glyph's far edge.
    slack = abs(min(0.0, text.character_spacing) * scale * run.unit)
    run.box = Box(min(ends) - slack, min(heights), max(ends) + slack, max(heights)).transformed(run.frame.to_page)
    dx, dy = (0.0, advance) if font.vertical else (advance, 0.0)
    state.text_matrix = multiply((1.0, 0.0, 0.0, 1.0, dx, dy), state.text_matrix)
    return run
