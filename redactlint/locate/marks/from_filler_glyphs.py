"""Find rows of one character that a tool put in place of letters. Their spacing gives away each letter's width."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from redactlint.pdf.drawing.display_list import DisplayList

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph

_FILLERS = "xX\N{MULTIPLICATION SIGN}*#?_\N{BULLET}\N{FULL BLOCK}\N{BLACK SQUARE}-"
_FEWEST_GLYPHS = 4
_ROW = re.compile(rf"([{_FILLERS}])(?: ?\1){{{_FEWEST_GLYPHS - 1},}}")
_NARROWEST_EMS, _WIDEST_EMS = 0.15, 1.1  # of a letter
_UNEVEN_EMS = 0.08  # steps that differ by more are uneven


def may_hold_fillers(display: DisplayList) -> bool:
    return any(_is_uneven(steps) for steps in display.steps_in(_ROW))


def fillers_among(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    """`glyphs` are in the order in which they are shown."""
    for (text, *_), group in groupby(glyphs, lambda g: (g.text, g.run.font, g.run.frame, round(g.run.baseline, 1))):
        is_filler = len(text) == 1 and text in _FILLERS
        if is_filler and len(row := list(group)) >= _FEWEST_GLYPHS and (size := row[0].run.size):
            steps = [(other.start - one.start) / size for one, other in pairwise(row)]
            # Dashes that are merely spaced out stand at two distances, and never overlap.
            distances = {round(step / _UNEVEN_EMS) for step in steps}
            crowded = min(steps) < row[0].width / size - _UNEVEN_EMS or len(distances) > 2
            if _is_uneven(steps) and crowded and all(_NARROWEST_EMS < step < _WIDEST_EMS for step in steps):
                yield row


def _is_uneven(steps: Sequence[float]) -> bool:
    narrow = [step for step in steps if _NARROWEST_EMS < step < _WIDEST_EMS]
    return len(narrow) >= _FEWEST_GLYPHS - 1 and max(narrow) - min(narrow) > _UNEVEN_EMS
