"""Find what runs from one letter's edge to another's, such as an underline or a link, and where it goes with them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from redactlint.locate.lines.line import Gap, Line
from redactlint.pdf.geometry import Box
from redactlint.repairs.text.model import Block, Layout, OldSpan

T = TypeVar("T")
_EDGE = 0.1
"""Points."""
_NARROWEST = 0.2
"""Ems."""


@dataclass(eq=False)
class GlyphSpan(Generic[T]):
    owners: list[T]
    style: Hashable
    """Riders of one style that meet at a line's end are one."""
    line: Line
    first: int
    last: int
    """Among the passage's slots."""
    low: float
    high: float
    """Above the baseline."""


class SpanMap:
    """The old edges of a passage's glyphs and gaps."""

    def __init__(self, block: Block) -> None:
        self._slots = block.slots
        self._places: dict[Line, list[tuple[int, OldSpan]]] = defaultdict(list)
        for index, (_, slot) in enumerate(self._slots):
            for place in slot.was:
                self._places[place.line].append((index, place))

    def span(self, owner: T, style: Hashable, line: Line, box: Box, reach: float) -> GlyphSpan[T] | None:
        """None unless both ends of a box are within `reach` ems of an edge."""
        places, reach = self._places[line], reach * line.size
        starts = [(abs(place.start - box.x0), index) for index, place in places]
        ends = [(abs(place.end - box.x1), -index) for index, place in places]
        for index, place in places:
            # An end within a gap would show part of the secret's measure.
            if isinstance(self._slots[index][1].item, Gap):
                starts += [(0.0, index)] if place.start <= box.x0 < place.end - min(reach, box.width) / 2 else []
                ends += [(0.0, -index)] if place.start + min(reach, box.width) / 2 < box.x1 <= place.end else []
        for blank in (glyph for glyph in line.glyphs if glyph.blank):  # which may have been made anew
            starts += [(abs(blank.start - box.x0) + _EDGE, i) for i, place in places if place.start > blank.start][:1]
            ends += [(abs(blank.end - box.x1) + _EDGE, -i) for i, place in places if place.end < blank.end][-1:]
        if not places or box.width < _NARROWEST * line.size:
            return None
        (off_start, first), (off_end, last) = min(starts), min(ends)
        if max(off_start, off_end) > reach or -last < first:
            return None
        return GlyphSpan([owner], style, line, first, -last, box.y0 - line.baseline, box.y1 - line.baseline)

    def joined(self, spans: Iterable[GlyphSpan[T]]) -> list[GlyphSpan[T]]:
        """In reading order, with those that a line break had parted made one."""
        found: list[GlyphSpan[T]] = []
        latest: dict[Hashable, GlyphSpan[T]] = {}
        for span in sorted(spans, key=lambda span: (span.first, span.last, span.low)):
            last = latest.get(span.style)
            between = self._slots[last.last + 1 : span.first] if last else []
            if last and last.line is not span.line and all(slot.blank for _, slot in between):
                last.owners += span.owners
                last.line, last.last = span.line, span.last
            else:
                found.append(span)
                latest[span.style] = span
        return found

    def boxes(self, span: GlyphSpan[T]) -> Iterator[tuple[Layout, Box]]:
        """One for each new line that it is on."""
        rows: dict[float, tuple[Layout, float, float]] = {}
        for layout, slot in self._slots[span.first : span.last + 1]:
            _, start, end = rows.get(layout.baseline, (layout, slot.start, slot.start))
            rows[layout.baseline] = (layout, start, max(end, min(slot.end, layout.ends[1])))
        for baseline, (layout, start, end) in rows.items():
            if end > start:
                yield layout, Box(start, round(baseline + span.low, 2), end, round(baseline + span.high, 2))
