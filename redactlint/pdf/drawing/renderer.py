"""Ask the pixels: a glyph is hidden when the page looks the same with it as without it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from redactlint.pdf.colour import Colour
from redactlint.pdf.drawing.display_list import DisplayList, PageObject
from redactlint.pdf.drawing.raster import Raster, render, without
from redactlint.pdf.geometry import Box, Point, apply
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Glyph, Page, Picture, Run

_PIXELS_PER_EM = 16
_MOST_REGIONS = 24
_MOST_PASSES = 12
_SAME_ORIGIN = 0.25
_OVERVIEW_SCALE = 1.0
_INK = 48
"""Grey levels by which print differs from its paper, at the least, in the overview."""


class Probe(NamedTuple):
    """Where on the page to look for a glyph's ink."""

    glyph: Glyph
    box: Box


class Renderer:
    """Renders parts of one page with and without chosen records of its model."""

    def __init__(self, display: DisplayList, interpret: Callable[[], Page]) -> None:
        self.display, self._interpret = display, interpret

    @cached_property
    def page(self) -> Page:
        """The model, which is made only once something needs it."""
        return self._interpret()

    def contrasts(self, probes: Sequence[Probe]) -> dict[Glyph, int]:
        """How far, from 0 to 255, each glyph changes the page. Those that PDFium has no object for are left out."""
        by_run: dict[Run, list[Probe]] = defaultdict(list)
        for probe in probes:
            by_run[probe.glyph.run].append(probe)
        things = {run: found for run in by_run if (found := self._text_objects(run))}
        contrasts: dict[Glyph, int] = {}
        for runs in _apart({run: by_run[run] for run in things}):
            regions = list(self._regions([probe for run in runs for probe in by_run[run]]))
            with_them = [render(self.display.page, box, scale) for box, scale, _ in regions]
            with without(thing for run in runs for thing in things[run]):
                for shown, (box, scale, inside) in zip(with_them, regions, strict=True):
                    change = shown.difference(render(self.display.page, box, scale))
                    contrasts |= {probe.glyph: int(change.crop(probe.box).max(initial=0)) for probe in inside}
        return contrasts

    def look(self, box: Box, scale: float = 2.0) -> Raster:
        """Part of the page as it is shown, in grey."""
        return render(self.display.page, box, scale, grey=True)

    @cached_property
    def overview(self) -> Raster:
        """The whole page in grey, coarsely. Print need only be told from paper where there is text to compare."""
        display = self.display
        return render(display.page, display.box, _OVERVIEW_SCALE, grey=True, annotations=False, rough=not display.texts)

    def looks_blank(self, box: Box) -> bool:
        """Whether a part of the page is of one tone."""
        pixels = self.overview.crop(box)
        return bool(pixels.size) and float(np.ptp(np.percentile(pixels, (2, 98)))) < _INK

    def looks_printed(self, box: Box) -> bool:
        """Whether a part of the page is mostly of one tone, with marks on it, as print on paper is."""
        pixels = self.overview.crop(box)
        if not pixels.size:
            return False
        paper = int(np.percentile(pixels, 75))
        edges = np.abs(np.diff(pixels.astype(np.int16), axis=1)).max(initial=0)
        return bool(edges > _INK / 2) and float((pixels > paper - 25).mean()) > 0.4

    def is_plain(self, picture: Picture, box: Box) -> bool:
        """Whether a picture is all of one colour."""
        if box.empty or max(picture.pixels) == 1:
            return not box.empty
        raster = self.look(box, 1.0) if picture.layer.annotation else self.picture_alone(picture, box, 1.0)
        pixels = raster.pixels[:-1, :-1]
        return bool(pixels.size) and int(np.ptp(pixels)) < _INK / 2

    def colour_of(self, box: Box) -> Colour:
        """The colour that most of a box shows."""
        blue, green, red = np.median(render(self.display.page, box, 1.0).pixels.reshape(-1, 4), axis=0)[:3]
        levels = tuple(round(float(level) / 255, 1) for level in (red, green, blue))
        return levels[:1] if len(set(levels)) == 1 else levels

    def picture_alone(self, picture: Picture, box: Box, scale: float) -> Raster:
        """Part of one picture, in grey, with all that lies over and under it left out."""
        own = self._picture_objects(picture)
        with without(thing for thing in self._index.near(box.grown(1)) if thing not in own):
            return render(self.display.page, box, scale, grey=True, annotations=False)

    @cached_property
    def _index(self) -> BoxIndex[PageObject]:
        display = self.display
        return BoxIndex((thing.box, thing) for thing in (*display.texts, *display.paths, *display.pictures))

    @cached_property
    def _origins(self) -> BoxIndex[PageObject]:
        return BoxIndex((Box(*(origin := thing.origin()), *origin), thing) for thing in self.display.texts)

    def _text_objects(self, run: Run) -> list[PageObject]:
        """PDFium makes one object for each showing operator, placed at its first glyph."""
        if run.layer.annotation:
            return []
        origin = _origin(run)
        spot = Box(*origin, *origin).grown(_SAME_ORIGIN)
        things = self._origins.near(spot)
        if len(things) > 1:
            rivals = [other for other in self.page.run_index.near(spot) if not other.empty]
            rivals = [other for other in rivals if not other.layer.annotation and spot.holds(_origin(other))]
            if len(rivals) == len(things) and run in rivals:
                return [things[rivals.index(run)]]
        return things

    def _picture_objects(self, picture: Picture) -> list[PageObject]:
        def alike(box: Box) -> bool:
            return math.dist(box, picture.box) < 1

        things = [thing for thing in self.display.pictures if alike(thing.box)]
        rivals = [other for other in self.page.pictures if alike(other.box) and not other.layer.annotation]
        return [things[rivals.index(picture)]] if len(rivals) == len(things) and picture in rivals else things

    def _regions(self, probes: list[Probe]) -> Iterator[tuple[Box, float, list[Probe]]]:
        """Strips of the page that hold the probes, each with a scale at which its smallest glyph is legible."""
        strips: list[list[Probe]] = []
        top = -math.inf
        for probe in sorted(probes, key=lambda probe: probe.box.y0):
            if probe.box.y0 > top:
                strips.append([])
            strips[-1].append(probe)
            top = max(top, probe.box.y1)
        together = math.ceil(len(strips) / _MOST_REGIONS)
        for start in range(0, len(strips), together):
            inside = [probe for strip in strips[start : start + together] for probe in strip]
            smallest = max(2.0, min(probe.glyph.run.size for probe in inside))
            yield Box.joining(probe.box for probe in inside).grown(1), _PIXELS_PER_EM / min(smallest, 16), inside


def _origin(run: Run) -> Point:
    return apply(run.frame.to_page, run.glyphs[0].start, run.baseline + run.lift)


def _apart(probes: dict[Run, list[Probe]]) -> Iterable[Collection[Run]]:
    """Share runs among passes so that, within one, no run's ink lies where another's is looked for."""
    index = BoxIndex((run.box, run) for run in probes)
    spots = {run: Box.joining(probe.box for probe in found).grown(-0.1 * run.size) for run, found in probes.items()}
    passes: dict[Run, int] = {}
    for run in probes:
        near = [other for other in index.near(run.box) if other in passes]
        taken = {passes[other] for other in near if other.box.meets(spots[run]) or run.box.meets(spots[other])}
        passes[run] = next((number for number in range(_MOST_PASSES) if number not in taken), 0)
    groups: dict[int, list[Run]] = defaultdict(list)
    for run, number in passes.items():
        groups[number].append(run)
    return groups.values()
