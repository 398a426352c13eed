"""Find the line of print that a mark on a scan stands in: its words, its baseline, its size and its room."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.background import backdrop, paper_behind
from redactlint.locate.scan.components import RULE_EMS, SPECK_EMS, Components, connected_components, grown
from redactlint.locate.scan.page import Scan, em_of
from redactlint.locate.thresholds import SCAN_COLUMN_GAP_EMS
from redactlint.pdf.geometry import Box

_IN_A_BLOCK = "its mark is not as high as one line of the scan's print"
_NO_PRINT = "the scan has no print by which to size its mark"
_HANDWRITTEN = "its line is not level print, and may be handwriting"
CROSSED = "a rule, a stamp or other ink runs across its line in the scan"
ENTANGLED = "its mark runs into other ink in the scan, a part of which would stay"
_CUTS_LETTERS = "its mark also hides part of the next line, whose cut letters would still show its width"
_SHADED = "the paper behind its line is not of one tone"

# Ranges of height, measured down from the baseline.
_MIDDLES_EMS = (-0.95, 0.3)  # the middles of the line's own components
_REACH_EMS = (-1.25, 0.55)  # their tops and bottoms
_LETTERS_EMS = (-0.88, 0.32)  # the tops and bottoms of its letters
_CORE_EMS = (-0.5, -0.1)  # other ink that reaches into this crosses the line
_ON_LINE_EMS = (-0.55, -0.15)  # a mark that reaches into this is on the line
_BAND_EMS = (-1.0, 0.35)  # the paper that belongs to the line
# Lengths.
BOX_HEIGHT_EMS = 1.15  # of the usual box over one line
_LOW_BOX_EMS = 0.8  # a lower box covers smaller print than that around it
_MARK_HEIGHT_EMS = (0.55, 2.3)
_TWO_LINES_EMS = 1.9  # a taller box with no words beside it may stand for two lines, or for a signature
_TAILS_APART_EMS = 1.5  # the usual distance between letters with a tail or a tall stem
_CENTRE_EMS = 0.3  # from the baseline up to the middle of the letters
_LETTER_GAP_EMS = 0.11  # letters this near each other are in one word
_WORD_GAP_EMS = 0.2  # ink further apart is in different words
_WORD_SPACE_EMS = 0.5
_LEAST_PRINT_EMS = 0.5  # a line with less has no words
_HALF_LETTER_EMS = 0.3
_STEM_EMS = 0.42  # the least height of a letter's stem, and twice its greatest width
_ON_BASELINE_EMS = 0.13
_HALO_EMS = 0.3  # the paper above and below a mark that goes with it
_SAME_SIZE_RATIO = 1.25
_LEVEL_SHARE = 0.55  # of a line's letters, which stand on its baseline unless it is handwritten
_ALONG_EDGE_SHARE = 0.7  # of a sliver's height, along which it touches its mark
_CUT_SHARE = 0.88  # of the height of the lowest letters; a letter that is lower still has been cut
_BUSY_SHARE = 0.12  # of a line, which other ink may cover
_DIRTY_SHARE = 0.4  # of the paper around a mark, which may be dark; print covers far less
_JOINED_SHARE = 0.4  # of a mark's or a rule's length, along which other ink may touch it
_FEWEST_LETTERS = 5
_FEWEST_LEADER_DOTS = 5  # fewer dots on the baseline may be specks
_MOST_TOUCHING_LETTERS = 3  # of other lines; so few may only brush a mark with their tops and tails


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
    baseline: float  # the baseline's row, with the skew taken out
    em: float
    rows: slice  # the rows of the canvas that the masks cover
    ink: Any  # a mask of the line's own ink, with the pale pixels around it
    band: Any  # a mask of the line's ink, its marks and the paper around them
    paper: Any  # the paper's colour
    backdrop: Any  # the pixels that belong behind the line
    low: float
    high: float  # the columns at which the line would run into something
    next_print: float  # the column at which print goes on beyond its end, with no rule between; or infinity

    @property
    def marks(self) -> list[Mark]:
        return [mark for word in self.words for mark in word.marks]

    @property
    def printed(self) -> int:
        """The number of columns that its words take."""
        return sum(word.end - word.start for word in self.words if not word.marks)

    @property
    def worded(self) -> bool:
        """Whether it has more print than a speck or a sliver."""
        return self.printed > _LEAST_PRINT_EMS * self.em

    def row_at(self, column: float, ems: float = 0.0) -> float:
        """The row of the baseline at a column, or the row that many ems below it."""
        return self.baseline + ems * self.em + self.scan.slope * column


def line_at(scan: Scan, mark: Mark, movable: Collection[Mark], others: Sequence[Box]) -> ScanLine:
    """`others` are the boxes, on the canvas, of what the page draws over the scan. Raises `Unmovable`."""
    return _LineFinder(scan, mark, movable).line(others)


class _LineFinder:
    def __init__(self, scan: Scan, mark: Mark, movable: Collection[Mark]) -> None:
        self.scan, self.mark, self.movable, self.box = scan, mark, movable, scan.box(mark)
        self.em = scan.size_near(self.box)
        if not self.em:
            raise Unmovable(_NO_PRINT)
        self.components = Components(scan, self.box, self.em)
        if self.components.paper is None:
            raise Unmovable(CROSSED)

    def line(self, others: Sequence[Box]) -> ScanLine:
        baseline = self._measure()
        components, em = self.components, self.em

        def between(values: Any, ems: tuple[float, float]) -> Any:
            return (baseline + ems[0] * em <= values) & (values <= baseline + ems[1] * em)

        level = components.real & between(components.middle, _MIDDLES_EMS)
        level &= between(components.top, _REACH_EMS) & between(components.bottom, _REACH_EMS)
        crossing = components.real & ~level & (components.top < baseline + _CORE_EMS[1] * em)
        crossing &= components.bottom > baseline + _CORE_EMS[0] * em
        spans = {mark: self.scan.box(mark) for mark in self.scan.outlines}
        top, bottom = (baseline + ems * em for ems in _ON_LINE_EMS)
        on_line = [mark for mark, box in spans.items() if box.y0 < bottom and box.y1 > top]
        marks = [mark for mark in on_line if mark in self.movable and self._is_line_high(spans[mark])]
        if self.mark not in marks:
            raise Unmovable(_IN_A_BLOCK)
        boxes = [spans[mark] for mark in marks]
        at_marks = self._slivers(baseline, boxes) | components.remains(boxes, ignoring=level)
        shreds = components.remains((spans[mark] for mark in spans if mark not in on_line), ignoring=at_marks)
        grain = components.grain()
        level &= ~grain & ~(shreds & (components.width > _WORD_GAP_EMS * em))
        crossing &= ~at_marks
        for box in boxes:  # what else lies above or below a mark is another line's
            level &= (components.left < box.x0) | (components.right > box.x1)
        walls = [(spans[mark].x0, spans[mark].x1) for mark in on_line if mark not in marks]
        for box in others:
            if box.y0 < (row := baseline + self.scan.slope * box.centre[0]) and box.y1 > row - em / 2:
                walls.append((box.x0, box.x1))
        walls += [self._core_span(label, baseline) for label in np.flatnonzero(crossing).tolist()]
        words = self._words(level & ~at_marks, {mark: spans[mark] for mark in marks}, walls)
        start, end = words[0].start, words[-1].end
        if all(word.marks for word in words) and self.box.height > _TWO_LINES_EMS * em:
            raise Unmovable(_IN_A_BLOCK)
        # Ink that begins a mere word's space away may be the rest of the line, with something drawn across it.
        if any(low < end + _WORD_SPACE_EMS * em and start < high for low, high in walls):
            raise Unmovable(CROSSED)
        own = level & (components.left >= start - 1) & (components.right <= end + 1)
        beyond = level & ~own & ~at_marks
        standing = beyond & (components.left > end) & (np.abs(components.bottom - baseline) < _ON_BASELINE_EMS * em)
        leader = standing if standing.sum() >= _FEWEST_LEADER_DOTS else False
        beyond &= (components.size > 2 * SPECK_EMS * em) | leader
        next_print = min((low for low, _ in components.spans(beyond) if low > end), default=math.inf)
        next_print = math.inf if any(end <= low <= next_print for low, _ in walls) else next_print
        walls += [(low - em / 2, high + em / 2) for low, high in components.spans(beyond)]
        marks = [mark for word in words for mark in word.marks]
        if self._cuts_letters(components.real & ~own & ~at_marks, [spans[mark] for mark in marks]):
            raise Unmovable(_CUTS_LETTERS)
        ink, foreign = self._ink(own & ~at_marks, at_marks | grain, words, baseline)
        with_slivers = ink | grown(at_marks[components.labels], components.fringe)
        band = self._band(with_slivers, foreign, marks, baseline, slice(start, end))
        bare = band & ~ink & ~components.marked & ~components.inked
        bare &= np.abs(components.heights - baseline + _CENTRE_EMS * em) < 0.75 * em
        if (found := paper_behind(components, bare, start, end)) is None:
            raise Unmovable(_SHADED)
        paper, edges = found
        low = max([0, *(high for _, high in (*walls, *edges) if high <= start + em / 2)])
        high = min([self.scan.canvas.width, *(low for low, _ in (*walls, *edges) if low >= end - em / 2)])
        low, high = min(low, start), max(high, end)
        behind = backdrop(components, paper, ink)
        return ScanLine(
            self.scan, words, baseline, em, components.rows, ink, band, paper, behind, low, high, next_print
        )

    def _measure(self) -> float:
        """Settle the em by the letters beside the mark, if they differ from the print around, and find the baseline."""
        components, box = self.components, self.box
        beside = components.real & (np.abs(components.middle - box.centre[1]) < box.height / 2)
        beside &= (components.height > box.height / 5) & (components.height < 1.5 * box.height)
        beside &= (components.right < box.x0 + 1) | (components.left > box.x1 - 1)
        marks = (self.scan.box(mark) for mark in self.movable)
        spans = components.spans(beside) + [(each.x0, each.x1) for each in marks if each.y0 < box.centre[1] < each.y1]
        start, end = _chain(spans, box.x0, box.x1, SCAN_COLUMN_GAP_EMS * max(self.em, box.height / 1.5))
        letters = np.flatnonzero(beside & (components.left >= start) & (components.right <= end))
        boxed, point = box.height / BOX_HEIGHT_EMS, self.scan.canvas.pixel * self.scan.renderer.print_unit
        if len(letters) >= _FEWEST_LETTERS:
            own = em_of(components.height[letters].astype(float))
        else:
            own = boxed if box.height < _LOW_BOX_EMS * self.em and not self.mark.patch.freehand else self.em
        if max(own / self.em, self.em / own) > _SAME_SIZE_RATIO and abs(own - boxed) < abs(self.em - boxed):
            self.em = max(1, round(own * point)) / point
        feet = components.bottom[letters[components.height[letters] > 0.35 * self.em]]
        # A mark that hardly reaches the letters beside it is in a line of its own, as in a table's next cell.
        if len(feet) < 3 or np.median(feet) < min(box.centre[1], box.y0 + _STEM_EMS * self.em):
            return box.centre[1] + _CENTRE_EMS * self.em
        agreeing = np.abs(feet[:, None] - feet[:200]) < _ON_BASELINE_EMS * self.em
        standing = feet[agreeing[:, agreeing.sum(axis=0).argmax()]]
        if len(feet) >= _FEWEST_LETTERS and len(standing) < _LEVEL_SHARE * len(feet):
            raise Unmovable(_HANDWRITTEN if self._is_line_high(box) else _IN_A_BLOCK)
        return float(np.median(standing))

    def _is_line_high(self, box: Box) -> bool:
        return _MARK_HEIGHT_EMS[0] < box.height / self.em < _MARK_HEIGHT_EMS[1]

    def _core_span(self, label: int, baseline: float) -> tuple[float, float]:
        """Where a large component crosses the line: at the side nearer to the mark, if it is a border around it."""
        components = self.components
        core = np.abs(components.heights - (baseline - _CENTRE_EMS * self.em)) < 0.2 * self.em
        columns = np.flatnonzero(((components.labels == label) & core).any(axis=0))
        if not len(columns):
            return (-1.0, -1.0)
        nearest = columns[np.maximum(self.box.x0 - columns, columns - self.box.x1).argmin()]
        return float(nearest), float(nearest + 1)

    def _slivers(self, baseline: float, boxes: list[Box]) -> Any:
        """What shows of the removed letters: above or below a mark, or as a stem along its end, in no word."""
        components, em = self.components, self.em
        edge = (components.contact >= _ALONG_EDGE_SHARE * components.height) & (components.height > _STEM_EMS * em)
        edge = edge & (components.width <= _STEM_EMS * em / 2) | (components.contact >= components.area)
        letter = components.real & (components.top > baseline + _LETTERS_EMS[0] * em)
        letter &= components.bottom < baseline + _LETTERS_EMS[1] * em
        sizeable = letter & (components.height > _HALF_LETTER_EMS * em) & (components.width > _STEM_EMS * em / 2)
        legible = sizeable & (components.height > _STEM_EMS * em)
        legible &= components.contact < components.width + components.height
        found = np.zeros_like(letter)
        for box in boxes:
            within = (box.x0 <= components.centre) & (components.centre <= box.x1)
            whole = letter & ~within & ~edge & (components.height > _STEM_EMS * em)
            # A stroke passes over or under a letter that still shows, or one that is part of a word beside it.
            if (within & legible).any() or components.beside(within & sizeable, whole, _LETTER_GAP_EMS * em).any():
                raise Unmovable(ENTANGLED)
            stems = edge & (components.right > box.x0 - em / 4) & (components.left < box.x1 + em / 4)
            found |= within | (stems & ~components.beside(stems, whole, _WORD_GAP_EMS * em))
        return found & letter

    def _cuts_letters(self, others: Any, boxes: list[Box]) -> bool:
        """Whether marks hide part of another line. Its letters would stay cut, and show where the marks had ended."""
        components, em = self.components, self.em
        whole = components.height[others & (components.contact == 0) & (components.height > _HALF_LETTER_EMS * em)]
        lowest = np.percentile(whole, 25) if len(whole) >= _FEWEST_LETTERS else 0.0
        touching = others & (components.contact > 0) & (components.height > SPECK_EMS * em)
        for box in boxes:
            along = touching & (box.x0 < components.centre) & (components.centre < box.x1)
            halved = along & (components.height < _CUT_SHARE * lowest)
            if halved.sum() > 1 or along.sum() > max(_MOST_TOUCHING_LETTERS, box.width / em / _TAILS_APART_EMS):
                return True
        return False

    def _words(self, letters: Any, marks: dict[Mark, Box], walls: list[tuple[float, float]]) -> list[ScanWord]:
        components = self.components
        spans = [ScanWord(round(box.x0), round(box.x1), [mark]) for mark, box in marks.items()]
        spans += [ScanWord(int(left), int(right)) for left, right in components.spans(letters)]
        large = letters & (components.size > SPECK_EMS * self.em)
        firm = [(box.x0, box.x1) for box in marks.values()] + components.spans(large)
        start, end = _chain(firm, self.box.x0, self.box.x1, SCAN_COLUMN_GAP_EMS * self.em, walls)
        words: list[ScanWord] = []
        for span in sorted(spans, key=lambda span: span.start):
            if span.end < start - self.em / 3 or span.start > end + self.em / 3:
                continue
            last = words[-1] if words else None
            if last and bool(last.marks) == bool(span.marks) and span.start - last.end < _WORD_GAP_EMS * self.em:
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
        labels, stats = connected_components(components.rules)
        for label in range(1, len(stats)):
            rule, (left, _, width, _, _) = labels == label, stats[label]
            height = components.heights[rule].mean() - 0.5 - baseline
            within = start - self.em / 2 < left and left + width < end + self.em / 2
            within &= (joined & rule).any(axis=0).sum() < _JOINED_SHARE * width
            if within and _MIDDLES_EMS[0] < height / self.em < _MIDDLES_EMS[1]:  # an underline, or joined serifs
                ink |= rule
            elif _CORE_EMS[0] < height / self.em < 0.05 and touched[rule].any():
                raise Unmovable(CROSSED)
            else:
                foreign |= rule
        stays = grown(foreign, components.fringe) & ~components.marked & ~ink
        return grown(ink, components.fringe) & ~components.marked & ~stays | ink, stays

    def _band(self, ink: Any, foreign: Any, marks: list[Mark], baseline: float, columns: slice) -> Any:
        components, em, boxes = self.components, self.em, [self.scan.box(mark) for mark in marks]
        top = min(baseline + _BAND_EMS[0] * em, *(box.y0 - _HALO_EMS * em for box in boxes))
        bottom = max(baseline + _BAND_EMS[1] * em, *(box.y1 + _HALO_EMS * em for box in boxes))
        level = (top < components.heights) & (components.heights < bottom)
        core = np.abs(components.heights[:, columns] - (baseline - _CENTRE_EMS * em)) < em / 2
        if foreign[:, columns][core].mean() > _BUSY_SHARE:
            raise Unmovable(CROSSED)
        others = [mark for mark in self.scan.outlines if mark not in marks]
        own, theirs = components.mask(marks, fringed=False), components.mask(others, fringed=False)
        own, theirs = own | (grown(own, components.fringe) & ~theirs), grown(theirs, components.fringe)
        touched = (foreign & components.dark_runs & grown(own, 2, 0)).any(axis=0).sum()
        if touched > max(RULE_EMS * em, _JOINED_SHARE * own.any(axis=0).sum()) or components.outgrows(marks):
            raise Unmovable(ENTANGLED)
        near = grown(own, em, em / 2)
        if (components.inked | components.rules)[near & ~components.marked].mean() > _DIRTY_SHARE:
            raise Unmovable(_SHADED)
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
