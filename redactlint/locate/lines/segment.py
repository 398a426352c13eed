"""Cut a page's rows of glyphs into lines, at column, cell and tab gaps."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from redactlint.locate.lines.columns import ColumnEdges
from redactlint.locate.lines.line import BARE_SPACE_EMS, Gap, Item, Line, is_blank, word_gaps
from redactlint.locate.lines.overprint import without_spare_spaces
from redactlint.locate.marks.model import Mark
from redactlint.locate.text.labels import is_list_marker
from redactlint.locate.thresholds import (
    COLUMN_GAP_EMS,
    SAME_BASELINE_EMS,
    THICKEST_RULE_POINTS,
    TYPED_TAB_SPACES,
    WORD_GAP_EMS,
)
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import Glyph, Page

_TAB_GAP_EMS = 0.35  # beyond the usual word gap, this ends a line that has had no redaction yet
_WIDE_SPACE_EMS = 1.6  # the widest hole after a redaction that need not be a tab
_PROSE_WORDS = 3  # with fewer before a mark, a wide space after a full stop or a colon is a tab


def row_glyphs(page: Page, frame: Frame, baseline: float, size: float) -> list[Glyph]:
    """The page's glyphs on one baseline, superscripts and subscripts too, from left to right."""
    span = frame.box_of(page.box.corners)
    strip = Box(span.x0, baseline, span.x1, baseline + size / 2).transformed(frame.to_page)
    glyphs: list[Glyph] = []
    for run in page.run_index.near(strip):
        rise = (run.baseline - baseline) / size
        level = abs(rise) < SAME_BASELINE_EMS or (run.size < 0.9 * size and -0.4 < rise < 0.6)
        if run.frame == frame and level and not run.stream.annotation:
            glyphs += run.glyphs
    return _in_order(glyphs)


def _in_order(glyphs: list[Glyph]) -> list[Glyph]:
    """Sort along the line, keeping a glyph that has no width behind the one painted before it."""
    if all(glyph.end - glyph.start > 0.01 for glyph in glyphs):
        return sorted(glyphs, key=attrgetter("start"))
    keys, anchor = {}, None
    for glyph in glyphs:
        if glyph.width > 0.01 or anchor is None or abs(glyph.start - anchor.start) > 1.5 * glyph.run.size:
            anchor = glyph
        keys[glyph] = anchor.start
    return sorted(glyphs, key=keys.__getitem__)


def split_row(
    page: Page, frame: Frame, items: list[Item], size: float, columns: ColumnEdges | None = None
) -> Iterator[Line]:
    """Cut a row at its column, cell and tab gaps. A row that has a redaction needs the page's `columns`."""
    if all(map(is_blank, items)):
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
        listed = not index and hole > WORD_GAP_EMS * size and is_list_marker(_text_of(items[: items.index(right)]))
        typed = redacted and len(blanks) >= TYPED_TAB_SPACES
        if columns and typed and columns.starts_column(frame, _start_of(right, frame), baseline, size):
            cuts.add(right)
        if hole < _TAB_GAP_EMS * size and not (walls or listed):
            continue
        usual = _usual_word_gap(holes[max(0, index - 3) : index] + holes[index + 1 : index + 4], size, bool(blanks))
        runs_on = index >= _PROSE_WORDS if isinstance(right, Gap) else left.run is right.run
        sentence_end = isinstance(left, Glyph) and left.text in tuple(".!?:;,") and runs_on
        near_gap = first_gap is not None and redacted and hole < _WIDE_SPACE_EMS * size
        if columns and near_gap and not columns.starts_column(frame, _start_of(right, frame), baseline, size):
            allowed = _WIDE_SPACE_EMS  # the position of the next words depends on the secret, so they are of this line
        elif listed:
            unspaced = not blanks and len(holes) > 1 and holes[1] > WORD_GAP_EMS * size
            usual = BARE_SPACE_EMS * size if unspaced else 0.0
            allowed = WORD_GAP_EMS
        elif sentence_end and not blanks:
            allowed = 1.2
        else:
            allowed = COLUMN_GAP_EMS - 0.25 if redacted else _TAB_GAP_EMS
        if hole > usual + allowed * size or any(left.end - 0.5 < wall < right.start + 0.5 for wall in walls):
            # Spaces stay with the words that they follow or lead up to.
            leading = [blank for blank in blanks if blank.start - left.end > right.start - blank.end + hole / 2]
            cuts.add(leading[0] if leading and hole > 0 else right)
    edges = [0, *(index for index, item in enumerate(items) if index and item in cuts), len(items)]
    for start, end in pairwise(edges):
        part = items[start:end]
        if not all(map(is_blank, part)):
            line = Line(frame, part, 0.0)
            line.baseline = line.main_run.baseline if line.main_run else 0.0
            yield line


def rules_across(page: Page, frame: Frame, band: Box, marks: Sequence[Mark]) -> list[float]:
    """Where thin rules cross a band, along the frame, other than the outlines of marks."""
    outlines = [mark.patch.within(frame).grown(1.5) for mark in marks]
    rules = []
    for path, subpath in page.subpath_index.near(band.transformed(frame.to_page)):
        box = subpath.box.transformed(frame.from_page)
        if box.y0 > band.y0 or box.y1 < band.y1 or path.stream.annotation or any(o.contains(box) for o in outlines):
            continue
        if box.width < THICKEST_RULE_POINTS:
            rules.append(box.centre[0])
        elif path.stroked and subpath.corners():
            cut = [] if subpath.closed else outlines  # a frame that a redaction tool has cut lacks the side at the mark
            rules += (x for x in (box.x0, box.x1) if not any(each.holds((x, band.centre[1])) for each in cut))
    return rules


def _usual_word_gap(holes: list[float], size: float, spaced: bool) -> float:
    """The word gap that a hole's neighbours have. A row of table cells has wide ones, which are no word gaps."""
    usual = statistics.median_low(holes) if len(holes) > 1 else 0.0
    steady = sum(abs(hole - usual) < 0.03 * size for hole in holes) >= min(3, len(holes))
    if usual > 1.5 * size or (usual > 0.6 * size and not steady):
        usual = 0.0
    return max(usual, 0.0 if spaced else BARE_SPACE_EMS * size)


def _start_of(item: Item, frame: Frame) -> float:
    return item.mark.patch.within(frame).x0 if isinstance(item, Gap) else item.start


def _text_of(items: Sequence[Item]) -> str:
    return "".join(item.text if isinstance(item, Glyph) else "?" for item in items)


def page_lines(page: Page, left_out: set[Glyph]) -> Iterator[Line]:
    """Every line that the glyphs not in `left_out` make."""
    taken = set(left_out)
    for run in sorted(page.runs, key=lambda run: -run.size):
        if run.stream.annotation or run.size * page.unit < 1 or all(glyph in taken for glyph in run.glyphs):
            continue
        row = [glyph for glyph in row_glyphs(page, run.frame, run.baseline, run.size) if glyph not in taken]
        for line in split_row(page, run.frame, list(without_spare_spaces(row)), run.size):
            # Another column's line may pass through this row at another height; it waits for its own turn.
            if abs(line.baseline - run.baseline) < SAME_BASELINE_EMS * run.size:
                taken.update(line.glyphs)
                yield line
        taken.update(run.glyphs)
