"""Decide exactly which glyphs lie under each sure mark."""

from __future__ import annotations

from dataclasses import replace

from redactlint.locate.excuses.stretches import Stretch
from redactlint.locate.marks.model import Kind, Mark
from redactlint.locate.marks.overlaps import is_entangled
from redactlint.locate.text.glyph_text import in_paint_order, spell, words_of
from redactlint.locate.text.labels import is_placeholder
from redactlint.locate.unseen.find import Unseen
from redactlint.locate.unseen.ocr_text import is_real_words
from redactlint.pdf.drawing.renderer import Renderer
from redactlint.pdf.index import BoxIndex
from redactlint.pdf.reading.model import Glyph


def with_all_hidden_text(
    renderer: Renderer, unseen: Unseen, stretches: list[Stretch], marks: list[Mark], placeholders: tuple[str, ...]
) -> list[Mark]:
    """Add to each mark the OCR text that belongs to it, but that the rendering test did not place under it."""
    # An OCR engine places letters only roughly, so the end of a word that a mark hides may lie beyond the mark.
    owners = {glyph: mark for mark in marks for glyph in mark.hidden if unseen.stands_for_print(glyph.run)}
    word_ends: dict[Mark, list[Glyph]] = {mark: [] for mark in marks}
    if owners:
        for word in (word for each in stretches for word in words_of(each.glyphs)):
            if mark := next((owners[glyph] for glyph in word if glyph in owners), None):
                word_ends[mark] += (g for g in word if g not in owners and unseen.stands_for_print(g.run))
    return [_with_ocr_text_beneath(renderer, unseen, _adding(mark, word_ends[mark]), placeholders) for mark in marks]


def _with_ocr_text_beneath(renderer: Renderer, unseen: Unseen, mark: Mark, placeholders: tuple[str, ...]) -> Mark:
    """Add the OCR text under a drawn mark. The mark's label is ink, but not the print that this text stands for."""
    if mark.kind is not Kind.DRAWN:
        return mark
    inside = [glyph for glyph in renderer.page.glyphs_in(mark.box) if not glyph.blank and mark.patch.holds(glyph)]
    more = [glyph for glyph in inside if unseen.stands_for_print(glyph.run) and glyph not in mark.hidden]
    if not more or (mark.label and not any(each.detail(within=mark.box) for each in unseen.images)):
        return mark
    mark = _adding(mark, more)
    has_words = is_real_words(mark.hidden, renderer.page) and not is_placeholder(spell(mark.hidden), placeholders)
    return replace(mark, leaks=mark.leaks or has_words)


def _adding(mark: Mark, glyphs: list[Glyph]) -> Mark:
    return replace(mark, hidden=in_paint_order([*mark.hidden, *glyphs])) if glyphs else mark


def finish_marks(renderer: Renderer, marks: list[Mark]) -> list[Mark]:
    """The marks, with text hidden in annotations split from the page's own, and with `immovable` set."""
    index, split = BoxIndex((mark.box, mark) for mark in marks), map(split_by_stream, marks)
    return [replace(mark, immovable=mark.immovable or is_entangled(renderer, mark, index)) for mark in split]


def split_by_stream(mark: Mark) -> Mark:
    own = [glyph for glyph in mark.hidden if not glyph.run.stream.annotation]
    in_annotations = [glyph for glyph in mark.hidden if glyph.run.stream.annotation]
    return replace(mark, hidden=own, hidden_in_annotations=in_annotations, leaks=mark.leaks and bool(own))
