"""The rows of a scan around one mark, sorted into marks, rules and connected components of ink."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.page import INK_LEVELS, Scan
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.geometry import Box

RULE_EMS = 2.5  # the least length of a level rule
THICKEST_RULE_EMS = 0.5
SPECK_EMS = 0.12
_GRAIN_EMS = 0.06
_DOT_EMS = 0.2
_LOWEST_LETTER_EMS, _TALLEST_LETTER_EMS = 0.28, 1.25
_HEAVY_EMS = 0.2  # the thickness of the heavy ink of an emblem
_SOLID_EMS = 0.3  # thicker than any letter's stroke
_SPILL_EMS = 0.9  # how far a mark's paint may run above or below its outline
_SIDE_SPILL_EMS = 0.3  # how far it may run past its ends
_STICKS_OUT_EMS = 0.6  # how far a removed letter may show beyond its mark
_NEXT_LETTER_EMS = 2.0  # the furthest that a line's next letter may be
_UNDERLINE_EMS = 0.3  # from an underline up to the print that it underlines
_STRIP_EMS = 1.5  # the least length of a strip that was cut off a mark
_FAINT_LEVELS = 22  # the least by which a rule is darker than its paper
_PALE_LEVELS = 36  # the least by which print is darker than its paper
_RINGING_SHARE = 0.22  # of the darkest ink nearby, up to which compression may darken the paper
_STRIP_NEAR_SHARE = 0.85  # of a strip, which lies near its mark
_STRIP_TOUCHING_SHARE = 0.12  # of a strip, which touches its mark
_UNDERLINE_SHARE = 0.12  # of an underline, which has print above it
_STEM_SHARE = (0.35, 0.8)  # of a mark's height, which a letter's stem reaches
_SLAB_SHARE = 0.6  # of a component's bounding box, which letters that run together do not fill
JPEG_BLOCK_PIXELS = 8  # an edge causes ringing all through its block


def grown(mask: Any, height: float, width: float | None = None) -> Any:
    """A mask, dilated by that many pixels on each side."""
    sides = (2 * round(height) + 1, 2 * round(height if width is None else width) + 1)
    return cv2.dilate(mask.astype(np.uint8), np.ones(sides, np.uint8)) > 0


def runs(mask: Any, height: float, width: float) -> Any:
    """The parts of a mask that hold a rectangle of that size."""
    kernel = np.ones((round(height) | 1, round(width) | 1), np.uint8)
    return cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_OPEN, kernel, borderValue=(0,)) > 0


def connected_components(mask: Any) -> tuple[Any, Any]:
    """Each pixel's label, and each label's left, top, width, height and area. The background is label 0."""
    return cv2.connectedComponentsWithStatsWithAlgorithm(mask.astype(np.uint8), 8, cv2.CV_32S, cv2.CCL_BBDT)[1:3]


class Components:
    """Masks cover `rows` of the canvas. The other arrays hold a value for each component, with the skew taken out."""

    def __init__(self, scan: Scan, box: Box, em: float) -> None:
        self.scan, self.em = scan, em
        self.fringe = max(1, round(em / 16))  # the pale pixels around ink
        canvas, reach = scan.canvas, 2 * max(em, box.height)
        drift = (0.0, scan.slope * canvas.width)
        top, bottom = box.y0 + min(drift) - reach, box.y1 + max(drift) + reach
        self.rows = slice(max(0, math.floor(top)), min(canvas.height, math.ceil(bottom)))
        rows, columns = np.ogrid[self.rows, : canvas.width]
        self.heights = (rows + 0.5 - scan.slope * (columns + 0.5)).astype(np.float32)
        self.marked = self.mask(scan.outlines)
        grey, self.paper = scan.grey[self.rows], self._paper_at(box)
        contrast = cv2.subtract(np.full_like(grey, self.paper or 0), grey)
        stems = self._stems_in_fringe(contrast > INK_LEVELS)
        self._outlined = self.marked = self.marked & ~stems
        self.marked = self.marked | self._spilt((contrast > INK_LEVELS) & ~stems)
        self._sort(contrast)
        self.labels, stats = connected_components(self.inked)
        self.left, top_row, self.width, self.height, self.area = stats.T
        self.right, self.centre = self.left + self.width, self.left + self.width / 2
        self.top = top_row + self.rows.start - scan.slope * self.centre
        self.bottom, self.middle = self.top + self.height, self.top + self.height / 2
        self.size = np.maximum(self.width, self.height)
        self.real = np.arange(len(stats)) > 0  # all but the background
        self.contact = self.count(grown(self.marked | stems, 1))

    def mask(self, marks: Collection[Mark], *, fringed: bool = True) -> Any:
        mask: Any = np.zeros(self.heights.shape, np.uint8)
        for mark in marks:
            cv2.fillPoly(mask, [np.floor(self.scan.outlines[mark] - (0, self.rows.start)).astype(np.int32)], (1,))
        return grown(mask, self.fringe if fringed else 0)

    def count(self, mask: Any) -> Any:
        """How many of each component's pixels lie in a mask."""
        return np.bincount(self.labels[mask], minlength=len(self.real))

    def spans(self, some: Any) -> list[tuple[float, float]]:
        """The left and right ends of some components."""
        return list(zip(self.left[some], self.right[some], strict=True))

    def beside(self, some: Any, others: Any, gap: float) -> Any:
        """The components among `some` whose columns come within `gap` of those of one of the `others`."""
        found = some.copy()
        apart = np.maximum(self.left[some, None] - self.right[others], self.left[others] - self.right[some, None])
        found[some] = (apart < gap).any(axis=1)
        return found

    def outgrows(self, marks: Collection[Mark]) -> bool:
        """Whether heavy ink runs on from marks: up or down, as in an emblem, or along, as in the rest of a box."""
        around = grown(self.mask(marks), self.fringe + 1)
        slab = self.real & (self.area > _SLAB_SHARE * self.width * self.height) & (self.count(around) > self.height)
        if (slab & (self.width > self.em) & (self.height > THICKEST_RULE_EMS * self.em)).any():
            return True
        ink, side = (self.inked | self.marked) & ~self._outlined, _HEAVY_EMS * self.em
        labels, stats = connected_components(runs(ink, side, side))
        heights = stats[np.setdiff1d(labels[around], 0), cv2.CC_STAT_HEIGHT]
        return bool((heights > _TALLEST_LETTER_EMS * self.em).any())

    def _level_runs(self, mask: Any) -> Any:
        """The level strokes in a mask that are too long to be part of a letter."""
        return runs(mask, 1, 0.7 * self.em)

    def remains(self, boxes: Iterable[Box], ignoring: Any) -> Any:
        """The components above and below marks that are shreds of them or of the removed letters.

        A letter of the next line may touch a mark too. It is kept if a chain of letters, none of them in `ignoring`,
        leads from it to one that is clear of the marks.
        """
        em, found = self.em, np.zeros_like(self.real)
        spilt = (self.contact > 0) & (self.height < _LOWEST_LETTER_EMS * em)
        reach = em * np.where(spilt, _STICKS_OUT_EMS + _SPILL_EMS, _STICKS_OUT_EMS)
        for box in boxes:
            near = (self.top > box.y0 - reach) & (self.bottom < box.y1 + reach)
            found |= near & (box.x0 <= self.centre) & (self.centre <= box.x1)
        found &= self.real & ((self.contact > 0) | (self.height < _DOT_EMS * em))
        lettered = self.real & (_LOWEST_LETTER_EMS * em < self.height) & (self.height < _TALLEST_LETTER_EMS * em)
        letters = lettered & ~found & ~ignoring
        while letters.any():
            middles, centres = self.middle[found, None], self.centre[found, None]
            beside = (self.top[letters] < middles) & (middles < self.bottom[letters] + SPECK_EMS * em)
            beside &= np.abs(self.centre[letters] - centres) < _NEXT_LETTER_EMS * em + self.width[letters] / 2
            letters = found & lettered & ~ignoring
            found[found] = ~beside.any(axis=1)
            letters &= ~found
        return found

    def grain(self) -> Any:
        """The specks of dithered or dirty paper, away from any letter."""
        tiny = self.real & (self.size <= _GRAIN_EMS * self.em)
        if not tiny.any():
            return tiny
        return tiny & (self.count(grown((self.real & ~tiny)[self.labels], 2 * self.fringe)) == 0)

    def _paper_at(self, box: Box) -> float | None:
        """The grey level of the paper around a box. None if marks cover all of it."""
        grey, em = self.scan.grey[self.rows], self.em
        near = (slice(None), slice(max(0, int(box.x0 - 3 * em)), int(box.x1 + 3 * em)))
        around = (np.abs(self.heights[near] - box.centre[1]) < box.height / 2 + em / 4) & ~self.marked[near]
        return float(np.percentile(grey[near][around], 70)) if around.any() else None

    def _stems_in_fringe(self, dark: Any) -> Any:
        """The stems of letters that stand hard by a box's end. The box's own blur runs down the whole of it."""
        stems, inner = np.zeros_like(dark), self.mask(self.scan.outlines, fringed=False)
        for outline in (each for each in self.scan.outlines.values() if len(each) == 4):
            (left, top), (right, bottom) = np.floor((outline.min(axis=0), outline.max(axis=0))).astype(int).tolist()
            rows = slice(max(0, top - self.rows.start), max(0, bottom - self.rows.start))
            for step in range(1, self.fringe + 1):
                for column in (each for each in (left - step, right + step) if 0 <= each < dark.shape[1]):
                    if _STEM_SHARE[0] * (bottom - top) < dark[rows, column].sum() < _STEM_SHARE[1] * (bottom - top):
                        stems[rows, column] = True
        return stems & ~inner

    def _sort(self, contrast: Any) -> None:
        """Sort the pixels into marks, rules and ink. `contrast` is how much darker each is than the paper."""
        em, long = self.em, round(RULE_EMS * self.em) | 1
        self.dark = ((contrast > INK_LEVELS) | self._pale_print(contrast)) & ~self.marked
        self.dark_runs = self._level_runs(self.dark)
        faint = (contrast > _FAINT_LEVELS) & ~self.marked
        rules = runs(faint, 1, long) & ~runs(faint, THICKEST_RULE_EMS * em, long)
        # Marks that touch were parted by a cut, which leaves a strip of them that would pass for a rule.
        strips = self._strips_along_marks(rules, self._level_runs(rules))
        strips |= self._strips_along_marks(self.dark, self.dark_runs)
        self.marked, self.rules = self.marked | strips, rules & ~strips
        self.inked = (self.dark | runs(faint & ~strips, 0.7 * long, 1)) & ~strips & ~self.rules

    def _pale_print(self, contrast: Any) -> Any:
        """Grey letters, with their dots. Shading is larger, noise is smaller, and ringing has darker ink beside it."""
        darkest = cv2.dilate(contrast, np.ones((2 * JPEG_BLOCK_PIXELS + 1, 2 * JPEG_BLOCK_PIXELS + 1), np.uint8))
        ringing = cv2.convertScaleAbs(darkest, alpha=_RINGING_SHARE)
        labels, stats = connected_components((contrast > _PALE_LEVELS) & (contrast > ringing))
        heights, real = stats[:, cv2.CC_STAT_HEIGHT] / self.em, np.arange(len(stats)) > 0
        small = real & (heights < _TALLEST_LETTER_EMS)
        letters = small & (heights > _LOWEST_LETTER_EMS)
        return small[labels] & grown(letters[labels], _DOT_EMS * self.em, 2 * _DOT_EMS * self.em)

    def _spilt(self, dark: Any) -> Any:
        """The solid paint that runs a little way out of a mark, as where a pen has wandered."""
        thick = runs(dark, _SOLID_EMS * self.em, _SOLID_EMS * self.em) & ~self.marked
        if not thick.any():
            return thick
        labels, stats = connected_components(thick)
        touching, far = (
            np.bincount(labels[each], minlength=len(stats)) > 0
            for each in (grown(self.marked, 1), ~grown(self.marked, _SPILL_EMS * self.em, _SIDE_SPILL_EMS * self.em))
        )
        return grown((touching & ~far)[labels] & thick, self.fringe)

    def _strips_along_marks(self, mask: Any, long: Any) -> Any:
        """The `long` parts of a mask that lie all along a mark's top or foot, other than the underlines of print."""
        near = grown(self.marked, self.em // 4, 0)
        if not (long & near).any():
            return np.zeros_like(mask)
        labels, stats = connected_components(mask)
        under_print = np.roll(self.dark & ~self.dark_runs, round(_UNDERLINE_EMS * self.em), axis=0)
        beside, touching, lettered = (
            np.bincount(labels[each], minlength=len(stats)) / np.maximum(1, stats[:, cv2.CC_STAT_AREA])
            for each in (near, grown(self.marked, 1, 0), under_print)
        )
        along = (beside > _STRIP_NEAR_SHARE) & ((touching > _STRIP_TOUCHING_SHARE) | (lettered < _UNDERLINE_SHARE))
        return (along & (stats[:, cv2.CC_STAT_WIDTH] > _STRIP_EMS * self.em))[labels] & long
