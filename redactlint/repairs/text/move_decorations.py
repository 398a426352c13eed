"""Move underlines, highlights and links with a block's words, and drop clips and bounding boxes of the old length."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.lines.paragraphs import Paragraph
from redactlint.locate.lines.segment import rules_across
from redactlint.locate.survey import PageSurvey
from redactlint.pdf import objects, syntax
from redactlint.pdf.colour import Colour
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.parts.structure import attributes_of, elements_of
from redactlint.pdf.reading.model import CORE_HEIGHT_EMS, Clip, Path, Subpath, sides_of
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.rewrite import Drawing, can_draw_at
from redactlint.repairs.text.anchor import is_fitted_to
from redactlint.repairs.text.mend_cuts import mend_cuts
from redactlint.repairs.text.model import Block
from redactlint.repairs.text.move_annotations import marked_text, move_annotations, move_destinations
from redactlint.repairs.text.span_map import GlyphSpan, SpanMap

_THICKEST_UNDERLINE_EMS = 0.2
_TALLEST_HIGHLIGHT_EMS = 1.8
_TALLEST_WORD_EMS = 1.8  # a taller object is a background, and does not hinder reflow
_HIGHLIGHT_SNAP_EMS = 0.2  # from a glyph's edge to a highlight's end
_UNDERLINE_SNAP_EMS = 0.35  # an underline may stop short of a descender
_SQUARE_SIDE_POINTS = 0.05

Drawn = GlyphSpan[tuple[Path, Subpath]]


class _DecorationStyle(NamedTuple):
    colour: Colour | None
    thin: bool  # an underline or a strike-through, and not a highlight
    height: int  # of its middle above the baseline, in fifths of an em


class DecorationMover:
    def __init__(self, survey: PageSurvey, editor: PageEditor) -> None:
        self.survey, self.editor, self.page = survey, editor, editor.page
        self._users: dict[Clip, set[object]] | None = None
        self.moved: dict[Subpath, Box] = {}  # the underlines and highlights that were drawn again, and their old boxes

    def follow(self, block: Block) -> None:
        span_map = SpanMap(block)
        for span in span_map.joined(self._drawings(block, span_map)):
            self._move_drawing(block, span_map, span)
        move_annotations(self.editor, block, span_map)
        if any(block.gaps):
            move_destinations(self.survey, block)
        for line in block.lines:
            self._drop_clips(line)
            self._drop_bounding_boxes(line, block)
        if not block.reflowed:
            mend_cuts(self.editor, block, self.moved)

    def can_follow(self, block: Block, paragraph: Paragraph) -> bool:
        """Whether everything among a paragraph's words can move with them from one line to another."""
        return not any(self._hindrances(block, paragraph))

    def _hindrances(self, block: Block, paragraph: Paragraph) -> Iterator[object]:
        page, span_map, first, last = self.page, SpanMap(block), block.lines[0], block.lines[-1]
        own = Box(block.ends[0], last.baseline, block.ends[1], first.baseline + CORE_HEIGHT_EMS * first.size)
        area = own.transformed(first.frame.to_page).grown(-0.5)
        runs = {glyph.run for line in block.lines for glyph in line.glyphs}
        start, end = min(run.order for run in runs), max(run.order for run in runs)
        reaches = [mark.reach for gap in block.gaps for mark in gap.marks]

        def hinders(box: Box, order: int = -1) -> bool:
            """Whether an object hinders reflow: it is as small as a word, or is painted between the block's runs."""
            along = box.transformed(first.frame.from_page)
            small = along.height < _TALLEST_WORD_EMS * first.size and along.width < own.width - first.size
            return (small or start < order < end) and not any(reach.contains(box) for reach in reaches)

        drawn = list(self._drawings(block, span_map))
        moved = {shape for span in drawn for _, shape in span.owners}
        marked = {each for span in marked_text(self.editor, block, span_map) for each, _ in span.owners}
        yield from (s for path, s in page.subpath_index.near(area) if s not in moved and hinders(s.box, path.order))
        yield from (each for each in page.image_index.near(area) if hinders(each.box, each.order))
        yield from (each for each in page.annotation_index.near(area) if each not in marked and hinders(each.box))
        others = (line for line in self.survey.paragraphs.near(first.frame, own) if line not in paragraph.lines)
        yield from (line for line in others if line.band.meets(own.grown(-first.size / 4)))
        yield from (run for run in runs if not run.context.clip.box.contains(area))
        highlights = (span.owners[0][0] for span in drawn if not _is_thin(span))
        drawable = all(map(can_draw_at, runs))
        yield from (path for path in highlights if path.fill is None or path.context.fill_alpha < 1 or not drawable)

    def _drawings(self, block: Block, span_map: SpanMap) -> Iterator[Drawn]:
        """The paths that are underlines, strike-throughs and highlights of the block's words."""
        reaches = [mark.reach for gap in block.gaps for mark in gap.marks if mark.patch.shapes]
        for line in block.lines:
            frame, size = line.frame, line.size
            for path, subpath in self.page.subpath_index.near(line.band.grown(0.3 * size).transformed(frame.to_page)):
                box, colour = frame.box_of(subpath.points), path.fill if path.filled else path.stroke
                plain = len(set(subpath.points)) == 2 or subpath.corners() is not None
                gone = self.editor.is_deleted(path, subpath)
                gone = gone or (block.reflowed and any(reach.contains(subpath.box) for reach in reaches))
                if not (plain or _is_notched(subpath, frame)) or gone or path.stream.annotation:
                    continue
                thin = colour is not None and box.height < _THICKEST_UNDERLINE_EMS * size
                thin = thin and box.y0 < line.baseline + (1 - _THICKEST_UNDERLINE_EMS) * size
                thin = thin and not self._is_border(line, box)
                behind = box.y0 < line.baseline + 0.1 * size and line.baseline + CORE_HEIGHT_EMS * size < box.y1
                if thin or (plain and behind and box.height < _TALLEST_HIGHLIGHT_EMS * size):
                    half = max(path.line_width, 0.1) / 2 if path.stroked and thin else 0.0
                    box = Box(box.x0, box.y0 - half, box.x1, box.y1 + half)
                    style = _DecorationStyle(colour, thin, round((box.centre[1] - line.baseline) / size * 5))
                    snap = _UNDERLINE_SNAP_EMS if thin else _HIGHLIGHT_SNAP_EMS
                    if span := span_map.span((path, subpath), style, line, box, snap):
                        yield span

    def _is_border(self, line: Line, box: Box) -> bool:
        """Whether a level rule ends at an upright one, as a table's does and an underline does not."""
        core = Box(box.x0 - 1, line.baseline, box.x1 + 1, line.baseline + CORE_HEIGHT_EMS * line.size)
        rules = rules_across(self.page, line.frame, core, [mark for gap in line.gaps for mark in gap.marks])
        return any(min(abs(rule - box.x0), abs(rule - box.x1)) < 1 for rule in rules)

    def _move_drawing(self, block: Block, span_map: SpanMap, span: Drawn) -> None:
        frame, (path, subpath) = span.line.frame, span.owners[0]
        if block.reflowed:  # a producer rounds the heights differently on each line, which would show the old lines
            span.low, span.high = (round(height + 0.013, 1) for height in (span.low, span.high))
            span.high = max(span.high, span.low + 0.1)
        shapes = [frame.corners_of(box) for box in span_map.boxes(span)]
        if not shapes:
            return
        self.moved |= {
            each: each.box.grown(owner.line_width / 2 if owner.stroked else 0) for owner, each in span.owners
        }
        if not (_is_thin(span) or block.reflowed):
            self.editor.reshape_subpath(path, subpath, sides_of(shapes[0]))
            return
        colour = path.fill if path.filled else path.stroke
        assert colour is not None
        for shape in span.owners:
            self.editor.delete_subpath(*shape)
        content = b"q %b %b f Q" % (syntax.colour(colour), b" ".join(map(syntax.polygon, shapes)))
        if _is_thin(span):
            self.editor.draw(b"/Artifact BMC %b EMC" % content)
        else:
            runs = (glyph.run for line in block.lines for glyph in line.glyphs if not glyph.blank)
            self.editor.set_text(min(runs, key=lambda run: run.order), Drawing(content))

    def _drop_clips(self, line: Line) -> None:
        inside = [glyph for gap in line.gaps for glyph in gap.inside]
        runs = {glyph.run for glyph in (*line.glyphs, *inside)}
        for clip in {clip for run in runs for clip in _chain(run.context.clip)}:
            fitted = clip.path is not None and is_fitted_to(clip.path.box.transformed(line.frame.from_page), line)
            if fitted and self._users_of(clip) <= runs:
                self.editor.delete_clip(clip)

    def _users_of(self, clip: Clip) -> set[object]:
        if self._users is None:
            self._users = {}
            staying = (run for run in self.page.runs if not self.editor.removed.issuperset(run.glyphs))
            for item in (*staying, *self.page.images):
                for each in _chain(item.context.clip):
                    self._users.setdefault(each, set()).add(item)
        return self._users.get(clip, set())

    def _drop_bounding_boxes(self, line: Line, block: Block) -> None:
        items = [glyph.run for item in line.items for glyph in (item.inside if isinstance(item, Gap) else [item])]
        painted = [path for gap in line.gaps for mark in gap.marks for path, _ in mark.patch.shapes]
        height = 3 * line.size + block.lines[0].baseline - block.lines[-1].baseline
        edges = [line.start, line.end, *(edge for gap in line.gaps for edge in (gap.start, gap.end))]
        for tag in {tag for item in {*items, *painted} for tag in item.context.tags}:
            if objects.entry(tag.properties, "/BBox") is not None:
                self.editor.drop_properties(tag, ["/BBox"])
            for element in elements_of(self.editor.document.pdf, tag):
                for attributes in attributes_of(element):
                    box = objects.box(attributes.get("/BBox"))
                    box = box and box.transformed(line.frame.from_page)
                    if box and (box.height < height or any(abs(box.x1 - edge) < 2 for edge in edges)):
                        for key in {"/BBox", "/Width"} & set(attributes.keys()):
                            del attributes[key]


def _is_notched(subpath: Subpath, frame: Frame) -> bool:
    """Whether all of its sides are level or upright, as when a redaction tool has cut a piece out of a rectangle."""
    sides = (frame.box_of(ends) for ends in pairwise(subpath.points))
    return not subpath.curved and all(min(side.width, side.height) < _SQUARE_SIDE_POINTS for side in sides)


def _is_thin(span: Drawn) -> bool:
    assert isinstance(span.style, _DecorationStyle)
    return span.style.thin


def _chain(clip: Clip | None) -> list[Clip]:
    chain = []
    while clip is not None:
        chain.append(clip)
        clip = clip.outer
    return chain
