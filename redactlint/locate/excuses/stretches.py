"""Hidden glyphs, gathered into the stretches of a line that they make up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from redactlint.locate.text.glyph_text import in_paint_order, spell
from redactlint.pdf.geometry import Box, Frame
from redactlint.pdf.reading.model import Glyph
from redactlint.why import Why

_WIDEST_SPACE_EMS = 0.9  # between two glyphs of one stretch


@dataclass(eq=False)
class Stretch:
    """Neighbouring glyphs on one baseline that cannot be read."""

    glyphs: list[Glyph]
    evidence: tuple[Why, ...] = ()
    excuse: Why | None = None  # None if it is covered content
    cover: Box | None = None  # the shape or the image that is painted over it

    @cached_property
    def box(self) -> Box:
        return Box.joining(glyph.box for glyph in self.glyphs)

    @cached_property
    def distinct_glyphs(self) -> list[Glyph]:
        """The glyphs, without any that overprints the one before it for a bold or a shadow effect."""
        pairs = zip([None, *self.glyphs], self.glyphs, strict=False)
        return [glyph for last, glyph in pairs if not (last and last.text == glyph.text and last.end > glyph.middle[0])]

    @cached_property
    def text(self) -> str:
        return spell(self.distinct_glyphs)

    @property
    def why(self) -> tuple[Why, ...]:
        return tuple(dict.fromkeys((*self.evidence, self.excuse or Why.NO_EXCUSE)))


def in_stretches(glyphs: Iterable[Glyph]) -> Iterator[list[Glyph]]:
    """Group glyphs into stretches. They are sorted first, so the result does not depend on the order of a set."""
    rows: dict[tuple[Frame, int, bool], list[Glyph]] = defaultdict(list)
    for glyph in in_paint_order(glyphs):
        run = glyph.run
        rows[run.frame, round(4 * run.baseline / (run.size or 1)), run.stream.annotation is None].append(glyph)
    for row in rows.values():
        stretch: list[Glyph] = []
        for glyph in sorted(row, key=lambda glyph: glyph.start):
            if stretch and not _follows(glyph, stretch[-1]):
                yield stretch
                stretch = []
            stretch.append(glyph)
        yield stretch


def _follows(glyph: Glyph, last: Glyph) -> bool:
    size = glyph.run.size
    return glyph.start - last.end <= _WIDEST_SPACE_EMS * size and abs(glyph.run.baseline - last.run.baseline) <= size
