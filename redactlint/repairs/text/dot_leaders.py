"""Lay out a line that has a dot leader, with as many dots as its new words leave room for."""

from __future__ import annotations

import math
import statistics
from dataclasses import replace
from itertools import pairwise

from redactlint.locate.lines.dot_leaders import FEWEST_DOTS, Leader
from redactlint.locate.lines.line import Item, Line
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.text.anchor import Anchor
from redactlint.repairs.text.line_layout import Typesetter
from redactlint.repairs.text.model import Layout
from redactlint.repairs.text.spaces import Spaces

_DOT_SPACING_STEP_EMS = 0.05  # to which the space between two dots is rounded


def with_leader(line: Line, leader: Leader, anchor: Anchor, typesetter: Typesetter, spaces: Spaces) -> list[Layout]:
    """Layouts for the words before the dots, the dots, and the words after them. Empty if any of them does not fit."""
    dot, size = leader.dots[0], line.size
    between = statistics.median(other.start - one.end for one, other in pairwise(leader.dots))
    between = max(0.0, round(between / size / _DOT_SPACING_STEP_EMS) * _DOT_SPACING_STEP_EMS * size)
    pitch = typesetter.measure([dot], line)[0].width + between

    def side(part: Line, part_anchor: Anchor) -> Layout | None:
        return typesetter.layout(typesetter.measure(spaces.items(part), line), part_anchor, line.baseline)

    def room_beside(item: Item) -> float:
        return item.width if isinstance(item, Glyph) and item.blank else 0.0

    head, tail = (replace(line, items=items) for items in (line.items[: leader.first], line.items[leader.last + 1 :]))
    start, end = anchor.at, anchor.at + anchor.room
    layouts: list[Layout | None] = []
    if tail.inked:
        layouts.append(after := side(tail, replace(anchor, align=Align.RIGHT, at=end)))
        end = after.ends[0] - between / 2 - room_beside(tail.items[0]) if after else end
    if head.inked:
        room = end - start - FEWEST_DOTS * pitch
        layouts.insert(0, before := side(head, replace(anchor, align=Align.LEFT, room=room, most=room)))
        if before:
            start = before.ends[1] + (room_beside(head.items[-1]) if isinstance(head.inked[-1], Glyph) else 0.0)
    count = max(FEWEST_DOTS, math.floor((end - start) / pitch + 1e-6))
    dots = [placed for _ in range(count) for placed in typesetter.measure([replace(dot)], line)]
    for placed in dots:
        placed.lead = between
    dotted = typesetter.layout(dots, replace(anchor, align=Align.RIGHT, at=end), line.baseline)
    layouts.insert(1 if head.inked else 0, dotted)
    return [layout for layout in layouts if layout] if all(layouts) else []
