"""Move what belongs to a line's words along with them, and drop what only kept their old measure."""

from __future__ import annotations

from collections.abc import Iterable

import pikepdf

from redactlint.locate.lines.line import Gap
from redactlint.pdf import objects, syntax
from redactlint.pdf.geometry import Box, apply
from redactlint.pdf.parts.structure import attributes_of, elements_of
from redactlint.pdf.reading import annots
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.model import CORE_HEIGHT, Clip, Path, Subpath, sides_of
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.anchor import hugs
from redactlint.repairs.typeset import Layout

FOLLOWING = frozenset({"/Link", "/Highlight", "/Underline", "/StrikeOut", "/Squiggly"})
_THIN = 0.2
_SNAP_DRAWN, _SNAP_ANNOTATED = 0.2, 0.45
"""Ems within which something's end is taken to be at a glyph's edge."""


class Followers:
    """Keeps the rectangles of a page's annotations up to date as one line after another moves."""

    def __init__(self, editor: PageEditor) -> None:
        self.editor, self.page = editor, editor.page
        self._users: dict[Clip, set[object]] | None = None

    def follow(self, layout: Layout) -> None:
        line = layout.line
        area = line.band.grown(0.3 * line.size).transformed(line.frame.to_page)
        for path, subpath in self.page.subpath_index.near(area):
            if not path.layer.annotation and not self.editor.is_deleted(path, subpath):
                self._move_drawing(layout, path, subpath)
        marking = {mark.patch.annotation for gap in line.gaps for mark in gap.marks}
        for annotation in self.page.annotations:
            if (
                annotation.subtype in FOLLOWING
                and annotation.box.meets(area)
                and annotation not in self.editor.dropped
                and annotation not in marking
            ):
                self._move_annotation(layout, annotation)
        self._drop_clips(layout)
        self._drop_bounding_boxes(layout)

    def _move_drawing(self, layout: Layout, path: Path, subpath: Subpath) -> None:
        """Underlines, strikes and highlights."""
        frame, size = layout.line.frame, layout.line.size
        box = frame.box_of(subpath.points)
        plain = len(set(subpath.points)) == 2 or subpath.corners() is not None
        moved = _moved(layout, box, _SNAP_DRAWN) if plain and box.height < 1.8 * size else None
        colour = path.fill if path.filled else path.stroke
        if moved is None:
            return
        if box.height < _THIN * size and colour is not None:
            # Drawn afresh, since producers often place a rule with a translation, which would keep its old start.
            half = max(path.line_width, 0.1) / 2 if path.stroked else 0.0
            corners = frame.corners_of(Box(moved.x0, moved.y0 - half, moved.x1, moved.y1 + half))
            self.editor.delete_subpath(path, subpath)
            self.editor.draw(b"/Artifact BMC q %b %b f Q EMC" % (syntax.colour(colour), syntax.polygon(corners)))
        elif box.y0 < layout.baseline + 0.1 * size and box.y1 > layout.baseline + CORE_HEIGHT * size:
            self.editor.reshape_subpath(path, subpath, sides_of(frame.corners_of(moved)))

    def _move_annotation(self, layout: Layout, annotation: Annotation) -> None:
        frame, obj = layout.line.frame, annotation.obj
        annotation.box = objects.box(obj.get("/Rect")) or annotation.box
        quads, changed = annots.regions(annotation), False
        for index, quad in enumerate(quads):
            box = frame.box_of(quad)
            on_line = box.height < 2.2 * layout.line.size and box.y0 < layout.baseline + layout.line.size / 4 < box.y1
            if on_line and (moved := _moved(layout, box, _SNAP_ANNOTATED)):
                quads[index], changed = frame.corners_of(moved), True
        if not changed:
            return
        obj["/Rect"] = _array(Box.around(point for quad in quads for point in quad))
        if "/QuadPoints" in obj:
            zigzags = [quad if _upper_first(quad, layout) else quad[::-1] for quad in quads]
            obj["/QuadPoints"] = _array(v for a, b, c, d in zigzags for point in (a, b, d, c) for v in point)
        if "/AP" in obj:  # viewers draw these kinds themselves
            del obj["/AP"]

    def _drop_clips(self, layout: Layout) -> None:
        line = layout.line
        inside = [glyph for gap in line.gaps for glyph in gap.inside]
        runs = {glyph.run for glyph in (*line.glyphs, *inside)}
        for clip in {clip for run in runs for clip in _chain(run.context.clip)}:
            fitted = clip.path is not None and hugs(clip.path.box.transformed(line.frame.from_page), line)
            if fitted and self._users_of(clip) <= runs:
                self.editor.delete_clip(clip)

    def _users_of(self, clip: Clip) -> set[object]:
        if self._users is None:
            self._users = {}
            staying = (run for run in self.page.runs if not self.editor.removed.issuperset(run.glyphs))
            for item in (*staying, *self.page.pictures):
                for each in _chain(item.context.clip):
                    self._users.setdefault(each, set()).add(item)
        return self._users.get(clip, set())

    def _drop_bounding_boxes(self, layout: Layout) -> None:
        line = layout.line
        items = [glyph.run for item in line.items for glyph in (item.inside if isinstance(item, Gap) else [item])]
        painted = [path for gap in line.gaps for mark in gap.marks for path, _ in mark.patch.shapes]
        edges = [line.start, line.end, *(edge for gap in line.gaps for edge in (gap.start, gap.end))]
        for tag in {tag for item in {*items, *painted} for tag in item.context.tags}:
            if objects.entry(tag.properties, "/BBox") is not None:
                self.editor.drop_properties(tag, ["/BBox"])
            for element in elements_of(self.editor.document.pdf, tag):
                for attributes in attributes_of(element):
                    box = objects.box(attributes.get("/BBox"))
                    box = box and box.transformed(line.frame.from_page)
                    if box and (box.height < 3 * line.size or any(abs(box.x1 - edge) < 2 for edge in edges)):
                        for key in {"/BBox", "/Width"} & set(attributes.keys()):
                            del attributes[key]


def _chain(clip: Clip | None) -> list[Clip]:
    chain = []
    while clip is not None:
        chain.append(clip)
        clip = clip.outer
    return chain


def _moved(layout: Layout, box: Box, reach: float) -> Box | None:
    """A box that runs from one glyph's edge to another's, between their new edges. None for any other box."""
    reach *= layout.line.size
    starts = [(abs(slot.item.start - box.x0), slot.start) for slot in layout.slots]
    ends = [(abs(slot.item.end - box.x1), slot.end) for slot in layout.slots]
    for slot in layout.slots:
        if isinstance(slot.item, Gap):  # an end within a gap would show part of the secret's measure
            starts += [(0.0, slot.start)] if slot.item.start <= box.x0 < slot.item.end - 0.1 else []
            ends += [(0.0, slot.end)] if slot.item.start + 0.1 < box.x1 <= slot.item.end else []
    (off_start, start), (off_end, end) = min(starts), min(ends)
    if max(off_start, off_end) > reach or end <= start or box.width < reach:
        return None
    return Box(start, round(box.y0, 2), end, round(box.y1, 2))


def _upper_first(quad: tuple[tuple[float, float], ...], layout: Layout) -> bool:
    heights = [apply(layout.line.frame.from_page, *corner)[1] for corner in quad]
    return heights[0] > heights[-1]


def _array(values: Iterable[float]) -> pikepdf.Object:
    return pikepdf.Object.parse(b"[" + syntax.reals(values, 3) + b"]")
