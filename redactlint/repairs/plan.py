"""The edits that rules ask for on one page, carried out together so that they cannot get in each other's way."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from redactlint.findings import BBOX_GRID, Repair
from redactlint.locate.covered.data import REPLACEMENT_KEYS, CoveredData
from redactlint.locate.covered.graphics import CoveredGraphics
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Kind, Mark
from redactlint.locate.survey import PageSurvey, UnseenPart
from redactlint.old_names import with_old_names
from redactlint.pdf.fonts.subset import font_key
from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import entry
from redactlint.pdf.parts.structure import elements_of
from redactlint.pdf.reading.model import Glyph
from redactlint.pdf.writing.edit import DocumentEditor, PageEditor
from redactlint.repairs.change import PageChange
from redactlint.repairs.remove.annotations import AnnotationFlattener
from redactlint.repairs.remove.graphics import erase_graphics
from redactlint.repairs.scan.retypeset import ScanChange, retypeset_scan
from redactlint.repairs.shared.boxes import repaint, style_of
from redactlint.repairs.style import LineStyle
from redactlint.repairs.text.model import Block
from redactlint.repairs.text.old_edges import old_edges_of
from redactlint.repairs.text.retypeset import LineRepair
from redactlint.repairs.text.widen import widened

_OVERHANG_EMS = 0.1  # by which an italic letter's tail may pass its advance, and show beside its cover

Describe = Callable[[Sequence[Line]], Repair]  # says what a rule did, given those of its lines that were typeset again
DescribeScans = Callable[[Mapping[Gap, GapTag]], Repair]  # likewise for a scan, given each resized gap's new gap tag


@with_old_names(erase_giveaway="erase_data", reset="retypeset", reset_on_scan="retypeset_on_scan")
class PagePlan:
    """The edits that rules may ask for. A rule that uses `editor` itself must pass the area it changes to `touch`."""

    def __init__(
        self,
        survey: PageSurvey,
        document: DocumentEditor,
        *,
        redacted: bool,
        still: bool = False,
        in_line: bool = False,
    ) -> None:
        """`still` forbids typesetting any line again, whatever the rules ask. `in_line` forbids only reflowing."""
        self.survey, self.editor, self.style = survey, PageEditor(document, survey.page), LineStyle()
        self.redacted = redacted  # whether the document has redactions
        self.reflowed: set[Line] = set()  # for `Describe`: the lines whose old line breaks no longer show
        self.measured: set[Gap] = set()  # for `Describe`: the gaps whose old width a column or the next text keeps
        self._may_typeset, self._may_reflow = not still, not (in_line or survey.left_areas)
        self._change = PageChange(survey.number - 1)
        self._flattener = AnnotationFlattener(survey, self.editor)
        self._cleared: dict[Mark, None] = {}  # the marks whose text is deleted, in order
        self._other_erased: list[Mark] = []  # those at which only data or covered text is deleted
        self._covered_graphics: list[CoveredGraphics] = []
        self._parts: list[UnseenPart] = []
        self._lines: list[tuple[list[Line], Describe]] = []
        self._scanned: list[tuple[list[Gap], DescribeScans]] = []
        self._widen: dict[Gap, int | None] = {}
        self._still: set[Mark] = set()
        self._in_line: set[Mark] = set()
        self._labelled: list[Mark] = []

    def note(self, rule: str, message: str) -> None:
        self._change.repairs.append(Repair(rule, message, self.survey.number))

    def touch(self, box: Box) -> None:
        """Allow the page's appearance to change within a box."""
        self._change.areas.append(box)

    def erase_glyphs(self, glyphs: Iterable[Glyph]) -> None:
        self.editor.delete_glyphs(glyphs)

    def erase_unseen(self, glyphs: Sequence[Glyph]) -> None:
        """Delete unseen text, its /ActualText, and the spaces in it, which would keep its words' lengths."""
        self.erase_glyphs(glyphs)
        gone = self.editor.removed
        for run in dict.fromkeys(glyph.run for glyph in glyphs):
            inked = [glyph for glyph in run.glyphs if not glyph.blank]
            for before, after in pairwise([None, *inked, None]):
                if all(each is None or each in gone for each in (before, after)):
                    start = before.position + 1 if before else 0
                    self.erase_glyphs(run.glyphs[start : after.position if after else None])
            for tag in run.context.tags:
                for holder in (tag.properties, *islice(elements_of(self.editor.document.pdf, tag), 1)):
                    if entry(holder, "/ActualText") is not None and holder is tag.properties:
                        self.editor.drop_properties(tag, REPLACEMENT_KEYS)
                    elif entry(holder, "/ActualText") is not None:
                        del holder["/ActualText"]

    def erase_text(self, mark: Mark) -> None:
        """Delete the text under a mark, with the spaces and displacements that would keep its words' lengths."""
        self._cleared[mark] = None
        self._erase_at(mark, [*mark.hidden, *(mark.hidden_in_annotations if mark.pending else ())])
        if mark.pending or mark.in_block_font:
            self.touch(mark.box)
        line, _ = self.survey.gap_of.get(mark, (None, None))
        line_glyphs = set(line.glyphs if line else ())
        blanks = (glyph for glyph in self.survey.page.glyphs_in(mark.box) if glyph.blank and glyph not in mark.label)
        self.erase_glyphs(glyph for glyph in blanks if glyph not in line_glyphs and mark.patch.holds(glyph))

    def erase_covered(self, place: Mark) -> None:
        """Delete covered text where no mark is sure."""
        self._other_erased.append(place)
        self._erase_at(place, place.hidden)
        self.erase_unseen(place.hidden)

    def apply_redactions(self, marks: Collection[Mark]) -> None:
        """Remove the text and graphics at pending marks, and draw the marks."""
        for mark in marks:
            self.erase_text(mark)
        self._covered_graphics += [found for found in self.survey.covered_graphics if found.mark in marks]

    def print_labels(self, marks: Iterable[Mark]) -> None:
        """Print each mark's `new_label` on it."""
        self._labelled += marks

    def erase_graphics(self, covered_graphics: CoveredGraphics) -> None:
        self._covered_graphics.append(covered_graphics)

    def erase_part(self, part: UnseenPart) -> None:
        """Overwrite the unseen part of an image, for this use of the image alone."""
        self._parts.append(part)

    def erase_data(self, data: CoveredData) -> None:
        if annotation := data.annotation:
            glyphs = [glyph for glyph in data.mark.hidden_in_annotations if glyph.run.stream.annotation is annotation]
            self._erase_at(data.mark, glyphs)
            self._other_erased.append(data.mark)
            if annotation in self.survey.page.painted_by and annotation.shown:
                self._flattener.flatten(annotation)
            else:
                self.editor.remove_annotation(annotation)
                self.touch(annotation.box)
        elif data.tag:
            self.editor.drop_properties(data.tag, REPLACEMENT_KEYS)
        elif (element := data.element) is not None:
            for key in set(REPLACEMENT_KEYS) & set(element.keys()):
                del element[key]

    def _erase_at(self, mark: Mark, glyphs: Sequence[Glyph]) -> None:
        """Delete glyphs. Only a pending or partly covered glyph showed, so only its box may change in appearance."""
        self.erase_glyphs(glyphs)
        for glyph in (glyph for glyph in glyphs if not glyph.run.invisible):
            if glyph in self.survey.obscured:
                self.touch(glyph.box.grown(_OVERHANG_EMS * glyph.run.size))
            elif mark.pending:
                self.touch(glyph.box)

    def retypeset(self, lines: Iterable[Line], describe: Describe) -> None:
        """Typeset lines again in `style`."""
        if self._may_typeset:
            self._lines.append((list(dict.fromkeys(lines)), describe))

    def retypeset_on_scan(self, gaps: Iterable[Gap], describe: DescribeScans) -> None:
        """Typeset the scanned lines that hold these gaps again, by moving pixels."""
        if self._may_typeset:
            self._scanned.append((list(gaps), describe))

    def keep_still(self, marks: Iterable[Mark]) -> None:
        """Leave the lines of these marks as they are, whatever the rules ask."""
        self._still.update(marks)

    def keep_in_line(self, marks: Iterable[Mark]) -> None:
        """Do not reflow the paragraphs of these marks."""
        self._in_line.update(marks)

    def widen(self, gap: Gap, words: int | None) -> None:
        """When its line is typeset again, widen a gap by that many words on either side, or to the whole line."""
        self._widen[gap] = words

    def apply(self, *, restyle: bool = False) -> PageChange | None:
        """Make the edits. `restyle` says that another page's repair reaches the whole document."""
        change, editor = self._change, self.editor
        moving = (line for lines, _ in self._lines for line in lines if self._free_to_move(line))
        with_raster_copy = [mark for line in moving for gap in line.gaps for mark in gap.marks if mark.raster_copy]
        change.areas += erase_graphics(editor, self._covered_graphics, self._parts, with_raster_copy)
        self.style.reflow &= self._may_reflow
        repair = LineRepair(self.survey, editor, self.style)
        blocks = self._retypeset_lines(repair)
        change.areas += repair.closed
        change.style = replace(self.style, grids={}) if blocks else None  # marks do not outlive their page
        reaches = (blocks and self.style.reaches_page) or (restyle and self.style.reaches_document)
        if reaches and self._may_typeset and not self.survey.left_areas and (others := repair.retypeset_others()):
            self.note("glyph-shifts", "Typeset the lines with no redaction again, in the same way.")
            blocks += others
        if repair.dropped_copy:
            self.note("redaction-width", "Removed the invisible copy of a line, which kept its words' old places.")
        redrawn = {mark for block in blocks for gap in block.gaps for mark in gap.marks}
        scanned = self._retypeset_scan(erasing=bool(self._covered_graphics or self._parts or with_raster_copy))
        redrawn.update(scanned.gap_tags)
        erased = [*self._other_erased, *self._labelled, *(found.mark for found in self._covered_graphics)]
        self._flattener.flatten_marks(self._cleared, erased, redrawn)
        for mark in (mark for mark in self._labelled if mark not in redrawn):
            repaint(mark.patch, replace(style_of([mark], self.survey.document, editor), paints_box=False), editor)
            self.touch(mark.box)
        change.areas += self._flattener.areas
        change.adds_text |= self._flattener.adds_text
        if not (editor.changed or change.repairs):
            return None
        change.redrawn = bool(blocks or redrawn) or any(mark.pending for mark in self._cleared)
        change.typeset += repair.typeset
        self._record(blocks, redrawn, scanned.rewritten)
        editor.commit()
        for stale in {"/Thumb", "/PieceInfo"} & set(editor.page.obj.keys()):  # both are copies of the old page
            del editor.page.obj[stale]
        return change

    def _retypeset_lines(self, repair: LineRepair) -> list[Block]:
        wanted = {line for lines, _ in self._lines for line in lines}
        asked = [line for line in self.survey.lines if line in wanted and not self._flatten_beside_marks(line)]
        new, grown = {}, set()
        for line in filter(self._free_to_move, asked):
            gaps = [gap for gap in line.gaps if gap in self._widen]
            new[line], made = widened(line, gaps, self._widen[gaps[0]]) if gaps else (line, set())
            grown |= made
        blocks = repair.retypeset(new, grown, self._in_line) if new else []
        owners = {line: block for block in blocks for line in block.lines}
        done = {line: owners[made] for line, made in new.items() if made in owners}
        self.reflowed = {line for line, block in done.items() if not block.breaks_show}
        self.measured = {gap for line, block in done.items() if block.column or block.unmoved for gap in line.gaps}
        for lines, describe in self._lines:
            if typeset := [line for line in lines if line in done]:
                moved = _rounded_up(max(done[line].moved for line in typeset))
                self._change.repairs.append(replace(describe(typeset), page=self.survey.number, moved_at_most=moved))
        return blocks

    def _retypeset_scan(self, *, erasing: bool) -> ScanChange:
        """Does nothing while pixels are still to be erased. The next round then moves what is left."""
        asked = [gap for gaps, _ in self._scanned for gap in gaps]
        if not asked or erasing or self._labelled or any(mark.pending for mark in self.survey.marks):
            return ScanChange()
        widen = {mark: words for gap, words in self._widen.items() for mark in gap.marks}
        done = retypeset_scan(self.survey, self.editor, self.style, asked, widen, self._still)
        self._change.areas += done.areas
        self._change.typeset += done.typeset
        for gaps, describe in self._scanned:
            if gap_tags := {gap: done.gap_tags[gap.mark] for gap in gaps if gap.mark in done.gap_tags}:
                described = replace(describe(gap_tags), page=self.survey.number, moved_at_most=_rounded_up(done.moved))
                self._change.repairs.append(described)
        return done

    def _flatten_beside_marks(self, line: Line) -> bool:
        """Flatten the fields and notes that have words beside the line's marks. Returns whether there were any.

        If so, the line waits for the next round, when those words are page content and can be moved.
        """
        marks = [mark for gap in line.gaps for mark in gap.marks]
        near = (glyph for mark in marks for glyph in self.survey.page.glyphs_in(mark.box.grown(line.size)))
        level = (glyph for glyph in near if abs(glyph.run.baseline - line.baseline) < line.size / 2)
        labels = {glyph for mark in self.survey.marks for glyph in mark.label}
        beside = {each for g in level if g not in labels and (each := g.run.stream.annotation) and each.shown}
        if beside := {each for each in beside if any(each.box.meets(mark.box.grown(-1)) for mark in marks)}:
            self.note("redaction-width", "Made a field or a note with a redaction in it part of the page.")
        for annotation in beside:
            self._flattener.flatten(annotation)
        return bool(beside)

    def _free_to_move(self, line: Line) -> bool:
        """A mark must stay where it is while anything is left under it."""
        left = {found.mark for found in self.survey.covered_graphics if found not in self._covered_graphics}
        marks = [mark for gap in line.gaps for mark in gap.marks]
        uncleared = (mark for mark in marks if (mark.leaks or mark.kind is Kind.PENDING) and mark not in self._cleared)
        return line.unmovable_reason is None and not any(uncleared) and (left | self._still).isdisjoint(marks)

    def _record(self, blocks: list[Block], redrawn: set[Mark], moved: set[Glyph]) -> None:
        change, page = self._change, self.survey.page
        for mark in (*redrawn, *self._cleared):
            for run in page.run_index.near(mark.box):
                if run.empty and not run.stream.annotation:
                    self.editor.clear_shifts(run)
        rewritten = {placed.item for block in blocks for _, placed in block.items} | moved
        labels = {glyph for mark in redrawn for glyph in mark.label}
        for block in blocks:
            for line in block.lines:
                change.areas.append(block.area_of(line).transformed(line.frame.to_page))
                labels |= {glyph for glyph in line.glyphs if glyph not in rewritten and not glyph.blank}
            change.areas += [gap.box for gap in block.gaps]
            change.old_edges += old_edges_of(block)
        for glyph in (glyph for run in page.runs if run.stream.plain for glyph in run.glyphs):
            if glyph in rewritten or glyph not in self.editor.removed:
                change.kept[glyph.text] += 1
            else:
                (change.labels if glyph in labels else change.removed)[glyph.text] += 1
        change.adds_text |= any(use.fill for use in page.streams)  # an edited pattern cell becomes a form XObject
        change.adds_text |= bool(labels) or any(mark.new_label for mark in self.survey.marks)
        change.adds_text |= self.style.word is not None or self.style.monospace != "off"
        change.fonts = {font_key(glyph.run.font.obj) for glyph in self.editor.removed}
        change.fonts |= {font_key(gap.run.font.obj) for each in blocks for gap in each.gaps if gap.run}


def _rounded_up(distance: float) -> int:
    return BBOX_GRID * math.ceil(distance / BBOX_GRID - 1e-3)
