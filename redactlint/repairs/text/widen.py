"""Widen a redaction over the neighbouring words, so that the gap's width is no longer that of one name."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from redactlint.locate.lines.line import Gap, Item, Line, word_gaps
from redactlint.pdf.reading.model import Glyph


def widened(line: Line, gaps: Collection[Gap], words: int | None) -> tuple[Line, set[Gap]]:
    """The line with each of `gaps` grown by that many words on either side, or to the whole line; and the new gaps."""
    items = line.items
    position = {item: index for index, item in enumerate(items)}
    breaks = [(position[left], position[right]) for left, _, right in word_gaps(items)]
    starts = [position[line.inked[0]], *(right for _, right in breaks)]
    ends = [*(left for left, _ in breaks), position[line.inked[-1]]]
    ranges: list[list[int]] = []
    for gap in sorted(gaps, key=position.__getitem__):
        word = max(index for index, start in enumerate(starts) if start <= position[gap])
        reach = len(starts) if words is None else words
        first, last = starts[max(0, word - reach)], ends[min(len(ends) - 1, word + reach)]
        if ranges and first <= ranges[-1][1] + 2:
            ranges[-1][1] = last
        else:
            ranges.append([first, last])
    result: list[Item] = list(items)
    made = set()
    for first, last in reversed(ranges):
        joined = _joined(items[first : last + 1], line)
        result[first : last + 1] = [joined]
        made.add(joined)
    return Line(line.frame, result, line.baseline), made


def _joined(items: list[Item], line: Line) -> Gap:
    gaps = [item for item in items if isinstance(item, Gap)]
    glyphs = [item for item in items if isinstance(item, Glyph)]
    bare = sum(not blanks for _, blanks, _ in word_gaps(items)) * 0.3 * line.size
    return replace(
        gaps[0],
        marks=[mark for gap in gaps for mark in gap.marks],
        start=items[0].start,
        end=max(item.end for item in items),
        run=line.main_run,
        inside=[*glyphs, *(glyph for gap in gaps for glyph in gap.inside)],
        width=sum(item.width for item in items) + bare,
        gap_tag=None,
    )
