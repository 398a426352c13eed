"""Move links, text markup and destinations with the words that they point at."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import pikepdf

from redactlint.locate.audit.coordinates import destinations_at
from redactlint.locate.survey import PageSurvey
from redactlint.pdf import objects, syntax
from redactlint.pdf.geometry import Box, Frame, Point, apply
from redactlint.pdf.reading import annots
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.model import ASCENT_EMS, DESCENT_EMS
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.remove.annotations import TEXT_BOUND_SUBTYPES
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.text.model import Block
from redactlint.repairs.text.span_map import GlyphSpan, SpanMap

_SNAP_EMS = 0.45  # an annotation's end this near a glyph's edge is taken to be at it
_PLACE_KEYS = frozenset({"/Rect", "/QuadPoints", "/StructParent", "/P", "/NM", "/AP", "/Popup"})

Quad = tuple[Point, ...]
Marked = GlyphSpan[tuple[Annotation, Quad]]


def marked_text(editor: PageEditor, block: Block, span_map: SpanMap) -> Iterator[Marked]:
    """A span for each quadrilateral of the links and text markup annotations on a block's words."""
    marking = {mark.patch.annotation for gap in block.gaps for mark in gap.marks}
    for line in block.lines:
        for each in editor.page.annotation_index.near(line.band.transformed(line.frame.to_page)):
            if each.subtype not in TEXT_BOUND_SUBTYPES or each in editor.dropped or each in marking:
                continue
            each.box = objects.box(each.obj.get("/Rect")) or each.box
            style = pikepdf.Dictionary({k: v for k, v in objects.entries(each.obj) if k not in _PLACE_KEYS}).unparse()
            for quad in annots.regions(each):
                box = line.frame.box_of(quad)
                on_line = box.height < 2.2 * line.size and box.y0 < line.baseline + line.size / 4 < box.y1
                if on_line and (span := span_map.span((each, quad), style, line, box, _SNAP_EMS)):
                    yield span


def has_tagged_link(editor: PageEditor, block: Block) -> bool:
    """Whether a link of several words has a place in the structure tree, which shows if a line had broken within it."""
    span_map = SpanMap(block)
    spans = span_map.joined(marked_text(editor, block, span_map))
    tagged = (span for span in spans if "/StructParent" in span.owners[0][0].obj)
    return any(placed.stretches for span in tagged for _, placed in block.items[span.first + 1 : span.last + 1])


def move_annotations(editor: PageEditor, block: Block, span_map: SpanMap) -> None:
    frame, size = block.lines[0].frame, block.layouts[0].line.size
    replaced: dict[Annotation, dict[Quad, list[Quad]]] = {}
    for span in span_map.joined(marked_text(editor, block, span_map)):
        if block.reflowed:  # a producer rounds the heights differently on each line, which would show the old lines
            span.low, span.high = -DESCENT_EMS * size, (ASCENT_EMS + 0.1) * size
        quads = [frame.corners_of(box) for box in span_map.boxes(span)]
        for annotation, quad in span.owners:
            replaced.setdefault(annotation, {})[quad], quads = quads, []
    for annotation, new in replaced.items():
        obj = annotation.obj
        quads = [each for quad in annots.regions(annotation) for each in new.get(quad, [quad])]
        if not quads:
            editor.remove_annotation(annotation)
            continue
        obj["/Rect"] = _array(Box.around(point for quad in quads for point in quad))
        plain = annotation.subtype == "/Link" and len(quads) == 1 and (frame.square or "/QuadPoints" not in obj)
        if not plain:
            upper_first = (_upper_first(quad, frame) for quad in quads)
            obj["/QuadPoints"] = _array(v for a, b, c, d in upper_first for point in (a, b, d, c) for v in point)
        elif "/QuadPoints" in obj:
            del obj["/QuadPoints"]
        if "/AP" in obj:  # viewers draw these subtypes themselves
            del obj["/AP"]


def _upper_first(quad: Quad, frame: Frame) -> Quad:
    return quad if apply(frame.from_page, *quad[0])[1] > apply(frame.from_page, *quad[-1])[1] else quad[::-1]


def move_destinations(survey: PageSurvey, block: Block) -> None:
    """Move each destination that points into a block to the block's start."""
    first = block.layouts[0]
    frame = first.line.frame
    for line in block.lines:
        for destination, (x, y) in list(destinations_at(survey, line)):
            opens = x < line.start + 1 and line is block.lines[0]
            if not (opens and (block.align is Align.LEFT or block.reflowed)):
                height = first.baseline + first.line.size if block.reflowed else y
                destination.move_to(apply(frame.to_page, block.ends[0], height))


def _array(values: Iterable[float]) -> pikepdf.Object:
    return pikepdf.Object.parse(b"[" + syntax.reals(values, 3) + b"]")
