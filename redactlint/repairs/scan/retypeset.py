"""Typeset the redacted lines of a scan again: move their ink and their OCR text, and draw new marks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from redactlint.locate.lines.line import Gap
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Mark
from redactlint.locate.scan.line import ScanLine, ScanWord
from redactlint.locate.survey import PageSurvey
from redactlint.locate.text.glyph_text import words_of
from redactlint.pdf.geometry import Box, Point, apply
from redactlint.pdf.reading.model import Glyph
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.repaint import repaint
from redactlint.pdf.writing.rewrite import Setting
from redactlint.repairs.change import Move, TypesetText
from redactlint.repairs.scan.draw_marks import draw_mark
from redactlint.repairs.scan.line_layout import Placed, ScanLayout, laid_out
from redactlint.repairs.shared.boxes import erase_mark
from redactlint.repairs.style import LineStyle

_TEXT_LAYER_EMS = (-0.95, 0.3)  # down from the baseline: the band that holds the middles of the line's OCR glyphs
_SPARE_EMS = 0.1  # beside a word, for the pale pixels around its ink
_WORD_EMS = (-1.3, 0.6)  # the band that holds all of a word's ink


@dataclass
class ScanChange:
    areas: list[Box] = field(default_factory=list)
    typeset: list[TypesetText] = field(default_factory=list)
    rewritten: set[Glyph] = field(default_factory=set)  # the OCR glyphs that were written again
    gap_tags: dict[Mark, GapTag] = field(default_factory=dict)

    @property
    def moved(self) -> float:
        return max((math.dist(old.centre, new.centre) for each in self.typeset for old, new in each.moves), default=0.0)


def retypeset_scan(
    survey: PageSurvey,
    editor: PageEditor,
    style: LineStyle,
    gaps: Iterable[Gap],
    widen: Mapping[Mark, int | None],
    still: Set[Mark],
) -> ScanChange:
    """A line is left as it is if it cannot be moved safely, or has one of the marks `still`."""
    lines = dict.fromkeys(line for gap in gaps if isinstance(line := survey.scan_lines[gap.mark], ScanLine))
    layouts = [each for line in lines if still.isdisjoint(line.marks) and (each := laid_out(line, style, widen))]
    change = ScanChange()
    if not layouts:
        return change
    scan = layouts[0].line.scan
    pixels, changed = scan.pixels.copy(), np.zeros(scan.grey.shape, bool)
    for layout in layouts:
        line, columns = layout.line, slice(layout.low, layout.high)
        wiped = line.band[:, columns]
        np.copyto(pixels[line.rows, columns], line.backdrop[:, columns], where=wiped[..., None])
        changed[line.rows, columns] |= wiped
        rows = np.flatnonzero(wiped.any(axis=1)) + line.rows.start
        change.areas.append(Box(layout.low, rows[0], layout.high, rows[-1] + 1).transformed(scan.canvas.to_page))
    for layout in layouts:
        line = layout.line
        for placed, (low, high) in _reaches(layout):
            if not placed.word.marks:
                _move_ink(line, pixels, changed, slice(low, high), _shift(line, placed))
        change.rewritten |= _move_text(survey, editor, layout)
        for mark in line.marks:
            erase_mark(mark, editor)
    repaint(editor, scan.canvas, scan.pixels, pixels, changed)
    for layout in layouts:
        gaps_placed = (placed for placed in layout.words if placed.word.marks)
        drawn = {gap: draw_mark(survey, editor, style, layout, gap, pixels) for gap in gaps_placed}
        change.gap_tags |= {mark: gap_tag for gap, (gap_tag, _) in drawn.items() for mark in gap.word.marks}
        change.typeset.append(_record_of(layout, drawn))
    return change


def _record_of(layout: ScanLayout, drawn: Mapping[Placed, tuple[GapTag, Box]]) -> TypesetText:
    line, canvas = layout.line, layout.line.scan.canvas
    frame = next(gap_tag.frame for gap_tag, _ in drawn.values())

    def in_frame(points: Iterable[Point]) -> Box:
        return frame.box_of(canvas.point(x, y) for x, y in points)

    def band(start: float, end: float, heights: tuple[float, float] = _WORD_EMS) -> Box:
        return in_frame((column, line.row_at(column, ems)) for column in (start, end) for ems in heights)

    marks = {mark: in_frame(line.scan.outlines[mark].tolist()) for mark in line.marks}
    moves = []
    for placed in (each for each in layout.words if not each.word.marks):
        start, end, spare = placed.word.start, placed.word.end, _SPARE_EMS * line.em
        across = placed.start - start
        moves.append(Move(band(start - spare, end + spare), band(start + across - spare, end + across + spare)))
    labels = [glyph.box.transformed(frame.from_page) for mark in marks for glyph in mark.label]
    rows, columns = np.nonzero(line.band[:, layout.low : layout.high])
    heights = (rows + line.rows.start - line.row_at(layout.low) - line.scan.slope * columns) / line.em
    wiped = band(layout.low, layout.high, (heights.min(initial=_WORD_EMS[0]), heights.max(initial=_WORD_EMS[1])))
    return TypesetText(
        frame,
        line.em * canvas.pixel,
        Box.joining([wiped, *marks.values()]),
        marks=(*marks.values(), *labels),
        moves=tuple(moves),
        gaps=tuple(Move(Box.joining(marks[m] for m in gap.word.marks), box) for gap, (_, box) in drawn.items()),
        replaced=tuple(band(gap.word.start, gap.word.end) for gap in drawn if gap.widened),
        places=tuple(mark.box for mark in marks),
    )


def _reaches(layout: ScanLayout) -> Iterator[tuple[Placed, tuple[int, int]]]:
    """Each word with the old columns that belong to it: up to a mark, or halfway to the next word."""
    words, spare = [placed.word for placed in layout.words], round(layout.line.em / 2)
    cuts = [_boundary(left, right) for left, right in pairwise(words)]
    yield from zip(layout.words, pairwise([max(0, words[0].start - spare), *cuts, words[-1].end + spare]), strict=True)


def _boundary(left: ScanWord, right: ScanWord) -> int:
    if left.marks:
        return left.end
    return right.start if right.marks else (left.end + right.start) // 2


def _shift(line: ScanLine, placed: Placed) -> tuple[int, int]:
    """How far a word moves along the skewed line, in whole pixels across and down."""
    across = placed.start - placed.word.start
    return across, round(across * line.scan.slope)


def _move_ink(line: ScanLine, pixels: Any, changed: Any, columns: slice, shift: tuple[int, int]) -> None:
    y, x = np.nonzero(line.ink[:, columns])
    y, x = y + line.rows.start, x + columns.start
    to = ((y + shift[1]).clip(0, pixels.shape[0] - 1), (x + shift[0]).clip(0, pixels.shape[1] - 1))
    bare = (pixels[to] == line.paper).all(axis=1, keepdims=True)
    pixels[to] = np.where(bare, line.scan.pixels[y, x], np.minimum(pixels[to], line.scan.pixels[y, x]))
    changed[to] = True


def _move_text(survey: PageSurvey, editor: PageEditor, layout: ScanLayout) -> set[Glyph]:
    """Move each OCR word with its ink, to start on a whole pixel. Returns the glyphs that were written again."""
    line, canvas, reaches = layout.line, layout.line.scan.canvas, list(_reaches(layout))
    start, end = reaches[0][1][0], reaches[-1][1][1]
    area = Box.around(canvas.point(x, line.row_at(x, ems)) for x in (start, end) for ems in _WORD_EMS)
    area = area.grown(line.em * canvas.pixel / 2)

    def owner(glyph: Glyph) -> Placed | None:
        x, y = apply(canvas.from_page, *apply(glyph.run.frame.to_page, *glyph.middle))
        level = line.row_at(x, _TEXT_LAYER_EMS[0]) < y < line.row_at(x, _TEXT_LAYER_EMS[1])
        return next((placed for placed, (low, high) in reaches if level and low <= x < high), None)

    kept: set[Glyph] = set()
    for run in (run for run in survey.page.run_index.near(area) if run in survey.searched or run.invisible):
        glyphs = [glyph for glyph in run.glyphs if glyph not in editor.removed and owner(glyph)]
        if glyphs or run.empty:
            editor.clear_shifts(run)
        editor.delete_glyphs(glyphs)
        space = next((glyph for glyph in glyphs if glyph.blank and run.font.widths[glyph.code]), None)
        for word in words_of(glyphs):
            # An OCR engine places letters only roughly, so a word moves as a whole unless a mark divides it.
            for marked, group in groupby(word, lambda glyph: bool((own := owner(glyph)) and own.word.marks)):
                part = list(group)
                owners = [own for glyph in part if (own := owner(glyph))]
                if not marked:
                    editor.set_text(run, _setting(line, owners[len(owners) // 2], part, space))
                    kept.update(part)
    return kept


def _setting(line: ScanLine, placed: Placed, word: list[Glyph], space: Glyph | None) -> Setting:
    run, canvas, (across, down) = word[0].run, line.scan.canvas, _shift(line, placed)
    x, y = apply(canvas.from_page, *apply(run.frame.to_page, word[0].start, run.baseline + run.lift))
    per_thousand = run.unit * run.state.size * (1.0 if run.font.vertical else run.state.scale)
    elements: list[bytes | float] = []
    for previous, glyph in pairwise([word[0], *word]):
        shift = 0.0 if previous is glyph else round((previous.end - glyph.start) * 1000 / per_thousand)
        elements += [float(shift), run.font.encode(glyph.code)]
    if space:
        elements.append(run.font.encode(space.code))
    origin = canvas.point(round(x + across), round(y + down))
    return Setting((*run.matrix[:4], *origin), run.state.scale, tuple(elements))
