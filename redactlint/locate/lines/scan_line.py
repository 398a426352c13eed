"""Find the line of print that a mark on a scan stands in: its words, its baseline, its size and its room."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from redactlint.locate.lines.scan import COLUMN_GAP, INK, Scan, em_of
from redactlint.locate.marks.mark import Mark
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.geometry import Box

IN_A_BLOCK = "its mark is not as high as one line of the scan's print"
NO_PRINT = "the scan has no print by which to size its mark"
HANDWRITTEN = "its line is not level print, and may be handwriting"
CROSSED = "a rule, a stamp or other ink runs across its line in the scan"
ENTANGLED = "its mark runs into other ink in the scan, a part of which would stay"
SHADED = "the paper behind its line is not of one tone"

# Ems.
_MARK_HEIGHTS = (0.55, 2.3)
_MIDDLES, _REACH, _CORE = (-0.85, 0.3), (-1.25, 0.55), (-0.5, -0.1)  # of a line's own ink, from its baseline
_ON_IT = (-0.55, -0.15)  # which a mark on the line reaches into
_LETTERS, _BAND = (-0.88, 0.32), (-1.0, 0.35)
_WORD_GAP, _WORD_SPACE, _SPECK, _SLIVER, _RULE = 0.2, 0.5, 0.12, 0.11, 2.5
_ON_THE_LINE, _HALO, _STEM, _BOX = 0.13, 0.3, 0.42, 1.15
# Shares.
_SAME_SIZE, _LEVEL, _ALONG_THE_EDGE, _OF_A_BOX = 1.25, 0.55, 0.7, 0.85
_BUSY, _LOW_BOX = 0.12, 0.8  # of a line that other ink takes; of an em, the height of a box over smaller print
_JOINED = 0.4  # of a mark's length, along which other ink touches it
_FAINT, _SAME_PAPER = 22, 14
"""Levels by which a pale rule is darker than its paper, and within which paper is of one tone."""
_FEWEST_LETTERS = 5


class Stuck(Exception):
    """Says why a line cannot be moved safely."""


@dataclass(eq=False)
class Word:
    """Ink between two spaces, or a gap."""

    start: int
    end: int
    marks: list[Mark] = field(default_factory=list)


@dataclass(eq=False)
class ScanLine:
    scan: Scan
    words: list[Word]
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
    low: float
    high: float
    """The columns at which it would run into something."""

    @property
    def marks(self) -> list[Mark]:
        return [mark for word in self.words for mark in word.marks]

    def row_at(self, column: float, ems: float = 0.0) -> float:
        """That of its baseline, or of that many ems below it."""
        return self.baseline + ems * self.em + self.scan.slope * column


def line_at(scan: Scan, mark: Mark, movable: Collection[Mark], others: Sequence[Box]) -> ScanLine:
    """`others` are the boxes, on the canvas, of what the page draws over the scan. Raises `Stuck`."""
    return _Finder(scan, mark, movable).line(others)


class _Finder:
    def __init__(self, scan: Scan, mark: Mark, movable: Collection[Mark]) -> None:
        self.scan, self.mark, self.movable, self.box = scan, mark, movable, scan.box(mark)
        self.em = scan.size_near(self.box)
        if not self.em:
            raise Stuck(NO_PRINT)
        canvas, reach = scan.canvas, 2 * max(self.em, self.box.height)
        drift = (0.0, scan.slope * canvas.width)
        top, bottom = self.box.y0 + min(drift) - reach, self.box.y1 + max(drift) + reach
        self.rows = slice(max(0, math.floor(top)), min(canvas.height, math.ceil(bottom)))
        rows, columns = np.ogrid[self.rows, : canvas.width]
        self.heights = (rows + 0.5 - scan.slope * (columns + 0.5)).astype(np.float32)
        self.fringe = np.ones((2 * max(1, round(self.em / 16)) + 1,) * 2, np.uint8)
        self.marked = self._mask(scan.outlines)
        self._find_blots()

    def _mask(self, marks: Collection[Mark], *, fringed: bool = True) -> Any:
        mask: Any = np.zeros(self.heights.shape, np.uint8)
        for mark in marks:
            cv2.fillPoly(mask, [np.floor(self.scan.outlines[mark] - (0, self.rows.start)).astype(np.int32)], (1,))
        return (cv2.dilate(mask, self.fringe) if fringed else mask) > 0

    def _find_blots(self) -> None:
        grey, box, em = self.scan.grey[self.rows], self.box, self.em
        near = (slice(None), slice(max(0, int(box.x0 - 3 * em)), int(box.x1 + 3 * em)))
        around = (np.abs(self.heights[near] - box.centre[1]) < box.height / 2 + em / 4) & ~self.marked[near]
        if not around.any():
            raise Stuck(CROSSED)
        paper = float(np.percentile(grey[near][around], 70))
        self.dark = (grey < paper - INK) & ~self.marked
        faint = ((grey < paper - _FAINT) & ~self.marked).astype(np.uint8)
        long = round(_RULE * em) | 1
        self.rules = cv2.morphologyEx(faint, cv2.MORPH_OPEN, np.ones((1, long), np.uint8)) > 0
        self.rules &= cv2.morphologyEx(faint, cv2.MORPH_OPEN, np.ones((round(em / 3) | 1, long), np.uint8)) == 0
        # Marks that touch were parted by a cut, which leaves a strip of them that would pass for a rule.
        strips = self._hugging(self.rules) | self._hugging(self.dark)
        self.marked, self.rules, faint = self.marked | strips, self.rules & ~strips, faint * ~strips
        walls = cv2.morphologyEx(faint, cv2.MORPH_OPEN, np.ones((round(0.7 * long) | 1, 1), np.uint8)) > 0
        self.inked = ((self.dark & ~strips) | walls) & ~self.rules
        _, self.labels, stats, _ = cv2.connectedComponentsWithStats(self.inked.astype(np.uint8))
        left, top, width, height = stats[:, :4].T
        self.left, self.right, self.width, self.height = left, left + width, width, height
        self.top = top + self.rows.start - self.scan.slope * (left + width / 2)
        self.bottom = self.top + height
        self.real = np.arange(len(stats)) > 0
        touching = cv2.dilate(self.marked.astype(np.uint8), np.ones((3, 3), np.uint8)) > 0
        self.contact = np.bincount(self.labels[touching], minlength=len(stats))

    def _hugging(self, mask: Any) -> Any:
        """Its long parts that lie all along a mark's top or foot."""
        beside = cv2.dilate(self.marked.astype(np.uint8), np.ones((round(self.em / 2) | 1, 1), np.uint8)) > 0
        count, found, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
        labels = np.asarray(found, np.intp)
        along = np.bincount(labels[beside], minlength=count) > _OF_A_BOX * stats[:, cv2.CC_STAT_AREA]
        return (along & (stats[:, cv2.CC_STAT_WIDTH] > COLUMN_GAP * self.em))[labels] & self._level_runs(mask)

    def _level_runs(self, mask: Any) -> Any:
        """What is too long to be part of a letter."""
        return (
            cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_OPEN, np.ones((1, round(0.7 * self.em) | 1), np.uint8))
            > 0
        )

    def line(self, others: Sequence[Box]) -> ScanLine:
        baseline = self._measure()
        em, middles = self.em, (self.top + self.bottom) / 2

        def between(values: Any, ems: tuple[float, float]) -> Any:
            return (baseline + ems[0] * em <= values) & (values <= baseline + ems[1] * em)

        level = self.real & between(middles, _MIDDLES) & between(self.top, _REACH) & between(self.bottom, _REACH)
        crossing = self.real & ~level & (self.top < baseline + _CORE[1] * em) & (self.bottom > baseline + _CORE[0] * em)
        spans = {mark: self.scan.box(mark) for mark in self.scan.outlines}
        on_line = [
            mark
            for mark, box in spans.items()
            if box.y0 < baseline + _ON_IT[1] * em and box.y1 > baseline + _ON_IT[0] * em
        ]
        marks = [mark for mark in on_line if mark in self.movable and self._is_line_high(spans[mark])]
        if self.mark not in marks:
            raise Stuck(IN_A_BLOCK)
        at_marks = self._slivers(baseline, [spans[mark] for mark in marks])
        for box in (spans[mark] for mark in marks):  # what else lies above or below a mark is another line's
            level &= (self.left < box.x0) | (self.right > box.x1)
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
            raise Stuck(CROSSED)
        own = level & (self.left >= start - 1) & (self.right <= end + 1)
        beyond = level & ~own & ~at_marks & (np.maximum(self.width, self.height) > 2 * _SPECK * em)
        walls += [
            (low - em / 2, high + em / 2) for low, high in zip(self.left[beyond], self.right[beyond], strict=True)
        ]
        marks = [mark for word in words for mark in word.marks]
        ink, foreign = self._ink(own & ~at_marks, at_marks, words, baseline)
        band = self._band(ink | at_marks[self.labels], foreign, marks, baseline, slice(start, end))
        paper, edges = self._paper(band & ~ink & ~self.marked & ~self.inked, baseline, start, end)
        low = max([0, *(high for _, high in (*walls, *edges) if high <= start + em / 2)])
        high = min([self.scan.canvas.width, *(low for low, _ in (*walls, *edges) if low >= end - em / 2)])
        return ScanLine(self.scan, words, baseline, em, self.rows, ink, band, paper, min(low, start), max(high, end))

    def _measure(self) -> float:
        """Settle the em by the letters beside the mark, if they differ from the print around, and find the baseline."""
        box, middles = self.box, (self.top + self.bottom) / 2
        beside = self.real & (np.abs(middles - box.centre[1]) < box.height / 2) & (self.height > box.height / 5)
        beside &= (self.height < 1.5 * box.height) & ((self.right < box.x0 + 1) | (self.left > box.x1 - 1))
        start, end = box.x0, box.x1
        found = np.flatnonzero(beside)
        level = [self.scan.box(mark) for mark in self.movable]
        spans = [*zip(self.left[found], self.right[found], strict=True)]
        spans += [(each.x0, each.x1) for each in level if each.y0 < box.centre[1] < each.y1]
        start, end = _chain(spans, start, end, COLUMN_GAP * max(self.em, box.height / 1.5))
        letters = found[(self.left[found] >= start) & (self.right[found] <= end)]
        boxed, point = box.height / _BOX, self.scan.canvas.pixel * self.scan.renderer.page.unit
        low = box.height < _LOW_BOX * self.em and not self.mark.patch.freehand
        own = (
            em_of(self.height[letters].astype(float)) if len(letters) >= _FEWEST_LETTERS else boxed if low else self.em
        )
        if max(own / self.em, self.em / own) > _SAME_SIZE and abs(own - boxed) < abs(self.em - boxed):
            self.em = max(1, round(own * point)) / point
        feet = self.bottom[letters[self.height[letters] > 0.35 * self.em]]
        if len(feet) < 3:
            return box.centre[1] + 0.3 * self.em
        agreeing = np.abs(feet[:, None] - feet[:200]) < _ON_THE_LINE * self.em
        standing = feet[agreeing[:, agreeing.sum(axis=0).argmax()]]
        if len(feet) >= _FEWEST_LETTERS and len(standing) < _LEVEL * len(feet):
            raise Stuck(HANDWRITTEN if self._is_line_high(box) else IN_A_BLOCK)
        return float(np.median(standing))

    def _is_line_high(self, box: Box) -> bool:
        return _MARK_HEIGHTS[0] < box.height / self.em < _MARK_HEIGHTS[1]

    def _core_span(self, label: int, baseline: float) -> tuple[float, float]:
        """Where a large blot crosses the line, on the side nearer to the mark if it is a frame around it."""
        core = np.abs(self.heights - (baseline - 0.3 * self.em)) < 0.2 * self.em
        columns = np.flatnonzero(((self.labels == label) & core).any(axis=0))
        if not len(columns):
            return (-1.0, -1.0)
        nearest = columns[np.maximum(self.box.x0 - columns, columns - self.box.x1).argmin()]
        return float(nearest), float(nearest + 1)

    def _slivers(self, baseline: float, boxes: list[Box]) -> Any:
        """What shows of the removed letters: above or below a mark, or as the edge of a stem along its end."""
        em, centres = self.em, (self.left + self.right) / 2
        stem = (
            (self.width <= _SLIVER * em) & (self.height > _STEM * em) & (self.contact >= _ALONG_THE_EDGE * self.height)
        )
        letter = self.real & (self.top > baseline + _LETTERS[0] * em) & (self.bottom < baseline + _LETTERS[1] * em)
        legible = (
            letter
            & (self.height > _STEM * em)
            & (self.width > _STEM * em / 2)
            & (self.contact < self.width + self.height)
        )
        found = np.zeros_like(letter)
        for box in boxes:
            within = (box.x0 <= centres) & (centres <= box.x1)
            if (within & legible).any():  # a stroke passes over or under a letter that still shows
                raise Stuck(ENTANGLED)
            found |= within
            found |= stem & (self.right > box.x0 - em / 4) & (self.left < box.x1 + em / 4)
        return found & letter

    def _words(self, letters: Any, marks: dict[Mark, Box], walls: list[tuple[float, float]]) -> list[Word]:
        spans = [Word(round(box.x0), round(box.x1), [mark]) for mark, box in marks.items()]
        spans += [Word(*span) for span in zip(self.left[letters].tolist(), self.right[letters].tolist(), strict=True)]
        large = letters & (np.maximum(self.width, self.height) > _SPECK * self.em)
        firm = [(box.x0, box.x1) for box in marks.values()] + [*zip(self.left[large], self.right[large], strict=True)]
        start, end = _chain(firm, self.box.x0, self.box.x1, COLUMN_GAP * self.em, walls)
        words: list[Word] = []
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
                words.append(Word(max(span.start, last.end if last else 0), span.end, span.marks))
        return [word for word in words if word.end > word.start]

    def _ink(self, own: Any, slivers: Any, words: list[Word], baseline: float) -> tuple[Any, Any]:
        """The pixels that move with the line, and those that must stay as they are."""
        ink, foreign = own[self.labels], (self.real & ~own & ~slivers)[self.labels]
        start, end, grown = words[0].start, words[-1].end, cv2.dilate(ink.astype(np.uint8), np.ones((3, 3), np.uint8))
        _, labels, stats, centres = cv2.connectedComponentsWithStats(self.rules.astype(np.uint8))
        for label in range(1, len(stats)):
            rule, (left, _, width, _, _) = labels == label, stats[label]
            height = centres[label][1] + self.rows.start - self.scan.slope * centres[label][0] - baseline
            within = start - self.em / 2 < left and left + width < end + self.em / 2
            if within and _MIDDLES[0] < height / self.em < _MIDDLES[1]:  # an underline, or serifs that run together
                ink |= rule
            elif _CORE[0] < height / self.em < 0.05 and grown[rule].any():
                raise Stuck(CROSSED)
            else:
                foreign |= rule
        stays = (cv2.dilate(foreign.astype(np.uint8), self.fringe) > 0) & ~self.marked & ~ink
        return (cv2.dilate(ink.astype(np.uint8), self.fringe) > 0) & ~self.marked & ~stays | ink, stays

    def _band(self, ink: Any, foreign: Any, marks: list[Mark], baseline: float, columns: slice) -> Any:
        em, boxes = self.em, [self.scan.box(mark) for mark in marks]
        top = min(baseline + _BAND[0] * em, *(box.y0 - _HALO * em for box in boxes))
        bottom = max(baseline + _BAND[1] * em, *(box.y1 + _HALO * em for box in boxes))
        level = (top < self.heights) & (self.heights < bottom)
        core = np.abs(self.heights[:, columns] - (baseline - 0.3 * em)) < em / 2
        if foreign[:, columns][core].mean() > _BUSY:
            raise Stuck(CROSSED)
        others = [mark for mark in self.scan.outlines if mark not in marks]
        own = self._mask(marks, fringed=False) | (self._mask(marks) & ~self._mask(others, fringed=False))
        touched = (
            foreign & self._level_runs(self.dark) & (cv2.dilate(own.astype(np.uint8), np.ones((5, 1), np.uint8)) > 0)
        )
        if touched.any(axis=0).sum() > max(_RULE * em, _JOINED * own.any(axis=0).sum()):
            raise Stuck(ENTANGLED)
        return ((level | ink) & ~foreign & ~self._mask(others)) | own

    def _paper(self, bare: Any, baseline: float, start: int, end: int) -> tuple[Any, list[tuple[float, float]]]:
        """Its colour behind the line, and the stretches beside the line where it has another."""
        pixels, step = self.scan.pixels[self.rows], max(2, round(self.em / 2))
        bare = bare & (np.abs(self.heights - (baseline - 0.3 * self.em)) < 0.75 * self.em)
        near = slice(max(0, start - 2 * step), end + 2 * step)
        if not bare[:, near].any():
            raise Stuck(SHADED)
        paper = np.median(pixels[:, near][bare[:, near]], axis=0).astype(np.uint8)
        off = (
            cv2.absdiff(pixels[..., :3], np.broadcast_to(paper[:3], (*bare.shape, 3)).copy()).max(axis=2) > _SAME_PAPER
        ) & bare
        edges = np.arange(0, bare.shape[1], step)
        wrong, counted = (np.add.reduceat(each.sum(axis=0), edges) for each in (off, bare))
        other = edges[(wrong > 0.6 * counted) & (counted > step * self.em / 2)].tolist()
        if any(start < edge and edge + step < end for edge in other):
            raise Stuck(SHADED)
        return paper, [(edge - step, edge + 2 * step) for edge in other]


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
