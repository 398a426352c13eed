"""Rows of one character that a tool put in place of letters, each where its letter stood. They spell out its width."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from redactlint.pdf.drawing.display_list import DisplayList

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph

_FILLERS = "xX\N{MULTIPLICATION SIGN}*#?_\N{BULLET}\N{FULL BLOCK}\N{BLACK SQUARE}-"
_FEWEST = 4
_ROW = re.compile(rf"([{_FILLERS}])(?: ?\1){{{_FEWEST - 1},}}")
_LETTER_WIDTHS, _UNEVEN = (0.15, 1.1), 0.08
"""Ems."""


def may_hold_fillers(display: DisplayList) -> bool:
    return any(_is_uneven(steps) for steps in display.steps_in(_ROW))


def fillers_among(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    """`glyphs` are in the order in which they are shown."""
    for (text, *_), group in groupby(glyphs, lambda g: (g.text, g.run.font, g.run.frame, round(g.run.baseline, 1))):
        if len(text) == 1 and text in _FILLERS and len(row := list(group)) >= _FEWEST and (size := row[0].run.size):
            steps = [(other.start - one.start) / size for one, other in pairwise(row)]
            # Dashes that are merely spaced out stand at two distances, and never overlap.
            crowded = min(steps) < row[0].width / size - _UNEVEN or len({round(step / _UNEVEN) for step in steps}) > 2
            if _is_uneven(steps) and crowded and all(_LETTER_WIDTHS[0] < step < _LETTER_WIDTHS[1] for step in steps):
                yield row


def _is_uneven(steps: Sequence[float]) -> bool:
    narrow = [step for step in steps if _LETTER_WIDTHS[0] < step < _LETTER_WIDTHS[1]]
    return len(narrow) >= _FEWEST - 1 and max(narrow) - min(narrow) > _UNEVEN
