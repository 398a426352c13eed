"""Overwrite the image pixels and remove the paths that lie under marks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from redactlint.locate.covered.graphics import CoveredGraphics
from redactlint.locate.marks.model import Mark
from redactlint.locate.survey import UnseenPart
from redactlint.pdf.drawing.areas import Area, area_of
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Image, Path, Segment, Subpath
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.overwrite_images import overwritten

_BLUR_POINTS = 0.5  # by which a mark's raster copy may bleed beyond its box


def erase_graphics(
    editor: PageEditor, covered_graphics: Sequence[CoveredGraphics], parts: Sequence[UnseenPart], moved: Iterable[Mark]
) -> Iterator[Box]:
    """Yields the areas whose appearance is meant to change: pending marks, faint print, and raster copies of marks.

    A mark's raster copy, in the image beneath it, is erased with the pixels that the mark covers. It is also erased
    if the mark is `moved`, since it would keep the old width.
    """
    areas: dict[Image, list[Area]] = defaultdict(list)
    paths: dict[tuple[Path, Subpath], list[Mark]] = defaultdict(list)
    for found in covered_graphics:
        for image, area in found.images.items():
            areas[image].append(area)
            if found.mark.pending:  # a pixel that the mark's edge cuts is overwritten whole
                pixel = max(image.box.width / image.pixels[0], image.box.height / image.pixels[1])
                yield found.mark.box.grown(2 * pixel)
        if found.faint or found.mark.pending:
            yield found.mark.box
        for shape in found.paths:
            paths[shape].append(found.mark)
    for mark in dict.fromkeys([*moved, *(found.mark for found in covered_graphics if found.images)]):
        if mark.raster_copy:
            yield (raster_copy := mark.raster_copy.grown(_BLUR_POINTS))
            for image in editor.page.image_index.near(raster_copy):
                if image.order < mark.patch.begun and not mark.reach.contains(image.box):
                    areas[image].append(area_of(image, raster_copy.corners, generous=True))
    for part in parts:
        areas[part.use].append(Area(part.region))
    for image, inside in areas.items():
        editor.replace_image(image, overwritten(editor.document.pdf, image, inside))
    for (path, subpath), marks in paths.items():
        segments = [] if any(mark.box.grown(1).contains(subpath.box) for mark in marks) else subpath.segments
        for mark in marks:
            segments = _straightened(segments, mark)
        if len(segments) < 2:
            editor.delete_subpath(path, subpath)
        else:
            editor.reshape_subpath(path, subpath, segments)


def _straightened(segments: list[Segment], mark: Mark) -> list[Segment]:
    """Replace each series of segments within a mark by one straight line, which changes nothing outside the mark."""
    frame = mark.patch.frame
    box = mark.patch.within(frame).grown(0.5 if mark.pending else 0.0)
    within = [not segment.points or box.contains(frame.box_of(segment.points)) for segment in segments]
    if all(within):
        return []
    kept: list[Segment] = []
    pen_inside = cutting = False
    for segment, inside in zip(segments, within, strict=True):
        cut = inside and pen_inside and bool(segment.points)
        if cut and cutting:
            kept.pop()
        kept.append(Segment("l", segment.points[-1:]) if cut else segment)
        cutting = cut
        pen_inside = box.contains(frame.box_of(segment.points[-1:])) if segment.points else False
    return kept
