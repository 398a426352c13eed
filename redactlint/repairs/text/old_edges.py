"""The old places that a repair leaves, for the audit of its output to look at."""

from __future__ import annotations

from collections.abc import Iterator

from redactlint.locate.lines.line import word_gaps
from redactlint.locate.lines.old_edges import OldEdges
from redactlint.repairs.text.model import Block

_AT_A_WORD, _AT_A_MARK = 0.05, 0.25
"""Points within which a number is that of an old edge."""


def old_edges_of(block: Block) -> Iterator[OldEdges]:
    """The edges of old words, gaps and marks that a secret decided, but for those where something new stands."""
    new = [edge for _, slot in block.slots for edge in (slot.start, slot.end)]
    for line in (line for line in block.lines if line.gaps or block.reflowed):
        edges = [(edge, _AT_A_WORD) for left, _, right in word_gaps(line.items) for edge in (left.end, right.start)]
        boxes = [mark.patch.within(line.frame) for gap in line.gaps for mark in gap.marks]
        edges += [(edge, _AT_A_MARK) for box in boxes for edge in (box.x0, box.x1)]
        edges += [(edge, _AT_A_MARK) for gap in line.gaps for edge in (gap.start, gap.end)]
        low, high = line.start + line.size / 2, line.end + line.size
        if block.held is not None:
            first, last = line.gaps[0], line.gaps[-1]
            low, high = (
                (line.start - line.size, last.end - last.width / 2)
                if block.held
                else (first.start + first.width / 2, high)
            )
        if kept := tuple(e for e in edges if low < e[0] < high and all(abs(e[0] - edge) > e[1] for edge in new)):
            yield OldEdges(line.frame, line.baseline, line.size, kept)
