"""Group a page's lines into the paragraphs that the producer broke them from.

Where a redacted line ends depends on the secret. So each test here asks only what holds of a paragraph wherever it
was broken: even spacing, a shared edge, and a next word that did not fit.
"""

from __future__ import annotations

import re
import statistics
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from math import inf

from redactlint.locate.lines.dot_leaders import leader_in
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.text.labels import LIST_MARKER
from redactlint.locate.thresholds import RAGGED_EMS, SAME_BASELINE_EMS, STRETCHED_EMS, WIDEST_PITCH_EMS
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Page

_PITCH_EMS = (0.8, WIDEST_PITCH_EMS)
_SINGLE_SPACED_EMS = 1.6
_SAME_EDGE_EMS = 0.35  # allowing for hanging punctuation, and for an end known only by its mark
_EXACT_EDGE_EMS = 0.08
_INDENT_EMS = 6.0
_NARROWEST_EMS = 14.0  # of a paragraph that wraps
_WORD_SPACE_EMS = 0.6  # the most that a producer allows for a space
_MARKER_REACH_EMS = 4.0  # how far before its line a list marker may stand
_SAME_SIZE_SHARE = 0.03
_SAME_PITCH_SHARE = 0.12
_FOOT_PAGE_SHARE = 0.35  # a paragraph that ends this low may go on elsewhere
_FEWEST_NUMBERS = 3  # in a column of line numbers
_OPENS_ITEM = re.compile(rf"\s*(?:{LIST_MARKER}(?:\s|$)|[A-Z][\w.-]{{0,13}}(?: \w+)?\s?:|>)")
_ENDS_SENTENCE = re.compile(r"[.!?:;]\W*\d{0,3}\s*$")
_NUMBER = re.compile(r"\s*(\d{1,4})(?:\s|$)")


@dataclass(eq=False)
class Paragraph:
    lines: list[Line]
    reach: float  # a position that the paragraph's lines were certainly allowed to reach
    runs_on: bool  # whether it goes on in another column or on another page

    @property
    def flush_left(self) -> bool:
        """False if it is centred or set to the right."""
        first, pairs = self.lines[0], list(pairwise(self.lines))
        slips = [(one.start - other.start, one.end - other.end) for one, other in pairs]
        shifts = zip(*((start, end, start + end) for start, end in slips), strict=True)
        left, right, centred = (max(map(abs, each)) < _EXACT_EDGE_EMS * first.size for each in shifts)
        ragged_left = any(not _near(one.start, other.start, one) for one, other in pairs[1:])
        return left or not (ragged_left or ((right or centred) and not self.stretched))

    @property
    def flush_right(self) -> bool:
        return all(_near(one.end, other.end, one) for one, other in pairwise(self.lines[:-1]))

    @property
    def stretched(self) -> bool:
        """Whether its word gaps were adjusted to fill its lines. In ragged text too, a line may be tightened to fit."""
        adjusted = [line.spacing.stretch for line in self.lines[:-1] if is_stretched(line)]
        if adjusted:
            return max(adjusted) > 0 or 2 * len(adjusted) > len(self.lines) - 1
        gaps = [line.spacing.bare / line.size for line in self.lines if len(line.spacing.samples) > 1]
        return bool(gaps) and max(gaps) - min(gaps) > STRETCHED_EMS


def is_stretched(line: Line) -> bool:
    """Whether room was added to its space characters, or taken from them."""
    return len(line.spacing.samples) > 1 and abs(line.spacing.stretch) > STRETCHED_EMS * line.size


def is_right_to_left(line: Line) -> bool:
    kinds = Counter(unicodedata.bidirectional(glyph.text[0]) for glyph in line.glyphs if glyph.text)
    return kinds["R"] + kinds["AL"] > kinds["L"]


class Paragraphs:
    """The paragraphs of one page. A line that stands alone is a paragraph of one line."""

    def __init__(self, page: Page, lines: Sequence[Line]) -> None:
        self._page, self._lines = page, [line for line in lines if line.size > 0]
        self._index = BoxIndex((line.band.transformed(line.frame.to_page), line) for line in self._lines)
        self._found: dict[Line, Paragraph] = {}
        self._next, self._column = cache(self._neighbour), cache(self._lines_starting)
        self._follows, self._pitch = cache(self._goes_on), cache(self._closest_pitch)
        self.margins = cache(self._right_margins)

    def of(self, line: Line) -> Paragraph:
        if line not in self._found:
            block = [line]
            while (above := self._next(block[0], 1)) and self._next(above, -1) is block[0]:
                block.insert(0, above)
            while (below := self._next(block[-1], -1)) and self._next(below, 1) is block[-1]:
                block.append(below)
            while block:
                paragraph = self._first_of(block)
                self._found |= dict.fromkeys(paragraph.lines, paragraph)
                del block[: len(paragraph.lines)]
        return self._found[line]

    def near(self, frame: Frame, box: Box) -> list[Line]:
        return [line for line in self._index.near(box.transformed(frame.to_page)) if line.frame == frame]

    def _right_margins(self, frame: Frame) -> list[float]:
        """Where the right margin is if it mirrors the left. A stamp or a line number does not set that."""
        sheet, starts = frame.box_of(self._page.box.corners), self._starts.get(frame)
        body = (line.start for line in self._lines if line.frame == frame and self._is_body(line))
        lefts = {round(min(body, default=inf), 2), starts.most_common(1)[0][0]} if starts else set()
        return [sheet.x1 - (left - sheet.x0) for left in sorted(lefts) if left < sheet.x0 + sheet.width / 3]

    def is_numbered(self, paragraph: Paragraph) -> bool:
        """Whether line numbers run down the page past a paragraph, as on pleading paper or in a transcript."""
        first, last = paragraph.lines[0], paragraph.lines[-1]
        columns: dict[int, list[tuple[float, int]]] = {}
        for line in self._lines:
            if line.frame == first.frame and (number := _NUMBER.match(line.words(0, 6))):
                columns.setdefault(round(line.start / (3 * first.size)), []).append((line.baseline, int(number[1])))
        for key in columns:
            numbers = sorted([*columns[key], *columns.get(key + 1, ())], reverse=True)
            steps = [(high - low) / (b - a) for (high, a), (low, b) in pairwise(numbers) if b > a]
            step = statistics.median(steps) if len(steps) >= _FEWEST_NUMBERS - 1 else 0.0
            even = sum(abs(each - step) < _SAME_PITCH_SHARE * step for each in steps) >= _FEWEST_NUMBERS - 1
            passes = numbers[-1][0] - 5 * step < first.baseline and last.baseline < numbers[0][0] + 5 * step
            if even and passes and step < _PITCH_EMS[1] * first.size:
                return True
        return False

    def _is_body(self, line: Line) -> bool:
        """Whether it is a long line of text, and another line starts where it does."""
        return not line.gaps and _is_long(line) and len(self._column(line.frame, round(line.start))) > 1

    @cached_property
    def _starts(self) -> dict[Frame, Counter[float]]:
        starts: dict[Frame, Counter[float]] = {}
        for line in sorted(self._lines, key=lambda line: line.start):
            if not line.gaps:
                starts.setdefault(line.frame, Counter())[round(line.start, 2)] += 1
        return starts

    def _neighbour(self, line: Line, side: int) -> Line | None:
        """The nearest line above (1) or below (-1), if it is in the same size."""
        low, high = sorted(line.baseline + side * pitch * line.size for pitch in _PITCH_EMS)
        near = self.near(line.frame, Box(line.start, low, line.end, high))
        others = (other for other in near if low <= other.baseline <= high)
        other = min(others, key=lambda o: (round(abs(o.baseline - line.baseline)), o.start - o.end), default=None)
        return other if other and abs(other.size - line.size) < _SAME_SIZE_SHARE * line.size else None

    def _lines_starting(self, frame: Frame, start: int) -> list[Line]:
        return [line for line in self._lines if line.frame == frame and abs(line.start - start) < 1]

    def _first_of(self, block: list[Line]) -> Paragraph:
        first = block[0]
        lines = block[:2]
        for line in block[2:]:
            if not (_in_line(lines[-1], line) and self._follows(lines[-1], line)):
                break
            lines.append(line)
        if len(lines) > 1 and not (self._opens(lines) and self._follows(first, lines[1])):
            del lines[1:]
        own = max(line.end for line in lines)
        column = [line.end for line in self._column(first.frame, round(lines[-1].start)) if line not in lines]
        reach = max([own, *(end for end in column if end < own + RAGGED_EMS * first.size)])
        length = reach - min(line.start for line in lines)
        full = [_is_full(*pair, reach, length) for pair in pairwise(lines)]
        count = [*full, False].index(False)
        edges = [*self.margins(first.frame), *(end for end in column if end > own - first.size)]
        at_edge = any(abs(edge - own) < RAGGED_EMS * first.size for edge in edges)
        lines = lines if any(len(line.spacing.samples) > 1 for line in lines) else lines[:1]  # boxes alone are no prose
        broken = sum(not _ENDS_SENTENCE.search(line.words(-8, None)) for line in lines[:count])
        close = len(lines) > 1 and first.baseline - lines[1].baseline < _SINGLE_SPACED_EMS * first.size
        wraps = length > _NARROWEST_EMS * first.size and bool(broken > 1 or (at_edge and (broken or close)))
        lines = lines[: 1 + count] if wraps else lines[:1]
        reach = max([reach, *edges])
        last, sheet = lines[-1], first.frame.box_of(self._page.box.corners)
        at_foot = last.baseline < sheet.y0 + _FOOT_PAGE_SHARE * sheet.height and self._next(last, -1) is None
        unfinished = last.end > reach - RAGGED_EMS * last.size and not _ENDS_SENTENCE.search(last.words(-8, None))
        return Paragraph(lines, reach, wraps and at_foot and unfinished)

    def _opens(self, lines: list[Line]) -> bool:
        """Whether the first line may open a paragraph of the others: level with them, indented or hanging."""
        first, second = lines[:2]
        indent = (first.start - second.start) / first.size
        hangs = len(lines) > 2 or _OPENS_ITEM.match(first.words(0, 20)) is not None
        return _in_line(first, second) or 0 < indent < _INDENT_EMS or (hangs and -_INDENT_EMS < indent < 0)

    def _closest_pitch(self, frame: Frame, start: int, size: float) -> float:
        column = (line for line in self._column(frame, start) if line.size == size)
        return min((line.baseline - below.baseline for line in column if (below := self._next(line, -1))), default=inf)

    def _goes_on(self, above: Line, line: Line) -> bool:
        """Whether a line stands at its column's closest spacing, and opens no item of a list, a form or a table."""
        pitch = above.baseline - line.baseline
        before = Box(line.start - _MARKER_REACH_EMS * line.size, line.baseline, line.start - 1, line.baseline + 1)
        markers = (other for other in self.near(line.frame, before) if other.end - other.start < 3 * line.size)
        opening = [] if isinstance(line.inked[0], Gap) else [line]
        return (
            pitch < (1 + _SAME_PITCH_SHARE) * self._pitch(line.frame, round(line.start), line.size)
            and not any(_OPENS_ITEM.match(each.words(0, 30)) for each in (*opening, *markers))
            and not (leader_in(above) or leader_in(line))
            and not self._opens_row(line)
        )

    def _opens_row(self, line: Line) -> bool:
        """Whether a short entry stands level with a line, before it. A line's number or a column of prose is none."""
        sheet, slack = line.frame.box_of(self._page.box.corners), SAME_BASELINE_EMS * line.size
        before = self.near(line.frame, Box(sheet.x0, line.baseline, line.start - 1, line.baseline + 1))
        level = (other for other in before if abs(other.baseline - line.baseline) < slack and other.end < line.start)
        entries = (other for other in level if not other.words(0, None).strip().isdigit())
        return any(not _is_long(each) and not self._ends_prose(each) for each in entries)

    def _ends_prose(self, line: Line) -> bool:
        return (above := self._next(line, 1)) is not None and _is_long(above) and _near(above.start, line.start, line)


def _is_long(line: Line) -> bool:
    return line.end - line.start > _NARROWEST_EMS * line.size


def _near(one: float, other: float, line: Line) -> bool:
    return abs(one - other) < _SAME_EDGE_EMS * line.size


def _in_line(one: Line, other: Line) -> bool:
    edges = ((one.start, other.start), (one.end, other.end), (one.start + one.end, other.start + other.end))
    return any(_near(*pair, one) for pair in edges)


def _is_full(line: Line, below: Line, reach: float, length: float) -> bool:
    word = next(below.word_widths()) + _WORD_SPACE_EMS * line.size
    return line.end + word > reach and line.end - line.start + word > length - _INDENT_EMS * line.size
