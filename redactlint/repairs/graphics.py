"""Overwrite the pixels and remove the art that lie under marks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from redactlint.locate.marks.graphics import Buried, frame_of
from redactlint.locate.marks.mark import Mark
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Path, Picture, Segment, Subpath
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.images import Region, overwritten


def erase_graphics(editor: PageEditor, buried: Sequence[Buried]) -> Iterator[Box]:
    """Yields the areas whose look may change: a pixel that a mark's edge cuts goes whole."""
    regions: dict[Picture, list[Region]] = defaultdict(list)
    art: dict[tuple[Path, Subpath], list[Mark]] = defaultdict(list)
    for found in buried:
        yield found.mark.box
        for picture in found.pictures:
            regions[picture].append(Region(found.mark.cover.corners, keep_tone=found.faint))
            yield found.mark.box.grown(2 * max(picture.box.width, picture.box.height) / min(picture.pixels))
        for shape in found.art:
            art[shape].append(found.mark)
    for picture, inside in regions.items():
        editor.replace_picture(picture, overwritten(editor.document.pdf, picture, inside))
    for (path, subpath), marks in art.items():
        segments = subpath.segments
        for mark in marks:
            segments = _short_cut(segments, mark)
        if len(segments) < 2:
            editor.delete_subpath(path, subpath)
        else:
            editor.reshape_subpath(path, subpath, segments)


def _short_cut(segments: list[Segment], mark: Mark) -> list[Segment]:
    """Replace each stretch that stays within a mark by a straight line, which changes nothing outside the mark."""
    frame, box = frame_of(mark)
    box = box.grown(0.5)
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
