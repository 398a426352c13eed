"""How closely the line breaks around a gap measure what was in it."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

from redactlint.locate.lines.line import Line
from redactlint.locate.lines.paragraphs import Paragraph
from redactlint.locate.marks.stamp import Stamp

_NEAR_WORDS = 3
"""On either side of a break, those that a longer or a shorter name could have moved across it."""
_SPACE, _SHORT_WORDS, _LONG_NAME = 0.25, 1.0, 6.0
"""Ems."""


class Breaks(NamedTuple):
    grain: float = math.inf
    """Ems: a name this much wider might have broken the line elsewhere."""
    counted: bool = False
    """Whether it might have made the paragraph a line longer or shorter."""


def breaks_of(paragraph: Paragraph, line: Line, *, reflowed: bool) -> Breaks:
    """`reflowed` says that the breaks were made anew, so that only their number can depend on the secret."""
    position, last = paragraph.lines.index(line), line is paragraph.lines[-1]
    if reflowed or (last and not paragraph.runs_on):
        nearly_full = line.end + _LONG_NAME * line.size > paragraph.reach > line.end + line.size / 2
        return Breaks(counted=reflowed or position > 0 or nearly_full)
    following = [] if last else list(paragraph.lines[position + 1].word_widths())
    words = [*list(line.word_widths())[-_NEAR_WORDS:], *following[:_NEAR_WORDS]]
    return Breaks(min(map(sum, pairwise(words)), default=0.0) / 2 / line.size + _SPACE)


def breaks_on_scan(stamp: Stamp | None) -> Breaks:
    return Breaks(_SHORT_WORDS) if stamp and stamp.wraps else Breaks()
