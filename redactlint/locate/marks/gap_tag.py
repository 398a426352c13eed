"""The gap tag, which `fix` leaves on a gap that it has rounded.

It is a marked-content sequence around the new box. Repaired files are stored for years, so every later release
must go on reading this form of it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from redactlint.locate.text.labels import GAP_TAG_NAME
from redactlint.pdf.geometry import Box, Frame, apply, multiply
from redactlint.pdf.objects import entry, number, numbers
from redactlint.pdf.reading.model import ASCENT_EMS, DESCENT_EMS, MarkedContent
from redactlint.pdf.syntax import reals

_VERSION = 1
_NUMBERS = ("/Size", "/Em", "/Cell", "/Cells", "/Step", "/Stretch", "/Space", "/ShiftStep")
_FLAGS = ("/Widened", "/Reflowed", "/SizedColumn", "/Phased", "/Wraps", "/Unmoved")


@dataclass(frozen=True)
class GapTag:
    frame: Frame
    start: float
    baseline: float
    size: float
    em: float  # the length of an em along the line, which is less than `size` on a squeezed line
    cell: float
    cells: int
    step: int  # the gap could have been any multiple of this many cells; 0 if it is of one fixed width
    stretch: float  # what the line adds to each space character
    bare: float  # the line's word gap where it has no space character
    shift_step: float = 0.0  # the points to which the line's shifts were rounded, if they were
    widened: bool = False
    reflowed: bool = False  # whether its paragraph was broken into lines again
    column: bool = False  # whether its table column was sized to the old line
    phased: bool = False
    """On a scan: whether print was moved with the gap. Its offset within a pixel depends on the old width."""
    wraps: bool = False  # on a scan: whether its line may have been broken where it was full
    period: float = 0.0  # on a scan, the size of one of its pixels, or of a block of them if it is compressed with loss
    unmoved: bool = False  # whether what follows its line stayed at a place that may depend on the secret
    inferred: bool = False  # whether the tag is gone, and this was worked out from the size of its box

    @property
    def end(self) -> float:
        return self.start + self.cells * self.cell * self.em

    @property
    def band(self) -> Box:
        below, above = DESCENT_EMS * self.size, ASCENT_EMS * self.size
        return Box(self.start, self.baseline - below, self.end, self.baseline + above)

    def operator(self) -> bytes:
        origin = apply(self.frame.to_page, self.start, self.baseline)
        entries = [b"/Version %d /Origin [%b] /Direction [%b]" % (_VERSION, reals(origin), reals(self.frame, 8))]
        values = (self.size, self.em, self.cell, self.cells, self.step, self.stretch, self.bare, self.shift_step)
        entries += [key.encode() + b" " + reals([value], 5) for key, value in zip(_NUMBERS, values, strict=True)]
        flags = (self.widened, self.reflowed, self.column, self.phased, self.wraps, self.unmoved)
        if self.period:
            entries.append(b"/Period " + reals([self.period], 5))
        entries += [key.encode() + b" true" for key, flag in zip(_FLAGS, flags, strict=True) if flag]
        return b"%b << %b >> BDC" % (GAP_TAG_NAME.encode(), b" ".join(entries))

    @classmethod
    def read(cls, tag: MarkedContent) -> GapTag | None:
        """The gap tag in a marked-content sequence's property list, or None if that holds no complete one."""
        if tag.name != GAP_TAG_NAME:
            return None
        origin, direction = (numbers(entry(tag.properties, key)) for key in ("/Origin", "/Direction"))
        size, em, cell, cells, step, stretch, bare, shift_step = (number(entry(tag.properties, k)) for k in _NUMBERS)
        if len(origin) != 2 or len(direction) != 2 or min(size, em, cell, cells) <= 0:
            return None
        # The page may since have been scaled or turned as a whole.
        (cos, sin), (x, y) = direction, origin
        a, b, c, d, x, y = multiply((cos, sin, -sin, cos, x, y), tag.ctm)
        frame, along, across = Frame.along(a, b), math.hypot(a, b), math.hypot(c, d)
        start, baseline = apply(frame.from_page, x, y)
        widened, reflowed, column, phased, wraps, unmoved = (entry(tag.properties, key) is True for key in _FLAGS)
        return cls(
            frame,
            start,
            baseline,
            size=size * across,
            em=em * along,
            cell=cell,
            cells=int(cells),
            step=int(step),
            stretch=stretch * along,
            bare=bare * along,
            shift_step=shift_step,
            widened=widened,
            reflowed=reflowed,
            column=column,
            phased=phased,
            wraps=wraps,
            unmoved=unmoved,
            period=max(0.0, number(entry(tag.properties, "/Period"))) * along,
        )
