"""Set marks in their lines, and decide which boxes with nothing under them are redactions."""

from __future__ import annotations

import bisect
from collections import Counter
from collections.abc import Iterable, Iterator

from redactlint.locate.lines.line import Gap, Item, Line, row_glyphs, split_row
from redactlint.locate.lines.measure import Measured, measure, open_gap
from redactlint.locate.lines.overprint import is_overprinted, without_filled_blanks, without_spare_spaces
from redactlint.locate.lines.placement import Placement, placements_of, rows_of
from redactlint.locate.marks.lookalikes import Lookalikes
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.pdf.colour import Colour, lightness
from redactlint.pdf.reading.model import Glyph, Page, Run

_TALLEST = 2.4
"""Ems. A taller mark is a block, and is left as it is."""
_SQUARISH = 1.4

ON_A_SCAN = "the page is a scan, whose text cannot be moved"
IN_A_BLOCK = "its mark spans several lines, so one line cannot be re-set alone"
OVERPRINTED = "two texts are printed over each other on its line, which cannot be re-set"
UNSURE = "the box stands alone, and may be no redaction"


class GapFinder:
    def __init__(self, page: Page, unseen: set[Glyph], recognised: set[Run], lookalikes: Lookalikes) -> None:
        self.page, self.unseen, self.recognised, self.lookalikes = page, unseen, recognised, lookalikes
        self.confirmed: set[Mark] = set()
        """The marks known to be redactions."""
        self._placements: Counter[Mark] = Counter()

    def lines(self, marks: list[Mark], candidates: list[Mark]) -> list[Line]:
        """The lines that have gaps."""
        self.confirmed = set(marks) | {mark for mark in candidates if mark.coded and not mark.cover.hollow}
        placements = [placement for mark in (*marks, *candidates) for placement in placements_of(self.page, mark)]
        labels = {glyph for mark in (*marks, *candidates) for glyph in mark.label}
        rows = [self._measure_row(row, labels) for row in rows_of(placements)]
        measured = [found for _, row in rows for found in row]
        self._placements = Counter(found.placement.mark for found in measured)
        self.confirmed |= {found.placement.mark for found in measured if self._evident(found)}
        inks = {mark.cover.colour for mark in self.confirmed if mark.cover.dark}
        lines: list[Line] = []
        for visible, row in rows:
            kept = [found for found in row if found.placement.mark in self.confirmed or self._likely(found, inks)]
            if kept := [found for found in kept if not found.moot and not self._fills_cell(found)]:
                lines += self._assemble(visible, kept)
        return lines

    def _measure_row(self, row: list[Placement], labels: set[Glyph]) -> tuple[list[Glyph], list[Measured]]:
        first = row[0]
        glyphs = row_glyphs(self.page, first.frame, first.baseline, first.size)
        sure = [s.box for s in row if s.mark.leaks or s.mark.stamp or s.mark.coded or s.mark.cover.black]
        glyphs = without_filled_blanks(glyphs, sure)
        scanned = self._on_scan(first)  # live text and an OCR layer are never one line
        visible = [
            glyph
            for glyph in glyphs
            if (glyph.blank or glyph not in self.unseen)
            and glyph not in labels
            and (glyph.run in self.recognised) == scanned
        ]
        visible = without_spare_spaces(visible)
        middles, on_row = [(glyph.start + glyph.end) / 2 for glyph in visible], set(glyphs)
        placements = {}
        for placement in row:
            hidden = [glyph for glyph in placement.mark.hidden if glyph in on_row and not glyph.blank]
            if gap := open_gap(placement, visible, middles, hidden):
                placements[gap] = placement
        lines = split_row(self.page, first.frame, _interleaved(visible, placements), first.size) if placements else ()
        return visible, [
            measure(self.page, line, position, placements[item])
            for line in lines
            for position, item in enumerate(line.items)
            if isinstance(item, Gap)
        ]

    def _on_scan(self, placement: Placement) -> bool:
        """Whether its line is of an OCR layer. A word that was deleted from one may leave an empty run."""
        run = placement.run
        return run is not None and (run in self.recognised or (run.empty and run.invisible and bool(self.recognised)))

    def _evident(self, found: Measured) -> bool:
        """Whether a box with no text under it sits in its line as only a redaction does."""
        placement, lookalikes = found.placement, self.lookalikes
        cover, box, size, sides = placement.mark.cover, placement.box, placement.size, found.left + found.right
        if placement.mark in self.confirmed or (placement.mark.coded and sides):
            return True
        if not (sides or cover.dark) or box.height > _TALLEST * size:
            return False
        if lookalikes.is_field(cover) or lookalikes.is_cell(cover, placement.frame):
            return False
        squarish = box.width < _SQUARISH * box.height
        if found.jumped and not cover.hollow:
            return sides == 2 if cover.white or squarish else sides > 0 or cover.dark
        if squarish:  # a check box is square and stands on the baseline; a short name's box is as tall as the line
            return sides == 2 and cover.black and box.height >= size and abs(box.width - box.height) > 0.01 * size
        if box.y1 < placement.baseline + (0.5 if sides == 2 else 0.6) * size or box.y0 > placement.baseline:
            return False
        pale = cover.colour is None or lightness(cover.colour) > 0.8
        if placement.mark.kind is Kind.BURNED:
            return sides == 2 if pale else sides > 0
        if pale or lookalikes.is_swatch(cover) or lookalikes.is_bar(cover):
            return False
        return sides == 2 or (cover.black and (sides == 1 or len(found.gap.inside) > 1))

    def _fills_cell(self, found: Measured) -> bool:
        """A mark as wide as its table cell says nothing of what was in the cell."""
        placement = found.placement
        return not (found.left or found.right or placement.mark.stamp) and self.lookalikes.is_cell(
            placement.mark.cover, placement.frame
        )

    def _likely(self, found: Measured, inks: set[Colour | None]) -> bool:
        """Whether a dark box alone on its line is to be reported. Beside other redactions in its ink, it is one."""
        placement = found.placement
        cover, box, run = placement.mark.cover, placement.box, placement.run
        if (
            not cover.dark
            or run is None
            or box.width < _SQUARISH * box.height
            or box.height > _TALLEST * placement.size
        ):
            return False
        if self.lookalikes.is_cell(cover, placement.frame) or self.lookalikes.is_bar(cover):
            return False
        if cover.colour in inks:
            self.confirmed.add(placement.mark)
            return True
        found.gap.stuck = UNSURE
        return cover.black and abs(run.start - box.x0) < 0.3 * placement.size and not self.lookalikes.is_swatch(cover)

    def _assemble(self, visible: list[Glyph], row: list[Measured]) -> Iterator[Line]:
        for found in row:
            placement, gap = found.placement, found.gap
            gap.scanned = placement.mark.kind is Kind.BURNED or self._on_scan(placement)
            if gap.scanned:
                gap.stuck = ON_A_SCAN
            elif (
                placement.box.height > _TALLEST * placement.size
                or placement.mark.cover.partial
                or self._placements[placement.mark] > 1
            ):
                gap.stuck = IN_A_BLOCK
        first = row[0].placement
        gaps = _merged(found.gap for found in row)
        baselines = {found.gap: found.placement.baseline for found in row}
        for line in split_row(self.page, first.frame, _interleaved(visible, gaps), first.size):
            if not line.gaps:
                continue
            if all(glyph.blank for glyph in line.glyphs):
                line.baseline = baselines[line.gaps[0]]
            overprinted = OVERPRINTED if is_overprinted(line.glyphs) else None
            for index, item in enumerate(line.items):
                if isinstance(item, Gap):
                    item.stuck = item.stuck or overprinted
                    item.before, item.after = line.words(max(0, index - 80), index), line.words(index + 1, index + 80)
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
        if last is None or gap.start - last.end > 0.1 * gap.size or (last.stamp and gap.stamp):
            merged.append(gap)
            continue
        overlap = max(0.0, min(last.end, gap.end) - gap.start)
        same = overlap > 0.99 * max(last.width, gap.width)
        last.end = max(last.end, gap.end)
        if not same:
            last.width = last.width + gap.width if overlap < 0.05 * gap.size else last.end - last.start
        last.marks += gap.marks
        last.inside = list(dict.fromkeys([*last.inside, *gap.inside]))
        last.stuck, last.stamp = last.stuck or gap.stuck, None
    return merged
