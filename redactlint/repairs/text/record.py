"""Tell the verifier where each glyph and mark of a block was put."""

from __future__ import annotations

from collections.abc import Mapping

from redactlint.locate.lines.line import Gap
from redactlint.locate.survey import PageSurvey
from redactlint.pdf.geometry import Box
from redactlint.pdf.reading.model import Glyph, Subpath
from redactlint.repairs.change import Move, TypesetText
from redactlint.repairs.text.draw_marks import new_box
from redactlint.repairs.text.model import Block

_INK_EMS = (-0.4, 1.1)  # the heights between which a glyph has its ink
_OVERHANG_EMS = 0.15  # by which ink may pass the ends of a glyph's advance


def record_of(block: Block, survey: PageSurvey, decorations: Mapping[Subpath, Box]) -> TypesetText:
    """`decorations` are the old boxes of the page's underlines and highlights that were drawn again."""
    frame, size = block.lines[0].frame, block.lines[0].size
    moves, gaps, kept = [], [], set()
    for layout, placed in ((layout, placed) for layout, placed in block.items if placed.old_spans):
        if isinstance(item := placed.item, Gap):
            gaps.append(Move(item.marks[0].patch.within(frame), new_box(block, layout, placed, item)))
        elif not item.blank and placed.monospace is None:
            old, rise = _ink_box(item), layout.baseline + placed.rise - item.run.baseline
            overhang = (item.start - old.x0) * layout.squeeze
            moves.append(Move(old, Box(placed.start - overhang, old.y0 + rise, placed.end + overhang, old.y1 + rise)))
            kept.add(item)
    marks = [mark for gap in block.gaps for mark in gap.marks]
    # The reader of the text confirms these: hyphens and dots that went, words that a gap took, and a change of font.
    others = [glyph for line in block.lines for glyph in line.glyphs if glyph not in kept]
    others += [glyph for gap in block.gaps for glyph in gap.inside if glyph not in survey.unseen]
    others += [glyph for mark in marks for glyph in (*mark.label, *survey.obscured.intersection(mark.hidden))]
    area = Box.joining(map(block.area_of, block.lines))
    drawn = (box.transformed(frame.from_page) for box in decorations.values())
    outlines = [mark.patch.within(frame).grown(mark.outline[1] / 2 if mark.outline else 0) for mark in marks]
    return TypesetText(
        frame,
        size,
        area,
        marks=(*outlines, *(mark.raster_copy.transformed(frame.from_page) for mark in marks if mark.raster_copy)),
        moves=tuple(moves),
        gaps=tuple(gaps),
        replaced=(*(_ink_box(glyph) for glyph in others if not glyph.blank), *filter(area.meets, drawn)),
        places=tuple(mark.box for mark in marks),
        reflowed=block.reflowed,
    )


def _ink_box(glyph: Glyph) -> Box:
    band, overhang = glyph.band(*_INK_EMS), _OVERHANG_EMS * glyph.run.size
    return Box(band.x0 - overhang, band.y0, band.x1 + overhang, band.y1)
