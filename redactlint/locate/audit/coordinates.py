"""List the coordinates that a file gives on a page: of paths, clips, images, annotations, destinations and so on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from redactlint.locate.lines.line import Line
from redactlint.pdf import objects
from redactlint.pdf.geometry import Box, Point, apply
from redactlint.pdf.parts.destinations import Destination
from redactlint.pdf.parts.structure import attributes_of, elements_of
from redactlint.pdf.reading import annots
from redactlint.pdf.reading.model import Subpath

if TYPE_CHECKING:
    from redactlint.locate.survey import PageSurvey

DESTINATION = "a link's destination"
_DESTINATION_REACH_EMS = (1.0, 0.5, 2.0, 2.0)  # before, below, after and above a line: producers leave room there


class Position(NamedTuple):
    what: str
    point: Point
    whole: Box  # the bounding box of the object that the point belongs to
    shape: Subpath | None = None


def positions_in(survey: PageSurvey, area: Box) -> Iterator[Position]:
    """Every position in an area, except those of visible glyphs."""
    for what, points, shape in _outlines(survey, area):
        whole = Box.around(points)
        yield from (Position(what, point, whole, shape) for point in points if area.holds(point))


def _outlines(survey: PageSurvey, area: Box) -> Iterator[tuple[str, list[Point], Subpath | None]]:
    page = survey.page
    for path, subpath in page.subpath_index.near(area):
        if not path.stream.annotation:
            yield "an underline or a box", subpath.points, subpath
    for clip in (clip for clip in page.clips if clip.path is None or clip.path.box.meets(area)):
        outlines = [each.points for each in clip.path.subpaths] if clip.path else [list(clip.box.corners)]
        yield from (("a clip", points, None) for points in outlines)
    yield from (("a picture", list(image.box.corners), None) for image in page.image_index.near(area))
    for annotation in (each for each in page.annotation_index.near(area) if each.subtype != "/Popup"):
        what = "a link's rectangle" if annotation.subtype == "/Link" else "a note or a field"
        yield from ((what, list(corners), None) for corners in (annotation.box.corners, *annots.regions(annotation)))
    runs = page.run_index.near(area)
    for item in (*runs, *(path for path, _ in page.subpath_index.near(area))):
        yield "a move in the page's content", [item.ctm[4:]], None
    for run in (run for run in runs if run.empty):
        yield "an empty run of text", [apply(run.frame.to_page, x, run.baseline) for x in (run.start, run.end)], None
    for tag in dict.fromkeys(tag for run in runs for tag in run.context.tags):
        holders = [each for element in elements_of(survey.document.pdf, tag) for each in attributes_of(element)]
        boxes = (objects.box(objects.entry(holder, "/BBox")) for holder in (tag.properties, *holders))
        yield from (("a tag's bounding box", list(box.corners), None) for box in boxes if box)
    yield from ((DESTINATION, [each.point], None) for each in survey.destinations)


def destinations_at(survey: PageSurvey, line: Line) -> Iterator[tuple[Destination, Point]]:
    """The destinations that lead to a line, each with its point in the line's frame."""
    before, below, after, above = (ems * line.size for ems in _DESTINATION_REACH_EMS)
    area = Box(line.start - before, line.baseline - below, line.end + after, line.baseline + above)
    for destination in survey.destinations:
        if area.holds(point := apply(line.frame.from_page, *destination.point)):
            yield destination, point
