"""Overwrite the pixels and remove the art that lie under marks."""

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

_BLUR = 0.5
"""Points."""


def erase_graphics(
    editor: PageEditor, covered_graphics: Sequence[CoveredGraphics], parts: Sequence[UnseenPart], moved: Iterable[Mark]
) -> Iterator[Box]:
    """Yields the areas whose look is meant to change: under a `/Redact`, within a marker's stroke, and at a coat.

    A mark's coat goes with what is under the mark. It goes too if the mark is `moved`, or it would keep the old width.
    """
    areas: dict[Image, list[Area]] = defaultdict(list)
    art: dict[tuple[Path, Subpath], list[Mark]] = defaultdict(list)
    for found in covered_graphics:
        for image, area in found.images.items():
            areas[image].append(area)
            if found.mark.pending:  # a pixel that its edge cuts goes whole
                yield found.mark.box.grown(
                    2 * max(image.box.width / image.pixels[0], image.box.height / image.pixels[1])
                )
        yield from [found.mark.box] * (found.faint or found.mark.pending)
        for shape in found.paths:
            art[shape].append(found.mark)
    for mark in dict.fromkeys([*moved, *(found.mark for found in covered_graphics if found.images)]):
        if mark.raster_copy:
            yield (raster_copy := mark.raster_copy.grown(_BLUR))
            for image in editor.page.image_index.near(raster_copy):
                if image.order < mark.patch.begun and not mark.reach.contains(image.box):
                    areas[image].append(area_of(image, raster_copy.corners, generous=True))
    for part in parts:
        areas[part.use].append(Area(part.region))
    for image, inside in areas.items():
        editor.replace_image(image, overwritten(editor.document.pdf, image, inside))
    for (path, subpath), marks in art.items():
        segments = [] if any(mark.box.grown(1).contains(subpath.box) for mark in marks) else subpath.segments
        for mark in marks:
            segments = _short_cut(segments, mark)
        if len(segments) < 2:
            editor.delete_subpath(path, subpath)
        else:
            editor.reshape_subpath(path, subpath, segments)


def _short_cut(segments: list[Segment], mark: Mark) -> list[Segment]:
    """Replace each stretch that stays within a mark by a straight line, which changes nothing outside the mark."""
    frame = mark.patch.frame
    box = mark.patch.within(frame).grown(0.5 if mark.pending else 0.0)
    within = [not segment.points or box.contains(frame.box_of(segment.points)) for segment in segments]
    if all(within):
        return []
    kept: list[Segment] = []
    pen_inside = cutting = False
    for segment, inside in zip(segments, within, strict=True):
        if inside and pen_inside and segment.points:
            kept[len(kept) - cutting :] = [Segment("l", segment.points[-1:])]
        else:
            kept.append(segment)
        cutting = inside and pen_inside and bool(segment.points)
        pen_inside = box.contains(frame.box_of(segment.points[-1:])) if segment.points else False
    return kept
