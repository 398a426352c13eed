"""Typeset a page's redacted lines again: lay each out, move its decorations, draw its marks and write its glyphs."""

from __future__ import annotations

import bisect
from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import replace
from functools import cached_property

from redactlint.locate.lines.clip_holes import Cuts
from redactlint.locate.lines.dot_leaders import leader_in
from redactlint.locate.lines.line import Gap, Line, word_gaps
from redactlint.locate.lines.overprint import SAME_SPACE_SHARE
from redactlint.locate.lines.paragraphs import Paragraph
from redactlint.locate.lines.segment import row_glyphs
from redactlint.locate.marks.model import Mark
from redactlint.locate.survey import PageSurvey
from redactlint.locate.thresholds import STRETCHED_EMS, TYPED_TAB_SPACES
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Run
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.change import TypesetText
from redactlint.repairs.shared.alignment import Align
from redactlint.repairs.shared.boxes import close_cut, erase_mark
from redactlint.repairs.style import LineStyle
from redactlint.repairs.text.anchor import Anchor, Anchors
from redactlint.repairs.text.dot_leaders import with_leader
from redactlint.repairs.text.draw_marks import draw_marks
from redactlint.repairs.text.line_layout import Typesetter
from redactlint.repairs.text.model import Block, Layout, PlacedItem
from redactlint.repairs.text.move_annotations import has_tagged_link
from redactlint.repairs.text.move_decorations import DecorationMover
from redactlint.repairs.text.record import record_of
from redactlint.repairs.text.reflow import reflowed
from redactlint.repairs.text.spaces import Spaces
from redactlint.repairs.text.write_glyphs import write_glyphs


class LineRepair:
    def __init__(self, survey: PageSurvey, editor: PageEditor, style: LineStyle) -> None:
        self.survey, self.editor, self.style = survey, editor, style
        self._decorations = DecorationMover(survey, editor)
        self.closed: list[Box] = []  # where holes in clips and fills were closed
        self.dropped_copy = False  # whether invisible text over a line was removed
        self.typeset: list[TypesetText] = []  # the redacted lines that were written, for the verifier

    def retypeset(self, lines: Mapping[Line, Line], widened: Collection[Gap], in_line: Set[Mark]) -> list[Block]:
        """Typeset redacted lines again, except any that cannot fit.

        `lines` maps each to itself or its widened form. A paragraph with one of the marks `in_line` is not reflowed.
        """
        survey, anchors = self.survey, Anchors(self.survey)
        blocks: list[Block] = []
        done: set[Line] = set()
        for line in sorted(lines, key=lambda line: (line.frame, -round(line.baseline), line.start)):
            paragraph = survey.paragraphs.of(line)
            if line in done:
                continue
            marks = (mark for each in paragraph.lines for gap in each.gaps for mark in gap.marks)
            if in_line.isdisjoint(marks) and (block := self._reflow(paragraph, lines, anchors)):
                done.update(paragraph.lines)
                self.editor.retagged = True
            elif block := self._in_line(lines[line], self._anchor(line, anchors)):
                anchors.record_ends(line, *block.ends)
            if block:
                blocks.append(block)
        cuts = Cuts(survey.page, survey.marks)
        for line in (line for block in blocks for line in block.lines):
            for cut in (cut for gap in line.gaps for cut in cuts.at(line, gap)):
                close_cut(cut, self.editor)
                self.closed += cut.areas
        for gap in (gap for block in blocks for gap in block.gaps):
            self.editor.delete_glyphs(gap.inside)
            for mark in gap.marks:
                erase_mark(mark, self.editor)
        self._write(blocks, widened)
        self.typeset += (record_of(block, self.survey, self._decorations.moved) for block in blocks)
        return blocks

    def retypeset_others(self) -> list[Block]:
        """Typeset the lines that have no gap again, each within its own ends, which do not depend on a secret."""
        blocks = []
        for line in self.survey.plain_lines:
            if line.size < 1 or any(glyph.run.invisible or glyph in self.editor.removed for glyph in line.glyphs):
                continue
            length, justified = line.end - line.start, abs(line.spacing.stretch) > STRETCHED_EMS * line.size
            justified = justified or (bool(line.spacing.samples) and not any(glyph.blank for glyph in line.glyphs))
            room = length if justified else length + 0.2 * line.size
            anchor = Anchor(Align.JUSTIFY if justified else Align.LEFT, line.start, room, room, 0.0)
            typesetter = self._typesetter(line, anchor)
            if layout := typesetter.layout(typesetter.measure(line.items, line), anchor, line.baseline):
                blocks.append(Block([line], [layout]))
        self._write(blocks, ())
        return blocks

    def _anchor(self, line: Line, anchors: Anchors) -> Anchor:
        last = line.gaps[-1]
        passage = self.survey.passages.get(last, [last])
        if last is passage[-1] or not self.style.keeps_extent(last.mark):
            return anchors.of(line)
        return anchors.in_passage(line, [each for gap in passage if (each := self.survey.gap_of[gap.mark][0])])

    def _typesetter(self, line: Line, anchor: Anchor) -> Typesetter:
        def monospace(text: str) -> bytes | None:
            return self.editor.document.added_font(monospace=True).spell(text)

        return Typesetter(line, self.style, monospace, self.survey.em_unit, justified=anchor.align is Align.JUSTIFY)

    def _in_line(self, line: Line, anchor: Anchor) -> Block | None:
        typesetter = self._typesetter(line, anchor)
        if anchor.has_leader and (leader := leader_in(line)):
            layouts = with_leader(line, leader, anchor, typesetter, self._spaces)
        else:
            typesetter.fit_gaps(row := typesetter.measure(self._spaces.items(line), line), anchor)
            layout = typesetter.layout(row, anchor, line.baseline)
            layouts = [layout] if layout else []
        return (
            Block([line], layouts, column=anchor.column, unmoved=anchor.unmoved, align=anchor.align)
            if layouts
            else None
        )

    def _reflow(self, paragraph: Paragraph, asked: Mapping[Line, Line], anchors: Anchors) -> Block | None:
        if not (self.style.reflow and self.style.grid) or len(paragraph.lines) < 2:
            return None
        if any(self.style.keeps_extent(gap.mark) for line in paragraph.lines for gap in line.gaps):
            return None
        if any(len(blanks) >= TYPED_TAB_SPACES for line in paragraph.lines for _, blanks, _ in word_gaps(line.items)):
            return None
        all_asked = all(line in asked or not line.gaps for line in paragraph.lines)
        worded = any(not glyph.blank for line in paragraph.lines for glyph in asked.get(line, line).glyphs)
        if not (all_asked and worded) or paragraph.runs_on or self.survey.paragraphs.is_numbered(paragraph):
            return None
        lines = [asked.get(line, line) for line in paragraph.lines]
        if not (line_anchors := anchors.of_paragraph(paragraph)):
            return None
        whole = Line(lines[0].frame, [item for line in lines for item in line.items], lines[0].baseline)
        layouts = reflowed(lines, line_anchors, self._typesetter(whole, line_anchors[0]), self._spaces)
        block = Block(lines, layouts, reflowed=True)
        if not (layouts and self._decorations.can_follow(block, paragraph)):
            return None
        block.breaks_show = has_tagged_link(self.editor, block)
        return block

    @cached_property
    def _spaces(self) -> Spaces:
        return Spaces([*self.survey.plain_lines, *self.survey.lines])

    @cached_property
    def _staying(self) -> tuple[list[int], list[int]]:
        """The paint order of the paths and images that stay, and of all runs."""
        page, deleted = self.survey.page, self.editor.is_deleted
        drawn = [path.order for path in page.paths if not all(deleted(path, each) for each in path.subpaths)]
        drawn += [image.order for image in page.images if image not in self.editor.undrawn]
        return sorted(drawn), [run.order for run in page.runs]

    def _interrupted(self, one: Run, other: Run) -> bool:
        drawn, orders = self._staying
        if bisect.bisect(drawn, one.order) != bisect.bisect_left(drawn, other.order):
            return True
        between = self.survey.page.runs[bisect.bisect(orders, one.order) : bisect.bisect_left(orders, other.order)]
        return any(glyph not in self.editor.removed for run in between for glyph in run.glyphs)

    def _write(self, blocks: list[Block], widened: Collection[Gap]) -> None:
        for block in blocks:
            self._decorations.follow(block)
        for block in blocks:
            spare = [glyph for line in block.lines for glyph in self._spare_spaces(line)]
            copies = [glyph for line in block.lines for glyph in self._invisible_copy(line)]
            self.dropped_copy |= any(not glyph.blank for glyph in copies)
            self.editor.delete_glyphs([*spare, *copies, *(glyph for line in block.lines for glyph in line.glyphs)])
            inserts = draw_marks(self.survey, self.editor, self.style, block, widened)
            layouts = [replace(each, items=[*each.items, *_overprinted_spaces(each, spare)]) for each in block.layouts]
            write_glyphs(self.editor, replace(block, layouts=layouts), inserts, self._interrupted)

    def _invisible_copy(self, line: Line) -> Iterator[Glyph]:
        """Search text that lies over a line of live text. Left behind, it would keep the old places of the words."""
        page, band = self.survey.page, line.band.grown(line.size / 4)
        for glyph in page.glyphs_in(band.transformed(line.frame.to_page)):
            if glyph.run.invisible and glyph.run.frame == line.frame and not glyph.run.stream.annotation:
                level = abs(glyph.run.baseline - line.baseline) < line.size / 2
                if level and band.x0 < glyph.middle[0] < band.x1 and glyph not in self.editor.removed:
                    yield glyph

    def _spare_spaces(self, line: Line) -> Iterator[Glyph]:
        """Spaces that took up no room, and so are not in `line`. Left behind, they would show where its words stood."""
        own = set(line.glyphs)
        for glyph in row_glyphs(self.survey.page, line.frame, line.baseline, line.size):
            within = line.items[0].start <= (glyph.start + glyph.end) / 2 <= line.items[-1].end
            if glyph.blank and within and not (glyph in own or glyph in self.editor.removed or glyph.run.invisible):
                yield glyph


def _overprinted_spaces(layout: Layout, spaces: list[Glyph]) -> Iterator[PlacedItem]:
    """Place the spaces of overprinted text. A viewer copies such text once only if both copies are alike."""
    for space in spaces:
        for placed in layout.items:
            twin = placed.item
            alike = isinstance(twin, Glyph) and (twin.run.font, twin.code) == (space.run.font, space.code)
            if alike and abs(twin.start - space.start) <= SAME_SPACE_SHARE * space.width:
                yield replace(placed, item=space)
                break
