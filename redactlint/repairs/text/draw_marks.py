"""Draw a new mark, with its label and its gap tag, on each gap of a block that was typeset again."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from redactlint.locate.lines.line import Gap
from redactlint.locate.marks.box_size import with_step
from redactlint.locate.marks.gap_tag import GapTag
from redactlint.locate.marks.model import Mark
from redactlint.locate.survey import PageSurvey
from redactlint.locate.text.glyph_text import spell
from redactlint.pdf.colour import BLACK
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Run
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.rewrite import Drawing, can_draw_at
from redactlint.repairs.shared.boxes import BoxStyle, draw_box, style_of
from redactlint.repairs.style import LineStyle
from redactlint.repairs.text.model import Block, Layout, PlacedItem
from redactlint.repairs.text.write_glyphs import Insert, word_in

# A box's height follows the line pitch, since the old height may have been fitted to the secret's tall letters.
_SHORTEST_BOX_EMS, _TALLEST_BOX_EMS = 1.0, 1.2
_BOX_PITCH_SHARE = 0.92  # so that paper shows between the boxes of two lines
_BELOW_BASELINE_SHARE = 0.28 / 1.2  # of a box's height
_SMALL_LABEL_RATIO = 0.7  # of a label's size to its line's
_FITTED_LABEL_SHARE = 0.85  # a label that fills more of its box may have been fitted to it


def draw_marks(
    survey: PageSurvey, editor: PageEditor, style: LineStyle, block: Block, widened: Collection[Gap]
) -> dict[PlacedItem, Insert]:
    """Returns the labels that must be written among the block's own glyphs, so that they are copied in their place."""
    inserts: dict[PlacedItem, Insert] = {}
    runs = {placed.item.run for _, placed in block.items if isinstance(placed.item, Glyph)}
    for layout, (placed, gap) in ((row, each) for row in block.layouts for each in row.gaps):
        line, box = layout.line, new_box(block, layout, placed, gap)
        box_style = style_of(gap.marks, survey.document, editor)
        ink = (line.main_run.colour if line.main_run else None) or BLACK
        size = _label_size(survey, gap, max(line.size, box.height / _TALLEST_BOX_EMS))
        if style.word is not None:
            text = box_style.text_after(style.word)
            font = editor.document.added_font(monospace=True)
            label = () if runs else tuple((font, code) for code in font.shape(text))
            box_style, size = BoxStyle(None, (ink, 0.5), label, ink), line.size
            if runs:
                inserts[placed] = partial(word_in, editor, layout, placed, text)
        if not style.redraw:
            box_style = box_style.label_only(ink)
        elif style.mark_blanks and not box_style.shows:
            box_style = replace(box_style, outline=(ink, 0.5)) if box_style.label else BoxStyle(BLACK)
        gap_tag = _gap_tag(style, block, layout, placed, gap in widened)
        draw = partial(_drawing, editor, box_style, layout, box, size, gap_tag)
        if box_style.label and runs and _is_in_flow(survey, gap, runs):
            inserts[placed] = draw
        else:
            editor.draw(draw(None).content)
    return inserts


def _drawing(
    editor: PageEditor,
    box_style: BoxStyle,
    layout: Layout,
    box: Box,
    size: float,
    gap_tag: GapTag | None,
    host: Run | None,
) -> Drawing:
    content = draw_box(editor, box_style, layout.line.frame, box, size, host.stream if host else None)
    return Drawing(b" ".join([gap_tag.operator(), content, b"EMC"]) if gap_tag else content)


def _is_in_flow(survey: PageSurvey, gap: Gap, runs: set[Run]) -> bool:
    """Whether the label is new, or was painted amid the page's text and not after it all, and can be put there."""
    first = min((glyph.run.order for mark in gap.marks for glyph in mark.label), default=None)
    lines = (*survey.plain_lines, *survey.lines)
    amid = first is not None and any(line.glyphs[-1].run.order > first for line in lines if line.glyphs)
    return (amid or any(mark.new_label for mark in gap.marks)) and all(map(can_draw_at, runs))


def _label_size(survey: PageSurvey, gap: Gap, full: float) -> float:
    """A label's own size, unless that may have been fitted to the old box, which would give its width away."""
    mark = max(gap.marks, key=lambda mark: len(mark.label))
    if not mark.label:
        return full
    size, (length, room) = mark.label[0].run.size, _lengths(mark)
    twins = (other for other in survey.marks if other.label and spell(other.label) == spell(mark.label))
    repeated = any(abs(o.label[0].run.size - size) < 0.01 and abs(_lengths(o)[1] - room) > size / 2 for o in twins)
    own = repeated or mark.gap_tag or (size < _SMALL_LABEL_RATIO * full and length < _FITTED_LABEL_SHARE * room)
    return round(size, 1) if own and size < _TALLEST_BOX_EMS * full else full


def _lengths(mark: Mark) -> tuple[float, float]:
    """The length of a mark's label, and of the mark."""
    return sum(glyph.width for glyph in mark.label), mark.patch.within(mark.label[0].run.frame).width


def _gap_tag(style: LineStyle, block: Block, layout: Layout, placed: PlacedItem, widened: bool) -> GapTag | None:
    if (grid := placed.grid) is None:
        return None
    assert isinstance(placed.item, Gap)
    old = [mark.gap_tag for mark in placed.item.marks if mark.gap_tag]
    column, unmoved = _width_kept_by(block, placed.item)
    return GapTag(
        layout.line.frame,
        placed.start,
        layout.baseline,
        layout.line.size,
        layout.em,
        cell=grid.cell,
        cells=placed.cells,
        step=grid.tagged_step,
        stretch=layout.stretch,
        bare=layout.bare,
        shift_step=(style.shift_step or 0.0) * layout.squeeze,
        widened=widened or any(gap_tag.widened for gap_tag in old),
        reflowed=not block.breaks_show,
        column=column,
        unmoved=unmoved,
    )


def new_box(block: Block, layout: Layout, placed: PlacedItem, gap: Gap) -> Box:
    """Its height shows the gap's step, unless something else keeps the old width and must still be found."""
    sound = placed.grid if layout.shifts_stripped and not any(_width_kept_by(block, gap)) else None
    return with_step(_box_on(layout, placed, gap), layout.em, sound.tagged_step if sound else None)


def _width_kept_by(block: Block, gap: Gap) -> tuple[bool, bool]:
    """Whether a table column, and whether the text that follows, still keeps the gap's first width."""
    if old := [mark.gap_tag for mark in gap.marks if mark.gap_tag]:
        return any(gap_tag.column for gap_tag in old), any(gap_tag.unmoved for gap_tag in old)
    return block.column, block.unmoved


def _box_on(layout: Layout, placed: PlacedItem, gap: Gap) -> Box:
    line, size = layout.line, layout.line.size
    old = gap.box.transformed(line.frame.from_page)
    if gap.mark.patch.freehand and line.frame.square and len(placed.old_spans) == 1:
        # A freehand stroke keeps its thickness, as far as the next line allows.
        height = size / 4 * round(min(old.height, max(2 * layout.pitch - 1.2 * size, size)) / (size / 4))
        if height > _TALLEST_BOX_EMS * size:
            middle = layout.baseline + 0.3 * size
            return Box(placed.start, middle - height / 2, placed.end, middle + height / 2)
    # With no text to give the font size, a box that is too tall to have been fitted to letters keeps its height.
    if not line.glyphs and not gap.inside and line.frame.square and old.height > _TALLEST_BOX_EMS * size:
        return Box(placed.start, round(old.y0, 1), placed.end, round(old.y1, 1))
    height = min(max(_BOX_PITCH_SHARE * layout.pitch / size, _SHORTEST_BOX_EMS), _TALLEST_BOX_EMS) * size
    bottom = layout.baseline - _BELOW_BASELINE_SHARE * height
    return Box(placed.start, bottom, placed.end, bottom + height)
