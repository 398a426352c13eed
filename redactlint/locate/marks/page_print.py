"""Which print to judge a patch by: the page's text, or the letters in the picture beneath it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from redactlint.locate.marks.lettering import Lettering, from_glyphs, from_pixels
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.unseen.page import Unseen
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import UPRIGHT, Frame
from redactlint.pdf.reading.model import Run

PANEL = 0.2
"""A patch over this share of the page is a ground for other things, and no neighbour to them."""
_SCAN, _STAMPED = 0.7, 200
"""The share of its page that a scan fills, and the most glyphs that a stamp or a header adds to it."""
_SCREENS, _SAME_SHAPE = (4 / 3, 16 / 10, 16 / 9), 0.012
_SCANT_TEXT, _SPARE_GLYPHS = 12, 4
"""With fewer glyphs than this around a patch on a picture, its print is sought in the pixels. Its own do not count."""
_AROUND, _FARTHEST = 3, 60.0
"""How far text may be from a patch to be around it: in the patch's thickness, and in points."""
_SIDEWAYS = Frame(0.0, 1.0)


class PagePrint:
    def __init__(self, renderer: Renderer, unseen: Unseen, marks: Sequence[Mark]) -> None:
        self.renderer, self.page, self.unseen, self.marks = renderer, renderer.page, unseen, marks

    @cached_property
    def is_scan(self) -> bool:
        """Whether pictures fill a page that is no slide, with next to no live text on them."""
        page = self.page
        width, height = (page.box.width, page.box.height)[:: -1 if self.renderer.sideways else 1]
        slide = any(abs(width / height - shape) < _SAME_SHAPE for shape in _SCREENS)
        filled = sum(each.box.clipped(page.box).area for each in page.pictures) > _SCAN * page.box.area
        live = (len(run.glyphs) for run in page.runs if not self.unseen.stands_for_print(run))
        return filled and not slide and sum(live) < _STAMPED

    def around(self, mark: Mark) -> tuple[Frame, Lettering]:
        """The direction of the print at a mark, and all of the page's print that runs that way."""
        own = [glyph.run for glyph in (*mark.hidden, *mark.label)]
        reach = min(_AROUND * min(mark.box.width, mark.box.height), _FARTHEST / self.page.unit)
        runs = [run for run in self.page.run_index.near(mark.box.grown(reach)) if not run.empty]
        if self._is_in_pixels(mark, own, runs):
            return self._blots
        frames = [run.frame for run in own[:1] or runs if own or run.frame in self._text]
        commonest = max(self._text, key=lambda frame: len(self._text[frame].texts), default=UPRIGHT)
        frame = max(frames, key=frames.count, default=commonest)
        return frame, self._text.get(frame) or Lettering([], [])

    def _is_in_pixels(self, mark: Mark, own: list[Run], runs: list[Run]) -> bool:
        near = self.page.picture_index.near(mark.box)
        if not (mark.burned or any(p is not mark.patch.picture and p.box.area > 2 * mark.box.area for p in near)):
            return False
        if mark.kind is Kind.BLANK and self.is_scan:  # only the pixels can say that a scan's line is visible
            return True
        others = (len(run.glyphs) for run in runs if run not in own or len(run.glyphs) > len(own) + _SPARE_GLYPHS)
        return sum(others) < _SCANT_TEXT or (mark.burned and not any(map(self.unseen.stands_for_print, runs)))

    @cached_property
    def _text(self) -> dict[Frame, Lettering]:
        left_out = {*self.unseen.text.unseen, *self.unseen.text.blocks}
        left_out |= {glyph for mark in self.marks for glyph in (*mark.patch.blocks, *mark.label * mark.coded)}
        return from_glyphs(glyph for run in self.page.runs for glyph in run.glyphs if glyph not in left_out)

    @cached_property
    def _blots(self) -> tuple[Frame, Lettering]:
        frame, look = _SIDEWAYS if self.renderer.sideways else UPRIGHT, self.renderer.look_of_pictures
        filled = (mark for mark in self.marks if not mark.patch.freehand and (mark.burned or not mark.patch.hollow))
        boxes = (mark.box for mark in filled if mark.box.area < PANEL * self.page.box.area)
        return frame, from_pixels(look, look.scale / self.page.unit, frame, boxes)
