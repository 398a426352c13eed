"""Lay a line out afresh from public facts: its visible glyphs, their fonts, an anchor and each gap's cells."""

from __future__ import annotations

import math
import unicodedata
from dataclasses import dataclass

from redactlint.locate.lines.line import Gap, Item, Line, attached, bare_space
from redactlint.locate.lines.shifts import joins, tracking
from redactlint.locate.wording import WORD_GAP
from redactlint.pdf.fonts.standard import encode_standard
from redactlint.pdf.reading.model import Glyph
from redactlint.repairs.alignment import Align
from redactlint.repairs.anchor import Anchor
from redactlint.repairs.style import LineStyle

MONOSPACE_ADVANCE = 0.6
_TIGHTEST_SPACE, _LOOSEST_SPACE = -0.08, 1.0
"""Ems that justification may add to a word gap."""
_SQUEEZE_STEP = 0.005
_GENTLE_SQUEEZE, _GENTLE_MONOSPACE_SQUEEZE, _HARDEST_SQUEEZE = 0.9, 0.6, 0.3


@dataclass(eq=False)
class Slot:
    """One glyph or gap in its new place."""

    item: Item
    width: float
    lead: float = 0.0
    """From the pen to its start."""
    stretches: bool = False
    """Whether justification adds to its lead."""
    over: Slot | None = None
    """For an accent, its letter; `lead` is then from that letter's start."""
    start: float = 0.0
    monospace: bytes | None = None
    """Its text in the monospace font, if it is set in that."""
    cells: int = 0
    condensed: float = 1.0
    """The horizontal scaling that it keeps."""

    @property
    def end(self) -> float:
        return self.start + self.width


@dataclass
class Layout:
    line: Line
    anchor: Anchor
    slots: list[Slot]
    baseline: float
    squeeze: float
    em: float
    stretch: float
    bare: float

    @property
    def ends(self) -> tuple[float, float]:
        inked = [slot for slot in self.slots if not (isinstance(slot.item, Glyph) and slot.item.blank)]
        return inked[0].start, max(slot.end for slot in inked)

    @property
    def moved(self) -> float:
        return max((abs(s.start - s.item.start) for s in self.slots if isinstance(s.item, Glyph)), default=0.0)


def typeset(line: Line, anchor: Anchor, style: LineStyle) -> Layout | None:
    """None if the line would have to be squeezed past reading."""
    setter = _Setter(line, anchor, style)
    slots = setter.slots()
    _place(slots, 0.0, 1.0)
    inked = [index for index, slot in enumerate(slots) if not (isinstance(slot.item, Glyph) and slot.item.blank)]
    first, body = slots[inked[0]], slots[inked[0] : inked[-1] + 1]
    length = max(slot.end for slot in body) - first.start
    gaps = sum(slot.stretches for slot in body[1:])
    extra = 0.0
    if anchor.align is Align.JUSTIFY and gaps:
        extra = min(_LOOSEST_SPACE * line.size, max(_TIGHTEST_SPACE * line.size, (anchor.room - length) / gaps))
        length += extra * gaps
    gentle = _GENTLE_MONOSPACE_SQUEEZE if setter.monospace else _GENTLE_SQUEEZE
    room = anchor.room if anchor.room >= gentle * length else anchor.most
    squeeze = 1.0 if length <= room + 1e-6 else math.floor(room / length / _SQUEEZE_STEP) * _SQUEEZE_STEP
    if squeeze < _HARDEST_SQUEEZE:
        return None
    _place(slots, extra, squeeze)
    shift = anchor.start_of(length * squeeze) - first.start
    for slot in slots:
        slot.start += shift
    baseline = line.baseline if line.frame.square else round(line.baseline * 4) / 4
    spacing = ((2 * setter.tracking + extra) * squeeze, (setter.bare + extra) * squeeze)
    return Layout(line, anchor, slots, baseline, squeeze, setter.em * squeeze, *spacing)


def _place(slots: list[Slot], extra: float, squeeze: float) -> None:
    pen = 0.0
    for slot in slots:
        slot.width *= squeeze
        origin = slot.over.start if slot.over else pen
        slot.start = origin + (slot.lead + extra * slot.stretches) * squeeze
        pen = max(pen, slot.end) if slot.over else slot.end


class _Setter:
    def __init__(self, line: Line, anchor: Anchor, style: LineStyle) -> None:
        self.line, self.style, self.size = line, style, line.size
        self.justified = anchor.align is Align.JUSTIFY
        run = line.main_run
        self.monospace = style.monospace == "document" or (style.monospace == "line" and bool(line.gaps))
        self.monospace = self.monospace and not (run and run.font.vertical)
        self.old_em = run.em if run and run.em else self.size
        scale = run.state.scale if run and run.state.scale else 1.0
        self.em = self.size if self.monospace else round(self.old_em * self._kept(scale) / scale, 5)
        self.tracking = self.old_tracking = tracking(line)
        # Slight letter-spacing on a justified line was chosen to make the secret fit.
        if self.monospace or style.shift_step is None or (self.justified and abs(self.tracking) < 0.05 * self.size):
            self.tracking = 0.0
        self.bare = MONOSPACE_ADVANCE * self.size if self.monospace else bare_space(line.glyphs, self.size)
        self.bare += 2 * self.tracking

    def slots(self) -> list[Slot]:
        slots: list[Slot] = []
        base: Slot | None = None
        for item in self.line.items:
            slot = self._gap(item) if isinstance(item, Gap) else self._glyph(item)
            if base and isinstance(item, Glyph) and attached(item, base.item):
                slot.over, slot.lead = base, round((item.start - base.item.start) / self.size, 2) * self.size
                base = slot if item.end > base.item.end + 0.1 * self.size else base
            else:
                if base:
                    self._space(base, slot)
                base = slot
            slots.append(slot)
        return slots

    def _kept(self, scale: float) -> float:
        """Horizontal scaling is a style, unless it is slight and on a justified line."""
        return 1.0 if self.justified and 0.9 < scale < 1.1 else scale

    def _gap(self, gap: Gap) -> Slot:
        if (grid := self.style.grid) is None:
            return Slot(gap, gap.end - gap.start)
        cells = grid.cells(gap.width / self.old_em)
        return Slot(gap, cells * grid.cell * self.em, cells=cells)

    def _glyph(self, glyph: Glyph) -> Slot:
        run = glyph.run
        if self.monospace and glyph.text and (data := encode_standard(unicodedata.normalize("NFKC", glyph.text))):
            return Slot(glyph, len(data) * MONOSPACE_ADVANCE * run.size, monospace=data)
        condensed = self._kept(run.state.scale)
        advance = run.font.widths[glyph.code] * run.state.size * (1.0 if run.font.vertical else condensed)
        return Slot(glyph, advance * run.unit, condensed=condensed)

    def _space(self, previous: Slot, slot: Slot) -> None:
        """Set the distance from one thing to the next."""
        before, item = previous.item, slot.item
        hole = item.start - before.end
        if isinstance(before, Glyph) and before.blank:
            slot.lead, slot.stretches = 2 * self.tracking, True
        elif isinstance(item, Glyph) and item.blank:
            slot.lead = 0.0
        elif hole - max(0.0, self.old_tracking) > WORD_GAP * self.size:
            slot.lead, slot.stretches = self.bare, True
        elif isinstance(before, Glyph) and isinstance(item, Glyph):
            slot.lead = self._shift(hole, item)

    def _shift(self, hole: float, glyph: Glyph) -> float:
        step = self.style.shift_step
        if joins(glyph):
            return round(hole / self.size, 2) * self.size if abs(hole) > 0.02 * self.size else 0.0
        if step is None and not self.monospace:
            return hole
        return round(hole / step) * step if step and not self.monospace else self.tracking
