"""Confirm, from renderings alone, that a line which was typeset again lost none of its ink and kept to its place.

The repair says where it put each glyph or word. Its type size serves only as a scale. The ink, the table's rules
and the page's margins are all found again here, so that a mistake in finding the line cannot excuse itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pypdfium2

from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import MOST_PIXELS, Raster, render_turned
from redactlint.pdf.geometry import Box
from redactlint.repairs.change import Move, TypesetText

_EM_PIXELS = 30  # of the page's usual type size
_INK_LEVELS, _FAINT_INK_LEVELS = 90, 35  # by which ink differs from its paper; and a trace that counts as finding it
_RULE_LEVELS = 50
_SLACK_PIXELS = 2  # PDFium snaps glyphs and images to whole pixels
_LEAST_LOST_SQUARE_EMS = 0.012  # about the ink of a full stop
_AROUND_EMS = 2.5  # above and below a line, where its rules are followed
_SLIVER_EMS = 0.35  # above and below a mark, where the tops and tails of the removed letters show
_LOWEST_LETTER_POINTS = 2.0
_WHOLE_LETTER_SHARE = 0.7  # of the height of the page's usual letter
_WORD_GAP_EMS = 0.2
_LONG_RULE_EMS = 1.9  # an upright stroke this long is no letter
_SHORT_RULE_EMS = 0.9  # a shorter one is a rule only as the side of a frame
_STUB_EMS = 0.35
_DASH_GAP_EMS = 0.2
_THICKEST_RULE_EMS = 0.4
_STEM_CLEAR_RATIO = 8  # a letter's stem stops short of the top and the foot of a mark by one part in this many
_STRAY_EMS = 1.0  # how far a pen may wander from its mark
_OVERRUN_EMS = 1.0  # by which a line may pass the page's other ink
_NARROWEST_MARGIN_SHARE = 0.06  # of the page's width


def spoilt_lines(
    before: pypdfium2.PdfPage, after: pypdfium2.PdfPage, typeset: Sequence[TypesetText]
) -> Iterator[tuple[TypesetText, str]]:
    """Each line or paragraph that fails, and what is wrong with it."""
    for frame in dict.fromkeys(each.frame for each in typeset):
        own = [each for each in typeset if each.frame == frame]
        sheet = frame.box_of(Box(*before.get_bbox()).corners)
        scale = min(_EM_PIXELS / float(np.median([each.size for each in own])), math.sqrt(MOST_PIXELS / sheet.area))
        # Annotations may move with their words, so they are left out.
        old, new = (render_turned(view, frame, sheet, scale) for view in (before, after))
        page = _OldPage(old)
        for text in own:
            if problem := _Strip(page, new, text, own).problem() or _in_margin(text, page):
                yield text, problem


class _OldPage:
    """The page before the repair. Measuring all of it is slow, so that waits until a line is in doubt."""

    def __init__(self, raster: Raster) -> None:
        self.raster = raster
        self.paper = _commonest(raster.pixels[::8, ::8])

    @cached_property
    def margins(self) -> tuple[float, float]:
        """How far the page's ink reaches on either side; or further, where that would make the two margins even."""
        sheet, scale = self.raster.box, self.raster.scale
        inked = np.flatnonzero((_contrast(self.raster.pixels[::2], self.paper) > _INK_LEVELS).any(axis=0))
        if not len(inked):
            return sheet.x0, sheet.x1
        left, right = inked[0] / scale, sheet.width - (inked[-1] + 1) / scale
        even = max(min(left, right), _NARROWEST_MARGIN_SHARE * sheet.width)
        return sheet.x0 + min(left, even), sheet.x1 - min(right, even)

    @cached_property
    def letter_height(self) -> float:
        """In pixels, that of the usual letter. A line's own type size is the repair's opinion, and may be wrong."""
        ink = _contrast(self.raster.pixels, self.paper) > _INK_LEVELS
        heights = cv2.connectedComponentsWithStats(ink.astype(np.uint8))[2][1:, cv2.CC_STAT_HEIGHT]
        heights = heights[heights > _LOWEST_LETTER_POINTS * self.raster.scale]
        return float(np.median(heights)) if len(heights) else math.inf


def _in_margin(text: TypesetText, page: _OldPage) -> str | None:
    old = Box.joining(move.old for move in (*text.moves, *text.gaps))
    new = Box.joining(move.new for move in (*text.moves, *text.gaps))
    overrun = _OVERRUN_EMS * text.size
    left, right = new.x0 + overrun, new.x1 - overrun
    if (left < old.x0 and left < page.margins[0]) or (right > old.x1 and right > page.margins[1]):
        return "a line would run into the margin"
    return None


class _Strip:
    """The rows of both renderings around one line or paragraph."""

    def __init__(self, page: _OldPage, new: Raster, text: TypesetText, on_page: Sequence[TypesetText]) -> None:
        old = page.raster
        self._page, self._text, self._em = page, text, text.size * old.scale
        reach = text.area.grown(_AROUND_EMS * text.size)
        box = Box(old.box.x0, reach.y0, old.box.x1, reach.y1)
        self._old, self._new = old.part(box), new.part(box)
        self._near = [each for each in on_page if each.area.meets(box)]

    def problem(self) -> str | None:
        if not self._old.crop(self._text.area).size:
            return None  # the line lies off the page
        within = self._mask([self._text.area])
        if self._any_piece((self._upright_rules | self._level_rules) & within & ~self._unchanged):
            return "a rule or a frame would be broken"
        if any(map(self._leaves_cell, (*self._text.moves, *self._text.gaps))):
            return "a word or a mark would leave its cell"
        missing = (self._old_contrast > _INK_LEVELS) & within & ~self._marks & ~self._found_again()
        if missing.any() and self._any_piece(missing & ~self._exempt):
            return "some of a line's ink would be lost"
        return None

    @cached_property
    def _boxes(self) -> Any:
        return self._mask(box for each in self._near for box in each.marks)

    @cached_property
    def _paper(self) -> int:
        """The commonest tone along the line; but the page's, where other marks fill most of it."""
        pixels = self._old.pixels
        bare, marked = pixels[self._mask([self._text.area]) & ~self._boxes], pixels[self._boxes]
        if not bare.size or (marked.size and abs(_commonest(bare) - _commonest(marked)) < _FAINT_INK_LEVELS):
            return self._page.paper
        return _commonest(bare)

    @cached_property
    def _old_contrast(self) -> Any:
        return _contrast(self._old.pixels, self._paper)

    @cached_property
    def _solid(self) -> Any:
        """Paint that is thicker than any letter or rule, with its blurred edge: a mark, whether or not it was found."""
        square = np.ones((_odd(_THICKEST_RULE_EMS * self._em),) * 2, np.uint8)
        solid = cv2.morphologyEx((self._old_contrast > _RULE_LEVELS).astype(np.uint8), cv2.MORPH_OPEN, square)
        return _grown(solid, _SLACK_PIXELS)

    @cached_property
    def _marks(self) -> Any:
        """The old marks, with their blurred edges and any paint that strays from them, but for the stems of letters."""
        marks = _grown(self._boxes, _SLACK_PIXELS) | (self._solid & _grown(self._boxes, round(_STRAY_EMS * self._em)))
        reach = round(_WORD_GAP_EMS * self._em)
        for box in (box for each in self._near for box in each.marks):
            rows, columns = self._old.window(box)
            opening = np.arange(columns.start - reach, columns.start + reach)
            closing = np.arange(columns.stop + reach, columns.stop - reach, -1)
            for end in (opening, closing):
                end = end[(end >= 0) & (end < marks.shape[1])]
                marks[rows, end[_stem_columns(self._old_contrast[rows, end] > _INK_LEVELS)]] = False
        return marks

    @cached_property
    def _new_marks(self) -> Any:
        return self._mask(gap.new for each in self._near for gap in each.gaps)

    @cached_property
    def _exempt(self) -> Any:
        """Where ink may go: slivers of the removed letters, and what the repair says that it took or drew again."""
        replaced = _grown(self._mask(box for each in self._near for box in each.replaced), _SLACK_PIXELS)
        return self._slivers | self._at_ends | replaced

    @property
    def _slivers(self) -> Any:
        """The ink just above and below a mark, unless it stands clear of the mark and is as tall as a letter."""
        reach = _SLIVER_EMS * self._text.size
        marks = (box for each in self._near for box in each.marks)
        near = self._mask(Box(box.x0, box.y0 - reach, box.x1, box.y1 + reach) for box in marks)
        ink = (self._old_contrast > _INK_LEVELS) & ~_grown(self._boxes, 1)
        _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
        touching = np.bincount(labels[_grown(self._boxes, _SLACK_PIXELS)], minlength=len(stats)) > 0
        short = stats[:, cv2.CC_STAT_HEIGHT] < _WHOLE_LETTER_SHARE * self._page.letter_height
        return near & (touching | short)[labels]

    @property
    def _at_ends(self) -> Any:
        """The thin ink that touches a mark's end and is no part of a word."""
        ink = ((self._old_contrast > _INK_LEVELS) & ~self._marks).astype(np.uint8)
        words = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, np.ones((1, _odd(_WORD_GAP_EMS * self._em)), np.uint8))
        _, labels, stats, _ = cv2.connectedComponentsWithStats(words & ~self._marks)
        thin = stats[:, cv2.CC_STAT_WIDTH] < _WORD_GAP_EMS * self._em
        touching = np.bincount(labels[_grown(self._marks, 1)], minlength=len(stats)) > 0
        return (thin & touching)[labels]

    @cached_property
    def _new_ink(self) -> Any:
        contrast = _contrast(self._new.pixels, self._paper)
        return _grown((contrast > _FAINT_INK_LEVELS) & ~_grown(self._new_marks, 1), _SLACK_PIXELS)

    @cached_property
    def _unchanged(self) -> Any:
        """A new box may lie along a level rule, as the old one may have."""
        return self._new_ink | (self._level_rules & _grown(self._new_marks, _SLACK_PIXELS))

    def _found_again(self) -> Any:
        found = self._unchanged | (self._strokes(_LONG_RULE_EMS, upright=False) & self._new_marks)
        new_ink = _grown(self._new_ink, 1)  # each box is rounded to whole pixels too
        for move in (move for each in self._near for move in each.moves):
            was, now = found[self._old.window(move.old)], new_ink[self._old.window(move.new)]
            if was.size and now.size:
                was |= cv2.resize(now.astype(np.uint8), was.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
        return found

    def _strokes(self, ems: float, *, upright: bool, dashed: bool = False) -> Any:
        """The thin, straight strokes of at least this length."""

        def along(length: float) -> Any:
            return np.ones((_odd(length * self._em), 1) if upright else (1, _odd(length * self._em)), np.uint8)

        ink = ((self._old_contrast > _RULE_LEVELS) & ~_grown(self._marks | self._solid, 1)).astype(np.uint8)
        joined = cv2.morphologyEx(ink, cv2.MORPH_CLOSE, along(_DASH_GAP_EMS)) if dashed else ink
        long = cv2.morphologyEx(joined, cv2.MORPH_OPEN, along(ems), borderValue=0)
        return (long & ink) > cv2.morphologyEx(long, cv2.MORPH_OPEN, along(_THICKEST_RULE_EMS).T)

    @cached_property
    def _upright_rules(self) -> Any:
        """Long strokes, dashed or not, and shorter ones that join two level strokes."""
        level = _grown(self._strokes(_SHORT_RULE_EMS, upright=False), _odd(_THICKEST_RULE_EMS * self._em / 2))
        short = _grown(self._strokes(_SHORT_RULE_EMS, upright=True), 1).astype(np.uint8)
        _, labels, stats, _ = cv2.connectedComponentsWithStats(short)
        left, top, width, height = stats[:, :4].T
        sides = level[top, left + width // 2] & level[top + height - 1, left + width // 2]
        sides[0] = False
        framing = sides[labels] & (self._old_contrast > _RULE_LEVELS) & ~self._marks
        return framing | self._strokes(_LONG_RULE_EMS, upright=True, dashed=True)

    @cached_property
    def _level_rules(self) -> Any:
        """The level strokes that meet an upright rule. Any other may be an underline, which moves with its words."""
        level = self._strokes(_SHORT_RULE_EMS, upright=False)
        _, labels = cv2.connectedComponents(level.astype(np.uint8))
        meeting = labels[level & _grown(self._upright_rules, _odd(_THICKEST_RULE_EMS * self._em / 2))]
        return np.isin(labels, np.unique(meeting)) | self._stubs

    @property
    def _stubs(self) -> Any:
        """What shows of a level rule between a mark and an upright rule."""
        count, labels = cv2.connectedComponents(self._strokes(_STUB_EMS, upright=False).astype(np.uint8))
        ends = (_grown(each, 2 * _SLACK_PIXELS) for each in (self._marks, self._upright_rules))
        at_mark, at_rule = (np.bincount(labels[each], minlength=count) > 0 for each in ends)
        return (at_mark & at_rule)[labels] & (labels > 0)

    def _leaves_cell(self, move: Move) -> bool:
        """Whether it would pass a rule: the nearest on either side of where it stood, or one above or below."""
        old, new = move.old, move.new
        middle = Box(self._old.box.x0, old.y0 + old.height / 3, self._old.box.x1, old.y1 - old.height / 3)
        rows = self._upright_rules[self._old.window(middle)]
        crossed = np.flatnonzero(2 * rows.sum(axis=0) > len(rows))
        rules = self._old.box.x0 + (crossed + 0.5) / self._old.scale
        low, high = (
            rules[rules < old.centre[0]].max(initial=-math.inf),
            rules[rules > old.centre[0]].min(initial=math.inf),
        )
        slack = _DASH_GAP_EMS * self._text.size
        (x, then), now = old.centre, new.centre[1]
        between = Box(x - slack, min(then, now), x + slack, max(then, now))
        in_other_row = between.height > old.height / 2 and self._level_rules[self._old.window(between)].any()
        return bool(in_other_row or new.x0 < min(low, old.x0) - slack or new.x1 > max(high, old.x1) + slack)

    def _any_piece(self, mask: Any) -> bool:
        if not mask.any():
            return False
        areas = cv2.connectedComponentsWithStats(mask.astype(np.uint8))[2][1:, cv2.CC_STAT_AREA]
        return bool((areas > _LEAST_LOST_SQUARE_EMS * self._em**2).any())

    def _mask(self, boxes: Iterable[Box]) -> Any:
        mask = np.zeros(self._old.pixels.shape, bool)
        for box in boxes:
            mask[self._old.window(box)] = True
        return mask


def _stem_columns(dark: Any) -> Any:
    """Of the columns at a square box's end, from the outside in, those that reach neither its top nor its foot."""
    rows = max(1, len(dark) // _STEM_CLEAR_RATIO)
    clear, whole = ~dark[:rows].any(axis=0) & ~dark[-rows:].any(axis=0), dark[1:-1].all(axis=0)
    first = int(whole.argmax()) if whole.any() else 0
    square = first >= _SLACK_PIXELS and clear[first - _SLACK_PIXELS]  # the round end of a pen's stroke tapers
    return clear & (np.arange(len(clear)) < first) & square


def _contrast(pixels: Any, paper: int) -> Any:
    return cv2.absdiff(pixels, np.full_like(pixels, paper))


def _commonest(pixels: Any) -> int:
    return int(np.bincount(pixels.ravel()).argmax())


def _grown(mask: Any, pixels: int) -> Any:
    return cv2.dilate(mask.astype(np.uint8), np.ones((2 * pixels + 1, 2 * pixels + 1), np.uint8)) > 0


def _odd(pixels: float) -> int:
    return round(pixels) | 1
