"""Lines of text with gaps in them, and where such a line ends."""

from __future__ import annotations

import math
import statistics
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from redactlint.locate.lines.overprint import without_spare_spaces
from redactlint.locate.marks.fillers import fillers_among
from redactlint.locate.marks.mark import Mark
from redactlint.locate.marks.stamp import Stamp
from redactlint.locate.wording import WORD_GAP, is_list_marker, spell
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import ASCENT, DESCENT, Glyph, Page, Run

BARE_SPACE = 0.3
"""Ems: the even space that a word gap becomes where no space character fills it."""
_COLUMN_GAP, _TAB_GAP = 0.8, 0.35
"""Ems beyond the line's usual word gap at which it ends: after a redaction, and before any."""
_WIDE_SPACE, _NEARBY = 1.6, 12.0
"""Ems: the widest hole after a redaction that may be no tab, and how far up or down a column may show itself."""
_SAME_START = 0.3
"""Points."""
_PROSE = 3
"""Words before a mark, with fewer of which a wide space after a stop or a colon is a tab."""


@dataclass(eq=False)
class Gap:
    """The place on one line where text was redacted. Positions are along the line's frame."""

    marks: list[Mark]
    start: float
    end: float
    run: Run | None
    """The text whose font it was most likely in. None on a scan with no text layer."""
    size: float
    inside: list[Glyph] = field(default_factory=list)
    """All that still lies in it: hidden text, placeholders and filling spaces."""
    width: float = 0.0
    """Of the removed text, without shifts."""
    tolerance: float = 0.0
    before: str = ""
    after: str = ""
    stamp: Stamp | None = None
    """Set only if `fix` marked it and its geometry bears that out."""
    stuck: str | None = None
    """Why it cannot be re-set, if it cannot."""
    scanned: bool = False
    pixel: float = 0.0
    """On a scan, the size of one of its pixels."""

    @property
    def mark(self) -> Mark:
        return self.marks[0]

    @property
    def grain(self) -> float:
        """The ems to which `fix` has rounded it: 0 for not at all, and infinity for one fixed width."""
        return self.stamp.cell * (self.stamp.step or math.inf) if self.stamp else 0.0

    @property
    def spelt_out(self) -> bool:
        """Whether filler characters stand in it at the removed letters' places."""
        return any(any(fillers_among(glyphs)) for glyphs in (self.inside, *(mark.patch.blocks for mark in self.marks)))

    @property
    def box(self) -> Box:
        return Box.joining(mark.box for mark in self.marks)


Item = Glyph | Gap


@dataclass(frozen=True)
class Spacing:
    """How a line's word gaps are set, in points."""

    stretch: float
    """Added to each space character."""
    bare: float
    """A word gap that has no space character."""
    samples: tuple[float, ...] = ()
    """The word gaps between visible words, less their space characters."""

    @classmethod
    def of(cls, items: Sequence[Item], size: float) -> Spacing:
        stretches: list[float] = []
        bares: list[float] = []
        spaces: list[float] = []
        for left, blanks, right in word_gaps(items):
            spaces += [blank.width for blank in blanks if blank.width > WORD_GAP * size]
            if isinstance(left, Glyph) and isinstance(right, Glyph):
                hole = right.start - left.end - sum(blank.width for blank in blanks)
                if hole < 2.5 * size:
                    (stretches if blanks else bares).append(hole / max(1, len(blanks)))
        stretch = statistics.median_low(stretches) if stretches else 0.0
        if len(stretches) < 3 and not 0.06 * size < stretch < _COLUMN_GAP * size:
            stretch = 0.0
        glyphs = [item for item in items if isinstance(item, Glyph)]
        space = statistics.median_low(spaces) if spaces else bare_space(glyphs, size)
        bare = statistics.median_low(bares) if bares and not stretches else space + stretch
        if len(bares) < 3 and bare > _COLUMN_GAP * size:
            bare = bare_space(glyphs, size)
        return cls(stretch, bare, (*stretches, *bares))


@dataclass(eq=False)
class Line:
    """Glyphs and gaps that move together, in visual order. A column, cell or tab gap ends it."""

    frame: Frame
    items: list[Item]
    baseline: float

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
        return [item for item in self.items if not _blank(item)]

    @property
    def start(self) -> float:
        return self.inked[0].start

    @property
    def end(self) -> float:
        return max(item.end for item in self.inked[-3:])

    @property
    def stuck(self) -> str | None:
        """Why it cannot be re-set, if it cannot."""
        return next((gap.stuck for gap in self.gaps if gap.stuck), None)

    @cached_property
    def spacing(self) -> Spacing:
        return Spacing.of(self.items, self.size)

    @property
    def band(self) -> Box:
        return Box(self.start, self.baseline - DESCENT * self.size, self.end, self.baseline + ASCENT * self.size)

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
    return BARE_SPACE * size


def attached(glyph: Glyph, previous: Item) -> bool:
    """Whether a glyph is an accent or the like, which keeps its place over the glyph before it."""
    if not isinstance(previous, Glyph) or previous.blank or glyph.blank:
        return False
    size = glyph.run.size
    combining = bool(glyph.text) and unicodedata.category(glyph.text[0]) in ("Mn", "Me")
    overlap, narrower = previous.end - glyph.start, min(glyph.width, previous.width)
    restruck = glyph.code == previous.code and overlap > 0.7 * narrower
    return combining or restruck or glyph.width < 0.01 * size or overlap > max(0.2 * size, 0.6 * narrower)


def word_gaps(items: Sequence[Item]) -> Iterator[tuple[Item, list[Glyph], Item]]:
    """Each pair of neighbours with spaces or a word's distance between them, and the spaces."""
    previous: Item | None = None
    blanks: list[Glyph] = []
    for item in items:
        if isinstance(item, Glyph) and item.blank:
            blanks.append(item)
            continue
        size = item.run.size if isinstance(item, Glyph) else item.size
        if previous is not None and (blanks or item.start - previous.end > WORD_GAP * size):
            yield previous, blanks, item
        if previous is None or item.end > previous.end:
            previous = item
        blanks = []


def row_glyphs(page: Page, frame: Frame, baseline: float, size: float) -> list[Glyph]:
    """The page's glyphs on one baseline, superscripts and subscripts too, from left to right."""
    span = frame.box_of(page.box.corners)
    strip = Box(span.x0, baseline, span.x1, baseline + size / 2).transformed(frame.to_page)
    glyphs: list[Glyph] = []
    for run in page.run_index.near(strip):
        rise = (run.baseline - baseline) / size
        level = abs(rise) < 0.25 or (run.size < 0.9 * size and -0.4 < rise < 0.6)
        if run.frame == frame and level and not run.layer.annotation:
            glyphs += run.glyphs
    return in_order(glyphs)


def in_order(glyphs: list[Glyph]) -> list[Glyph]:
    """Sort along the line, keeping a glyph that has no width behind the one painted before it."""
    if all(glyph.end - glyph.start > 0.01 for glyph in glyphs):
        return sorted(glyphs, key=attrgetter("start"))
    keys, anchor = {}, None
    for glyph in glyphs:
        if glyph.width > 0.01 or anchor is None or abs(glyph.start - anchor.start) > 1.5 * glyph.run.size:
            anchor = glyph
        keys[glyph] = anchor.start
    return sorted(glyphs, key=keys.__getitem__)


def split_row(page: Page, frame: Frame, items: list[Item], size: float) -> Iterator[Line]:
    """Cut a row at its column, cell and tab gaps."""
    if all(map(_blank, items)):
        return
    baseline = next((item.run.baseline for item in items if item.run), 0.0)
    marks = [mark for item in items if isinstance(item, Gap) for mark in item.marks]
    walls = rules_across(page, frame, Box(items[0].start, baseline, items[-1].end, baseline + size / 2), marks)
    cuts = set()
    gaps = list(word_gaps(items))
    holes = [right.start - left.end - sum(blank.width for blank in blanks) for left, blanks, right in gaps]
    first_gap = next((item.start for item in items if isinstance(item, Gap)), None)
    for index, ((left, blanks, right), hole) in enumerate(zip(gaps, holes, strict=True)):
        redacted = first_gap is None or left.end > first_gap
        listed = not index and hole > WORD_GAP * size and is_list_marker(_spelt(items[: items.index(right)]))
        if hole < _TAB_GAP * size and not (walls or listed):
            continue
        usual = _usual(holes[max(0, index - 3) : index] + holes[index + 1 : index + 4], size, bool(blanks))
        runs_on = index >= _PROSE if isinstance(right, Gap) else left.run is right.run
        sentence_end = isinstance(left, Glyph) and left.text in tuple(".!?:;,") and runs_on
        allowed = 1.2 if sentence_end and not blanks else _COLUMN_GAP - 0.25 if redacted else _TAB_GAP
        if first_gap is not None and redacted and hole < _WIDE_SPACE * size and not _starts_column(page, frame, right):
            allowed = _WIDE_SPACE  # the words after it moved with the secret
        elif listed:
            usual, allowed = (
                BARE_SPACE * size * (not blanks and len(holes) > 1 and holes[1] > WORD_GAP * size),
                WORD_GAP,
            )
        if hole > usual + allowed * size or any(left.end - 0.5 < wall < right.start + 0.5 for wall in walls):
            # Spaces stay with the words that they follow or lead up to.
            leading = [blank for blank in blanks if blank.start - left.end > right.start - blank.end + hole / 2]
            cuts.add(leading[0] if leading and hole > 0 else right)
    edges = [0, *(index for index, item in enumerate(items) if index and item in cuts), len(items)]
    for start, end in pairwise(edges):
        part = items[start:end]
        if not all(map(_blank, part)):
            line = Line(frame, part, 0.0)
            line.baseline = line.main_run.baseline if line.main_run else 0.0
            yield line


def rules_across(page: Page, frame: Frame, band: Box, marks: Sequence[Mark]) -> list[float]:
    """Where thin rules cross a band, along the frame, other than the outlines of marks."""
    outlines = [mark.patch.within(frame).grown(1.5) for mark in marks]
    rules = []
    for path, subpath in page.subpath_index.near(band.transformed(frame.to_page)):
        box = subpath.box.transformed(frame.from_page)
        if box.y0 > band.y0 or box.y1 < band.y1 or path.layer.annotation or any(o.contains(box) for o in outlines):
            continue
        if box.width < 2.5:
            rules.append(box.centre[0])
        elif path.stroked and subpath.corners():
            rules += [box.x0, box.x1]
    return rules


def _usual(holes: list[float], size: float, spaced: bool) -> float:
    """The word gap that a hole's neighbours have. A row of table cells has wide ones, which are no word gaps."""
    usual = statistics.median_low(holes) if len(holes) > 1 else 0.0
    steady = sum(abs(hole - usual) < 0.03 * size for hole in holes) >= min(3, len(holes))
    if usual > 1.5 * size or (usual > 0.6 * size and not steady):
        usual = 0.0
    return max(usual, 0.0 if spaced else BARE_SPACE * size)


def _spelt(items: Sequence[Item]) -> str:
    return "".join(item.text if isinstance(item, Glyph) else "?" for item in items)


def _starts_column(page: Page, frame: Frame, item: Item) -> bool:
    """Whether text on a nearby line starts where an item does."""
    if isinstance(item, Gap):
        return True
    size, baseline = item.run.size, item.run.baseline
    strip = Box(item.start - size / 2, baseline - _NEARBY * size, item.end, baseline + _NEARBY * size)
    firsts: dict[int, float] = {}
    for glyph in page.glyphs_in(strip.transformed(frame.to_page).grown(size / 4)):
        if not glyph.blank and (row := round((glyph.run.baseline - baseline) / size * 2)):
            firsts[row] = min(glyph.start, firsts.get(row, glyph.start))
    return any(abs(start - item.start) < _SAME_START for start in firsts.values())


def _blank(item: Item) -> bool:
    return isinstance(item, Glyph) and item.blank


def page_lines(page: Page, left_out: set[Glyph]) -> Iterator[Line]:
    """Every line that the glyphs not in `left_out` make."""
    taken = set(left_out)
    for run in sorted(page.runs, key=lambda run: -run.size):
        if run.layer.annotation or run.size * page.unit < 1 or all(glyph in taken for glyph in run.glyphs):
            continue
        row = [glyph for glyph in row_glyphs(page, run.frame, run.baseline, run.size) if glyph not in taken]
        for line in split_row(page, run.frame, list(without_spare_spaces(row)), run.size):
            # Another column's line may pass through this row at another height; it waits for its own turn.
            if abs(line.baseline - run.baseline) < 0.25 * run.size:
                taken.update(line.glyphs)
                yield line
        taken.update(run.glyphs)
