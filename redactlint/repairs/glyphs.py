"""Write a line's glyphs at their new places, in their old order, fonts, colours and tags."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from redactlint.pdf.geometry import Frame, Matrix, apply
from redactlint.pdf.objects import entries
from redactlint.pdf.reading.model import Glyph, Run
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.rewrite import Setting
from redactlint.repairs.typeset import MONOSPACE_ADVANCE, Layout, Slot

Placed = tuple[Glyph, Slot]


def write_glyphs(
    editor: PageEditor, layout: Layout, words: dict[Slot, bytes], interrupted: Callable[[Run, Run], bool]
) -> None:
    """`words` go inside gaps. `interrupted` says whether anything that stays is painted between two runs.

    Where a producer broke the line into operators can depend on the secret, so glyphs that differ in nothing are
    joined into one.
    """
    placed = [(slot.item, slot) for slot in layout.slots if isinstance(slot.item, Glyph)]
    hosts = {slot: _host(layout, slot) for slot in words}
    editor.delete_glyphs(glyph for glyph, _ in placed)
    placed.sort(key=lambda pair: (pair[0].run.order, pair[0].position))
    for slot, host in hosts.items():
        if host is not None and host.start > slot.item.start:
            editor.set_text(host.run, _word(editor, layout, slot, words[slot], host.run))
    followed = {host: slot for slot, host in hosts.items() if host is not None and host.start <= slot.item.start}
    for stretch in _stretches(layout, placed, set(followed), interrupted):
        run = stretch[0][0].run
        editor.set_text(run, _setting(editor, layout, stretch))
        if slot_after := followed.get(stretch[-1][0]):
            editor.set_text(run, _word(editor, layout, slot_after, words[slot_after], run))


def _host(layout: Layout, gap: Slot) -> Glyph | None:
    """The glyph just before a gap, or else the first after it."""
    position = layout.slots.index(gap)
    outward = [*reversed(layout.slots[:position]), *layout.slots[position + 1 :]]
    return next((slot.item for slot in outward if isinstance(slot.item, Glyph)), None)


def _stretches(
    layout: Layout, placed: list[Placed], breaks: set[Glyph], interrupted: Callable[[Run, Run], bool]
) -> Iterator[list[Placed]]:
    stretch: list[Placed] = []
    for glyph, slot in placed:
        if stretch:
            last, last_slot = stretch[-1]
            same = last.run is glyph.run or (
                _look(layout, last.run) == _look(layout, glyph.run) and not interrupted(last.run, glyph.run)
            )
            if not same or last in breaks or (last_slot.monospace is None) != (slot.monospace is None):
                yield stretch
                stretch = []
        stretch.append((glyph, slot))
    if stretch:
        yield stretch


def _look(layout: Layout, run: Run) -> tuple[object, ...]:
    state, context = run.state, run.context
    tags = tuple(tag if entries(tag.properties) else tag.name for tag in context.tags)
    font = (run.font, state.size, round(state.scale, 1), state.mode, tuple(round(v, 5) for v in run.matrix[:4]))
    paint = (run.fill, run.stroke, context.fill_alpha, context.blend, context.masked, context.clip.box)
    return (run.layer, font, paint, tags, _baseline(layout, run), run if run.fill is None else None)


def _baseline(layout: Layout, run: Run) -> float:
    rise = run.baseline - layout.line.baseline
    return layout.baseline + (round(rise, 2) if abs(rise) > 0.02 * run.size else 0.0)


def _upright(frame: Frame, squeeze: float, start: float, baseline: float) -> Matrix:
    return (frame.cos * squeeze, frame.sin * squeeze, -frame.sin, frame.cos, *apply(frame.to_page, start, baseline))


def _courier(editor: PageEditor, run: Run, size: float) -> tuple[str, float]:
    return editor.resource("/Font", editor.document.standard_font("Courier").obj, run.layer), size


def _setting(editor: PageEditor, layout: Layout, stretch: list[Placed]) -> Setting:
    (glyph, first), frame, squeeze = stretch[0], layout.line.frame, layout.squeeze
    run, baseline, font = glyph.run, _baseline(layout, glyph.run), None
    if first.monospace is not None:
        matrix, font = _upright(frame, squeeze, first.start, baseline), _courier(editor, run, run.size)
        per_thousand = run.size * squeeze
    else:
        a, b, c, d, _, _ = run.matrix
        linear = (a, b, c * squeeze, d * squeeze) if run.font.vertical else (a * squeeze, b * squeeze, c, d)
        matrix = (*linear, *apply(frame.to_page, first.start, baseline + run.lift))
        per_thousand = run.unit * run.state.size * squeeze * (1.0 if run.font.vertical else first.condensed)
    elements: list[bytes | float] = []
    pen = first.start
    for glyph, slot in stretch:
        elements += [(pen - slot.start) * 1000 / per_thousand, slot.monospace or run.font.encode(glyph.code)]
        pen = slot.end
    return Setting(matrix, first.condensed, tuple(elements), font)


def _word(editor: PageEditor, layout: Layout, gap: Slot, word: bytes, host: Run) -> Setting:
    """A word in the middle of a gap, narrowed to fit."""
    size = layout.line.size
    natural = len(word) * MONOSPACE_ADVANCE * size
    squeeze = min(1.0, 0.92 * gap.width / natural)
    matrix = _upright(layout.line.frame, squeeze, gap.start + (gap.width - natural * squeeze) / 2, layout.baseline)
    return Setting(matrix, 1.0, (word,), _courier(editor, host, size))
