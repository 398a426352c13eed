"""A fill with a tiling pattern, taken as what it stands for: the pattern's cell drawn as a form, once for each tile."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pikepdf

from redactlint.pdf import objects, syntax
from redactlint.pdf.geometry import IDENTITY, Box, Matrix, invert, multiply
from redactlint.pdf.reading.model import Path, StreamUse
from redactlint.pdf.reading.path_operators import OPERAND_COUNTS
from redactlint.pdf.streams import operator_of

_MOST_TILES = 16
"""A cell that repeats more often than this is a texture."""
_HAIR = 0.002
"""The share of a step by which a fill may reach into the next tile without drawing it."""


def tile_matrices(pattern: pikepdf.Object, space: Matrix, area: Box) -> list[Matrix]:
    """The transformation under which to draw each tile in `area`, as a form. `space` is that of the layer."""
    own, cell = objects.matrix(pattern.get("/Matrix")), objects.box(pattern.get("/BBox"))
    to_cell, undo = invert(multiply(own, space)), invert(own)
    if cell is None or to_cell is None or undo is None or not cell.area or not area.area:
        return []
    area, spans = area.transformed(to_cell), []
    for axis, key in enumerate(("/XStep", "/YStep")):
        step = abs(objects.number(pattern.get(key))) or cell[axis + 2] - cell[axis]
        first, last = (area[axis] - cell[axis + 2]) / step, (area[axis + 2] - cell[axis]) / step
        if not last - first <= _MOST_TILES:
            return []
        hair = _HAIR * min(1.0, (cell[axis + 2] - cell[axis]) / step)
        spans.append([step * n for n in range(math.ceil(first + hair), math.floor(last - hair) + 1)])
    moves = [(1.0, 0.0, 0.0, 1.0, x, y) for x in spans[0] for y in spans[1]]
    return [multiply(undo, multiply(move, multiply(own, space))) for move in moves] * (len(moves) <= _MOST_TILES)


def as_group(form: pikepdf.Object, fill: Path) -> None:
    """A translucent fill fades its cell as a whole, so that one part of the cell does not show through another."""
    if fill.context.fill_alpha < 1:
        form["/Group"] = pikepdf.Dictionary(S=pikepdf.Name.Transparency)


def unrolled(fill: Path, tiles: Iterable[tuple[StreamUse, str]]) -> bytes:
    """Content that stands for the fill, given each tile's name as a form."""
    lines, inverse = fill.stream.lines, invert(fill.ctm) or IDENTITY
    parts = [line for line in lines[fill.subpaths[0].start : fill.index] if operator_of(line) in OPERAND_COUNTS]
    parts.append(b"W* n" if lines[fill.index].endswith(b"*") else b"W n")
    for tile, name in tiles:
        undo = invert(objects.matrix(objects.entry(tile.owner, "/Matrix"))) or IDENTITY
        parts.append(
            b"q %b cm %b Do Q" % (syntax.matrix(multiply(multiply(undo, tile.ctm), inverse)), syntax.name(name))
        )
    return b"q 0 g 0 G 1 w " + b" ".join(parts) + b" Q"
