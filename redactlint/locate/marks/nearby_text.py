"""The print around a patch: visible glyphs or, on a scan with none, connected components the size of letters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from redactlint.locate.marks.model import Candidate, Kind
from redactlint.locate.marks.pixel_stats import ink_of, letter_boxes
from redactlint.locate.thresholds import MOST_STAMP_GLYPHS, PHRASE_GAP_EMS, SCAN_PAGE_SHARE, WORD_GAP_EMS
from redactlint.locate.unseen.find import Unseen
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Box, Frame, apply, multiply
from redactlint.pdf.reading.model import Glyph, Run

UNREAD = "\N{OBJECT REPLACEMENT CHARACTER}"  # stands for a letter of a scan
PANEL_PAGE_SHARE = 0.2  # a larger patch is the background of other things, and no neighbour to them
_BLOCK_EMS = 6.0  # lines this far up or down are of one block
_SAME_START_EMS = 0.45
_SAME_LINE_EMS = 0.45  # between the middles of two letters
_LETTER_HEIGHT_RATIO = 1.55  # of the em to the height of a letter in a scan
_SCREEN_RATIOS = (4 / 3, 16 / 10, 16 / 9)  # of a slide's width to its height
_SCREEN_SLACK_RATIO = 0.012
_SCANT_GLYPHS = 12  # with fewer around a patch on an image, the print is sought in the pixels
_SPARE_GLYPHS = 4  # a run with no more than these beside a patch's own glyphs does not count as print around it
_AROUND_RATIO = 3  # of the distance within which text is around a patch, to the patch's thickness
_FARTHEST_POINTS = 60.0  # the limit of that distance
_SIDEWAYS = Frame(0.0, 1.0)


class Side(NamedTuple):
    """The print on one side of a patch, on its line."""

    gap: float = np.inf  # the distance to the nearest letter, in the print's own ems
    text: str = ""  # the phrase that the nearest letter belongs to
    size: float = 0.0
    middle: float = 0.0  # the height of the middle of the nearest letter

    @property
    def letters(self) -> int:
        return sum(char.isalpha() or char in (UNREAD, "\ufffd") for char in self.text)


class NearbyText:
    """Letters that run in one direction, each with its ends, the height of its middle, and its type size."""

    def __init__(self, rows: ArrayLike, texts: list[str]) -> None:
        self.start, self.end, self.middle, self.size = np.array(rows, np.float64).reshape(-1, 4).T
        self.texts = texts

    def beside(self, box: Box, side: int) -> Side:
        """`side` is -1 for the print before a box and 1 for that after it."""
        centres = (self.start + self.end) / 2
        beyond = centres < box.x0 if side < 0 else centres > box.x1
        found = np.flatnonzero(beyond & (box.y0 < self.middle) & (self.middle < box.y1))
        if not len(found):
            return Side()
        distances = box.x0 - self.end[found] if side < 0 else self.start[found] - box.x1
        nearest = found[distances.argmin()]
        found = found[np.abs(self.middle[found] - self.middle[nearest]) < 0.5 * self.size[found].max()]
        found = found[np.argsort(side * centres[found])][:80]
        size = float(np.median(self.size[found[:8]]))
        inner, outer = found[:-1], found[1:]
        holes = (self.start[outer] - self.end[inner] if side > 0 else self.start[inner] - self.end[outer]) / size
        parts = [self.texts[found[0]]]
        for index, hole in zip(outer.tolist(), holes.tolist(), strict=True):
            if hole > PHRASE_GAP_EMS:
                break
            parts += [" ", self.texts[index]] if hole > WORD_GAP_EMS else [self.texts[index]]
        return Side(float(distances.min()) / size, "".join(parts[::side]), size, float(self.middle[nearest]))

    def size_near(self, box: Box) -> float:
        """The type size of the nearest print; 0 if there is none."""
        if not len(self.size):
            return 0.0
        across = np.maximum(0, np.maximum(box.x0 - self.end, self.start - box.x1))
        up = np.maximum(0, np.maximum(box.y0 - self.middle, self.middle - box.y1))
        return float(np.median(self.size[np.argsort(np.hypot(across, up))[:30]]))

    def lines_starting(self, box: Box, em: float) -> tuple[int, int]:
        """How many lines of words start where a box does: nearby, and on the whole page."""
        outside = (self.middle < box.y0) | (self.middle > box.y1)
        rows: dict[int, float] = {}
        for index in np.flatnonzero(outside & (np.abs(self.start - box.x0) < _SAME_START_EMS * em))[:50].tolist():
            line = np.abs(self.middle - self.middle[index]) < _SAME_LINE_EMS * em
            offsets = self.start[line] - self.start[index]
            mid_line = ((offsets < -WORD_GAP_EMS * em) & (offsets > -2 * em)).any()
            if not mid_line and ((offsets >= 0) & (offsets < 4 * em)).sum() >= 4:
                rows[round(self.middle[index] / em)] = max(box.y0 - self.middle[index], self.middle[index] - box.y1)
        return sum(distance < _BLOCK_EMS * em for distance in rows.values()), len(rows)

    def lines_ending(self, box: Box, em: float) -> int:
        """How many lines of words nearby end where a box does."""
        near = np.abs(self.middle - box.centre[1]) < box.height / 2 + _BLOCK_EMS * em
        ending = self.middle[near & (np.abs(self.end - box.x1) < _SAME_START_EMS * em)]
        beyond = self.middle[near & (self.end > box.x1 + _SAME_START_EMS * em) & (self.start < box.x1 + 2 * em)]
        last = (middle for middle in ending[:50].tolist() if not (np.abs(beyond - middle) < _SAME_LINE_EMS * em).any())
        return len({round(middle / em) for middle in last if not box.y0 < middle < box.y1})

    def above_and_below(self, box: Box) -> tuple[float, float]:
        """The distances from a box to the middles of the nearest letters straight above and below it."""
        middles = self.middle[(self.end > box.x0) & (self.start < box.x1)]
        above, below = middles[middles > box.y1] - box.y1, box.y0 - middles[middles < box.y0]
        return float(above.min(initial=np.inf)), float(below.min(initial=np.inf))

    def count_in(self, box: Box) -> int:
        return int(
            ((self.end > box.x0) & (self.start < box.x1) & (self.middle > box.y0) & (self.middle < box.y1)).sum()
        )


def _from_glyphs(glyphs: Iterable[Glyph]) -> dict[Frame, NearbyText]:
    by_frame: dict[Frame, list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        if not glyph.blank and glyph.run.size > 0:
            by_frame[glyph.run.frame].append(glyph)
    return {
        frame: NearbyText([(g.start, g.end, g.middle[1], g.run.size) for g in own], [g.text or "\ufffd" for g in own])
        for frame, own in by_frame.items()
    }


def _from_pixels(raster: Raster, pixels_per_point: float, frame: Frame, patches: Iterable[Box]) -> NearbyText:
    ink = ink_of(raster.pixels)
    taken = np.zeros(ink.shape, bool)
    for box in patches:
        taken[raster.window(box.grown(1 / raster.scale))] = True
    ink[taken] = 0
    letters = letter_boxes(ink, pixels_per_point, sideways=frame.sin != 0)
    bridges = _bridges(letters, taken) if frame.sin == 0 else _bridges(letters[:, [1, 0, 3, 2]], taken.T)
    left, top, width, height = letters[~bridges].T
    along, across = (width, height) if frame.sin == 0 else (height, width)
    to_frame = multiply(raster.to_page, frame.from_page)
    (x0, y0), (x1, y1) = apply(to_frame, left, top), apply(to_frame, left + width, top + height)
    sizes = _LETTER_HEIGHT_RATIO * np.abs(y1 - y0)
    rows = np.stack([np.minimum(x0, x1), np.maximum(x0, x1), (y0 + y1) / 2, sizes], axis=1)
    return NearbyText(rows, [UNREAD * max(1, count) for count in (along / across).round().astype(int).tolist()])


def _bridges(components: NDArray[np.int32], taken: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which components join two patches, as the stub of a heavy rule does beside a mark. They are no letters."""
    left, top, width, height = components.T
    before, after = np.maximum(left - 1, 0), np.minimum(left + width, taken.shape[1] - 1)
    return np.asarray(taken[top + height // 2, before] & taken[top + height // 2, after])


class PageText:
    def __init__(self, renderer: Renderer, unseen: Unseen, candidates: Sequence[Candidate]) -> None:
        self.renderer, self.page, self.unseen, self.candidates = renderer, renderer.page, unseen, candidates

    @property
    def is_slide(self) -> bool:
        box = self.page.box
        shape = box.height / box.width if self.renderer.sideways else box.width / box.height
        return any(abs(shape - screen) < _SCREEN_SLACK_RATIO for screen in _SCREEN_RATIOS)

    @cached_property
    def is_scan(self) -> bool:
        """Whether images fill a page that is no slide, with next to no live text on them."""
        page = self.page
        filled = sum(each.box.clipped(page.box).area for each in page.images) > SCAN_PAGE_SHARE * page.box.area
        live = (len(run.glyphs) for run in page.runs if not self.unseen.stands_for_print(run))
        return filled and not self.is_slide and sum(live) < MOST_STAMP_GLYPHS

    def around(self, candidate: Candidate) -> tuple[Frame, NearbyText]:
        """The direction of the print at a mark, and all of the page's print that runs that way."""
        own = [glyph.run for glyph in (*candidate.hidden, *candidate.label)]
        reach = min(
            _AROUND_RATIO * min(candidate.box.width, candidate.box.height), _FARTHEST_POINTS / self.renderer.print_unit
        )
        runs = [run for run in self.page.run_index.near(candidate.box.grown(reach)) if not run.empty]
        if self._is_in_pixels(candidate, own, runs):
            return self._scanned_text
        frames = [run.frame for run in own[:1] or runs if own or run.frame in self._text]
        commonest = max(self._text, key=lambda frame: len(self._text[frame].texts), default=UPRIGHT)
        frame = max(frames, key=frames.count, default=commonest)
        return frame, self._text.get(frame) or NearbyText([], [])

    def _is_in_pixels(self, candidate: Candidate, own: list[Run], runs: list[Run]) -> bool:
        images = (each for each in self.page.image_index.near(candidate.box) if each is not candidate.patch.image)
        if not (candidate.burned or any(each.box.area > 2 * candidate.box.area for each in images)):
            return False
        if candidate.kind is Kind.BLANK and self.is_scan:  # only the pixels can say that a scan's line is visible
            return True
        others = (len(run.glyphs) for run in runs if run not in own or len(run.glyphs) > len(own) + _SPARE_GLYPHS)
        return sum(others) < _SCANT_GLYPHS or (candidate.burned and not any(map(self.unseen.stands_for_print, runs)))

    @cached_property
    def _text(self) -> dict[Frame, NearbyText]:
        left_out = {*self.unseen.text.unseen, *self.unseen.text.blocks}
        for candidate in self.candidates:
            left_out.update(candidate.patch.blocks)
            if candidate.has_exemption_label:
                left_out.update(candidate.label)
        return _from_glyphs(glyph for run in self.page.runs for glyph in run.glyphs if glyph not in left_out)

    @cached_property
    def _scanned_text(self) -> tuple[Frame, NearbyText]:
        frame, raster = _SIDEWAYS if self.renderer.sideways else UPRIGHT, self.renderer.render_images_only
        filled = (c for c in self.candidates if not c.patch.freehand and (c.burned or not c.patch.hollow))
        boxes = (candidate.box for candidate in filled if candidate.box.area < PANEL_PAGE_SHARE * self.page.box.area)
        return frame, _from_pixels(raster, raster.scale / self.renderer.print_unit, frame, boxes)
