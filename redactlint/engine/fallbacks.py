"""What to leave undone on a page whose full repair could not be confirmed."""

from __future__ import annotations

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from redactlint.pdf.geometry import Box
from redactlint.repairs.change import TypesetText


class Level(enum.IntEnum):
    """For the page as a whole, when no one line is to blame."""

    NONE = 0
    NO_REFLOW = 1  # no word moves to another line
    NO_TYPESETTING = 2  # no line is typeset again
    NO_GRAPHICS = 3  # in addition, unseen graphics that lie at no mark are left


@dataclass(frozen=True)
class Fallback:
    level: Level = Level.NONE
    in_line: tuple[Box, ...] = ()  # the marks whose paragraphs are not reflowed
    still: tuple[Box, ...] = ()  # the marks whose lines are left as they are

    def leaves(self, mark: Box) -> bool:
        """Whether the line of this mark is not typeset again."""
        return self.level >= Level.NO_TYPESETTING or any(is_at(mark, each) for each in self.still)

    def after(self, blamed: Sequence[TypesetText]) -> Fallback:
        """What to try next, given the lines and paragraphs whose repairs were refused."""
        reflowed = tuple(box for each in blamed if each.reflowed for box in each.places if box not in self.in_line)
        others = tuple(box for each in blamed if not each.reflowed for box in each.places if box not in self.still)
        if reflowed or others:
            return replace(self, in_line=self.in_line + reflowed, still=self.still + others)
        return replace(self, level=Level(self.level + 1))


Fallbacks = Mapping[int, Fallback]  # by page number
NO_FALLBACK = Fallback()


def is_at(one: Box, other: Box) -> bool:
    """Whether two boxes, from different rounds or attempts, are those of the same mark."""
    return one.holds(other.centre) or other.holds(one.centre)
