"""Set a line that has a leader, with as many dots as its new words leave room for."""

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

_GRAIN = 0.05
"""Ems to which the room between two dots is rounded."""


def with_leader(line: Line, leader: Leader, anchor: Anchor, setter: Typesetter, spaces: Spaces) -> list[Layout]:
    """The words before the dots, the dots, and the words after them, which end at the anchor's room. Or none."""
    dot, size = leader.dots[0], line.size
    between = statistics.median(other.start - one.end for one, other in pairwise(leader.dots))
    between = max(0.0, round(between / size / _GRAIN) * _GRAIN * size)
    pitch = setter.slots([dot], line)[0].width + between

    def side(part: Line, held: Anchor) -> Layout | None:
        return setter.layout(setter.slots(spaces.items(part), line), held, line.baseline)

    def room_beside(item: Item) -> float:
        return item.width if isinstance(item, Glyph) and item.blank else 0.0

    head, tail = (replace(line, items=items) for items in (line.items[: leader.first], line.items[leader.last + 1 :]))
    start, end, layouts = anchor.at, anchor.at + anchor.room, list[Layout | None]()
    if tail.inked:
        layouts.append(after := side(tail, replace(anchor, align=Align.RIGHT, at=end)))
        end = after.ends[0] - between / 2 - room_beside(tail.items[0]) if after else end
    if head.inked:
        room = end - start - FEWEST_DOTS * pitch
        layouts.insert(0, before := side(head, replace(anchor, align=Align.LEFT, room=room, most=room)))
        start = before.ends[1] + room_beside(head.items[-1]) * isinstance(head.inked[-1], Glyph) if before else start
    count = max(FEWEST_DOTS, math.floor((end - start) / pitch + 1e-6))
    dots = [slot for _ in range(count) for slot in setter.slots([replace(dot)], line)]
    for slot in dots:
        slot.lead = between
    layouts.insert(bool(head.inked), setter.layout(dots, replace(anchor, align=Align.RIGHT, at=end), line.baseline))
    return [layout for layout in layouts if layout] if all(layouts) else []
