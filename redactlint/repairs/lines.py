"""Re-set a page's redacted lines: lay each out, write its glyphs, move its followers and draw its boxes."""

from __future__ import annotations

import bisect
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

from redactlint.locate.lines.cuts import Cuts
from redactlint.locate.lines.line import Gap, Line, page_lines, row_glyphs
from redactlint.locate.lines.overprint import SAME_SPACE
from redactlint.locate.marks.stamp import Stamp
from redactlint.locate.survey import PageSurvey
from redactlint.pdf.colour import BLACK
from redactlint.pdf.fonts.standard import encode_standard
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Run
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.alignment import Align
from redactlint.repairs.anchor import Anchor, Anchors
from redactlint.repairs.boxes import Look, close_cut, draw_box, erase_mark, look_of
from redactlint.repairs.followers import Followers
from redactlint.repairs.glyphs import write_glyphs
from redactlint.repairs.style import LineStyle
from redactlint.repairs.typeset import Layout, Slot, typeset

_BOX_HEIGHTS = (1.0, 1.2)
"""Ems, by the distance between lines. The old box's height may have been fitted to the secret's tall letters."""
_BELOW_BASELINE = 0.28 / 1.2


class LineRepair:
    def __init__(self, survey: PageSurvey, editor: PageEditor, style: LineStyle) -> None:
        self.survey, self.editor, self.style = survey, editor, style
        self._followers = Followers(editor)
        self.closed: list[Box] = []
        """Where holes in clips and fills were closed."""

    def reset(self, lines: list[Line], widened: Collection[Gap]) -> list[Layout]:
        """Re-set redacted lines, leaving any that cannot be made to fit."""
        survey = self.survey
        own = {mark for line in lines for gap in line.gaps for mark in gap.marks}
        standing = [line for line in survey.lines if line.gaps[0].mark not in own]
        obstacles = [mark.box for mark in survey.marks if mark not in survey.gap_of]
        covers = {mark.patch.picture for mark in survey.marks}
        obstacles += [picture.box for picture in survey.page.pictures if picture not in covers]
        anchors = Anchors(survey.page, self._plain, [*lines, *standing], obstacles)
        layouts = []
        for line in sorted(lines, key=lambda line: (line.frame, -round(line.baseline), line.start)):
            if layout := typeset(line, anchors.of(line), self.style):
                anchors.settle(line, *layout.ends)
                layouts.append(layout)
        cuts = Cuts(survey.page, survey.marks)
        for cut in (cut for layout in layouts for gap in layout.line.gaps for cut in cuts.at(layout.line, gap)):
            close_cut(cut, self.editor)
            self.closed += cut.areas
        for gap in (gap for layout in layouts for gap in layout.line.gaps):
            self.editor.delete_glyphs(gap.inside)
            for mark in gap.marks:
                erase_mark(mark, self.editor)
        for layout in layouts:
            self._followers.follow(layout)
        for layout in layouts:
            self._write(layout, widened)
        return layouts

    def reset_others(self) -> list[Layout]:
        """Re-set the lines that have no gap, each within its own ends, which are public."""
        layouts = []
        for line in self._plain:
            if any(glyph.run.invisible for glyph in line.glyphs) or line.size < 1:
                continue
            length, justified = line.end - line.start, abs(line.spacing.stretch) > 0.01 * line.size
            justified = justified or (bool(line.spacing.samples) and not any(glyph.blank for glyph in line.glyphs))
            room = length if justified else length + 0.2 * line.size
            anchor = Anchor(Align.JUSTIFY if justified else Align.LEFT, line.start, room, room, 0.0)
            if layout := typeset(line, anchor, self.style):
                self._followers.follow(layout)
                layouts.append(layout)
        for layout in layouts:
            self._write_glyphs(layout, {})
        return layouts

    @cached_property
    def _plain(self) -> list[Line]:
        survey = self.survey
        taken = {glyph for line in survey.lines for glyph in line.glyphs} | survey.unseen
        taken |= {glyph for _, gap in survey.gaps() for glyph in gap.inside}
        taken |= {glyph for mark in survey.marks for glyph in mark.label}
        return list(page_lines(survey.page, taken))

    @cached_property
    def _staying(self) -> tuple[list[int], list[int]]:
        """The paint order of the drawings and pictures that stay, and of all runs."""
        page, deleted = self.survey.page, self.editor.is_deleted
        drawn = [path.order for path in page.paths if not all(deleted(path, each) for each in path.subpaths)]
        drawn += [picture.order for picture in page.pictures if picture not in self.editor.undrawn]
        return sorted(drawn), [run.order for run in page.runs]

    def _interrupted(self, one: Run, other: Run) -> bool:
        drawn, orders = self._staying
        if bisect.bisect(drawn, one.order) != bisect.bisect_left(drawn, other.order):
            return True
        between = self.survey.page.runs[bisect.bisect(orders, one.order) : bisect.bisect_left(orders, other.order)]
        return any(glyph not in self.editor.removed for run in between for glyph in run.glyphs)

    def _write(self, layout: Layout, widened: Collection[Gap]) -> None:
        line, style = layout.line, self.style
        words: dict[Slot, bytes] = {}
        for slot, gap in _gaps(layout):
            look = look_of(gap.marks, self.survey.document, self.editor)
            ink = (line.main_run.colour if line.main_run else None) or BLACK
            if style.word is not None:
                text = style.word if look.text.strip() in ("", style.word) else f"{style.word} {look.text}"
                text = look.text if look.text.startswith(style.word) else text
                look = self._worded(text, ink, inline=bool(line.glyphs))
                words |= {slot: encode_standard(text) or b""} if line.glyphs else {}
            if not style.redraw:
                look = look.bare(ink)
            drawing = draw_box(self.editor, look, line.frame, _new_box(layout, slot, gap), line.size)
            stamp = self._stamp(layout, slot, gap in widened or any(m.stamp and m.stamp.widened for m in gap.marks))
            self.editor.draw(b" ".join([stamp.operator(), drawing, b"EMC"]) if stamp else drawing)
        self._write_glyphs(layout, {slot: word for slot, word in words.items() if word})

    def _write_glyphs(self, layout: Layout, words: dict[Slot, bytes]) -> None:
        """Spaces that took no room are not in the line. Left behind, they would mark where its words stood."""
        line, own = layout.line, set(layout.line.glyphs)
        spaces = (g for g in row_glyphs(self.survey.page, line.frame, line.baseline, line.size) if g.blank)
        within = (g for g in spaces if line.items[0].start <= (g.start + g.end) / 2 <= line.items[-1].end)
        spare = [g for g in within if g not in own and g not in self.editor.removed and not g.run.invisible]
        self.editor.delete_glyphs(spare)
        slots = [*layout.slots, *_second_strikes(layout, spare)]
        write_glyphs(self.editor, replace(layout, slots=slots), words, self._interrupted)

    def _worded(self, text: str, ink: tuple[float, ...], *, inline: bool) -> Look:
        """An outline around the policy's word, which stands in the line's own text wherever the line has any."""
        look = Look(None, (ink, 0.5), ink=ink, small=False)
        font = self.editor.document.standard_font("Courier")
        return look if inline else replace(look, label=tuple((font, code) for code in encode_standard(text) or b""))

    def _stamp(self, layout: Layout, slot: Slot, widened: bool) -> Stamp | None:
        if (grid := self.style.grid) is None:
            return None
        place = (layout.line.frame, slot.start, layout.baseline, layout.line.size, layout.em)
        cells = (grid.cell, slot.cells, 0 if grid.fixed else grid.step)
        shift_step = (self.style.shift_step or 0.0) * layout.squeeze
        return Stamp(*place, *cells, layout.stretch, layout.bare, shift_step, widened)


def _new_box(layout: Layout, slot: Slot, gap: Gap) -> Box:
    line = layout.line
    if gap.mark.patch.freehand and line.frame.square:  # a pen's stroke keeps its weight, as far as the next line allows
        old, grain = gap.box.transformed(line.frame.from_page), line.size / 4
        height = grain * round(min(old.height, max(2 * layout.anchor.pitch - 1.2 * line.size, line.size)) / grain)
        if height > _BOX_HEIGHTS[1] * line.size:
            return Box(
                slot.start,
                layout.baseline + 0.3 * line.size - height / 2,
                slot.end,
                layout.baseline + 0.3 * line.size + height / 2,
            )
    if (
        not line.glyphs and not gap.inside and line.frame.square
    ):  # nothing says how large the text was, so the old box must
        old = gap.box.transformed(line.frame.from_page)
        if old.height > _BOX_HEIGHTS[1] * line.size:  # too tall to have been fitted to any letters
            return Box(slot.start, round(old.y0, 1), slot.end, round(old.y1, 1))
    height = min(max(layout.anchor.pitch / line.size, _BOX_HEIGHTS[0]), _BOX_HEIGHTS[1]) * line.size
    bottom = layout.baseline - _BELOW_BASELINE * height
    return Box(slot.start, bottom, slot.end, bottom + height)


def _gaps(layout: Layout) -> Iterator[tuple[Slot, Gap]]:
    return ((slot, slot.item) for slot in layout.slots if isinstance(slot.item, Gap))


def _second_strikes(layout: Layout, spaces: list[Glyph]) -> Iterator[Slot]:
    """Places for the spaces of text that is struck twice. Readers copy it only once if both strikes are alike."""
    for space in spaces:
        for slot in layout.slots:
            twin = slot.item
            alike = isinstance(twin, Glyph) and (twin.run.font, twin.code) == (space.run.font, space.code)
            if alike and abs(twin.start - space.start) <= SAME_SPACE * space.width:
                yield replace(slot, item=space)
                break
