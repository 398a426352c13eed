"""What else a drawn patch may be, by the shapes around it: a cell, a chart's bar, a field or part of a diagram."""

from __future__ import annotations

from redactlint.locate.marks.model import OUTLINE_REACH_POINTS, Patch
from redactlint.pdf.colour import WHITE, distance
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Page

_SAME_INK, _SAME_SIZE = 0.12, 0.3
"""The distance between two colours, and between two lengths in points."""
_LEGEND = 24
"""How far apart a legend's swatches may be, in their own heights."""
_SAME_START, _LIKE_HEIGHT, _OVERLAP = 0.4, 2.5, 0.3
"""For a patch that is stacked on another, in its heights."""
_TOUCH, _STRIKE = 0.1, (0.35, 0.2)
"""Ems within which a line runs into a patch; and from its foot and its top, between which a rule crosses it."""
_THIN = 2.5


class Lookalikes:
    def __init__(self, page: Page, patches: list[Patch]) -> None:
        self._page = page
        self._patches = BoxIndex((patch.box, patch) for patch in patches if not patch.hollow)
        self._inks = {subpath: patch.colour for patch in patches if not patch.freehand for _, subpath in patch.shapes}

    def is_field(self, patch: Patch) -> bool:
        widgets = (
            each for each in self._page.annotation_index.near(patch.box) if each.subtype == "/Widget" and each.shown
        )
        return any(patch.box.share_in(widget.box) > 0.5 for widget in widgets)

    def is_series(self, patch: Patch, frame: Frame) -> bool:
        """Whether it is one of a row of equal boxes, or of a chart's upright bars."""
        box = patch.within(frame)
        equal = columns = 0
        for other in self._patches.near(patch.box.grown(12 * min(box.width, box.height))):
            theirs = other.within(frame)
            if other is patch or other.white or theirs.meets(box.grown(-1)):
                continue
            wide, tall = abs(theirs.width - box.width) < _SAME_SIZE, abs(theirs.height - box.height) < _SAME_SIZE
            equal += wide and tall
            columns += wide and not tall and abs(theirs.y0 - box.y0) < _SAME_SIZE
        return equal > 1 or columns > 0

    def is_swatch(self, patch: Patch) -> bool:
        """Whether a box of just its size, in another colour, stands near it, as in a legend."""
        box = patch.box
        near = (other for other in self._patches.near(box.grown(_LEGEND * min(box.width, box.height))) if other.colour)
        sized = (o for o in near if abs(o.box.width - box.width) + abs(o.box.height - box.height) < _SAME_SIZE)
        return any(not _same_ink(patch, other) and not other.box.meets(box) for other in sized)

    def stacked(self, patch: Patch, frame: Frame) -> int:
        """How many like patches of other lengths start where it does, on the next few lines."""
        box = patch.within(frame)
        others = (
            other.within(frame)
            for other in self._patches.near(patch.box.grown(min(2.5 * box.height, 60)))
            if _same_ink(patch, other)
        )
        return sum(
            abs(other.x0 - box.x0) < _SAME_START * box.height
            and abs(other.width - box.width) > 1
            and 1 / _LIKE_HEIGHT < other.height / box.height < _LIKE_HEIGHT
            and not other.meets(box.grown(-_OVERLAP * box.height))
            for other in others
        )

    def joined(self, patch: Patch, frame: Frame, em: float) -> int:
        """How many lines and shapes run into it. Its ground, underlines and other boxes in its ink do not count."""
        box, count = patch.within(frame), 0
        own = {subpath for _, subpath in patch.shapes}
        for path, subpath in self._page.subpath_index.near(patch.box.grown(_TOUCH * em)):
            other: Box = subpath.box.clipped(path.context.clip.box).transformed(frame.from_page)
            colour = path.fill if path.filled else path.stroke
            if (
                subpath in own
                or path.highlights
                or subpath.box.clipped(path.context.clip.box).empty
                or box.grown(OUTLINE_REACH_POINTS).contains(other)
            ):
                continue
            ground = other.contains(box.grown(-1)) and (path.order < patch.order or not patch.order)
            underline = (
                other.height < _THIN
                and other.width > other.height
                and not box.y0 + _STRIKE[0] * em < other.y0 < box.y1 - _STRIKE[1] * em
            )
            kin = (
                subpath in self._inks
                and colour is not None
                and patch.colour is not None
                and distance(colour, patch.colour) < _SAME_INK
            )
            count += not (
                ground or underline or kin or (colour is not None and distance(colour, WHITE) < _SAME_INK / 4)
            )
        return count


def _same_ink(one: Patch, other: Patch) -> bool:
    return (
        one is not other
        and one.colour is not None
        and other.colour is not None
        and distance(one.colour, other.colour) < _SAME_INK
    )


def is_cell(page: Page, patch: Patch, frame: Frame) -> bool:
    """Whether rules or other cells run along two opposite sides of it and on beyond."""
    box = patch.within(frame)
    own = {subpath for _, subpath in patch.shapes}
    sides = set()
    for _, subpath in page.subpath_index.near(patch.box.grown(2)):
        other = subpath.box.transformed(frame.from_page)
        if subpath in own or box.grown(OUTLINE_REACH_POINTS).contains(other) or other.contains(box.grown(2)):
            continue
        if other.y0 < box.y0 + 1 and other.y1 > box.y1 - 1:
            sides |= {f"x{i}" for i in (0, 2) if min(abs(other.x0 - box[i]), abs(other.x1 - box[i])) < 1.2}
        if other.x0 < box.x0 + 1 and other.x1 > box.x1 - 1 and other.height < _THIN:
            sides |= {f"y{i}" for i in (1, 3) if abs(other.centre[1] - box[i]) < 1.5}
    return {"x0", "x2"} <= sides or ({"y1", "y3"} <= sides and len(sides) > 2)
