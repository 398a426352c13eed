"""How lines are to be typeset again. Each rule about widths fills in its own options."""

from __future__ import annotations

import math
from dataclasses import dataclass

_MEASURING_NOISE_EMS = 0.012  # by which a gap may exceed a whole number of cells and still count as that number


@dataclass(frozen=True)
class Grid:
    """The widths that a gap may take."""

    cell: float
    step: int
    fixed: int | None

    def cells(self, ems: float) -> int:
        return self.fixed or self.step * max(1, math.ceil((ems - _MEASURING_NOISE_EMS) / (self.cell * self.step)))

    @property
    def grain(self) -> float:
        """The ems to which a width is still known afterwards."""
        return math.inf if self.fixed else self.cell * self.step


WHOLE_CELLS = Grid(0.6, 1, None)  # for a policy that makes or widens gaps, and does not say how to round them


@dataclass
class LineStyle:
    grid: Grid | None = None  # None keeps each gap's width
    shift_step: float | None = None  # points to which shifts are rounded; 0 strips them and None keeps them
    shift_scope: str = "line"
    monospace: str = "off"
    reflow: bool = False
    redraw: bool = True
    mark_blanks: bool = False
    word: str | None = None
    raster_dpi: int | None = None
    raster_rule: str = ""  # the rule that set `raster_dpi`, to which the report credits that repair

    @property
    def reaches_page(self) -> bool:
        """Whether lines with no gap are typeset again too."""
        return (self.shift_step is not None and self.shift_scope != "line") or self.monospace == "document"

    @property
    def reaches_document(self) -> bool:
        return (self.shift_step is not None and self.shift_scope == "document") or self.monospace == "document"
