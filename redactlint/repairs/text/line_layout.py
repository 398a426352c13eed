"""Lay out a line from what does not depend on the secret: its visible glyphs, an anchor and each gap's cells."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Callable, Sequence

from redactlint.locate.lines.glyph_shifts import joins, tracking
from redactlint.locate.lines.line import Gap, Item, Line, attached, bare_space, is_copy
from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.style import Grid, LineStyle
from redactlint.repairs.text.anchor import Anchor
from redactlint.repairs.text.model import Layout, OldSpan, PlacedItem

MONOSPACE_ADVANCE_EMS = 0.6
# What justification may add to a word gap. A line that needs more (or half that, with fixed gaps) is left ragged.
TIGHTEST_SPACE_EMS, _LOOSEST_SPACE_EMS = -0.08, 1.0
SQUEEZE_STEP_RATIO = 0.005
_GENTLE_SQUEEZE_RATIO = 0.9  # rather than be squeezed harder, a line runs beyond its room
_GENTLE_MONOSPACE_SQUEEZE_RATIO = 0.6
_HARDEST_SQUEEZE_RATIO = 0.3

Monospace = Callable[[str], bytes | None]  # encodes text in the monospace font, if that font has its letters


def length_of(row: Sequence[PlacedItem]) -> float:
    """The length from the first visible item to the last, before any squeezing."""
    _place(row, 0.0, 1.0)
    inked = [placed for placed in row if not placed.blank]
    return max(placed.end for placed in inked) - inked[0].start


def _place(row: Sequence[PlacedItem], extra: float, squeeze: float) -> None:
    pen = 0.0
    for placed in row:
        placed.width *= squeeze
        origin = placed.over.start if placed.over else pen
        placed.start = origin + (placed.lead + (extra if placed.stretches else 0.0)) * squeeze
        pen = placed.end if placed.advances else pen


def _give_up_cells(row: Sequence[PlacedItem], spare: dict[PlacedItem, int], length: float) -> None:
    while length_of(row) > length + 1e-6 and any(spare.values()):
        placed = max(spare, key=spare.__getitem__)
        spare[placed] -= 1
        placed.width, placed.cells = placed.width * (1 - 1 / placed.cells), placed.cells - 1


class Typesetter:
    """Sets text in the size and the spacing of one line or paragraph."""

    def __init__(self, line: Line, style: LineStyle, monospace: Monospace, unit: float, *, justified: bool) -> None:
        """`unit` is the page's `em_unit`."""
        self.line, self.style, self.size, self.justified = line, style, line.size, justified
        run = line.main_run
        wanted = style.monospace == "document" or (style.monospace == "line" and bool(line.gaps))
        self.monospace = monospace if wanted and not (run and run.font.vertical) else None
        self.old_em = run.em if run and run.em else self.size
        scale = run.state.scale if run and run.state.scale else 1.0
        self.em = self.size if self.monospace else round(self.old_em * self._kept_scale(scale) / scale, 5)
        if all(glyph.blank for glyph in line.glyphs):  # no text will give the em, so it must be one that `check` tries
            self.em = unit * math.ceil(self.old_em / unit - 1e-3)
        self.tracking = self.old_tracking = tracking(line)
        # Slight letter-spacing on a justified line was chosen to make the secret fit.
        if self.monospace or style.shift_step is None or (self.justified and abs(self.tracking) < 0.05 * self.size):
            self.tracking = 0.0
        self.bare = MONOSPACE_ADVANCE_EMS * self.size if self.monospace else bare_space(line.glyphs, self.size)
        self.bare += 2 * self.tracking

    def measure(self, items: Sequence[Item], line: Line) -> list[PlacedItem]:
        """Give a width and a lead to each of some consecutive items of `line`."""
        row: list[PlacedItem] = []
        base: PlacedItem | None = None
        own = set(line.items)
        for item in items:
            placed = self._gap(item) if isinstance(item, Gap) else self._glyph(item, line)
            placed.old_spans = [OldSpan(line, item.start, item.end)] if item in own else []
            if base and isinstance(item, Glyph) and attached(item, base.item):
                placed.over, placed.lead = base, round((item.start - base.item.start) / self.size, 2) * self.size
                placed.advances = item.end > base.item.end + 0.1 * self.size and not is_copy(item, base.item)
                base = placed if placed.advances else base
            else:
                if base:
                    self._space(base, placed)
                base = placed
            row.append(placed)
        return row

    def start_word(self, placed: PlacedItem, *, spaced: bool) -> None:
        """Start a word at an item. `spaced` says that a space character comes before it."""
        placed.lead, placed.stretches = 2 * self.tracking if spaced else self.bare, True

    def fit_gaps(self, row: list[PlacedItem], anchor: Anchor) -> None:
        """Narrow the widest steps where the line has no room for them, and take a passage's line to its edge.

        The new widths follow from the rounded ones and from public lengths, so they tell no more than those.
        """
        _give_up_cells(row, {each: each.grid.spare_cells(each.cells) for each in row if each.grid}, anchor.edge)
        if all(placed.grid or placed.blank for placed in row):  # boxes alone stay whole cells, and are not squeezed
            to_margin = max(anchor.edge, anchor.room - self.size)  # the room reaches an em into the margin
            _give_up_cells(row, {placed: placed.cells // 2 for placed in row if placed.grid}, to_margin)
        last = next(placed for placed in reversed(row) if not placed.blank)
        if anchor.filled and last.grid and (width := anchor.filled - length_of(row) + last.width) > self.em:
            last.width, last.cells = width, math.ceil(width / self.em / last.grid.cell)
            last.grid = Grid(width / self.em / last.cells, 1, last.cells)

    def layout(self, row: list[PlacedItem], anchor: Anchor, baseline: float, squeeze: float = 1.0) -> Layout | None:
        """None if the line would be squeezed too hard to read. It is scaled by `squeeze`, or narrower if need be."""
        length = length_of(row)
        inked = [index for index, placed in enumerate(row) if not placed.blank]
        gaps = sum(placed.stretches for placed in row[inked[0] + 1 : inked[-1] + 1])
        extra = 0.0
        if anchor.align is Align.JUSTIFY and gaps:
            extra = (anchor.room / squeeze - length) / gaps
            loosest = _LOOSEST_SPACE_EMS * self.size / (2 if self.style.grid and self.style.grid.fixed else 1)
            extra = max(TIGHTEST_SPACE_EMS * self.size, extra) if extra <= loosest else 0.0
            length += extra * gaps
        gentle = _GENTLE_MONOSPACE_SQUEEZE_RATIO if self.monospace else _GENTLE_SQUEEZE_RATIO
        room = anchor.room if anchor.room >= gentle * length else anchor.most
        if length * squeeze > room + 1e-6:
            squeeze = math.floor(room / length / SQUEEZE_STEP_RATIO) * SQUEEZE_STEP_RATIO
        if squeeze < _HARDEST_SQUEEZE_RATIO:
            return None
        _place(row, extra, squeeze)
        shift = anchor.align.start_of(anchor.at, length * squeeze) - row[inked[0]].start
        for placed in row:
            placed.start += shift
        baseline = baseline if self.line.frame.square else round(baseline * 4) / 4
        stretch, bare = (2 * self.tracking + extra) * squeeze, (self.bare + extra) * squeeze
        stripped = self.style.shift_step is not None
        return Layout(self.line, row, baseline, anchor.pitch, squeeze, self.em * squeeze, stretch, bare, stripped)

    def _kept_scale(self, scale: float) -> float:
        """The horizontal scaling to keep. Slight scaling on a justified line only made the text fit, so it goes."""
        return 1.0 if self.justified and 0.9 < scale < 1.1 else scale

    def _gap(self, gap: Gap) -> PlacedItem:
        if (grid := self.style.grid_of(gap.mark)) is None:
            return PlacedItem(gap, gap.end - gap.start)
        cells = grid.cells(gap.width / self.old_em)
        return PlacedItem(gap, cells * grid.cell * self.em, cells=cells, grid=grid)

    def _glyph(self, glyph: Glyph, line: Line) -> PlacedItem:
        run, text = glyph.run, unicodedata.normalize("NFKC", glyph.text)
        rise = run.baseline - line.baseline
        rise = round(rise, 2) if abs(rise) > 0.02 * run.size else 0.0
        if self.monospace and text and (data := self.monospace(text)):
            return PlacedItem(glyph, len(text) * MONOSPACE_ADVANCE_EMS * run.size, rise=rise, monospace=data)
        condensed = self._kept_scale(run.state.scale)
        advance = run.font.widths[glyph.code] * run.state.size * (1.0 if run.font.vertical else condensed)
        return PlacedItem(glyph, advance * run.unit, rise=rise, condensed=condensed)

    def _space(self, previous: PlacedItem, placed: PlacedItem) -> None:
        """Set an item's lead: its distance from the item before it."""
        before, item = previous.item, placed.item
        hole = item.start - before.end
        if previous.blank:
            self.start_word(placed, spaced=True)
        elif placed.blank:
            placed.lead = 0.0
        elif hole - max(0.0, self.old_tracking) > WORD_GAP_EMS * self.size:
            self.start_word(placed, spaced=False)
        elif isinstance(before, Glyph) and isinstance(item, Glyph):
            placed.lead = self._shift(hole, item)

    def _shift(self, hole: float, glyph: Glyph) -> float:
        step = self.style.shift_step
        if joins(glyph):
            return round(hole / self.size, 2) * self.size if abs(hole) > 0.02 * self.size else 0.0
        if step is None and not self.monospace:
            return hole
        return round(hole / step) * step if step and not self.monospace else self.tracking
