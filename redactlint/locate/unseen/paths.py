"""Find the subpaths that the page looks the same without."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from operator import sub
from typing import Any

import numpy as np

from redactlint.locate.unseen.render_diff import UNCHANGED_LEVELS
from redactlint.pdf.drawing.display_list import DisplaySubpath, PageObject
from redactlint.pdf.drawing.opencv import cv2
from redactlint.pdf.drawing.raster import Raster
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Path, Subpath

FEWEST_VERTICES = 14  # vertices: fewer make a corner of a frame, a tick or a dot, not a letter or a drawing
_STYLE_PASSES = 3
_MOST_CONFIRMATIONS = 3
_SPECK_POINTS = 1.0  # a smaller subpath may be lost between pixels, and still show on paper
_MOST_SEGMENTS = 20_000
_SAME_EDGE_UNITS = 0.02  # by which the two readers may differ


def find_unseen_paths(renderer: Renderer, paths: list[PageObject]) -> dict[PageObject, list[DisplaySubpath]]:
    """Paths of different styles are left out in different passes, to test a drawing apart from what lies over it."""
    box = Box.joining(path.box for path in paths).grown(2).clipped(renderer.display.box)
    test = _RenderTest(renderer, box)
    by_style = groupby(paths, lambda path: (path.colour, path.filled, round(path.line_width(), 1)))
    styles = [list(same) for _, same in by_style]
    found: dict[PageObject, list[DisplaySubpath]] = {}
    for turn in range(_STYLE_PASSES):
        found |= test.unchanged({path: None for same in styles[turn::_STYLE_PASSES] for path in same})
    # Two paths may cancel out, or stand in for each other, so confirm by leaving out all that was found at once.
    for _ in range(_MOST_CONFIRMATIONS):
        whole = {path for path, pieces in found.items() if test.is_whole(path, pieces)}
        confirmed = test.unchanged({path: found[path] for path in whole})
        confirmed = {path: pieces for path, pieces in confirmed.items() if test.is_whole(path, pieces)}
        partial = {path: pieces for path, pieces in found.items() if path not in whole}
        if len(confirmed) == len(whole):
            found = confirmed | test.unchanged(partial, also=whole)
            return found if sum(map(vertices_in, found.values())) >= FEWEST_VERTICES else {}
        found = confirmed | partial
    return {}


def interpreted_subpaths(
    renderer: Renderer, unseen: dict[PageObject, list[DisplaySubpath]]
) -> Iterator[tuple[Path, Subpath]]:
    for each, pieces in unseen.items():
        if isinstance(path := renderer.records.get(each), Path):
            boxes = BoxIndex((piece.box, piece.box) for piece in pieces)
            for subpath in path.subpaths:
                near = boxes.near(subpath.box.grown(_SAME_EDGE_UNITS))
                if any(max(map(abs, map(sub, box, subpath.box))) < _SAME_EDGE_UNITS for box in near):
                    yield path, subpath


def vertices_in(pieces: Iterable[DisplaySubpath]) -> int:
    return sum(len(piece.points) for piece in pieces if not piece.plain)


class _RenderTest:
    def __init__(self, renderer: Renderer, box: Box) -> None:
        self.renderer, self.box = renderer, box
        self.shown = renderer.draw(box, renderer.scale) if box.area else None
        self._counts: dict[PageObject, int] = {}

    def is_whole(self, path: PageObject, pieces: list[DisplaySubpath]) -> bool:
        return len(pieces) == self._counts[path]

    def unchanged(
        self, paths: dict[PageObject, list[DisplaySubpath]] | dict[PageObject, None], also: Collection[PageObject] = ()
    ) -> dict[PageObject, list[DisplaySubpath]]:
        """The subpaths in whose boxes nothing changes when all the paths are left out. None means all of a path's."""
        if not paths:
            return {}
        changes = self.shown and replace(self.shown, pixels=cv2.integral(self._changed(self.shown, [*paths, *also])))
        found, speck = {}, _SPECK_POINTS / self.renderer.display.unit
        for path, pieces in paths.items():
            still = not _any_in(changes, path.box.clipped(path.clip.box))
            if still and max(path.box.width, path.box.height) < speck:
                continue
            if pieces is None and (still or 8 < path.segments() < _MOST_SEGMENTS):
                pieces = path.subpaths()
                self._counts[path] = len(pieces)
            if pieces and not still:
                half = path.line_width()
                sized = (piece for piece in pieces if max(piece.box.width, piece.box.height) >= speck)
                pieces = [p for p in sized if not _any_in(changes, p.box.grown(half).clipped(path.clip.box))]
            if pieces and vertices_in(pieces):
                found[path] = pieces
        return found

    def _changed(self, shown: Raster, leaving: list[PageObject]) -> Any:
        """1 where a pixel changes."""
        without = self.renderer.draw(self.box, self.renderer.scale, leaving=leaving)
        return (shown.difference(without, overwrite=True).pixels > UNCHANGED_LEVELS).view(np.uint8)


def _any_in(sums: Raster | None, box: Box) -> bool:
    """Whether any pixel changed in a box, or within a pixel of it. `sums` is the integral image of the changes."""
    if sums is None or box.empty:
        return False
    rows, columns = sums.window(box.grown(1.5 / sums.scale))
    table, (height, width) = sums.pixels, sums.pixels.shape
    top, bottom = min(rows.start, height - 1), min(rows.stop, height - 1)
    left, right = min(columns.start, width - 1), min(columns.stop, width - 1)
    return bool(table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left])
