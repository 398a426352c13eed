"""Find the words that an editor typed in place of a secret, such as [Redacted]."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby

from redactlint.locate.text.labels import TYPED_PLACEHOLDER
from redactlint.pdf.reading.model import Glyph


def placeholders_among(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    """`glyphs` are in the order in which they are shown. Of a placeholder that wraps, the first line is given."""
    by_character = [glyph for glyph in glyphs for _ in glyph.text]
    text = "".join(glyph.text for glyph in dict.fromkeys(by_character))
    for match in TYPED_PLACEHOLDER.finditer(text):
        row = dict.fromkeys(by_character[match.start() : match.end()])
        _, first_line = next(groupby(row, lambda glyph: (glyph.run.frame, round(glyph.run.baseline))))
        yield list(first_line)
