"""Find the withheld passages: marks that run from the end of one line on to the start of the next."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from redactlint.locate.lines.line import Gap
from redactlint.locate.thresholds import LONGEST_NAME_EMS, RAGGED_EMS, WIDEST_PITCH_EMS
from redactlint.pdf.geometry import UPRIGHT, Box
from redactlint.pdf.index import BoxIndex

_INDENT_EMS = 1.0  # by which a passage's next line may start further in


def passages_among(gaps: Iterable[Gap], opening: Collection[Gap], closing: Collection[Gap]) -> dict[Gap, list[Gap]]:
    """For each gap in a passage, all of that passage's gaps from the top. A name that only wraps makes no passage.

    `opening` are the gaps with no words before them on their lines, and `closing` those with none after them.
    """
    boxes = {gap: _box_of(gap) for gap in gaps}
    openers = BoxIndex((box, gap) for gap, box in boxes.items() if gap in opening)
    passages: dict[Gap, list[Gap]] = {}
    taken: set[Gap] = set()
    for first in sorted(boxes, key=lambda gap: -boxes[gap].y1):
        chain = [first]
        while first not in taken and chain[-1] in closing:
            if (following := _next(chain[-1], boxes, openers)) is None or following in taken:
                break
            chain.append(following)
        taken.update(chain)
        span = Box.joining(boxes[gap] for gap in chain).width
        if len(chain) > 1 and min(span, sum(gap.width for gap in chain)) > LONGEST_NAME_EMS * first.size:
            passages |= dict.fromkeys(chain, chain)
    return passages


def _box_of(gap: Gap) -> Box:
    frame = gap.run.frame if gap.run else UPRIGHT
    return Box.joining(mark.patch.within(frame) for mark in gap.marks)


def _next(gap: Gap, boxes: dict[Gap, Box], openers: BoxIndex[Gap]) -> Gap | None:
    """The gap that opens the line below, if this one's line is about as full."""
    box, em, middle = boxes[gap], gap.size, boxes[gap].centre[1]
    below = Box(
        box.x0 - 4 * LONGEST_NAME_EMS * em, middle - WIDEST_PITCH_EMS * em, box.x0 + _INDENT_EMS * em, middle - em / 2
    )
    near = (other for other in openers.near(below) if below.holds((boxes[other].x0, boxes[other].centre[1])))
    following = max(near, key=lambda other: (round(boxes[other].centre[1] / em), boxes[other].x0), default=None)
    if following is None or boxes[following].x1 > box.x1 + RAGGED_EMS * em:
        return None
    return following if box.x1 - boxes[following].x0 > LONGEST_NAME_EMS * em else None
