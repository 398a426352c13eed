"""Find the glyphs that an underline, a highlight or a link spans, and give its new boxes once they have moved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from redactlint.locate.lines.line import Gap, Line
from redactlint.pdf.geometry import Box
from redactlint.repairs.text.model import Block, OldSpan

T = TypeVar("T")
_SPACE_PENALTY_POINTS = 0.1  # added to the distance from a space's edge, so that a glyph's edge wins a tie
_NARROWEST_SPAN_EMS = 0.2


@dataclass(eq=False)
class GlyphSpan(Generic[T]):
    """A range of a block's items, with the paths or annotations (`owners`) that lie along it."""

    owners: list[T]
    style: Hashable  # spans of one style that meet at a line break are joined
    line: Line
    first: int  # `first` and `last` are indices into the block's items
    last: int
    low: float  # `low` and `high` are heights above the baseline
    high: float


class SpanMap:
    """The old edges of a block's glyphs and gaps."""

    def __init__(self, block: Block) -> None:
        self._items = block.items
        self._old_spans: dict[Line, list[tuple[int, OldSpan]]] = defaultdict(list)
        for index, (_, placed) in enumerate(self._items):
            for old in placed.old_spans:
                self._old_spans[old.line].append((index, old))

    def span(self, owner: T, style: Hashable, line: Line, box: Box, reach: float) -> GlyphSpan[T] | None:
        """None unless both ends of a box are within `reach` ems of an edge."""
        old_spans, reach = self._old_spans[line], reach * line.size
        starts = [(abs(old.start - box.x0), index) for index, old in old_spans]
        ends = [(abs(old.end - box.x1), -index) for index, old in old_spans]
        for index, old in old_spans:
            # An end within a gap would show part of the secret's width, so it snaps to the gap's edge.
            if isinstance(self._items[index][1].item, Gap):
                if old.start <= box.x0 < old.end - min(reach, box.width) / 2:
                    starts.append((0.0, index))
                if old.start + min(reach, box.width) / 2 < box.x1 <= old.end:
                    ends.append((0.0, -index))
        for blank in (glyph for glyph in line.glyphs if glyph.blank):  # an old space may have been replaced
            to_start = abs(blank.start - box.x0) + _SPACE_PENALTY_POINTS
            to_end = abs(blank.end - box.x1) + _SPACE_PENALTY_POINTS
            starts += [(to_start, index) for index, old in old_spans if old.start > blank.start][:1]
            ends += [(to_end, -index) for index, old in old_spans if old.end < blank.end][-1:]
        if not old_spans or box.width < _NARROWEST_SPAN_EMS * line.size:
            return None
        (off_start, first), (off_end, last) = min(starts), min(ends)
        if max(off_start, off_end) > reach or -last < first:
            return None
        return GlyphSpan([owner], style, line, first, -last, box.y0 - line.baseline, box.y1 - line.baseline)

    def joined(self, spans: Iterable[GlyphSpan[T]]) -> list[GlyphSpan[T]]:
        """The spans in reading order, with those that a line break had divided joined."""
        found: list[GlyphSpan[T]] = []
        latest: dict[Hashable, GlyphSpan[T]] = {}
        for span in sorted(spans, key=lambda span: (span.first, span.last, span.low)):
            last = latest.get(span.style)
            between = self._items[last.last + 1 : span.first] if last else []
            if last and last.line is not span.line and all(placed.blank for _, placed in between):
                last.owners += span.owners
                last.line, last.last = span.line, span.last
            else:
                found.append(span)
                latest[span.style] = span
        return found

    def boxes(self, span: GlyphSpan[T]) -> Iterator[Box]:
        """A span's box on each new line that it is on."""
        rows: dict[float, tuple[float, float]] = {}
        for layout, placed in self._items[span.first : span.last + 1]:
            start, end = rows.get(layout.baseline, (placed.start, placed.start))
            rows[layout.baseline] = (start, max(end, min(placed.end, layout.ends[1])))
        for baseline, (start, end) in rows.items():
            if end > start:
                yield Box(start, round(baseline + span.low, 2), end, round(baseline + span.high, 2))
