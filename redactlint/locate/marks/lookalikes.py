"""What else a drawn patch may be, by the shapes around it: a cell, a chart's bar, a field or part of a diagram."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from redactlint.locate.marks.model import OUTLINE_REACH_POINTS, Patch
from redactlint.locate.thresholds import THICKEST_RULE_POINTS
from redactlint.pdf.colour import WHITE, Colour, distance, rgb
from redactlint.pdf.geometry import Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Page

_SAME_COLOUR_DISTANCE = 0.12
_SAME_SIZE_POINTS = 0.3
_PEER_SIZE_POINTS = 1.2
_LEGEND_HEIGHTS = 24  # how far apart a legend's swatches may be, in their own heights
_SAME_START_HEIGHTS = 0.4  # how far apart stacked patches may start
_OVERLAP_HEIGHTS = 0.3  # how far stacked patches may overlap
_LIKE_HEIGHT_RATIO = 2.5  # of the taller of two stacked patches to the lower
_TOUCH_EMS = 0.1  # a shape this near runs into a patch
_FOOT_EMS, _TOP_EMS = 0.35, 0.2  # a rule that is further in from these edges strikes through a patch


class Peers(NamedTuple):
    """Counts of the page's other patches. A tool's marks share a colour and a height, but seldom a length."""

    other_length: int  # of the same colour and height
    same_size: int  # of any colour
    other_colour: int


class Lookalikes:
    def __init__(self, page: Page, patches: list[Patch]) -> None:
        self._page = page
        self._patches = BoxIndex((patch.box, patch) for patch in patches if not patch.hollow)
        self._boxes = {subpath for patch in patches if not patch.freehand for _, subpath in patch.shapes}
        seen = [patch for patch in patches if patch.colour and (patch.hollow or not patch.white)]
        self._sizes = page.unit * np.array([(patch.box.width, patch.box.height) for patch in seen]).reshape(-1, 2)
        self._colours = np.array([rgb(patch.colour or ()) for patch in seen]).reshape(-1, 3)

    def peers(self, patch: Patch, frame: Frame) -> Peers:
        own = self._page.unit * np.array([patch.box.width, patch.box.height])
        width, height = (np.abs(self._sizes - own) < _PEER_SIZE_POINTS).T
        length, height = (height, width) if abs(frame.sin) > 0.5 else (width, height)
        colour = np.abs(self._colours - rgb(patch.colour or WHITE)).max(axis=1) < _SAME_COLOUR_DISTANCE
        return Peers(
            int((colour & height & ~length).sum()), max(0, int((length & height).sum()) - 1), int((~colour).sum())
        )

    def is_field(self, patch: Patch) -> bool:
        widgets = (each for each in self._page.annotation_index.near(patch.box) if each.subtype == "/Widget")
        return any(widget.shown and patch.box.share_in(widget.box) > 0.5 for widget in widgets)

    def is_series(self, patch: Patch, frame: Frame) -> bool:
        """Whether a patch is one of a row of equal boxes, or of a chart's upright bars."""
        box = patch.within(frame)
        equal = columns = 0
        for other in self._patches.near(patch.box.grown(12 * min(box.width, box.height))):
            theirs = other.within(frame)
            if other is patch or other.white or theirs.meets(box.grown(-1)):
                continue
            same_width = abs(theirs.width - box.width) < _SAME_SIZE_POINTS
            if same_width and abs(theirs.height - box.height) < _SAME_SIZE_POINTS:
                equal += 1
            elif same_width and abs(theirs.y0 - box.y0) < _SAME_SIZE_POINTS:
                columns += 1
        return equal > 1 or columns > 0

    def is_swatch(self, patch: Patch) -> bool:
        """Whether a box of just the patch's size, in another colour, stands near it, as in a legend."""
        box = patch.box
        near = (o for o in self._patches.near(box.grown(_LEGEND_HEIGHTS * min(box.width, box.height))) if o.colour)
        sized = (o for o in near if abs(o.box.width - box.width) + abs(o.box.height - box.height) < _SAME_SIZE_POINTS)
        return any((o is patch or not _same_colour(patch.colour, o.colour)) and not o.box.meets(box) for o in sized)

    def stacked(self, patch: Patch, frame: Frame) -> int:
        """How many patches of its colour, but of other lengths, start where a patch does on the next few lines."""
        box = patch.within(frame)
        near = self._patches.near(patch.box.grown(min(2.5 * box.height, 60)))
        others = (each.within(frame) for each in near if each is not patch and _same_colour(patch.colour, each.colour))
        return sum(
            abs(other.x0 - box.x0) < _SAME_START_HEIGHTS * box.height
            and abs(other.width - box.width) > 1
            and 1 / _LIKE_HEIGHT_RATIO < other.height / box.height < _LIKE_HEIGHT_RATIO
            and not other.meets(box.grown(-_OVERLAP_HEIGHTS * box.height))
            for other in others
        )

    def joined(self, patch: Patch, frame: Frame, em: float) -> int:
        """How many shapes run into a patch, other than its background, underlines and boxes of its own colour."""
        box, count = patch.within(frame), 0
        own = {subpath for _, subpath in patch.shapes}
        for path, subpath in self._page.subpath_index.near(patch.box.grown(_TOUCH_EMS * em)):
            shown = subpath.box.clipped(path.context.clip.box)
            other = shown.transformed(frame.from_page)
            if subpath in own or path.highlights or shown.empty or box.grown(OUTLINE_REACH_POINTS).contains(other):
                continue
            colour = path.fill if path.filled else path.stroke
            background = other.contains(box.grown(-1)) and (path.order < patch.order or not patch.order)
            rule = other.height < THICKEST_RULE_POINTS and other.width > other.height
            underline = rule and not box.y0 + _FOOT_EMS * em < other.y0 < box.y1 - _TOP_EMS * em
            alike = subpath in self._boxes and _same_colour(colour, patch.colour)
            white = colour is not None and distance(colour, WHITE) < _SAME_COLOUR_DISTANCE / 4
            if not (background or underline or alike or white):
                count += 1
        return count


def _same_colour(one: Colour | None, other: Colour | None) -> bool:
    return one is not None and other is not None and distance(one, other) < _SAME_COLOUR_DISTANCE


def is_cell(page: Page, patch: Patch, frame: Frame) -> bool:
    """Whether rules or other cells run along two opposite sides of a patch and on beyond."""
    box = patch.within(frame)
    own = {subpath for _, subpath in patch.shapes}
    sides = set()
    for _, subpath in page.subpath_index.near(patch.box.grown(2)):
        other = subpath.box.transformed(frame.from_page)
        if subpath in own or box.grown(OUTLINE_REACH_POINTS).contains(other) or other.contains(box.grown(2)):
            continue
        if other.y0 < box.y0 + 1 and other.y1 > box.y1 - 1:
            sides |= {f"x{i}" for i in (0, 2) if min(abs(other.x0 - box[i]), abs(other.x1 - box[i])) < 1.2}
        if other.x0 < box.x0 + 1 and other.x1 > box.x1 - 1 and other.height < THICKEST_RULE_POINTS:
            sides |= {f"y{i}" for i in (1, 3) if abs(other.centre[1] - box[i]) < 1.5}
    return {"x0", "x2"} <= sides or ({"y1", "y3"} <= sides and len(sides) > 2)
