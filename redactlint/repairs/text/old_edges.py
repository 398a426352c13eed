"""List the positions that a repair moved things away from, so that the next round can check that nothing stayed."""

from __future__ import annotations

from collections.abc import Iterator

from redactlint.locate.lines.line import OldEdges, word_gaps
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.text.model import Block

_WORD_EDGE_POINTS = 0.05  # a coordinate this near the old edge of a word is taken to be that edge
_MARK_EDGE_POINTS = 0.25  # the same, for a mark or a gap


def old_edges_of(block: Block) -> Iterator[OldEdges]:
    """The old edges of words, gaps and marks that depended on a secret, except where a new edge now stands."""
    new = [edge for _, placed in block.items for edge in (placed.start, placed.end)]
    for line in (line for line in block.lines if line.gaps or block.reflowed):
        words = (edge for left, _, right in word_gaps(line.items) for edge in (left.end, right.start))
        edges = [(edge, _WORD_EDGE_POINTS) for edge in (line.start, *words, line.end)]
        boxes = [mark.patch.within(line.frame) for gap in line.gaps for mark in gap.marks]
        edges += [(edge, _MARK_EDGE_POINTS) for box in boxes for edge in (box.x0, box.x1)]
        edges += [(edge, _MARK_EDGE_POINTS) for gap in line.gaps for edge in (gap.start, gap.end)]
        low, high = line.start + line.size / 2, line.end + line.size
        if block.align is Align.LEFT:
            low = line.gaps[0].start + line.gaps[0].width / 2
        elif block.align is Align.RIGHT:
            low, high = line.start - line.size, line.gaps[-1].end - line.gaps[-1].width / 2
        if kept := tuple(e for e in edges if low < e[0] < high and all(abs(e[0] - edge) > e[1] for edge in new)):
            yield OldEdges(line.frame, line.baseline, line.size, kept)
