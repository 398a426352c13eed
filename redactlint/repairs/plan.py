"""The edits that rules ask for on one page, carried out together so that they cannot get in each other's way."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from redactlint.findings import BBOX_GRID, Repair
from redactlint.locate.covered.data import REPLACEMENT_KEYS, Giveaway
from redactlint.locate.covered.graphics import Buried
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.gap_tag import Stamp
from redactlint.locate.marks.model import Kind, Mark
from redactlint.locate.survey import PageSurvey, UnseenPart
from redactlint.pdf.fonts.subset import font_key
from redactlint.pdf.geometry import Box
from redactlint.pdf.objects import entry
from redactlint.pdf.parts.structure import elements_of
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.appearances import is_left_to_viewer
from redactlint.pdf.reading.model import Glyph
from redactlint.pdf.writing.edit import DocumentEditor, PageEditor
from redactlint.repairs.change import PageChange
from redactlint.repairs.remove.graphics import erase_graphics
from redactlint.repairs.scan.retypeset import ScanChange, reset_scan
from redactlint.repairs.shared.boxes import draw_overlay, look_of, repaint
from redactlint.repairs.style import LineStyle
from redactlint.repairs.text.model import Passage
from redactlint.repairs.text.move_annotations import FOLLOWING
from redactlint.repairs.text.old_edges import vacated_by
from redactlint.repairs.text.retypeset import LineRepair
from redactlint.repairs.text.widen import widened

Describe = Callable[[Sequence[Line]], Repair]
"""Says what a rule did, given those of its lines that were re-set."""
DescribeScans = Callable[[Mapping[Gap, Stamp]], Repair]
"""The same for a scan, given those of its gaps that were re-set, with their new stamps."""


class PagePlan:
    """What rules may ask for. `editor` is there for edits of their own, whose extent they give to `touch`."""

    def __init__(
        self,
        survey: PageSurvey,
        document: DocumentEditor,
        *,
        redacted: bool,
        still: bool = False,
        in_line: bool = False,
    ) -> None:
        self.survey, self.editor, self.style = survey, PageEditor(document, survey.page), LineStyle()
        self.redacted = redacted
        """Whether the document has redactions."""
        self._still = still
        """Whether no line may be re-set, whatever the rules ask."""
        self._in_line = in_line
        """Whether no word may move to another line."""
        self.reflowed: set[Line] = set()
        """For `Describe`: the lines whose old breaks no longer show."""
        self.measured: set[Gap] = set()
        """For `Describe`: the gaps whose old width a table column still keeps."""
        self._change = PageChange(survey.number - 1)
        self._cleared: dict[Mark, None] = {}
        self._buried: list[Buried] = []
        self._parts: list[UnseenPart] = []
        self._settled: list[Mark] = []
        self._lines: list[tuple[list[Line], Describe]] = []
        self._scanned: list[tuple[list[Gap], DescribeScans]] = []
        self._widen: dict[Gap, int | None] = {}

    def note(self, rule: str, message: str) -> None:
        self._change.repairs.append(Repair(rule, message, self.survey.number))

    def touch(self, box: Box) -> None:
        """Allow the page's look to change in a box."""
        self._change.areas.append(box)

    def erase_glyphs(self, glyphs: Iterable[Glyph]) -> None:
        self.editor.delete_glyphs(glyphs)

    def erase_unseen(self, glyphs: Sequence[Glyph]) -> None:
        """Delete unseen text with the spaces in it, which keep its words' lengths, and with what says it again."""
        self.erase_glyphs(glyphs)
        gone = self.editor.removed
        for run in dict.fromkeys(glyph.run for glyph in glyphs):
            inked = [glyph for glyph in run.glyphs if not glyph.blank]
            for before, after in pairwise([None, *inked, None]):
                if all(each is None or each in gone for each in (before, after)):
                    self.erase_glyphs(
                        run.glyphs[before.position + 1 if before else 0 : after.position if after else None]
                    )
            for tag in run.context.tags:
                for holder in (tag.properties, *islice(elements_of(self.editor.document.pdf, tag), 1)):
                    if entry(holder, "/ActualText") is not None and holder is tag.properties:
                        self.editor.drop_properties(tag, REPLACEMENT_KEYS)
                    elif entry(holder, "/ActualText") is not None:
                        del holder["/ActualText"]

    def erase_text(self, mark: Mark) -> None:
        """Delete the text under a mark, with the spaces and displacements that would keep its words' lengths."""
        self._cleared[mark] = None
        self._erase_at(mark, [*mark.hidden, *mark.annotated * mark.pending])
        if mark.pending or mark.lettered:
            self.touch(mark.box)
        line, _ = self.survey.gap_of.get(mark, (None, None))
        line_glyphs = set(line.glyphs if line else ())
        blanks = (glyph for glyph in self.survey.page.glyphs_in(mark.box) if glyph.blank and glyph not in mark.label)
        self.erase_glyphs(glyph for glyph in blanks if glyph not in line_glyphs and mark.patch.holds(glyph))

    def erase_covered(self, place: Mark) -> None:
        """Delete covered text where no mark is sure."""
        self._settled.append(place)
        self._erase_at(place, place.hidden)
        self.erase_unseen(place.hidden)

    def apply_redactions(self, marks: Collection[Mark]) -> None:
        """Take away all that lies at pending marks, and draw them."""
        for mark in marks:
            self.erase_text(mark)
        self._buried += [buried for buried in self.survey.buried if buried.mark in marks]

    def erase_graphics(self, buried: Buried) -> None:
        self._buried.append(buried)

    def erase_part(self, part: UnseenPart) -> None:
        """Overwrite the unseen part of a picture, for this use of it alone."""
        self._parts.append(part)

    def erase_giveaway(self, giveaway: Giveaway) -> None:
        if annotation := giveaway.annotation:
            mark = giveaway.mark
            self._erase_at(mark, [glyph for glyph in mark.annotated if glyph.run.layer.annotation is annotation])
            self._settled.append(mark)
            if annotation in self.survey.page.painted_by and annotation.shown:
                self._flatten(annotation)
            else:
                self.editor.remove_annotation(annotation)
                self.touch(annotation.box)
        elif giveaway.tag:
            self.editor.drop_properties(giveaway.tag, REPLACEMENT_KEYS)
        elif (element := giveaway.element) is not None:
            for key in set(REPLACEMENT_KEYS) & set(element.keys()):
                del element[key]

    def _erase_at(self, mark: Mark, glyphs: list[Glyph]) -> None:
        """The slivers of a letter that show around a mark go with it. All else that goes was unseen."""
        self.erase_glyphs(glyphs)
        self._change.areas += [
            g.box for g in glyphs if (mark.pending or g in self.survey.obscured) and not g.run.invisible
        ]

    def reset(self, lines: Iterable[Line], describe: Describe) -> None:
        """Re-set lines in `style`."""
        self._lines += [] if self._still else [(list(dict.fromkeys(lines)), describe)]

    def reset_on_scan(self, gaps: Iterable[Gap], describe: DescribeScans) -> None:
        """Re-set the lines of print that gaps stand in, by moving pixels."""
        self._scanned += [] if self._still else [(list(gaps), describe)]

    def widen(self, gap: Gap, words: int | None) -> None:
        """When its line is re-set, take in that many words on either side of a gap, or the whole line."""
        self._widen[gap] = words

    def apply(self, *, restyle: bool = False) -> PageChange | None:
        """Make the edits. `restyle` says that another page's repair reaches the whole document."""
        change, editor = self._change, self.editor
        moving = (line for lines, _ in self._lines for line in lines if self._free_to_move(line))
        coated = [mark for line in moving for gap in line.gaps for mark in gap.marks if mark.coat]
        change.areas += erase_graphics(editor, self._buried, self._parts, coated)
        self.style.reflow &= not self._in_line
        repair = LineRepair(self.survey, editor, self.style)
        passages = self._reset_lines(repair)
        change.areas += repair.closed
        change.style = self.style if passages else None
        reaches = (passages and self.style.reaches_page) or (restyle and self.style.reaches_document)
        if reaches and not self._still and (others := repair.reset_others()):
            self.note("glyph-shifts", "Re-set the lines that have no redaction in the same way.")
            passages += others
        redrawn = {mark for passage in passages for gap in passage.gaps for mark in gap.marks}
        scanned = self._reset_scan(erasing=bool(self._buried or self._parts or coated))
        redrawn |= scanned.marks
        self._settle_annotations(redrawn)
        if not (editor.changed or change.repairs):
            return None
        change.redrawn = bool(passages or redrawn) or any(mark.pending for mark in self._cleared)
        self._record(passages, redrawn, scanned.rewritten)
        editor.commit()
        for stale in {"/Thumb", "/PieceInfo"} & set(editor.page.obj.keys()):  # both are copies of the old page
            del editor.page.obj[stale]
        return change

    def _reset_lines(self, repair: LineRepair) -> list[Passage]:
        wanted = {line for lines, _ in self._lines for line in lines}
        asked = [line for line in self.survey.lines if line in wanted and not self._waits(line)]
        new, grown = {}, set()
        for line in filter(self._free_to_move, asked):
            gaps = [gap for gap in line.gaps if gap in self._widen]
            new[line], made = widened(line, gaps, self._widen[gaps[0]]) if gaps else (line, set())
            grown |= made
        passages = repair.reset(new, grown) if new else []
        owners = {line: passage for passage in passages for line in passage.lines}
        done = {line: owners[made] for line, made in new.items() if made in owners}
        self.reflowed = {line for line, passage in done.items() if not passage.breaks_show}
        self.measured = {gap for line, passage in done.items() if passage.column for gap in line.gaps}
        for lines, describe in self._lines:
            if reset := [line for line in lines if line in done]:
                moved = _coarsely(max(done[line].moved for line in reset))
                said = describe(reset)
                self._change.repairs.append(replace(said, page=self.survey.number, moved_at_most=moved))
        return passages

    def _reset_scan(self, *, erasing: bool) -> ScanChange:
        """Pixels that are to be erased go first, and the next round moves what is left."""
        asked = [gap for gaps, _ in self._scanned for gap in gaps]
        if not asked or erasing or any(mark.pending for mark in self.survey.marks):
            return ScanChange()
        widen = {mark: words for gap, words in self._widen.items() for mark in gap.marks}
        done = reset_scan(self.survey, self.editor, self.style, asked, widen)
        self._change.areas += done.areas
        self._change.ink += done.ink
        for gaps, describe in self._scanned:
            if stamps := {gap: done.stamps[gap.mark] for gap in gaps if gap.mark in done.stamps}:
                said = replace(describe(stamps), page=self.survey.number, moved_at_most=_coarsely(done.moved))
                self._change.repairs.append(said)
        return done

    def _waits(self, line: Line) -> bool:
        """Words beside a mark in a field or a note become page content first, so that the next round can move them."""
        marks = [mark for gap in line.gaps for mark in gap.marks]
        near = (glyph for mark in marks for glyph in self.survey.page.glyphs_in(mark.box.grown(line.size)))
        level = (glyph for glyph in near if abs(glyph.run.baseline - line.baseline) < line.size / 2)
        own = {glyph for mark in self.survey.marks for glyph in mark.label}
        held = {each for g in level if g not in own and (each := g.run.layer.annotation) and each.shown}
        if held := {each for each in held if any(each.box.meets(mark.box.grown(-1)) for mark in marks)}:
            self.note("redaction-width", "Made a field or a note with a redaction in it part of the page.")
        for annotation in held:
            self._flatten(annotation)
        return bool(held)

    def _free_to_move(self, line: Line) -> bool:
        """A mark must stay where it is while anything is left under it."""
        left = {found.mark for found in self.survey.buried if found not in self._buried}
        marks = [mark for gap in line.gaps for mark in gap.marks]
        uncleared = (mark for mark in marks if (mark.leaks or mark.kind is Kind.PENDING) and mark not in self._cleared)
        return line.stuck is None and not any(uncleared) and left.isdisjoint(marks)

    def _settle_annotations(self, redrawn: set[Mark]) -> None:
        """A mark that is an annotation can be dragged away, so once repaired it becomes page content.

        So do the annotations that lie across it, since the page's own content is drawn beneath any that stay.
        """
        survey, editor, painted = self.survey, self.editor, self.survey.page.painted_by
        repaired = [*self._cleared, *self._settled, *(found.mark for found in self._buried), *redrawn]
        for annotation in (each for each in survey.page.annotations if each in painted and each.shown):
            met = [mark for mark in repaired if any(item.box.meets(mark.box.grown(-1)) for item in painted[annotation])]
            followed = annotation.subtype in FOLLOWING and not any(mark.patch.annotation is annotation for mark in met)
            # A blend that involves the paper comes out otherwise in the page's own content.
            blends = {item.context.blend for item in painted[annotation]} - {"/Normal", "/Multiply", "/Darken"}
            if (
                met
                and not followed
                and not blends
                and not (annotation.subtype == "/FreeText" and is_left_to_viewer(annotation))
            ):
                self._flatten(annotation)
        pending = [mark for mark in self._cleared if mark.pending]
        for mark in (mark for mark in self._cleared if (mark.asked or mark.lettered) and mark not in redrawn):
            repaint(mark.patch, look_of([mark], survey.document, editor), editor)
        for annotation in dict.fromkeys(mark.patch.annotation for mark in pending if mark.patch.annotation):
            marks = [mark for mark in pending if mark.patch.annotation is annotation]
            editor.remove_annotation(annotation)
            self.touch(annotation.box)
            self._change.adds_text = True
            if not (redrawn.isdisjoint(marks) and draw_overlay(annotation, editor)):
                for mark in (mark for mark in marks if mark not in redrawn):
                    repaint(mark.patch, look_of([mark], survey.document, editor), editor)

    def _flatten(self, annotation: Annotation) -> None:
        self.editor.flatten(annotation)
        self._change.adds_text = True
        if is_left_to_viewer(annotation):  # each viewer made up its own look
            self.touch(annotation.box)

    def _record(self, passages: list[Passage], redrawn: set[Mark], moved: set[Glyph]) -> None:
        change, page = self._change, self.survey.page
        for mark in (*redrawn, *self._cleared):
            for run in page.run_index.near(mark.box):
                if run.empty and not run.layer.annotation:
                    self.editor.clear_shifts(run)
        rewritten = {slot.item for passage in passages for _, slot in passage.slots} | moved
        labels = {glyph for mark in redrawn for glyph in mark.label}
        for passage in passages:
            start, end = passage.ends
            for line in passage.lines:
                band = Box(min(start, line.start), line.band.y0, max(end, line.end), line.band.y1)
                change.areas += [band.grown(0.6 * line.size).transformed(line.frame.to_page)]
                labels |= {glyph for glyph in line.glyphs if glyph not in rewritten and not glyph.blank}
            change.areas += [gap.box for gap in passage.gaps]
            change.vacated += vacated_by(passage)
        for glyph in (glyph for run in page.runs if run.layer.plain for glyph in run.glyphs):
            if glyph in rewritten or glyph not in self.editor.removed:
                change.kept[glyph.text] += 1
            else:
                (change.labels if glyph in labels else change.removed)[glyph.text] += 1
        change.adds_text |= any(layer.fill for layer in page.layers)  # an edited tile becomes a form
        change.adds_text |= bool(labels) or self.style.word is not None or self.style.monospace != "off"
        change.fonts = {font_key(glyph.run.font.obj) for glyph in self.editor.removed}
        change.fonts |= {font_key(gap.run.font.obj) for each in passages for gap in each.gaps if gap.run}


def _coarsely(distance: float) -> int:
    return BBOX_GRID * math.ceil(distance / BBOX_GRID - 1e-3)
