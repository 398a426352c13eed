"""The edits that rules ask for on one page, carried out together so that they cannot get in each other's way."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from redactlint.findings import BBOX_GRID, Repair
from redactlint.locate.giveaways import REPLACEMENT_KEYS, Giveaway
from redactlint.locate.lines.line import Gap, Line
from redactlint.locate.marks.graphics import Buried
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.survey import PageSurvey
from redactlint.pdf.fonts.subset import FontKey, font_key
from redactlint.pdf.geometry import Box
from redactlint.pdf.parts import fields
from redactlint.pdf.reading.annots import Annotation
from redactlint.pdf.reading.model import Glyph
from redactlint.pdf.writing.edit import DocumentEditor, PageEditor
from redactlint.repairs.boxes import Look, flatten, look_of, repaint
from redactlint.repairs.graphics import erase_graphics
from redactlint.repairs.lines import LineRepair
from redactlint.repairs.style import LineStyle
from redactlint.repairs.typeset import Layout
from redactlint.repairs.widen import widened

Describe = Callable[[Sequence[Line]], Repair]
"""Says what a rule did, given those of its lines that were re-set."""


@dataclass
class PageChange:
    """What a repair did to one page, for the verifier to hold the output to."""

    index: int
    repairs: list[Repair] = field(default_factory=list)
    areas: list[Box] = field(default_factory=list)
    """Outside these the page must look the same."""
    kept: Counter[str] = field(default_factory=Counter, repr=False)
    """The characters that must still be read."""
    removed: Counter[str] = field(default_factory=Counter, repr=False)
    labels: Counter[str] = field(default_factory=Counter)
    """The characters of old labels, which may come back fewer: marks that touch become one."""
    adds_text: bool = False
    """Whether labels or words that the page's content did not have may have been drawn."""
    fonts: set[FontKey] = field(default_factory=set)
    style: LineStyle | None = None
    """Set if a redacted line was re-set."""


class PagePlan:
    """What rules may ask for. `editor` is there for edits of their own, whose extent they give to `touch`."""

    def __init__(self, survey: PageSurvey, document: DocumentEditor, *, redacted: bool) -> None:
        self.survey, self.editor, self.style = survey, PageEditor(document, survey.page), LineStyle()
        self.redacted = redacted
        """Whether the document has redactions."""
        self._change = PageChange(survey.number - 1)
        self._cleared: dict[Mark, None] = {}
        self._buried: list[Buried] = []
        self._lines: list[tuple[list[Line], Describe]] = []
        self._widen: dict[Gap, int | None] = {}

    def note(self, rule: str, message: str) -> None:
        self._change.repairs.append(Repair(rule, message, self.survey.number))

    def touch(self, box: Box) -> None:
        """Allow the page's look to change in a box."""
        self._change.areas.append(box)

    def erase_glyphs(self, glyphs: Iterable[Glyph]) -> None:
        self.editor.delete_glyphs(glyphs)

    def erase_text(self, mark: Mark) -> None:
        """Delete the text under a mark, with the spaces and displacements that would keep its words' lengths."""
        self._cleared[mark] = None
        self.erase_glyphs(mark.hidden)
        self.touch(Box.joining([mark.box, *(glyph.box for glyph in mark.hidden)]))
        line, _ = self.survey.gap_of.get(mark, (None, None))
        line_glyphs = set(line.glyphs if line else ())
        blanks = (glyph for glyph in self.survey.page.glyphs_in(mark.box) if glyph.blank and glyph not in mark.label)
        self.erase_glyphs(glyph for glyph in blanks if glyph not in line_glyphs and mark.cover.holds(glyph))

    def erase_graphics(self, buried: Buried) -> None:
        self._buried.append(buried)

    def erase_giveaway(self, giveaway: Giveaway) -> None:
        if annotation := giveaway.annotation:
            if annotation.subtype == "/Widget":
                fields.clear_value(self.editor.document.pdf, annotation.obj)
            if annotation in {mark.cover.annotation for mark in self.survey.marks}:
                self._cleared.setdefault(giveaway.mark)
            self.editor.remove_annotation(annotation)
            self.touch(annotation.box.grown(24 if annotation.subtype == "/Text" else 2))
        elif giveaway.tag:
            self.editor.drop_properties(giveaway.tag, REPLACEMENT_KEYS)
        elif (element := giveaway.element) is not None:
            for key in set(REPLACEMENT_KEYS) & set(element.keys()):
                del element[key]

    def reset(self, lines: Iterable[Line], describe: Describe) -> None:
        """Re-set lines in `style`."""
        self._lines.append((list(dict.fromkeys(lines)), describe))

    def widen(self, gap: Gap, words: int | None) -> None:
        """When its line is re-set, take in that many words on either side of a gap, or the whole line."""
        self._widen[gap] = words

    def apply(self, *, restyle: bool = False) -> PageChange | None:
        """Make the edits. `restyle` says that another page's repair reaches the whole document."""
        change, editor = self._change, self.editor
        change.areas += erase_graphics(editor, self._buried)
        repair = LineRepair(self.survey, editor, self.style)
        layouts = self._reset_lines(repair)
        change.style = self.style if layouts else None
        reaches = (layouts and self.style.reaches_page) or (restyle and self.style.reaches_document)
        if reaches and (others := repair.reset_others()):
            self.note("glyph-shifts", "Re-set the lines that have no redaction in the same way.")
            layouts += others
        redrawn = {mark for layout in layouts for gap in layout.line.gaps for mark in gap.marks}
        self._settle_annotations(redrawn)
        if not (editor.changed or change.repairs):
            return None
        self._record(layouts, redrawn)
        editor.commit()
        for stale in {"/Thumb", "/PieceInfo"} & set(editor.page.obj.keys()):  # both are copies of the old page
            del editor.page.obj[stale]
        return change

    def _reset_lines(self, repair: LineRepair) -> list[Layout]:
        wanted = {line for lines, _ in self._lines for line in lines}
        asked = [line for line in self.survey.lines if line in wanted]
        originals, grown = {}, set()
        for line in filter(self._free_to_move, asked):
            gaps = [gap for gap in line.gaps if gap in self._widen]
            new, made = widened(line, gaps, self._widen[gaps[0]]) if gaps else (line, set())
            originals[new] = line
            grown |= made
        layouts = repair.reset(list(originals), grown) if originals else []
        done = {originals[layout.line]: layout for layout in layouts}
        for lines, describe in self._lines:
            if reset := [line for line in lines if line in done]:
                moved = BBOX_GRID * math.ceil(max(done[line].moved for line in reset) / BBOX_GRID - 1e-3)
                said = describe(reset)
                self._change.repairs.append(replace(said, page=self.survey.number, moved_at_most=moved))
        return layouts

    def _free_to_move(self, line: Line) -> bool:
        """A mark must stay where it is while anything is left under it."""
        left = {found.mark for found in self.survey.buried if found not in self._buried}
        marks = [mark for gap in line.gaps for mark in gap.marks]
        uncleared = (mark for mark in marks if (mark.leaks or mark.kind is Kind.PENDING) and mark not in self._cleared)
        return line.stuck is None and not any(uncleared) and left.isdisjoint(marks)

    def _settle_annotations(self, redrawn: set[Mark]) -> None:
        """A mark that is an annotation can be dragged away, so once repaired it becomes page content."""
        survey, editor = self.survey, self.editor
        repaired = [*self._cleared, *(found.mark for found in self._buried), *redrawn]
        wanted = {mark.cover.annotation for mark in repaired}
        by_annotation: dict[Annotation | None, list[Mark]] = {}
        for mark in survey.marks:
            by_annotation.setdefault(mark.cover.annotation, []).append(mark)
        for annotation in (each for each in survey.page.annotations if each in wanted):
            marks = by_annotation.get(annotation, [])
            editor.remove_annotation(annotation)
            self.touch(annotation.box)
            if redrawn.isdisjoint(marks) and flatten(annotation, editor):
                continue
            for mark in (mark for mark in marks if mark not in redrawn):
                repaint(mark.cover, look_of([mark], survey.document, editor), editor)
            known = [mark.cover for mark in marks]
            for cover in survey.covers:
                if cover.annotation is annotation and cover.solid and not any(cover.box.meets(k.box) for k in known):
                    repaint(cover, Look(cover.colour), editor)
        self._change.adds_text = bool(wanted - {None})

    def _record(self, layouts: list[Layout], redrawn: set[Mark]) -> None:
        change, page = self._change, self.survey.page
        for mark in (*redrawn, *self._cleared):
            for run in page.run_index.near(mark.box):
                if run.empty and not run.layer.annotation:
                    self.editor.clear_shifts(run)
        rewritten = {glyph for layout in layouts for glyph in layout.line.glyphs}
        labels = {glyph for mark in redrawn for glyph in mark.label}
        for layout in layouts:
            line, (start, end) = layout.line, layout.ends
            band = Box(min(start, line.start), line.band.y0, max(end, line.end), line.band.y1).grown(0.6 * line.size)
            change.areas += [band.transformed(line.frame.to_page), *(gap.box for gap in line.gaps)]
        for glyph in (glyph for run in page.runs if not run.layer.annotation for glyph in run.glyphs):
            if glyph in rewritten or glyph not in self.editor.removed:
                change.kept[glyph.text] += 1
            else:
                (change.labels if glyph in labels else change.removed)[glyph.text] += 1
        change.adds_text |= bool(labels) or self.style.word is not None or self.style.monospace != "off"
        change.fonts = {font_key(glyph.run.font.obj) for glyph in self.editor.removed}
        change.fonts |= {font_key(gap.run.font.obj) for each in layouts for gap in each.line.gaps if gap.run}
