"""Measure a gap: from the text still under its mark, from the words on either side, or from the mark itself."""

from __future__ import annotations

import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

from redactlint.locate.lines.dot_leaders import FEWEST_DOTS, is_dot
from redactlint.locate.lines.line import Gap, Item, Line, Spacing, is_copy
from redactlint.locate.lines.placement import Placement, jump_at
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Kind
from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.reading.model import Glyph, Page
from redactlint.why import Why

_NEAR_EMS = 0.45  # text within a word gap and this much of a mark's edge is its neighbour
_LOOSE_EMS = 0.6  # a mark that reaches further past its hidden text was not fitted to it
_AS_TAGGED_POINTS = 0.03  # by which the page may differ from what a gap tag says
_BURNED_AS_TAGGED_POINTS = 2.0
# How well a width is known.
_EXACT_TOLERANCE_EMS = 0.002
_JUSTIFIED_TOLERANCE_EMS = 0.02
_MARK_TOLERANCE_EMS = 0.12  # when only the mark gives it


@dataclass(eq=False)
class Measured:
    placement: Placement
    gap: Gap
    left: bool = False
    right: bool = False  # whether a word stands next to the gap on its left, and on its right
    no_secret: bool = False
    """Whether the gap is too narrow for a letter or is as wide as its placeholder, so that its width is no secret."""


def open_gap(
    placement: Placement, visible: Sequence[Glyph], middles: Sequence[float], hidden: list[Glyph]
) -> Gap | None:
    """A first estimate of the gap under a mark, or None if visible text runs through it."""
    low, high, size = placement.box.x0, placement.box.x1, placement.size
    if hidden:
        low, high = min(glyph.start for glyph in hidden), max(glyph.end for glyph in hidden)
        high = high if placement.mark.leaks else min(high, placement.box.x1)  # a filler may be wider than its letter
    first, last = bisect.bisect(middles, low), bisect.bisect(middles, high)
    if not hidden:
        # A generous box may overlap its neighbours. The spaces beside the removed words do not depend on the secret.
        while first < last and not visible[first].blank and visible[first].start < low:
            first += 1
        while first < last and not visible[last - 1].blank and visible[last - 1].end > high:
            last -= 1
        if 0 < first < last and visible[first].blank and _abut(visible[first - 1], visible[first], size):
            first += 1
        if first < last < len(visible) and visible[last - 1].blank and _abut(visible[last], visible[last - 1], size):
            last -= 1
    filling = visible[first:last]
    if any(not glyph.blank for glyph in filling):
        return None
    if not hidden:
        low = max(low, visible[first - 1].end) if first else low
        high = min(high, visible[last].start) if last < len(visible) else high
    return Gap([placement.mark], low, high, placement.run, size, [*hidden, *filling]) if high > low else None


def measure(page: Page, line: Line, position: int, placement: Placement) -> Measured:
    """Settle the ends and the width of the gap at a position in a line."""
    gap, mark, size = line.items[position], placement.mark, placement.size
    assert isinstance(gap, Gap)
    if mark.gap_tag and mark.gap_tag.period and not mark.leaks and _lies_on(placement, mark.gap_tag):
        gap.gap_tag = mark.gap_tag
        gap.start, gap.end = mark.gap_tag.start, mark.gap_tag.end  # an OCR text layer is too loosely placed to measure
        gap.width = gap.end - gap.start
        return Measured(placement, gap)
    gap_tag = mark.gap_tag if mark.gap_tag and _agrees_with(_tagged_part(line, position), mark.gap_tag) else None
    spacing = Spacing(gap_tag.stretch, gap_tag.bare) if gap_tag else line.spacing
    start = _edge(line.items[max(0, position - 200) : position][::-1], gap.start, spacing, size, -1)
    end = _edge(line.items[position + 1 : position + 200], gap.end, spacing, size, 1)
    jump = jump_at(page, placement)
    found = Measured(placement, gap, start is not None, end is not None)
    if mark.leaks and any(not glyph.blank for glyph in gap.inside):
        _measure_text(found)
        return found
    placeholder = gap.end - gap.start if any(not glyph.blank for glyph in gap.inside) else 0.0
    if Why.PLACEHOLDER in mark.why:
        placeholder = placement.box.width
    fallback = (jump[0], jump[1]) if jump and not gap_tag else (placement.box.x0, placement.box.x1)
    if gap_tag and mark.kind is Kind.BURNED:
        fallback = (gap_tag.start, gap_tag.end)
    gap.start, gap.end = fallback[0] if start is None else start, fallback[1] if end is None else end
    gap.width = gap.end - gap.start
    gap.run = jump[2] if jump else placement.run
    if jump is not None or (found.left and found.right):
        gap.tolerance = size * (_JUSTIFIED_TOLERANCE_EMS if abs(spacing.stretch) > 0.02 else _EXACT_TOLERANCE_EMS)
    else:
        gap.tolerance = size * _MARK_TOLERANCE_EMS
    found.no_secret = gap.width < 0.1 * size or (placeholder > 0.85 * gap.width and not gap.has_fillers)
    as_tagged = gap_tag and max(abs(gap.start - gap_tag.start), abs(gap.end - gap_tag.end)) < _AS_TAGGED_POINTS
    gap.gap_tag = gap_tag if gap_tag and as_tagged and _lies_on(placement, gap_tag) else None
    return found


def _lies_on(placement: Placement, gap_tag: GapTag) -> bool:
    slack = _BURNED_AS_TAGGED_POINTS if placement.mark.kind is Kind.BURNED else _AS_TAGGED_POINTS
    return max(abs(placement.box.x0 - gap_tag.start), abs(placement.box.x1 - gap_tag.end)) < slack


def _measure_text(found: Measured) -> None:
    gap, box = found.gap, found.placement.box
    letters = sorted(gap.inside, key=lambda glyph: glyph.start)
    gap.width, gap.tolerance = sum(glyph.width for glyph in letters), _EXACT_TOLERANCE_EMS * gap.size
    for one, other in pairwise(letters):
        hole = other.start - one.end
        if abs(hole) > WORD_GAP_EMS * gap.size and not (one.blank or other.blank):
            gap.width += hole
    loose = _LOOSE_EMS * gap.size
    if (not found.left and gap.start - box.x0 > loose) or (not found.right and box.x1 - gap.end > loose):
        # Once the text is gone, a loose mark gives away only its own width, so that is what counts.
        gap.start, gap.end = gap.start if found.left else box.x0, gap.end if found.right else box.x1
        gap.width, gap.tolerance = gap.end - gap.start, _MARK_TOLERANCE_EMS * gap.size


def _tagged_part(line: Line, position: int) -> Line:
    """The line up to any box with no gap tag. Such a box may be a form's field, with another line beyond it."""
    others = [index for index, item in enumerate(line.items) if isinstance(item, Gap) and not item.mark.gap_tag]
    first = max((index + 1 for index in others if index < position), default=0)
    last = min((index for index in others if index > position), default=len(line.items))
    return Line(line.frame, line.items[first:last], line.baseline) if others else line


def _agrees_with(line: Line, gap_tag: GapTag) -> bool:
    """Whether the cell and the word gaps that a gap tag claims are those of its line."""
    runs = {glyph.run for glyph in line.glyphs if not glyph.blank}
    sized = not runs or any(abs(run.em - gap_tag.em) < 0.002 * gap_tag.em for run in runs)
    claimed = (gap_tag.stretch, gap_tag.bare)
    gaps = line.spacing.samples
    return sized and (not gaps or any(abs(gap - claim) < _AS_TAGGED_POINTS for gap in gaps for claim in claimed))


def _end_of(glyphs: Sequence[Glyph]) -> float:
    return max([glyphs[0].end, *(glyph.end for before, glyph in pairwise(glyphs) if not is_copy(glyph, before))])


def _is_leader(glyphs: list[Glyph]) -> bool:
    """A leader's dots stand on a grid of their own, and so show the place of a gap's end only roughly."""
    dots = [glyph for glyph in glyphs if not glyph.blank][:FEWEST_DOTS]
    return len(dots) == FEWEST_DOTS and all(map(is_dot, dots))


def _abut(word: Glyph, blank: Glyph, size: float) -> bool:
    return not word.blank and max(blank.start - word.end, word.start - blank.end) < 2 * WORD_GAP_EMS * size


def _edge(outward: Sequence[Item], edge: float, spacing: Spacing, size: float, side: int) -> float | None:
    """Where removed text began or ended, going by the word on one side of it. None if no word is that near."""
    glyphs = [item for item in takewhile(lambda item: isinstance(item, Glyph), outward) if isinstance(item, Glyph)]
    blanks = next((index for index, glyph in enumerate(glyphs) if not glyph.blank), None)
    if blanks is None or _is_leader(glyphs[blanks:]):
        return None
    word = glyphs[blanks].start if side > 0 else _end_of(glyphs[blanks : blanks + 4][::-1])
    distance = (word - edge) * side
    between = sum(blank.width + spacing.stretch for blank in glyphs[:blanks])
    if not blanks and distance > min(WORD_GAP_EMS * size, spacing.bare / 2):
        between = spacing.bare
    return word - side * between if distance < between + _NEAR_EMS * size else None
