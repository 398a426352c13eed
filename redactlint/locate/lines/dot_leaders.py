"""Rows of dots that fill a line up to a page number or a margin. Their number measures the text before them."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from redactlint.locate.lines.line import Item, Line
from redactlint.pdf.reading.model import Glyph

_DOTS = frozenset(".-_\N{MIDDLE DOT}\N{HORIZONTAL ELLIPSIS}\N{ONE DOT LEADER}")
FEWEST_DOTS = 6


class Leader(NamedTuple):
    first: int
    last: int  # the indices of the first and the last dot among the line's items
    dots: list[Glyph]


def is_dot(item: Item) -> bool:
    return isinstance(item, Glyph) and item.text in _DOTS


def leader_in(line: Line) -> Leader | None:
    """The line's last leader."""
    found = None
    if sum([glyph.text in _DOTS for glyph in line.glyphs]) < FEWEST_DOTS:
        return None
    for text, group in groupby(line.inked, lambda item: item.text if isinstance(item, Glyph) else ""):
        if text in _DOTS and len(dots := [each for each in group if isinstance(each, Glyph)]) >= FEWEST_DOTS:
            found = Leader(line.items.index(dots[0]), line.items.index(dots[-1]), dots)
    return found
