"""Gather the evidence about a patch from the page's look, its print and its other shapes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from redactlint.locate.marks import lettering
from redactlint.locate.marks.art import art_under
from redactlint.locate.marks.lettering import Side
from redactlint.locate.marks.lookalikes import Lookalikes, is_cell
from redactlint.locate.marks.mark import Kind, Mark
from redactlint.locate.marks.page_print import PANEL, PagePrint
from redactlint.locate.marks.patch import Patch
from redactlint.locate.marks.tones import Surroundings, Tones
from redactlint.locate.marks.weighing import Evidence, Tone, could_be_bare
from redactlint.locate.unseen.art import FEWEST_POINTS, points_in
from redactlint.locate.unseen.page import Unseen
from redactlint.locate.unseen.pictures import OBSCURED, PRINT
from redactlint.locate.wording import mentions_placeholder, spell, suggests_name
from redactlint.pdf.colour import Colour, rgb
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.parts import fields
from redactlint.pdf.reading.model import Glyph

_BLACK, _CONTRAST = 100, 18
"""The grey level below which a patch is black, and that by which it must differ from its paper to show."""
_HUELESS = 0.07
_MOSTLY = 0.5
_NEXT_TO, _TAB = 1.3, 16.0
"""Ems within which print runs up to a patch, and within which a prompt may lead to it."""
_LIKE_SIZE = (0.6, 1.7)
"""The size of print that is on a patch's line, beside the patch's own em."""
_SAME_LINE, _SAME_LINE_IN_PIXELS = 0.18, 0.72
_SAME_JUMP, _BASELINE_WITHIN = 0.36, (0.15, 0.4)
"""Ems by which a jump in the text may differ from a patch; and its baseline may be below it, or its top."""
_LONGEST_NOTICE, _LONGEST_UNIT = 120, 3
"""In letters: a sentence on a mark, and what may follow a chart's figure."""
_USUAL_EM = 11.0


class Witness:
    """Answers for the patches of one page."""

    def __init__(
        self, renderer: Renderer, unseen: Unseen, marks: Sequence[Mark], placeholders: tuple[str, ...]
    ) -> None:
        self.page, self.unseen, self.placeholders = renderer.page, unseen, placeholders
        plain = (mark.patch for mark in marks if mark.burned or not mark.patch.freehand)
        twins = (p for p in plain if p.colour and _hueless(p.colour) and p.box.area < PANEL * self.page.box.area)
        self.surroundings = Surroundings(renderer.look, renderer.look.scale / self.page.unit, twins)
        self.lookalikes = Lookalikes(self.page, [mark.patch for mark in marks])
        self.print = PagePrint(renderer, unseen, marks)

    def evidence(self, mark: Mark) -> Evidence | None:
        """None for a patch that its look alone rules out."""
        patch, tones, drawn = mark.patch, self.surroundings.of(mark.patch), mark.kind is Kind.DRAWN
        if not (mark.hidden or mark.coded or could_be_bare(tones)):
            return None
        frame, letters = self.print.around(mark)
        box, (length, height, slope) = patch.within(frame), _measures(patch, frame)
        before, after = letters.beside(box, -1), letters.beside(box, 1)
        near = [side for side in (before, after) if side.gap < _NEXT_TO]
        hidden = [glyph for glyph in mark.hidden if glyph.run.frame == frame]
        size = hidden[0].run.size if hidden else max(near, key=lambda side: side.letters, default=Side()).size
        size = size or letters.size_near(box)
        em = size or _USUAL_EM / self.page.unit
        aligned, at_margin = letters.lines_starting(box, em)
        words = Box.joining(glyph.band() for glyph in hidden) if hidden else box
        under = (each for each in self.unseen.pictures if drawn and each.picture.box.meets(patch.box))
        veiled = [each for each in under if each.detail(OBSCURED, within=patch.box)]
        return Evidence(
            tone=_tone(mark, tones),
            tones=tones,
            drawn=drawn,
            burned=mark.burned,
            freehand=patch.freehand,
            height=height / em,
            length=length / em,
            slope=slope,
            em=size * self.page.unit,
            on_scan=self.print.is_scan,
            print_on_page=len(letters.texts),
            before=_letters(before, em),
            after=_letters(after, em),
            figure_after=after.gap < 2 * _NEXT_TO and after.text[:1].isdigit() and after.letters <= _LONGEST_UNIT,
            prompted=before.gap < _TAB and before.text.endswith(":") and before.letters > 1,
            named=suggests_name(before.text if before in near else "", after.text if after in near else ""),
            skipped=self._skipped(mark, frame, box),
            aligned=aligned,
            at_margin=at_margin,
            label=sum(not glyph.blank for glyph in mark.label),
            coded=mark.coded,
            notice=len(mark.label) < _LONGEST_NOTICE and mentions_placeholder(spell(mark.label), self.placeholders),
            hidden=sum(glyph.text.isalnum() or not glyph.text for glyph in mark.hidden) * mark.leaks,
            searched=bool(mark.hidden) and all(self.unseen.stands_for_print(glyph.run) for glyph in mark.hidden),
            in_its_line=bool(hidden) and all(_continues(side, hidden[0]) for side in near),
            slack=(box.height - words.height) / em,
            overhang=(box.width - words.width) / em,
            hides_picture=bool(veiled),
            hides_print=any(each.detail(OBSCURED, PRINT, within=patch.box) for each in veiled),
            hides_art=drawn and patch.black and self._hides_art(mark),
            hides_data=drawn and self._hides_data(mark),
            stacked=self.lookalikes.stacked(patch, frame),
            in_field=not patch.dark and self.lookalikes.is_field(patch),
            in_cell=is_cell(self.page, patch, frame),
            in_series=self.lookalikes.is_series(patch, frame),
            swatch=self.lookalikes.is_swatch(patch),
            joined=self.lookalikes.joined(patch, frame, em),
        )

    def _skipped(self, mark: Mark, frame: Frame, box: Box) -> bool:
        """Whether the text jumps over just this length, as it does where a tool has cut words out."""
        below, under_top = _BASELINE_WITHIN
        return any(
            max(abs(start - box.x0), abs(end - box.x1)) < _SAME_JUMP * run.size
            for run in self.page.run_index.near(mark.box)
            if run.frame == frame and box.y0 - below * run.size < run.baseline < box.y1 - under_top * run.size
            for start, end in run.jumps
        )

    def _hides_art(self, mark: Mark) -> bool:
        reach, art = mark.box.grown(1), self.unseen.art
        pieces = (piece for path in art if path.box.meets(reach) for piece in art[path] if reach.contains(piece.box))
        crossing = sum(count for _, _, count in art_under(self.page, mark)) if mark.patch.solid else 0
        return max(points_in(pieces), crossing) >= FEWEST_POINTS

    def _hides_data(self, mark: Mark) -> bool:
        """Whether a field with a value that it does not show lies mostly under the patch, or the patch in it."""
        own = {mark.patch.annotation, *(glyph.run.layer.annotation for glyph in mark.label)}
        widgets = (each for each in self.page.annotation_index.near(mark.box) if each.subtype == "/Widget")
        over = (each for each in widgets if max(each.box.share_in(mark.box), mark.box.share_in(each.box)) > _MOSTLY)
        return any(fields.holds_value(each.obj) for each in over if each not in own)


def _measures(patch: Patch, frame: Frame) -> tuple[float, float, float]:
    """Its length along the print, its height, and the degrees by which it is askew."""
    own, box = patch.frame, patch.within(frame)
    turn = math.degrees(math.atan2(own.sin, own.cos) - math.atan2(frame.sin, frame.cos)) % 90
    if (slope := min(turn, 90 - turn)) < 1:
        return box.width, box.height, slope
    length, height = sorted((patch.within(own).width, patch.within(own).height), reverse=box.width > box.height)
    return length, height, slope


def _tone(mark: Mark, tones: Tones) -> Tone:
    patch = mark.patch
    hued = patch.colour is not None and not _hueless(patch.colour)
    if abs(tones.tone - tones.paper) < _CONTRAST and tones.flat > _MOSTLY and not hued:
        return Tone.OUTLINE if mark.outline else Tone.PAPER
    unpainted = (patch.picture and patch.colour is None) or (patch.hollow and mark.kind is not Kind.BLANK)
    if tones.flat < _MOSTLY or unpainted:
        return Tone.MIXED
    if hued and not patch.black:
        return Tone.COLOURED
    return Tone.BLACK if tones.tone < _BLACK else Tone.GREY if tones.tone < tones.paper else Tone.MIXED


def _hueless(colour: Colour) -> bool:
    return max(rgb(colour)) - min(rgb(colour)) < _HUELESS


def _continues(side: Side, glyph: Glyph) -> bool:
    """Whether a hidden glyph has the size and the baseline of the print beside it."""
    size, slack = glyph.run.size, _SAME_LINE_IN_PIXELS if lettering.UNREAD in side.text else _SAME_LINE
    return max(abs(side.middle - glyph.middle[1]), abs(side.size - size)) < slack * size


def _letters(side: Side, em: float) -> int:
    """How many letters of about this size run up to a patch."""
    return max(side.letters, 1) if side.gap < _NEXT_TO and _LIKE_SIZE[0] < side.size / em < _LIKE_SIZE[1] else 0
