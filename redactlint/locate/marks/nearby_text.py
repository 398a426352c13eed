"""Where the print is: from the text that a reader sees, or, on a scan with none, from blots the size of letters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from redactlint.locate.marks.model import Candidate, Kind
from redactlint.locate.marks.pixel_stats import ink_of, letter_boxes
from redactlint.locate.thresholds import MOST_STAMP_GLYPHS, PHRASE_GAP_EMS, SCAN_PAGE_SHARE, WORD_GAP_EMS
from redactlint.locate.unseen.find import Unseen
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Box, Frame, apply, invert, multiply
from redactlint.pdf.reading.model import Run

if TYPE_CHECKING:
    from redactlint.pdf.reading.model import Glyph

_NEARBY = 6.0
"""Ems up or down within which lines are of one block."""
_SAME_START = 0.45
_EMS_PER_LETTER_HEIGHT = 1.55
UNREAD = "\N{OBJECT REPLACEMENT CHARACTER}"
"""Stands for a letter of a scan."""
PANEL = 0.2
"""A patch over this share of the page is a ground for other things, and no neighbour to them."""
_SCREENS, _SAME_SHAPE = (4 / 3, 16 / 10, 16 / 9), 0.012
_SCANT_TEXT, _SPARE_GLYPHS = 12, 4
"""With fewer glyphs than this around a patch on a picture, its print is sought in the pixels. Its own do not count."""
_AROUND, _FARTHEST = 3, 60.0
"""How far text may be from a patch to be around it: in the patch's thickness, and in points."""
_SIDEWAYS = Frame(0.0, 1.0)


class Side(NamedTuple):
    """The print on one side of a patch, on its line."""

    gap: float = np.inf
    """To the nearest of it, in its own ems."""
    text: str = ""
    """The phrase that it belongs to."""
    size: float = 0.0
    middle: float = 0.0
    """The height of the middle of its nearest letter."""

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
        holes = (
            self.start[found[1:]] - self.end[found[:-1]] if side > 0 else self.start[found[:-1]] - self.end[found[1:]]
        ) / size
        parts = [self.texts[found[0]]]
        for index, hole in zip(found[1:].tolist(), holes.tolist(), strict=True):
            if hole > PHRASE_GAP_EMS:
                break
            parts += [" "] * (hole > WORD_GAP_EMS) + [self.texts[index]]
        return Side(float(distances.min()) / size, "".join(parts[::side]), size, float(self.middle[nearest]))

    def size_near(self, box: Box) -> float:
        """That of the nearest print; 0 if there is none."""
        if not len(self.size):
            return 0.0
        across = np.maximum(0, np.maximum(box.x0 - self.end, self.start - box.x1))
        up = np.maximum(0, np.maximum(box.y0 - self.middle, self.middle - box.y1))
        return float(np.median(self.size[np.argsort(np.hypot(across, up))[:30]]))

    def lines_starting(self, box: Box, em: float) -> tuple[int, int]:
        """How many lines of words start where a box does: nearby, and on the whole page."""
        outside = (self.middle < box.y0) | (self.middle > box.y1)
        rows: dict[int, float] = {}
        for index in np.flatnonzero(outside & (np.abs(self.start - box.x0) < _SAME_START * em))[:50].tolist():
            line = np.abs(self.middle - self.middle[index]) < _SAME_START * em
            offsets = self.start[line] - self.start[index]
            if (
                not ((offsets < -WORD_GAP_EMS * em) & (offsets > -2 * em)).any()
                and ((offsets >= 0) & (offsets < 4 * em)).sum() >= 4
            ):
                rows[round(self.middle[index] / em)] = max(box.y0 - self.middle[index], self.middle[index] - box.y1)
        return sum(distance < _NEARBY * em for distance in rows.values()), len(rows)


def from_glyphs(glyphs: Iterable[Glyph]) -> dict[Frame, NearbyText]:
    by_frame: dict[Frame, list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        if not glyph.blank and glyph.run.size > 0:
            by_frame[glyph.run.frame].append(glyph)
    return {
        frame: NearbyText([(g.start, g.end, g.middle[1], g.run.size) for g in own], [g.text or "\ufffd" for g in own])
        for frame, own in by_frame.items()
    }


def from_pixels(raster: Raster, point: float, frame: Frame, patches: Iterable[Box]) -> NearbyText:
    ink = ink_of(raster.pixels)
    for box in patches:
        ink[raster.window(box.grown(1 / raster.scale))] = 0
    left, top, width, height = letter_boxes(ink, point, sideways=frame.sin != 0).T
    along, across = (width, height) if frame.sin == 0 else (height, width)
    to_frame = multiply(invert(raster.from_page) or raster.from_page, frame.from_page)
    (x0, y0), (x1, y1) = apply(to_frame, left, top), apply(to_frame, left + width, top + height)
    rows = np.stack(
        [np.minimum(x0, x1), np.maximum(x0, x1), (y0 + y1) / 2, _EMS_PER_LETTER_HEIGHT * np.abs(y1 - y0)], axis=1
    )
    return NearbyText(rows, [UNREAD * max(1, count) for count in (along / across).round().astype(int).tolist()])


class PageText:
    def __init__(self, renderer: Renderer, unseen: Unseen, candidates: Sequence[Candidate]) -> None:
        self.renderer, self.page, self.unseen, self.candidates = renderer, renderer.page, unseen, candidates

    @cached_property
    def is_scan(self) -> bool:
        """Whether pictures fill a page that is no slide, with next to no live text on them."""
        page = self.page
        width, height = (page.box.width, page.box.height)[:: -1 if self.renderer.sideways else 1]
        slide = any(abs(width / height - shape) < _SAME_SHAPE for shape in _SCREENS)
        filled = sum(each.box.clipped(page.box).area for each in page.images) > SCAN_PAGE_SHARE * page.box.area
        live = (len(run.glyphs) for run in page.runs if not self.unseen.stands_for_print(run))
        return filled and not slide and sum(live) < MOST_STAMP_GLYPHS

    def around(self, candidate: Candidate) -> tuple[Frame, NearbyText]:
        """The direction of the print at a mark, and all of the page's print that runs that way."""
        own = [glyph.run for glyph in (*candidate.hidden, *candidate.label)]
        reach = min(_AROUND * min(candidate.box.width, candidate.box.height), _FARTHEST / self.page.unit)
        runs = [run for run in self.page.run_index.near(candidate.box.grown(reach)) if not run.empty]
        if self._is_in_pixels(candidate, own, runs):
            return self._blots
        frames = [run.frame for run in own[:1] or runs if own or run.frame in self._text]
        commonest = max(self._text, key=lambda frame: len(self._text[frame].texts), default=UPRIGHT)
        frame = max(frames, key=frames.count, default=commonest)
        return frame, self._text.get(frame) or NearbyText([], [])

    def _is_in_pixels(self, candidate: Candidate, own: list[Run], runs: list[Run]) -> bool:
        near = self.page.image_index.near(candidate.box)
        if not (
            candidate.burned
            or any(p is not candidate.patch.image and p.box.area > 2 * candidate.box.area for p in near)
        ):
            return False
        if candidate.kind is Kind.BLANK and self.is_scan:  # only the pixels can say that a scan's line is visible
            return True
        others = (len(run.glyphs) for run in runs if run not in own or len(run.glyphs) > len(own) + _SPARE_GLYPHS)
        return sum(others) < _SCANT_TEXT or (candidate.burned and not any(map(self.unseen.stands_for_print, runs)))

    @cached_property
    def _text(self) -> dict[Frame, NearbyText]:
        left_out = {*self.unseen.text.unseen, *self.unseen.text.blocks}
        left_out |= {
            glyph
            for candidate in self.candidates
            for glyph in (*candidate.patch.blocks, *candidate.label * candidate.has_exemption_label)
        }
        return from_glyphs(glyph for run in self.page.runs for glyph in run.glyphs if glyph not in left_out)

    @cached_property
    def _blots(self) -> tuple[Frame, NearbyText]:
        frame, raster = _SIDEWAYS if self.renderer.sideways else UPRIGHT, self.renderer.render_images_only
        filled = (
            candidate
            for candidate in self.candidates
            if not candidate.patch.freehand and (candidate.burned or not candidate.patch.hollow)
        )
        boxes = (candidate.box for candidate in filled if candidate.box.area < PANEL * self.page.box.area)
        return frame, from_pixels(raster, raster.scale / self.page.unit, frame, boxes)
