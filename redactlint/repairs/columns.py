"""Tell whether a table sized its columns to their contents. A column then measures the redacted lines in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from redactlint.locate.lines.line import Line
from redactlint.repairs.alignment import Rules

_SAME = 0.7
"""Points."""
_WIDEST_PADDING, _WIDEST_GUTTER = 0.8, 1.3
"""Ems."""


def sizes_its_column(line: Line, around: Sequence[Line], rules_of: Callable[[Line], Rules]) -> bool:
    """Whether it fills its cell, or every column is filled by some cell: with no more room than any cell has."""
    if None in rules_of(line):
        rows = (other for other in around if abs(other.baseline - line.baseline) > line.size / 2)
        return _sets_gutter(line, around, [o for o in rows if o.start < line.end and line.start < o.end])
    walls = {each: (a, b) for each in (line, *around) for a, b in [rules_of(each)] if a is not None and b is not None}
    room = {each: (each.start - before, after - each.end) for each, (before, after) in walls.items()}
    padding = min(_WIDEST_PADDING * line.size, *map(min, room.values()))
    filling = [each for each in walls if max(room[each]) < padding + _SAME]
    columns, filled = ({round(walls[each][0]) for each in lines} for lines in (walls, filling))
    return line in filling or (len(columns) > 1 and filled == columns)


def _sets_gutter(line: Line, around: Sequence[Line], column: Sequence[Line]) -> bool:
    """With no rules, the next column starts just after it, on its own row and on others."""
    beyond = [other for other in around if 0 < other.start - line.end < _WIDEST_GUTTER * line.size]
    own = [other.start for other in beyond if abs(other.baseline - line.baseline) < line.size / 2]
    level = sum(abs(other.start - start) < _SAME for other in beyond for start in own)
    cells = [other for other in column if own and other.end < own[0]]
    return level > 1 and bool(cells) and all(other.gaps or other.end < line.end - _SAME for other in cells)
