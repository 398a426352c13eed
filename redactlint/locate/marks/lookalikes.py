"""Boxes beside text that are no redactions: table cells, chart bars, legends, check boxes and form fields."""

from __future__ import annotations

from collections import defaultdict

from redactlint.locate.unseen.covers import Cover
from redactlint.locate.wording import spell
from redactlint.pdf.colour import distance
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import Page


class Lookalikes:
    def __init__(self, page: Page, covers: list[Cover]) -> None:
        self._page = page
        self._by_size: dict[tuple[int, int], list[Cover]] = defaultdict(list)
        self._by_foot: dict[tuple[bool, int, int], list[Cover]] = defaultdict(list)
        self._charts: dict[tuple[bool, int, int], bool] = {}
        self._legends: dict[tuple[int, int], bool] = {}
        for cover in covers:
            if cover.colour is not None and not cover.white:
                self._by_size[_size(cover)].append(cover)
                for level in (True, False):
                    self._by_foot[_foot(cover, level)].append(cover)

    def is_field(self, cover: Cover) -> bool:
        widgets = (each for each in self._page.annotations if each.subtype == "/Widget" and each.shown)
        return not cover.dark and any(cover.box.share_in(widget.box) > 0.5 for widget in widgets)

    def is_swatch(self, cover: Cover) -> bool:
        """One of several boxes of one size in different colours."""
        key = _size(cover)
        if key not in self._legends:
            colours = [other.colour for other in self._by_size[key] if other.colour]
            self._legends[key] = any(distance(colour, colours[0]) > 0.1 for colour in colours)
        return self._legends[key]

    def is_bar(self, cover: Cover) -> bool:
        """One of several bars of one thickness that grow from one axis and lead up to no words."""
        for level in (True, False):
            key = _foot(cover, level)
            if key not in self._charts:
                self._charts[key] = self._is_chart(self._by_foot[key], level)
            if self._charts[key]:
                return True
        return False

    def is_cell(self, cover: Cover, frame: Frame) -> bool:
        """Whether rules or other cells run along two opposite sides of it and on beyond."""
        box = cover.within(frame)
        own = {subpath for _, subpath in cover.shapes}
        sides = set()
        for _, subpath in self._page.subpath_index.near(cover.box.grown(2)):
            other = subpath.box.transformed(frame.from_page)
            if subpath in own or box.grown(1.6).contains(other) or other.contains(box.grown(2)):
                continue
            if other.y0 < box.y0 + 1 and other.y1 > box.y1 - 1:
                sides |= {f"x{i}" for i in (0, 2) if min(abs(other.x0 - box[i]), abs(other.x1 - box[i])) < 1.2}
            if other.x0 < box.x0 + 1 and other.x1 > box.x1 - 1 and other.height < 2.5:
                sides |= {f"y{i}" for i in (1, 3) if abs(other.centre[1] - box[i]) < 1.5}
        return {"x0", "x2"} <= sides or ({"y1", "y3"} <= sides and len(sides) > 2)

    def _is_chart(self, bars: list[Cover], level: bool) -> bool:
        lengths = {round(bar.box.width if level else bar.box.height) for bar in bars}
        if len(lengths) < 2:
            return False
        if not level:
            return True
        beside = [(self._beside(bar.box, -1), self._beside(bar.box, 1)) for bar in bars[:12]]
        if any(before.endswith(":") or sum(map(str.isalpha, after)) > 3 for before, after in beside):
            return False
        valued = sum(any(map(str.isdigit, after)) for _, after in beside)
        labelled = sum(bool(before) for before, _ in beside)
        return valued >= 2 or (labelled >= 3 and not valued) or not all(bar.dark for bar in bars)

    def _beside(self, box: Box, side: int) -> str:
        reach = 3 * box.height
        x0, x1 = (box.x1, box.x1 + reach) if side > 0 else (box.x0 - 2 * reach, box.x0)
        return spell(self._page.glyphs_in(Box(x0, box.y0, x1, box.y1))).strip()


def _size(cover: Cover) -> tuple[int, int]:
    return (round(cover.box.width * 4), round(cover.box.height * 4))


def _foot(cover: Cover, level: bool) -> tuple[bool, int, int]:
    box = cover.box
    return (level, round(box.x0), round(box.height)) if level else (level, round(box.y0), round(box.width))
