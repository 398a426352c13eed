"""Treat a fill with a tiling pattern as the pattern's cell drawn as a form XObject, once for each tile."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pikepdf

from redactlint.pdf import objects, syntax
from redactlint.pdf.geometry import IDENTITY, Box, Matrix, invert, multiply
from redactlint.pdf.reading.model import Path, StreamUse
from redactlint.pdf.reading.path_operators import OPERAND_COUNTS
from redactlint.pdf.streams import operator_of

_MOST_TILES = 16  # a cell that repeats more often than this is a texture
_OVERLAP_STEP_SHARE = 0.002  # by which a fill may reach into the next tile without drawing it


def tile_matrices(pattern: pikepdf.Object, space: Matrix, area: Box) -> list[Matrix]:
    """The CTM under which to draw each tile in `area` as a form. `space` is the content stream's initial CTM."""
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
        overlap = _OVERLAP_STEP_SHARE * min(1.0, (cell[axis + 2] - cell[axis]) / step)
        spans.append([step * n for n in range(math.ceil(first + overlap), math.floor(last - overlap) + 1)])
    moves = [(1.0, 0.0, 0.0, 1.0, x, y) for x in spans[0] for y in spans[1]]
    if len(moves) > _MOST_TILES:
        return []
    return [multiply(undo, multiply(move, multiply(own, space))) for move in moves]


def as_group(form: pikepdf.Object, fill: Path) -> None:
    """Make a translucent fill's cell a transparency group, so that no part of it shows through another."""
    if fill.context.fill_alpha < 1:
        form["/Group"] = pikepdf.Dictionary(S=pikepdf.Name.Transparency)


def unrolled(fill: Path, tiles: Iterable[tuple[StreamUse, str]]) -> bytes:
    """Content that replaces the fill, given each tile and the resource name of its form."""
    lines, inverse = fill.stream.lines, invert(fill.ctm) or IDENTITY
    parts = [line for line in lines[fill.subpaths[0].start : fill.index] if operator_of(line) in OPERAND_COUNTS]
    parts.append(b"W* n" if lines[fill.index].endswith(b"*") else b"W n")
    for tile, name in tiles:
        undo = invert(objects.matrix(objects.entry(tile.owner, "/Matrix"))) or IDENTITY
        matrix = multiply(multiply(undo, tile.ctm), inverse)
        parts.append(b"q %b cm %b Do Q" % (syntax.matrix(matrix), syntax.name(name)))
    return b"q 0 g 0 G 1 w " + b" ".join(parts) + b" Q"
