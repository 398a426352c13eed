"""Find the line of print that a mark on a scan stands in: its words, its baseline, its size and its room."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.background import backdrop, paper_behind
from redactlint.locate.scan.components import RULE, SPECK, Components, grown, parts
from redactlint.locate.scan.page import Scan, em_of
from redactlint.locate.thresholds import SCAN_COLUMN_GAP_EMS
from redactlint.pdf.geometry import Box

IN_A_BLOCK = "its mark is not as high as one line of the scan's print"
NO_PRINT = "the scan has no print by which to size its mark"
HANDWRITTEN = "its line is not level print, and may be handwriting"
CROSSED = "a rule, a stamp or other ink runs across its line in the scan"
ENTANGLED = "its mark runs into other ink in the scan, a part of which would stay"
SHADED = "the paper behind its line is not of one tone"

# Ems.
_MARK_HEIGHTS = (0.55, 2.3)
_MIDDLES, _REACH, _CORE = (-0.95, 0.3), (-1.25, 0.55), (-0.5, -0.1)  # of a line's own ink, from its baseline
_ON_IT = (-0.55, -0.15)  # which a mark on the line reaches into
_LETTERS, _BAND = (-0.88, 0.32), (-1.0, 0.35)
_WORD_GAP, _WORD_SPACE, _SLIVER, _HALF_A_LETTER = 0.2, 0.5, 0.11, 0.3
_ON_THE_LINE, _HALO, _STEM, _BOX = 0.13, 0.3, 0.42, 1.15
# Shares.
_SAME_SIZE, _LEVEL, _ALONG_THE_EDGE = 1.25, 0.55, 0.7
_BUSY, _LOW_BOX = 0.12, 0.8  # of a line that other ink takes; of an em, the height of a box over smaller print
_DIRTY = 0.4  # of the paper around a mark that is dark; print takes far less
_JOINED = 0.4  # of a mark's length, along which other ink touches it
_FEWEST_LETTERS = 5


class Unmovable(Exception):
    """Says why a line cannot be moved safely."""


@dataclass(eq=False)
class ScanWord:
    """Ink between two spaces, or a gap."""

    start: int
    end: int
    marks: list[Mark] = field(default_factory=list)


@dataclass(eq=False)
class ScanLine:
    scan: Scan
    words: list[ScanWord]
    baseline: float
    """With the skew taken out."""
    em: float
    rows: slice
    """Of the canvas, which the masks cover."""
    ink: Any
    """Its own, with the pale pixels around."""
    band: Any
    """All that is its own ink, its marks or the paper around them."""
    paper: Any
    """Its colour."""
    backdrop: Any
    """The pixels that belong behind it."""
    low: float
    high: float
    """The columns at which it would run into something."""

    @property
    def marks(self) -> list[Mark]:
        return [mark for word in self.words for mark in word.marks]

    @property
    def printed(self) -> int:
        """The columns that its words take."""
        return sum(word.end - word.start for word in self.words if not word.marks)

    @property
    def worded(self) -> bool:
        """Whether it has more print than a speck or a sliver."""
        return self.printed > _WORD_SPACE * self.em

    def row_at(self, column: float, ems: float = 0.0) -> float:
        """That of its baseline, or of that many ems below it."""
        return self.baseline + ems * self.em + self.scan.slope * column


def line_at(scan: Scan, mark: Mark, movable: Collection[Mark], others: Sequence[Box]) -> ScanLine:
    """`others` are the boxes, on the canvas, of what the page draws over the scan. Raises `Unmovable`."""
    return _LineFinder(scan, mark, movable).line(others)


class _LineFinder:
    def __init__(self, scan: Scan, mark: Mark, movable: Collection[Mark]) -> None:
        self.scan, self.mark, self.movable, self.box = scan, mark, movable, scan.box(mark)
        self.em = scan.size_near(self.box)
        if not self.em:
            raise Unmovable(NO_PRINT)
        self.components = Components(scan, self.box, self.em)
        if self.components.paper is None:
            raise Unmovable(CROSSED)

    def line(self, others: Sequence[Box]) -> ScanLine:
        baseline = self._measure()
        components, em = self.components, self.em

        def between(values: Any, ems: tuple[float, float]) -> Any:
            return (baseline + ems[0] * em <= values) & (values <= baseline + ems[1] * em)

        level = (
            components.real
            & between(components.middle, _MIDDLES)
            & between(components.top, _REACH)
            & between(components.bottom, _REACH)
        )
        crossing = (
            components.real
            & ~level
            & (components.top < baseline + _CORE[1] * em)
            & (components.bottom > baseline + _CORE[0] * em)
        )
        spans = {mark: self.scan.box(mark) for mark in self.scan.outlines}
        on_line = [
            mark
            for mark, box in spans.items()
            if box.y0 < baseline + _ON_IT[1] * em and box.y1 > baseline + _ON_IT[0] * em
        ]
        marks = [mark for mark in on_line if mark in self.movable and self._is_line_high(spans[mark])]
        if self.mark not in marks:
            raise Unmovable(IN_A_BLOCK)
        boxes = [spans[mark] for mark in marks]
        at_marks = self._slivers(baseline, boxes) | components.remains(boxes, ignoring=level)
        shreds = components.remains((spans[mark] for mark in spans if mark not in on_line), ignoring=at_marks)
        grain = components.grain()
        level &= ~grain & ~(shreds & (components.width > _WORD_GAP * em))
        crossing &= ~at_marks
        for box in boxes:  # what else lies above or below a mark is another line's
            level &= (components.left < box.x0) | (components.right > box.x1)
        walls = [(spans[mark].x0, spans[mark].x1) for mark in on_line if mark not in marks]
        walls += [
            (box.x0, box.x1)
            for box in others
            if box.y0 < (at := baseline + self.scan.slope * box.centre[0]) and box.y1 > at - em / 2
        ]
        walls += [self._core_span(label, baseline) for label in np.flatnonzero(crossing).tolist()]
        words = self._words(level & ~at_marks, {mark: spans[mark] for mark in marks}, walls)
        start, end = words[0].start, words[-1].end
        # Ink that begins a mere word's space away may be the rest of the line, with something drawn across it.
        if any(low < end + _WORD_SPACE * em and start < high for low, high in walls):
            raise Unmovable(CROSSED)
        own = level & (components.left >= start - 1) & (components.right <= end + 1)
        beyond = level & ~own & ~at_marks & (components.size > 2 * SPECK * em)
        walls += [
            (low - em / 2, high + em / 2)
            for low, high in zip(components.left[beyond], components.right[beyond], strict=True)
        ]
        marks = [mark for word in words for mark in word.marks]
        ink, foreign = self._ink(own & ~at_marks, at_marks | grain, words, baseline)
        band = self._band(
            ink | grown(at_marks[components.labels], components.fringe), foreign, marks, baseline, slice(start, end)
        )
        bare = (
            band
            & ~ink
            & ~components.marked
            & ~components.inked
            & (np.abs(components.heights - baseline + 0.3 * em) < 0.75 * em)
        )
        if (found := paper_behind(components, bare, start, end)) is None:
            raise Unmovable(SHADED)
        paper, edges = found
        low = max([0, *(high for _, high in (*walls, *edges) if high <= start + em / 2)])
        high = min([self.scan.canvas.width, *(low for low, _ in (*walls, *edges) if low >= end - em / 2)])
        look = (ink, band, paper, backdrop(components, paper, ink))
        return ScanLine(self.scan, words, baseline, em, components.rows, *look, min(low, start), max(high, end))

    def _measure(self) -> float:
        """Settle the em by the letters beside the mark, if they differ from the print around, and find the baseline."""
        components, box = self.components, self.box
        beside = (
            components.real
            & (np.abs(components.middle - box.centre[1]) < box.height / 2)
            & (components.height > box.height / 5)
        )
        beside &= (components.height < 1.5 * box.height) & (
            (components.right < box.x0 + 1) | (components.left > box.x1 - 1)
        )
        start, end = box.x0, box.x1
        found = np.flatnonzero(beside)
        level = [self.scan.box(mark) for mark in self.movable]
        spans = [*zip(components.left[found], components.right[found], strict=True)]
        spans += [(each.x0, each.x1) for each in level if each.y0 < box.centre[1] < each.y1]
        start, end = _chain(spans, start, end, SCAN_COLUMN_GAP_EMS * max(self.em, box.height / 1.5))
        letters = found[(components.left[found] >= start) & (components.right[found] <= end)]
        boxed, point = box.height / _BOX, self.scan.canvas.pixel * self.scan.renderer.page.unit
        low = box.height < _LOW_BOX * self.em and not self.mark.patch.freehand
        own = (
            em_of(components.height[letters].astype(float))
            if len(letters) >= _FEWEST_LETTERS
            else boxed
            if low
            else self.em
        )
        if max(own / self.em, self.em / own) > _SAME_SIZE and abs(own - boxed) < abs(self.em - boxed):
            self.em = max(1, round(own * point)) / point
        feet = components.bottom[letters[components.height[letters] > 0.35 * self.em]]
        # A mark that hardly reaches the letters beside it is in a line of its own, as in a table's next cell.
        if len(feet) < 3 or np.median(feet) < min(box.centre[1], box.y0 + _STEM * self.em):
            return box.centre[1] + 0.3 * self.em
        agreeing = np.abs(feet[:, None] - feet[:200]) < _ON_THE_LINE * self.em
        standing = feet[agreeing[:, agreeing.sum(axis=0).argmax()]]
        if len(feet) >= _FEWEST_LETTERS and len(standing) < _LEVEL * len(feet):
            raise Unmovable(HANDWRITTEN if self._is_line_high(box) else IN_A_BLOCK)
        return float(np.median(standing))

    def _is_line_high(self, box: Box) -> bool:
        return _MARK_HEIGHTS[0] < box.height / self.em < _MARK_HEIGHTS[1]

    def _core_span(self, label: int, baseline: float) -> tuple[float, float]:
        """Where a large blot crosses the line, on the side nearer to the mark if it is a frame around it."""
        components = self.components
        core = np.abs(components.heights - (baseline - 0.3 * self.em)) < 0.2 * self.em
        columns = np.flatnonzero(((components.labels == label) & core).any(axis=0))
        if not len(columns):
            return (-1.0, -1.0)
        nearest = columns[np.maximum(self.box.x0 - columns, columns - self.box.x1).argmin()]
        return float(nearest), float(nearest + 1)

    def _slivers(self, baseline: float, boxes: list[Box]) -> Any:
        """What shows of the removed letters: above or below a mark, or as a stem along its end, in no word."""
        components, em = self.components, self.em
        edge = (components.contact >= _ALONG_THE_EDGE * components.height) & (components.height > _STEM * em)
        edge = edge & (components.width <= _STEM * em / 2) | (components.contact >= components.area)
        letter = (
            components.real
            & (components.top > baseline + _LETTERS[0] * em)
            & (components.bottom < baseline + _LETTERS[1] * em)
        )
        sizeable = letter & (components.height > _HALF_A_LETTER * em) & (components.width > _STEM * em / 2)
        legible = (
            sizeable & (components.height > _STEM * em) & (components.contact < components.width + components.height)
        )
        found = np.zeros_like(letter)
        for box in boxes:
            within = (box.x0 <= components.centre) & (components.centre <= box.x1)
            whole = letter & ~within & ~edge & (components.height > _STEM * em)
            # A stroke passes over or under a letter that still shows, or one that is part of a word beside it.
            if (within & legible).any() or components.beside(within & sizeable, whole, _SLIVER * em).any():
                raise Unmovable(ENTANGLED)
            stems = edge & (components.right > box.x0 - em / 4) & (components.left < box.x1 + em / 4)
            found |= within | (stems & ~components.beside(stems, whole, _WORD_GAP * em))
        return found & letter

    def _words(self, letters: Any, marks: dict[Mark, Box], walls: list[tuple[float, float]]) -> list[ScanWord]:
        components = self.components
        spans = [ScanWord(round(box.x0), round(box.x1), [mark]) for mark, box in marks.items()]
        spans += [
            ScanWord(*span)
            for span in zip(components.left[letters].tolist(), components.right[letters].tolist(), strict=True)
        ]
        large = letters & (components.size > SPECK * self.em)
        firm = [(box.x0, box.x1) for box in marks.values()] + [
            *zip(components.left[large], components.right[large], strict=True)
        ]
        start, end = _chain(firm, self.box.x0, self.box.x1, SCAN_COLUMN_GAP_EMS * self.em, walls)
        words: list[ScanWord] = []
        for span in sorted(spans, key=lambda span: span.start):
            if span.end < start - self.em / 3 or span.start > end + self.em / 3:
                continue
            last = words[-1] if words else None
            if last and bool(last.marks) == bool(span.marks) and span.start - last.end < _WORD_GAP * self.em:
                last.end, last.marks = max(last.end, span.end), last.marks + span.marks
            elif last and last.marks and span.end <= last.end:
                continue
            else:
                if last and span.marks:
                    last.end = min(last.end, span.start)
                words.append(ScanWord(max(span.start, last.end if last else 0), span.end, span.marks))
        return [word for word in words if word.end > word.start]

    def _ink(self, own: Any, going: Any, words: list[ScanWord], baseline: float) -> tuple[Any, Any]:
        """The pixels that move with the line, and those that must stay as they are."""
        components, start, end = self.components, words[0].start, words[-1].end
        ink, foreign = own[components.labels], (components.real & ~own & ~going)[components.labels]
        touched, joined = grown(ink, 1), grown(foreign, 1, 0)
        labels, stats = parts(components.rules)
        for label in range(1, len(stats)):
            rule, (left, _, width, _, _) = labels == label, stats[label]
            height = components.heights[rule].mean() - 0.5 - baseline
            within = start - self.em / 2 < left and left + width < end + self.em / 2
            within &= (joined & rule).any(axis=0).sum() < _JOINED * width
            if within and _MIDDLES[0] < height / self.em < _MIDDLES[1]:  # an underline, or serifs that run together
                ink |= rule
            elif _CORE[0] < height / self.em < 0.05 and touched[rule].any():
                raise Unmovable(CROSSED)
            else:
                foreign |= rule
        stays = grown(foreign, components.fringe) & ~components.marked & ~ink
        return grown(ink, components.fringe) & ~components.marked & ~stays | ink, stays

    def _band(self, ink: Any, foreign: Any, marks: list[Mark], baseline: float, columns: slice) -> Any:
        components, em, boxes = self.components, self.em, [self.scan.box(mark) for mark in marks]
        top = min(baseline + _BAND[0] * em, *(box.y0 - _HALO * em for box in boxes))
        bottom = max(baseline + _BAND[1] * em, *(box.y1 + _HALO * em for box in boxes))
        level = (top < components.heights) & (components.heights < bottom)
        core = np.abs(components.heights[:, columns] - (baseline - 0.3 * em)) < em / 2
        if foreign[:, columns][core].mean() > _BUSY:
            raise Unmovable(CROSSED)
        others = [mark for mark in self.scan.outlines if mark not in marks]
        own, theirs = components.mask(marks, fringed=False), components.mask(others, fringed=False)
        own, theirs = own | (grown(own, components.fringe) & ~theirs), grown(theirs, components.fringe)
        touched = foreign & components.dark_runs & grown(own, 2, 0)
        if touched.any(axis=0).sum() > max(RULE * em, _JOINED * own.any(axis=0).sum()) or components.outgrows(marks):
            raise Unmovable(ENTANGLED)
        near = grown(own, em, em / 2)
        if (components.inked | components.rules)[near & ~components.marked].mean() > _DIRTY:
            raise Unmovable(SHADED)
        spilt = components.marked & near & ~grown(theirs, em / 2)
        return ((level & (near | ~components.marked) | ink | spilt) & ~foreign & ~theirs) | own


def _chain(
    spans: Sequence[tuple[float, float]],
    start: float,
    end: float,
    gap: float,
    walls: Sequence[tuple[float, float]] = (),
) -> tuple[float, float]:
    """How far spans run on either way with less than `gap` between them. A wall in a wide space ends them too."""

    def outward(edge: float, ordered: Iterator[tuple[float, float]], stops: list[float]) -> float:
        for near, far in ordered:
            if near - edge > gap or (near - edge > gap / 3 and any(edge <= stop <= near for stop in stops)):
                break
            edge = max(edge, far)
        return edge

    end = outward(end, iter(sorted(spans)), [low for low, _ in walls])
    return -outward(-start, iter(sorted((-b, -a) for a, b in spans)), [-high for _, high in walls]), end
