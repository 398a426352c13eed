"""Lay a line out afresh from public facts: its visible glyphs, their fonts, an anchor and each gap's cells."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Callable, Sequence

from redactlint.locate.lines.glyph_shifts import joins, tracking
from redactlint.locate.lines.line import Gap, Item, Line, attached, bare_space
from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.style import LineStyle
from redactlint.repairs.text.anchor import Anchor
from redactlint.repairs.text.model import Layout, OldSpan, PlacedItem

MONOSPACE_ADVANCE = 0.6
TIGHTEST_SPACE, _LOOSEST_SPACE = -0.08, 1.0
"""Ems that justification may add to a word gap. A line that needs more, or half that if a fixed width has
shortened it, is left ragged."""
SQUEEZE_STEP = 0.005
_GENTLE_SQUEEZE, _GENTLE_MONOSPACE_SQUEEZE, _HARDEST_SQUEEZE = 0.9, 0.6, 0.3

Monospace = Callable[[str], bytes | None]
"""Gives the string that shows some text in the monospace font, if that font has its letters."""


def length_of(slots: Sequence[PlacedItem]) -> float:
    """From the first ink to the last, before any squeezing."""
    _place(slots, 0.0, 1.0)
    inked = [slot for slot in slots if not slot.blank]
    return max(slot.end for slot in inked) - inked[0].start


def _place(slots: Sequence[PlacedItem], extra: float, squeeze: float) -> None:
    pen = 0.0
    for slot in slots:
        slot.width *= squeeze
        origin = slot.over.start if slot.over else pen
        slot.start = origin + (slot.lead + extra * slot.stretches) * squeeze
        pen = max(pen, slot.end) if slot.over else slot.end


class Typesetter:
    """Sets text in the size and the spacing of one line or paragraph."""

    def __init__(self, line: Line, style: LineStyle, monospace: Monospace, *, justified: bool) -> None:
        self.line, self.style, self.size, self.justified = line, style, line.size, justified
        run = line.main_run
        wanted = style.monospace == "document" or (style.monospace == "line" and bool(line.gaps))
        self.monospace = monospace if wanted and not (run and run.font.vertical) else None
        self.old_em = run.em if run and run.em else self.size
        scale = run.state.scale if run and run.state.scale else 1.0
        self.em = self.size if self.monospace else round(self.old_em * self._kept(scale) / scale, 5)
        self.tracking = self.old_tracking = tracking(line)
        # Slight letter-spacing on a justified line was chosen to make the secret fit.
        if self.monospace or style.shift_step is None or (self.justified and abs(self.tracking) < 0.05 * self.size):
            self.tracking = 0.0
        self.bare = MONOSPACE_ADVANCE * self.size if self.monospace else bare_space(line.glyphs, self.size)
        self.bare += 2 * self.tracking

    def slots(self, items: Sequence[Item], line: Line) -> list[PlacedItem]:
        """For items that stood in a row on `line`."""
        slots: list[PlacedItem] = []
        base: PlacedItem | None = None
        own = set(line.items)
        for item in items:
            slot = self._gap(item) if isinstance(item, Gap) else self._glyph(item, line)
            slot.was = [OldSpan(line, item.start, item.end)] if item in own else []
            if base and isinstance(item, Glyph) and attached(item, base.item):
                slot.over, slot.lead = base, round((item.start - base.item.start) / self.size, 2) * self.size
                base = slot if item.end > base.item.end + 0.1 * self.size else base
            else:
                if base:
                    self._space(base, slot)
                base = slot
            slots.append(slot)
        return slots

    def part(self, slot: PlacedItem, *, spaced: bool) -> None:
        """Start a word at a slot, after a space character or with none."""
        slot.lead, slot.stretches = 2 * self.tracking if spaced else self.bare, True

    def layout(self, slots: list[PlacedItem], anchor: Anchor, baseline: float, squeeze: float = 1.0) -> Layout | None:
        """None if the line would have to be squeezed past reading. `squeeze` is the least that it gets."""
        length = length_of(slots)
        inked = [index for index, slot in enumerate(slots) if not slot.blank]
        gaps, extra = sum(slot.stretches for slot in slots[inked[0] + 1 : inked[-1] + 1]), 0.0
        if anchor.align is Align.JUSTIFY and gaps:
            extra = (anchor.room / squeeze - length) / gaps
            loosest = _LOOSEST_SPACE * self.size / (2 if self.style.grid and self.style.grid.fixed else 1)
            extra = max(TIGHTEST_SPACE * self.size, extra) if extra <= loosest else 0.0
            length += extra * gaps
        gentle = _GENTLE_MONOSPACE_SQUEEZE if self.monospace else _GENTLE_SQUEEZE
        room = anchor.room if anchor.room >= gentle * length else anchor.most
        if length * squeeze > room + 1e-6:
            squeeze = math.floor(room / length / SQUEEZE_STEP) * SQUEEZE_STEP
        if squeeze < _HARDEST_SQUEEZE:
            return None
        _place(slots, extra, squeeze)
        shift = anchor.start_of(length * squeeze) - slots[inked[0]].start
        for slot in slots:
            slot.start += shift
        baseline = baseline if self.line.frame.square else round(baseline * 4) / 4
        spacing = ((2 * self.tracking + extra) * squeeze, (self.bare + extra) * squeeze)
        return Layout(self.line, slots, baseline, anchor.pitch, squeeze, self.em * squeeze, *spacing)

    def _kept(self, scale: float) -> float:
        """Horizontal scaling is a style, unless it is slight and on a justified line."""
        return 1.0 if self.justified and 0.9 < scale < 1.1 else scale

    def _gap(self, gap: Gap) -> PlacedItem:
        if (grid := self.style.grid) is None:
            return PlacedItem(gap, gap.end - gap.start)
        cells = grid.cells(gap.width / self.old_em)
        return PlacedItem(gap, cells * grid.cell * self.em, cells=cells)

    def _glyph(self, glyph: Glyph, line: Line) -> PlacedItem:
        run, text = glyph.run, unicodedata.normalize("NFKC", glyph.text)
        rise = run.baseline - line.baseline
        rise = round(rise, 2) if abs(rise) > 0.02 * run.size else 0.0
        if self.monospace and text and (data := self.monospace(text)):
            return PlacedItem(glyph, len(text) * MONOSPACE_ADVANCE * run.size, rise=rise, monospace=data)
        condensed = self._kept(run.state.scale)
        advance = run.font.widths[glyph.code] * run.state.size * (1.0 if run.font.vertical else condensed)
        return PlacedItem(glyph, advance * run.unit, rise=rise, condensed=condensed)

    def _space(self, previous: PlacedItem, slot: PlacedItem) -> None:
        """Set the distance from one thing to the next."""
        before, item = previous.item, slot.item
        hole = item.start - before.end
        if previous.blank:
            self.part(slot, spaced=True)
        elif slot.blank:
            slot.lead = 0.0
        elif hole - max(0.0, self.old_tracking) > WORD_GAP_EMS * self.size:
            self.part(slot, spaced=False)
        elif isinstance(before, Glyph) and isinstance(item, Glyph):
            slot.lead = self._shift(hole, item)

    def _shift(self, hole: float, glyph: Glyph) -> float:
        step = self.style.shift_step
        if joins(glyph):
            return round(hole / self.size, 2) * self.size if abs(hole) > 0.02 * self.size else 0.0
        if step is None and not self.monospace:
            return hole
        return round(hole / step) * step if step and not self.monospace else self.tracking
