"""Spell out glyphs, and split them into words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from redactlint.locate.thresholds import WORD_GAP_EMS
from redactlint.pdf.reading.model import Glyph


def spell(glyphs: Iterable[Glyph]) -> str:
    """The text of glyphs in the order given, with a space wherever they stand apart."""
    parts: list[str] = []
    previous = None
    for glyph in glyphs:
        if previous and not (previous.blank or glyph.blank):
            size = glyph.run.size
            step = max(glyph.start - previous.end, previous.start - glyph.end)
            if step > WORD_GAP_EMS * size or abs(glyph.run.baseline - previous.run.baseline) > size / 2:
                parts.append(" ")
        parts.append(glyph.text or "\N{REPLACEMENT CHARACTER}")
        previous = glyph
    return "".join(parts)


def in_paint_order(glyphs: Iterable[Glyph]) -> list[Glyph]:
    return sorted(glyphs, key=lambda glyph: glyph.paint_order)


def words_of(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    word: list[Glyph] = []
    for glyph in glyphs:
        if word and (glyph.blank or " " in spell([word[-1], glyph])):
            yield word
            word = []
        if not glyph.blank:
            word.append(glyph)
    if word:
        yield word


def letters_in(glyphs: Iterable[Glyph]) -> int:
    """How many glyphs are letters or digits. A glyph whose text is unknown counts as one."""
    return sum(not glyph.text or any(map(str.isalnum, glyph.text)) for glyph in glyphs)
