"""How lines are to be typeset again. Each rule about widths fills in its own options."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from redactlint.locate.thresholds import LONGEST_NAME_EMS

if TYPE_CHECKING:
    from collections.abc import Iterator

    from redactlint.locate.marks.model import Mark

_COARSE_STEP_EMS = 6.0  # to which a long gap is rounded where short ones have one fixed width
_WIDEST_STEP_EMS = 4.8  # a wider step takes more room than one fixed width does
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

    @property
    def tagged_step(self) -> int:
        """As a gap tag gives it."""
        return 0 if self.fixed else self.step

    @property
    def coarse(self) -> Grid:
        """For a gap too long to hold a name, which must still show about how much was removed."""
        return Grid(self.cell, max(self.step, round(_COARSE_STEP_EMS / self.cell)), None)

    def for_length(self, ems: float) -> Grid:
        """One fixed width is only for gaps that a name could fill."""
        return self.coarse if self.fixed and ems > max(LONGEST_NAME_EMS, self.fixed * self.cell) else self

    def spare_cells(self, cells: int) -> int:
        """How many of its cells a gap may give up on a full line: half of a fixed width, or most of a coarse step."""
        return cells // 2 if self.fixed else self.step - 1 if self.grain > _WIDEST_STEP_EMS + 1e-6 else 0

    def widening(self) -> Iterator[Grid]:
        """This grid, then with its step doubled again and again, and last one fixed width."""
        grid = self
        while not grid.fixed:
            yield grid
            wider = Grid(self.cell, 2 * grid.step, None)
            grid = wider if wider.grain < _WIDEST_STEP_EMS + 1e-6 else Grid(self.cell, self.step, self.coarse.step)
        yield grid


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
    grids: dict[Mark, Grid] = field(default_factory=dict)  # for the gaps that need another than `grid`

    def grid_of(self, mark: Mark) -> Grid | None:
        return self.grids.get(mark, self.grid)

    def keeps_extent(self, mark: Mark) -> bool:
        """Whether a gap shows about how long it was, though short ones get one fixed width."""
        grid = self.grid_of(mark)
        return bool(self.grid and self.grid.fixed and grid and not grid.fixed)

    @property
    def reaches_page(self) -> bool:
        """Whether lines with no gap are typeset again too."""
        return (self.shift_step is not None and self.shift_scope != "line") or self.monospace == "document"

    @property
    def reaches_document(self) -> bool:
        return (self.shift_step is not None and self.shift_scope == "document") or self.monospace == "document"
