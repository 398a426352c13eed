"""Write a block's glyphs at their new places, keeping their order, fonts, colours and marked content."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby

from redactlint.pdf.geometry import Frame, Matrix, apply
from redactlint.pdf.objects import entries, entry, text
from redactlint.pdf.parts.structure import elements_of
from redactlint.pdf.reading.model import Glyph, MarkedContent, Run
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.rewrite import Drawing, Setting
from redactlint.repairs.text.line_layout import MONOSPACE_ADVANCE_EMS
from redactlint.repairs.text.model import Block, Layout, PlacedItem

PlacedGlyph = tuple[Glyph, Layout, PlacedItem]
Interrupted = Callable[[Run, Run], bool]  # whether anything that stays is painted between two runs
Insert = Callable[[Run], Setting | Drawing]  # makes what goes in a gap, given the run that it is written beside


def write_glyphs(editor: PageEditor, block: Block, inserts: Mapping[PlacedItem, Insert], apart: Interrupted) -> None:
    """Write the glyphs, with `inserts` among them.

    Where a producer broke the text into operators can depend on the secret, so glyphs that differ in nothing are
    joined, and written where the first of them was.
    """
    glyphs = [(placed.item, layout, placed) for layout, placed in block.items if isinstance(placed.item, Glyph)]
    glyphs.sort(key=lambda each: each[0].paint_order)
    followed: dict[PlacedItem, list[Insert]] = {}
    for placed, insert in inserts.items():
        host, glyph, leads = _host_of(block, placed)
        if leads:
            followed.setdefault(host, []).append(insert)
        else:
            editor.set_text(glyph.run, insert(glyph.run))
    for stretch in _stretches(editor, block, glyphs, set(followed), apart):
        run = stretch[0][0].run
        for _, row in groupby(stretch, lambda each: each[1]):
            editor.set_text(run, _setting(editor, list(row), run))
        for insert in followed.get(stretch[-1][2], ()):
            editor.set_text(run, insert(run))


def _host_of(block: Block, gap: PlacedItem) -> tuple[PlacedItem, Glyph, bool]:
    """The glyph just before a gap, or else the first after it; and whether it is before."""
    items = [placed for _, placed in block.items]
    position = items.index(gap)
    outward = [*reversed(items[:position]), *items[position + 1 :]]
    return next((each, each.item, n < position) for n, each in enumerate(outward) if isinstance(each.item, Glyph))


def _stretches(
    editor: PageEditor, block: Block, glyphs: list[PlacedGlyph], breaks: set[PlacedItem], apart: Interrupted
) -> Iterator[list[PlacedGlyph]]:
    stretch: list[PlacedGlyph] = []
    for glyph, layout, placed in glyphs:
        if stretch:
            last, _, before = stretch[-1]
            same = last.run is glyph.run or (
                _style_key(editor, last.run) == _style_key(editor, glyph.run)
                and (block.reflowed or not apart(last.run, glyph.run))
            )
            alike = before.rise == placed.rise and (before.monospace is None) == (placed.monospace is None)
            if not (same and alike) or before in breaks:
                yield stretch
                stretch = []
        stretch.append((glyph, layout, placed))
    if stretch:
        yield stretch


def _style_key(editor: PageEditor, run: Run) -> tuple[object, ...]:
    state, context = run.state, run.context
    font = (run.font, state.size, round(state.scale, 1), state.mode, tuple(round(v, 5) for v in run.matrix[:4]))
    paint = (run.fill, run.stroke, context.fill_alpha, context.blend, context.masked, context.clip.box)
    tags = [_marked_content_key(editor, tag) for tag in context.tags]
    return (run.stream, font, paint, tags, run if run.fill is None else None)


def _marked_content_key(editor: PageEditor, tag: MarkedContent) -> object:
    """A key that is equal for equivalent marked content. Many producers start a new sequence on every line."""
    others = [(key, text(value)) for key, value in entries(tag.properties) if key != "/MCID"]
    element = next(elements_of(editor.document.pdf, tag), None)
    if any(key != "/Lang" for key, _ in others) or (element is None and entry(tag.properties, "/MCID") is not None):
        return tag
    return (tag.name, others, None if element is None else element.objgen)


def _upright(frame: Frame, squeeze: float, start: float, baseline: float) -> Matrix:
    return (frame.cos * squeeze, frame.sin * squeeze, -frame.sin, frame.cos, *apply(frame.to_page, start, baseline))


def _monospace(editor: PageEditor, run: Run, size: float) -> tuple[str, float]:
    return editor.resource("/Font", editor.document.added_font(monospace=True).obj, run.stream), size


def _setting(editor: PageEditor, row: list[PlacedGlyph], run: Run) -> Setting:
    _, layout, first = row[0]
    frame, squeeze, baseline, font = layout.line.frame, layout.squeeze, layout.baseline + first.rise, None
    if first.monospace is not None:
        matrix, font = _upright(frame, squeeze, first.start, baseline), _monospace(editor, run, run.size)
        per_thousand = run.size * squeeze
    else:
        a, b, c, d, _, _ = run.matrix
        linear = (a, b, c * squeeze, d * squeeze) if run.font.vertical else (a * squeeze, b * squeeze, c, d)
        matrix = (*linear, *apply(frame.to_page, first.start, baseline + run.lift))
        per_thousand = run.unit * run.state.size * squeeze * (1.0 if run.font.vertical else first.condensed)
    elements: list[bytes | float] = []
    pen = first.start
    for glyph, _, placed in row:
        elements += [(pen - placed.start) * 1000 / per_thousand, placed.monospace or run.font.encode(glyph.code)]
        pen = placed.end
    return Setting(matrix, first.condensed, tuple(elements), font)


def word_in(editor: PageEditor, layout: Layout, gap: PlacedItem, word: str, host: Run) -> Setting:
    """The operands that show a word in the middle of a gap, narrowed to fit."""
    size, font = layout.line.size, editor.document.added_font(monospace=True)
    codes = font.shape(word)
    natural = max(MONOSPACE_ADVANCE_EMS, sum(font.widths[code] for code in codes)) * size
    squeeze = min(1.0, 0.92 * gap.width / natural)
    matrix = _upright(layout.line.frame, squeeze, gap.start + (gap.width - natural * squeeze) / 2, layout.baseline)
    return Setting(matrix, 1.0, tuple(map(font.encode, codes)), _monospace(editor, host, size))
