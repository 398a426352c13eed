"""How a patch lines up with the page's other patches. Cells and bars share edges, and marks follow their words."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from redactlint.locate.marks.model import Patch

_NEAR_POINTS = 50.0
_SAME_PLACE_POINTS = 0.01
_SAME_EDGE_POINTS = 1.5
_SAME_HEIGHT_POINTS = 1.2
_NEXT_CELL_POINTS = 6.0  # the most that parts two cells of a row
_BETWEEN_BARS_POINTS = 3.0  # the least that parts a chart's bars


class Company(NamedTuple):
    """Counts of the other patches."""

    near: int
    freehand_near: int
    freehand: int
    in_row: int
    """Next to the patch, with the same top and foot."""
    in_column: int
    """With the same start and end."""
    same_start: int
    """With the same start and height."""
    same_start_apart: int
    """Those of them that are not on the next line."""
    same_foot: int
    """With the same foot, but another top."""


class PatchLayout:
    def __init__(self, patches: Iterable[Patch], unit: float) -> None:
        """`unit` is the length of the page's unit in points."""
        listed, self._unit = list(patches), unit
        self._boxes = unit * np.array([patch.box for patch in listed]).reshape(-1, 4)
        self._freehand = np.array([patch.freehand for patch in listed], bool)

    def company_of(self, patch: Patch, *, sideways: bool) -> Company:
        order = [1, 0, 3, 2] if sideways else [0, 1, 2, 3]
        own = self._unit * np.array(patch.box)[order]
        others = np.abs(self._boxes[:, order] - own).max(axis=1) > _SAME_PLACE_POINTS
        boxes, freehand = self._boxes[others][:, order], self._freehand[others]
        along, across = np.maximum(boxes[:, :2] - own[2:], own[:2] - boxes[:, 2:]).T
        near = np.maximum(along, across) < _NEAR_POINTS
        start, foot, end, top = (np.abs(boxes - own) < _SAME_EDGE_POINTS).T
        same_start = start & (np.abs(boxes[:, 3] - boxes[:, 1] - (own[3] - own[1])) < _SAME_HEIGHT_POINTS)
        return Company(
            near=int(near.sum()),
            freehand_near=int((near & freehand).sum()),
            freehand=int(freehand.sum()),
            in_row=int((foot & top & (along < _NEXT_CELL_POINTS)).sum()),
            in_column=int((start & end).sum()),
            same_start=int(same_start.sum()),
            same_start_apart=int((same_start & (across > _BETWEEN_BARS_POINTS)).sum()),
            same_foot=int((foot & ~top).sum()),
        )
