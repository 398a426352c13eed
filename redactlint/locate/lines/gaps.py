"""Build the lines that have marks in them, with a measured gap for each mark."""

from __future__ import annotations

import bisect
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from redactlint.locate.lines.columns import ColumnEdges
from redactlint.locate.lines.gap_width import Measured, measure, open_gap
from redactlint.locate.lines.line import Gap, Item, Line
from redactlint.locate.lines.overprint import is_overprinted, without_filled_blanks, without_spare_spaces
from redactlint.locate.lines.placement import Placement, placements_of, rows_of
from redactlint.locate.lines.segment import row_glyphs, split_row
from redactlint.locate.marks.lookalikes import is_cell
from redactlint.locate.marks.model import OUTLINE_REACH_POINTS, Kind, Mark
from redactlint.locate.thresholds import TALLEST_LINE_MARK_EMS
from redactlint.pdf.reading.model import Glyph, Page, Run

ON_A_SCAN = "the page is a scan, whose lines are moved only by `--policy strict` or `redaction-width: {scans: true}`"
COUNTED_ONLY = "its mark is sure enough to be counted, but not to be moved"
_IN_A_BLOCK = "its mark spans several lines, so one line cannot be typeset again alone"
_OVERPRINTED = "two texts are printed over each other on its line, which cannot be typeset again"
_ENTANGLED = "its mark is part of a larger picture or drawing, and cannot be moved"
_OVERSIZED = "the page is measured in units too large for its lines to be typeset again"
_LARGEST_UNIT_POINTS = 2.0  # the page's /UserUnit


class GapFinder:
    def __init__(
        self, page: Page, unseen: set[Glyph], recognised: set[Run], on_scans: set[Mark], columns: ColumnEdges
    ) -> None:
        """`recognised` are the runs of an OCR text layer, and `on_scans` the marks with a scan beneath them."""
        self.page, self.unseen, self.recognised, self.on_scans = page, unseen, recognised, on_scans
        self._columns = columns
        self._placements: Counter[Mark] = Counter()

    def lines(self, marks: list[Mark]) -> list[Line]:
        """The lines that have gaps."""
        labels = {glyph for mark in marks for glyph in mark.label}
        label_runs = {glyph.run for glyph in labels}
        placements = [placement for mark in marks for placement in placements_of(self.page, mark, label_runs)]
        rows = [self._measure_row(row, labels) for row in rows_of(placements)]
        self._placements = Counter(found.placement.mark for _, row in rows for found in row)
        lines: list[Line] = []
        for visible, row in rows:
            if kept := [found for found in row if not found.no_secret and not self._fills_cell(found)]:
                lines += self._assemble(visible, kept)
        return lines

    def _measure_row(self, row: list[Placement], labels: set[Glyph]) -> tuple[list[Glyph], list[Measured]]:
        first = row[0]
        glyphs = row_glyphs(self.page, first.frame, first.baseline, first.size)
        glyphs = without_filled_blanks(glyphs, [placement.box for placement in row])
        scanned = self._on_scan(first)  # live text and an OCR text layer are never one line
        shown = (glyph for glyph in glyphs if (glyph.blank or glyph not in self.unseen) and glyph not in labels)
        own = (glyph for glyph in shown if (glyph.run in self.recognised if scanned else self._is_live(glyph.run)))
        visible = without_spare_spaces(list(own))
        middles, on_row = [(glyph.start + glyph.end) / 2 for glyph in visible], set(glyphs)
        placements = {}
        for placement in row:
            hidden = [glyph for glyph in placement.mark.hidden if glyph in on_row and not glyph.blank]
            if gap := open_gap(placement, visible, middles, hidden):
                placements[gap] = placement
        items = _interleaved(visible, placements)
        lines = split_row(self.page, first.frame, items, first.size, self._columns) if placements else ()
        return visible, [
            measure(self.page, line, position, placements[item])
            for line in lines
            for position, item in enumerate(line.items)
            if isinstance(item, Gap)
        ]

    def _is_live(self, run: Run) -> bool:
        return not (run.invisible or run in self.recognised)

    def _on_scan(self, placement: Placement) -> bool:
        """Whether a mark's line is in an OCR text layer. A word that was deleted from one may leave an empty run."""
        run = placement.run
        return run is not None and (run in self.recognised or (run.empty and run.invisible and bool(self.recognised)))

    def _fills_cell(self, found: Measured) -> bool:
        """A mark as wide as its table cell or its field says nothing of what was in it."""
        mark, frame, box = found.placement.mark, found.placement.frame, found.placement.box
        widgets = (each for each in self.page.annotation_index.near(mark.box) if each.subtype == "/Widget")
        fields = (each.box.transformed(frame.from_page) for each in widgets)
        in_field = any(max(abs(each.x0 - box.x0), abs(each.x1 - box.x1)) < OUTLINE_REACH_POINTS for each in fields)
        return not (found.left or found.right or mark.gap_tag) and (in_field or is_cell(self.page, mark.patch, frame))

    def _assemble(self, visible: list[Glyph], row: list[Measured]) -> Iterator[Line]:
        for found in row:
            placement, gap, mark = found.placement, found.gap, found.placement.mark
            gap.scanned = mark.kind is Kind.BURNED or self._on_scan(placement)
            # A mark on a scan with no live word beside it stands in the scan's own line.
            gap.scanned |= mark in self.on_scans and not (found.left or found.right or mark.gap_tag)
            gap.scanned |= bool(mark.gap_tag and mark.gap_tag.period)
            tall = placement.box.height > TALLEST_LINE_MARK_EMS * placement.size
            if gap.scanned:
                gap.unmovable_reason = COUNTED_ONLY if mark.counted_only else ON_A_SCAN
            elif tall or mark.patch.partial or self._placements[mark] > 1:
                gap.unmovable_reason = _IN_A_BLOCK
            elif mark.counted_only:
                gap.unmovable_reason = COUNTED_ONLY
            elif mark.immovable:
                gap.unmovable_reason = _ENTANGLED
            elif self.page.unit > _LARGEST_UNIT_POINTS:
                gap.unmovable_reason = _OVERSIZED
        first = row[0].placement
        gaps = _merged(found.gap for found in row)
        baselines = {found.gap: found.placement.baseline for found in row}
        for whole in split_row(self.page, first.frame, _interleaved(visible, gaps), first.size, self._columns):
            overprinted = _OVERPRINTED if whole.gaps and is_overprinted(whole.glyphs) else None
            for index, item in enumerate(whole.items):
                if isinstance(item, Gap):
                    item.unmovable_reason = item.unmovable_reason or overprinted
                    item.before, item.after = whole.words(max(0, index - 80), index), whole.words(index + 1, index + 80)
            # A mark over several lines stays where it is, and the words on either side of it are lines of their own.
            for _, items in groupby(whole.items, lambda it: isinstance(it, Gap) and it.unmovable_reason == _IN_A_BLOCK):
                line = Line(whole.frame, list(items), whole.baseline)
                if line.gaps:
                    if all(glyph.blank for glyph in line.glyphs):
                        line.baseline = baselines[line.gaps[0]]
                    yield line


def _interleaved(visible: list[Glyph], gaps: Iterable[Gap]) -> list[Item]:
    gaps = sorted(gaps, key=lambda gap: gap.start + gap.end, reverse=True)
    inside = {glyph for gap in gaps for glyph in gap.inside}
    items: list[Item] = [glyph for glyph in visible if glyph not in inside]
    middles = [item.start + item.end for item in items]
    for gap in gaps:
        items.insert(bisect.bisect(middles, gap.start + gap.end), gap)
    return items


def _merged(gaps: Iterable[Gap]) -> list[Gap]:
    """Join gaps that touch or overlap: several marks over one secret."""
    merged: list[Gap] = []
    for gap in sorted(gaps, key=lambda gap: gap.start):
        last = merged[-1] if merged else None
        if last is None or gap.start - last.end > 0.1 * gap.size or (last.gap_tag and gap.gap_tag):
            merged.append(gap)
            continue
        overlap = max(0.0, min(last.end, gap.end) - gap.start)
        same = overlap > 0.99 * max(last.width, gap.width)
        last.end = max(last.end, gap.end)
        if not same:
            last.width = last.width + gap.width if overlap < 0.05 * gap.size else last.end - last.start
        last.marks += gap.marks
        last.inside = list(dict.fromkeys([*last.inside, *gap.inside]))
        last.unmovable_reason = last.unmovable_reason or gap.unmovable_reason
        last.gap_tag = None
    return merged
