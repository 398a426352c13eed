"""A line of glyphs and gaps, and the spacing of its words. `segment` decides where a line ends."""

from __future__ import annotations

import math
import statistics
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from redactlint.locate.marks.from_filler_glyphs import fillers_among
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Mark
from redactlint.locate.text.glyph_text import spell
from redactlint.locate.thresholds import COLUMN_GAP_EMS, WORD_GAP_EMS
from redactlint.old_names import with_old_names
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import ASCENT_EMS, DESCENT_EMS, Glyph, Run

BARE_SPACE_EMS = 0.3  # the even space that a word gap becomes where no space character fills it
LEFT_ALONE = "a reviewer decided to leave something on its line as it is"


@with_old_names(spelt_out="has_fillers", stamp="gap_tag", stuck="unmovable_reason")
@dataclass(eq=False)
class Gap:
    """The place on one line where text was redacted. Positions are along the line's frame."""

    marks: list[Mark]
    start: float
    end: float
    run: Run | None
    """A run in the font that the removed text most likely had. None on a scan with no OCR text layer."""
    size: float
    inside: list[Glyph] = field(default_factory=list)
    """All that still lies in it: hidden text, placeholders and filling spaces."""
    width: float = 0.0  # the width of the removed text, without shifts
    tolerance: float = 0.0
    before: str = ""
    after: str = ""
    gap_tag: GapTag | None = None  # set only if `fix` tagged the gap, and the page still agrees with the tag
    unmovable_reason: str | None = None  # why the gap's line cannot be typeset again, if it cannot
    scanned: bool = False
    pixel: float = 0.0  # on a scan, the size of one of its pixels

    @property
    def mark(self) -> Mark:
        return self.marks[0]

    @property
    def grain(self) -> float:
        """The ems to which `fix` has rounded it: 0 for not at all, and infinity for one fixed width."""
        return self.gap_tag.cell * (self.gap_tag.step or math.inf) if self.gap_tag else 0.0

    @property
    def has_fillers(self) -> bool:
        """Whether filler characters stand in it at the removed letters' places."""
        return any(any(fillers_among(glyphs)) for glyphs in (self.inside, *(mark.patch.blocks for mark in self.marks)))

    @property
    def box(self) -> Box:
        return Box.joining(mark.box for mark in self.marks)


Item = Glyph | Gap


@dataclass(frozen=True)
class Spacing:
    """How a line's word gaps are set, in points."""

    stretch: float  # added to each space character
    bare: float  # a word gap that has no space character
    samples: tuple[float, ...] = ()  # the word gaps between visible words, less their space characters

    @classmethod
    def of(cls, items: Sequence[Item], size: float) -> Spacing:
        stretches: list[float] = []
        bares: list[float] = []
        spaces: list[float] = []
        for left, blanks, right in word_gaps(items):
            spaces += [blank.width for blank in blanks if blank.width > WORD_GAP_EMS * size]
            if isinstance(left, Glyph) and isinstance(right, Glyph):
                hole = right.start - left.end - sum(blank.width for blank in blanks)
                if hole < 2.5 * size:
                    (stretches if blanks else bares).append(hole / max(1, len(blanks)))
        stretch = statistics.median_low(stretches) if stretches else 0.0
        if len(stretches) < 3 and not 0.06 * size < stretch < COLUMN_GAP_EMS * size:
            stretch = 0.0
        glyphs = [item for item in items if isinstance(item, Glyph)]
        space = statistics.median_low(spaces) if spaces else bare_space(glyphs, size)
        bare = statistics.median_low(bares) if bares and not stretches else space + stretch
        if len(bares) < 3 and bare > COLUMN_GAP_EMS * size:
            bare = bare_space(glyphs, size)
        return cls(stretch, bare, (*stretches, *bares))


@with_old_names(stuck="unmovable_reason")
@dataclass(eq=False)
class Line:
    """Glyphs and gaps that move together, in visual order. A column, cell or tab gap ends it."""

    frame: Frame
    items: list[Item]
    baseline: float
    left_alone: bool = False
    """Whether a person has decided that something on it is not to move."""

    @cached_property
    def glyphs(self) -> list[Glyph]:
        return [item for item in self.items if isinstance(item, Glyph)]

    @cached_property
    def gaps(self) -> list[Gap]:
        return [item for item in self.items if isinstance(item, Gap)]

    @cached_property
    def main_run(self) -> Run | None:
        """A run in the size that most of the visible text has."""
        runs = Counter([glyph.run for glyph in self.glyphs if not glyph.blank])
        if not runs:
            return next((gap.run for gap in self.gaps), self.glyphs[0].run if self.glyphs else None)
        sizes: Counter[float] = Counter()
        for run, count in runs.items():
            sizes[round(run.size, 2)] += count
        return max(runs, key=lambda run: sizes[round(run.size, 2)])

    @cached_property
    def size(self) -> float:
        return self.main_run.size if self.main_run else self.gaps[0].size

    @cached_property
    def inked(self) -> list[Item]:
        return [item for item in self.items if not is_blank(item)]

    @property
    def start(self) -> float:
        return self.inked[0].start

    @property
    def end(self) -> float:
        return max(item.end for item in self.inked[-3:])

    @property
    def unmovable_reason(self) -> str | None:
        """Why the line cannot be typeset again, if it cannot."""
        own = LEFT_ALONE if self.left_alone else None
        return next((gap.unmovable_reason for gap in self.gaps if gap.unmovable_reason), own)

    @cached_property
    def spacing(self) -> Spacing:
        return Spacing.of(self.items, self.size)

    @property
    def band(self) -> Box:
        below, above = DESCENT_EMS * self.size, ASCENT_EMS * self.size
        return Box(self.start, self.baseline - below, self.end, self.baseline + above)

    def word_widths(self) -> Iterator[float]:
        start = self.start
        for left, _, right in word_gaps(self.items):
            yield left.end - start
            start = right.start
        yield self.end - start

    def words(self, start: int, end: int | None) -> str:
        return spell(item for item in self.items[start:end] if isinstance(item, Glyph))


def bare_space(glyphs: Sequence[Glyph], size: float) -> float:
    """The even word gap for these glyphs: one character in a monospace font."""
    letters = [glyph for glyph in glyphs if glyph.text.isalpha()]
    if len({glyph.text for glyph in letters}) > 4 and len({round(glyph.width, 2) for glyph in letters}) == 1:
        return min(letters[0].width, 0.62 * size)
    return BARE_SPACE_EMS * size


def attached(glyph: Glyph, previous: Item) -> bool:
    """Whether a glyph is an accent or the like, which keeps its place over the glyph before it."""
    if not isinstance(previous, Glyph) or previous.blank or glyph.blank:
        return False
    size = glyph.run.size
    combining = bool(glyph.text) and unicodedata.category(glyph.text[0]) in ("Mn", "Me")
    overlap, narrower = previous.end - glyph.start, min(glyph.width, previous.width)
    over = overlap > max(0.2 * size, 0.6 * narrower)
    return combining or over or glyph.width < 0.01 * size or is_copy(glyph, previous)


def is_copy(item: Item, previous: Item) -> bool:
    """Whether a glyph is the one before it struck again, as for boldness or a shadow. It takes no room of its own."""
    if not (isinstance(item, Glyph) and isinstance(previous, Glyph) and item.code == previous.code):
        return False
    narrower = min(item.width, previous.width)
    return previous.end - item.start > min(0.7 * narrower, max(0.2 * item.run.size, 0.6 * narrower))


def word_gaps(items: Sequence[Item]) -> Iterator[tuple[Item, list[Glyph], Item]]:
    """Each pair of neighbours with spaces or a word's distance between them, and the spaces."""
    previous: Item | None = None
    blanks: list[Glyph] = []
    for item in items:
        if isinstance(item, Glyph) and item.blank:
            blanks.append(item)
            continue
        size = item.run.size if isinstance(item, Glyph) else item.size
        if previous is not None and (blanks or item.start - previous.end > WORD_GAP_EMS * size):
            yield previous, blanks, item
        if previous is None or (item.end > previous.end and not is_copy(item, previous)):
            previous = item
        blanks = []


def is_blank(item: Item) -> bool:
    return isinstance(item, Glyph) and item.blank


class OldEdges(NamedTuple):
    """The places along an old line that depended on a secret, and that a repair meant to leave empty."""

    frame: Frame
    baseline: float
    size: float
    edges: tuple[tuple[float, float], ...]
    """Each place, and the distance from it within which a coordinate in the file would still give it away."""
